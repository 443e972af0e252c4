"""The tabu search itself. `advance` is the paper's loop; the rest are its steps.

Descent and annealing are the same loop with an empty tabu list, and a test that a move must pass.
"""

import math
from typing import Any, NamedTuple

from solver.jit import Array, Record, inline, kernel, subkernel, wide
from solver.kernels.insertion import (
    ANY_COST,
    FORBIDDEN,
    cheapest_in_route,
    nowhere,
    prize_of,
    serve,
)
from solver.kernels.instance import EPSILON, NOBODY
from solver.kernels.rng import below, uniform
from solver.kernels.solution import UNSERVED, Solution, is_usable, read_route, save_copy, tally
from solver.neighbourhoods import moves as drafts
from solver.neighbourhoods.attributes import forbid_undoing
from solver.neighbourhoods.choosing import Cursor, choose_move, draw_move, is_local_optimum
from solver.neighbourhoods.context import CHOOSE, DRAW, SHORTLIST, Context, Query, rewrite, settle
from solver.neighbourhoods.moves import CHOSEN, recall_chosen
from solver.neighbourhoods.offer import improves
from solver.search.records import Event

NEW_BEST, UPHILL, ASPIRATION, LOCAL_OPTIMUM, PASSED, OVERLOADED, RETURNED, SERVED, REJECTED = map(
    int, Event
)
TABU_SEARCH, DESCENT, ANNEALING = range(3)
LAST_TEMPERATURE = 0.01
"""As a share of the first."""


class Progress(Record):
    method: int
    iteration: int
    best_iteration: int
    tenure: int
    stall: int
    patience: int  # Iterations after which it returns to the best plan.
    left_best: int  # The last iteration that ended on the best plan.
    converged: bool  # A descent has found no move that improves.
    first_temperature: float
    cooling: int  # The iterations from the first temperature to the last.
    temperature: float
    draw: float  # The random number that annealing held against the last uphill move's chance.
    dictated: bool  # The chosen move is one that the user picked.
    tidied: float  # The change in cost that followed the last move.
    repetition_cost: float


class State(NamedTuple):
    progress: Progress
    cursor: Cursor
    best: Solution
    waiting: Array
    """The jobs that were unserved at the start but need not be, the most important first."""
    tried: Array
    """For each route, the version of it in which they found no room."""


@subkernel
def advance(moves: Any, context: Context, state: State, trace: Array, until: int) -> int:
    """Run up to one iteration for each row of the trace, and return how many were run."""
    progress = state.progress
    for row in range(len(trace)):
        if progress.iteration - progress.best_iteration >= progress.stall or progress.converged:
            return row
        events = _step_aside(context, state)
        if not events:
            # Find the best neighbour that is not tabu, even if it is worse than the current plan.
            if not _find_move(moves, context, state):
                return row
            events = _refuse(context, state)
        if not events:
            # Go there, and make the way back tabu.
            events = _make_move(moves, context, state)
        progress.iteration += 1
        if _is_new_best(context.solution, state.best):
            save_copy(context.solution, state.best)
            progress.best_iteration = progress.left_best = progress.iteration
            events |= NEW_BEST
        _note(trace, row, context, state, events)
        if trace[row].events & until or context.halt[0]:
            return row + 1
    return len(trace)


@kernel
def advance_or_survey(moves: Any, context: Context, state: State, trace: Array, until: int) -> int:
    """With no rows it only fills the shortlists, and returns whether it got through all moves.
    One entry point for both halves the time to compile."""
    if len(trace) == 0:
        return int(choose_move(moves, context, _query(context, state, SHORTLIST), state.cursor))
    return advance(moves, context, state, trace, until)


@inline
def _to_beat(best: Solution) -> float:
    """A new best has to be better by a margin, lest rounding noise pass for one."""
    return best.totals.objective - EPSILON * (1 + abs(best.totals.objective) * 1e-3)


@inline
def _is_new_best(solution: Solution, best: Solution) -> bool:
    totals = solution.totals
    return totals.overloaded == 0 and (
        totals.objective < _to_beat(best) or totals.served > best.totals.served
    )


@subkernel
def _query(context: Context, state: State, purpose: int) -> Query:
    progress, totals, level = state.progress, context.solution.totals, -math.inf
    # A move changes too few routes to mend more than two overloaded ones.
    if context.policy.aspiration and totals.overloaded <= 2:
        level = _to_beat(state.best) - totals.objective
    weight = progress.repetition_cost / (progress.iteration + len(context.repetitions) + 1)
    return Query(wide(purpose), progress.iteration + 1, level, weight)


@inline
def _find_move(moves: Any, context: Context, state: State) -> bool:
    """Returns False if it was halted."""
    if state.progress.dictated:
        return True
    if state.progress.method == ANNEALING:
        return draw_move(moves, context, _query(context, state, DRAW))
    return choose_move(moves, context, _query(context, state, CHOOSE), state.cursor)


