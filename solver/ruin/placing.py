"""Which legs to try for a removed job: those of the ruined routes, and those at near stops.

Each gets a lower bound by its route's sums, and they are priced in that order while they could win.
"""

import math

import numpy as np

from solver.jit import greater, inline, lesser, subkernel, unsigned, wide
from solver.kernels.insertion import (
    ANY_COST,
    FORBIDDEN,
    UNPRICED,
    Insertion,
    LowerBound,
    Request,
    in_new_route,
    nowhere,
    price_on_leg,
    with_detour,
    without_detour,
)
from solver.kernels.instance import NOBODY, TIME_EPSILON, distance, distance_to, hot_distance
from solver.kernels.rng import below, uniform
from solver.kernels.solution import (
    RouteState,
    fits_in_time,
    head,
    is_late_for,
    is_stop,
    leaves,
    may_be_on_time,
)
from solver.ruin.state import State

SHORT_ROUTE = 30
"""Such routes are scanned whole. In longer ones, only the legs at near stops are tried."""
_TAGS = 1 << 20
_TAG_ERROR = 1e-9
_BLINK_CHANCE = 0.01
"""That a leg is overlooked."""
_MOST_WALKS = 8
_RUINED, _NEAR, _ALL = range(3)
_UNLESS = np.array([FORBIDDEN, 0.0])
"""What to add where a condition fails, and where it holds. Looking it up spares a branch."""


@inline
def tagged(value: float, tag: int) -> float:
    """Keep an index in a finite float's last bits, so that `lesser` finds both a value and its
    place. The float keeps nine digits, which is plenty to choose by."""
    return np.int64((np.float64(value).view(np.int64) & -_TAGS) | tag).view(np.float64)


@inline
def tag_of(value: float) -> int:
    return int(np.float64(value).view(np.int64)) & (_TAGS - 1)


@inline
def _penalty(route: RouteState, demand: float, penalty: float) -> float:
    return penalty * greater(lesser(demand, route.load + demand - route.capacity), 0.0)


@subkernel
def _larger_vehicle(state: State, route: RouteState, request: Request) -> tuple[float, int]:
    """What it adds to move a route to a free vehicle that has room for the job, and which, if
    that is less than the penalty. Otherwise nothing, and NOBODY."""
    instance, job, chosen = state.instance, unsigned(request.job), NOBODY
    own, demand = instance.vehicles[unsigned(route.vehicle)], instance.nodes[job].demand
    least = _penalty(route, demand, request.penalty)
    for index in range(len(instance.vehicles) if least > 0 else 0):
        other, free = instance.vehicles[index], state.solution.free[index] > 0
        if route.load + demand <= other.capacity and free and other.start == own.start:
            extra = other.fixed_cost - own.fixed_cost + (other.rate - own.rate) * route.distance
            extra -= request.penalty * route.overload
            if extra < least and other.end == own.end and instance.allowed[job, index]:
                least, chosen = extra, index
    return 0.0 if chosen == NOBODY else least, chosen


@inline
def _lower_bound(state: State, request: Request, route: RouteState) -> LowerBound:
    """Where a larger vehicle could take the route over, that takes the place of the penalty."""
    instance, job, extra = state.instance, request.job, 0.0
    if len(state.solution.free) > 1:
        extra, larger = _larger_vehicle(state, route, request)
        request = request if larger == NOBODY else Request(job, 0.0, False, request.thorough)
        extra = extra if instance.allowed[unsigned(job), unsigned(route.vehicle)] else FORBIDDEN
    return without_detour(instance, route, request, extra)


