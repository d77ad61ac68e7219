"""A first schedule: the order and the registers that the code came with, without needless stalls.

Where registers are scarce, a search may take long to find any other. The solver verifies it, and
passes over one that breaks a rule, as when a tag asks for another order.
"""

from collections import defaultdict
from itertools import count

from loopfold import Dependence, Operation, Problem, Schedule, Use
from loopfold.slothy._boundary import BOUNDARY
from loopfold.slothy._translation import Translation


class _Issuer:
    def __init__(self, problem: Problem, first_cycle: int) -> None:
        self.width = problem.issue_width or 1
        self.positions: dict[str, int] = {}
        self.alternatives: dict[str, int] = {}
        self.free_from: dict[str, int] = defaultdict(int)
        """Per unit, in cycles."""
        self._next = first_cycle * self.width
        self._units = {each.name for each in problem.resources if each.capacity == 1}
        self._inward: dict[str, list[Dependence]] = defaultdict(list)
        for arc in problem.dependences:
            if arc.distance == 0:
                self._inward[arc.to].append(arc)
        # A pattern is broken up by keeping its last follower away.
        self._hazards = [
            (set(hazard.operations), set(last.operations), last, hazard.unit == "cycles")
            for hazard in problem.hazards
            for last in hazard.followed_by[-1:]
        ]
        self._barred: dict[str, set[int]] = defaultdict(set)

    def _waits(self, arc: Dependence, position: int) -> bool:
        source = self.positions.get(arc.from_)
        if source is None or position - source == arc.forwarded_at:
            return False
        return position // self.width - source // self.width < arc.latency

    def _are_free(self, uses: list[Use], cycle: int) -> bool:
        return all(self.free_from[use.resource] <= cycle for use in uses)

    def issue(self, operation: Operation) -> None:
        name = operation.name
        for position in count(self._next):
            cycle, slot = divmod(position, self.width)
            choices = enumerate(operation.alternatives or [[]])
            free = [
                (k, uses) for k, uses in choices if self._are_free(operation.uses + uses, cycle)
            ]
            if (
                free
                and slot in (operation.issue_slots or [slot])
                and position not in self._barred[name]
                and not any(self._waits(arc, position) for arc in self._inward[name])
            ):
                break
        self.positions[name], self._next = position, position + 1
        if operation.alternatives:
            self.alternatives[name] = free[0][0]
        for use in operation.uses + free[0][1]:
            if use.resource in self._units:
                self.free_from[use.resource] = cycle + use.cycles
        for openers, followers, gaps, in_cycles in self._hazards:
            if name in openers:
                scale = self.width if in_cycles else 1
                first = (position // scale + gaps.min_gap) * scale
                end = (position // scale + (gaps.max_gap or gaps.min_gap) + 1) * scale
                for follower in followers:
                    self._barred[follower].update(range(first, end))


def _registers(translation: Translation) -> dict[str, list[str | None]] | None:
    """None if some operand is symbolic."""
    given = {}
    for node in [*translation.webs.inputs, *translation.block.readers]:
        for result, name in enumerate(node.inst.args_out):
            web = translation.webs.written(node, result)
            given[web] = web.allowed[0] if len(web.allowed) == 1 else name
    if any(name not in web.allowed for web, name in given.items()):
        return None
    return {name: [given[web] for web in webs] for name, webs in translation.results.items()}


def in_program_order(translation: Translation, problem: Problem) -> Schedule | None:
    """`problem` is the translation's, with any refinements."""
    block = translation.block
    registers = _registers(translation)
    if registers is None:
        return None
    issuer = _Issuer(problem, translation.lead)
    for operation in translation.with_choices[: block.size]:
        issuer.issue(operation)
    starts = {name: position // issuer.width for name, position in issuer.positions.items()}
    slots = {name: position % issuer.width for name, position in issuer.positions.items()}
    if not block.is_loop:
        starts[BOUNDARY] = slots[BOUNDARY] = 0
    # Nothing may reach round the end of a loop.
    reach = max((each.max_gap or 0 for h in problem.hazards for each in h.followed_by), default=0)
    ends = [max(starts.values()) + 1 + reach, *issuer.free_from.values()] if block.is_loop else []
    carried = (arc for arc in problem.dependences if arc.distance > 0)
    ends += [starts[arc.from_] + arc.latency - starts[arc.to] for arc in carried]
    ii = max([*ends, problem.limits.min_ii or 1])
    for operation in problem.operations:
        own = ii - 1 if operation.min_slot == -1 else starts[operation.name]
        starts[operation.name] = own + block.core_stage * ii
    alternatives = issuer.alternatives if any(op.alternatives for op in problem.operations) else {}
    return Schedule(ii, starts, alternatives, registers, issue_slots=slots)
