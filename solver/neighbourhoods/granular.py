"""The paper's future work: only the moves that join a stop to one of its near neighbours. Each
exchanges two stretches of stops, either of which may be empty or turned round, or reverses one.

A route may be overloaded at a penalty, which adjusts itself so that the search keeps crossing
between feasible and overloaded plans.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, Record, inline, lesser, subkernel, unsigned, wide
from solver.kernels.encoding import Encoding, sequences
from solver.kernels.instance import EPSILON, NOBODY, detour, distance
from solver.kernels.nearest import nearest_stops
from solver.kernels.solution import UNSERVED, RouteState, Solution, estimate, head, is_stop, tail
from solver.neighbourhoods.context import (
    Bounds,
    Context,
    Neighbourhood,
    Options,
    Query,
    mark_stale,
    passed_over,
)
from solver.neighbourhoods.moves import (
    RELOCATE,
    SPLIT,
    STRING_EXCHANGE,
    STRING_MOVE,
    SWAP,
    TAIL_EXCHANGE,
    TWO_OPT,
    VEHICLE_CHANGE,
)
from solver.neighbourhoods.pieces import (
    Stretch,
    add_piece,
    offer_pieces,
    position_before,
    sums_of,
    way_through,
)
from solver.neighbourhoods.screening import fewest_repetitions, least_score, repetitions_in
from solver.neighbourhoods.shifting import offer_trade

NEAR_STOPS = 8
CENTRAL_STOPS = 30
"""So many of those nearest to a depot may also become any route's first or last stop."""
_REVIEW_PERIOD = 100
_FEASIBLE_SHARE = 0.15
"""The penalty is adjusted so that about this share of the plans is feasible."""
_ESCALATION = 1.4
"""Each move makes a route that is still overloaded this much dearer. Without that, a problem
with many routes always has one overloaded somewhere, and never gets a new best."""
_KINDS = (RELOCATE, SWAP, STRING_MOVE, STRING_EXCHANGE)


class Penalty(Record):
    value: float
    least: float
    most: float
    moves: int  # Since the last review,
    feasible: int  # and how many of them ended on a feasible plan.


class GranularMoves(NamedTuple):
    penalty: Penalty
    arcs: Array
    """[cell]: two near stops. A stop paired with itself stands for its moves to empty routes.
    The last cells pair each route's head with each central stop."""
    central: Array
    cells_from: Array
    """A stop's cells are `cells_of[cells_from[stop] : cells_from[stop + 1]]`, its own first."""
    cells_of: Array

    @subkernel
    def scan(self, context: Context, query: Query, cell: int, bounds: Bounds) -> Bounds:
        u, v, links = wide(self.arcs[cell, 0]), wide(self.arcs[cell, 1]), context.solution.links
        if links[u].route == UNSERVED or links[v].route == UNSERVED:
            return bounds
        if not is_stop(context.solution, v):
            return _scan_depot_legs(context, query, bounds, u, v)
        if u == v:
            return _scan_other_vehicles(context, query, bounds, u)
        least = least_score(context, u, v)
        hopeless = least >= bounds.cutoff
        if least > 0 and not hopeless:
            fewest = lesser(fewest_repetitions(context, u), fewest_repetitions(context, v))
            hopeless = least + query.repetition_weight * fewest >= bounds.cutoff
        if hopeless:
            bounds = passed_over(bounds, least)
        for turn in range(0 if hopeless else 2):
            bounds = _scan_strings(context, query, bounds, v if turn else u, u if turn else v)
            bounds = _scan_tails(context, query, bounds, v if turn else u, u if turn else v, turn)
        if context.instance.rules.paired and links[u].route != links[v].route:
            bounds = _scan_jobs(context, query, bounds, u, v)
        return bounds

    @subkernel
    def forget(self, context: Context, index: int) -> None:
        solution = context.solution
        stop = solution.links[head(solution, index)].next
        while is_stop(solution, stop):
            for entry in range(self.cells_from[stop], self.cells_from[stop + 1]):
                mark_stale(context, self.cells_of[unsigned(entry)])
            stop = solution.links[stop].next
        first = len(self.arcs) - (len(solution.routes) - index) * len(self.central)
        for cell in range(first, first + len(self.central)):
            mark_stale(context, cell)
        # Moves to other vehicles depend on which are free, and in a mixed fleet on every route.
        spare, mixed = solution.routes[index].spare, len(context.instance.vehicles) > 1
        for other in range(len(solution.stops) if spare or mixed else 0):
            if spare or not is_stop(solution, solution.links[other].previous):
                mark_stale(context, self.cells_of[self.cells_from[other]])

    @subkernel
    def settle(self, context: Context, iteration: int) -> None:
        penalty, routes = self.penalty, context.solution.routes
        penalty.moves += 1
        penalty.feasible += context.solution.totals.overloaded == 0
        review = penalty.moves >= _REVIEW_PERIOD
        if review:
            factor = 1.2 if penalty.feasible < _FEASIBLE_SHARE * penalty.moves else 1 / 1.2
            penalty.value = min(max(penalty.value * factor, penalty.least), penalty.most)
            penalty.moves = penalty.feasible = 0
        for index in range(len(routes)):
            route = routes[index]
            if route.overload > 0 or review or context.scanned[index] != route.version:
                escalated = min(route.penalty * _ESCALATION, penalty.most)
                route.penalty = escalated if route.overload > 0 else penalty.value
                context.scanned[index] = NOBODY


