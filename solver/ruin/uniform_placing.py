"""`cheapest_place` for a `uniform` problem, with few branches: a processor guesses them wrong half
of the time, and that takes longer than the arithmetic."""

import math

from solver.jit import greater, inline, lesser, subkernel, unsigned, wide
from solver.kernels.insertion import UNPRICED, Insertion, in_new_route, nowhere
from solver.kernels.instance import NOBODY, hot_distance
from solver.kernels.rng import below
from solver.kernels.solution import head, is_stop
from solver.ruin.placing import TAGS, added_penalty, tag_of, tagged
from solver.ruin.state import SHORT_ROUTE, State


@inline
def _whole_route(state: State, stop: int, start: int, size: int, extra: float, salt: int) -> float:
    """From both ends at once, because each step has to wait for the link before it."""
    links, table, row = state.solution.links, state.instance.distances, unsigned(stop)
    front, back, least = unsigned(start), unsigned(start + 1), math.inf
    to_front, to_back = table[0, row, links[front].node], table[0, row, links[back].node]
    for _ in range(size // 2 + 1):
        ahead, behind = links[front].next, links[back].previous
        to_ahead, to_behind = table[0, row, links[ahead].node], table[0, row, links[behind].node]
        one = tagged(to_front + to_ahead + (extra - links[front].leg), front ^ salt)
        other = tagged(to_back + to_behind + (extra - links[behind].leg), behind ^ salt)
        least = lesser(least, lesser(one, other))
        front, back, to_front, to_back = ahead, behind, to_ahead, to_behind
    return least


@inline
def _legs(state: State, stop: int, first: int, count: int, extra: float, salt: int) -> float:
    """So many legs from a link on, or fewer if the route ends."""
    instance, links, before, least = state.instance, state.solution.links, unsigned(first), math.inf
    way_in = hot_distance(instance, 0, stop, links[before].node)
    for _ in range(count):
        link = links[before]
        way_out = hot_distance(instance, 0, stop, links[link.next].node)
        least = lesser(least, tagged(way_in + way_out + (extra - link.leg), before ^ salt))
        if not is_stop(state.solution, link.next):
            break
        before, way_in = link.next, way_out
    return least


@subkernel
def cheapest_uniform_place(state: State, stop: int, cutoff: float) -> Insertion:
    instance, solution, status = state.instance, state.solution, state.status
    routes, links, vehicle = solution.routes, solution.links, instance.vehicles[0]
    rate, demand = vehicle.rate, instance.nodes[unsigned(stop)].demand
    penalty, salt, long = status.penalty / rate, below(state.rng, TAGS), SHORT_ROUTE
    candidates, count, least = state.candidates, 0, cutoff / rate
    status.insertions += 1
    stamp, found = status.insertions, math.inf

    # First the ruined routes, which give a bound that few others can meet.
    for entry in range(solution.journal.change.routes):
        ruined = solution.journal.touched[unsigned(entry)]
        route = routes[unsigned(ruined.route)]
        start = head(solution, ruined.route)
        wanted = (route.size > 0) & (added_penalty(route, demand, penalty) < greater(least, 1e-300))
        candidates[unsigned(count)] = start
        count += wanted
        if wanted & (route.size > long):
            candidates[unsigned(count)] = ruined.gap
            candidates[unsigned(count + 1)] = links[unsigned(start + 1)].previous
            count += 2
        route.tried = stamp if route.size <= long else 0
    for turn in range(2):
        for entry in range(count):
            link = candidates[unsigned(entry)]
            index = links[unsigned(link)].route
            if index < 0:
                continue
            route, start = routes[unsigned(index)], head(solution, index)
            extra = added_penalty(route, demand, penalty)
            if route.size <= long and len(instance.distances):
                found = lesser(found, _whole_route(state, stop, start, route.size, extra, salt))
            else:
                first, legs = (wide(link), 2) if route.size > long else (start, route.size + 1)
                found = lesser(found, _legs(state, stop, first, legs, extra, salt))
        if turn:
            break
        count, least = 0, greater(lesser(least, found), 1e-300)
        for rank in range(status.near_for_insertion):
            near = links[unsigned(state.near[unsigned(stop), unsigned(rank)])]
            route = routes[unsigned(near.route if near.route >= 0 else len(routes) - 1)]
            candidates[unsigned(count)] = near.previous
            untried = (near.route >= 0) & (route.tried != stamp)
            count += untried & (added_penalty(route, demand, penalty) < least)
            route.tried = stamp if route.size <= long else 0

    best = nowhere(cutoff)
    if found * rate < cutoff:
        link = tag_of(found) ^ salt
        best = Insertion(found * rate, link, wide(NOBODY), wide(0), UNPRICED)
    alone = 2 * rate * hot_distance(instance, 0, stop, vehicle.start)
    if alone < best.cost or vehicle.end != vehicle.start:
        best = in_new_route(instance, solution, stop, 0, best)
    return best
