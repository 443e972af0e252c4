"""The one exact price of a route: a walk along it, which also chooses what the order of its
stops leaves open, namely where to reload, which windows to use and when to take the breaks."""

import math

from solver.jit import Array, greater, inline, kernel, subkernel, unsigned, wide
from solver.kernels.cost import FREE, Price, cost
from solver.kernels.instance import (
    EPSILON,
    MOST_LABELS,
    NOBODY,
    TIME_EPSILON,
    Instance,
    VehicleType,
    leg,
    setup_time,
)
from solver.kernels.labelling import Call, Labels, Walk, earliest_end, extend
from solver.kernels.segment import (
    Extras,
    Segment,
    Timing,
    end_segment,
    ends_before_break,
    follow,
    merge,
    start_segment,
    stop_segment,
    with_break,
)
from solver.kernels.trips import jobs_are_whole, overload_in_one_trip, trip_end


@kernel
def price_route(instance: Instance, vehicle_index: int, stops: Array) -> Price:
    if len(stops) == 0:
        return FREE
    vehicle = instance.vehicles[unsigned(vehicle_index)]
    route = _in_one_trip(instance, vehicle, stops)
    price, overload = cost(vehicle, route), overload_in_one_trip(instance, vehicle, stops, route)
    reloading = _may_need_reloads(instance, vehicle, overload)
    if instance.rules.paired and not jobs_are_whole(instance, stops):
        price = Price(price.cost, math.inf, 0.0, math.inf)
    elif price.objective < math.inf:
        rests = not ends_before_break(vehicle, route.timing)
        if reloading or vehicle.walks or (rests and vehicle.detailed):
            price, _ = _cheapest_way(instance, vehicle, stops, route, reloading, True)
        elif rests:
            price = _with_one_break(instance, vehicle, stops, route)
    return Price(price.cost, price.objective, 0.0 if reloading else overload, price.work)


