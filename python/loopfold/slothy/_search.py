"""Solves a translation: the fewest cycles, the refinements that are free, and the objective."""

import logging
import threading
import time
from dataclasses import dataclass
from typing import Any

from loopfold import Problem, Result, Schedule, solve
from loopfold.slothy._block import is_loop_end
from loopfold.slothy._in_order import in_program_order
from loopfold.slothy._loop_ends import protect_loop_ends
from loopfold.slothy._settings import End, end_for_stalls, minimises_overlap
from loopfold.slothy._spills import spillable_files, without_scarcity
from loopfold.slothy._stalls import StallMover
from loopfold.slothy._translation import Refinement, Translation

# Units of effort, each about a millisecond, per instruction.
_CYCLE_EFFORT = 100
_PIECE_EFFORT = 20
_REFINING_EFFORT = 1
_OVERLAP_EFFORT = 3
# For each question about the place of the stalls.
_STALL_EFFORT = 1
# Longer code gets no more effort than this many instructions, and shorter no less than that.
_SIZES = (20, 200)
# In all, for the cycles of a region. The search over orders needs no more, up to those 200.
_REGION_EFFORT = 7000
# Beyond them it needs this much per instruction, or one unit for this many pairs of instructions,
# since streams then have to be shifted far against each other.
_LONG_EFFORT = 35
_PAIRS_PER_EFFORT = 13
_LUCKY_TRIES = 40
# Of the time-out, where refinements may have to follow.
_PLAIN_SHARE = 0.7
# Without a schedule, the effort is multiplied by this once.
_SECOND_TRY = 5


@dataclass
class Outcome:
    problem: Problem
    result: Result
    """Of `problem`. It has no schedule if none was found."""
    bounded: tuple[Problem, Result]
    """The problem without refinements and its result, whose bounds hold for SLOTHY's model.

    Where spills are allowed, it has no limit on the registers that can be spilled.
    """
    seconds: float
    cycle_seconds: float
    are_stalls_best: bool
    """Proven: with these cycles, they can be no nearer to the end that they are to go to."""


def _charged_size(size: int) -> int:
    return min(max(size, _SIZES[0]), _SIZES[1])


def _cycle_effort(translation: Translation) -> float:
    """Per instruction that is charged."""
    block, charged = translation.block, _charged_size(translation.block.size)
    long = max(_LONG_EFFORT * block.size, block.size**2 / _PAIRS_PER_EFFORT) / charged
    if block.is_loop:
        return max(_CYCLE_EFFORT, long)
    # A preamble runs once, and a split makes hundreds of pieces.
    if block.config.split_heuristic or is_loop_end(translation.problem.name):
        return _PIECE_EFFORT
    return max(min(_CYCLE_EFFORT, _REGION_EFFORT / charged), long)


