"""The local search: each stop that has a new neighbour makes its best move, until none has one.

Moves are picked by the routes' sums, with overloads at their penalty, so that it also mends an
overloaded plan. Where sums are not the whole truth, a move that could win is priced exactly.
"""

import math

from solver.jit import greater, inline, lesser, subkernel, unsigned, wide
from solver.kernels.changes import empty_route
from solver.kernels.instance import NOBODY, distance, leg
from solver.kernels.rng import below
from solver.kernels.solution import (
    RouteState,
    fits_in_time,
    head,
    is_late_for,
    is_stop,
    leaves,
    may_open_route,
    new_version,
    prefix,
    suffix,
    tail,
)
from solver.ruin.exchanges import HEADS, NO_MOVE, RELOCATE, SWAP, TAILS, Move, exact_delta, make
from solver.ruin.state import State

_NEAR = 10
"""The stops that each is tried with. Twice as many if its route is overloaded."""
_MOST_DEPOT_LEGS = 128
"""Of routes whose first and last legs a stop tries."""
_SHORT_ROUTE = 16
"""A swap tries all its legs. In a longer one it tries those at near stops."""
_MOST_SCANS = 2000
"""Rounding could otherwise keep a route that is just full going back and forth."""
_NOISE = 1e-10
"""As a share of the plan's cost."""


@subkernel
def descend(state: State) -> None:
    """From the links that the change under way has edited."""
    solution, status, journal = state.solution, state.status, state.solution.journal
    status.descents += 1
    for entry in range(journal.change.routes):
        new_version(solution, solution.routes[journal.touched[entry].route])
        state.route_marks[journal.touched[entry].route].version = NOBODY
    for entry in range(journal.change.links):
        _wake(state, journal.links[entry])
    empty_route(state.instance, solution)
    noise = _NOISE * (1 + abs(solution.totals.objective))
    last = status.queue_start + _MOST_SCANS
    while status.queue_start < status.queue_end:
        stop = wide(state.queue[status.queue_start % len(state.queue)])
        status.queue_start, state.marks[stop].queued = status.queue_start + 1, False
        if solution.links[stop].route < 0 or status.queue_start > last:
            continue
        move = _best_move(state, stop, Move(-noise, NO_MOVE, stop, stop, stop, stop))
        if move.kind != NO_MOVE:
            for link in (move.one, move.other, move.one_after, move.other_after):
                _wake(state, link)
                _wake(state, solution.links[link].next)
            if move.kind == RELOCATE or move.kind == SWAP:
                _wake(state, solution.links[move.one].previous)
            if move.kind == SWAP:
                _wake(state, solution.links[move.other].previous)
            make(state, move)


@subkernel
def _wake(state: State, link: int) -> None:
    if is_stop(state.solution, link) and not state.marks[unsigned(link)].queued:
        state.marks[unsigned(link)].queued = True
        state.queue[state.status.queue_end % len(state.queue)] = link
        state.status.queue_end += 1


@inline
def _marked(state: State, index: int) -> RouteState:
    """A route, with its links' marks up to date."""
    route = state.solution.routes[unsigned(index)]
    if state.route_marks[unsigned(index)].version != route.version:
        _mark(state, index)
    return route


@subkernel
def _mark(state: State, index: int) -> None:
    instance, solution, links = state.instance, state.solution, state.solution.links
    route, start, carried = solution.routes[index], unsigned(head(solution, index)), 0.0
    state.route_marks[index].version, before = route.version, links[start]
    state.marks[start].carried, state.marks[start].position = 0.0, 0
    for position in range(route.size):
        link, mark = links[before.next], state.marks[before.next]
        mark.demand = instance.nodes[before.next].demand
        carried += mark.demand
        direct = distance(instance, route.profile, before.node, links[link.next].node)
        mark.carried, mark.position = carried, position + 1
        mark.saving, before = before.leg + link.leg - direct, link
    if state.status.timed:
        prefix(instance, solution, links[tail(solution, index)].previous)
        suffix(instance, solution, links[start].next)


@inline
def _way(state: State, route: RouteState, own: int, other: int, outward: bool) -> float:
    """Between two nodes. The row of `own` is the one that is in the processor's cache."""
    as_given = outward or state.instance.rules.symmetric
    origin, destination = (wide(own), wide(other)) if as_given else (wide(other), wide(own))
    return distance(state.instance, route.profile, origin, destination)


@inline
def _penalty(state: State, a: RouteState, b: RouteState, moved: float) -> float:
    """The change in it, when a load goes from one route to another."""
    after = greater(a.load - moved - a.capacity, 0.0) + greater(b.load + moved - b.capacity, 0.0)
    before = greater(a.load - a.capacity, 0.0) + greater(b.load - b.capacity, 0.0)
    return state.status.penalty * (after - before)


