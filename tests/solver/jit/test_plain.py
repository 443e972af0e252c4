"""Kernels as plain Python: the same runs, the change-over, and life without numba's insides."""

import importlib
import os
import pkgutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import solver
from solver import Settings, solve
from solver.construction import CONSTRUCTIONS
from solver.jit import Kernel, lesser
from solver.kernels.cost import cost
from solver.kernels.encoding import Encoding
from solver.kernels.segment import end_segment, merge, start_segment, stop_segment
from solver.search import background
from solver.search.compiling import compile_kernels
from solver.solving import start_search
from tests.random_problems import mixed, plain

RUNS = {
    **{
        name: {"neighbourhood": name, "iterations": 12}
        for name in ("granular", "shift", "variable", "edge")
    },
    "annealing": {"method": "annealing", "neighbourhood": "shift", "iterations": 40},
    "best": {"method": "best", "iterations": 150, "threads": 2},
}


def python(program, tmp_path, **environment):
    return subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"VRPGUI_CACHE": str(tmp_path), **environment},
        capture_output=True,
        text=True,
        check=True,
    )


def test_no_kernel_is_anything_but_a_python_function():
    found = []
    for module in pkgutil.walk_packages(solver.__path__, "solver."):
        if not module.name.startswith(("solver.roads", "solver.experiments")):
            for value in vars(importlib.import_module(module.name)).values():
                if isinstance(value, Kernel) or "compiled_as" in getattr(value, "__dict__", ()):
                    found.append(getattr(value, "function", value))
    assert len(set(found)) > 150 and {type(each) for each in found} == {type(python)}


def test_the_small_kernels_can_be_called_on_the_real_arrays():
    problem = plain(0, 3)
    instance = Encoding(problem).instance
    vehicle = instance.vehicles[0]
    out = merge(
        instance, vehicle, start_segment(instance, vehicle), stop_segment(instance, vehicle, 1)
    )
    price = cost(vehicle, merge(instance, vehicle, out, end_segment(instance, vehicle)))
    stop = problem.stops[1]
    assert price.cost == pytest.approx(2 * np.hypot(stop.x - 50, stop.y - 50))
    assert lesser(1.0, 2.0) == 1.0


@pytest.mark.parametrize("run", RUNS)
def test_plain_python_gives_the_same_run_and_can_hand_it_over_at_any_time(run, monkeypatch):
    for seed, initial in enumerate(CONSTRUCTIONS):
        problem = mixed(seed, 7, without={"limited", "pins", "prizes"}) if seed else plain(seed, 10)
        settings = Settings(initial=initial, seed=seed, **RUNS[run])
        compile_kernels(settings)
        outcomes = []
        for plain_calls in (0, 3, 10**9):
            monkeypatch.setenv("NUMBA_DISABLE_JIT", str(int(plain_calls > 0)))
            search, calls = start_search(problem, settings), 0
            while not search.ending:
                monkeypatch.setenv("NUMBA_DISABLE_JIT", str(int(calls < plain_calls)))
                search.advance_for(1e-4)
                calls += 1
            assert (search.plain_seconds > 0) == (plain_calls > 0)
            outcomes.append(replace(search.snapshot(), seconds=0))
        monkeypatch.delenv("NUMBA_DISABLE_JIT")
        assert outcomes[0] == outcomes[1] == outcomes[2], seed


SHORT_RUN = """
import sys
from solver import Settings, solve
from solver.search import background
from tests.random_problems import plain
asked = []
background.start_compiler = asked.append
result = solve(plain(0, 12), Settings(neighbourhood="shift", iterations=5))
print(result.cost, result.plain_seconds > 0, "numba" in sys.modules, *map("-".join, asked))
"""


@pytest.mark.parametrize("disabled, asked", [("0", ["tabu-savings-shift"]), ("1", [])])
def test_a_short_run_with_an_empty_cache_needs_no_compile(tmp_path, disabled, asked):
    cost, *rest = python(SHORT_RUN, tmp_path, NUMBA_DISABLE_JIT=disabled).stdout.split()
    assert float(cost) == solve(plain(0, 12), Settings(neighbourhood="shift", iterations=5)).cost
    assert rest == ["True", "False", *asked]


@pytest.mark.parametrize("method", ["tabu", "best"])
def test_a_long_time_limit_is_not_spent_as_plain_python(method, monkeypatch):
    monkeypatch.setattr(Kernel, "is_interpreted", lambda *_: True)
    for seconds, stands_still in ((background.SHORT_SECONDS, False), (60, True)):
        search = start_search(plain(0, 10), Settings(method=method, seconds=seconds))
        before = search.seconds
        search.advance_for(0.1)
        assert (search.seconds - before < search.plain_seconds / 2) == stands_still


WITH_ANOTHER_NUMBA = """
import numba.core.codegen, numba.core.compiler, sys
{change}
from solver.jit import compiling
from solver.neighbourhoods.tabu_list import empty_tabu_list, forbid
tabu = empty_tabu_list(3, 2, 0)
held = sys.getrefcount(tabu.entries)
with compiling():
    for _ in range(100):
        forbid(tabu, 1, 2, 7, 0)
print(tabu.entries["until"].max(), sys.getrefcount(tabu.entries) - held)
"""


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.codegen.JITCodeLibrary",
        "del numba.core.compiler.CompileResult._reduce",  # Found only after a compile.
        "del numba.core.codegen.JITCodeLibrary; sys.modules['solver.jit.reference'] = None",
    ],
)
def test_a_numba_whose_private_modules_have_changed_compiles_without_them(tmp_path, change):
    done = python(WITH_ANOTHER_NUMBA.format(change=change), tmp_path)
    assert done.stdout.split() == ["7", "0"] and "compiled slowly" in done.stderr
