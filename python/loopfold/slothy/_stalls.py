"""Moves the stalls of a schedule to one end, and keeps its cycles.

SLOTHY's objective is the sum of the instructions' positions. An instruction's *depth* is its
position counted from the other end, so the least sum of depths is the best. Sliding lowers it, but
never changes a register or a stage, or puts off one instruction for two others. The solver has no
such objective under an issue order, so it is asked about one *cut* between two cycles at a time.
"""

from collections.abc import Callable
from dataclasses import replace

from loopfold import Dependence, Operation, Problem, Result, Schedule, verify
from loopfold.slothy._boundary import BOUNDARY
from loopfold.slothy._settings import End
from loopfold.slothy._sliding import slid
from loopfold.slothy._translation import Refinement, Translation

_MOST_CUTS = 16


def _schedule_of(result: Result, boundary_start: int = 0) -> Schedule:
    """Straight-line code is shifted so that its boundary starts there."""
    assert result.ii is not None and result.schedule is not None
    shift = boundary_start - result.schedule.get(BOUNDARY, 0)
    starts = {name: start + shift for name, start in result.schedule.items()}
    return Schedule(result.ii, starts, result.alternatives, result.registers, 1, result.issue_slots)


class StallMover:
    def __init__(
        self,
        translation: Translation,
        end: End,
        start: tuple[list[Refinement], Result],
        solve: Callable[..., Result],
        needed: Callable[[list[Refinement], Result], list[Refinement]],
    ) -> None:
        """`solve` keeps the II, and `needed` names the refinements that a schedule lacks."""
        self._translation, self._block = translation, translation.block
        self._to_top = end == "top"
        self._solve, self._needed = solve, needed
        self.imposed, self.best = start
        self._cycles = (self.best.ii or 0) - translation.lead
        self._least_beyond: dict[int, int] = {}
        """By cut, the instructions that are deeper in every schedule."""
        slots = range(self._block.width)
        instructions = translation.problem.operations[: self._block.size]
        usable = {slot for each in instructions for slot in each.issue_slots or slots}
        self._usable = {slots[-1] - slot if self._to_top else slot for slot in usable}
        """The depths within a cycle that some instruction may take."""

    def run(self, has_time: Callable[[], bool]) -> None:
        self._offer(self.best)
        if self._block.is_loop:
            self._squeeze_kernel(has_time)
        elif self._block.config.constraints.allow_reordering:
            for cut in self._spread_cuts():
                if has_time() and self._has_room(cut):
                    self._thin_out(cut)

    def is_proven(self) -> bool:
        """Whether no schedule of these cycles has a better sum."""
        least, depth = 0, -1
        for left in range(self._block.size, 0, -1):
            cuts = (cut for cut, count in self._least_beyond.items() if count >= left)
            depth = max(depth + 1, max(cuts, default=0) * self._block.width)
            while depth % self._block.width not in self._usable:
                depth += 1
            least += depth
        return sum(self._depths(self.best)) == least

    def _depths(self, result: Result) -> list[int]:
        placement = self._translation.placement(result)
        positions = (time % placement.period for time in placement.times)
        return [placement.period - 1 - each if self._to_top else each for each in positions]

    def _depths_in_cycles(self) -> list[int]:
        return [depth // self._block.width for depth in self._depths(self.best)]

    def _beyond(self, cut: int) -> int:
        return sum(depth >= cut for depth in self._depths_in_cycles())

    def _has_room(self, cut: int) -> bool:
        """Whether there is a stall before the cut, and an instruction beyond it."""
        return self._beyond(cut) > max(self._block.size - cut * len(self._usable), 0)

    def _spread_cuts(self) -> list[int]:
        cuts = [cut for cut in range(1, self._cycles) if self._has_room(cut)]
        count = min(len(cuts), _MOST_CUTS)
        return [cuts[(2 * index + 1) * len(cuts) // (2 * count)] for index in range(count)]

    def _offer(self, result: Result) -> bool:
        """Slides the schedule, and keeps it if it is then the best."""
        imposed = self.imposed
        while result.ii:
            problem, schedule = self._translation.refined(imposed), _schedule_of(result)
            if not verify(problem, schedule):
                break
            moved = slid(problem, schedule, self._block.size, 1 if self._to_top else -1)
            candidate = self._solve(problem, hint=moved)
            if not candidate.ii or sum(self._depths(candidate)) >= sum(self._depths(self.best)):
                break
            if not (needed := self._needed(imposed, candidate)):
                self.imposed, self.best = imposed, candidate
                return True
            imposed = imposed + needed
        return False

    def _thin_out(self, cut: int) -> None:
        """Leaves as few instructions of straight-line code beyond the cut as it can."""
        problem, hint = self._wrapped_at(cut)
        result = self._solve(problem, hint=hint, objective="overlap")
        # A refinement forbids more than SLOTHY does, so a bound under one proves nothing.
        if not self.imposed:
            self._least_beyond[cut] = result.objective_lower_bound or 0
        if (result.objective_value or 0) < self._beyond(cut) and not self._offer(result):
            # That cost more elsewhere, so this time no instruction may go deeper.
            problem.dependences += self._holding_ground(hint)
            self._offer(self._solve(problem, hint=hint, objective="overlap"))

    def _wrapped_at(self, cut: int) -> tuple[Problem, Schedule]:
        """The code shifted so that a stage ends at the cut. The overlap counts what is beyond."""
        shift = cut if self._to_top else self._cycles - cut
        problem = self._translation.refined(self.imposed)
        *instructions, boundary = problem.operations
        problem.operations = [replace(each, home_stage=int(self._to_top)) for each in instructions]
        problem.operations.append(replace(boundary, min_slot=shift, max_slot=shift, max_stage=0))
        problem.limits = replace(problem.limits, max_stages=2)
        return problem, _schedule_of(self.best, shift)

    def _holding_ground(self, schedule: Schedule) -> list[Dependence]:
        starts = schedule.starts
        gaps = {name: starts[name] - starts[BOUNDARY] for name in self._block.names}
        if self._to_top:
            return [Dependence(BOUNDARY, name, gap, 0, "order") for name, gap in gaps.items()]
        return [
            Dependence(name, BOUNDARY, schedule.ii - gap, 1, "order") for name, gap in gaps.items()
        ]

    def _squeeze_kernel(self, has_time: Callable[[], bool]) -> None:
        """A loop's stages are taken, so its instructions are kept before cuts by slot bounds."""
        size = self._block.size
        least, most = self._block.least_cycles, max(self._depths_in_cycles())
        while least <= most and has_time():
            cut = (least + most) // 2
            if self._solve_before([cut] * size):
                most = cut - 1
            else:
                least = cut + 1
        untried = set(range(size))
        for _ in range(_MOST_CUTS):
            depths = self._depths_in_cycles()
            index = max(untried, key=lambda each: (depths[each], each), default=None)
            if index is None or not self._has_room(depths[index]) or not has_time():
                break
            cuts = [max(depth + 1, depths[index]) for depth in depths]
            cuts[index] = depths[index]
            before = self.best
            self._solve_before(cuts)
            untried = untried - {index} if self.best is before else set(range(size))

    def _solve_before(self, cuts: list[int]) -> bool:
        """Offers a kernel with each instruction before its cut. Returns whether there is one."""
        problem = self._translation.refined(self.imposed)
        problem.operations = list(map(self._kept_before, problem.operations, cuts))
        result = self._solve(problem, hint=self.best)
        self._offer(result)
        return bool(result.ii)

    def _kept_before(self, operation: Operation, cut: int) -> Operation:
        """Its own bounds come first, so a branch stays last."""
        first = (operation.min_slot or 0) % self._cycles
        last = (-1 if operation.max_slot is None else operation.max_slot) % self._cycles
        if self._to_top:
            return replace(operation, min_slot=min(max(first, self._cycles - cut), last))
        return replace(operation, max_slot=max(min(last, cut - 1), first))
