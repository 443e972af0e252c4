"""Segments: what there is to know about a sequence of visits, such that two of them can be
merged in constant time (Savelsbergh, 1992; Vidal et al., 2013).

They are exact for one window a stop, shifts, set-up, release times, the order of stops, and the
first dimension of the load. For one break, or for several windows, they decide feasibility and
bound the duration. They bound lateness, and know nothing of reloads or rides.
"""

import math
from typing import NamedTuple

from solver.jit import Int32, Record, greater, inline, lesser, subkernel, unsigned, wide
from solver.kernels.instance import (
    COLLECTS,
    DELIVERS,
    FIRST,
    LAST,
    TIME_EPSILON,
    Detail,
    Instance,
    Leg,
    VehicleType,
    leg,
    setup_time,
    window,
)


class Timing(NamedTuple):
    """Begun at a time t up to `start`, it ends at `max(t + duration, finish)`."""

    duration: float
    """Without any waiting."""
    finish: float
    """At the earliest. Infinite if it cannot be done."""
    start: float
    """At the latest."""


class Load(NamedTuple):
    delivered: float
    collected: float
    peak: float


class Extras(NamedTuple):
    """All zero unless the vehicle is `detailed`."""

    driving: float
    surcharge: float
    """What service and lateness cost."""
    release: float
    traits: int
    """Those of any of its stops."""


class Segment(NamedTuple):
    first: int
    last: int
    """Nodes."""
    size: int
    """Its number of stops."""
    distance: float
    load: Load
    timing: Timing
    """What depends on the way to its first stop, such as set-up, is added by `merge`."""
    rested: Timing
    """With the vehicle's break on one of its legs: the best that each of the three can be."""
    extras: Extras


IMPOSSIBLE = Timing(math.inf, math.inf, -math.inf)
_NO_LOAD = Load(0.0, 0.0, 0.0)
_NO_EXTRAS = Extras(0.0, 0.0, 0.0, 0)


@inline
def follow(a: Timing, drive: float, b: Timing) -> Timing:
    """One thing, a drive, and then another."""
    arrival, lead = a.finish + drive, a.duration + drive
    finish = greater(arrival + b.duration, b.finish)
    return Timing(
        lead + b.duration,
        finish if arrival <= b.start + TIME_EPSILON else math.inf,
        lesser(b.start - lead, a.start),
    )


@inline
def with_break(vehicle: VehicleType, before: Timing, drive: float) -> Timing:
    """After a drive that the break interrupts, or precedes."""
    length = vehicle.break_duration
    rest = Timing(drive + length, vehicle.break_earliest + length, vehicle.break_latest - length)
    return follow(before, 0.0, rest)


@inline
def _better(a: Timing, b: Timing) -> Timing:
    start = b.start if b.finish < math.inf else -math.inf
    return Timing(
        lesser(b.duration, a.duration), lesser(b.finish, a.finish), greater(start, a.start)
    )


@inline
def merge(instance: Instance, vehicle: VehicleType, a: Segment, b: Segment) -> Segment:
    return merge_over(instance, vehicle, a, leg(instance, vehicle, a.last, b.first), b)


@inline
def merge_over(
    instance: Instance, vehicle: VehicleType, a: Segment, between: Leg, b: Segment
) -> Segment:
    """`merge`, for a caller that has the leg at hand."""
    length, drive = between
    then, then_rested, rested, extras = b.timing, b.rested, IMPOSSIBLE, _NO_EXTRAS
    if vehicle.detailed:
        detail, surcharge = instance.details[unsigned(vehicle.details + b.first)], 0.0
        if detail.varies:
            setup = setup_time(instance, detail, a.last, length)
            entry, late = _entry(
                instance, detail, b.first, setup, a.timing.finish + drive, b.timing.start
            )
            then, then_rested = follow(entry, 0.0, then), follow(entry, 0.0, then_rested)
            surcharge = vehicle.service_cost * setup + late
        if _is_out_of_order(vehicle, a, b):
            then = Timing(then.duration, math.inf, then.start)
        extras = Extras(
            a.extras.driving + drive + b.extras.driving,
            a.extras.surcharge + surcharge + b.extras.surcharge,
            greater(a.extras.release, b.extras.release),
            a.extras.traits | b.extras.traits,
        )
    if vehicle.break_duration:
        rested = _better(rested, follow(with_break(vehicle, a.timing, drive), 0.0, then))
        if a.rested.finish < math.inf:
            rested = _better(rested, follow(a.rested, drive, then))
        if then_rested.finish < math.inf:
            rested = _better(rested, follow(a.timing, drive, then_rested))
    load = Load(
        a.load.delivered + b.load.delivered,
        a.load.collected + b.load.collected,
        greater(a.load.peak + b.load.delivered, a.load.collected + b.load.peak),
    )
    timing, distance = follow(a.timing, drive, then), a.distance + length + b.distance
    return Segment(a.first, b.last, a.size + b.size, distance, load, timing, rested, extras)


