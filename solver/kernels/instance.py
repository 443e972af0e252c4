"""A problem as arrays, and the travel between its nodes.

Nodes are the stops, then the depots, then one "open end" that is no distance from anywhere.
What moves is a job: one stop, or the two that a vehicle has to serve in order. A job goes by
the number of its first stop.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Array, Int32, Record, greater, inline, kernel, subkernel, unsigned
from solver.travel.great_circle import EARTH_RADIUS_KM
from solver.travel.leg import NUDGE

EPSILON = 1e-9
"""Smaller differences in cost are rounding noise."""
TIME_EPSILON = 1e-7
"""Below the checker's tolerance, so that it accepts whatever the kernels do."""
NO_WAY = 1e11
"""Stands in for an infinite distance, which would turn differences into NaN."""
NOBODY = -1

Leg = tuple[float, float]
"""A distance, and the time that it takes."""

UNROUNDED, NEAREST, ONE_DECIMAL = range(3)

# The least that it takes to price a route exactly.
SUMS = 0
"""Its distance and load."""
SEGMENTS = 1
SEGMENTS_NEARLY = 2
"""Segments are good enough to choose by, and `price_route` confirms the result."""
WALK = 3
"""Segments give only a lower bound."""

PRICED_BY = {
    SUMS: "id name demand service skills priority vehicle count capacity open shift_start"
    " fixed_cost distance_cost prize profile speed_factor",
    SEGMENTS: "earliest latest shift_end max_duration max_distance pickup shipment shipment_end"
    " backhauls position release setup max_driving driving_cost service_cost max_stops"
    " hour_cost overtime_after overtime_cost",
    SEGMENTS_NEARLY: "break_duration break_earliest break_latest breaks gaps",
}
"""The fields of stops, depots and vehicles. One that is in use and not listed takes `WALK`."""
EITHER_WAY_ROUND = "max_distance max_stops reload"
"""Besides those of `SUMS`, the fields to which a route's direction makes no difference."""
DETAILED = (
    "gaps late_cost max_ride release setup position backhauls max_driving driving_cost"
    " service_cost break_after_driving"
)
"""The fields that need `Instance.details` and `Segment.extras`, which other problems skip."""

# The traits of a stop. The first two are for loads from and to the depot.
DELIVERS, COLLECTS, FIRST, LAST = 1, 2, 4, 8


class Node(Record):
    """A field that a `Stop` or `Depot` has by the same name is copied from it."""

    x: float
    y: float
    z: float  # On the globe x, y and z are a point on the unit sphere.
    demand: float  # In the first dimension, which is the tightest: brought from the depot,
    pickup: float  # and taken on board here. Negative where a job's second stop unloads it.
    service: float
    earliest: float
    latest: float  # Infinite where it may be late.
    worth: float  # Of serving it: more than all stops of lower priority together. 0 with a prize.
    prize: float  # Of its job, at the first stop. Infinite at both if it must be served.
    least_cost: float  # What serving it costs any vehicle, apart from the driving.
    job: Int32  # The first stop of its job,
    partner: Int32  # and the other one, or NOBODY.


class Detail(Record):
    """More about a node."""

    varies: bool  # It has a set-up time, several windows or a soft one.
    traits: Int32
    site: Int32  # Nodes with the same coordinates share this,
    row: Int32  # and those with the same row of a matrix this.
    first_gap: Int32  # Its range of `Instance.gaps`.
    last_gap: Int32
    setup: float
    service: float
    latest: float
    late_cost: float  # For each minute.
    release: float
    max_ride: float
    horizon: float  # The last time for which a vehicle may wait because of it.


class Rest(Record):
    """A break that has windows."""

    duration: float
    earliest: float
    latest: float  # Of its start.
    first_gap: Int32
    last_gap: Int32
    max_load: Int32  # A row of `Instance.capacities`, or NOBODY.
    always: bool
    resets_driving: bool


