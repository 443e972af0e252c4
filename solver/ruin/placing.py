"""Which legs to try for a removed job: those of the ruined routes, and those at near stops.

Each gets a lower bound by its route's sums, and they are priced in that order while they could win.
"""

import math
from typing import NamedTuple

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
from solver.kernels.instance import NOBODY, TIME_EPSILON, distance_to, hot_distance
from solver.kernels.rng import uniform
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

TAGS = 1 << 20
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
    return np.int64((np.float64(value).view(np.int64) & -TAGS) | tag).view(np.float64)


@inline
def tag_of(value: float) -> int:
    return int(np.float64(value).view(np.int64)) & (TAGS - 1)


@inline
def added_penalty(route: RouteState, demand: float, penalty: float) -> float:
    return penalty * greater(lesser(demand, route.load + demand - route.capacity), 0.0)


@subkernel
def _larger_vehicle(state: State, route: RouteState, request: Request) -> tuple[float, int]:
    """What it adds to move a route to a free vehicle that has room for the job, and which, if
    that is less than the penalty. Otherwise nothing, and NOBODY."""
    instance, job, chosen = state.instance, unsigned(request.job), NOBODY
    own, demand = instance.vehicles[unsigned(route.vehicle)], instance.nodes[job].demand
    least = added_penalty(route, demand, request.penalty)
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


@inline
def _ways(state: State, profile: int, job: int, before: int) -> tuple[float, float, float]:
    """On the leg after a link: the distances there and onward, and the detour."""
    link = state.solution.links[unsigned(before)]
    way_in = distance_to(state.instance, profile, link.node, job)
    way_out = hot_distance(state.instance, profile, job, state.solution.links[link.next].node)
    return way_in, way_out, way_in + way_out - link.leg


@subkernel
def _list_near_legs(state: State, request: Request) -> int:
    """Those in the ruin's gaps, and on either side of each near stop."""
    if len(state.solution.free) == 1 and len(state.instance.distances) and not request.thorough:
        # The usual case gets a copy of its own, from which the compiler drops all the rest.
        return _near_legs(state, Request(request.job, request.penalty, False, False), True)
    return _near_legs(state, request, False)


@inline
def _near_legs(state: State, request: Request, alike: bool) -> int:
    """A leg that is out of the question is listed too, at a forbidding cost. Without a branch on
    that, the processor can fetch all the distances at once."""
    solution, links, job, bounds = state.solution, state.solution.links, request.job, state.bounds
    count = unsigned(solution.journal.change.routes)
    for entry in range(count):
        ruined = solution.journal.touched[entry]
        route, gap = solution.routes[unsigned(ruined.route)], ruined.gap
        sums, detour = _lower_bound(state, request, route), _ways(state, route.profile, job, gap)[2]
        stays = (links[unsigned(gap)].route == ruined.route) & (route.size > 0)
        bounds[entry] = tagged(with_detour(sums, detour) + _UNLESS[unsigned(int(stays))], gap)
    for rank in range(state.status.near_for_insertion):
        stop = unsigned(state.near[unsigned(job), rank])
        index, before, at = links[stop].route, links[stop].previous, unsigned(count + 2 * rank)
        route, barred = solution.routes[unsigned(max(index, 0))], _UNLESS[unsigned(int(index >= 0))]
        sums, profile = _lower_bound(state, request, route), 0 if alike else route.profile
        ahead, behind = _ways(state, profile, job, before)[2], _ways(state, profile, job, stop)[2]
        bounds[at] = tagged(with_detour(sums, ahead) + barred, before)
        bounds[unsigned(at + 1)] = tagged(with_detour(sums, behind) + barred, stop)
    return count + 2 * state.status.near_for_insertion


class _Scan(NamedTuple):
    """What holds all along one route."""

    job: int
    sums: LowerBound
    cutoff: float
    profile: int
    pace: float
    """Zero where times are looked up: that costs more than the few legs that it would rule out."""


