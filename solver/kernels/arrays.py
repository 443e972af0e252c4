"""Turns a problem into the arrays that kernels read."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.jit import Array
from solver.kernels import instance as layout
from solver.kernels.cost import minds_working_time, set_least_costs, set_tie_break
from solver.kernels.details import Gaps, breaks_of, details_of, segments_decide_breaks
from solver.kernels.instance import (
    MOST_LABELS,
    NO_WAY,
    NOBODY,
    SEGMENTS,
    SUMS,
    WALK,
    Detail,
    Instance,
    Label,
    Node,
    Rules,
    StoredPassage,
    VehicleType,
    measure_pairs,
)
from solver.model import Problem, Vehicle
from solver.model.fields import Kind, declarations, in_use
from solver.model.schedule import working_hours
from solver.travel import GreatCircle, Matrix, Rounding, Travel
from solver.travel.leg import NUDGE

Key = tuple[int, int]
"""A `Route.key`."""

LARGEST_MATRIX = 2048
"""With more nodes a matrix outgrows the processor's caches, and soon the memory."""

_ROUNDINGS = {
    Rounding.NONE: layout.UNROUNDED,
    Rounding.NEAREST: layout.NEAREST,
    Rounding.DIMACS: layout.ONE_DECIMAL,
}
# A tenth of the checker's, so that it accepts whatever the kernels do.
_LOAD_TOLERANCE = 1e-12


class Vehicles(NamedTuple):
    """Those of one type."""

    row: Vehicle
    keys: list[Key]


def build_instance(problem: Problem, types: Sequence[Vehicles], frozen: set[int]) -> Instance:
    """No vehicle is allowed to serve the `frozen` stops: they are on locked routes."""
    stops = len(problem.stops)
    fleet, gaps = [own.row for own in types], Gaps()
    used = _fields_in_use(problem)
    vehicles = _vehicles(problem, types, used)
    breaks, light = breaks_of(fleet, vehicles, gaps)
    limits = [row.capacity for row in fleet] + [rest.max_load for rest in light]
    demands, pickups, capacities = _loads(problem, limits)
    vehicles["capacity"] = np.where(vehicles["reload"], math.inf, capacities[: len(fleet), 0])
    nodes = _nodes(problem, demands, pickups)
    rules = Rules.new(
        stops=stops,
        open_end=len(nodes) - 1,
        rounding=_ROUNDINGS[problem.rounding],
        geographic=isinstance(problem.travel, GreatCircle),
        paired=bool(problem.partners),
        released="release" in used,
        soft="late_cost" in used,
    )
    distances, durations = _travel(problem, fleet, vehicles, rules, nodes)
    rules.symmetric = np.array_equal(distances, distances.transpose(0, 2, 1))
    rules.priced_by = _priced_by(problem, fleet, used, distances)
    undirected = {*layout.PRICED_BY[SUMS].split(), *layout.EITHER_WAY_ROUND.split()}
    rules.reversible = rules.symmetric and used <= undirected and not problem.balance
    one_way = (vehicles["start"] != vehicles["end"]) | (not rules.reversible)
    vehicles["end_mark"] = vehicles["start_mark"] + one_way
    set_least_costs(vehicles, nodes[:stops], _paces(vehicles, distances, durations, np.min))
    if rules.priced_by != SUMS:
        set_tie_break(vehicles, _paces(vehicles, distances, durations, np.median))
    allowed = _allowed(problem, types, np.maximum(demands, pickups), capacities[: len(fleet)])
    allowed[sorted(frozen)] = False
    allowed[list(problem.partners)] &= allowed[list(problem.partners.values())]
    details = _details(problem, fleet, vehicles, gaps)
    rides = sum(stop.max_ride < math.inf for stop in problem.stops)
    return Instance(
        rules,
        nodes,
        vehicles,
        distances,
        durations,
        demands,
        pickups,
        capacities,
        allowed,
        details,
        breaks,
        np.array(gaps, np.float64).reshape(-1, 2),
        labels=Label.array(3 * MOST_LABELS),
        trips=np.zeros(stops * MOST_LABELS * vehicles["reload"].any(), np.int32),
        positions=np.zeros(stops * rules.paired, np.int32),
        passages=StoredPassage.array(1 + len(gaps) + len(breaks) + stops * bool(len(breaks))),
        clocks=np.zeros((3 * MOST_LABELS, rides, 2)),
    )


def _fields_in_use(problem: Problem) -> set[str]:
    owners = (problem.stops, problem.depots, problem.fleet)
    used = {field.name for own in owners for field in in_use(own)}
    # Times by skill are kept with the set-up times, and treated like them.
    return used | {"setup" for stop in problem.stops if stop.times_by_skill}


def _priced_by(problem: Problem, fleet: list[Vehicle], used: set[str], distances: Array) -> int:
    level = {name: level for level, names in layout.PRICED_BY.items() for name in names.split()}
    levels = [level.get(name, WALK) for name in used]
    levels += [WALK if len(problem.units) > 1 else SUMS]
    levels += [SEGMENTS if problem.balance or (distances == NO_WAY).any() else SUMS]
    for row in fleet:
        decided = segments_decide_breaks(row, working_hours(problem, row))
        if row.timed_breaks and (not decided or used & {"gaps", "release"}):
            levels.append(WALK)
    return max(levels)