def prepare(encoding: Encoding, solution: Solution, options: Options) -> tuple[GranularMoves, int]:
    instance, stops = encoding.instance, len(solution.stops)
    near = np.column_stack([np.arange(stops), nearest_stops(instance, NEAR_STOPS)])
    own = np.repeat(np.arange(stops), near.shape[1])
    low, high = np.minimum(own, near.ravel()), np.maximum(own, near.ravel())
    low, high = np.divmod(np.unique(low * stops + high), max(1, stops))
    # Cells that go stale together should lie together, so they follow the first routes.
    served = [stop for route in sequences(solution).values() for stop in route]
    place = np.zeros(stops)
    place[served] = np.arange(len(served))
    arcs = np.column_stack([low, high])[np.argsort(place[low], kind="stable")]
    depots = np.tile(stops + np.arange(len(encoding.problem.depots)), (stops, 1))
    from_depot = encoding.distances_to(depots).min(axis=1)
    central = np.argsort(from_depot, kind="stable")[: min(CENTRAL_STOPS, stops // 8)]
    heads = stops + 2 * np.arange(len(solution.routes))
    legs = np.column_stack([np.tile(central, len(heads)), np.repeat(heads, len(central))])
    arcs = np.concatenate([arcs, legs])
    cells, pairs = np.arange(len(arcs)), arcs[:, 0] != arcs[:, 1]
    owners = np.concatenate([arcs[~pairs, 0], arcs[pairs, 0], arcs[pairs, 1]])
    order = np.argsort(owners, kind="stable")
    cells_of = np.concatenate([cells[~pairs], cells[pairs], cells[pairs]])[order]
    cells_from = np.searchsorted(owners[order], np.arange(stops + 1))

    load = np.maximum(instance.nodes["demand"], instance.nodes["pickup"])[served].sum()
    value = max(solution.routes["cost"].sum(), 1e-6) / max(load, 1e-6)
    solution.routes["penalty"] = value
    penalty = Penalty.new(value=value, least=value * 1e-2, most=value * 1e4)
    return GranularMoves(
        penalty, arcs.astype(np.int32), central, cells_from, cells_of.astype(np.int32)
    ), len(arcs)


@subkernel
def _scan_strings(context: Context, query: Query, bounds: Bounds, u: int, v: int) -> Bounds:
    """Move u, or a string of two that ends in u, next to v, or in place of a stop next to v."""
    solution, links = context.solution, context.solution.links
    for string in range(3):
        before, after = wide(links[u].previous), wide(links[u].next)
        if string and not is_stop(solution, before if string == 1 else after):
            continue
        before = wide(links[unsigned(before)].previous) if string == 1 else before
        after = wide(links[unsigned(after)].next) if string == 2 else after
        for replaced in range(2):
            for follows in range(2):
                beside = wide(links[v].next if follows else links[v].previous)
                if replaced and not is_stop(solution, beside):
                    continue
                if replaced:
                    beside = wide(
                        links[unsigned(beside)].next
                        if follows
                        else links[unsigned(beside)].previous
                    )
                s = (before, after, (string == 2) != (follows == 1))
                t = (v, beside, False) if follows else (beside, v, False)
                bounds = _try_exchange(
                    context, query, bounds, _KINDS[2 * (string > 0) + replaced], s, t
                )
    return bounds


@subkernel
def _scan_tails(
    context: Context, query: Query, bounds: Bounds, u: int, v: int, turn: int
) -> Bounds:
    """2-opt, within a route or between two. The two turns find each way to join u and v."""
    solution, links = context.solution, context.solution.links
    one, other = links[u].route, links[v].route
    if one == other:
        u, v = (u, v) if position_before(context, u) < position_before(context, v) else (v, u)
        s = (u, wide(links[v].next), True) if turn else (wide(links[u].previous), v, True)
        bound = estimate(
            solution.routes[one], _replacing(context, solution.routes[one], s, s), 0.0, 0
        )
        if sums_of(context, s)[0] < 2:
            return bounds
        if bound >= bounds.cutoff:
            return passed_over(bounds, bound)
        return offer_pieces(context, query, bounds, TWO_OPT, _add_replacement(context, 0, s, s))
    for heads in range(2):
        s = (u, tail(solution, one), heads == 1)
        t = (wide(links[v].previous), tail(solution, other), heads == 1)
        if heads and turn:
            s = (head(solution, one), u, True)
        elif heads:
            t = (head(solution, other), wide(links[v].next), True)
        bounds = _try_exchange(context, query, bounds, TAIL_EXCHANGE, s, t)
    return bounds


@subkernel
def _scan_depot_legs(context: Context, query: Query, bounds: Bounds, u: int, start: int) -> Bounds:
    """A route may pass close by on its way out or home, with no stop near."""
    instance, links, own = context.instance, context.solution.links, context.solution.links[u]
    a, b = context.solution.routes[own.route], context.solution.routes[links[start].route]
    if links[start].route == own.route or not b.size:
        return bounds
    demand, stop = instance.nodes[u].demand, (wide(own.previous), wide(own.next), False)
    saving = detour(instance, a.profile, links[own.previous].node, u, links[own.next].node)
    for before in (start, wide(links[start + 1].previous)):
        after = wide(links[before].next)
        extra = detour(instance, b.profile, links[before].node, u, links[after].node)
        bound = estimate(a, -saving, -demand, -1) + estimate(b, extra, demand, 1)
        gap = (before, after, False)
        bounds = _offer_exchange(context, query, bounds, bound, RELOCATE, stop, gap)
    return bounds


@subkernel
def _scan_jobs(context: Context, query: Query, bounds: Bounds, u: int, v: int) -> Bounds:
    """A job of two stops goes to the other's route, alone or in exchange for the other's job."""
    nodes, links = context.instance.nodes, context.solution.links
    for given, taken in ((u, v), (v, u)):
        if nodes[given].partner != NOBODY:
            bounds = offer_trade(
                context, query, bounds, nodes[given].job, links[taken].route, NOBODY
            )
    if max(nodes[u].partner, nodes[v].partner) != NOBODY:
        bounds = offer_trade(context, query, bounds, nodes[u].job, links[v].route, nodes[v].job)
    return bounds


@subkernel
def _scan_other_vehicles(context: Context, query: Query, bounds: Bounds, stop: int) -> Bounds:
    """Open a route with a job or its route's tail. A route's first stop also tries the whole
    route on each other type of vehicle."""
    solution, link = context.solution, context.solution.links[stop]
    node = context.instance.nodes[stop]
    own, before = solution.routes[link.route], wide(link.previous)
    leads = not is_stop(solution, before)
    for index in range(len(solution.routes)):
        other = solution.routes[index]
        if not (other.spare or (leads and other.size and other.vehicle != own.vehicle)):
            continue
        whole = (head(solution, index), tail(solution, index), False)
        if other.spare and node.partner == NOBODY:
            bounds = _try_exchange(
                context, query, bounds, RELOCATE, (before, wide(link.next), False), whole
            )
        elif other.spare and node.job == stop:
            bounds = offer_trade(context, query, bounds, stop, index, NOBODY)
        for backwards in range(2 if other.vehicle != own.vehicle or not leads else 0):
            rest = (before, tail(solution, link.route), backwards == 1)
            bounds = _try_exchange(
                context, query, bounds, VEHICLE_CHANGE if leads else SPLIT, rest, whole
            )
    return bounds


@inline
def _replacing(context: Context, route: RouteState, old: Stretch, new: Stretch) -> float:
    """The distance added by putting one stretch in the place of another."""
    links, prefixes = context.solution.links, context.solution.prefixes
    before, after = unsigned(old[0]), unsigned(old[1])
    way, last = way_through(context, route.profile, links[before].node, new)
    way += distance(context.instance, route.profile, last, links[after].node)
    return way - (prefixes[after].distance - prefixes[before].distance)


@subkernel
def _try_exchange(
    context: Context, query: Query, bounds: Bounds, kind: int, s: Stretch, t: Stretch
) -> Bounds:
    solution = context.solution
    one, other = solution.links[unsigned(s[0])].route, solution.links[unsigned(t[0])].route
    a, b = solution.routes[unsigned(one)], solution.routes[unsigned(other)]
    into_a, into_b = _replacing(context, a, s, t), _replacing(context, b, t, s)
    if one != other:
        given, taken = sums_of(context, s), sums_of(context, t)
        size, load = taken[0] - given[0], taken[1] - given[1]
        bound = estimate(a, into_a, load, size) + estimate(b, into_b, -load, -size)
    elif _is_before(context, s, t) or _is_before(context, t, s):
        bound = estimate(a, into_a + into_b, 0.0, 0)
    else:
        return bounds  # Stretches that touch make a move that a shorter pair makes too.
    return _offer_exchange(context, query, bounds, bound, kind, s, t)


@inline
def _offer_exchange(
    context: Context, query: Query, bounds: Bounds, bound: float, kind: int, s: Stretch, t: Stretch
) -> Bounds:
    """Only an uphill move pays for repetition. As its weight shrinks, cells leave that out."""
    if bound >= bounds.cutoff or (
        bound > 0
        and bound + query.repetition_weight * repetitions_in(context, s, t)
        >= bounds.cutoff + EPSILON
    ):
        return passed_over(bounds, bound)
    return offer_pieces(context, query, bounds, kind, _add_exchange(context, s, t))


@inline
def _is_before(context: Context, s: Stretch, t: Stretch) -> bool:
    """With a stop between them."""
    return position_before(context, s[1]) < context.solution.prefixes[unsigned(t[0])].size


@subkernel
def _add_replacement(context: Context, count: int, old: Stretch, new: Stretch) -> int:
    solution, links = context.solution, context.solution.links
    index = context.solution.links[old[0]].route
    count = add_piece(
        context, count, index, (head(solution, index), wide(links[old[0]].next), False)
    )
    count = add_piece(context, count, index, new)
    return add_piece(
        context, count, index, (wide(links[old[1]].previous), tail(solution, index), False)
    )


@subkernel
def _add_exchange(context: Context, s: Stretch, t: Stretch) -> int:
    solution, links = context.solution, context.solution.links
    index = context.solution.links[s[0]].route
    if links[t[0]].route != index:
        return _add_replacement(context, _add_replacement(context, 0, s, t), t, s)
    early, late = (s, t) if _is_before(context, s, t) else (t, s)
    count = 0
    for stretch in (
        (head(solution, index), wide(links[early[0]].next), False),
        late,
        (wide(links[early[1]].previous), wide(links[late[0]].next), False),
        early,
        (wide(links[late[1]].previous), tail(solution, index), False),
    ):
        count = add_piece(context, count, index, stretch)
    return count


GRANULAR = Neighbourhood(
    title="Granular",
    description="Many kinds of move, but only between near stops. The fastest, at any size.",
    by_edges=True,
    prepare=prepare,
    tenure=lambda stops: max(2, min(stops // 4, 15)),
    self_adjusting=True,
)
