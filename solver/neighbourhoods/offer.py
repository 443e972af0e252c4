"""Judging a drafted move: its exact price, its verdict, and whether it is kept."""

import math

from solver.jit import inline, lesser, subkernel
from solver.kernels.instance import EPSILON
from solver.kernels.pricing import price_route
from solver.kernels.rng import uniform
from solver.neighbourhoods.attributes import inspect_attributes
from solver.neighbourhoods.context import (
    DRAW,
    PROBE,
    SHORTLIST,
    Bounds,
    Context,
    Query,
    barred,
    passed_over,
)
from solver.neighbourhoods.moves import (
    ALLOWED,
    ASPIRATION,
    CHOSEN,
    FIRST_ALLOWED,
    FIRST_INFEASIBLE,
    FIRST_TABU,
    INFEASIBLE,
    ROWS,
    TABU,
    Kept,
    Move,
    keep,
)


@subkernel
def offer(context: Context, query: Query, bounds: Bounds) -> Bounds:
    move, kept = context.draft.move, context.kept
    if query.purpose == DRAW:
        move.lot = uniform(context.rng)
        if move.lot >= kept.moves[CHOSEN].lot:
            return bounds
    feasible, overloaded = _price(context, query.purpose == SHORTLIST)
    if not feasible and query.purpose != SHORTLIST:
        return bounds
    is_a_move, repetitions = inspect_attributes(context, query.iteration)
    if not is_a_move:
        return bounds
    if query.purpose == PROBE:
        return _with_cutoff(bounds, -math.inf) if improves(move) and not move.overloaded else bounds

    change = move.delta + move.imbalance_penalty + move.tie_break
    least = change + move.overload_penalty  # The weight of repetition shrinks, so it is left out.
    uphill = least - move.tie_break > -EPSILON
    move.repetition_penalty = query.repetition_weight * repetitions if uphill else 0.0
    move.score = least + move.repetition_penalty
    if not feasible:
        move.verdict = INFEASIBLE
    elif move.tabu_until == 0:
        move.verdict, bounds = ALLOWED, passed_over(bounds, least)
    else:
        move.verdict = ASPIRATION if overloaded == 0 and change < query.aspiration_level else TABU
        bounds = barred(bounds, math.inf if move.overloaded else change, move.tabu_until)

    if query.purpose == SHORTLIST:
        return _with_cutoff(bounds, _shortlist(context) - EPSILON)
    if query.purpose == DRAW or (move.verdict != TABU and move.score < bounds.cutoff):
        keep(context.draft, kept, CHOSEN)
        return bounds if query.purpose == DRAW else _with_cutoff(bounds, move.score - EPSILON)
    return bounds


@inline
def improves(move: Move) -> bool:
    return move.delta + move.imbalance_penalty < -EPSILON


@inline
def _with_cutoff(bounds: Bounds, cutoff: float) -> Bounds:
    return Bounds(lesser(cutoff, bounds.cutoff), bounds.allowed, bounds.tabu, bounds.expires)


@inline
def _price(context: Context, regardless: bool) -> tuple[bool, int]:
    """Whether the move may be made, and how many routes would then be overloaded."""
    instance, draft, move = context.instance, context.draft, context.draft.move
    solution = context.solution
    feasible, overloaded, bends = True, solution.totals.overloaded, context.policy.bends_capacity
    move.delta = move.overload_penalty = move.imbalance_penalty = move.tie_break = 0.0
    move.overloaded = False
    for part in range(move.parts):
        route = solution.routes[draft.routes[part]]
        stops = draft.stops[draft.ends[part] : draft.ends[part + 1]]
        price = price_route(instance, route.vehicle, stops)
        move.overloaded |= price.overload > 0
        feasible &= price.objective < math.inf and (bends or price.overload == 0)
        if not (feasible or regardless):
            break
        move.delta += price.cost - route.cost
        if price.objective < math.inf:
            vehicle = instance.vehicles[route.vehicle]
            tie_break = vehicle.work_weight * (price.work - route.work)
            move.tie_break += tie_break
            if vehicle.balance_weight:
                penalties = (price.objective - price.cost) - (route.objective - route.cost)
                move.imbalance_penalty += penalties - tie_break
        if bends:
            move.overload_penalty += route.penalty * (price.overload - route.overload)
        overloaded += (price.overload > 0) - (route.overload > 0)
    return feasible, overloaded


@inline
def _worst_row(kept: Kept, first: int, end: int) -> int:
    worst = first
    for row in range(first, end):
        if kept.moves[row].score > kept.moves[worst].score:
            worst = row
    return worst


@subkernel
def _shortlist(context: Context) -> float:
    """Returns the score of the worst allowed move that is listed."""
    kept, move = context.kept, context.draft.move
    first, end = FIRST_ALLOWED, FIRST_TABU
    if move.verdict == TABU:
        first, end = FIRST_TABU, FIRST_INFEASIBLE
    elif move.verdict == INFEASIBLE:
        first, end = FIRST_INFEASIBLE, ROWS
    target = _worst_row(kept, first, end)
    for row in range(first, end):
        if kept.moves[row].score < math.inf and kept.moves[row].fingerprint == move.fingerprint:
            target = row  # The same plan, reached another way.
    if move.score < kept.moves[target].score - EPSILON:
        keep(context.draft, kept, target)
    return kept.moves[_worst_row(kept, FIRST_ALLOWED, FIRST_TABU)].score