@subkernel
def _list_near_legs(state: State, request: Request) -> int:
    """Those in the ruin's gaps, and on either side of each near stop. It takes no branch, and
    always lists as many, so that the processor can fetch all their distances at once."""
    instance, solution, links = state.instance, state.solution, state.solution.links
    job, count, bounds = request.job, unsigned(solution.journal.change.routes), state.bounds
    for entry in range(count):
        ruined = solution.journal.touched[entry]
        gap, route = links[unsigned(ruined.gap)], solution.routes[unsigned(ruined.route)]
        way_in = distance_to(instance, route.profile, gap.node, job)
        way_out = hot_distance(instance, route.profile, job, links[gap.next].node)
        bound = with_detour(_lower_bound(state, request, route), way_in + way_out - gap.leg)
        barred = _UNLESS[unsigned(int((gap.route == ruined.route) & (route.size > 0)))]
        bounds[entry] = tagged(bound + barred, ruined.gap)
    for rank in range(state.status.near_for_insertion):
        stop = unsigned(state.near[unsigned(job), rank])
        near, before = links[stop], links[links[stop].previous]
        route = solution.routes[unsigned(max(near.route, 0))]
        sums, profile = _lower_bound(state, request, route), route.profile
        barred = _UNLESS[unsigned(int(near.route >= 0))]
        way_in = distance_to(instance, profile, before.node, job)
        way_out = hot_distance(instance, profile, job, stop)
        bound = with_detour(sums, way_in + way_out - before.leg) + barred
        bounds[unsigned(count + 2 * rank)] = tagged(bound, near.previous)
        way_in = way_out if instance.rules.symmetric else distance(instance, profile, stop, job)
        way_out = hot_distance(instance, profile, job, links[near.next].node)
        bound = with_detour(sums, way_in + way_out - near.leg) + barred
        bounds[unsigned(count + 2 * rank + 1)] = tagged(bound, stop)
    return count + 2 * state.status.near_for_insertion


@subkernel
def _list_route(state: State, request: Request, index: int, cutoff: float, count: int) -> int:
    """Add those of its legs that lie within the job's window and could beat the cutoff."""
    instance, solution, links = state.instance, state.solution, state.solution.links
    job = request.job
    route, node = solution.routes[unsigned(index)], instance.nodes[unsigned(job)]
    sums, profile, timed = _lower_bound(state, request, route), route.profile, state.status.timed
    if with_detour(sums, 0.0) >= greater(cutoff, 1e-300):
        return count
    # Looking up a drive's time costs more than the few legs that it would rule out.
    pace = 0.0 if len(instance.durations) else instance.vehicles[unsigned(route.vehicle)].pace
    before = unsigned(head(solution, index))
    after, done = links[before].next, node.earliest + node.service
    while timed and is_stop(solution, after) & is_late_for(solution, after, done):
        before, after = after, links[after].next
    way_in = distance_to(instance, profile, links[before].node, job)
    while True:
        way_out = hot_distance(instance, profile, job, links[after].node)
        bound = with_detour(sums, way_in + way_out - links[before].leg)
        state.bounds[unsigned(count)] = tagged(bound, before)
        wanted, ends = bound < cutoff, not is_stop(solution, after)
        if timed:
            drives = (way_in * pace, way_out * pace)
            wanted &= may_be_on_time(instance, solution, job, (before, after), drives)
            ends |= leaves(solution, after) > node.latest + TIME_EPSILON
        count += wanted
        if ends:
            return count
        way_in = way_out if instance.rules.symmetric else distance(instance, profile, after, job)
        before, after = after, links[after].next


@inline
def _price_leg(
    state: State, request: Request, link: int, bound: float, best: Insertion
) -> Insertion:
    instance, solution, extra, larger = state.instance, state.solution, 0.0, NOBODY
    route = solution.routes[unsigned(solution.links[unsigned(link)].route)]
    if len(solution.free) > 1:
        extra, larger = _larger_vehicle(state, route, request)
    if larger == NOBODY:
        return price_on_leg(instance, solution, request, link, bound, best)
    unbounded = Request(request.job, 0.0, request.walks, request.thorough)
    at = price_on_leg(instance, solution, unbounded, link, bound - extra, nowhere(ANY_COST))
    added = extra + at.cost * (instance.vehicles[larger].rate / route.rate if route.rate else 1.0)
    if at.vehicle == NOBODY or added >= best.cost:
        return best
    return Insertion(added, at.before, at.second_before, wide(larger), UNPRICED)


