"""What one thread of ruin and recreate works on."""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, Int32, Record
from solver.kernels.instance import SUMS, Instance
from solver.kernels.rng import Rng, seeded
from solver.kernels.solution import Solution, empty_solution

NEAR_FOR_RUIN = 64
NEAR_FOR_INSERTION = 10
SHORT_ROUTE = 30
"""Such routes are scanned whole. In longer ones, only the legs at near stops are tried."""


class Status(Record):
    uniform: bool  # Sums price every route, all vehicles are alike, and distances are symmetric.
    ranked: bool  # Priorities differ.
    timed: bool  # Some stop has a window.
    sums_suffice: bool  # It is uniform, and each route ends where it starts.
    near_for_insertion: int
    descent_chance: float
    descents: int
    queue_start: int  # These two count on, and wrap round the array.
    queue_end: int
    temperature: float
    cooling: float  # The factor from one iteration to the next.
    mean_size: float  # Of a route.
    long_routes: bool  # The route of a stop has on average more than `SHORT_ROUTE`.
    fresh: bool  # No iteration has been run on this plan.
    penalty: float  # For each unit of overload.
    least_penalty: float
    penalty_step: float  # The factor by which a review changes it.
    bends_capacity: bool
    urgency: float  # What each failure to serve a job adds to the price of leaving it out.
    prize_weight: float  # What a prize counts for.
    reducing: bool  # All that counts is to serve every job with these vehicles.
    seeds: int  # These two say how much of the arrays of those names is filled.
    unserved: int
    insertions: int
    best_objective: float
    iterations: int
    overloaded_sum: int  # Of routes, over the iterations since the penalty was last reviewed,
    tolerated: float  # and the mean that the penalty aims at,
    strictness: float  # which falls by this much in each iteration.
    centre: int  # The stop round which the last ruins were seeded.


class Mark(Record):
    """What the local search keeps at hand for a link."""

    demand: float
    carried: float  # The demand of its route up to and with it.
    saving: float  # In distance, if it is taken out.
    position: Int32
    queued: bool


class RouteMark(Record):
    version: int  # For which its links' marks hold.
    journalled: int  # The last descent in which all its links went into the journal.


class State(NamedTuple):
    instance: Instance
    solution: Solution
    best: Solution
    status: Status
    rng: Rng
    near: Array
    seeds: Array
    """The stops round which to ruin."""
    unserved: Array
    """The jobs without a prize."""
    failures: Array
    """For each job, how often it found no place."""
    keys: Array
    """By which the removed jobs are sorted,"""
    order: Array
    """and those jobs in that order."""
    candidates: Array
    """Links near which to try a job."""
    bounds: Array
    """On what a job would cost on each of some legs, tagged with the link before it."""
    marks: Array
    route_marks: Array
    queue: Array
    """The stops that may have a move."""
    draft: Array
    other_draft: Array
    """The two routes as they would be after a move."""
    halt: Array
    """Another thread sets its one element to end the work early."""


def new_state(instance: Instance, near: Array, seed: int, halt: Array) -> State:
    stops, vehicles, rules = len(near), instance.vehicles, instance.rules
    routes = min(stops, int(vehicles["count"].sum())) + 1
    alike = len(vehicles) == 1 and vehicles[0].rate > 0
    uniform = rules.priced_by == SUMS and rules.symmetric and alike
    status = Status.new(
        uniform=uniform,
        sums_suffice=uniform and vehicles[0].start == vehicles[0].end,
        ranked=len(np.unique(instance.nodes["worth"][:stops])) > 1,
        timed=np.isfinite(instance.nodes["latest"][:stops]).any(),
        near_for_insertion=min(near.shape[1], NEAR_FOR_INSERTION),
    )
    return State(
        instance.for_another_thread(),
        empty_solution(instance, routes, segments=rules.priced_by != SUMS),
        empty_solution(instance, routes, segments=False, journal=False),
        status,
        seeded(seed),
        near,
        seeds=np.zeros(stops, np.int32),
        unserved=np.zeros(stops, np.int32),
        failures=np.zeros(stops),
        keys=np.zeros(stops),
        order=np.zeros(stops, np.int32),
        candidates=np.zeros(3 * routes + NEAR_FOR_INSERTION, np.uint32),
        bounds=np.zeros(stops + 3 * routes + 2 * NEAR_FOR_INSERTION + 1),
        marks=Mark.array(stops + 2 * routes),
        route_marks=RouteMark.array(routes),
        queue=np.zeros(stops + 1, np.int32),
        draft=np.zeros(stops + 1, np.int32),
        other_draft=np.zeros(stops + 1, np.int32),
        halt=halt,
    )