class VehicleType(Record):
    """Vehicles that differ in nothing but their name. A field that a `Vehicle` has by the same
    name is copied from it, and a cost per hour becomes one per minute."""

    index: Int32
    profile: Int32
    start: Int32  # Nodes.
    end: Int32
    start_mark: Int32  # The marks stand for the route's ends in tabu edges. They differ between
    end_mark: Int32  # types, and from each other where direction matters.
    count: int
    pace: float  # What its profile's durations are multiplied by, or else its distances.
    capacity: float  # In the first dimension. Infinite if it reloads.
    reload: bool
    detailed: bool  # The problem has one of the `DETAILED` fields.
    walks: bool  # Segments may be wrong about its route, also without a break or a reload.
    clocked: bool  # Leaving a place later can matter, as it shortens its day or a ride.
    deliveries_first: bool
    must_deliver: bool
    shift_start: float
    shift_end: float
    max_duration: float
    max_distance: float
    max_stops: float
    break_duration: float  # These three are of its longest break, the one that segments know.
    break_earliest: float
    break_latest: float
    fixed_cost: float
    distance_cost: float
    hour_cost: float
    overtime_after: float
    overtime_cost: float
    rate: float  # The least that a unit of distance costs, with the time that it takes.
    work_weight: float  # Of working time: just enough to break a tie in cost.
    stop_work: float  # When balancing, each stop counts as this much more working time,
    fair_work: float  # and working time beyond this is penalised
    balance_weight: float  # by its square times this.
    details: Int32  # Where those that hold for it begin in `Instance.details`.
    first_break: Int32  # Its range of `Instance.breaks`.
    last_break: Int32
    horizon: float  # The last time for which it may wait, at a depot or for a break.
    break_after_driving: float
    rest_duration: float  # Of that break.
    max_driving: float
    driving_cost: float
    service_cost: float


class Rules(Record):
    stops: int
    open_end: int
    rounding: int
    geographic: bool
    symmetric: bool  # The distances are.
    reversible: bool  # A closed route is as good one way round as the other.
    optional: bool  # Some stop has a prize.
    paired: bool  # Some job has two stops.
    released: bool  # Some stop has a release time,
    soft: bool  # or a soft window.
    priced_by: int


class Label(Record):
    """One way to drive the start of a route."""

    distance: float
    duration: float  # These three are its `Timing`.
    finish: float
    start: float
    driving: float
    surcharge: float
    driven: float  # Since the last break.
    next_break: Int32
    until: Int32  # The position before which its trip has to end.
    trip: Int32  # Where its last reload stands in `Instance.trips`, or NOBODY.


class StoredPassage(Record):
    duration: float
    finish: float
    start: float
    left: float
    stretch: float
    idle: float
    driven: float
    next_break: int


MOST_LABELS = 64
"""Any more are dropped, so a route can be priced too high, but never too low."""


class Instance(NamedTuple):
    rules: Rules
    nodes: Array
    vehicles: Array
    distances: Array
    """[profile, node, node]. Empty for a large problem: they are then worked out on demand."""
    durations: Array
    """[profile, node, node]. Empty where time follows from distance."""
    demands: Array
    """[node, dimension], scaled so that overloads in different dimensions weigh alike."""
    pickups: Array
    capacities: Array
    """[vehicle type, dimension], scaled likewise. The max loads of breaks follow."""
    allowed: Array
    """[stop, vehicle type]: skills, pin and size let it serve this stop."""
    details: Array
    """By node, and again for vehicles whose skills give them other times. Empty if not needed."""
    breaks: Array
    gaps: Array
    """[gap, from or to]: between two windows."""
    labels: Array
    """These five are working space for `price_route`, so an instance belongs to one thread."""
    trips: Array
    """[position * MOST_LABELS + label]: the reload before the one at this position."""
    positions: Array
    passages: Array
    clocks: Array
    """[label, ride]: when it began at the latest, and the least time since."""

    def for_another_thread(self) -> "Instance":
        scratch = ("labels", "trips", "positions", "passages", "clocks")
        return self._replace(**{name: np.zeros_like(getattr(self, name)) for name in scratch})