def _details(problem: Problem, fleet: list[Vehicle], vehicles: Array, gaps: Gaps) -> Array:
    if not vehicles["detailed"].any():
        return Detail.array(0)
    timed = {skill.casefold() for stop in problem.stops for skill, *_ in stop.times_by_skill}
    skills = [row.skills & timed for row in fleet]
    tables = {own: details_of(problem, own, gaps) for own in dict.fromkeys(skills)}
    vehicles["details"] = [list(tables).index(own) * len(tables[own]) for own in skills]
    details = Detail.array(sum(map(len, tables.values())))
    return np.concatenate(list(tables.values()), out=details)


def _copy_fields(records: Array, owners: Sequence[Any]) -> None:
    """The numbers that they have by the same name. None is unlimited."""
    for name in records.dtype.names:
        if records.dtype[name].kind in "fb" and owners and hasattr(owners[0], name):
            values = [getattr(owner, name) for owner in owners]
            if not isinstance(values[0], tuple):
                records[name] = [math.inf if value is None else value for value in values]


def _loads(problem: Problem, limits: list[tuple[float, ...]]) -> tuple[Array, Array, Array]:
    stops, dimensions = problem.stops, len(problem.units)
    demands, pickups = np.zeros((2, len(stops) + len(problem.depots) + 1, dimensions))
    demands[: len(stops)] = np.reshape([stop.demand for stop in stops], (-1, dimensions))
    for index, stop in enumerate(stops):
        if stop.shipment_end == "delivery":
            pickups[index], demands[index] = -demands[index], 0.0
        elif stop.pickup:
            pickups[index] = stop.pickup
    capacities = np.array([own or [math.inf] * dimensions for own in limits])
    capacities = capacities.reshape(-1, dimensions) * (1 + _LOAD_TOLERANCE)
    total = np.maximum(np.maximum(demands, pickups).sum(axis=0), 1e-300)
    tightest_first = np.argsort(capacities.max(axis=0, initial=0) / total, kind="stable")
    # Powers of two scale without rounding.
    mean = np.where(total > 1e-300, total / max(1, len(problem.stops)), 1.0)
    scale = 2.0 ** -np.round(np.log2(mean))

    def scaled(loads: Array) -> Array:
        return np.ascontiguousarray((loads * scale)[:, tightest_first])

    return scaled(demands), scaled(pickups), scaled(capacities)


def _nodes(problem: Problem, demands: Array, pickups: Array) -> Array:
    stops, count = len(problem.stops), len(demands)
    nodes = Node.array(count, latest=math.inf, job=np.arange(count), partner=NOBODY)
    _copy_fields(nodes[:stops], problem.stops)
    _copy_fields(nodes[stops:-1], problem.depots)
    nodes["demand"], nodes["pickup"] = demands[:, 0], pickups[:, 0]
    for index, stop in enumerate(problem.stops):
        if stop.shipment:
            node = nodes[index]
            node.job, node.partner = problem.job(index)[0], problem.partners[index]
            prize = sum(map(problem.prize, problem.job(index)))
            node.prize = prize if node.job == index or prize == math.inf else 0.0
        if stop.release or stop.times_by_skill or stop.late_cost < math.inf:
            node = nodes[index]
            node.earliest, node.latest = max(stop.earliest, stop.release), stop.deadline
            node.service = min([stop.service, *(service for *_, service in stop.times_by_skill)])
    required = np.flatnonzero(nodes["prize"][:stops] == math.inf)
    priorities = [problem.stops[stop].priority for stop in required]
    nodes["worth"][required] = (_added if problem.priorities_add_up else _worths)(priorities)
    if isinstance(problem.travel, GreatCircle):
        east, north = np.radians(nodes["x"]), np.radians(nodes["y"])
        nodes["x"], nodes["y"] = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east)
        nodes["z"] = np.sin(north)
    return nodes


def _added(priorities: list[float]) -> list[float]:
    """The sum of the priorities decides, and then the number of stops."""
    step = min(np.diff(np.unique([0.0, *priorities])), default=1.0)
    return [max(0.0, own) / min(step, 1.0) * (len(priorities) + 1) + 1 for own in priorities]


def _worths(priorities: list[float]) -> list[float]:
    worth: dict[float, float] = {}
    below = 0.0
    for priority, count in sorted(Counter(priorities).items()):
        # Past 900 levels or so the doubling would overflow; the order still holds.
        worth[priority] = below + 1 if below < 1e280 else max(worth.values()) * 1.001
        below += worth[priority] * count
    return [worth[priority] for priority in priorities]


