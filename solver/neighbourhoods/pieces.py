"""Moves that put pieces of the present routes together in a new way. Each is bounded by its
sums, then by its segments, and is drafted and offered only if it could still win."""

import math

from solver.jit import inline, subkernel, unsigned, wide
from solver.kernels.cost import cost
from solver.kernels.instance import SUMS, distance
from solver.kernels.segment import end_segment, is_possible, merge, start_segment, stop_segment
from solver.kernels.solution import estimate, head, is_stop, prefix, suffix, tail
from solver.neighbourhoods.context import SHORTLIST, Bounds, Context, Query, passed_over
from solver.neighbourhoods.moves import Piece, add_stop, begin_move, begin_route
from solver.neighbourhoods.offer import offer

Stretch = tuple[int, int, bool]
"""The stops between two links, and whether they go to their new place backwards."""


@inline
def position_before(context: Context, link: int) -> int:
    """How many stops of its route come before a link."""
    return context.solution.prefixes[context.solution.links[unsigned(link)].previous].size


@inline
def sums_of(context: Context, stretch: Stretch) -> tuple[int, float]:
    """Its number of stops, and its load."""
    prefixes = context.solution.prefixes
    last = context.solution.links[unsigned(stretch[1])].previous
    before = prefixes[unsigned(stretch[0])]
    return prefixes[last].size - before.size, prefixes[last].delivered - before.delivered


@inline
def way_through(context: Context, profile: int, origin: int, stretch: Stretch) -> tuple[float, int]:
    """The distance from a node to the end of a stretch, and the node at that end."""
    instance, solution, links = context.instance, context.solution, context.solution.links
    first, last = links[unsigned(stretch[0])].next, links[unsigned(stretch[1])].previous
    if first == stretch[1]:
        return 0.0, wide(origin)
    inside = solution.prefixes[last].distance - solution.prefixes[first].distance
    if stretch[2]:
        first, last = last, first
    if len(instance.distances) > 1 or (stretch[2] and not instance.rules.symmetric):
        inside = _walk(context, profile, first, last, stretch[2])
    return distance(instance, profile, origin, first) + inside, wide(last)


@subkernel
def _walk(context: Context, profile: int, first: int, last: int, backwards: bool) -> float:
    links, length = context.solution.links, 0.0
    while first != last:
        following = wide(links[first].previous if backwards else links[first].next)
        length, first = length + distance(context.instance, profile, first, following), following
    return length


@subkernel
def add_piece(context: Context, count: int, route: int, stretch: Stretch) -> int:
    """After so many. Returns their new number. The pieces of one route have to stand together."""
    pieces = context.draft.pieces
    empty = context.solution.links[stretch[0]].next == stretch[1]
    if empty and count and pieces[count - 1].route == route:
        return count
    pieces[count].route = route
    pieces[count].before, pieces[count].after, pieces[count].backwards = stretch
    return count + 1


@inline
def _ends_route(context: Context, index: int, count: int) -> bool:
    pieces = context.draft.pieces
    return index == count - 1 or pieces[index + 1].route != pieces[index].route


@subkernel
def bound_by_sums(context: Context, count: int) -> float:
    solution, bound, fresh = context.solution, 0.0, True
    length, load, size, here = 0.0, 0.0, 0, 0
    for index in range(count):
        piece = context.draft.pieces[index]
        route, stretch = solution.routes[piece.route], (piece.before, piece.after, piece.backwards)
        if fresh:
            length, load, size = 0.0, 0.0, 0
            here = wide(solution.links[head(solution, piece.route)].node)
        way, here = way_through(context, route.profile, here, stretch)
        stops, demand = sums_of(context, stretch)
        length, load, size = length + way, load + demand, size + stops
        fresh = _ends_route(context, index, count)
        if fresh:
            end = solution.links[tail(solution, piece.route)].node
            length += distance(context.instance, route.profile, here, end)
            bound += estimate(route, length - route.distance, load - route.load, size - route.size)
    return bound


@inline
def _first_stop(context: Context, piece: Piece) -> int:
    links = context.solution.links
    return wide(links[piece.after].previous if piece.backwards else links[piece.before].next)


@inline
def _next_stop(context: Context, piece: Piece, stop: int) -> int:
    link = context.solution.links[unsigned(stop)]
    return wide(link.previous if piece.backwards else link.next)


@subkernel
def _bound_by_segments(context: Context, count: int) -> float:
    """A piece that begins or ends a route, as it did on a like vehicle, has its segment ready."""
    instance, solution, links = context.instance, context.solution, context.solution.links
    bound = 0.0
    segment, fresh = start_segment(instance, instance.vehicles[0]), True
    for index in range(count):
        piece = context.draft.pieces[index]
        route = solution.routes[piece.route]
        vehicle, stop = instance.vehicles[route.vehicle], _first_stop(context, piece)
        ready = (
            solution.routes[links[piece.before].route].vehicle == route.vehicle
            and not piece.backwards
        )
        if fresh:
            segment = start_segment(instance, vehicle)
        fresh, rest = _ends_route(context, index, count), end_segment(instance, vehicle)
        if ready and segment.size == 0 and not is_stop(solution, piece.before):
            segment = prefix(instance, solution, links[piece.after].previous)
        elif ready and fresh and not is_stop(solution, piece.after):
            rest = suffix(instance, solution, stop)
        else:
            while stop != piece.before and stop != piece.after and is_possible(segment):
                segment = merge(instance, vehicle, segment, stop_segment(instance, vehicle, stop))
                stop = _next_stop(context, piece, stop)
        if not is_possible(segment):
            return math.inf
        if fresh:
            price = cost(vehicle, merge(instance, vehicle, segment, rest))
            bound += (
                price.objective
                - route.objective
                + route.penalty * (price.overload - route.overload)
            )
    return bound


@subkernel
def offer_pieces(context: Context, query: Query, bounds: Bounds, kind: int, count: int) -> Bounds:
    """For a move that could win by its sums."""
    if context.instance.rules.priced_by != SUMS and query.purpose != SHORTLIST:
        bound = _bound_by_segments(context, count)
        if bound >= bounds.cutoff:
            return passed_over(bounds, bound)
    begin_move(context.draft, kind)
    for index in range(count):
        piece = context.draft.pieces[index]
        if index == 0 or _ends_route(context, index - 1, count):
            begin_route(context.draft, piece.route)
        stop = _first_stop(context, piece)
        while stop != piece.before and stop != piece.after:
            add_stop(context.draft, stop)
            stop = _next_stop(context, piece, stop)
    return offer(context, query, bounds)
