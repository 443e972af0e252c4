"""The ruin: strings of stops come out of routes that pass near one seed stop. Now and then the
ruined routes also change in a way that putting stops back one by one never would."""

import math

from solver.jit import inline, subkernel, unsigned
from solver.kernels.changes import (
    connect,
    edit,
    forget_all_segments,
    remove,
    reprice,
    set_vehicle,
    take_in_hand,
)
from solver.kernels.insertion import prize_of
from solver.kernels.instance import NOBODY, distance
from solver.kernels.rng import below, uniform
from solver.kernels.solution import ELSEWHERE, UNSERVED, head, is_stop, tail
from solver.ruin.state import State

MEAN_REMOVED = 10.0
LONGEST_STRING = 10.0
MOST_UNSERVED_TRIED = 6
_MOST_RETRIED = 12
_SPLIT_CHANCE = 0.5
_SPLIT_DEPTH = 0.01
"""The chance that the spared middle of a split string stops growing at each stop."""
_STAY_CHANCE = 0.9
_TAILS_CHANCE = 0.08
_TRADE_CHANCE = 0.1
_REFIT_CHANCE = 0.5


@subkernel
def _remove_string(state: State, stop: int, longest: float) -> None:
    """Remove a string that holds the stop, or one that spans it and spares a middle part."""
    instance, solution, links, rng = state.instance, state.solution, state.solution.links, state.rng
    index, earlier = links[unsigned(stop)].route, solution.journal.change.removed
    size = solution.routes[unsigned(index)].size
    length, spared = min(size, 1 + int(uniform(rng) * min(size, longest))), 0
    if 1 < length < size and uniform(rng) < _SPLIT_CHANCE:
        spared = min(size - length, 1 + int(math.log(1 - uniform(rng)) / -_SPLIT_DEPTH))
    # Grow the stretch backwards by a random part, then forwards, then back again if need be.
    first = last = unsigned(stop)
    missing = length + spared - 1
    for _ in range(below(rng, missing + 1)):
        if not is_stop(solution, links[first].previous):
            break
        first, missing = links[first].previous, missing - 1
    while missing and is_stop(solution, links[last].next):
        last, missing = links[last].next, missing - 1
    for _ in range(missing):
        first = links[first].previous
    leading, gap = 1 + below(rng, length - 1) if spared else length, links[first].previous
    remove(instance, solution, gap, leading)
    if spared:
        for _ in range(length - leading):
            last = links[last].previous
        remove(instance, solution, last, length - leading)
    if instance.rules.paired:
        _remove_partners(state, earlier)
    reprice(instance, solution, gap if links[gap].route >= 0 else head(solution, index))


@subkernel
def _remove_partners(state: State, first: int) -> None:
    solution = state.solution
    for entry in range(first, solution.journal.change.removed):
        partner = state.instance.nodes[solution.journal.removed[entry].stop].partner
        if partner != NOBODY and solution.links[partner].route >= 0:
            remove(state.instance, solution, solution.links[partner].previous, 1)


@inline
def weighted_prize(state: State, stop: int) -> float:
    """What it counts for to leave a stop's job out. Infinite if it has to be served."""
    instance = state.instance
    return (
        state.status.prize_weight * prize_of(instance, stop)
        if instance.rules.optional
        else math.inf
    )


@subkernel
def retry(state: State, stop: int) -> None:
    """Take an unserved stop's job in hand."""
    prize = weighted_prize(state, stop)
    state.solution.journal.change.objective -= prize if prize < math.inf else 0.0
    take_in_hand(state.solution, stop)
    if state.instance.nodes[stop].partner != NOBODY:
        take_in_hand(state.solution, state.instance.nodes[stop].partner)


