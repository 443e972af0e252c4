"""The paper's V-method: a chain of shifts between two routes, through overloaded states."""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Array, Record, inline, lesser, subkernel, unsigned
from solver.kernels.encoding import Encoding
from solver.kernels.instance import EPSILON, NOBODY, SUMS, Instance, detour, distance
from solver.kernels.solution import Solution, estimate, head
from solver.neighbourhoods.context import (
    Bounds,
    Context,
    Neighbourhood,
    Options,
    Query,
    barred,
    passed_over,
)
from solver.neighbourhoods.moves import CHAIN, add_stop, begin_move, begin_route
from solver.neighbourhoods.offer import offer
from solver.neighbourhoods.shifting import (
    Shifts,
    add_at_cheapest,
    can_trade,
    count_pairs,
    empty_shifts,
    note_changed_route,
    offer_paired_trades,
    room_in,
    routes_of,
    surely_tabu_until,
    tidy_changed_routes,
)
from solver.neighbourhoods.tabu_list import MOST_ATTRIBUTES_OF_A_MOVE, look_up


class Side(Record):
    """One of the two routes, and how the chain has changed it so far."""

    route: int
    profile: int
    size: int
    length: float
    load: float


class Member(Record):
    demand: float
    saving: float
    detour: float  # A lower bound on what it adds to the other side.
    fixed: float  # Infinite if it may not move: it has moved once, or is half of a job.
    change: float  # In cost, by these three, if it is shifted next.
    blocked: float  # Infinite if the chain may not go on by it. It may still end with it.


_UNLESS = np.array([math.inf, 0.0])
"""What to add where a condition fails, and where it holds. Looking it up spares a branch."""


class ChainMoves(NamedTuple):
    shifts: Shifts
    sides: Array
    order: Array
    """[side, position]: the nodes in the chain's present state, depots included."""
    members: Array
    """For each stop on either side, in the chain's present state."""
    extras: Array
    """Working space: what one stop would add in each gap of a side."""

    @subkernel
    def scan(self, context: Context, query: Query, cell: int, bounds: Bounds) -> Bounds:
        pair, instance, routes = routes_of(cell), context.instance, context.solution.routes
        # The paper's chains run between routes. Only further rules call for opening one.
        may_open = instance.rules.priced_by != SUMS or len(instance.vehicles) > 1
        if not can_trade(context, pair[0], pair[1]) or not (
            may_open or routes[pair[0]].size * routes[pair[1]].size
        ):
            return bounds
        for side in range(2):
            _start_side(self, context, side, pair[side], pair[1 - side])
            if instance.rules.paired:
                bounds = offer_paired_trades(
                    context, query, bounds, pair[side], pair[1 - side], True
                )
        gain, threshold = 0.0, 0.0
        for link in range(MOST_ATTRIBUTES_OF_A_MOVE):
            prices = (
                _price_shifts(self, context, query, 0),
                _price_shifts(self, context, query, 1),
            )
            for side in range(2):
                if prices[side][1] < math.inf:
                    bounds = _offer_candidates(
                        self, context, query, bounds, side, link, prices[side][1]
                    )
            leasts = (prices[0][0], prices[1][0])
            limit = gain - threshold - EPSILON if link else math.inf
            change, side, position, gap, bounds = _best_shift(
                self, context, query, bounds, leasts, limit
            )
            if position == NOBODY:
                break
            gain -= change
            if link == 0:
                threshold = min(0.0, gain)
            context.draft.links[2 * link] = self.order[side, position]
            context.draft.links[2 * link + 1] = gap
            _advance(self, instance, side, position, gap)
        return bounds

    @subkernel
    def forget(self, context: Context, index: int) -> None:
        note_changed_route(self.shifts, context, index)

    @subkernel
    def settle(self, context: Context, iteration: int) -> None:
        tidy_changed_routes(self.shifts, context, iteration)


def prepare(encoding: Encoding, solution: Solution, options: Options) -> tuple[ChainMoves, int]:
    stops, nodes = len(solution.stops), encoding.instance.nodes
    members = Member.array(len(nodes), demand=nodes["demand"])
    order = np.zeros((2, stops + 3), np.uint32)
    moves = ChainMoves(empty_shifts(solution), Side.array(2), order, members, np.zeros(stops + 2))
    return moves, count_pairs(len(solution.routes))


