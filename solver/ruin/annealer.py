"""One thread's share of the search: a plan that it cools over a set number of iterations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.jit import Array
from solver.kernels.insertion import FORBIDDEN
from solver.kernels.instance import Instance
from solver.kernels.solution import ELSEWHERE, UNSERVED, Solution, empty_solution, take_routes
from solver.ruin.annealing import anneal
from solver.ruin.parameters import BRISK_PENALTY_STEP, Parameters
from solver.ruin.state import SHORT_ROUTE, State

Part = tuple[Solution, Array]
"""A solution, and the indices of some of its routes."""


@dataclass(frozen=True, kw_only=True)
class Task:
    parts: Sequence[Part]
    """The routes to start from. A stop that is on two stays on the first."""
    stops: Array
    """All that it is to serve."""
    vehicles: Array
    """How many of each type it may use,"""
    most_routes: int | None = None
    """and how many in all."""
    reducing: bool = False
    """End as soon as all the stops are served."""
    iterations: int
    hot: float
    cold: float
    complete: bool
    """A plan that serves every stop is known, so a stop need never be left out."""
    insistent: bool = False
    """Spend cost on serving the stops that are hard to fit."""
    prize_weight: float = 1.0
    leeway: tuple[float, float] = (0.0, 0.0)
    """The share of the routes that may be overloaded at a time, at its start and end."""
    penalty_step: float = BRISK_PENALTY_STEP
    seeds: Array | None = None
    """The stops round which to ruin. None is all."""


class Annealer:
    def __init__(self, state: State, parameters: Parameters) -> None:
        self.state, self._parameters = state, parameters
        self.remaining = 0
        self._penalty = parameters.first_penalty * parameters.load_cost
        state.status.least_penalty = parameters.least_penalty * parameters.load_cost
        state.status.descent_chance = parameters.descent_chance

    def begin(self, task: Task) -> None:
        state, status, leg = self.state, self.state.status, self._parameters.leg
        if status.bends_capacity:
            self._penalty = status.penalty
        status.bends_capacity = task.complete and self._parameters.bends_capacity
        status.penalty = self._penalty if status.bends_capacity else FORBIDDEN
        status.penalty_step = task.penalty_step
        self._load(task)
        totals = state.solution.totals
        status.temperature = task.hot * leg
        status.cooling = (task.cold / task.hot) ** (1 / max(1, task.iterations))
        first, last = (share * totals.routes for share in task.leeway)
        status.tolerated, status.strictness = first, (first - last) / max(1, task.iterations)
        status.prize_weight = task.prize_weight
        status.urgency = 0.1 * leg if task.insistent else 0.0
        sizes = state.solution.routes["size"][: totals.routes].astype(np.int64)
        status.mean_size = max(1.0, sizes.sum() / max(1, totals.routes))
        # An unserved stop counts as on a route of none, since it offers no legs to those near it.
        status.long_routes = sizes @ sizes > SHORT_ROUTE * len(task.stops)
        seeds = task.stops if task.seeds is None else task.seeds
        state.seeds[: len(seeds)], status.seeds = seeds, len(seeds)
        self.remaining = task.iterations

    def run(self, iterations: int) -> int:
        """Returns how many were run: fewer if it was halted."""
        status = self.state.status
        done = anneal(self.state, iterations) if status.seeds else iterations
        self.remaining = 0 if status.reducing and not status.unserved else self.remaining - done
        return done

    def _load(self, task: Task) -> None:
        state, status, solution = self.state, self.state.status, self.state.solution
        solution.route_of[:], solution.route_of[task.stops] = ELSEWHERE, UNSERVED
        solution.free[:], status.reducing = task.vehicles, task.reducing
        limited = task.most_routes is not None
        solution.totals.reserve = task.vehicles.sum() - task.most_routes if limited else 0
        solution.totals.routes = state.best.totals.routes = 0
        for source, routes in task.parts:
            take_routes(state.instance, solution, source, routes, status.bends_capacity)
        unserved = np.flatnonzero(solution.route_of == UNSERVED)
        nodes = state.instance.nodes[unserved]
        unserved = unserved[(nodes["job"] == unserved) & np.isinf(nodes["prize"])]
        state.unserved[: len(unserved)], status.unserved = unserved, len(unserved)
        status.fresh, status.best_objective = True, math.inf


def joined(instance: Instance, solutions: Sequence[Solution]) -> Solution:
    """All their routes, priced afresh, in a solution that is only to be kept."""
    parts = [(solution, solution.in_use) for solution in solutions]
    count = sum(len(routes) for _, routes in parts)
    whole = empty_solution(instance, count, segments=False, journal=False)
    for source, routes in parts:
        take_routes(instance, whole, source, routes, True)
    return whole


def rank(instance: Instance, solution: Solution, *, fewest: bool) -> tuple[float, ...]:
    """Of a `joined` solution. Lower is better."""
    if solution.totals.overloaded:
        return (math.inf,)
    lost = instance.nodes["worth"][np.flatnonzero(solution.route_of < 0)]
    return math.fsum(lost.tolist()), solution.totals.routes * fewest, solution.totals.objective


def centres(points: Array, solution: Solution) -> Array:
    """Of the routes of a `joined` solution."""
    served, sizes = solution.route_of >= 0, solution.routes["size"]
    sums = [np.bincount(solution.route_of[served], axis, len(sizes)) for axis in points[served].T]
    return np.column_stack(sums) / np.maximum(sizes[:, None], 1)
