"""Where a job costs least in a route. Each place is priced by the route's sums, then, while it
could still win, by its segments, and last by the exact walk."""

import math
from typing import NamedTuple

from solver.jit import Array, greater, inline, subkernel, unsigned, wide
from solver.kernels.changes import (
    commit,
    empty_route,
    insert,
    note_price,
    price_by_segments,
    price_exactly,
    reprice,
    set_vehicle,
)
from solver.kernels.cost import Price, cost, keeps_all_rules
from solver.kernels.instance import (
    NOBODY,
    SEGMENTS,
    SUMS,
    WALK,
    Instance,
    detour,
    distance,
    distance_to,
    hot_distance,
    leg_to,
)
from solver.kernels.pricing import price_route
from solver.kernels.segment import is_possible, merge, merge_over, stop_segment
from solver.kernels.solution import (
    RouteState,
    Solution,
    head,
    is_stop,
    link_route,
    may_open_route,
    prefix,
    slack,
    suffix,
    tally,
)

FORBIDDEN = 1e60
"""A penalty for overload that no saving outweighs."""
ANY_COST = 1e30
WHOLE_ROUTE = 1 << 30
UNPRICED = Price(math.inf, math.inf, 0.0, 0.0)


class Insertion(NamedTuple):
    cost: float
    """What it adds to the objective and the penalty."""
    before: int
    """The link that the job's first stop follows. NOBODY is in a new route."""
    second_before: int
    """Likewise for its second stop, which may be the first."""
    vehicle: int
    """The route's type afterwards. NOBODY while there is no insertion, only a cost to beat."""
    price: Price
    """The route's afterwards, or `UNPRICED`."""


class Request(NamedTuple):
    job: int
    penalty: float
    """For each unit of overload."""
    walks: bool
    """Price by the exact walk too."""
    thorough: bool
    """Pass over nothing that could be cheaper. Otherwise it is taken that a route's time and
    reloads cost no less for an insertion."""


class LowerBound(NamedTuple):
    """Two lower bounds on what a job adds to a route, and what each unit of detour adds to them."""

    least: float
    rate: float
    likely: float
    distance_cost: float


@inline
def nowhere(cutoff: float) -> Insertion:
    return Insertion(cutoff, wide(NOBODY), wide(NOBODY), wide(NOBODY), UNPRICED)


@inline
def _added(request: Request, new: Price, old: Price) -> float:
    return new.objective - old.objective + request.penalty * (new.overload - old.overload)


@subkernel
def _read_with(
    instance: Instance, solution: Solution, job: int, at: Insertion, stops: Array
) -> int:
    """`read_route`, as it would be after an insertion."""
    index, partner, size = solution.links[at.before].route, instance.nodes[job].partner, 0
    link = head(solution, index)
    while True:
        if link == at.before:
            stops[size], size = job, size + 1
        if partner != NOBODY and size and stops[size - 1] == at.second_before:
            stops[size], size = partner, size + 1
        link = wide(solution.links[unsigned(link)].next)
        if not is_stop(solution, link):
            return size
        stops[unsigned(size)], size = link, size + 1


@subkernel
def _walk_with(instance: Instance, solution: Solution, job: int, at: Insertion) -> Price:
    size = _read_with(instance, solution, job, at, solution.stops)
    return price_route(instance, at.vehicle, solution.stops[:size])


@subkernel
def price_on_leg(
    instance: Instance,
    solution: Solution,
    request: Request,
    before: int,
    bound: float,
    cutoff: float,
) -> Insertion:
    """With a job's first stop after a link, where its sums give a bound below the cutoff. A second
    stop slides along the rest of the route."""
    links, job = solution.links, request.job
    route = solution.routes[unsigned(links[unsigned(before)].route)]
    if instance.rules.priced_by == SUMS:
        return Insertion(bound, wide(before), wide(NOBODY), wide(route.vehicle), UNPRICED)
    vehicle = instance.vehicles[unsigned(route.vehicle)]
    partner, after = instance.nodes[unsigned(job)].partner, wide(links[unsigned(before)].next)
    old = exact = Price(route.cost, route.objective, route.overload, 0.0)
    if instance.rules.priced_by == WALK and not request.thorough:
        old = price_by_segments(instance, solution, before)
    start, last, best = prefix(instance, solution, before), job, nowhere(cutoff)
    while True:
        visit = stop_segment(instance, vehicle, last)
        there = leg_to(instance, vehicle, start.last, last)
        start, least = merge_over(instance, vehicle, start, there, visit), bound
        if not is_possible(start):
            return best
        if partner != NOBODY:
            overload = greater(start.load.peak - vehicle.capacity - old.overload, 0.0)
            if bound + request.penalty * overload >= best.cost:
                return best
            extra = detour(instance, route.profile, last, partner, links[after].node)
            least += vehicle.distance_cost * extra
        if least < best.cost:
            whole = start
            if partner != NOBODY:
                whole = merge(instance, vehicle, start, stop_segment(instance, vehicle, partner))
            whole = merge(instance, vehicle, whole, suffix(instance, solution, after))
            price, place = cost(vehicle, whole), (wide(before), last, wide(route.vehicle))
            at = Insertion(_added(request, price, old), *place, price)
            if at.cost < best.cost and request.walks:
                price = _walk_with(instance, solution, job, at)
                at = Insertion(_added(request, price, exact), *place, price)
            best = at if at.cost < best.cost else best
        if partner == NOBODY or not is_stop(solution, after):
            return best
        last, after = after, wide(links[after].next)


