"""The Boolean model, for one II: a Boolean per operation and slot, and a sum per pool and slot."""

from typing import Any

from ortools.sat.python import cp_model

from baseline.instance import Instance, Value
from baseline.model import Lifetime, Model, shorten_presolve
from baseline.resources import Use

MOST_TERMS = 300_000


class BooleanModel(Model):
    name = "booleans"

    @staticmethod
    def suits(instance: Instance) -> bool:
        cycles = sum(use.cycles for resource in instance.resources for use in resource.uses)
        ends = sum(2 * len(file.values) for file in instance.register_files)
        return 0 < (cycles + ends) * instance.first_ii <= MOST_TERMS

    def __init__(self, instance: Instance, first: int, last: int) -> None:
        self.rows: dict[tuple[int, frozenset[int]], list[Any]] = {}
        super().__init__(instance, first, last)

    def tune(self, parameters: Any, workers: int) -> None:
        """Several workers keep the defaults, so that one run has the whole presolve."""
        if workers == 1:
            shorten_presolve(parameters)
            parameters.linearization_level = 0

    def one_hot(self, slot: Any) -> list[Any]:
        row = self.exactly_one_of(self.ii)
        self.cp.add_map_domain(slot, row)
        return row

    def start_row(self, op: int) -> list[Any]:
        """Whether the operation starts in each slot."""
        key = (op, frozenset[int]())
        if key not in self.rows:
            if op not in self.slots:
                self.stages[op], self.slots[op] = self.divide(self.starts[op], self.horizon)
            self.rows[key] = self.one_hot(self.slots[op])
        return self.rows[key]

    def use_row(self, use: Use) -> list[Any]:
        """Whether the operation starts in each slot, with an alternative that has this use."""
        starts = self.start_row(use.operation)
        key = (use.operation, use.alternatives)
        if key not in self.rows:
            present = self.presence(use)
            self.rows[key] = [self.cp.new_bool_var("") for _ in starts]
            self.cp.add_exactly_one([*self.rows[key], ~present])
            for both, start in zip(self.rows[key], starts, strict=True):
                self.cp.add_implication(both, start)
                self.cp.add_bool_or([~start, ~present, both])
        return self.rows[key]

    def add_resources(self) -> None:
        for clique in self.instance.cliques:
            for column in zip(*map(self.start_row, clique), strict=True):
                self.cp.add_at_most_one(column)
        for resource in self.instance.resources:
            loads: list[list[Any]] = [[] for _ in range(self.ii)]
            for use in resource.uses:
                for slot, literal in enumerate(self.use_row(use)):
                    for cycle in range(use.offset, use.offset + use.cycles):
                        loads[(slot + cycle) % self.ii].append(use.amount * literal)
            for load in loads:
                self.cp.add(cp_model.LinearExpr.sum(load) <= resource.capacity)

    def end_of(self, value: Value, end: Any) -> tuple[Any, list[Any]]:
        """The stage and the slot's Booleans of a lifetime's end. A sole reader lends its own."""
        read = value.reads[0]
        if len(value.reads) == 1 and read.latency >= 0:
            row = self.start_row(read.target)
            return self.stages[read.target] + read.distance, row
        stage, slot = self.divide(end, self.latest_end(value))
        return stage, self.one_hot(slot)

    def limit_live_values(self, lifetimes: list[Lifetime], peak: Any) -> None:
        """A slot has the live values of the one before, plus those written, less those ended."""
        carried = []
        changes: list[list[Any]] = [[] for _ in range(self.ii)]
        for lifetime in lifetimes:
            value = lifetime.value
            written = self.start_row(value.writer)
            last_stage, ended = self.end_of(value, lifetime.end)
            carried.append(value.size * (last_stage - self.stages[value.writer]))
            for change, begins, ends in zip(changes, written, ended, strict=True):
                change.append(value.size * (begins - ends))
        most = sum(
            one.value.size * (self.latest_end(one.value) // self.ii + 1) for one in lifetimes
        )
        live = [self.cp.new_int_var(0, most, "") for _ in changes]
        self.cp.add(live[-1] == cp_model.LinearExpr.sum(carried))
        for slot, change in enumerate(changes):
            self.cp.add(live[slot] == live[slot - 1] + cp_model.LinearExpr.sum(change))
            self.cp.add(live[slot] <= peak)
