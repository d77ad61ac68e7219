"""SLOTHY's model of one block as a loopfold problem."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from loopfold import Dependence, Limits, Operation, Problem, Result, ResultOf, Value
from loopfold.slothy._block import Block, Node, Placement, UnsupportedError, is_branch
from loopfold.slothy._boundary import BOUNDARY, add_boundary
from loopfold.slothy._hazards import Pattern, patterns_of
from loopfold.slothy._offsets import Pointers
from loopfold.slothy._orders import add_fixed_orders, tagged_orders
from loopfold.slothy._pools import can_assign_units, has_long_choice, pooled
from loopfold.slothy._recorder import forwarding_gap, record
from loopfold.slothy._settings import stall_range
from loopfold.slothy._stages import add_stages
from loopfold.slothy._units import hold_units, queue_for_units, uses_of
from loopfold.slothy._webs import Web, Webs, result_read


@dataclass(eq=False)
class Refinement:
    """A rule that is stricter than SLOTHY's own, which the problem cannot state exactly.

    The problem does without it, so that its bounds hold for SLOTHY's model.
    """

    impose: Callable[[Problem], None]
    """It must not change the problem's elements, but may replace them."""
    is_needed: Callable[[Placement, dict[Web, str]], bool]
    """Whether SLOTHY would refuse this schedule for lack of it."""
    worth: int = 2
    """Where it is not needed. The most worthy are the last to go, and 0 is never asked for."""