@subkernel
def _is_in_time(state: State, before: int, stop: int, after: int) -> bool:
    """Whether what follows a link can come after another, with a stop or NOBODY between."""
    instance, solution, links = state.instance, state.solution, state.solution.links
    if stop != NOBODY:
        return fits_in_time(instance, solution, stop, (before, after))
    vehicle = instance.vehicles[solution.routes[links[before].route].vehicle]
    drive = leg(instance, vehicle, links[before].node, links[after].node)[1]
    return not is_late_for(solution, after, leaves(solution, before) + drive)


@subkernel
def _better(state: State, move: Move, best: Move) -> Move:
    """For a move that is better by its sums."""
    status, links, one, other = state.status, state.solution.links, move.one, move.other
    if move.kind == HEADS and not state.instance.rules.reversible:
        return best
    if status.sums_suffice:
        return move
    if status.timed and move.kind == RELOCATE:
        if not _is_in_time(state, other, one, links[other].next):
            return best
    elif status.timed and move.kind == TAILS:
        one_way = _is_in_time(state, one, NOBODY, links[other].next)
        if not (one_way and _is_in_time(state, other, NOBODY, links[one].next)):
            return best
    delta = exact_delta(state, move)
    if delta < best.delta:
        return Move(delta, move.kind, one, other, move.one_after, move.other_after)
    return best


@inline
def _offer(state: State, delta: float, kind: int, one: int, other: int, best: Move) -> Move:
    if delta < best.delta:
        one, other = wide(one), wide(other)
        return _better(state, Move(delta, wide(kind), one, other, one, other), best)
    return best


@inline
def _beside(
    state: State, u: int, v: int, follows: bool, a: RouteState, b: RouteState, best: Move
) -> Move:
    """The moves that put u right after a link v of another route, or else right before it."""
    links, rate, own = state.solution.links, a.rate, state.marks[unsigned(u)]
    here, there = links[unsigned(u)], links[unsigned(v)]
    gap = unsigned(v) if follows else there.previous
    far, previous = links[there.next if follows else there.previous].node, links[here.previous]
    joined = _way(state, b, u, there.node, not follows) - links[gap].leg
    opening = 0.0 if b.size else b.fixed_cost
    length = joined + _way(state, b, u, far, follows) - own.saving
    delta = rate * length + opening + _penalty(state, a, b, own.demand)
    best = _offer(state, delta, RELOCATE, u, gap, best)

    # Or one of u's own legs is cut too, and the loose ends are joined.
    start, others = own.carried, state.marks[gap].carried
    rest = others if follows else b.load - others
    length = joined + _way(state, a, links[here.next].node, far, False) - here.leg
    delta = rate * length + opening + _penalty(state, a, b, a.load - start - rest)
    best = _offer(state, delta, HEADS if follows else TAILS, u, gap, best)
    length = joined + _way(state, a, previous.node, far, True) - previous.leg
    moved = a.load - (start - own.demand) - (b.load - rest)
    delta = rate * length + opening + _penalty(state, a, b, moved)
    return _offer(state, delta, TAILS if follows else HEADS, here.previous, gap, best)


@inline
def _in_own_route(state: State, u: int, v: int, route: RouteState, best: Move) -> Move:
    links, rate, saving = state.solution.links, route.rate, state.marks[unsigned(u)].saving
    here, there = links[unsigned(u)], links[unsigned(v)]
    previous, before, after = links[here.previous], links[there.previous], links[there.next].node
    way_in = _way(state, route, u, v, False) - there.leg
    way_out = _way(state, route, u, v, True) - before.leg
    if there.next != u:
        length = way_in + _way(state, route, u, after, True) - saving
        best = _offer(state, rate * length, RELOCATE, u, v, best)
    if there.previous != u:
        length = way_out + _way(state, route, u, before.node, False) - saving
        best = _offer(state, rate * length, RELOCATE, u, there.previous, best)
    length = way_in + _way(state, route, links[here.next].node, after, True) - here.leg
    best = _offer(state, rate * length, HEADS, u, v, best)
    length = way_out + _way(state, route, previous.node, before.node, True) - previous.leg
    return _offer(state, rate * length, HEADS, here.previous, there.previous, best)


