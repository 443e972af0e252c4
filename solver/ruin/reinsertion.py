"""The recreation: the removed jobs go back one by one, in an order that is drawn by lot."""

import math

from solver.jit import inline, lesser, subkernel, unsigned, wide
from solver.kernels.insertion import (
    ANY_COST,
    Insertion,
    Request,
    cheapest_insertion,
    in_new_route,
    insert_job,
    nowhere,
)
from solver.kernels.instance import NOBODY, WALK, distance
from solver.kernels.rng import below, uniform
from solver.kernels.solution import UNSERVED
from solver.ruin.placing import cheapest_place, tagged
from solver.ruin.removal import weighted_prize
from solver.ruin.state import State
from solver.ruin.uniform_placing import cheapest_uniform_place

_OPENING_CHANCE = 0.01
_BLINK_CHANCE = 0.01
"""That a job of a uniform problem is placed by the general routine, which may overlook a leg."""
_HOPE_CHANCE = 0.5
_THOROUGH_CHANCE = 0.02


@inline
def _key(state: State, job: int, order: int) -> float:
    instance, node = state.instance, state.instance.nodes[unsigned(job)]
    if order < 4:
        return uniform(state.rng)
    if order < 8:
        return uniform(state.rng) * 1e-6 - node.demand - node.pickup
    if order < 11:
        from_depot = distance(instance, 0, instance.vehicles[0].start, job)
        return from_depot if order == 10 else -from_depot
    if order < 13:
        return node.latest - node.earliest
    return node.earliest if order == 13 else -node.latest


@subkernel
def _sort(state: State) -> int:
    """Each key's place is the number of smaller ones, which takes no branches to count.
    Returns the number of jobs."""
    instance, status, keys = state.instance, state.status, state.keys
    journal = state.solution.journal
    order, count = below(state.rng, 15 if status.timed else 11), unsigned(journal.change.removed)
    by_worth, jobs = status.ranked and status.unserved > 0 and uniform(state.rng) < 0.9, 0
    for entry in range(count):
        stop = journal.removed[entry].stop
        key = min(max(_key(state, stop, order), -1e30), 1e30)
        if by_worth:
            # Worths are at least a factor of two apart, so the key only orders equal ones.
            key = instance.nodes[stop].worth * (key / (1 + abs(key)) / 4 - 1)
        leads = not instance.rules.paired or instance.nodes[stop].job == stop
        keys[entry], jobs = tagged(key if leads else 1e31, entry + 1), jobs + leads
    for entry in range(count):
        smaller = 0
        for other in range(count):
            smaller += keys[other] < keys[entry]
        state.order[unsigned(smaller)] = journal.removed[entry].stop
    return jobs


@subkernel
def recreate(state: State, allowance: float, may_fail: bool, hasty: bool) -> bool:
    """Gives up, and returns False, once the plan is worse by the allowance. With `may_fail`
    it goes on regardless, and leaves out the jobs that find no place. If `hasty`, a job goes
    beside its nearest stop wherever the rules let it."""
    instance, solution, status, rng = state.instance, state.solution, state.status, state.rng
    change, jobs = solution.journal.change, _sort(state)
    blinking, walks = int(uniform(rng) / _BLINK_CHANCE), instance.rules.priced_by == WALK
    # A few stops may pay together though none does alone, so prizes sometimes count for more.
    hope = (
        1 / (1 - uniform(rng)) if instance.rules.optional and uniform(rng) < _HOPE_CHANCE else 1.0
    )
    for entry in range(jobs):
        if not change.objective < math.inf:
            return False
        job, at = wide(state.order[unsigned(entry)]), nowhere(math.inf)
        if entry == 0 and uniform(rng) < _OPENING_CHANCE:
            # A route of one stop is rarely the cheapest place, but may attract the others.
            at = in_new_route(instance, solution, job, below(rng, len(solution.free)), at)
        left = allowance - change.objective - status.penalty * change.overload
        prize = weighted_prize(state, job)
        if at.vehicle == NOBODY and hasty and prize == math.inf:
            at = _beside_nearest(state, Request(job, status.penalty, walks, False))
        if at.vehicle == NOBODY:
            cutoff = lesser(prize * hope, ANY_COST if may_fail else lesser(left, ANY_COST))
            if status.uniform and not may_fail and entry != blinking:
                at = cheapest_uniform_place(state, job, cutoff)
            else:
                thorough = walks and uniform(rng) < _THOROUGH_CHANCE
                at = cheapest_place(state, Request(job, status.penalty, walks, thorough), cutoff)
        if at.vehicle != NOBODY:
            insert_job(instance, solution, job, at)
        elif may_fail or prize < left:
            _leave_out(state, job, prize)
        else:
            return False
    return change.objective < math.inf


@subkernel
def _beside_nearest(state: State, request: Request) -> Insertion:
    solution, none = state.solution, nowhere(ANY_COST)
    for rank in range(state.near.shape[1]):
        near = solution.links[unsigned(state.near[unsigned(request.job), rank])]
        if near.route >= 0:
            return cheapest_insertion(state.instance, solution, request, near.previous, 2, none)
    return none


@subkernel
def _leave_out(state: State, job: int, prize: float) -> None:
    partner = state.instance.nodes[job].partner
    state.solution.links[job].route = UNSERVED
    state.solution.links[job if partner == NOBODY else partner].route = UNSERVED
    if prize < math.inf:
        state.solution.journal.change.objective += prize
    else:
        state.failures[job] += 1
