"""What `shift` and `variable` share. A cell holds the moves between one pair of routes, as in
the paper. Routes count as sets: a job goes to its cheapest position, and 3-opt follows."""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Array, inline, lesser, subkernel, unsigned, wide
from solver.kernels.insertion import add_cheapest, append_job
from solver.kernels.instance import EPSILON, NOBODY, detour, distance
from solver.kernels.solution import RouteState, Solution, head, is_stop, is_usable, read_route
from solver.neighbourhoods.context import (
    CHOOSE,
    SHORTLIST,
    Bounds,
    Context,
    Query,
    mark_stale,
    rewrite,
)
from solver.neighbourhoods.moves import INTERCHANGE, SHIFT, add_stop, begin_move, begin_route
from solver.neighbourhoods.offer import offer
from solver.neighbourhoods.tabu_list import look_up
from solver.tsp.three_opt import Tour, empty_tour, three_opt

_TIDY_ROUTES = 2048


class Shifts(NamedTuple):
    detours: Array
    """[route, stop]: the least distance that the stop would add to the route."""
    savings: Array
    """For each stop, the distance saved by taking it out."""
    tidy: Array
    """A table of the fingerprints of routes that 3-opt has left, for they keep coming back."""
    tour: Tour


def empty_shifts(solution: Solution) -> Shifts:
    routes, stops = len(solution.routes), len(solution.stops)
    tidy = np.zeros(_TIDY_ROUTES, np.int64)
    return Shifts(np.zeros((routes, stops)), np.zeros(stops), tidy, empty_tour(stops))


def count_pairs(routes: int) -> int:
    """A route paired with itself counts too."""
    return routes * (routes + 1) // 2


@inline
def routes_of(cell: int) -> tuple[int, int]:
    later = int((math.sqrt(8.0 * cell + 1) - 1) / 2)
    return cell - later * (later + 1) // 2, later


