"""The moves of the local search: how each is written out, priced exactly, and made."""

from typing import NamedTuple

from solver.jit import Array, greater, inline, subkernel, unsigned
from solver.kernels.changes import edit, note_price, touch
from solver.kernels.cost import Price
from solver.kernels.instance import NOBODY
from solver.kernels.pricing import price_route
from solver.kernels.solution import head, is_stop, link_route, read_route, tail
from solver.ruin.state import State

NO_MOVE, RELOCATE, SWAP, TAILS, HEADS = range(5)
"""`TAILS` is 2-opt*. `HEADS` joins the two starts and the two ends, and in one route is 2-opt."""


class Move(NamedTuple):
    delta: float
    """In the objective and the penalty."""
    kind: int
    one: int
    other: int
    """Links: the stop and the link that it is to follow, two stops, or those before two cuts."""
    one_after: int
    other_after: int
    """In a swap, the links that they are to follow."""


@subkernel
def _with_and_without(state: State, draft: Array, leaving: int, joining: int, after: int) -> int:
    """Draft the route of a link, with a stop taken out and a stop put after that link."""
    solution, size = state.solution, 0
    link = unsigned(head(solution, solution.links[unsigned(after)].route))
    while True:
        draft[unsigned(size)] = joining
        size += link == after and joining != NOBODY
        link = solution.links[link].next
        if not is_stop(solution, link):
            return size
        draft[unsigned(size)] = link
        size += link != leaving


@subkernel
def _append(state: State, draft: Array, size: int, link: int, backwards: bool) -> int:
    """The stops from a link to one end of its route."""
    links = state.solution.links
    while is_stop(state.solution, link):
        draft[unsigned(size)], size = link, size + 1
        link = links[unsigned(link)].previous if backwards else links[unsigned(link)].next
    return size


@inline
def _turn_round(stops: Array, first: int, end: int) -> None:
    for step in range((end - first) // 2):
        stops[first + step], stops[end - 1 - step] = stops[end - 1 - step], stops[first + step]


@subkernel
def _draft(state: State, move: Move) -> tuple[int, int]:
    """The new stops of the routes of `one` and `other`. A move in one route is on the first."""
    solution, links, one, other = state.solution, state.solution.links, move.one, move.other
    alone, drafts = links[one].route == links[other].route, (state.draft, state.other_draft)
    if move.kind == RELOCATE and alone:
        return _with_and_without(state, drafts[0], one, one, other), 0
    if move.kind == RELOCATE or move.kind == SWAP:
        swaps = move.kind == SWAP
        given, place = (other, move.other_after) if swaps else (NOBODY, one)
        return (
            _with_and_without(state, drafts[0], one, given, place),
            _with_and_without(state, drafts[1], given, one, move.one_after if swaps else other),
        )
    cut, other_cut = state.marks[one].position, state.marks[other].position
    size = read_route(solution, links[one].route, drafts[0])
    if alone:
        _turn_round(drafts[0], min(cut, other_cut), max(cut, other_cut))
        return size, 0
    if move.kind == TAILS:
        read_route(solution, links[other].route, drafts[1])
        return (
            _append(state, drafts[0], cut, links[other].next, False),
            _append(state, drafts[1], other_cut, links[one].next, False),
        )
    rest = _append(state, drafts[1], 0, links[one].next, False)
    _turn_round(drafts[1], 0, rest)
    return _append(state, drafts[0], cut, other, True), _append(
        state, drafts[1], rest, links[other].next, False
    )


@subkernel
def exact_delta(state: State, move: Move) -> float:
    solution, sizes, delta = state.solution, _draft(state, move), 0.0
    indices = (solution.links[move.one].route, solution.links[move.other].route)
    for side in range(1 + (indices[0] != indices[1])):
        route = solution.routes[indices[side]]
        price = price_route(
            state.instance,
            route.vehicle,
            (state.other_draft if side else state.draft)[: sizes[side]],
        )
        delta += price.objective - route.objective
        delta += state.status.penalty * (price.overload - route.overload)
    return delta


@subkernel
def make(state: State, move: Move) -> None:
    instance, solution, sizes = state.instance, state.solution, _draft(state, move)
    indices = (solution.links[move.one].route, solution.links[move.other].route)
    sides = 1 + (indices[0] != indices[1])
    for side in range(sides):
        _enter_in_journal(state, indices[side])
    for side in range(sides):
        route = solution.routes[indices[side]]
        stops = (state.other_draft if side else state.draft)[: sizes[side]]
        link_route(instance, solution, indices[side], route.vehicle, stops)
        if state.status.uniform:
            money = route.fixed_cost + route.rate * route.distance if route.size else 0.0
            price = Price(money, money, greater(route.load - route.capacity, 0.0), 0.0)
        else:
            price = price_route(instance, route.vehicle, stops)
        note_price(solution, route, price)


@inline
def _enter_in_journal(state: State, index: int) -> None:
    """Once in a descent, however often it is then rewritten."""
    solution, link = state.solution, unsigned(head(state.solution, index))
    if state.route_marks[index].journalled != state.status.descents:
        state.route_marks[index].journalled = state.status.descents
        state.route_marks[index].version = NOBODY
        touch(solution, index, link)
        while link != tail(solution, index):
            link = edit(solution, link).next
        edit(solution, link)