@subkernel
def _start_side(moves: ChainMoves, context: Context, side: int, own: int, other: int) -> None:
    route, state, links = context.solution.routes[own], moves.sides[side], context.solution.links
    row = unsigned(side)
    state.route, state.profile, state.size = own, route.profile, route.size
    state.length = state.load = 0.0
    link = links[head(context.solution, own)]
    moves.order[row, 0] = link.node
    moves.order[row, route.size + 1] = links[head(context.solution, own) + 1].node
    for position in range(1, route.size + 1):
        moves.order[row, unsigned(position)] = stop = link.next
        member, link = moves.members[stop], links[stop]
        member.saving = moves.shifts.savings[stop]
        member.detour = moves.shifts.detours[unsigned(other), stop]
        member.fixed = member.blocked = 0.0
        if context.instance.rules.paired and context.instance.nodes[stop].partner != NOBODY:
            member.fixed = math.inf


@inline
def _node(moves: ChainMoves, side: int, position: int) -> int:
    return moves.order[unsigned(side), unsigned(position)]


@inline
def _cheapest_gap(moves: ChainMoves, instance: Instance, side: int, stop: int) -> tuple[float, int]:
    least, own, extras = math.inf, moves.sides[unsigned(side)], moves.extras
    for gap in range(own.size + 1):
        extra = detour(
            instance, own.profile, _node(moves, side, gap), stop, _node(moves, side, gap + 1)
        )
        extras[unsigned(gap)], least = extra, lesser(extra, least)
    best = 0
    while extras[unsigned(best)] > least:
        best += 1
    return least, best


@subkernel
def _offer_chain(
    moves: ChainMoves,
    context: Context,
    query: Query,
    bounds: Bounds,
    side: int,
    stop: int,
    link: int,
) -> Bounds:
    """Offer the chain's present state with one more shift."""
    draft = context.draft
    begin_move(draft, CHAIN)
    for own in (side, 1 - side):
        begin_route(draft, moves.sides[own].route)
        for position in range(1, moves.sides[own].size + 1):
            if _node(moves, own, position) != stop:
                add_stop(draft, _node(moves, own, position))
    draft.links[2 * link], draft.links[2 * link + 1] = stop, add_at_cheapest(context, stop)
    draft.move.links = link + 1
    return offer(context, query, bounds)


@inline
def _fits(member: Member, demands: tuple[float, float]) -> bool:
    return (demands[0] <= member.demand) & (member.demand <= demands[1])


@inline
def _fitting_demands(
    moves: ChainMoves, context: Context, query: Query, side: int
) -> tuple[float, float]:
    """The least and the most that a shift from this side may carry, if it is to end the chain."""
    source, target = moves.sides[unsigned(side)], moves.sides[unsigned(1 - side)]
    a = context.solution.routes[unsigned(source.route)]
    b = context.solution.routes[unsigned(target.route)]
    return source.load - room_in(query, a), room_in(query, b) - target.load


@inline
def _price_shifts(
    moves: ChainMoves, context: Context, query: Query, side: int
) -> tuple[float, float]:
    """Note each member's change. Returns the least by which the chain may go on, and end."""
    own, routes = moves.sides[unsigned(side)], context.solution.routes
    rate_out = routes[unsigned(own.route)].rate
    rate_in = routes[unsigned(moves.sides[unsigned(1 - side)].route)].rate
    going_on, ending, demands = math.inf, math.inf, _fitting_demands(moves, context, query, side)
    for position in range(1, own.size + 1):
        member = moves.members[_node(moves, side, position)]
        member.change = change = rate_in * member.detour - rate_out * member.saving + member.fixed
        going_on = lesser(change + member.blocked, going_on)
        ending = lesser(change + _UNLESS[unsigned(int(_fits(member, demands)))], ending)
    return going_on, ending


@inline
def _offer_candidates(
    moves: ChainMoves,
    context: Context,
    query: Query,
    bounds: Bounds,
    side: int,
    link: int,
    least: float,
) -> Bounds:
    source, target = moves.sides[unsigned(side)], moves.sides[unsigned(1 - side)]
    a = context.solution.routes[unsigned(source.route)]
    b = context.solution.routes[unsigned(target.route)]
    # What both routes would cost with one stop shifted, but for that stop's own legs.
    rest = estimate(a, source.length, -a.load, source.size - a.size - 1)
    rest += estimate(b, target.length, -b.load, target.size - b.size + 1)
    if source.size == 1:  # The estimate for an emptied route has its legs taken out already.
        rest += a.rate * moves.members[_node(moves, side, 1)].saving
    if rest + least >= bounds.cutoff:
        return passed_over(bounds, rest + least)
    demands = _fitting_demands(moves, context, query, side)
    for position in range(1, source.size + 1):
        stop = _node(moves, side, position)
        bound = (
            rest + moves.members[stop].change if _fits(moves.members[stop], demands) else math.inf
        )
        if bound >= bounds.cutoff:
            bounds = passed_over(bounds, bound)
            continue
        until = surely_tabu_until(context, query, stop, target.route, bound)
        if until:
            bounds = barred(bounds, bound, until)
        else:
            bounds = _offer_chain(moves, context, query, bounds, side, stop, link)
    return bounds


