"""Changes to a solution in constant time, noted in its journal until `commit` or `undo`.

Whoever changes a route calls `reprice` once it is whole again.
"""

from solver.jit import greater, inline, subkernel, unsigned
from solver.kernels.cost import FREE, Price, cost
from solver.kernels.instance import SUMS, WALK, Instance, distance, distance_to
from solver.kernels.pricing import price_route
from solver.kernels.segment import merge_over
from solver.kernels.solution import (
    PREFIX,
    REMOVED,
    SUFFIX,
    Link,
    RouteState,
    Solution,
    assign_vehicle,
    head,
    is_stop,
    leg_after,
    link_route,
    new_version,
    prefix,
    read_route,
    set_price,
    suffix,
    tail,
)


@inline
def edit(solution: Solution, link: int) -> Link:
    """A link that is about to be changed."""
    journal, index = solution.journal, unsigned(link)
    entry = unsigned(journal.change.links)
    journal.links[entry], journal.old_links[entry] = index, solution.links[index]
    journal.change.links += 1
    return solution.links[index]


@inline
def touch(solution: Solution, index: int, gap: int) -> RouteState:
    """A route that is about to be changed, after the link `gap`."""
    journal, route = solution.journal, solution.routes[unsigned(index)]
    if not route.touched:
        entry = unsigned(journal.change.routes)
        journal.touched[entry].route, journal.touched[entry].gap = index, gap
        journal.old_routes[entry] = route
        journal.change.routes += 1
        route.touched = True
    return route


@inline
def _forget_segments(solution: Solution, before: int, after: int) -> None:
    """The prefixes from one link on, and the suffixes from another back."""
    known, links, link = solution.known, solution.links, unsigned(after)
    known[link, PREFIX] = False
    while is_stop(solution, link) and known[links[link].next, PREFIX]:
        link = links[link].next
        known[link, PREFIX] = False
    link = unsigned(before)
    known[link, SUFFIX] = False
    while is_stop(solution, link) and known[links[link].previous, SUFFIX]:
        link = links[link].previous
        known[link, SUFFIX] = False


@subkernel
def forget_all_segments(solution: Solution, index: int) -> None:
    """For a route that has been changed by `connect`."""
    link = unsigned(head(solution, index))
    for _ in range(solution.routes[index].size + 2 if len(solution.known) else 0):
        solution.known[link, PREFIX] = solution.known[link, SUFFIX] = False
        link = solution.links[link].next


@inline
def connect(
    instance: Instance, solution: Solution, route: RouteState, before: int, after: int
) -> None:
    one, other = edit(solution, before), edit(solution, after)
    leg = distance(instance, route.profile, one.node, other.node)
    route.distance += leg - one.leg
    one.next, one.leg, other.previous = after, leg, before


@inline
def take_in_hand(solution: Solution, stop: int) -> Link:
    """Note a stop as removed, whether from a route or from among the unserved."""
    change, link = solution.journal.change, edit(solution, stop)
    entry = solution.journal.removed[unsigned(change.removed)]
    entry.stop, entry.was_served, link.route = stop, link.route >= 0, REMOVED
    change.removed += 1
    return link


@subkernel
def remove(instance: Instance, solution: Solution, before: int, count: int) -> None:
    """Take out so many stops after a link."""
    stop = solution.links[unsigned(before)].next
    route = touch(solution, solution.links[unsigned(before)].route, before)
    for _ in range(count):
        link = take_in_hand(solution, stop)
        route.distance -= link.leg
        route.load -= instance.nodes[stop].demand
        route.least_cost -= instance.nodes[stop].least_cost
        stop = link.next
    connect(instance, solution, route, before, stop)
    route.size -= count
    if count and not route.size:
        solution.free[route.vehicle] += 1
        route.load = route.least_cost = 0.0
    if len(solution.known):
        _forget_segments(solution, before, stop)


@inline
def insert(instance: Instance, solution: Solution, before: int, stop: int) -> None:
    """Put a stop that is in hand after a link."""
    one, link = edit(solution, before), solution.links[unsigned(stop)]
    route, other = touch(solution, one.route, before), edit(solution, one.next)
    link.previous, link.next, link.route = before, one.next, one.route
    link.leg = distance(instance, route.profile, stop, other.node)
    leg = distance_to(instance, route.profile, one.node, stop)
    route.distance += leg + link.leg - one.leg
    one.next, one.leg, other.previous = stop, leg, stop
    route.load += instance.nodes[unsigned(stop)].demand
    route.least_cost += instance.nodes[unsigned(stop)].least_cost
    solution.free[unsigned(route.vehicle)] -= route.size == 0
    route.size += 1
    if len(solution.known):
        _forget_segments(solution, stop, stop)


