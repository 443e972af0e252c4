"""Cheapest insertion, from nothing or into a plan that lacks some stops."""

import math
import threading

from solver.errors import Cancelled
from solver.jit import Array, Record, kernel, subkernel
from solver.kernels.encoding import Encoding
from solver.kernels.insertion import (
    ANY_COST,
    FORBIDDEN,
    cheapest_in_route,
    nowhere,
    prize_of,
    serve,
)
from solver.kernels.instance import EPSILON, NOBODY, Instance, detour
from solver.kernels.solution import Solution, is_usable
from solver.model import Route

_LOOK_UPS_IN_A_CALL = 2_000_000


class Waiting(Record):
    job: int
    bound: float  # It costs at least this to insert. Infinite once it is dealt with.


@subkernel
def _next_in_line(instance: Instance, waiting: Array) -> int:
    """The cheapest of the most important jobs."""
    best, worth, least = NOBODY, -1.0, math.inf
    for index in range(len(waiting)):
        bound, own_worth = waiting[index].bound, instance.nodes[waiting[index].job].worth
        if bound < math.inf and (own_worth > worth or (own_worth == worth and bound < least)):
            best, worth, least = index, own_worth, bound
    return best


@subkernel
def _lower_bounds(instance: Instance, solution: Solution, waiting: Array, stop: int) -> None:
    """Take in the two edges that an inserted stop has brought."""
    links = solution.links
    route, before = solution.routes[links[stop].route], links[stop].previous
    after = links[stop].next
    rate = instance.vehicles[route.vehicle].distance_cost
    for index in range(len(waiting)):
        other = waiting[index]
        if other.bound < math.inf:
            ahead = detour(instance, route.profile, links[before].node, other.job, stop)
            behind = detour(instance, route.profile, stop, other.job, links[after].node)
            other.bound = min(other.bound, rate * min(ahead, behind))


@kernel
def _insert_cheapest(instance: Instance, solution: Solution, waiting: Array, turns: int) -> bool:
    """Returns whether it is done."""
    for _ in range(turns):
        chosen = _next_in_line(instance, waiting)
        if chosen == NOBODY:
            return True
        entry = waiting[chosen]
        best = nowhere(min(ANY_COST, prize_of(instance, waiting[chosen].job)))
        for index in range(len(solution.routes)):
            if is_usable(solution.routes[index]):
                best = cheapest_in_route(instance, solution, entry.job, index, FORBIDDEN, best)
        if best.vehicle == NOBODY:
            entry.bound = math.inf
        elif best.cost > entry.bound + EPSILON:
            entry.bound = best.cost  # Its best gap is gone, so another job may now be cheaper.
        else:
            serve(instance, solution, entry.job, best)
            entry.bound = math.inf
            _lower_bounds(instance, solution, waiting, entry.job)
    return False


def insert_missing(encoding: Encoding, routes: list[Route], cancel: threading.Event) -> list[Route]:
    """Add the jobs that are on no route, as far as they fit, and pay if they have a prize."""
    served = {stop for route in routes for stop in route.stops}
    missing, spares = [job for job in encoding.jobs.tolist() if job not in served], 16
    while missing:
        keys = encoding.keys_with_spares(routes, min(spares, len(missing)))
        solution = encoding.solution(routes, keys)
        waiting = Waiting.array(len(missing), job=missing, bound=-math.inf)
        turns = 1 + _LOOK_UPS_IN_A_CALL // len(solution.stops)
        while not _insert_cheapest(encoding.instance, solution, waiting, turns):
            if cancel.is_set():
                raise Cancelled
        with_spare = set(solution.routes["vehicle"][solution.routes["spare"]].tolist())
        if spares >= len(missing) or set(solution.free.nonzero()[0].tolist()) <= with_spare:
            return encoding.routes(solution, keys)
        spares *= 8  # A type ran out of routes before it ran out of vehicles.
    return routes