@inline
def _best_shift(
    moves: ChainMoves,
    context: Context,
    query: Query,
    bounds: Bounds,
    leasts: tuple[float, float],
    limit: float,
) -> tuple[float, int, int, int, Bounds]:
    """With capacity ignored: its change in cost, side, position, and gap in the other side.
    The position is NOBODY unless the change is below the limit."""
    while lesser(leasts[0], leasts[1]) < limit:
        side = int(leasts[1] < leasts[0] - EPSILON)
        least, position, member = leasts[side], 1, moves.members[_node(moves, side, 1)]
        while member.change + member.blocked > least + EPSILON:
            position += 1
            member = moves.members[_node(moves, side, position)]
        stop, target = _node(moves, side, position), moves.sides[1 - side].route
        until, _ = look_up(context.tabu, stop, target, 0, query.iteration)
        if until or not context.instance.allowed[stop, context.solution.routes[target].vehicle]:
            member.blocked = math.inf
            if until:
                bounds = barred(bounds, math.inf, until)
        else:
            extra, gap = _cheapest_gap(moves, context.instance, 1 - side, stop)
            if extra <= member.detour + EPSILON:
                return least, side, position, gap, bounds
            member.detour = extra  # Its best gap is gone, so another stop may now be better.
        least, _ = _price_shifts(moves, context, query, side)
        leasts = (leasts[0], least) if side else (least, leasts[1])
    return math.inf, 0, NOBODY, 0, bounds


@inline
def _note_savings(moves: ChainMoves, instance: Instance, side: int, low: int, high: int) -> None:
    own = moves.sides[unsigned(side)]
    for at in range(max(1, low), min(own.size, high) + 1):
        before, stop = _node(moves, side, at - 1), _node(moves, side, at)
        after = _node(moves, side, at + 1)
        moves.members[stop].saving = detour(instance, own.profile, before, stop, after)


@subkernel
def _advance(moves: ChainMoves, instance: Instance, side: int, at: int, gap: int) -> None:
    """Shift the stop at a position of one side into a gap of the other."""
    own, other, members = unsigned(side), unsigned(1 - side), moves.members
    source, target, stop = moves.sides[own], moves.sides[other], _node(moves, own, at)
    left, right, by = _node(moves, other, gap), _node(moves, other, gap + 1), target.profile
    source.length -= members[stop].saving
    target.length += detour(instance, by, left, stop, right)
    source.load -= members[stop].demand
    target.load += members[stop].demand
    members[stop].fixed = math.inf
    for position in range(at, source.size + 1):
        moves.order[own, unsigned(position)] = _node(moves, own, position + 1)
    for position in range(target.size + 2, gap + 1, -1):
        moves.order[other, unsigned(position)] = _node(moves, other, position - 1)
    moves.order[other, unsigned(gap + 1)] = stop
    source.size, target.size = source.size - 1, target.size + 1
    way_in, way_out = distance(instance, by, left, stop), distance(instance, by, stop, right)
    for position in range(1, source.size + 1):
        node = _node(moves, own, position)
        ahead = distance(instance, by, left, node) + distance(instance, by, node, stop) - way_in
        behind = distance(instance, by, stop, node) + distance(instance, by, node, right) - way_out
        members[node].detour = lesser(lesser(ahead, behind), members[node].detour)
    left, right, by = _node(moves, own, at - 1), _node(moves, own, at), source.profile
    closed = distance(instance, by, left, right)
    for position in range(1, target.size + 1):
        node = _node(moves, other, position)
        via = distance(instance, by, left, node) + distance(instance, by, node, right)
        members[node].detour = lesser(via - closed, members[node].detour)
    _note_savings(moves, instance, side, at - 1, at)
    _note_savings(moves, instance, 1 - side, gap, gap + 2)


VARIABLE = Neighbourhood(
    title="Variable",
    description="A chain of shifts between two routes, which may overload them on the way.",
    by_edges=False,
    prepare=prepare,
    tenure=lambda stops: min(15, max(2, stops // 4)),
    comfortable_stops=2000,
    tidies=True,
)