@subkernel
def _entry(
    instance: Instance, detail: Detail, stop: int, setup: float, arrival: float, served_by: float
) -> tuple[Timing, float]:
    """The set-up, from the first window that can be reached to the last that is early enough,
    and the least cost of lateness."""
    node, gaps = instance.nodes[unsigned(stop)], (detail.first_gap, detail.last_gap)
    earliest, latest = math.inf, -math.inf
    for index in range(gaps[0], gaps[1] + 1):
        opens, closes = window(instance, node.earliest, node.latest, gaps, index)
        if greater(arrival, opens) <= closes + TIME_EPSILON:
            earliest = lesser(earliest, opens)
        if opens + setup <= served_by + TIME_EPSILON:
            latest = closes
    late = 0.0
    if detail.late_cost < math.inf and detail.latest < arrival < math.inf:
        late = detail.late_cost * (arrival - detail.latest)
    return Timing(setup, earliest + setup, latest), late


@inline
def _is_out_of_order(vehicle: VehicleType, a: Segment, b: Segment) -> bool:
    before, after = a.extras.traits, b.extras.traits
    return (
        (after & FIRST > 0 and a.size > 0)
        or (before & LAST > 0 and b.size > 0)
        or (before & COLLECTS > 0 and after & DELIVERS > 0 and vehicle.deliveries_first)
    )


@inline
def stop_segment(instance: Instance, vehicle: VehicleType, stop: int) -> Segment:
    node, extras = instance.nodes[unsigned(stop)], _NO_EXTRAS
    service, latest = node.service, node.latest
    if vehicle.detailed:
        detail = instance.details[unsigned(vehicle.details + stop)]
        service, latest = detail.service, latest + detail.setup
        # Release times and backhauls hold for each trip, and only the walk knows the trips.
        traits = detail.traits & (FIRST | LAST) if vehicle.reload else detail.traits
        release = 0.0 if vehicle.reload else detail.release
        extras = Extras(0.0, vehicle.service_cost * service, release, wide(traits))
    allowed = instance.allowed[unsigned(stop), unsigned(vehicle.index)]
    timing = Timing(service, node.earliest + service if allowed else math.inf, latest)
    load = Load(node.demand, node.pickup, greater(node.demand, node.pickup))
    return Segment(wide(stop), wide(stop), wide(1), 0.0, load, timing, IMPOSSIBLE, extras)


@inline
def start_segment(instance: Instance, vehicle: VehicleType) -> Segment:
    depot = wide(vehicle.start)
    closes = instance.nodes[unsigned(depot)].latest
    leaves = vehicle.shift_start if vehicle.shift_start <= closes + TIME_EPSILON else math.inf
    return Segment(
        depot, depot, wide(0), 0.0, _NO_LOAD, Timing(0.0, leaves, closes), IMPOSSIBLE, _NO_EXTRAS
    )


@inline
def end_segment(instance: Instance, vehicle: VehicleType) -> Segment:
    depot = wide(vehicle.end)
    timing = Timing(0.0, instance.nodes[unsigned(depot)].earliest, vehicle.shift_end)
    return Segment(depot, depot, wide(0), 0.0, _NO_LOAD, timing, IMPOSSIBLE, _NO_EXTRAS)


@inline
def is_possible(segment: Segment) -> bool:
    """If not, nothing that it is merged with will be."""
    return segment.timing.finish < math.inf


@inline
def ends_before_break(vehicle: VehicleType, route: Timing) -> bool:
    return route.finish + vehicle.break_duration <= vehicle.break_latest + TIME_EPSILON


@inline
def working_time(vehicle: VehicleType, route: Segment) -> float:
    """The least time from departure to end. Infinite if no timetable keeps the rules."""
    timing = route.timing
    if vehicle.break_duration and not ends_before_break(vehicle, timing):
        starts_after = vehicle.break_earliest + vehicle.break_duration
        if starts_after > timing.start + TIME_EPSILON:
            timing = route.rested
    if vehicle.detailed:
        release = route.extras.release
        timing = follow(Timing(0.0, release, math.inf), 0.0, timing)
    if timing.finish == math.inf or route.timing.finish == math.inf:
        return math.inf
    return greater(timing.finish - timing.start, timing.duration)


class StoredSegment(Record):
    first: Int32
    last: Int32
    size: Int32
    traits: Int32
    distance: float
    delivered: float
    collected: float
    peak: float
    duration: float
    finish: float
    start: float
    rested_duration: float
    rested_finish: float
    rested_start: float
    driving: float
    surcharge: float
    release: float


@inline
def fetch(stored: StoredSegment) -> Segment:
    return Segment(
        wide(stored.first),
        wide(stored.last),
        wide(stored.size),
        stored.distance,
        Load(stored.delivered, stored.collected, stored.peak),
        Timing(stored.duration, stored.finish, stored.start),
        Timing(stored.rested_duration, stored.rested_finish, stored.rested_start),
        Extras(stored.driving, stored.surcharge, stored.release, wide(stored.traits)),
    )


@inline
def store(stored: StoredSegment, segment: Segment) -> None:
    stored.first, stored.last = segment.first, segment.last
    stored.size, stored.distance = segment.size, segment.distance
    stored.delivered, stored.collected, stored.peak = segment.load
    stored.duration, stored.finish, stored.start = segment.timing
    stored.rested_duration, stored.rested_finish, stored.rested_start = segment.rested
    stored.driving, stored.surcharge, stored.release, stored.traits = segment.extras