@inline
def without_detour(
    instance: Instance, route: RouteState, request: Request, extra: float
) -> LowerBound:
    """`extra` is any further cost of the insertion."""
    node = instance.nodes[unsigned(request.job)]
    vehicle = instance.vehicles[unsigned(route.vehicle)]
    overload = greater(route.load + node.demand - route.capacity, 0.0) - route.overload
    extra += request.penalty * (overload if request.thorough else greater(overload, 0.0))
    least = node.least_cost + extra + route.fixed_cost - slack(route)
    return LowerBound(
        least, route.rate, least if request.thorough else extra, vehicle.distance_cost
    )


@inline
def with_detour(sums: LowerBound, detour: float) -> float:
    return greater(sums.least + sums.rate * detour, sums.likely + sums.distance_cost * detour)


@inline
def prize_of(instance: Instance, job: int) -> float:
    """What leaving it out costs. Infinite if it has to be served."""
    node = instance.nodes[unsigned(job)]
    return node.prize + (0.0 if node.partner == NOBODY else instance.nodes[node.partner].prize)


@subkernel
def cheapest_insertion(
    instance: Instance, solution: Solution, request: Request, first: int, legs: int, best: Insertion
) -> Insertion:
    """Among so many legs from a link on, or fewer if the route ends. `best` unless one is less."""
    links, job, before = solution.links, request.job, unsigned(first)
    route = solution.routes[unsigned(links[before].route)]
    if not instance.allowed[unsigned(job), unsigned(route.vehicle)]:
        return best
    sums, profile = without_detour(instance, route, request, 0.0), route.profile
    way_in = distance_to(instance, profile, links[before].node, job)
    for _ in range(legs):
        after = links[before].next
        way_out = hot_distance(instance, profile, job, links[after].node)
        bound = with_detour(sums, way_in + way_out - links[before].leg)
        if bound < best.cost:
            at = price_on_leg(instance, solution, request, before, bound, best.cost)
            best = at if at.cost < best.cost else best
        if not is_stop(solution, after):
            break
        before = after
        way_in = way_out if instance.rules.symmetric else distance(instance, profile, after, job)
    return best


@inline
def cheapest_in_route(
    instance: Instance, solution: Solution, job: int, index: int, penalty: float, best: Insertion
) -> Insertion:
    """Exactly, and in the whole route."""
    request = Request(wide(job), penalty, instance.rules.priced_by > SEGMENTS, True)
    return cheapest_insertion(instance, solution, request, head(solution, index), WHOLE_ROUTE, best)


@subkernel
def add_cheapest(
    instance: Instance, scratch: Solution, vehicle: int, stops: Array, size: int, job: int
) -> int:
    """Put a job into `stops[:size]` where segments find it cheapest, whatever that does to the
    load. Returns their new number, which is the old one if no place keeps the other rules."""
    link_route(instance, scratch, 0, vehicle, stops[:size])
    request = Request(wide(job), 0.0, False, True)
    at = cheapest_insertion(
        instance, scratch, request, head(scratch, 0), WHOLE_ROUTE, nowhere(ANY_COST)
    )
    doubtful = at.vehicle != NOBODY and instance.rules.priced_by > SEGMENTS
    if doubtful and _walk_with(instance, scratch, job, at).objective == math.inf:
        at = cheapest_in_route(instance, scratch, job, 0, 0.0, nowhere(ANY_COST))
    return size if at.vehicle == NOBODY else _read_with(instance, scratch, job, at, stops)


@inline
def append_job(instance: Instance, stops: Array, size: int, job: int) -> int:
    """Put a job after `stops[:size]`, and return their new number."""
    stops[size] = job
    if instance.nodes[job].partner == NOBODY:
        return size + 1
    stops[size + 1] = instance.nodes[job].partner
    return size + 2


@inline
def in_new_route(
    instance: Instance, solution: Solution, job: int, vehicle_index: int, best: Insertion
) -> Insertion:
    vehicle = instance.vehicles[vehicle_index]
    if solution.free[vehicle_index] <= 0 or not instance.allowed[job, vehicle_index]:
        return best
    length = distance_to(instance, vehicle.profile, vehicle.start, job)
    length += hot_distance(instance, vehicle.profile, job, vehicle.end)
    added = vehicle.fixed_cost + vehicle.rate * length
    if added >= best.cost or not may_open_route(solution):
        return best
    if instance.rules.priced_by != SUMS:
        size = append_job(instance, solution.stops, 0, job)
        price = price_route(instance, vehicle_index, solution.stops[:size])
        added = price.objective if keeps_all_rules(price) else math.inf
    found = Insertion(added, wide(NOBODY), job, vehicle_index, UNPRICED)
    return found if added < best.cost else best


@inline
def insert_job(instance: Instance, solution: Solution, job: int, at: Insertion) -> None:
    before = at.before
    if before == NOBODY:
        before = head(solution, empty_route(instance, solution))
    index = solution.links[unsigned(before)].route
    if solution.routes[unsigned(index)].vehicle != at.vehicle:
        set_vehicle(instance, solution, index, at.vehicle)
    insert(instance, solution, before, job)
    if instance.rules.paired and instance.nodes[job].partner != NOBODY:
        _insert_second(instance, solution, at.second_before, instance.nodes[job].partner)
    if at.price.objective < math.inf:
        note_price(solution, solution.routes[unsigned(index)], at.price)
    else:
        reprice(instance, solution, job)


@subkernel
def _insert_second(instance: Instance, solution: Solution, before: int, stop: int) -> None:
    insert(instance, solution, before, stop)


@subkernel
def serve(instance: Instance, solution: Solution, job: int, at: Insertion) -> None:
    """Insert an unserved job for good."""
    insert_job(instance, solution, job, at)
    index = solution.links[job].route
    note_price(solution, solution.routes[index], price_exactly(instance, solution, index))
    commit(solution)
    tally(instance, solution)