@subkernel
def set_vehicle(instance: Instance, solution: Solution, index: int, vehicle_index: int) -> None:
    links, vehicle = solution.links, instance.vehicles[vehicle_index]
    start, end = head(solution, index), tail(solution, index)
    route = touch(solution, index, start)
    if route.size:
        solution.free[route.vehicle] += 1
        solution.free[vehicle_index] -= 1
    same_legs = route.profile == vehicle.profile
    assign_vehicle(instance, route, vehicle_index)
    edit(solution, start).node, edit(solution, end).node = vehicle.start, vehicle.end
    link = start
    while link != end:
        connect(instance, solution, route, link, links[link].next)
        link = (
            links[end].previous if same_legs and link == start and route.size else links[link].next
        )
    route.doubtful = route.size > 0
    forget_all_segments(solution, index)


@subkernel
def empty_route(instance: Instance, solution: Solution) -> int:
    for index in range(solution.totals.routes):
        if solution.routes[index].size == 0:
            return index
    index = solution.totals.routes
    link_route(instance, solution, index, 0, solution.stops[:0])
    set_price(solution.routes[index], FREE)
    return index


@subkernel
def price_by_segments(instance: Instance, solution: Solution, link: int) -> Price:
    """Of a route. It is quickest by a link near the last change, which may not be the tail."""
    here = solution.links[unsigned(link)]
    vehicle = instance.vehicles[unsigned(solution.routes[unsigned(here.route)].vehicle)]
    before, after = prefix(instance, solution, link), suffix(instance, solution, here.next)
    between = leg_after(instance, solution, vehicle, link)
    return cost(vehicle, merge_over(instance, vehicle, before, between, after))


@subkernel
def price_exactly(instance: Instance, solution: Solution, index: int) -> Price:
    size = read_route(solution, index, solution.stops)
    return price_route(instance, solution.routes[index].vehicle, solution.stops[:size])


@inline
def note_price(solution: Solution, route: RouteState, price: Price) -> None:
    change = solution.journal.change
    change.objective += price.objective - route.objective
    change.overload += price.overload - route.overload
    set_price(route, price)


@inline
def reprice(instance: Instance, solution: Solution, link: int) -> None:
    """The route of a link near the change, by the least means that its rules allow."""
    index = solution.links[unsigned(link)].route
    route = solution.routes[unsigned(index)]
    if instance.rules.priced_by == SUMS:
        money = route.fixed_cost + route.rate * route.distance if route.size else 0.0
        price = Price(money, money, greater(route.load - route.capacity, 0.0), 0.0)
    elif instance.rules.priced_by == WALK:
        price = price_exactly(instance, solution, index)
    else:
        price = price_by_segments(instance, solution, link)
    note_price(solution, route, price)


@subkernel
def undo(solution: Solution) -> None:
    journal = solution.journal
    for entry in range(journal.change.links - 1, -1, -1):
        solution.links[journal.links[unsigned(entry)]] = journal.old_links[unsigned(entry)]
    for entry in range(journal.change.links if len(solution.known) else 0):
        link = journal.links[unsigned(entry)]
        _forget_undone(solution, link)
    for entry in range(journal.change.routes):
        index, old = unsigned(journal.touched[entry].route), journal.old_routes[entry]
        solution.free[unsigned(solution.routes[index].vehicle)] += solution.routes[index].size > 0
        solution.free[unsigned(old.vehicle)] -= old.size > 0
        solution.routes[index] = old
    _clear_journal(solution)


@inline
def _forget_undone(solution: Solution, link: int) -> None:
    here = solution.links[unsigned(link)]
    if here.route < 0:
        return
    is_head, is_tail = link == head(solution, here.route), link == tail(solution, here.route)
    solution.known[unsigned(link), PREFIX] = solution.known[unsigned(link), SUFFIX] = False
    _forget_segments(solution, here.previous if is_tail else link, here.next if is_head else link)


@subkernel
def commit(solution: Solution) -> None:
    """Of the totals, it keeps up the objective and the number of overloaded routes."""
    journal, totals = solution.journal, solution.totals
    totals.objective += journal.change.objective
    for entry in range(journal.change.routes):
        route = solution.routes[unsigned(journal.touched[entry].route)]
        totals.overloaded += (route.overload > 0) - (journal.old_routes[entry].overload > 0)
        route.touched = route.doubtful = False
        new_version(solution, route)
    _clear_journal(solution)


@inline
def _clear_journal(solution: Solution) -> None:
    change = solution.journal.change
    change.links = change.routes = change.removed = 0
    change.objective = change.overload = 0.0
