"""What the rules cost in speed, side by side with another checkout.

    python benchmarks/rules.py [--against CHECKOUT] [--method best|granular|shift|variable|edge]

The targets, for ruin and recreate on 400 stops in routes of 50: with windows at least 35% of the
rate with capacity alone, and with a break 15%, also with a cost per hour. With capacity alone, at
least 90% of the rate of release 0.1.0, in no more memory. The local search is switched off, since
an iteration with it is another thing.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import time
from dataclasses import fields
from pathlib import Path
from statistics import median

from solver import Depot, Problem, Settings, Stop, Vehicle
from solver.search.compiling import compile_kernels
from solver.solving import start_search

CASES = ("capacity", "windows", "break", "hour", "windows hour", "break hour", "narrow windows")
_SECONDS_IN_A_TURN = 0.5


def day(case: str) -> Problem:
    """Ten hours, windows of four, and a break that most routes have to take. Narrow windows
    are of one hour: routes then have about 25 stops, so the targets are not for them."""
    rng, stops, rules = random.Random(1), [], {}
    width = 60 if "narrow" in case else 240
    for number in range(400):
        x, y, opens = rng.uniform(0, 40), rng.uniform(0, 40), rng.uniform(30, 390)
        timed = "windows" in case or "break" in case
        window = {"earliest": opens, "latest": opens + width} if timed else {}
        stops.append(Stop(str(number), x, y, service=4, **window))
    if "break" in case:
        rules |= {"break_duration": 30, "break_earliest": 240, "break_latest": 330}
    if "hour" in case:
        rules |= {"hour_cost": 30}
    return Problem([Depot("0", 20, 20)], stops, [Vehicle(capacity=50, **rules)])


def serve(method: str) -> None:
    """For each case named on standard input: iterations in a second of the processor's time."""
    best = method == "best"
    own = {"method": "best", "threads": 1} if best else {"neighbourhood": method}
    compile_kernels(settings := Settings(iterations=3_000_000 if best else 10**9, **own))
    searches = {}
    for case in map(str.strip, sys.stdin):
        if "hour" in case and "hour_cost" not in [field.name for field in fields(Vehicle)]:
            print("null", flush=True)
            continue
        if case not in searches or searches[case].ending:
            searches[case] = start_search(day(case), settings)
            for annealer in getattr(searches[case], "_annealers", ()):
                if hasattr(annealer, "state"):  # Release 0.1.0 has no local search.
                    annealer.state.status.descent_chance = 0.0
        search = searches[case]
        before, began = search.iteration, time.process_time()
        search.advance_for(_SECONDS_IN_A_TURN)
        rate = (search.iteration - before) / (time.process_time() - began)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(json.dumps([rate, memory, search.best_cost]), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, help="another checkout, to run in turns")
    parser.add_argument("--method", default="best")
    parser.add_argument("--turns", type=int, default=7)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.serve:
        return serve(given.method)
    roots = [Path(__file__).parents[1], *filter(None, [given.against])]
    command = [sys.executable, __file__, "--serve", "--method", given.method]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sides = [
        subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(root)}, **pipes)
        for root in roots
    ]
    found = {(side, case): [] for side in sides for case in CASES}
    for _ in range(given.turns):
        for case in CASES:
            for side in sides:
                print(case, file=side.stdin, flush=True)
                found[side, case] += filter(None, [json.loads(side.stdout.readline())])
    for root, side in zip(roots, sides, strict=True):
        side.communicate()
        print(f"{root}: {max(turn[1] for case in CASES for turn in found[side, case]):.0f} MB")
        for case in (case for case in CASES if found[side, case]):
            rates = [turn[0] for turn in found[side, case]]
            plain = [turn[0] for turn in found[side, "capacity"]]
            share = median(own / other for own, other in zip(rates, plain, strict=True))
            cost = found[side, case][-1][2]
            print(f"  {case:15}{median(rates):10,.0f} a second {share:6.0%}   cost {cost:,.1f}")
    return None


if __name__ == "__main__":
    main()
