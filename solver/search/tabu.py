"""One run of tabu search, descent or annealing, which can be advanced, watched and rewound."""

import copy
import math
import threading
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.construction.building import first_routes
from solver.errors import Cancelled, InputError
from solver.jit import Array, is_interpreted
from solver.kernels.encoding import Encoding
from solver.model import Plan, Problem, Route
from solver.model.aims import aimed
from solver.neighbourhoods.adapter import Adapter
from solver.neighbourhoods.moves import CHOSEN
from solver.search import checkpoint
from solver.search.assembly import assemble, inherit_tabu_list, neighbourhood_of
from solver.search.background import stops_the_clock
from solver.search.checkpoint import Checkpoint
from solver.search.loop import advance_or_survey
from solver.search.reading import Reader
from solver.search.records import (
    TRACE,
    Candidate,
    Ending,
    Event,
    Snapshot,
    Step,
    TabuEntry,
    Verdict,
)
from solver.search.serving import serve_most
from solver.search.settings import Settings
from solver.search.stopping import ending, fraction_done

_NO_EVENT = Event(0)
_NO_MOVE = Event.PASSED | Event.RETURNED | Event.SERVED | Event.REJECTED
_MOST_ROWS_IN_A_CALL = 20_000
_LONGEST_CALL = 0.05


