"""Turns some deleted edges, and a choice of which loose ends to join, into routes.

Cut c leaves end 2c before it and end 2c + 1 after it. An end that is joined to no other is
closed at the depot.
"""

from solver.jit import Array, Record, inline, subkernel, wide
from solver.kernels.instance import NOBODY
from solver.kernels.solution import head, tail
from solver.neighbourhoods.context import Bounds, Context, Query, passed_over
from solver.neighbourhoods.pieces import add_piece, bound_by_sums, offer_pieces, position_before

DEPOT = -1


class End(Record):
    link: int  # The cut lies just before this.
    partner: int
    route: int
    before: int  # The piece that it belongs to lies between these two links,
    after: int
    twin: int  # and this is at that piece's other end.
    used: bool


@inline
def set_cut(ends: Array, cut: int, link: int) -> None:
    for end in range(2 * cut, 2 * cut + 2):
        ends[end].link, ends[end].partner = link, DEPOT


@inline
def join(ends: Array, one: int, other: int) -> None:
    ends[one].partner, ends[other].partner = other, one


@inline
def _find_pieces(ends: Array, context: Context) -> None:
    solution, links = context.solution, context.solution.links
    for index in range(len(ends)):
        end, onward = ends[index], index % 2 == 1
        end.route, end.twin, own = links[end.link].route, DEPOT, position_before(context, end.link)
        far = tail(solution, end.route) if onward else wide(links[head(solution, end.route)].next)
        for other in range(0, len(ends), 2):
            if links[ends[other].link].route == end.route:
                at = position_before(context, ends[other].link)
                limit = position_before(context, far)
                if own < at <= limit if onward else limit <= at < own:
                    far, end.twin = ends[other].link, other if onward else other + 1
        end.before = links[end.link if onward else far].previous
        end.after = far if onward else end.link
        end.used = far == end.link


@inline
def _is_claimed(context: Context, count: int, route: int) -> bool:
    claimed = False
    for piece in range(count):
        claimed |= context.draft.pieces[piece].route == route
    return claimed


@subkernel
def _vehicle_for(ends: Array, context: Context, count: int, own: int) -> int:
    """A route's own vehicle, or else one that the move frees, or else an empty one."""
    if not _is_claimed(context, count, own):
        return own
    for end in range(0, len(ends), 2):
        if not _is_claimed(context, count, ends[end].route):
            return ends[end].route
    routes, found = context.solution.routes, NOBODY
    for index in range(len(routes)):
        if routes[index].size == 0 and not _is_claimed(context, count, index):
            if routes[index].vehicle == routes[own].vehicle:
                return index
            found = index if found == NOBODY else found
    return found


@subkernel
def _follow(ends: Array, context: Context, count: int, route: int, entry: int, leave: int) -> int:
    """List the pieces of one new route, from the one that is entered and left at these ends."""
    while True:
        end = ends[leave if entry == DEPOT else entry]
        backwards = leave % 2 == 1 if entry == DEPOT else entry % 2 == 0
        count, end.used = add_piece(context, count, route, (end.before, end.after, backwards)), True
        if leave == DEPOT:
            return count
        ends[leave].used, entry = True, ends[leave].partner
        if entry == DEPOT:
            return count
        leave = ends[entry].twin


@subkernel
def _arrange(ends: Array, context: Context) -> int:
    """Lay out the pieces and return how many, or 0 for a loop that misses the depot or a
    shortage of vehicles. Routes' heads go first, then ends that keep a piece's direction."""
    count = 0
    for turn in range(3):
        for index in range(len(ends)):
            end, before = ends[index], index % 2 == 0
            if end.used:
                continue
            if end.twin == DEPOT and turn == (0 if before else 2):
                entry, leave = DEPOT, index
            elif end.partner == DEPOT and turn == (2 if before else 1):
                entry, leave = index, end.twin
            else:
                continue
            route = _vehicle_for(ends, context, count, end.route)
            if route == NOBODY:
                return 0
            count = _follow(ends, context, count, route, entry, leave)
    for index in range(len(ends)):
        end = ends[index]
        if not end.used:
            return 0
        if not _is_claimed(context, count, end.route):
            nothing = (wide(context.solution.links[end.link].previous), end.link, False)
            count = add_piece(context, count, end.route, nothing)
    return count


@subkernel
def offer_rejoining(
    ends: Array, context: Context, query: Query, bounds: Bounds, kind: int
) -> Bounds:
    _find_pieces(ends, context)
    count = _arrange(ends, context)
    if count == 0:
        return bounds
    bound = bound_by_sums(context, count)
    if bound >= bounds.cutoff:
        return passed_over(bounds, bound)
    return offer_pieces(context, query, bounds, kind, count)
