"""The CP-SAT models. An operation that holds a resource starts at `II * stage + slot`.

With the slots fixed, the least starts are longest paths on which each such operation waits for
fewer than II cycles. That bounds every start, so the models' answers are proofs.
"""

from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

from baseline.instance import Instance

MOST_BOOLEAN_TERMS = 300_000
SPARE_STAGES = 2


class Model:
    """Dependences and slots at the IIs from `first` to `last`; a subclass adds the resources."""

    name = ""

    def __init__(self, instance: Instance, first: int, last: int) -> None:
        self.instance = instance
        self.first = first
        self.last = last
        self.cp = cp_model.CpModel()
        self.ii: Any = first if first == last else self.cp.new_int_var(first, last, "ii")
        earliest = instance.earliest_starts(first) or []
        waits = len(instance.limited)
        lowest = instance.earliest_starts(last) or []
        self.starts = [
            self.cp.new_int_var(low, high + waits * (last - 1), "")
            for low, high in zip(lowest, earliest, strict=True)
        ]
        self.horizon = max(earliest) + waits * (last - 1)
        self.critical_length = max(map(sum, zip(earliest, instance.durations, strict=True)))
        for d in instance.dependences:
            self.cp.add(
                self.starts[d.source] + d.latency <= self.starts[d.target] + d.distance * self.ii
            )
        self.slots = {
            op: self.add_slot(op, earliest[op] // first + waits + 1) for op in instance.limited
        }
        self.add_resources()

    def add_slot(self, op: int, stages: int) -> Any:
        slot = self.cp.new_int_var(0, self.last - 1, "")
        stage = self.cp.new_int_var(0, stages, "")
        if self.first == self.last:
            self.cp.add(self.starts[op] == self.ii * stage + slot)
            return slot
        whole_stages = self.cp.new_int_var(0, self.horizon, "")
        self.cp.add_multiplication_equality(whole_stages, [self.ii, stage])
        self.cp.add(self.starts[op] == whole_stages + slot)
        self.cp.add(slot < self.ii)
        return slot

    def add_resources(self) -> None:
        raise NotImplementedError

    def minimise_length(self, short: bool) -> None:
        """The best short schedule is the best of all, and small domains make it quicker to find."""
        durations = self.instance.durations
        longest = self.horizon + max(durations)
        if short:
            longest = min(longest, self.critical_length + SPARE_STAGES * self.last)
        length = self.cp.new_int_var(0, longest, "length")
        for start, duration in zip(self.starts, durations, strict=True):
            self.cp.add(length >= start + duration)
        self.cp.minimize(length)


class IntervalModel(Model):
    """All-different over cliques, and no-overlap or cumulative over the slots."""

    name = "intervals"

    def add_resources(self) -> None:
        without_overlap = [
            {use.operation for use in resource.uses}
            for resource in self.instance.resources
            if resource.excludes_pairs() and resource.longest_use() > 1
        ]
        for clique in self.instance.cliques:
            if set(clique) not in without_overlap:
                self.cp.add_all_different([self.slots[op] for op in clique])
        for resource in self.instance.resources:
            if resource.excludes_pairs() and resource.longest_use() == 1:
                continue  # A clique says it all.
            # A use that passes the end of the kernel meets the next turn's copy of the others.
            turns = 1 + -(-(resource.longest_use() - 1) // self.first)
            held = [(use, turn) for use in resource.uses for turn in range(turns)]
            intervals = [
                self.cp.new_fixed_size_interval_var(self.slot(use.operation, turn), use.cycles, "")
                for use, turn in held
            ]
            if resource.excludes_pairs():
                self.cp.add_no_overlap(intervals)
            else:
                amounts = [use.amount for use, _ in held]
                self.cp.add_cumulative(intervals, amounts, resource.capacity)

    def slot(self, op: int, turn: int) -> Any:
        if turn == 0 or self.first == self.last:
            return self.slots[op] + turn * self.first
        later = self.cp.new_int_var(turn * self.first, (turn + 1) * self.last, "")
        self.cp.add(later == self.slots[op] + turn * self.ii)
        return later


class BooleanModel(Model):
    """One Boolean per operation and slot, and one sum per resource and slot. For a fixed II."""

    name = "booleans"

    @staticmethod
    def suits(instance: Instance) -> bool:
        cycles = sum(use.cycles for resource in instance.resources for use in resource.uses)
        return 0 < cycles * instance.first_ii <= MOST_BOOLEAN_TERMS

    def add_resources(self) -> None:
        kernel = range(self.ii)
        chosen = {op: [self.cp.new_bool_var("") for _ in kernel] for op in self.slots}
        for op, row in chosen.items():
            self.cp.add_exactly_one(row)
            self.cp.add_map_domain(self.slots[op], row)
        for clique in self.instance.cliques:
            for slot in kernel:
                self.cp.add_at_most_one(chosen[op][slot] for op in clique)
        for resource in self.instance.resources:
            terms = defaultdict(list)
            for use in resource.uses:
                for slot, literal in enumerate(chosen[use.operation]):
                    for cycle in range(use.cycles):
                        terms[(slot + cycle) % self.ii].append(use.amount * literal)
            for load in terms.values():
                self.cp.add(cp_model.LinearExpr.sum(load) <= resource.capacity)
