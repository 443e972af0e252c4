"""Quick lower bounds for `granular`: on all the moves that join two stops at once, and on what a
move pays for repetition. Most moves are passed over by these, and never drafted."""

import math
from typing import NamedTuple

from solver.jit import greater, inline, lesser, subkernel, unsigned, wide
from solver.kernels.instance import EPSILON, distance
from solver.kernels.solution import RouteState, estimate, is_stop
from solver.neighbourhoods.context import Context
from solver.neighbourhoods.pieces import Stretch


class Side(NamedTuple):
    """What lies on one side of a stop."""

    first: int
    second: int
    """Nodes. The second is of no meaning where the first is a depot."""
    first_leg: float
    second_leg: float
    demand: float
    """Of the first. Its `barred` is infinite if it is a depot."""
    barred: float
    kept: float
    """The load that stays with the stop if the route is cut on this side."""


@inline
def _sides(context: Context, stop: int, route: RouteState) -> tuple[Side, Side]:
    """After it, and before it."""
    solution, nodes, links = context.solution, context.instance.nodes, context.solution.links
    link = links[unsigned(stop)]
    after, before = links[link.next], links[link.previous]
    return Side(
        wide(after.node),
        wide(links[after.next].node),
        link.leg,
        after.leg,
        nodes[after.node].demand,
        0.0 if is_stop(solution, link.next) else math.inf,
        solution.prefixes[unsigned(stop)].delivered,
    ), Side(
        wide(before.node),
        wide(links[before.previous].node),
        before.leg,
        links[before.previous].leg,
        nodes[before.node].demand,
        0.0 if is_stop(solution, link.previous) else math.inf,
        route.load - solution.prefixes[link.previous].delivered,
    )


@inline
def _penalties(a: RouteState, b: RouteState, moved: float) -> float:
    """Once a load has gone from one route to the other."""
    own = a.penalty * greater(a.load - moved - a.capacity - EPSILON, 0.0)
    return own + b.penalty * greater(b.load + moved - b.capacity - EPSILON, 0.0)


@inline
def _unless(clash: bool) -> float:
    return math.inf if clash else 0.0


@subkernel
def least_score(context: Context, u: int, v: int) -> float:
    """Minus infinity unless both are on like round trips with symmetric distances."""
    instance, solution = context.instance, context.solution
    one, other = solution.links[unsigned(u)].route, solution.links[unsigned(v)].route
    a, b = solution.routes[unsigned(one)], solution.routes[unsigned(other)]
    vehicle, apart = instance.vehicles[unsigned(a.vehicle)], one != other
    if a.vehicle != b.vehicle or vehicle.start != vehicle.end or not instance.rules.symmetric:
        return -math.inf
    of_u, of_v, least = _sides(context, u, a), _sides(context, v, b), math.inf
    for turn in range(2):
        if turn:
            u, v, a, b, of_u, of_v = v, u, b, a, of_v, of_u
        for way in range(2):
            beside = of_v[way]
            least = lesser(least, _joining(context, u, v, a, b, of_u[0], of_u[1], beside, apart))
            least = lesser(least, _joining(context, u, v, a, b, of_u[1], of_u[0], beside, apart))
    least += estimate(a, 0.0, 0.0, 0) + apart * estimate(b, 0.0, 0.0, 0)
    least -= a.penalty * a.overload + apart * b.penalty * b.overload
    # Only a stop beside a depot can leave its route empty.
    at_an_end = of_u[0].barred + of_u[1].barred + of_v[0].barred + of_v[1].barred > 0
    least -= a.fixed_cost * at_an_end + EPSILON + 1e-12 * (a.objective + b.objective)
    return least + distance(instance, a.profile, u, v) * a.rate


@inline
def _joining(
    context: Context,
    u: int,
    v: int,
    a: RouteState,
    b: RouteState,
    ahead: Side,
    behind: Side,
    beside: Side,
    apart: bool,
) -> float:
    """With u, alone or with the stop ahead of it, beside v: in the gap or in place of the stop
    there. Or with both routes cut on those sides. It leaves out the leg between the two."""
    instance, by, rate = context.instance, a.profile, a.rate
    u0, u1, u2, v1, v2 = behind.first, ahead.first, ahead.second, beside.first, beside.second
    cut, demand = behind.first_leg + beside.first_leg, instance.nodes[unsigned(u)].demand
    across, swapped_in = distance(instance, by, u1, v1), distance(instance, by, u0, v1)
    swapped_in += beside.barred - beside.second_leg + _unless(v2 == u)
    alone = _unless(v1 == u) - cut - ahead.first_leg
    string = _unless((v1 == u) | (v1 == u1) | (v == u1)) + ahead.barred - cut - ahead.second_leg
    relocate = alone + distance(instance, by, u, v1) + distance(instance, by, u0, u1)
    swap = alone + distance(instance, by, u, v2) + swapped_in + across
    move = string + across + distance(instance, by, u0, u2)
    exchange = string + distance(instance, by, u1, v2) + swapped_in + _unless(v2 == u1)
    exchange += distance(instance, by, u2, v1)
    tails = across - ahead.first_leg - beside.first_leg + _unless((v1 == u) | (v == u1))
    if not apart:
        shortest = lesser(lesser(lesser(relocate, swap), lesser(move, exchange)), tails)
        return _priced(rate, shortest) + a.penalty * greater(a.load - a.capacity - EPSILON, 0.0)
    joined = ahead.kept + beside.kept
    either = lesser(_penalties(a, b, a.load - joined), _penalties(a, b, joined - b.load))
    least = _priced(rate, tails) + either
    least = lesser(least, _priced(rate, relocate) + _penalties(a, b, demand))
    least = lesser(least, _priced(rate, swap) + _penalties(a, b, demand - beside.demand))
    demand += ahead.demand
    least = lesser(least, _priced(rate, move) + _penalties(a, b, demand))
    return lesser(least, _priced(rate, exchange) + _penalties(a, b, demand - beside.demand))


@inline
def fewest_repetitions(context: Context, stop: int) -> float:
    """Among a stop and the two on either side, which are all that a move at it can reconnect."""
    solution, least = context.solution, context.repetitions[unsigned(stop)]
    for forwards in range(2):
        link = unsigned(stop)
        for _ in range(2):
            link = solution.links[link].next if forwards else solution.links[link].previous
            if not is_stop(solution, link):
                break
            least = lesser(least, context.repetitions[link])
    return least


@inline
def repetitions_in(context: Context, s: Stretch, t: Stretch) -> float:
    """A lower bound on the mean of the stops that an exchange of two stretches reconnects. It is
    exact unless a depot or a shared end leaves it open which those are."""
    solution, links, total, count = context.solution, context.solution.links, 0.0, 0
    least = math.inf
    exact = (s[1] != t[0]) & (t[1] != s[0])
    for stretch in (s, t):
        first, last = links[unsigned(stretch[0])].next, links[unsigned(stretch[1])].previous
        ends = (wide(stretch[0]), wide(stretch[1]), wide(first), wide(last))
        for end in range(2 if first == stretch[1] else 3 if first == last else 4):
            if is_stop(solution, ends[end]):
                own = context.repetitions[unsigned(ends[end])]
                total, count, least = total + own, count + 1, lesser(least, own)
            else:
                exact = False
    return total / count if exact else least if count else 0.0


@inline
def _priced(rate: float, length: float) -> float:
    return length if length == math.inf else rate * length
