"""A plan in arrays: each route is a linked list, with a segment from its start up to each link
and from each link to its end. Segments are worked out when they are first asked for."""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Array, Index, Int32, Record, greater, inline, kernel, subkernel, unsigned
from solver.kernels.cost import Price
from solver.kernels.instance import (
    NOBODY,
    TIME_EPSILON,
    Instance,
    Leg,
    VehicleType,
    distance,
    known_leg,
    leg,
    leg_to,
)
from solver.kernels.pricing import price_route
from solver.kernels.segment import (
    Segment,
    StoredSegment,
    end_segment,
    fetch,
    merge_over,
    start_segment,
    stop_segment,
    store,
)

# What a stop has in place of a route. One that is elsewhere is another thread's concern.
UNSERVED, REMOVED, ELSEWHERE = -1, -2, -3
PREFIX, SUFFIX = 0, 1


class Link(Record):
    """One for each stop, then a head and a tail for each route."""

    next: Index
    previous: Index
    route: Int32
    node: Index
    leg: float  # The distance to the next.


class RouteState(Record):
    load: float  # What it takes from the depot, in the first dimension.
    capacity: float
    size: Int32
    vehicle: Int32  # Its type, which `capacity` and the next three repeat, to be at hand.
    rate: float
    fixed_cost: float
    profile: Int32
    spare: bool  # The first empty route of its type. The others would only repeat its moves.
    touched: bool  # By the change under way, so that the journal has a copy.
    doubtful: bool  # That change may have broken a rule that its sums do not show.
    tried: int  # The last insertion for which it was scanned.
    distance: float  # Without reloads.
    least_cost: float  # Of its stops.
    cost: float
    objective: float
    overload: float
    work: float
    penalty: float  # For each unit of overload, in a tabu search.
    version: int  # It is the same for as long as the route is.


class Totals(Record):
    routes: int  # Those past this number have never been used.
    version: int  # The last that a route was given.
    cost: float  # These two include the prizes of the unserved stops.
    objective: float
    work: float
    overloaded: int  # A number of routes.
    served: int  # Of the stops that have no prize.
    reserve: int  # So many of the free vehicles have to stay at home.


class Change(Record):
    """What has happened since the last `commit`."""

    links: int  # These three say how much of the journal is filled.
    routes: int
    removed: int
    objective: float
    overload: float


class Touched(Record):
    route: int
    gap: int  # The link after which it was first changed.


class Removal(Record):
    stop: int
    was_served: bool


class Journal(NamedTuple):
    change: Change
    links: Array
    """Those that were changed, in order,"""
    old_links: Array
    """and each as it was before."""
    touched: Array
    old_routes: Array
    removed: Array


class Solution(NamedTuple):
    totals: Totals
    links: Array
    routes: Array
    free: Array
    """For each vehicle type, how many are not in use."""
    prefixes: Array
    suffixes: Array
    known: Array
    """[link, PREFIX or SUFFIX]. If a prefix is known then so are those before it, and if a
    suffix is, those after it."""
    journal: Journal
    stops: Array
    """Working space for one route, as long as there are stops."""

    @property
    def route_of(self) -> Array:
        return self.links["route"][: len(self.stops)]

    @property
    def in_use(self) -> Array:
        """The indices of the routes that have stops."""
        return np.flatnonzero(self.routes["size"][: self.totals.routes])


def empty_solution(
    instance: Instance, routes: int, *, segments: bool = True, journal: bool = True
) -> Solution:
    """With room for so many routes. One that is only kept needs no segments and no journal."""
    stops = instance.rules.stops
    links, changes = Link.array(stops + 2 * routes), (13 * stops + 2 * routes + 64) * journal
    links["node"][:stops], links["route"][:stops] = np.arange(stops), UNSERVED
    return Solution(
        Totals.new(),
        links,
        RouteState.array(routes),
        instance.vehicles["count"].copy(),
        StoredSegment.array(len(links) * segments),
        StoredSegment.array(len(links) * segments),
        np.zeros((len(links) * segments, 2), np.bool_),
        Journal(
            Change.new(),
            np.zeros(changes, np.uint32),
            Link.array(changes),
            Touched.array(routes * journal),
            RouteState.array(routes * journal),
            Removal.array(stops * journal),
        ),
        np.zeros(stops, np.int32),
    )


@inline
def head(solution: Solution, route: int) -> int:
    """The link before a route's first stop."""
    return len(solution.stops) + 2 * route


@inline
def tail(solution: Solution, route: int) -> int:
    return head(solution, route) + 1


@inline
def is_stop(solution: Solution, link: int) -> bool:
    return link < len(solution.stops)


@inline
def is_usable(route: RouteState) -> bool:
    return route.size > 0 or route.spare


@inline
def may_open_route(solution: Solution) -> bool:
    free = 0
    for vehicle in range(len(solution.free) if solution.totals.reserve else 0):
        free += solution.free[vehicle]
    return free > solution.totals.reserve or not solution.totals.reserve


