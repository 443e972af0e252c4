"""Lays out the arrays of one tabu search."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.kernels.arrays import Key
from solver.kernels.encoding import Encoding
from solver.kernels.insertion import FORBIDDEN
from solver.kernels.instance import NOBODY
from solver.kernels.rng import seeded
from solver.kernels.solution import UNSERVED, empty_solution, save_copy, tally
from solver.model import Route
from solver.neighbourhoods import NEIGHBOURHOODS
from solver.neighbourhoods.choosing import Cursor
from solver.neighbourhoods.context import (
    CELLS_IN_A_GROUP,
    EDGES,
    NEVER,
    OWN_RULE,
    ROUTES,
    Cell,
    Context,
    Neighbourhood,
    Policy,
    rewrite,
)
from solver.neighbourhoods.moves import empty_drafts
from solver.neighbourhoods.own import NO_MOVES, SUFFIX
from solver.neighbourhoods.tabu_list import empty_tabu_list, forbid
from solver.search.loop import ANNEALING, DESCENT, TABU_SEARCH, Progress, State
from solver.search.settings import ANNEALING_ITERATIONS, Settings

# For a self-adjusting neighbourhood: the iterations after which it returns to its best plan,
# and the share of a mean leg that a move pays if its stops have been moved as often as any.
_PATIENCE = 5000
_REPETITION_COST = 0.03
_FIRST_TEMPERATURE = 0.5
"""As a share of a mean leg of the best plan."""
_METHODS = {"descent": DESCENT, "annealing": ANNEALING}


class Assembly(NamedTuple):
    keys: list[Key]
    """The vehicle of each route in the solution."""
    moves: Any
    context: Context
    state: State


def neighbourhood_of(settings: Settings) -> Neighbourhood:
    if settings.neighbourhood == SUFFIX:
        return NO_MOVES  # It stands for every student's while the kernels are compiled.
    if settings.neighbourhood not in NEIGHBOURHOODS:
        raise InputError(
            f"there is no neighbourhood {settings.neighbourhood!r}: "
            f"choose from {', '.join(NEIGHBOURHOODS)}, or load your own first"
        )
    return NEIGHBOURHOODS[settings.neighbourhood]


def tenure_of(settings: Settings, stops: int) -> int:
    """The one in force."""
    if settings.method in _METHODS:
        return 0
    tenure = (
        neighbourhood_of(settings).tenure(stops) if settings.tenure is None else settings.tenure
    )
    return min(tenure, NEVER // 4)


def assemble(
    encoding: Encoding, settings: Settings, best: list[Route], current: list[Route]
) -> Assembly:
    neighbourhood, instance = neighbourhood_of(settings), encoding.instance
    stops, method = len(encoding.problem.stops), _METHODS.get(settings.method, TABU_SEARCH)
    adjusting = neighbourhood.self_adjusting and method == TABU_SEARCH
    tenure = tenure_of(settings, stops)
    keys = encoding.keys_with_spares(best + current)
    if settings.fewest_vehicles:
        keys = [key for key in keys if key in {route.key for route in best + current}]
    solution = encoding.solution(best, keys)
    solution.routes["penalty"] = FORBIDDEN
    moves, cells = neighbourhood.prepare(encoding, solution, settings)
    attributes = OWN_RULE if neighbourhood.code else EDGES if neighbourhood.by_edges else ROUTES
    draft, kept = empty_drafts(stops)
    context = Context(
        instance,
        solution,
        empty_solution(instance, 1, journal=False),
        Policy.new(attributes=attributes, bends_capacity=adjusting, aspiration=settings.aspiration),
        empty_tabu_list(stops, tenure, spread=tenure if adjusting else 0),
        draft,
        kept,
        seeded(settings.seed),
        cells=Cell.array(cells, allowed=-math.inf),
        groups=Cell.array(-(-cells // CELLS_IN_A_GROUP), allowed=-math.inf),
        scanned=np.full(len(keys), NOBODY),
        fingerprints=np.zeros(len(keys), np.int64),
        repetitions=np.zeros(stops),
        halt=np.zeros(1, np.bool_),
    )

    waiting = encoding.jobs[solution.route_of[encoding.jobs] == UNSERVED]
    mean_leg = solution.routes["cost"].sum() / max(1, solution.routes["size"].sum() + len(best))
    progress = Progress.new(
        method=method,
        tenure=tenure,
        stall=NEVER if settings.stall_limit is None else min(settings.stall_limit, NEVER),
        patience=_PATIENCE if adjusting else NEVER,
        first_temperature=settings.temperature or max(mean_leg * _FIRST_TEMPERATURE, 1e-9),
        cooling=min(settings.iterations or ANNEALING_ITERATIONS, NEVER),
        repetition_cost=mean_leg * stops * _REPETITION_COST if adjusting else 0.0,
    )
    state = State(
        progress,
        Cursor.new(),
        empty_solution(instance, len(keys), segments=False, journal=False),
        waiting[np.argsort(-instance.nodes["worth"][waiting], kind="stable")],
        tried=np.full(len(keys), NOBODY),
    )
    save_copy(solution, state.best)
    _move_to(context, keys, current)
    if solution.totals.overloaded and not adjusting:
        _move_to(context, keys, best)
    return Assembly(keys, moves, context, state)


def _move_to(context: Context, keys: list[Key], routes: list[Route]) -> None:
    stops = {route.key: route.stops for route in routes}
    for index, key in enumerate(keys):
        rewrite(context, index, np.array(stops.get(key, ()), np.int32))
    tally(context.instance, context.solution)


def inherit_tabu_list(old: Assembly, new: Assembly) -> None:
    """Carry over what is still tabu, for no longer than the new tenure."""
    attributes, iteration = old.context.policy.attributes, old.state.progress.iteration
    if attributes != new.context.policy.attributes:
        return
    latest = iteration + new.state.progress.tenure
    index_of = {key: index for index, key in enumerate(new.keys)}
    entries = old.context.tabu.entries
    holding = np.sort(entries[entries["until"] > iteration], order="until")
    for stop, other, until, grouping, _ in holding.tolist():
        other = index_of.get(old.keys[other]) if attributes == ROUTES else other
        if other is not None:
            forbid(new.context.tabu, stop, other, min(until, latest), grouping)