@inline
def _cheapest_listed(state: State, request: Request, count: int, best: Insertion) -> Insertion:
    """Price the listed legs, the one with the least bound first, while they could win."""
    instance, solution, bounds, least = state.instance, state.solution, state.bounds, -math.inf
    tries = _MOST_WALKS if request.walks and not request.thorough else count
    while tries:
        passed, least = least, math.inf
        for entry in range(count):
            least = lesser(bounds[entry] if bounds[entry] > passed else math.inf, least)
        if least >= best.cost - _TAG_ERROR * abs(best.cost):
            break
        gap = (tag_of(least), wide(solution.links[unsigned(tag_of(least))].next))
        if not state.status.timed or fits_in_time(instance, solution, request.job, gap):
            tries -= 1
            if uniform(state.rng) >= _BLINK_CHANCE:
                best = _price_leg(state, request, gap[0], least, best)
    return best


@inline
def _routes_to_try(state: State, job: int, turn: int) -> int:
    """Put in `candidates` the ruined routes, those of the near stops, or all: each only once."""
    solution, status, count = state.solution, state.status, 0
    partner = state.instance.nodes[unsigned(job)].partner
    paired = partner != NOBODY
    entries = (solution.journal.change.routes, status.near_for_insertion, solution.totals.routes)
    for entry in range(entries[turn]):
        index = solution.journal.touched[entry].route if turn == _RUINED else entry
        if turn == _NEAR:
            own, rank = partner if paired and entry % 2 else job, entry // 2 if paired else entry
            index = solution.links[unsigned(state.near[unsigned(own), unsigned(rank)])].route
        index = index if index >= 0 else len(solution.routes) - 1  # The last is always empty.
        route, state.candidates[unsigned(count)] = solution.routes[unsigned(index)], index
        count += (route.size > 0) & (route.tried != status.insertions)
        route.tried = status.insertions
    return count


@subkernel
def cheapest_place(state: State, request: Request, cutoff: float) -> Insertion:
    """Without a cutoff, it looks everywhere before it gives up."""
    instance, solution, status = state.instance, state.solution, state.status
    status.insertions += 1
    best, single = nowhere(cutoff), instance.nodes[unsigned(request.job)].partner == NOBODY
    long = single and status.mean_size > SHORT_ROUTE
    # The ruined routes give a cost that few of the near stops' routes can beat.
    for turn in range(_NEAR if long else _RUINED, _ALL + 1):
        if turn == _ALL and best.cost != ANY_COST:
            break
        count = 0
        if long and turn == _NEAR:
            count = _list_near_legs(state, request)
        else:
            for entry in range(_routes_to_try(state, request.job, turn)):
                count = _list_route(state, request, state.candidates[entry], best.cost, count)
        best = _cheapest_listed(state, request, count, best)
    for vehicle in range(len(solution.free)):
        best = in_new_route(instance, solution, request.job, vehicle, best)
    return best


# The same for a `uniform` problem, with few branches: a processor guesses them wrong half of the
# time, and that takes longer than the arithmetic.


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
    penalty, salt, long = status.penalty / rate, below(state.rng, _TAGS), SHORT_ROUTE
    candidates, count, least = state.candidates, 0, cutoff / rate
    status.insertions += 1
    stamp, found = status.insertions, math.inf

    # First the ruined routes, which give a bound that few others can meet.
    for entry in range(solution.journal.change.routes):
        ruined = solution.journal.touched[unsigned(entry)]
        route = routes[unsigned(ruined.route)]
        start = head(solution, ruined.route)
        wanted = (route.size > 0) & (_penalty(route, demand, penalty) < greater(least, 1e-300))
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
            extra = _penalty(route, demand, penalty)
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
            count += untried & (_penalty(route, demand, penalty) < least)
            route.tried = stamp if route.size <= long else 0

    best = nowhere(cutoff)
    if found * rate < cutoff:
        link = tag_of(found) ^ salt
        best = Insertion(found * rate, link, wide(NOBODY), wide(0), UNPRICED)
    alone = 2 * rate * hot_distance(instance, 0, stop, vehicle.start)
    if alone < best.cost or vehicle.end != vehicle.start:
        best = in_new_route(instance, solution, stop, 0, best)
    return best