@subkernel
def _retry_more(state: State) -> None:
    """While the fleet is being reduced, any unserved jobs. Otherwise some beside the strings."""
    solution, status, rng = state.solution, state.status, state.rng
    for entry in range(min(solution.journal.change.removed, _MOST_RETRIED)):
        stop = solution.journal.removed[entry].stop
        if status.reducing and status.unserved:
            stop = state.unserved[below(rng, status.unserved)]
        elif status.near_for_insertion:
            stop = state.near[stop, below(rng, status.near_for_insertion)]
        if solution.links[stop].route == UNSERVED:
            retry(state, stop)


@inline
def _seed(state: State) -> int:
    status, rng = state.status, state.rng
    if status.unserved:
        stop = state.unserved[below(rng, status.unserved)]
        retry(state, stop)
        if uniform(rng) < 0.5:
            return stop
    # Staying in one area for a while keeps its distances in the processor's cache.
    if uniform(rng) < _STAY_CHANCE and status.near_for_insertion:
        stop = state.near[status.centre, below(rng, status.near_for_insertion)]
        if state.solution.links[stop].route != ELSEWHERE:
            return stop
    status.centre = state.seeds[below(rng, status.seeds)]
    return status.centre


@subkernel
def ruin(state: State) -> None:
    solution, seed = state.solution, _seed(state)
    longest = min(LONGEST_STRING, state.status.mean_size)
    strings = 1 + int(uniform(state.rng) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    unserved = 0
    for rank in range(-1, state.near.shape[1]):
        stop = seed if rank < 0 else state.near[unsigned(seed), unsigned(rank)]
        index = solution.links[unsigned(stop)].route
        if index >= 0 and not solution.routes[unsigned(index)].touched:
            _remove_string(state, stop, longest)
            if solution.journal.change.routes >= strings:
                break
        elif index == UNSERVED and unserved < MOST_UNSERVED_TRIED:
            retry(state, stop)
            unserved += 1
    if state.instance.rules.optional or state.status.reducing:
        _retry_more(state)
    ruined = solution.journal.change.routes
    if ruined > 1 and uniform(state.rng) < _TAILS_CHANCE:
        _exchange_tails(state, 0, 1 + below(state.rng, ruined - 1))
    if ruined and len(solution.free) > 1:
        _change_vehicles(state, ruined)


@subkernel
def _tail_load(state: State, gap: int) -> float:
    """Infinite if the cut would part a job."""
    load, parted, stop = 0.0, 0, state.solution.links[gap].next
    while is_stop(state.solution, stop):
        node = state.instance.nodes[stop]
        load += node.demand
        parted += (node.job != stop) - (node.job == stop and node.partner != NOBODY)
        stop = state.solution.links[stop].next
    return math.inf if parted else load


@subkernel
def _hand_over(state: State, stop: int, source: int, target: int, after: int) -> None:
    """Move the stops from this one to the end of its old route, to follow a link of another."""
    instance, solution = state.instance, state.solution
    giver, taker = solution.routes[source], solution.routes[target]
    while is_stop(solution, stop):
        link, node = edit(solution, stop), instance.nodes[stop]
        following, giver.distance = link.next, giver.distance - link.leg
        link.route, link.leg = target, 0.0
        giver.load, giver.size = giver.load - node.demand, giver.size - 1
        taker.load, taker.size = taker.load + node.demand, taker.size + 1
        giver.least_cost -= node.least_cost
        taker.least_cost += node.least_cost
        connect(instance, solution, taker, after, stop)
        after, stop = stop, following
    connect(instance, solution, taker, after, tail(solution, target))
    taker.doubtful = giver.vehicle != taker.vehicle


@subkernel
def _turn_round(state: State, index: int) -> None:
    solution, route = state.solution, state.solution.routes[index]
    before, stop = head(solution, index), solution.links[tail(solution, index)].previous
    while is_stop(solution, stop):
        following = solution.links[stop].previous
        connect(state.instance, solution, route, before, stop)
        before, stop = stop, following
    connect(state.instance, solution, route, before, tail(solution, index))


@subkernel
def _exchange_tails(state: State, one: int, other: int) -> None:
    """Cross two routes over at the gaps that the ruin left."""
    solution, links = state.solution, state.solution.links
    a, b = solution.journal.touched[one], solution.journal.touched[other]
    if not is_stop(solution, max(a.gap, b.gap)) or min(links[a.gap].route, links[b.gap].route) < 0:
        return
    vehicle = state.instance.vehicles[0]
    if state.status.uniform and vehicle.start == vehicle.end:
        here, there = links[a.gap].next, links[b.gap].next
        if is_stop(solution, max(here, there)) and uniform(state.rng) < 0.5:
            _turn_round(state, b.route)
            b.gap = there
    swing = _tail_load(state, b.gap) - _tail_load(state, a.gap)
    one_route, other_route = solution.routes[a.route], solution.routes[b.route]
    fits = one_route.load + swing <= one_route.capacity and abs(swing) < math.inf
    if fits and other_route.load - swing <= other_route.capacity:
        a_tail, b_tail = links[a.gap].next, links[b.gap].next
        _hand_over(state, b_tail, b.route, a.route, a.gap)
        _hand_over(state, a_tail, a.route, b.route, b.gap)
        for entry in (one, other):
            forget_all_segments(solution, solution.journal.touched[entry].route)
            reprice(state.instance, solution, solution.journal.touched[entry].gap)


@inline
def _fits(state: State, index: int, vehicle: int) -> bool:
    return state.solution.routes[index].load <= state.instance.vehicles[vehicle].capacity


@subkernel
def _give_vehicle(state: State, index: int, vehicle: int) -> None:
    set_vehicle(state.instance, state.solution, index, vehicle)
    reprice(state.instance, state.solution, head(state.solution, index))


@subkernel
def _refit(state: State, index: int) -> None:
    """Move a route to the free vehicle that holds it and looks cheapest."""
    instance, solution, route = state.instance, state.solution, state.solution.routes[index]
    start = solution.links[head(solution, index)]
    first, last = start.next, solution.links[tail(solution, index)].previous
    inner = route.distance - start.leg - solution.links[last].leg
    best, least = route.vehicle, route.fixed_cost + route.rate * route.distance
    for other in range(len(instance.vehicles)):
        vehicle = instance.vehicles[other]
        if (
            solution.free[other] > 0
            and _fits(state, index, other)
            and instance.allowed[first, other]
        ):
            ends = distance(instance, vehicle.profile, vehicle.start, first)
            ends += distance(instance, vehicle.profile, last, vehicle.end)
            cost = vehicle.fixed_cost + vehicle.rate * (inner + ends)
            if cost < least:
                best, least = other, cost
    if best != route.vehicle:
        _give_vehicle(state, index, best)


@subkernel
def _trade_vehicles(state: State, one: int, other: int) -> None:
    """Give a route the other's vehicle in exchange for its own, or any free one if it is the
    same route."""
    routes, free = state.solution.routes, state.solution.free
    own = routes[one].vehicle
    wanted = below(state.rng, len(free)) if one == other else routes[other].vehicle
    available = free[wanted] > 0 if one == other else _fits(state, other, own)
    if available and wanted != own and _fits(state, one, wanted):
        _give_vehicle(state, one, wanted)
        if one != other:
            _give_vehicle(state, other, own)


@subkernel
def _change_vehicles(state: State, ruined: int) -> None:
    routes, touched, lot = state.solution.routes, state.solution.journal.touched, uniform(state.rng)
    if lot < _TRADE_CHANCE:
        one = touched[below(state.rng, ruined)].route
        other = touched[below(state.rng, ruined)].route
        if routes[one].size and routes[other].size:
            _trade_vehicles(state, one, other)
    elif lot < _TRADE_CHANCE + _REFIT_CHANCE:
        for entry in range(ruined):
            if routes[touched[entry].route].size:
                _refit(state, touched[entry].route)