@inline
def leaves(solution: Solution, link: int) -> float:
    """At the earliest, as far as the segments that are known can tell. It takes no branch."""
    return solution.prefixes[unsigned(link)].finish * solution.known[unsigned(link), PREFIX]


@inline
def is_late_for(solution: Solution, link: int, arrival: float) -> bool:
    """Likewise, for a link and all that follows it."""
    late = arrival > solution.suffixes[unsigned(link)].start + TIME_EPSILON
    return late & solution.known[unsigned(link), SUFFIX]


@inline
def may_be_on_time(
    instance: Instance,
    solution: Solution,
    stop: int,
    gap: tuple[int, int],
    drives: tuple[float, float],
) -> bool:
    """Likewise, for a stop between two links, with these drives there and onward."""
    node, arrival = instance.nodes[unsigned(stop)], leaves(solution, gap[0]) + drives[0]
    onward = greater(arrival, node.earliest) + node.service + drives[1]
    return not (is_late_for(solution, gap[1], onward) | (arrival > node.latest + TIME_EPSILON))


@inline
def fits_in_time(instance: Instance, solution: Solution, stop: int, gap: tuple[int, int]) -> bool:
    """`may_be_on_time`, with the vehicle of the first link."""
    before, after = solution.links[unsigned(gap[0])], solution.links[unsigned(gap[1])]
    vehicle = instance.vehicles[unsigned(solution.routes[unsigned(before.route)].vehicle)]
    there = leg_to(instance, vehicle, before.node, stop)[1]
    drives = (there, leg(instance, vehicle, stop, after.node)[1])
    return may_be_on_time(instance, solution, stop, gap, drives)


@inline
def leg_after(instance: Instance, solution: Solution, vehicle: VehicleType, link: int) -> Leg:
    here = solution.links[unsigned(link)]
    return known_leg(instance, vehicle, here.node, solution.links[here.next].node, here.leg)


@inline
def prefix(instance: Instance, solution: Solution, link: int) -> Segment:
    """From the start of its route, up to and with a link."""
    if not solution.known[unsigned(link), PREFIX]:
        _work_out_prefixes(instance, solution, link)
    return fetch(solution.prefixes[unsigned(link)])


@inline
def suffix(instance: Instance, solution: Solution, link: int) -> Segment:
    if not solution.known[unsigned(link), SUFFIX]:
        _work_out_suffixes(instance, solution, link)
    return fetch(solution.suffixes[unsigned(link)])


@subkernel
def _work_out_prefixes(instance: Instance, solution: Solution, last: int) -> None:
    links, link = solution.links, unsigned(last)
    vehicle = instance.vehicles[unsigned(solution.routes[unsigned(links[link].route)].vehicle)]
    start = head(solution, links[link].route)
    while link != start and not solution.known[link, PREFIX]:
        link = links[link].previous
    if not solution.known[link, PREFIX]:
        store(solution.prefixes[link], start_segment(instance, vehicle))
        solution.known[link, PREFIX] = True
    segment = fetch(solution.prefixes[link])
    while link != last:
        between, link = leg_after(instance, solution, vehicle, link), links[link].next
        visit = end_segment(instance, vehicle)
        if is_stop(solution, link):
            visit = stop_segment(instance, vehicle, link)
        segment = merge_over(instance, vehicle, segment, between, visit)
        store(solution.prefixes[link], segment)
        solution.known[link, PREFIX] = True


@subkernel
def _work_out_suffixes(instance: Instance, solution: Solution, first: int) -> None:
    links, link = solution.links, unsigned(first)
    vehicle = instance.vehicles[unsigned(solution.routes[unsigned(links[link].route)].vehicle)]
    while is_stop(solution, link) and not solution.known[link, SUFFIX]:
        link = links[link].next
    if not solution.known[link, SUFFIX]:
        store(solution.suffixes[link], end_segment(instance, vehicle))
        solution.known[link, SUFFIX] = True
    segment = fetch(solution.suffixes[link])
    while link != first:
        link = links[link].previous
        visit = stop_segment(instance, vehicle, link)
        between = leg_after(instance, solution, vehicle, link)
        segment = merge_over(instance, vehicle, visit, between, segment)
        store(solution.suffixes[link], segment)
        solution.known[link, SUFFIX] = True


@inline
def estimate(route: RouteState, length: float, load: float, size: int) -> float:
    """From its changes in these three: a lower bound on the change in a route's objective and
    penalty, less the least costs of the stops that it gains and loses."""
    least = route.fixed_cost + route.rate * (route.distance + length) if route.size + size else 0.0
    overload = greater(route.load + load - route.capacity, 0.0)
    return least + route.least_cost - route.objective + route.penalty * (overload - route.overload)


@inline
def slack(route: RouteState) -> float:
    """The most that a move can save on a route in anything but distance."""
    return route.objective - route.least_cost - route.rate * route.distance


@inline
def set_price(route: RouteState, price: Price) -> None:
    route.cost, route.objective, route.overload = price.cost, price.objective, price.overload
    route.work = price.work


@inline
def new_version(solution: Solution, route: RouteState) -> None:
    solution.totals.version += 1
    route.version = solution.totals.version