class Search:
    def __init__(self, translation: Translation, effort: float) -> None:
        self._translation = translation
        self._config = translation.block.config
        self._unit = effort * _charged_size(translation.block.size)
        self._refinements = translation.refinements + protect_loop_ends(translation)
        self._seconds = 0.0
        self._deadline: float | None = None

    def run(self, logger: logging.Logger) -> Outcome:
        translation, config = self._translation, self._config
        begun = time.monotonic()
        self._allow(config.timeout, _PLAIN_SHARE if self._refinements else 1, begun)
        effort = _cycle_effort(translation)
        if translation.block.size > _SIZES[1]:
            seconds = effort * self._unit / 1000
            logger.info("loopfold: searching long code, for about %.0f s at most", seconds)
        plain = self._solve(translation.problem, effort)
        if plain.status == "unknown":
            plain = self._solve(translation.problem, _SECOND_TRY * effort)
        self._allow(config.timeout, 1, begun)
        imposed, result = self._refine(plain, effort) if plain.ii else ([], plain)
        bounded = self._with_free_spills(plain, effort) if result.ii else None
        bounded = bounded or (translation.problem, plain)
        cycle_seconds = self._seconds
        if result.ii and minimises_overlap(config):
            self._allow(config.retry_timeout or config.timeout, 1, time.monotonic())
            options = {"ii": result.ii, "objective": "overlap", "hint": result}
            more, better = self._accepted(imposed, _OVERLAP_EFFORT, **options)
            if better.ii and self._overlap(better) <= self._overlap(result):
                imposed, result = more, better
        are_stalls_best = False
        if result.ii and (end := end_for_stalls(config)):
            self._allow(config.retry_timeout or config.timeout, 1, time.monotonic())
            imposed, result, are_stalls_best = self._move_stalls(imposed, result, end)
        problem = translation.refined(imposed)
        return Outcome(problem, result, bounded, self._seconds, cycle_seconds, are_stalls_best)

    def _move_stalls(
        self, imposed: list[Refinement], result: Result, end: End
    ) -> tuple[list[Refinement], Result, bool]:
        def solve_briefly(problem: Problem, **options: Any) -> Result:
            return self._solve(problem, _STALL_EFFORT, ii=result.ii, **options)

        begun, before = time.monotonic(), self._seconds
        mover = StallMover(self._translation, end, (imposed, result), solve_briefly, self._needed)
        mover.run(lambda: self._deadline is None or time.monotonic() < self._deadline)
        self._seconds = before + time.monotonic() - begun
        return mover.imposed, mover.best, mover.is_proven()

    def _with_free_spills(self, plain: Result, effort: float) -> tuple[Problem, Result] | None:
        """None if spills cannot change the cycles."""
        block = self._translation.block
        if not block.is_timed or not (files := spillable_files(block)):
            return None
        problem, hint = without_scarcity(self._translation.problem, plain, files)
        return problem, self._solve(problem, effort, hint)

    def _allow(self, seconds: float | None, share: float, begun: float) -> None:
        self._deadline = None if seconds is None else begun + share * seconds

    def _overlap(self, result: Result) -> int:
        placement = self._translation.placement(result)
        return sum(placement.stage(index) != 0 for index in range(len(placement.times)))

    def _solve(
        self, problem: Problem, effort: float, hint: Result | Schedule | None = None, **options: Any
    ) -> Result:
        """An effort makes the answer the same on every run, unless the time-out comes first."""
        chooses = any(operation.alternatives for operation in problem.operations)
        if hint is None or (chooses and not hint.alternatives):
            hint = in_program_order(self._translation, problem)
        begun = time.monotonic()
        cancel = threading.Event()
        timer = threading.Timer(max((self._deadline or 0) - begun, 0), cancel.set)
        if self._deadline is not None:
            timer.start()
        options = {"objective": "none", "seed": abs(self._config.solver_random_seed)} | options
        try:
            work = max(round(effort * self._unit), 1)
            return solve(problem, hint=hint, cancel=cancel, effort=work, **options)
        finally:
            timer.cancel()
            self._seconds += time.monotonic() - begun

    def _needed(self, imposed: list[Refinement], result: Result) -> list[Refinement]:
        placement = self._translation.placement(result)
        registers = self._translation.registers(result)
        others = (each for each in self._refinements if each not in imposed)
        return [each for each in others if each.is_needed(placement, registers)]

    def _accepted(
        self, imposed: list[Refinement], effort: float, **options: Any
    ) -> tuple[list[Refinement], Result]:
        """Adds refinements until SLOTHY would accept the schedule."""
        while True:
            result = self._solve(self._translation.refined(imposed), effort, **options)
            if not result.ii or not (needed := self._needed(imposed, result)):
                return imposed, result
            imposed = imposed + needed

    def _refine(self, plain: Result, effort: float) -> tuple[list[Refinement], Result]:
        for worth in sorted({each.worth for each in self._refinements} - {0}):
            wanted = [each for each in self._refinements if each.worth >= worth]
            imposed, result = self._accepted(wanted, _REFINING_EFFORT, hint=plain, ii=plain.ii)
            if result.ii:
                return imposed, result
        needed = self._needed([], plain)
        if not needed:
            return [], plain
        imposed, result = self._accepted(needed, effort, min_ii=plain.ii_lower_bound)
        # A refinement forbids more than SLOTHY does, so another schedule may do without it.
        for seed in range(_LUCKY_TRIES):
            if result.ii and result.ii <= (plain.ii or 0):
                break
            last = result.ii - 1 if result.ii else None
            other = self._solve(self._translation.problem, _REFINING_EFFORT, seed=seed, max_ii=last)
            if other.ii and not self._needed([], other):
                imposed, result = [], other
        return imposed, result