@inline
def distance(instance: Instance, profile: int, origin: int, destination: int) -> float:
    if len(instance.distances):
        return instance.distances[unsigned(profile), unsigned(origin), unsigned(destination)]
    return _measure_afresh(instance, origin, destination)


@inline
def hot_distance(instance: Instance, profile: int, origin: int, destination: int) -> float:
    """`distance` for innermost loops: quicker without a matrix, but slower to compile."""
    if len(instance.distances):
        return instance.distances[unsigned(profile), unsigned(origin), unsigned(destination)]
    return _measure(instance.rules, instance.nodes, origin, destination)


@inline
def distance_to(instance: Instance, profile: int, origin: int, stop: int) -> float:
    """From the stop's own row of the matrix where that will do, for it is in the cache."""
    if instance.rules.symmetric:
        return hot_distance(instance, profile, stop, origin)
    return distance(instance, profile, origin, stop)


@inline
def leg(instance: Instance, vehicle: VehicleType, origin: int, destination: int) -> Leg:
    length = distance(instance, vehicle.profile, origin, destination)
    return known_leg(instance, vehicle, origin, destination, length)


@inline
def leg_to(instance: Instance, vehicle: VehicleType, origin: int, stop: int) -> Leg:
    length = distance_to(instance, vehicle.profile, origin, stop)
    return known_leg(instance, vehicle, origin, stop, length)


@inline
def known_leg(
    instance: Instance, vehicle: VehicleType, origin: int, destination: int, length: float
) -> Leg:
    """`leg`, for a caller that has its distance at hand."""
    time = length
    if len(instance.durations):
        profile = unsigned(vehicle.profile)
        time = instance.durations[profile, unsigned(origin), unsigned(destination)]
    return length, time * vehicle.pace


@inline
def setup_time(instance: Instance, detail: Detail, origin: int, length: float) -> float:
    """After a leg from a node. It is saved where that is the same place."""
    if length > 0:
        return detail.setup
    other = instance.details[unsigned(origin)]
    return 0.0 if other.site == detail.site or other.row == detail.row else detail.setup


@inline
def window(
    instance: Instance, opens: float, closes: float, gaps: tuple[int, int], index: int
) -> tuple[float, float]:
    """Of the hours that a range of gaps divides, the part before the gap at an index."""
    if index > gaps[0]:
        opens = greater(opens, instance.gaps[index - 1, 1])
    return opens, closes if index == gaps[1] else instance.gaps[index, 0]


@inline
def detour(instance: Instance, profile: int, before: int, stop: int, after: int) -> float:
    """The distance that visiting a stop adds between two nodes."""
    via_stop = distance(instance, profile, before, stop) + distance(instance, profile, stop, after)
    return via_stop - distance(instance, profile, before, after)


@subkernel
def _measure_afresh(instance: Instance, origin: int, destination: int) -> float:
    return _measure(instance.rules, instance.nodes, origin, destination)


@inline
def _measure(rules: Rules, nodes: Array, origin: int, destination: int) -> float:
    if origin == rules.open_end or destination == rules.open_end:
        return 0.0
    a, b = nodes[unsigned(origin)], nodes[unsigned(destination)]
    dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
    length = math.sqrt(dx * dx + dy * dy + dz * dz)
    if rules.geographic:
        length = 2 * EARTH_RADIUS_KM * math.asin(length / 2 if length < 2 else 1.0)
    if rules.rounding == NEAREST:
        return float(np.floor(length + 0.5 + NUDGE))
    if rules.rounding == ONE_DECIMAL:
        return float(np.floor(length * 10 + NUDGE)) / 10
    return length


@kernel
def measure_pairs(rules: Rules, nodes: Array, pairs: Array, distances: Array) -> None:
    """Fill `distances[a, k]` for the way from node a to node `pairs[a, k]`."""
    for origin in range(distances.shape[0]):
        for column in range(distances.shape[1]):
            distances[origin, column] = _measure(rules, nodes, origin, pairs[origin, column])
