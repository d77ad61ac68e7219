"""Moves instructions one at a time into free issue slots. Each keeps its stage and registers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from loopfold import Dependence, Hazard, Operation, Problem, Schedule, Use


class _Kernel:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.width, self._ii = problem.issue_width or 1, schedule.ii
        self.period = self.width * self._ii
        self.positions = {
            name: start * self.width + schedule.issue_slots.get(name, 0)
            for name, start in schedule.starts.items()
        }
        self.alternatives = dict(schedule.alternatives)
        self._occupants: dict[int, str] = {}
        self._capacities = {each.name: each.capacity for each in problem.resources}
        self._loads: Counter[tuple[str, int]] = Counter()
        for operation in problem.operations:
            self._book(operation, 1)
        self._arcs: dict[str, list[Dependence]] = defaultdict(list)
        for arc in (*problem.dependences, *self._reuses(problem, schedule)):
            for end in {arc.from_, arc.to} if arc.from_ != arc.to else ():
                self._arcs[end].append(arc)
        self._opened: dict[str, list[Hazard]] = defaultdict(list)
        for hazard in problem.hazards:
            for name in hazard.operations:
                self._opened[name].append(hazard)
        gaps = (each.max_gap or each.min_gap for h in problem.hazards for each in h.followed_by)
        self._reach = (max(gaps, default=-1) + 1) * self.width

    def _reuses(self, problem: Problem, schedule: Schedule) -> Iterator[Dependence]:
        """A value is written and read before the next one is written to its register."""
        users: dict[tuple[str, int], list[tuple[str, int]]] = defaultdict(list)
        for arc in problem.dependences:
            if arc.kind == "data":
                users[arc.from_, arc.result].append((arc.to, arc.distance))
        tenants: dict[tuple[str, str | None], list[tuple[str, int]]] = defaultdict(list)
        for operation in problem.operations:
            for index, value in enumerate(operation.results):
                register = (schedule.registers or {})[operation.name][index]
                tenants[value.register_file, register].append((operation.name, index))
        for values in tenants.values():
            values.sort(key=lambda value: self.positions[value[0]] % self.period)
            for (writer, index), (heir, _) in zip(values, values[1:] + values[:1], strict=True):
                laps = (self.positions[writer] - self.positions[heir]) // self.period + 1
                for user, distance in [(writer, 0), *users[writer, index]]:
                    yield Dependence(user, heir, 0, laps - distance)

    def _cells(self, operation: Operation) -> Iterator[tuple[tuple[str, int], Use]]:
        choice = self.alternatives.get(operation.name)
        start = self.positions[operation.name] // self.width
        for use in operation.uses + ([] if choice is None else operation.alternatives[choice]):
            for cycle in range(start + use.offset, start + use.offset + use.cycles):
                yield (use.resource, cycle % self._ii), use

    def _book(self, operation: Operation, sign: int) -> None:
        for cell, use in self._cells(operation):
            self._loads[cell] += sign * use.amount
        place = self.positions[operation.name] % self.period
        if sign > 0:
            self._occupants[place] = operation.name
        else:
            del self._occupants[place]

    def _keeps(self, arc: Dependence) -> bool:
        source = self.positions[arc.from_]
        target = self.positions[arc.to] + arc.distance * self.period
        if arc.latency == 0:
            return target > source
        cycles = target // self.width - source // self.width
        return cycles >= arc.latency or target - source == arc.forwarded_at

    def _occurs(self, hazard: Hazard, opening: int) -> bool:
        scale = self.width if hazard.unit == "cycles" else 1
        return all(
            any(
                self._occupants.get(position % self.period) in each.operations
                for position in range(
                    (opening // scale + each.min_gap) * scale,
                    (opening // scale + (each.max_gap or each.min_gap) + 1) * scale,
                )
            )
            for each in hazard.followed_by
        )

    def _has_hazard_at(self, position: int) -> bool:
        return any(
            self._occurs(hazard, opening)
            for opening in range(position - self._reach, position + 1)
            for hazard in self._opened.get(self._occupants.get(opening % self.period, ""), ())
        )

    def _take(self, operation: Operation, position: int) -> bool:
        """Books the operation there, if that breaks no rule."""
        name, slot = operation.name, position % self.width
        self.positions[name] = position
        if slot not in (operation.issue_slots or [slot]):
            return False
        if not all(map(self._keeps, self._arcs[name])):
            return False
        for choice in range(max(len(operation.alternatives), 1)):
            if operation.alternatives:
                self.alternatives[name] = choice
            self._book(operation, 1)
            cells = (cell for cell, _ in self._cells(operation))
            fits = all(self._loads[cell] <= self._capacities[cell[0]] for cell in cells)
            if fits and not self._has_hazard_at(position):
                return True
            self._book(operation, -1)
        return False

    def _room(self, operation: Operation) -> tuple[int, int]:
        """The first and the last position that its stage, its slots and its neighbours leave."""
        name = operation.name
        stage_start = self.positions[name] // self.period * self.period
        first_slot = (operation.min_slot or 0) % self._ii
        last_slot = (-1 if operation.max_slot is None else operation.max_slot) % self._ii
        first = stage_start + first_slot * self.width
        last = stage_start + (last_slot + 1) * self.width - 1
        for arc in self._arcs[name]:
            if arc.to == name:
                first = max(first, self.positions[arc.from_] - arc.distance * self.period + 1)
            else:
                last = min(last, self.positions[arc.to] + arc.distance * self.period - 1)
        return first, last

    def push(self, operation: Operation, step: int) -> bool:
        """As far as it goes. Returns whether it moved."""
        name = operation.name
        home, choices = self.positions[name], self.alternatives.get(name)
        first, last = self._room(operation)
        further = range(first, home) if step < 0 else range(last, home, -1)
        self._book(operation, -1)
        for position in further:
            if position % self.period not in self._occupants and self._take(operation, position):
                return True
        self.positions[name] = home
        if choices is not None:
            self.alternatives[name] = choices
        self._book(operation, 1)
        return False


def slid(problem: Problem, schedule: Schedule, movable: int, step: int) -> Schedule:
    """Moves the first `movable` operations until none can: earlier for a `step` of -1."""
    kernel = _Kernel(problem, schedule)
    operations = problem.operations[:movable]
    has_moved = True
    while has_moved:
        operations.sort(key=lambda each: -step * (kernel.positions[each.name] % kernel.period))
        has_moved = sum(kernel.push(operation, step) for operation in operations) > 0
    return replace(
        schedule,
        starts={name: position // kernel.width for name, position in kernel.positions.items()},
        issue_slots={name: position % kernel.width for name, position in kernel.positions.items()},
        alternatives=kernel.alternatives,
    )
