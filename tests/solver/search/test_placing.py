"""Where ruin and recreate puts a job back, as plain Python, against trying every place."""

import math
import random
from dataclasses import replace

import pytest

from solver.jit import kernel
from solver.kernels.changes import note_price, price_exactly, remove, undo
from solver.kernels.cost import keeps_all_rules
from solver.kernels.encoding import sequences
from solver.kernels.insertion import ANY_COST, FORBIDDEN, Request, insert_job
from solver.kernels.instance import SEGMENTS
from solver.kernels.solution import head, prefix, suffix, tail
from solver.ruin import placing
from tests.random_problems import mixed, plain, rich
from tests.solver.search.test_descent import started

STOPS = 9  # All are near each other, so no leg may be missed.


def hurried(seed):
    """Windows so narrow that a minute decides many places."""
    problem, chance = plain(seed, STOPS, capacity=40), random.Random(seed)
    opens = [chance.uniform(70, 250) for _ in problem.stops]
    stops = [
        replace(stop, service=4, earliest=time, latest=time + chance.uniform(0, 50))
        for stop, time in zip(problem.stops, opens, strict=True)
    ]
    return replace(problem, stops=stops)


def problems():
    for seed in range(25):
        yield hurried(seed)
        for some_rules in (mixed, rich):
            problem = some_rules(seed, STOPS, without={"pins", "prizes"})
            yield replace(problem, fleet=problem.fleet[:1])


@kernel
def take_out(state, job, known):
    instance, solution = state.instance, state.solution
    index = solution.links[job].route
    for stop in (job, instance.nodes[job].partner):
        if stop >= 0:
            remove(instance, solution, solution.links[stop].previous, 1)
    note_price(solution, solution.routes[index], price_exactly(instance, solution, index))
    for route in range(solution.totals.routes if known and len(solution.known) else 0):
        prefix(instance, solution, tail(solution, route))
        suffix(instance, solution, solution.links[head(solution, route)].next)


@kernel
def put_back(state, job):
    request = Request(job, FORBIDDEN, state.instance.rules.priced_by > SEGMENTS, True)
    at = placing.cheapest_place(state, request, ANY_COST)
    insert_job(state.instance, state.solution, job, at)
    return at.cost


def total(encoding, solution):
    routes = sequences(solution).items()
    return sum(encoding.price(solution.routes[at].vehicle, own).objective for at, own in routes)


def least_added(encoding, solution, job):
    first, *second = encoding.stops_of(job)
    routes = [(solution.routes[index].vehicle, own) for index, own in sequences(solution).items()]
    least = math.inf
    for vehicle, own in routes + [(0, [])] * bool(solution.free[0]):
        for one in range(len(own) + 1):
            for other in range(one, len(own) + 1):
                stops = [*own[:one], first, *own[one:other], *second, *own[other:]]
                if keeps_all_rules(price := encoding.price(vehicle, stops)):
                    least = min(least, price.objective - encoding.price(vehicle, own).objective)
    return least


@pytest.mark.parametrize("long_routes", [False, True], ids=["whole routes", "near legs"])
@pytest.mark.parametrize("known", [True, False], ids=["segments known", "not yet known"])
def test_it_finds_the_cheapest_place_and_notes_its_true_price(long_routes, known, monkeypatch):
    monkeypatch.setattr(placing, "_BLINK_CHANCE", 0.0)
    tried = 0
    for seed, problem in enumerate(problems()):
        encoding, state = started(problem, seed)
        solution, state.status.long_routes = state.solution, long_routes
        for job in encoding.jobs[solution.route_of[encoding.jobs] >= 0].tolist():
            state.status.near_for_insertion = (STOPS - 1) * len(encoding.stops_of(job))
            take_out.interpret(state, job, known)
            before, least = total(encoding, solution), least_added(encoding, solution, job)
            if before < math.inf:
                added, tried = put_back.interpret(state, job), tried + 1
                after = total(encoding, solution)
                assert added == pytest.approx(after - before, abs=1e-5), (seed, job)
                assert after - before == pytest.approx(least, abs=1e-5), (seed, job)
                route = solution.routes[solution.route_of[job]]
                own = sequences(solution)[solution.route_of[job]]
                assert route.objective == pytest.approx(encoding.price(0, own).objective)
            kernel(undo).interpret(solution)
    assert tried > 300


def test_a_removed_stop_names_no_route_even_if_the_last_route_is_in_use():
    _, state = started(plain(0, STOPS, capacity=20), 0)
    solution, near = state.solution, state.near[0].tolist()
    take_out.interpret(state, near[0], False)
    state = state._replace(
        solution=solution._replace(routes=solution.routes[: solution.totals.routes])
    )
    assert state.solution.routes[-1].size
    state.status.insertions += 1
    count = kernel(placing._routes_to_try).interpret(state, 0, placing._NEAR)
    assert count and (solution.route_of[state.candidates[:count]] >= 0).all()
