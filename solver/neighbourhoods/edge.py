"""The paper's n-delete: delete two or three edges, and add any number of others."""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Array, inline, lesser, subkernel, unsigned, wide
from solver.kernels.encoding import Encoding
from solver.kernels.instance import distance
from solver.kernels.nearest import nearest_stops
from solver.kernels.solution import UNSERVED, Solution, head, is_stop, slack
from solver.neighbourhoods.context import (
    SHORTLIST,
    Bounds,
    Context,
    Neighbourhood,
    Options,
    Query,
    mark_stale,
    passed_over,
)
from solver.neighbourhoods.moves import JOIN, RECONNECTION, SPLIT, TAIL_EXCHANGE, TWO_OPT
from solver.neighbourhoods.rejoining import End, join, offer_rejoining, set_cut
from solver.neighbourhoods.shifting import count_pairs, mark_pairs_stale, routes_of

NEAR_FOR_THREE_EDGES = 6

# The joins that two cuts allow, as bits, and the sets of them that use no end twice.
HEADS, TAILS, HEAD_TO_TAIL, TAIL_TO_HEAD = 1, 2, 4, 8
WAYS = (HEADS | TAILS, HEAD_TO_TAIL | TAIL_TO_HEAD, HEADS, TAILS, HEAD_TO_TAIL, TAIL_TO_HEAD, 0)


class EdgeMoves(NamedTuple):
    ends: Array
    alike: bool
    """One type of vehicle, one depot and symmetric distances: a move's edges bound its price."""
    near: Array
    """Has no rows unless three edges may be deleted."""
    routes_seen: Array
    """For each stop, the routes that its three-edge moves touch, as bits modulo 63."""
    empty: Array
    """For each route, whether the cells know it as empty."""

    @subkernel
    def scan(self, context: Context, query: Query, cell: int, bounds: Bounds) -> Bounds:
        pairs = len(context.cells) - len(self.near)
        if cell >= pairs:
            return _scan_three_cuts(self, context, query, bounds, cell - pairs)
        one, other = routes_of(cell)
        if context.solution.routes[one].size and context.solution.routes[other].size:
            bounds = _scan_two_cuts(self, context, query, bounds, one, other)
            if one == other:
                bounds = _scan_one_cut(self, context, query, bounds, one)
        return bounds

    @subkernel
    def forget(self, context: Context, index: int) -> None:
        mark_pairs_stale(context, index)
        pairs, empty = len(context.cells) - len(self.near), context.solution.routes[index].size == 0
        # Any move may open a route, so all depend on which vehicles are free.
        everything, self.empty[index] = empty != self.empty[index], empty
        for cell in range(0 if everything else pairs, len(context.cells)):
            if everything or self.routes_seen[cell - pairs] >> index % 63 & 1:
                mark_stale(context, cell)

    @subkernel
    def settle(self, context: Context, iteration: int) -> None:
        pass


def prepare(encoding: Encoding, solution: Solution, options: Options) -> tuple[EdgeMoves, int]:
    instance, vehicles = encoding.instance, encoding.instance.vehicles
    alike = instance.rules.symmetric and len(vehicles) == 1 and vehicles[0].start == vehicles[0].end
    near = np.zeros((0, 0), np.int32)
    if options.deleted_edges == 3:
        near = nearest_stops(instance, NEAR_FOR_THREE_EDGES)
    moves = EdgeMoves(
        End.array(6), alike, near, np.zeros(len(near), np.int64), solution.routes["size"] == 0
    )
    return moves, count_pairs(len(solution.routes)) + len(near)


@inline
def _between(context: Context, one: int, other: int) -> float:
    """It counts only where vehicles are alike, and so have one profile."""
    return distance(context.instance, context.instance.vehicles[0].profile, one, other)


@inline
def _closing(context: Context, link: int) -> float:
    """The distance added by deleting the edge into a link and closing both ends at the depot."""
    links, depot = context.solution.links, context.instance.vehicles[0].start
    after = links[unsigned(link)]
    before = links[after.previous]
    return _between(context, depot, before.node) + _between(context, depot, after.node) - before.leg


@inline
def _joining(context: Context, one: int, other: int, fits: bool) -> float:
    """The distance added by joining two ends that were closed at the depot: mostly negative."""
    depot = context.instance.vehicles[0].start
    if not fits or not is_stop(context.solution, max(one, other)):
        return math.inf
    return _between(context, one, other) - (
        _between(context, depot, one) + _between(context, depot, other)
    )


@inline
def _kind_of(way: int, same_route: bool) -> int:
    if way == HEADS | TAILS and same_route:
        return TWO_OPT
    if way in (HEADS | TAILS, HEAD_TO_TAIL | TAIL_TO_HEAD):
        return TAIL_EXCHANGE
    return JOIN if way and not same_route else SPLIT


@subkernel
def _offer_way(
    moves: EdgeMoves, context: Context, query: Query, bounds: Bounds, i: int, j: int, way: int
) -> Bounds:
    ends, links = moves.ends[:4], context.solution.links
    set_cut(ends, 0, i)
    set_cut(ends, 1, j)
    for bit, one, other in (
        (HEADS, 0, 2),
        (TAILS, 1, 3),
        (HEAD_TO_TAIL, 0, 3),
        (TAIL_TO_HEAD, 1, 2),
    ):
        if way & bit:
            join(ends, one, other)
    return offer_rejoining(
        ends, context, query, bounds, _kind_of(way, links[i].route == links[j].route)
    )