def _travel(
    problem: Problem, fleet: list[Vehicle], vehicles: Array, rules: Rules, nodes: Array
) -> tuple[Array, Array]:
    """The matrices of the profiles in use. It gives each vehicle type its profile and pace."""
    travels = [problem.travel_of(row) for row in fleet]
    profiles = list(dict.fromkeys(travels)) or [problem.travel]
    distances, durations = zip(
        *(_matrices(problem, own, rules, nodes) for own in profiles), strict=True
    )
    timed = any(map(len, durations))
    vehicles["profile"] = [profiles.index(own) for own in travels]
    vehicles["pace"] = [1.0 if timed else _pace(own) for own in travels]
    vehicles["pace"] /= [row.speed_factor for row in fleet]
    if not timed:
        # A cost that goes with the distance lets searches pass over more moves.
        vehicles["distance_cost"] += vehicles["driving_cost"] * vehicles["pace"]
        vehicles["driving_cost"] = 0.0
    if len(profiles) == 1:
        return distances[0], durations[0]
    each = zip(profiles, distances, durations, strict=True)
    times = [own if len(own) or not timed else length * _pace(of) for of, length, own in each]
    return np.concatenate(distances), np.concatenate(times)


def _matrices(problem: Problem, travel: Travel, rules: Rules, nodes: Array) -> tuple[Array, Array]:
    none = np.zeros((0, 0, 0))
    if not isinstance(travel, Matrix):
        if len(nodes) > LARGEST_MATRIX:
            return none, none
        distances = np.empty((1, len(nodes), len(nodes)))
        pairs = np.tile(np.arange(len(nodes), dtype=np.int32), (len(nodes), 1))
        measure_pairs(rules, nodes, pairs, distances[0])
        return distances, none

    rows = np.array([place.node for place in (*problem.stops, *problem.depots)])

    def by_node(matrix: Array) -> Array:
        result = np.zeros((1, len(nodes), len(nodes)))
        result[0, :-1, :-1] = np.where(rows[:, None] == rows, 0.0, matrix[np.ix_(rows, rows)])
        return np.minimum(result, NO_WAY, out=result)

    distances = by_node(travel.distances)
    if problem.rounding is Rounding.NEAREST:
        distances = np.floor(distances + 0.5 + NUDGE)
    elif problem.rounding is Rounding.DIMACS:
        distances = np.floor(distances * 10 + NUDGE) / 10
    if travel.durations is None:
        return distances, none
    durations = by_node(travel.durations)
    distances[durations == NO_WAY] = NO_WAY
    return distances, durations


def _paces(vehicles: Array, distances: Array, durations: Array, summary: Any) -> Array:
    """For each vehicle type, a summary of the times that a unit of distance takes on its legs."""
    paces = np.ones(max(1, len(durations)))
    for profile, (lengths, times) in enumerate(zip(distances, durations, strict=False)):
        if (real := (lengths > 0) & (lengths < NO_WAY)).any():
            paces[profile] = summary(times[real] / lengths[real])
    return paces[vehicles["profile"] * bool(len(durations))] * vehicles["pace"]


def _pace(travel: Travel) -> float:
    if isinstance(travel, GreatCircle):
        return 60 / travel.speed
    return travel.pace if isinstance(travel, Matrix) and travel.durations is None else 1.0


def _allowed(problem: Problem, types: Sequence[Vehicles], loads: Array, capacities: Array) -> Array:
    stops, labels = problem.stops, problem.labels
    allowed = np.ascontiguousarray((loads[: len(stops), None] <= capacities).all(axis=2))
    for index, stop in enumerate(stops):
        if stop.skills or stop.vehicle is not None:
            for column, own in enumerate(types):
                pin_holds = stop.vehicle is None or labels.matches(stop.vehicle, *own.keys[0])
                allowed[index, column] &= pin_holds and stop.skills <= own.row.skills
    return allowed


def _vehicles(problem: Problem, types: Sequence[Vehicles], used: set[str]) -> Array:
    vehicles = VehicleType.array(len(types), detailed=not used.isdisjoint(layout.DETAILED.split()))
    _copy_fields(vehicles, [own.row for own in types])
    for field in declarations(Vehicle).values():
        if field.kind is Kind.COST_PER_HOUR:
            vehicles[field.name] /= 60
    vehicles["clocked"] = minds_working_time(vehicles) | (problem.balance or "max_ride" in used)
    stops, open_end = len(problem.stops), len(problem.stops) + len(problem.depots)
    for index, (row, keys) in enumerate(types):
        vehicle = vehicles[index]
        vehicle.index, vehicle.count, vehicle.start_mark = index, len(keys), stops + 2 * index
        vehicle.start = open_end if row.open_start else stops + row.start
        vehicle.end = open_end if row.end_depot is None else stops + row.end_depot
        vehicle.shift_start, vehicle.shift_end = working_hours(problem, row)
        vehicle.horizon = max(depot.earliest for depot in problem.depots)
        vehicle.max_distance = min(row.max_distance, NO_WAY / 2)
        vehicle.deliveries_first = bool(row.backhauls)
        vehicle.must_deliver = row.backhauls == "strict"
        vehicle.walks = bool(
            row.breaks
            or row.break_after_driving < math.inf
            or used & {"gaps", "late_cost", "max_ride"}
            or (row.timed_breaks and "release" in used)
        )
    return vehicles