@subkernel
def _place_without(state: State, stop: int, leaving: int, route: RouteState) -> tuple[float, int]:
    """The least that a stop adds to a route that another leaves, and the link that it follows."""
    solution, links, timed = state.solution, state.solution.links, state.status.timed
    gone = links[unsigned(leaving)]
    place, direct = wide(gone.previous), links[gone.previous].leg + gone.leg
    least = _way(state, route, stop, links[gone.previous].node, False) - direct
    least += _way(state, route, stop, links[gone.next].node, True) + state.marks[leaving].saving
    if timed and not _is_in_time(state, place, stop, gone.next):
        least = math.inf
    short, gap = route.size <= _SHORT_ROUTE, unsigned(head(solution, gone.route))
    for entry in range(route.size + 1 if short else state.status.near_for_insertion):
        if not short:
            near = links[unsigned(state.near[unsigned(stop), unsigned(entry)])]
            if near.route != gone.route:
                continue
            gap = near.previous
        for _ in range(1 if short else 2):
            link = links[gap]
            extra = _way(state, route, stop, link.node, False) - link.leg
            extra += _way(state, route, stop, links[link.next].node, True)
            if (extra < least) & (gap != leaving) & (link.next != leaving):  # noqa: SIM102
                if not timed or _is_in_time(state, gap, stop, link.next):
                    least, place = extra, wide(gap)
            gap = link.next
    return least, place


@inline
def _trade(state: State, u: int, v: int, a: RouteState, b: RouteState, best: Move) -> Move:
    """v comes to u's route: next to u, or in exchange for it, each at its best place (Vidal's
    SWAP*, 2022)."""
    links, own, other = state.solution.links, state.marks[unsigned(u)], state.marks[unsigned(v)]
    here, rate = links[unsigned(u)], a.rate
    previous, rest = links[here.previous], _penalty(state, a, b, -other.demand)
    rest -= rate * other.saving
    after = _way(state, a, u, v, True) + _way(state, a, links[here.next].node, v, False) - here.leg
    before = _way(state, a, u, v, False) + _way(state, a, previous.node, v, True) - previous.leg
    if rest + rate * lesser(before, after) < best.delta:
        best = _offer(state, rest + rate * after, RELOCATE, v, u, best)
        best = _offer(state, rest + rate * before, RELOCATE, v, here.previous, best)
    delta = _penalty(state, a, b, own.demand - other.demand) - rate * (own.saving + other.saving)
    if delta < best.delta:
        extra, one_after = _place_without(state, u, v, b)
        delta += rate * extra
        if delta < best.delta:
            extra, other_after = _place_without(state, v, u, a)
            move = Move(delta + rate * extra, SWAP, u, v, one_after, other_after)
            if move.delta < best.delta:
                return _better(state, move, best)
    return best


@subkernel
def _best_move(state: State, u: int, best: Move) -> Move:
    solution, links = state.solution, state.solution.links
    own = links[unsigned(u)].route
    a, farthest = _marked(state, own), 0.0
    overloaded = a.load > a.capacity
    for rank in range(min(state.near.shape[1], _NEAR * (1 + overloaded))):
        v = wide(state.near[unsigned(u), unsigned(rank)])
        index = links[unsigned(v)].route
        if index == own:
            best = _in_own_route(state, u, v, a, best)
        elif index >= 0:
            b = _marked(state, index)
            best = _beside(state, u, v, False, a, b, _beside(state, u, v, True, a, b, best))
            best = _trade(state, u, v, a, b, best)
    if state.near.shape[1]:
        rank = min(state.near.shape[1], 2 * _NEAR) - 1
        farthest = distance(state.instance, a.profile, u, state.near[unsigned(u), rank])
    depot = links[unsigned(head(solution, own))].node
    if overloaded or distance(state.instance, a.profile, u, depot) <= farthest:
        best = _on_depot_legs(state, u, a, best)
    return best


@subkernel
def _on_depot_legs(state: State, u: int, a: RouteState, best: Move) -> Move:
    """A route may pass close by on its way out or home, with no stop near."""
    solution, own, routes = state.solution, state.marks[unsigned(u)], state.solution.totals.routes
    count = min(routes, _MOST_DEPOT_LEGS)
    first, opened = below(state.rng, routes - count + 1), not may_open_route(solution)
    for index in range(first, first + count):
        b = solution.routes[unsigned(index)]
        if _penalty(state, a, b, own.demand) > a.rate * own.saving:
            continue
        if index == solution.links[unsigned(u)].route:
            continue
        if not b.size:
            if opened or solution.free[b.vehicle] <= 0:
                continue
            opened = True
        best = _beside(state, u, head(solution, index), True, a, _marked(state, index), best)
        best = _beside(state, u, tail(solution, index), False, a, b, best)
    return best