@subkernel
def _refuse(context: Context, state: State) -> int:
    """The events of an iteration that does not make the move it found, or else 0."""
    progress, move = state.progress, context.kept.moves[CHOSEN]
    if progress.dictated:
        return 0
    if progress.method == DESCENT and (move.score == math.inf or not improves(move)):
        progress.converged = True
        return PASSED | LOCAL_OPTIMUM
    if move.score == math.inf:
        return PASSED  # Where every move is tabu, the list only ages.
    if progress.method == ANNEALING:
        cooled = progress.iteration % progress.cooling / progress.cooling
        score = move.score - move.tie_break
        progress.temperature = progress.first_temperature * LAST_TEMPERATURE**cooled
        progress.draw = uniform(context.rng)
        if score > EPSILON and progress.draw >= math.exp(-score / progress.temperature):
            return REJECTED
    return 0


@subkernel
def _make_move(moves: Any, context: Context, state: State) -> int:
    progress, solution, draft = state.progress, context.solution, context.draft
    move, iteration = context.kept.moves[CHOSEN], state.progress.iteration + 1
    change = move.delta + move.imbalance_penalty
    # Annealing sees one neighbour at a time, so it cannot know a local optimum.
    worse = progress.method != ANNEALING and change > EPSILON
    from_local_optimum = worse and is_local_optimum(moves, context, iteration)

    recall_chosen(draft, context.kept)
    tenure = progress.tenure + below(context.rng, context.tabu.counts.spread + 1)
    forbid_undoing(context, iteration + tenure)
    for part in range(move.parts):
        rewrite(context, draft.routes[part], draft.stops[draft.ends[part] : draft.ends[part + 1]])
    tally(context.instance, solution)
    cost, objective = solution.totals.cost, _without_tie_break(context)
    settle(moves, context, iteration)
    tally(context.instance, solution)
    progress.tidied, progress.dictated = solution.totals.cost - cost, False

    events = ASPIRATION if move.verdict == drafts.ASPIRATION else 0
    if change + (_without_tie_break(context) - objective) > EPSILON:
        events |= UPHILL | (LOCAL_OPTIMUM if from_local_optimum else 0)
    return events


@inline
def _without_tie_break(context: Context) -> float:
    totals = context.solution.totals
    return totals.objective - context.instance.vehicles[0].work_weight * totals.work


@subkernel
def _step_aside(context: Context, state: State) -> int:
    """The two things, neither from the paper, that can take the place of a move."""
    solution, progress = context.solution, state.progress
    if progress.dictated or state.cursor.group:  # A choice of move is made, or under way.
        return 0
    if (
        len(state.waiting)
        and solution.totals.overloaded == 0
        and _serve_a_waiting_job(context, state)
    ):
        return SERVED
    if progress.iteration - progress.left_best < progress.patience:
        return 0
    for index in range(len(solution.routes)):
        if solution.routes[index].version != state.best.routes[index].version:
            rewrite(context, index, solution.stops[: read_route(state.best, index, solution.stops)])
    tally(context.instance, solution)
    progress.left_best = progress.iteration + 1
    return RETURNED


@subkernel
def _serve_a_waiting_job(context: Context, state: State) -> bool:
    """Fit in the most important unserved job for which a changed route now has room, unless it
    has a prize that does not pay for that."""
    instance, solution = context.instance, context.solution
    worth, best, chosen = 0.0, nowhere(ANY_COST), NOBODY
    for index in range(len(solution.routes)):
        untried = state.tried[index] != solution.routes[index].version
        for rank in range(
            len(state.waiting) if untried and is_usable(solution.routes[index]) else 0
        ):
            job = state.waiting[rank]
            if instance.nodes[job].worth < worth:
                break
            if solution.links[job].route == UNSERVED:
                cutoff = best.cost if instance.nodes[job].worth == worth else ANY_COST
                cutoff = min(cutoff, prize_of(instance, job) - EPSILON)
                found = cheapest_in_route(
                    instance, solution, job, index, FORBIDDEN, nowhere(cutoff)
                )
                if found.vehicle != NOBODY:
                    worth, best, chosen = instance.nodes[job].worth, found, job
    if chosen == NOBODY:
        for index in range(len(solution.routes)):
            state.tried[index] = solution.routes[index].version
        return False
    serve(instance, solution, chosen, best)
    index = solution.links[chosen].route
    rewrite(context, index, solution.stops[: read_route(solution, index, solution.stops)])
    return True


@inline
def _note(trace: Array, row: int, context: Context, state: State, events: int) -> None:
    entry, totals, whole = trace[row], context.solution.totals, 0
    for index in range(len(context.fingerprints)):
        whole += context.fingerprints[index]
    entry.iteration, entry.fingerprint = state.progress.iteration, whole
    entry.cost, entry.best = totals.cost, state.best.totals.cost
    entry.events = events | (OVERLOADED if totals.overloaded else 0)