@inline
def _list_leg(state: State, scan: _Scan, before: int, count: int) -> int:
    way_in, way_out, detour = _ways(state, scan.profile, scan.job, before)
    bound = with_detour(scan.sums, detour)
    state.bounds[unsigned(count)], wanted = tagged(bound, before), bound < scan.cutoff
    if state.status.timed:
        gap = (before, state.solution.links[unsigned(before)].next)
        drives = (way_in * scan.pace, way_out * scan.pace)
        wanted &= may_be_on_time(state.instance, state.solution, scan.job, gap, drives)
    return count + wanted


@subkernel
def _list_route(state: State, request: Request, start: int, cutoff: float, count: int) -> int:
    """Add the legs of a link's route that could beat the cutoff, going from that link both ways
    for as long as the job's window allows."""
    instance, solution, links = state.instance, state.solution, state.solution.links
    link = unsigned(start)
    route, nodes = solution.routes[unsigned(links[link].route)], instance.nodes
    sums, node = _lower_bound(state, request, route), nodes[unsigned(request.job)]
    if with_detour(sums, 0.0) >= greater(cutoff, 1e-300):
        return count
    pace = 0.0 if len(instance.durations) else instance.vehicles[unsigned(route.vehicle)].pace
    scan = _Scan(request.job, sums, cutoff, wide(route.profile), pace)
    timed, done, within = state.status.timed, node.earliest + node.service, True
    while within:
        count, link = _list_leg(state, scan, link, count), links[link].next
        within = is_stop(solution, link)
        if timed:
            earliest = greater(leaves(solution, link), nodes[links[link].node].earliest)
            within &= earliest <= node.latest + TIME_EPSILON
    link = unsigned(start)
    while True:
        within = is_stop(solution, link)
        if timed:
            closed = done > nodes[links[link].node].latest + TIME_EPSILON
            within &= not (closed | is_late_for(solution, link, done))
        if not within:
            return count
        link = links[link].previous
        count = _list_leg(state, scan, link, count)


@inline
def _price_leg(
    state: State, request: Request, link: int, bound: float, best: Insertion
) -> Insertion:
    instance, solution, extra, larger = state.instance, state.solution, 0.0, NOBODY
    route = solution.routes[unsigned(solution.links[unsigned(link)].route)]
    if len(solution.free) > 1:
        extra, larger = _larger_vehicle(state, route, request)
    if larger == NOBODY:
        at = price_on_leg(instance, solution, request, link, bound, best.cost)
        return at if at.cost < best.cost else best
    unbounded = Request(request.job, 0.0, request.walks, request.thorough)
    at = price_on_leg(instance, solution, unbounded, link, bound - extra, ANY_COST)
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
    """Put in `candidates` a link of each ruined route, of each near stop's, or of each of all,
    unless it has been tried."""
    solution, status, links, count = state.solution, state.status, state.solution.links, 0
    partner = state.instance.nodes[unsigned(job)].partner
    paired = partner != NOBODY
    entries = (solution.journal.change.routes, status.near_for_insertion, solution.totals.routes)
    for entry in range(entries[turn]):
        link = head(solution, entry)
        if turn == _RUINED:
            ruined = solution.journal.touched[entry]
            stays = links[unsigned(ruined.gap)].route == ruined.route
            link = ruined.gap if stays else head(solution, ruined.route)
        elif turn == _NEAR:
            own, rank = partner if paired and entry % 2 else job, entry // 2 if paired else entry
            link = wide(state.near[unsigned(own), unsigned(rank)])
        # For a stop on no route the last one stands in, which spares a branch and is mostly empty.
        index = links[unsigned(link)].route
        route = solution.routes[unsigned(index if index >= 0 else len(solution.routes) - 1)]
        state.candidates[unsigned(count)] = link
        count += (index >= 0) & (route.size > 0) & (route.tried != status.insertions)
        route.tried = status.insertions
    return count


@subkernel
def cheapest_place(state: State, request: Request, cutoff: float) -> Insertion:
    """Without a cutoff, it looks everywhere before it gives up."""
    instance, solution, status = state.instance, state.solution, state.status
    status.insertions += 1
    best, single = nowhere(cutoff), instance.nodes[unsigned(request.job)].partner == NOBODY
    long = single and status.long_routes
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