@kernel
def place_reloads(instance: Instance, vehicle_index: int, stops: Array, reloads: Array) -> None:
    """Mark the positions before which the vehicle reloads. If nothing keeps the rules, they are
    where the loads alone would have them."""
    vehicle = instance.vehicles[vehicle_index]
    route = _in_one_trip(instance, vehicle, stops)
    overload = overload_in_one_trip(instance, vehicle, stops, route)
    if not _may_need_reloads(instance, vehicle, overload):
        return
    whole = not instance.rules.paired or jobs_are_whole(instance, stops)
    price, trip = _cheapest_way(instance, vehicle, stops, route, True, whole)
    if price.objective == math.inf:
        _, trip = _cheapest_way(instance, vehicle, stops, route, True, False)
    while trip != NOBODY:
        reloads[trip // MOST_LABELS], trip = True, wide(instance.trips[trip])


@inline
def _may_need_reloads(instance: Instance, vehicle: VehicleType, overload: float) -> bool:
    return vehicle.reload and (overload > 0 or vehicle.deliveries_first or instance.rules.released)


@subkernel
def _in_one_trip(instance: Instance, vehicle: VehicleType, stops: Array) -> Segment:
    route = start_segment(instance, vehicle)
    for position in range(len(stops)):
        stop = stop_segment(instance, vehicle, stops[unsigned(position)])
        route = merge(instance, vehicle, route, stop)
    return merge(instance, vehicle, route, end_segment(instance, vehicle))


@subkernel
def _with_one_break(
    instance: Instance, vehicle: VehicleType, stops: Array, route: Segment
) -> Price:
    """The usual case needs no labels: try the break on each leg, between the timings of what comes
    before and after."""
    after, there = end_segment(instance, vehicle).timing, wide(vehicle.end)
    for position in range(len(stops), -1, -1):
        here = wide(stops[position - 1] if position else vehicle.start)
        own = instance.passages[unsigned(position)]
        own.duration, own.finish, own.start = after
        own.left, there = leg(instance, vehicle, here, there)[1], here
        after = follow(_service(instance, here), own.left, after)
    before = start_segment(instance, vehicle).timing
    rested_at_home = Timing(0.0, vehicle.break_earliest + vehicle.break_duration, math.inf)
    timing = follow(rested_at_home, 0.0, route.timing)
    best, finish = _price_of(vehicle, route, route.distance, timing, route.extras), timing.finish
    for position in range(len(stops) + 1):
        own = instance.passages[unsigned(position)]
        after = Timing(own.duration, own.finish, own.start)
        timing = follow(with_break(vehicle, before, own.left), 0.0, after)
        if timing.finish < math.inf:
            price = _price_of(vehicle, route, route.distance, timing, route.extras)
            if _is_preferred(price, timing.finish, best, finish):
                best, finish = price, timing.finish
        if position == len(stops) or not ends_before_break(vehicle, before):
            break
        before = follow(before, own.left, _service(instance, stops[position]))
    return best


@inline
def _service(instance: Instance, stop: int) -> Timing:
    node = instance.nodes[unsigned(stop)]
    return Timing(node.service, node.earliest + node.service, node.latest)


@inline
def _price_of(
    vehicle: VehicleType, route: Segment, distance: float, timing: Timing, extras: Extras
) -> Price:
    """Of a route's stops, driven in one way. The timing has its breaks."""
    first, last, size = route.first, route.last, route.size
    return cost(vehicle, Segment(first, last, size, distance, route.load, timing, timing, extras))


@subkernel
def _cheapest_way(
    instance: Instance,
    vehicle: VehicleType,
    stops: Array,
    route: Segment,
    reloading: bool,
    timed: bool,
) -> tuple[Price, int]:
    """Its price, and its last reload. Of equally cheap ways it is the one that ends first."""
    walk, here, rides = _walk(instance, vehicle, stops, timed), wide(vehicle.start), 0
    labels = _begin_trip(instance, vehicle, walk, stops, (wide(0), wide(0)), (0, rides), reloading)
    for position in range(len(stops)):
        first, at = MOST_LABELS - labels[0], (position, rides)
        kept, origin, sources = (first, first), here, labels
        for reloads in range(1 + (reloading and position > 0)):
            if reloads:
                origin = wide(vehicle.start)
                sources = _begin_trip(instance, vehicle, walk, stops, labels, at, True)
                for index in range(sources[0], sources[1]):
                    label = instance.labels[index]
                    trip = position * MOST_LABELS + index - sources[0]
                    instance.trips[trip], label.trip = label.trip, trip
            call = _call_at_stop(instance, vehicle, walk, stops, at, origin)
            kept = extend(instance, vehicle, walk, stops, sources, call, kept)
        if call.max_ride < math.inf:
            rides += 1 if call.ends_ride == NOBODY else -1
        labels, here = kept, wide(stops[position])
    first = MOST_LABELS - labels[0]
    hours = (instance.nodes[vehicle.end].earliest, vehicle.shift_end)
    way = leg(instance, vehicle, here, vehicle.end)
    call = _call_at_depot(walk, (len(stops), rides), way, hours, 0.0, 0)
    labels = extend(instance, vehicle, walk, stops, labels, call, (first, first))
    return _cheapest_label(instance, vehicle, walk, labels, route)


@inline
def _walk(instance: Instance, vehicle: VehicleType, stops: Array, timed: bool) -> Walk:
    horizon = vehicle.horizon
    for position in range(len(stops)):
        stop = unsigned(stops[position])
        opens = (
            instance.details[stop].horizon if vehicle.detailed else instance.nodes[stop].earliest
        )
        horizon = greater(horizon, opens)
    if timed:
        return Walk(wide(vehicle.last_break), vehicle.break_after_driving, horizon, timed)
    return Walk(wide(vehicle.first_break), math.inf, horizon, timed)


@inline
def _call_at_depot(
    walk: Walk,
    at: tuple[int, int],
    way: tuple[float, float],
    hours: tuple[float, float],
    takes: float,
    until: int,
) -> Call:
    """`at` is the position, and the number of rides under way."""
    closes, none = hours[1] if walk.timed else math.inf, wide(0)
    return Call(
        position=wide(at[0]),
        until=wide(until),
        is_stop=False,
        distance=way[0],
        drive=way[1],
        opens=hours[0],
        closes=closes,
        gaps=(none, none),
        takes=takes,
        surcharge=0.0,
        late_cost=math.inf,
        rides=wide(at[1]),
        ends_ride=wide(NOBODY),
        max_ride=math.inf,
    )


@inline
def _call_at_stop(
    instance: Instance,
    vehicle: VehicleType,
    walk: Walk,
    stops: Array,
    at: tuple[int, int],
    origin: int,
) -> Call:
    position, rides = at
    stop, gaps, ends_ride = wide(stops[position]), (wide(0), wide(0)), wide(NOBODY)
    node, (length, drive) = instance.nodes[unsigned(stop)], leg(instance, vehicle, origin, stop)
    takes, closes = node.service, node.latest if walk.timed else math.inf
    late_cost = max_ride = math.inf
    if vehicle.detailed and walk.timed:
        detail = instance.details[vehicle.details + stop]
        reloaded = position > 0 and origin == vehicle.start
        setup = detail.setup if reloaded else setup_time(instance, detail, origin, length)
        takes, gaps = setup + detail.service, (wide(detail.first_gap), wide(detail.last_gap))
        closes, late_cost, max_ride = detail.latest, detail.late_cost, detail.max_ride
        if max_ride < math.inf and node.job != stop:
            ends_ride = _ride_ending(instance, stops, position)
    return Call(
        position=position,
        until=wide(0),
        is_stop=True,
        distance=length,
        drive=drive,
        opens=node.earliest,
        closes=closes,
        gaps=gaps,
        takes=takes,
        surcharge=vehicle.service_cost * takes,
        late_cost=late_cost,
        rides=rides,
        ends_ride=ends_ride,
        max_ride=max_ride,
    )


@inline
def _ride_ending(instance: Instance, stops: Array, position: int) -> int:
    """Rides are kept in the order in which they began."""
    ride = 0
    for earlier in range(instance.positions[instance.nodes[stops[position]].job]):
        if instance.details[stops[earlier]].max_ride < math.inf:
            ride += instance.positions[instance.nodes[stops[earlier]].partner] >= position
    return wide(ride)


@subkernel
def _begin_trip(
    instance: Instance,
    vehicle: VehicleType,
    walk: Walk,
    stops: Array,
    labels: Labels,
    at: tuple[int, int],
    reloading: bool,
) -> Labels:
    """Labels that leave the depot. A longer trip may have to wait longer for its goods, so there
    are some for each release time that is later than all before it."""
    first, depot = at[0], instance.nodes[vehicle.start]
    end = trip_end(instance, vehicle, stops, first) if reloading else len(stops)
    end = end if walk.timed else max(end, first + 1)
    begun = (wide(2 * MOST_LABELS * (first > 0)), wide(2 * MOST_LABELS * (first > 0)))
    until, ready = first, depot.earliest
    while until < end:
        if instance.rules.released and walk.timed:
            ready = greater(ready, instance.details[stops[until]].release)
            while until < end and (
                instance.details[stops[until]].release <= ready or not reloading
            ):
                ready, until = greater(ready, instance.details[stops[until]].release), until + 1
        else:
            until = end
        if first == 0:
            begun = _set_off(instance, vehicle, walk, ready, until, begun)
        else:
            way = leg(instance, vehicle, stops[first - 1], vehicle.start)
            call = _call_at_depot(walk, at, way, (ready, depot.latest), depot.service, until)
            begun = extend(instance, vehicle, walk, stops, labels, call, begun)
    return begun


@inline
def _set_off(
    instance: Instance, vehicle: VehicleType, walk: Walk, ready: float, until: int, begun: Labels
) -> Labels:
    """At once, or after one or more of the breaks."""
    closes = instance.nodes[vehicle.start].latest if walk.timed else math.inf
    rested, size = 0.0, begun[1]
    for next_break in range(vehicle.first_break, walk.breaks + 1):
        label = instance.labels[size]
        label.finish, label.start = greater(greater(vehicle.shift_start, ready), rested), closes
        label.duration = label.distance = label.driving = label.surcharge = label.driven = 0.0
        label.next_break, label.until, label.trip = next_break, until, NOBODY
        size += label.finish <= closes + TIME_EPSILON and size < MOST_LABELS - 1
        if next_break == walk.breaks or instance.breaks[next_break].always:
            break
        rested = earliest_end(instance, instance.breaks[next_break], rested)
    return begun[0], size


@subkernel
def _cheapest_label(
    instance: Instance, vehicle: VehicleType, walk: Walk, labels: Labels, route: Segment
) -> tuple[Price, int]:
    best, finish, trip = Price(cost(vehicle, route).cost, math.inf, 0.0, math.inf), -1.0, NOBODY
    for index in range(labels[0], labels[1]):
        label = instance.labels[index]
        rested = label.finish
        for later in range(label.next_break, walk.breaks):
            rest = instance.breaks[later]
            rested = math.inf if rest.always else earliest_end(instance, rest, rested)
        timing = Timing(label.duration, label.finish, label.start)
        extras = Extras(label.driving, label.surcharge, 0.0, wide(0))
        price = _price_of(vehicle, route, label.distance, timing, extras)
        if rested < math.inf and (finish < 0 or _is_preferred(price, label.finish, best, finish)):
            best, finish, trip = price, label.finish, wide(label.trip)
    return best, trip


@inline
def _is_preferred(one: Price, one_ends: float, other: Price, other_ends: float) -> bool:
    if (one.objective < math.inf) != (other.objective < math.inf):
        return one.objective < math.inf
    if abs(one.cost - other.cost) > EPSILON * (1 + other.cost):
        return one.cost < other.cost
    if abs(one_ends - other_ends) > TIME_EPSILON:
        return one_ends < other_ends
    return one.work < other.work