@subkernel
def mark_pairs_stale(context: Context, index: int) -> None:
    for other in range(len(context.solution.routes)):
        later = max(index, other)
        mark_stale(context, later * (later + 1) // 2 + min(index, other))


@inline
def can_trade(context: Context, one: int, other: int) -> bool:
    a, b = context.solution.routes[one], context.solution.routes[other]
    return one != other and is_usable(a) and is_usable(b) and a.size + b.size > 0


@inline
def room_in(query: Query, route: RouteState) -> float:
    """What a route could still load. Overloading moves are wanted only for the shortlists."""
    return math.inf if query.purpose == SHORTLIST else route.capacity - route.load + EPSILON


@subkernel
def note_changed_route(shifts: Shifts, context: Context, index: int) -> None:
    instance, solution, links = context.instance, context.solution, context.solution.links
    route, row, least = solution.routes[index], unsigned(index), shifts.detours
    mark_pairs_stale(context, index)
    for stop in range(len(solution.stops) if is_usable(route) else 0):
        least[row, stop] = math.inf
    link, profile, table = links[head(solution, index)], unsigned(route.profile), instance.distances
    for position in range(route.size + 1 if is_usable(route) else 0):
        before, after, direct = link.node, links[link.next].node, link.leg
        if position:
            shifts.savings[before] = detour(
                instance, profile, links[link.previous].node, before, after
            )
        if instance.rules.symmetric and len(table):
            # Two rows read side by side, which the compiler turns into vector instructions.
            for stop in range(len(solution.stops)):
                extra = table[profile, before, stop] + table[profile, after, stop] - direct
                least[row, stop] = lesser(extra, least[row, stop])
        else:
            for stop in range(len(solution.stops)):
                extra = distance(instance, profile, before, stop) + distance(
                    instance, profile, stop, after
                )
                least[row, stop] = lesser(extra - direct, least[row, stop])
        link = links[link.next]


@subkernel
def surely_tabu_until(context: Context, query: Query, stop: int, route: int, bound: float) -> int:
    """Spares the drafting of a move that takes a stop back to a route and cannot aspire. It is
    0 for any other move."""
    if query.purpose != CHOOSE or bound < query.aspiration_level + EPSILON:
        return 0
    return look_up(context.tabu, stop, route, 0, query.iteration)[0]


@subkernel
def add_at_cheapest(context: Context, job: int) -> int:
    """Put a job into the route being drafted, and return its position. If no place keeps the
    rules, it goes where it adds the least distance, to be shown as infeasible."""
    instance, draft, part = context.instance, context.draft, context.draft.move.parts
    vehicle = instance.vehicles[context.solution.routes[draft.routes[part - 1]].vehicle]
    stops, size = draft.stops[draft.ends[part - 1] :], draft.ends[part] - draft.ends[part - 1]
    grown, position = add_cheapest(instance, context.scratch, vehicle.index, stops, size, job), 0
    least = math.inf
    if grown == size:
        for gap in range(size + 1):
            before = stops[gap - 1] if gap else vehicle.start
            after = stops[gap] if gap < size else vehicle.end
            if detour(instance, vehicle.profile, before, job, after) < least:
                position, least = gap, detour(instance, vehicle.profile, before, job, after)
        grown = append_job(instance, stops, size, job)
        for at in range(size - 1, position - 1, -1):
            stops[at + grown - size] = stops[at]
        append_job(instance, stops, position, job)
    while stops[position] != job:
        position += 1
    draft.ends[part] += grown - size
    return position


@subkernel
def _draft_route(context: Context, index: int, leaving: int, joining: int) -> None:
    solution, nodes = context.solution, context.instance.nodes
    begin_route(context.draft, index)
    link = solution.links[head(solution, index)].next
    while is_stop(solution, link):
        if nodes[link].job != leaving:
            add_stop(context.draft, link)
        link = solution.links[link].next
    if joining != NOBODY:
        add_at_cheapest(context, joining)


@subkernel
def offer_trade(
    context: Context, query: Query, bounds: Bounds, given: int, other: int, taken: int
) -> Bounds:
    """A job goes to another route, which gives one in return unless that is NOBODY."""
    begin_move(context.draft, SHIFT if taken == NOBODY else INTERCHANGE)
    _draft_route(context, context.solution.links[given].route, given, taken)
    _draft_route(context, other, taken, given)
    return offer(context, query, bounds)


@subkernel
def offer_paired_trades(
    context: Context, query: Query, bounds: Bounds, source: int, target: int, swaps: bool
) -> Bounds:
    """Those in which a job of two stops leaves a route. Their sums would bound them too loosely."""
    solution, nodes, links = context.solution, context.instance.nodes, context.solution.links
    given = wide(links[head(solution, source)].next)
    while is_stop(solution, given):
        if nodes[given].job == given and nodes[given].partner != NOBODY:
            bounds = offer_trade(context, query, bounds, given, target, NOBODY)
            taken = wide(links[head(solution, target)].next)
            while swaps and is_stop(solution, taken):
                if nodes[taken].job == taken and (
                    nodes[taken].partner == NOBODY or source < target
                ):
                    bounds = offer_trade(context, query, bounds, given, target, taken)
                taken = wide(links[taken].next)
        given = wide(links[given].next)
    return bounds


@subkernel
def tidy_changed_routes(shifts: Shifts, context: Context, iteration: int) -> None:
    """The first move also puts the routes of the initial solution in order."""
    solution, draft = context.solution, context.draft
    for part in range(len(solution.routes) if iteration == 1 else draft.move.parts):
        index = part if iteration == 1 else draft.routes[part]
        if shifts.tidy[context.fingerprints[index] % _TIDY_ROUTES] != context.fingerprints[index]:
            stops = solution.stops[: read_route(solution, index, solution.stops)]
            if three_opt(
                context.instance, shifts.tour, solution.routes[index].vehicle, stops, False
            ):
                rewrite(context, index, stops)
            shifts.tidy[context.fingerprints[index] % _TIDY_ROUTES] = context.fingerprints[index]