@inline
def assign_vehicle(instance: Instance, route: RouteState, vehicle_index: int) -> None:
    vehicle = instance.vehicles[unsigned(vehicle_index)]
    route.vehicle, route.profile, route.capacity = vehicle_index, vehicle.profile, vehicle.capacity
    route.rate, route.fixed_cost = vehicle.rate, vehicle.fixed_cost


@kernel
def read_route(solution: Solution, index: int, stops: Array) -> int:
    """Copy a route's stops out, and return how many."""
    link, size = solution.links[unsigned(head(solution, index))].next, 0
    while is_stop(solution, link):
        stops[unsigned(size)] = link
        link, size = solution.links[link].next, size + 1
    return size


@subkernel
def link_route(
    instance: Instance, solution: Solution, index: int, vehicle_index: int, stops: Array
) -> None:
    """`write_route` without the price."""
    route, links, vehicle = solution.routes[index], solution.links, instance.vehicles[vehicle_index]
    if index >= solution.totals.routes:
        solution.totals.routes, route.size, route.touched = index + 1, 0, False
    solution.free[route.vehicle] += route.size > 0
    solution.free[vehicle_index] -= len(stops) > 0
    assign_vehicle(instance, route, vehicle_index)
    new_version(solution, route)
    route.size, route.distance, route.load, route.least_cost = len(stops), 0.0, 0.0, 0.0
    before, end = head(solution, index), tail(solution, index)
    links[before].node, links[before].route, links[end].node = vehicle.start, index, vehicle.end
    for position in range(len(stops) + 1):
        after = stops[unsigned(position)] if position < len(stops) else end
        one, other = links[unsigned(before)], links[unsigned(after)]
        one.next, other.previous, other.route = after, before, index
        one.leg = distance(instance, route.profile, one.node, other.node)
        route.distance += one.leg
        route.load += instance.nodes[other.node].demand
        route.least_cost += instance.nodes[other.node].least_cost
        if len(solution.known):
            solution.known[unsigned(before), PREFIX] = False
            solution.known[unsigned(after), PREFIX] = False
            solution.known[unsigned(after), SUFFIX] = False
        before = after


@kernel
def write_route(
    instance: Instance, solution: Solution, index: int, vehicle_index: int, stops: Array
) -> None:
    """Give a route a type of vehicle and its stops. It may be the first that was never used.
    Call `tally` once all routes of a change are written."""
    link_route(instance, solution, index, vehicle_index, stops)
    set_price(solution.routes[index], price_route(instance, vehicle_index, stops))


@kernel
def tally(instance: Instance, solution: Solution) -> None:
    """Add up the routes, and choose spare ones where the routes of each type lie together."""
    totals, type_with_spare = solution.totals, NOBODY
    totals.cost = totals.objective = totals.work = 0.0
    totals.overloaded = totals.served = 0
    for index in range(totals.routes):
        route = solution.routes[index]
        totals.cost += route.cost
        totals.objective += route.objective
        totals.work += route.work
        totals.overloaded += route.overload > 0
        totals.served += route.size
        spare = route.size == 0 and route.vehicle != type_with_spare
        if spare:
            type_with_spare = route.vehicle
        if spare != route.spare:
            route.spare = spare
            new_version(solution, route)
    for stop in range(len(solution.stops) if instance.rules.optional else 0):
        prize, index = instance.nodes[stop].prize, solution.links[stop].route
        if prize < math.inf and index == UNSERVED:
            totals.cost, totals.objective = totals.cost + prize, totals.objective + prize
        totals.served -= prize < math.inf and index >= 0


@kernel
def take_routes(
    instance: Instance, target: Solution, source: Solution, routes: Array, overloads: bool
) -> None:
    """Add another solution's routes, less the stops that this one serves already. A route that
    finds no vehicle, or breaks a rule, is left out."""
    for entry in range(len(routes)):
        vehicle, size = source.routes[routes[entry]].vehicle, 0
        for position in range(read_route(source, routes[entry], target.stops)):
            target.stops[size] = target.stops[position]
            size += target.links[target.stops[size]].route == UNSERVED
        price = price_route(instance, vehicle, target.stops[:size])
        feasible = price.objective < math.inf and (overloads or price.overload == 0)
        if size and feasible and target.free[vehicle] > 0 and may_open_route(target):
            index = target.totals.routes
            link_route(instance, target, index, vehicle, target.stops[:size])
            set_price(target.routes[index], price)
    tally(instance, target)


@kernel
def save_copy(solution: Solution, copy: Solution) -> None:
    """Bring up to date the routes of a copy that is only kept. It can then be read, route by
    route, but its unserved stops are not marked."""
    totals, saved = solution.totals, copy.totals
    for index in range(totals.routes):
        route, link = solution.routes[index], unsigned(head(solution, index))
        if index >= saved.routes or copy.routes[index].version != route.version:
            copy.routes[index] = route
            for _ in range(route.size + 1):
                copy.links[link].next = solution.links[link].next
                link = solution.links[link].next
    saved.routes, saved.cost, saved.objective = totals.routes, totals.cost, totals.objective
    saved.served = totals.served