class TabuSearch:
    """The same settings and number of iterations give the same plan, however the run is
    sliced or watched. Use it from one thread; only `interrupt` may come from another."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        start: Plan | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        """Builds the initial solution, or mends `start` where it breaks a rule."""
        began = time.perf_counter()
        neighbourhood_of(settings)
        self.problem = problem
        self._encoding = Encoding(aimed(problem), start)
        routes = first_routes(self._encoding, settings.initial, settings.seed, start, cancel)
        routes = serve_most(self._encoding, routes, settings, cancel or threading.Event())
        self._assemble(settings, routes, routes)
        self.seconds = time.perf_counter() - began
        self.plain_seconds = 0.0
        """Spent as plain Python, before the compiled search took over."""

    def _assemble(self, settings: Settings, best: list[Route], current: list[Route]) -> None:
        self.settings = settings
        self._assembly = assemble(self._encoding, settings, best, current)
        keys, self._moves, self._context, self._state = self._assembly
        code = neighbourhood_of(settings).code
        self._adapter = code and Adapter(code, self.problem, settings.seed, keys, self._context)
        self._reader = Reader(self._encoding, keys, self._context, self._state, self._adapter)
        self._progress = self._state.progress
        self._interrupted = threading.Event()
        self._best: tuple[int, Plan] | None = None
        self.latest: Array = np.empty(0, TRACE)
        """The trace of the last call, also where that was a `step`, or raised an error."""

    @property
    def iteration(self) -> int:
        return self._progress.iteration

    @property
    def tenure(self) -> int:
        return self._progress.tenure

    @property
    def best_cost(self) -> float:
        return self._state.best.totals.cost + self._encoding.locked_cost

    @property
    def ending(self) -> Ending | None:
        """The stop rule that has been reached, if any."""
        if self._progress.converged:
            return Ending.LOCAL_OPTIMUM
        return ending(self.settings, *self._spent())

    @property
    def fraction_done(self) -> float:
        return 1.0 if self.ending else fraction_done(self.settings, *self._spent())

    def advance(self, iterations: int, until: Event = _NO_EVENT) -> Array:
        """Run that many iterations and return their `TRACE`. It ends early at a stop rule, on
        `interrupt`, or after an iteration with one of the events in `until`."""
        return self.advance_within(iterations, math.inf, until)

    def advance_for(self, seconds: float, until: Event = _NO_EVENT) -> Array:
        """Like `advance`, with as many iterations as fit in about that time."""
        return self.advance_within(math.inf, seconds, until)

    def advance_within(self, iterations: float, seconds: float, until: Event = _NO_EVENT) -> Array:
        """Like `advance`, with both limits. Either may be infinite."""
        traces = [np.empty(0, TRACE)]
        try:
            with suppress(Cancelled):
                self._run(iterations, seconds, until, traces)
        finally:
            self.latest = np.concatenate(traces)
            self.latest["cost"] += self._encoding.locked_cost
            self.latest["best"] += self._encoding.locked_cost
        return self.latest

    def interrupt(self) -> None:
        self._interrupted.set()
        self._context.halt[0] = True

    def candidates(self) -> tuple[Candidate, ...]:
        """The best few moves of each verdict that the next iteration has to choose from."""
        here = (self._current(), self._reader.overloads(), self.iteration)
        return tuple(self._reader.candidate(row, *here) for row in self._survey())

    def step(self, choice: int | None = None) -> Step:
        """Run one iteration and tell all about it. `choice` is an index into `candidates()`,
        and may be a tabu move. Raises `Cancelled` if it is interrupted, or the run has ended."""
        self.latest = self.latest[:0]
        iteration, before, moves = self.iteration, self._current(), self._context.kept.moves
        cost, made = self._context.solution.totals.cost, self._context.tabu.counts.made
        here, tabu_before = (before, self._reader.overloads(), iteration), self.tabu_list()
        drawing = self.settings.method == "annealing" and choice is None
        rows = [] if drawing else self._survey()
        listed = [(moves[row]["fingerprint"], self._reader.candidate(row, *here)) for row in rows]
        if choice is not None:
            self._dictate(rows[choice], listed[choice][1])
        try:
            trace = self.advance(1)
        finally:
            self._progress.dictated = False
        if not len(trace):
            raise Cancelled
        events, candidates = Event(int(trace["events"][0])), [entry[1] for entry in listed]
        moved = not events & _NO_MOVE
        if moved:
            chosen = replace(self._reader.candidate(CHOSEN, *here), chosen=True)
            fingerprint = moves[CHOSEN]["fingerprint"]
            candidates = [chosen, *(other for own, other in listed if own != fingerprint)]
        elif events & Event.REJECTED:
            drawn = self._reader.candidate(CHOSEN, *here)
            candidates = [replace(drawn, verdict=Verdict.REJECTED)]
        tested = drawing and bool(candidates)
        return Step(
            iteration=iteration + 1,
            events=events,
            before=before,
            after=self._current(),
            candidates=tuple(sorted(candidates, key=lambda candidate: round(candidate.score, 9))),
            delta=self._context.solution.totals.cost - cost,
            tidied=self._progress.tidied if moved else 0.0,
            made_tabu=self._reader.tabu_entries(after_serial=made),
            cost=float(trace["cost"][0]),
            tabu_before=tabu_before,
            method=self.settings.method,
            penalised=self._context.policy.bends_capacity or self.problem.balance,
            temperature=self._progress.temperature if tested else None,
            draw=self._progress.draw if tested else None,
        )

    def tabu_list(self) -> tuple[TabuEntry, ...]:
        """What is tabu in the next iteration, the newest first."""
        return self._reader.tabu_entries()

    def snapshot(self) -> Snapshot:
        totals, best_iteration = self._context.solution.totals, self._progress.best_iteration
        if self._best is None or self._best[0] != best_iteration:
            self._best = (best_iteration, self._encoding.plan(self._reader.best_routes()))
        return Snapshot(
            iteration=self.iteration,
            seconds=self.seconds,
            current=self._best[1] if best_iteration == self.iteration else self._current(),
            cost=totals.cost + self._encoding.locked_cost,
            overloaded=totals.overloaded > 0,
            best=self._best[1],
            best_cost=self.best_cost,
            best_iteration=best_iteration,
        )

    def checkpoint(self) -> Checkpoint:
        # A half-made choice lives in the kept moves, which are not saved. It is just made again.
        self._state.cursor.group = 0
        return checkpoint.take(self._changing_parts(), self.iteration, self.seconds)

    def restore(self, saved: Checkpoint) -> None:
        checkpoint.put_back(self._changing_parts(), saved)
        self._context.solution.known[:] = False
        self.seconds, self._best = saved.seconds, None

    def with_settings(self, settings: Settings) -> "TabuSearch":
        """A new search that goes on from this one's current plan, best plan and iteration.
        It inherits the tabu list where both neighbourhoods use the same kind of attribute."""
        other = copy.copy(self)
        other._assemble(settings, self._reader.best_routes(), self._reader.current_routes())
        for field in ("iteration", "best_iteration", "left_best"):
            setattr(other._progress, field, getattr(self._progress, field))
        if other._adapter is None or other._adapter.take_over(self._adapter):
            inherit_tabu_list(self._assembly, other._assembly)
        return other

    def _changing_parts(self) -> tuple[object, ...]:
        context, solution = self._context, self._context.solution
        plan = (
            solution.totals,
            solution.links,
            solution.routes,
            solution.free,
            context.fingerprints,
        )
        cells = (context.cells, context.groups, context.scanned, self._moves)
        return (*plan, *cells, context.tabu, context.rng, context.repetitions, self._state)

    def _spent(self) -> tuple[int, int, float]:
        return self.iteration - self._progress.best_iteration, self.iteration, self.seconds

    def _current(self) -> Plan:
        return self._encoding.plan(self._reader.current_routes())

    def _run(self, iterations: float, seconds: float, until: Event, traces: list[Array]) -> None:
        self._interrupted.clear()
        settings, limit = self.settings, self.settings.iteration_limit
        last = min(self.iteration + iterations, math.inf if limit is None else limit)
        while self.iteration < last and seconds > 0 and self.ending is None:
            began = time.perf_counter()
            trace = np.empty(int(min(last - self.iteration, _MOST_ROWS_IN_A_CALL)), TRACE)
            plain = is_interpreted(advance_or_survey, self._moves, self._context, self._state)
            if self._adapter is None:
                rows = self._call(
                    trace, until, min(seconds, settings.search_seconds - self.seconds)
                )
            else:
                rows = self._call_with_own_code(self._adapter, trace[:1])
            traces.append(trace[:rows].copy())
            spent = time.perf_counter() - began
            seconds, self.plain_seconds = seconds - spent, self.plain_seconds + spent * plain
            self.seconds += 0.0 if plain and stops_the_clock(settings) else spent
            if self._interrupted.is_set() or (rows and trace["events"][rows - 1] & until):
                break

    def _call(self, trace: Array, until: Event, seconds: float) -> int:
        """Kernels cannot read the clock, so a timer halts them."""
        halt = self._context.halt
        halt[0] = self._interrupted.is_set()
        timer = threading.Timer(min(seconds, _LONGEST_CALL), halt.fill, [True])
        timer.start()
        try:
            return advance_or_survey(self._moves, self._context, self._state, trace, int(until))
        finally:
            timer.cancel()
            timer.join()

    def _call_with_own_code(self, adapter: Adapter, trace: Array) -> int:
        """A student's code runs between calls, so those are of one iteration, made whole or not
        at all."""
        moves = adapter.list_moves(self.iteration, self.tenure > 0, self._interrupted)
        saved, self._context.halt[0] = self.checkpoint(), False
        rows = advance_or_survey(moves, self._context, self._state, trace, 0)
        if rows and self.tenure and not trace["events"][0] & _NO_MOVE:
            try:
                adapter.forbid_undoing(self.iteration + self.tenure)
            except BaseException:
                self.restore(saved)
                raise
        return rows

    def _survey(self) -> list[int]:
        """Weigh every move, fill the shortlists and return their rows."""
        self._interrupted.clear()
        context, routes, moves = self._context, self._context.solution.routes, self._moves
        if self._adapter is not None:
            moves = self._adapter.list_moves(self.iteration, self.tenure > 0, self._interrupted)
        penalties = routes["penalty"].copy()
        if not context.policy.bends_capacity:
            routes["penalty"] = 0  # So that overloading moves are priced, and reach the list.
        context.kept.moves["score"], self._state.cursor.group = math.inf, 0
        context.halt[0] = self._interrupted.is_set()
        try:
            if not advance_or_survey(moves, context, self._state, np.empty(0, TRACE), 0):
                raise Cancelled
            return self._reader.shortlisted_rows()
        finally:
            routes["penalty"], self._state.cursor.group = penalties, 0

    def _dictate(self, row: int, candidate: Candidate) -> None:
        if candidate.verdict is Verdict.INFEASIBLE:
            raise InputError("that move breaks a rule, so it cannot be made")
        for array in self._context.kept:
            array[CHOSEN] = array[row]
        self._progress.dictated = True