@subkernel
def _scan_two_cuts(
    moves: EdgeMoves, context: Context, query: Query, bounds: Bounds, one: int, other: int
) -> Bounds:
    """One cut lies between u and i, the other between v and j."""
    solution, links, same = context.solution, context.solution.links, one == other
    a, b, i = solution.routes[one], solution.routes[other], unsigned(head(solution, one))
    saved = slack(a) if same else slack(a) + slack(b)
    room = a.capacity if moves.alike and not (same or query.purpose == SHORTLIST) else math.inf
    for position in range(a.size + 1):
        u, i = i, links[i].next
        closing, head_a = _closing(context, i), solution.prefixes[u].delivered
        tail_a, j = a.load - head_a, i if same else unsigned(head(solution, other))
        for _ in range(a.size - position if same else b.size + 1):
            v, j = j, links[j].next
            head_b, closed = solution.prefixes[v].delivered, closing + _closing(context, j)
            tail_b = b.load - head_b
            heads = _joining(context, u, v, head_a + head_b <= room)
            tails = _joining(context, i, j, tail_a + tail_b <= room)
            forth = _joining(context, u, j, head_a + tail_b <= room)
            back = _joining(context, i, v, not same and tail_a + head_b <= room)
            least = lesser(
                lesser(heads, 0.0) + lesser(tails, 0.0), lesser(forth, 0.0) + lesser(back, 0.0)
            )
            if moves.alike and a.rate * (closed + least) - saved >= bounds.cutoff:
                bounds = passed_over(bounds, a.rate * (closed + least) - saved)
                continue
            for way in WAYS:
                length = closed + (heads if way & HEADS else 0) + (tails if way & TAILS else 0)
                length += (forth if way & HEAD_TO_TAIL else 0) + (back if way & TAIL_TO_HEAD else 0)
                if length == math.inf or (v == i and way == HEADS | TAILS):
                    continue
                if way == 0 and not is_stop(solution, max(max(u, i), max(v, j))):
                    continue  # With an edge at the depot, this is one cut or none.
                if moves.alike and a.rate * length - saved >= bounds.cutoff:
                    bounds = passed_over(bounds, a.rate * length - saved)
                else:
                    bounds = _offer_way(moves, context, query, bounds, i, j, way)
    return bounds


@subkernel
def _scan_one_cut(
    moves: EdgeMoves, context: Context, query: Query, bounds: Bounds, index: int
) -> Bounds:
    links, route = context.solution.links, context.solution.routes[index]
    link = links[head(context.solution, index)].next
    for _ in range(route.size - 1):
        link = links[link].next
        bound = route.rate * _closing(context, link) - slack(route)
        if moves.alike and bound >= bounds.cutoff:
            bounds = passed_over(bounds, bound)
        else:
            set_cut(moves.ends, 0, link)
            bounds = offer_rejoining(moves.ends[:2], context, query, bounds, SPLIT)
    return bounds


@inline
def _cut_beside(context: Context, stop: int, side: int) -> tuple[int, int]:
    """Cut before a stop (side 1) or after it (side 0), which makes the stop that end of the
    cut. Returns the link after the cut, and the link at its other end."""
    link = context.solution.links[unsigned(stop)]
    return (wide(stop), wide(link.previous)) if side else (wide(link.next), wide(link.next))


@inline
def _sees(moves: EdgeMoves, context: Context, u: int, stop: int) -> bool:
    """Note that u's moves depend on a stop's route. Returns whether it has one."""
    index = context.solution.links[unsigned(stop)].route
    moves.routes_seen[u] |= -1 if index == UNSERVED else 1 << index % 63
    return index != UNSERVED


@subkernel
def _scan_three_cuts(
    moves: EdgeMoves, context: Context, query: Query, bounds: Bounds, u: int
) -> Bounds:
    """Join u to a near stop v, the stop that v lets go to a near stop w, and then either join
    the last two loose ends or close them at the depot."""
    solution, links, routes = context.solution, context.solution.links, context.solution.routes
    ends, near, moves.routes_seen[u] = moves.ends, moves.near.shape[1], 0
    for first in range(4 * near if _sees(moves, context, u, u) else 0):
        v, side_u, side_v = moves.near[u, first // 4], first % 2, first // 2 % 2
        if not _sees(moves, context, u, v):
            continue
        i, past_u = _cut_beside(context, u, side_u)
        j, past_v = _cut_beside(context, v, side_v)
        for second in range(4 * near if is_stop(solution, past_v) and i != j else 0):
            w, side_w, closes = moves.near[past_v, second // 4], second % 2, second // 2 % 2
            if not _sees(moves, context, u, w):
                continue
            k, past_w = _cut_beside(context, w, side_w)
            if k in (i, j) or not (closes or is_stop(solution, max(past_u, past_w))):
                continue
            a, b, c = routes[links[u].route], routes[links[v].route], routes[links[w].route]
            length = _closing(context, i) + _closing(context, j) + _closing(context, k)
            length += _joining(context, u, v, True) + _joining(context, past_v, w, True)
            length += 0.0 if closes else _joining(context, past_w, past_u, True)
            bound = a.rate * length - slack(a) - slack(b) - slack(c)
            if moves.alike and bound >= bounds.cutoff:
                bounds = passed_over(bounds, bound)
                continue
            set_cut(ends, 0, i)
            set_cut(ends, 1, j)
            set_cut(ends, 2, k)
            join(ends, side_u, 2 + side_v)
            join(ends, 3 - side_v, 4 + side_w)
            if not closes:
                join(ends, 5 - side_w, 1 - side_u)
            bounds = offer_rejoining(ends[:6], context, query, bounds, RECONNECTION)
    return bounds


EDGE = Neighbourhood(
    title="Edge",
    description="Delete edges and rejoin the pieces. A deleted edge may not come straight back.",
    by_edges=True,
    prepare=prepare,
    tenure=lambda stops: min(30, max(2, stops // 3)),
    comfortable_stops=2000,
)
