"""Filling one route after another: the paper's random start, and Gillett and Miller's sweep."""

import threading

import numpy as np

from solver.construction.vehicles import assign_vehicles, some_vehicle_can_drive
from solver.jit import Array, inline, kernel
from solver.kernels.cost import keeps_all_rules
from solver.kernels.encoding import Encoding
from solver.kernels.insertion import add_cheapest, append_job
from solver.kernels.instance import Instance
from solver.kernels.pricing import price_route
from solver.kernels.solution import Solution, empty_solution, read_route
from solver.model import Route


def at_random(encoding: Encoding, seed: int, cancel: threading.Event) -> list[Route]:
    order = np.random.default_rng(seed).permutation(encoding.jobs)
    return _fill_routes(encoding, order, tidy=False)


def by_sweep(encoding: Encoding, seed: int, cancel: threading.Event) -> list[Route]:
    problem, jobs = encoding.problem, encoding.jobs
    if not len(jobs):
        return []
    starts = np.unique(encoding.instance.vehicles["start"])
    to_depots = encoding.distances_to(np.tile(starts, (len(problem.stops), 1)))
    homes = starts[to_depots[jobs].argmin(axis=1)]
    points = np.array([(place.x, place.y) for place in (*problem.stops, *problem.depots)])
    points = np.vstack([points, points[jobs].mean(axis=0)])  # For a vehicle with no start.
    east, north = (points[jobs] - points[homes]).T
    return _fill_routes(encoding, jobs[np.lexsort((np.arctan2(north, east), homes))], tidy=True)


def _fill_routes(encoding: Encoding, jobs: Array, *, tidy: bool) -> list[Route]:
    """Start a new route whenever the next job does not fit. It goes to the end of the route,
    or with `tidy` to its cheapest position."""
    instance = encoding.instance
    stops = np.zeros(instance.rules.stops, np.int32)
    opens = np.zeros(instance.rules.stops, np.bool_)
    size = _fill(instance, empty_solution(instance, 1), jobs, tidy, stops, opens)
    routes = np.split(stops[:size], np.flatnonzero(opens))
    return assign_vehicles(encoding, [route.tolist() for route in routes if len(route)])


@inline
def _take_in(instance: Instance, scratch: Solution, stops: Array, size: int, job: int) -> bool:
    for vehicle in range(len(instance.vehicles)):
        grown = add_cheapest(instance, scratch, vehicle, stops, size, job)
        if grown > size and keeps_all_rules(price_route(instance, vehicle, stops[:grown])):
            return True
        read_route(scratch, 0, stops)
    return False


@kernel
def _fill(
    instance: Instance, scratch: Solution, jobs: Array, tidy: bool, stops: Array, opens: Array
) -> int:
    first = end = 0
    for index in range(len(jobs)):
        grown = append_job(instance, stops, end, jobs[index])
        if tidy:
            fits = _take_in(instance, scratch, stops[first:], end - first, jobs[index])
        else:
            fits = some_vehicle_can_drive(instance, stops[first:grown])
        if not fits:
            first, opens[end] = end, True
            append_job(instance, stops, end, jobs[index])
        end = grown
    return end