class Translation:
    def __init__(self, block: Block, name: str) -> None:
        self.block = block
        self.webs = Webs(block)
        self.problem = Problem(name, issue_width=block.width)
        self.refinements: list[Refinement] = []
        self.values: dict[Web, ResultOf] = {}
        """One value of each web, but for the invariants that have just one register."""
        self.results: dict[str, list[Web]] = {}
        """By operation."""
        rules = record(block)
        patterns = patterns_of(rules.forbidden)
        self._add_operations(rules.slots)
        reaches = [
            1,
            max(self._busy_cycles, default=1) - 1,
            *(each.reach(block) for each in patterns),
        ]
        self.lead = 0 if block.is_loop else max(reaches)
        """The cycles that the boundary takes."""
        self._add_values()
        for node in block.readers:
            self._add_reads(node)
        add_fixed_orders(block, self.problem)
        self._protect_offsets(Pointers(block, self.webs))
        if not block.config.constraints.allow_reordering:
            queue_for_units(self.problem, self.problem.operations[: block.size])
        for pair in tagged_orders(block):
            self._add_tagged_order(*pair)
        for pattern in patterns:
            self._add_pattern(pattern)
        if block.is_loop:
            add_stages(block, self.problem)
        else:
            add_boundary(block, self.problem, self.lead)
            self._read_outputs()
        self._limit_overhang()
        self._add_limits()
        self.with_choices = self.problem.operations
        """The operations with their alternatives, which those of the problem may have lost."""
        if block.is_loop and has_long_choice(self.with_choices):
            self._pool_units()

    def refined(self, refinements: Iterable[Refinement]) -> Problem:
        problem = self.problem
        problem = replace(
            problem,
            operations=list(problem.operations),
            dependences=list(problem.dependences),
            hazards=list(problem.hazards),
        )
        for refinement in refinements:
            refinement.impose(problem)
        return problem

    def placement(self, result: Result) -> Placement:
        return Placement.of(self.block, result, self.lead)

    def registers(self, result: Result) -> dict[Web, str]:
        registers = {web: web.allowed[0] for web in self.webs}
        for web, value in self.values.items():
            assert result.registers is not None
            registers[web] = str(result.registers[value.operation][value.result])
        return registers

    def _add_operations(self, slots: dict[int, set[int]]) -> None:
        block = self.block
        self._busy_cycles = [1] * block.size
        for index, node in enumerate(block.nodes):
            operation = Operation(block.names[index], issue_slots=sorted(slots.get(index, ())))
            if block.config.constraints.model_functional_units:
                self._busy_cycles[index] = hold_units(block, node, operation)
            if is_branch(node):
                if operation.issue_slots and block.width - 1 not in operation.issue_slots:
                    raise UnsupportedError(f"'{node.inst}' cannot take the last issue slot")
                operation.issue_slots = [block.width - 1]
            self.problem.operations.append(operation)
        held = (use for operation in self.problem.operations for use in uses_of(operation))
        for name in dict.fromkeys(use.resource for use in held):
            self.problem.add_resource(name)
        if not block.is_loop:
            self.problem.add_operation(BOUNDARY, issue_slots=[0])

    def _add_value(self, operation: Operation, web: Web) -> int:
        result = len(operation.results)
        operation.results.append(Value(web.kind.name, allowed=web.allowed))
        self.results.setdefault(operation.name, []).append(web)
        self.values.setdefault(web, ResultOf(operation.name, result))
        return result

    def _add_values(self) -> None:
        block, webs, operations = self.block, self.webs, self.problem.operations
        for operation, node in zip(operations, block.readers, strict=False):
            for result in range(node.inst.num_out + node.inst.num_in_out):
                self._add_value(operation, webs.written(node, result))
        self._entries: dict[Web, int] = {}
        for web in (webs.written(node, 0) for node in webs.inputs):
            # Any operation can hold an invariant, by handing it to its own next iteration.
            holder = operations[-1]
            if web.is_invariant and len(web.allowed) > 1:
                result = self._add_value(holder, web)
                self.problem.add_dependence(holder.name, holder.name, 0, 1, result=result)
            elif not web.is_invariant and not block.is_loop:
                self._entries[web] = self._add_value(holder, web)
        files: dict[str, dict[str, None]] = {}
        for web in self.values:
            files.setdefault(web.kind.name, {}).update(dict.fromkeys(web.allowed))
        for name, registers in files.items():
            self.problem.add_register_file(name, registers=registers)
        for group in webs.groups:
            self.problem.add_register_group((self.values[web] for web in group.webs), group.rows)

    def _add_reads(self, node: Node) -> None:
        block, inst = self.block, node.inst
        operands = [(None, source) for source in node.src_in]
        for in_place, source in [*operands, *enumerate(node.src_in_out, inst.num_out)]:
            if (web := self.webs.read(source)).is_invariant:
                continue
            arc = Dependence(BOUNDARY, block.name(node), self.lead, in_place=in_place)
            if source.src.is_virtual:
                arc.result = self._entries[web]
            else:
                arc.from_, arc.result = block.name(source.src), result_read(source)
                arc.distance = block.distance(source.src, node)
                self._set_latency(arc, source, node)
            self.problem.dependences.append(arc)

    def _read_outputs(self) -> None:
        for source in (node.src_in[0] for node in self.webs.outputs):
            if not source.src.is_virtual:
                arc = Dependence(self.block.name(source.src), BOUNDARY, 1, 1)
                arc.result = result_read(source)
                arc.in_place = self._entries.get(self.webs.read(source))
                self.problem.dependences.append(arc)

    def _set_latency(self, arc: Dependence, source: Any, node: Node) -> None:
        block = self.block
        is_modelled = block.config.constraints.model_latencies
        latency = (
            block.target.get_latency(source.src.inst, source.idx, node.inst) if is_modelled else 0
        )
        if isinstance(latency, int):
            arc.latency = max(latency, 0)
            return
        cycles, gap = latency[0], forwarding_gap(latency[1], source.src, node)
        if not block.is_loop or arc.distance > 0:
            arc.latency, arc.forwarded_at = (cycles, gap) if cycles > 0 else (0, None)
            return
        # Within an iteration, SLOTHY enforces such a latency only between two early instructions.
        arc.latency = 0
        timed = Dependence(arc.from_, arc.to, cycles, 0, "order", forwarded_at=gap)
        ends = block.index(source.src), block.index(node)

        def is_needed(placement: Placement, _: object) -> bool:
            first, second = (placement.times[end] for end in ends)
            is_short = second // block.width - first // block.width < cycles
            return second < 0 and is_short and second - first != gap

        if cycles > 0:
            self._refine(timed, is_needed)

    def _refine(self, arc: Dependence, is_needed: Callable[[Placement, object], bool]) -> None:
        self.refinements.append(Refinement(lambda to: to.dependences.append(arc), is_needed))

    def _protect_offsets(self, pointers: Pointers) -> None:
        self.problem.dependences += pointers.orders_of_bare_accesses()
        for each in pointers.namesakes():
            self.refinements.append(Refinement(each.keep_order, each.are_confused, worth=0))

    def _add_tagged_order(self, earlier: int, later: int) -> None:
        if self.block.core_stage == 0:
            self.problem.dependences.append(self.block.order(earlier, later))
        else:
            # SLOTHY waives it if either is early.
            self._refine(
                self.block.order(earlier, later),
                lambda placement, _: 0 <= placement.times[later] < placement.times[earlier],
            )

    def _add_pattern(self, pattern: Pattern) -> None:
        block = self.block
        if pattern.holds_for_every_copy(block):
            self.problem.hazards += pattern.hazards(block)
        else:
            self.refinements.append(
                Refinement(
                    lambda problem: problem.hazards.extend(pattern.hazards(block)),
                    lambda placement, _: pattern.occurs(block, placement),
                )
            )

    def _limit_overhang(self) -> None:
        """A unit may be busy for one cycle past the end, and no more.

        With `variable_size`, SLOTHY measures that from the end of the longest code allowed.
        """
        long = [(index, cycles) for index, cycles in enumerate(self._busy_cycles) if cycles > 2]

        def impose(problem: Problem) -> None:
            for index, cycles in long:
                operation = problem.operations[index]
                if self.block.is_loop:
                    problem.operations[index] = replace(operation, max_slot=1 - cycles)
                else:
                    problem.add_dependence(operation.name, BOUNDARY, cycles - 1, 1, "order")

        if long and self.block.config.variable_size:
            self.refinements.append(Refinement(impose, lambda *_: False, worth=1))
        else:
            impose(self.problem)

    def _pool_units(self) -> None:
        def impose(problem: Problem) -> None:
            for index, operation in enumerate(problem.operations):
                choices = self.with_choices[index].alternatives
                problem.operations[index] = replace(operation, alternatives=choices)

        def is_needed(placement: Placement, _: object) -> bool:
            return not can_assign_units(self.block, self.with_choices, placement)

        self.problem.operations = pooled(self.problem)
        self.refinements.append(Refinement(impose, is_needed, worth=0))

    def _add_limits(self) -> None:
        block = self.block
        least, most = (block.least_cycles + stalls for stalls in stall_range(block.config))
        scale = block.target.issue_rate // block.width
        has_floor = block.is_timed and least > block.least_cycles
        self.problem.limits = Limits(
            min_ii=least + self.lead if has_floor else None,
            max_ii=most * scale + self.lead,
            max_stages=self.problem.limits.max_stages,
        )
