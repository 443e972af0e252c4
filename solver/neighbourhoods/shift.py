"""Shift and interchange: move one job to another route, or swap two between routes."""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, inline, lesser, subkernel, unsigned
from solver.kernels.encoding import Encoding
from solver.kernels.instance import NOBODY, distance
from solver.kernels.solution import Solution, estimate, head
from solver.neighbourhoods.context import (
    Bounds,
    Context,
    Neighbourhood,
    Options,
    Query,
    barred,
    passed_over,
)
from solver.neighbourhoods.shifting import (
    Shifts,
    can_trade,
    count_pairs,
    empty_shifts,
    note_changed_route,
    offer_paired_trades,
    offer_trade,
    room_in,
    routes_of,
    surely_tabu_until,
    tidy_changed_routes,
)


class ShiftMoves(NamedTuple):
    shifts: Shifts
    singles: Array
    """Working space: [side, k] are the jobs of one stop on each of the two routes,"""
    fitting: Array
    """and these are the ones that a job could be interchanged with."""

    @subkernel
    def scan(self, context: Context, query: Query, cell: int, bounds: Bounds) -> Bounds:
        routes = routes_of(cell)
        if not can_trade(context, routes[0], routes[1]):
            return bounds
        counts = (
            _list_singles(self, context, 0, routes[0]),
            _list_singles(self, context, 1, routes[1]),
        )
        for side in range(2):
            bounds = _scan_shifts(
                self, context, query, bounds, side, counts[side], routes[1 - side]
            )
            if context.instance.rules.paired:
                bounds = offer_paired_trades(
                    context, query, bounds, routes[side], routes[1 - side], True
                )
        return _scan_interchanges(self, context, query, bounds, routes, counts)

    @subkernel
    def forget(self, context: Context, index: int) -> None:
        note_changed_route(self.shifts, context, index)

    @subkernel
    def settle(self, context: Context, iteration: int) -> None:
        tidy_changed_routes(self.shifts, context, iteration)


def prepare(encoding: Encoding, solution: Solution, options: Options) -> tuple[ShiftMoves, int]:
    singles = np.zeros((2, len(solution.stops) + 1), np.uint32)
    moves = ShiftMoves(empty_shifts(solution), singles, singles[0].copy())
    return moves, count_pairs(len(solution.routes))


@subkernel
def _list_singles(moves: ShiftMoves, context: Context, side: int, index: int) -> int:
    links, count = context.solution.links, 0
    stop = links[head(context.solution, index)].next
    for _ in range(context.solution.routes[index].size):
        moves.singles[unsigned(side), unsigned(count)] = stop
        count += context.instance.nodes[stop].partner == NOBODY
        stop = links[stop].next
    return count


@subkernel
def _consider(
    context: Context,
    query: Query,
    bounds: Bounds,
    given: int,
    target: int,
    taken: int,
    bound: float,
) -> Bounds:
    until = surely_tabu_until(context, query, given, target, bound)
    if not until and taken != NOBODY:
        until = surely_tabu_until(context, query, taken, context.solution.links[given].route, bound)
    if until:
        return barred(bounds, bound, until)
    return offer_trade(context, query, bounds, given, target, taken)


@subkernel
def _scan_shifts(
    moves: ShiftMoves,
    context: Context,
    query: Query,
    bounds: Bounds,
    side: int,
    count: int,
    target: int,
) -> Bounds:
    solution, shifts, b = context.solution, moves.shifts, context.solution.routes[target]
    room = room_in(query, b)
    for entry in range(count):
        stop = moves.singles[unsigned(side), entry]
        demand = context.instance.nodes[stop].demand
        if demand > room:
            continue
        bound = estimate(
            solution.routes[unsigned(solution.links[stop].route)],
            -shifts.savings[stop],
            -demand,
            -1,
        )
        bound += estimate(b, shifts.detours[unsigned(target), stop], demand, 1)
        if bound < bounds.cutoff:
            bounds = _consider(context, query, bounds, stop, target, NOBODY, bound)
        else:
            bounds = passed_over(bounds, bound)
    return bounds


@inline
def _least_added(shifts: Shifts, context: Context, index: int, leaving: int, stop: int) -> float:
    """A stop goes into the gap that another leaves, or where it fitted best before."""
    instance, links = context.instance, context.solution.links
    profile = context.solution.routes[unsigned(index)].profile
    link = links[unsigned(leaving)]
    before, after = links[link.previous], links[link.next]
    in_gap = distance(instance, profile, before.node, stop) + distance(
        instance, profile, stop, after.node
    )
    elsewhere = shifts.detours[unsigned(index), unsigned(stop)] - shifts.savings[unsigned(leaving)]
    return lesser(in_gap - (before.leg + link.leg), elsewhere)


@subkernel
def _scan_interchanges(
    moves: ShiftMoves,
    context: Context,
    query: Query,
    bounds: Bounds,
    routes: tuple[int, int],
    counts: tuple[int, int],
) -> Bounds:
    nodes, (one, other) = context.instance.nodes, routes
    a, b = context.solution.routes[one], context.solution.routes[other]
    room_a, room_b = room_in(query, a), room_in(query, b)
    for i in range(counts[0]):
        u, count = moves.singles[0, i], 0
        # Most partners do not fit, and a branch on that would be guessed wrong too often.
        for j in range(counts[1]):
            moves.fitting[unsigned(count)] = v = moves.singles[1, j]
            swing = nodes[v].demand - nodes[u].demand
            count += (swing <= room_a) & (-swing <= room_b)
        for entry in range(count):
            v = moves.fitting[entry]
            swing = nodes[v].demand - nodes[u].demand
            bound = estimate(a, _least_added(moves.shifts, context, one, u, v), swing, 0)
            bound += estimate(b, _least_added(moves.shifts, context, other, v, u), -swing, 0)
            if bound < bounds.cutoff:
                bounds = _consider(context, query, bounds, u, other, v, bound)
            else:
                bounds = passed_over(bounds, bound)
    return bounds


SHIFT_AND_INTERCHANGE = Neighbourhood(
    title="Shift and interchange",
    description="Move one stop to another route, or swap two. A stop may not go straight back.",
    by_edges=False,
    prepare=prepare,
    tenure=lambda stops: min(25, max(2, stops // 3)),
    comfortable_stops=2000,
    tidies=True,
)
