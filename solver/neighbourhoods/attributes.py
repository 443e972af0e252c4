"""The tabu attributes of the drafted move: edges, or stops and the routes they leave."""

from solver.jit import inline, subkernel, wide
from solver.kernels.instance import NOBODY
from solver.kernels.solution import head, is_stop
from solver.neighbourhoods.context import EDGES, OWN_RULE, ROUTES, Context, fingerprint
from solver.neighbourhoods.tabu_list import forbid, look_up


@inline
def _changed_edges(context: Context, part: int, index: int) -> tuple[int, ...]:
    """The far ends of the two edges that a drafted stop gains and the two that it loses.
    NOBODY fills in where it keeps an edge."""
    draft, solution, vehicles = context.draft, context.solution, context.instance.vehicles
    new = vehicles[solution.routes[draft.routes[part]].vehicle]
    link = solution.links[draft.stops[index]]
    new_before = draft.stops[index - 1] if index > draft.ends[part] else new.start_mark
    new_after = draft.stops[index + 1] if index + 1 < draft.ends[part + 1] else new.end_mark
    old_before, old_after = wide(link.previous), wide(link.next)
    if not is_stop(solution, old_before):
        old_before = vehicles[solution.routes[link.route].vehicle].start_mark
    if not is_stop(solution, old_after):
        old_after = vehicles[solution.routes[link.route].vehicle].end_mark
    if new_before == old_after or new_after == old_before:
        old_before, old_after = old_after, old_before
    if new_before == old_before:
        new_before = old_before = NOBODY
    if new_after == old_after:
        new_after = old_after = NOBODY
    return wide(new_before), wide(new_after), wide(old_before), wide(old_after)


@subkernel
def _note_if_tabu(context: Context, stop: int, other: int, grouping: int, iteration: int) -> None:
    move = context.draft.move
    until, other = look_up(context.tabu, stop, other, grouping, iteration)
    if until > move.tabu_until:
        move.tabu_stop, move.tabu_other, move.tabu_until = stop, other, until
        move.relabelled = grouping != 0


@subkernel
def _groupings(context: Context) -> tuple[int, int]:
    """Fingerprints of which stops share a route, among the routes that the draft changes, before
    and after it. They take in the types of vehicle, but not the order or the routes' labels."""
    draft, solution, before, after = context.draft, context.solution, 0, 0
    for part in range(draft.move.parts):
        route, old, new = solution.routes[draft.routes[part]], 0, 0
        link = solution.links[head(solution, draft.routes[part])].next
        for _ in range(route.size):
            old, link = old + fingerprint(link, NOBODY), solution.links[link].next
        for index in range(draft.ends[part], draft.ends[part + 1]):
            new += fingerprint(draft.stops[index], NOBODY)
        before += fingerprint(old, route.vehicle) if old else 0
        after += fingerprint(new, route.vehicle) if new else 0
    return before, after


@subkernel
def inspect_attributes(context: Context, iteration: int) -> tuple[bool, float]:
    """Note in the draft what makes it tabu, if anything. Returns whether it changes the plan at
    all, and the mean number of repetitions of the stops that it reconnects."""
    draft, move, attributes = context.draft, context.draft.move, context.policy.attributes
    if attributes != OWN_RULE:  # Such a draft arrives with what the student's rule says of it.
        move.tabu_until = 0
    move.fingerprint, move.relabelled = 0, False
    reconnected, repetitions = 0, 0.0
    for part in range(move.parts):
        for index in range(draft.ends[part], draft.ends[part + 1]):
            stop = draft.stops[index]
            if attributes == ROUTES and context.solution.links[stop].route != draft.routes[part]:
                _note_if_tabu(context, stop, draft.routes[part], 0, iteration)
            edges = _changed_edges(context, part, index)
            if edges[0] == NOBODY and edges[1] == NOBODY:
                continue
            reconnected += 1
            repetitions += context.repetitions[stop]
            # An edge belongs to its lower end, which is always a stop.
            for side in range(2):
                if edges[side] > stop:
                    move.fingerprint += fingerprint(stop, edges[side])
                    if attributes == EDGES:
                        _note_if_tabu(context, stop, edges[side], 0, iteration)
                if edges[2 + side] > stop:
                    move.fingerprint -= fingerprint(stop, edges[2 + side])
    if attributes == ROUTES and not move.tabu_until:
        before, after = _groupings(context)
        if before == after:
            return False, 0.0  # Routes count as sets.
        # A move that undoes a recent one under other labels takes no stop back, yet is tabu.
        for index in range(draft.ends[move.parts]):
            _note_if_tabu(context, draft.stops[index], NOBODY, after, iteration)
    return reconnected > 0, repetitions / max(1, reconnected)


@subkernel
def forbid_undoing(context: Context, until: int) -> None:
    """Make the drafted move's attributes tabu. Call it before the move is made."""
    draft, links, attributes = context.draft, context.solution.links, context.policy.attributes
    grouping = _groupings(context)[0] if attributes == ROUTES else 0
    for part in range(draft.move.parts):
        for index in range(draft.ends[part], draft.ends[part + 1]):
            stop = wide(draft.stops[index])
            if attributes == EDGES:
                edges = _changed_edges(context, part, index)
                context.repetitions[stop] += edges[0] != NOBODY or edges[1] != NOBODY
                for side in range(2, 4):
                    if edges[side] > stop:
                        forbid(context.tabu, stop, edges[side], until, 0)
            elif attributes == ROUTES and links[stop].route != draft.routes[part]:
                forbid(context.tabu, stop, links[stop].route, until, grouping)
