"""The interval model: all-different over cliques, and no-overlap or cumulative over the slots."""

from typing import Any

from ortools.sat.python import cp_model

from baseline.instance import Instance
from baseline.model import Lifetime, Model, shorten_presolve
from baseline.resources import Resource


class IntervalModel(Model):
    name = "intervals"

    def __init__(self, instance: Instance, first: int, last: int) -> None:
        super().__init__(instance, first, last)
        # List scheduling, which the solver takes in turns with its own branching.
        self.cp.add_decision_strategy(
            self.starts, cp_model.CHOOSE_LOWEST_MIN, cp_model.SELECT_MIN_VALUE
        )

    def tune(self, parameters: Any, workers: int) -> None:
        shorten_presolve(parameters)
        if workers == 1:  # Several workers bring their own mix of strategies.
            parameters.search_branching = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
            # The linear relaxation pays only where it bounds the total lifetime.
            relaxed = bool(self.instance.register_files) and self.instance.objective != "none"
            parameters.linearization_level = int(relaxed)

    def add_resources(self) -> None:
        without_overlap = [
            {use.operation for use in resource.uses if not use.offset and not use.alternatives}
            for resource in self.instance.resources
            if resource.excludes_pairs() and not resource.is_clique()
        ]
        for clique in self.instance.cliques:
            if set(clique) not in without_overlap:
                self.cp.add_all_different([self.slots[op] for op in clique])
        for resource in self.instance.resources:
            if not resource.is_clique():
                self.add_resource(resource)

    def add_resource(self, resource: Resource) -> None:
        # A use that passes the end of the kernel meets the next turn's copy of the others.
        turns = 1 + -(-(resource.span() - 1) // self.first)
        held = [(use, turn) for use in resource.uses for turn in range(turns)]
        intervals = [
            self.cp.new_optional_fixed_size_interval_var(
                self.shifted(self.slots[use.operation], self.last, turn) + use.offset,
                use.cycles,
                self.presence(use),
                "",
            )
            for use, turn in held
        ]
        if resource.excludes_pairs():
            self.cp.add_no_overlap(intervals)
        else:
            self.cp.add_cumulative(intervals, [use.amount for use, _ in held], resource.capacity)

    def limit_live_values(self, lifetimes: list[Lifetime], peak: Any) -> None:
        """Lays out enough iterations that, in the last turn, every live value is there."""
        latest = max(self.latest_end(lifetime.value) for lifetime in lifetimes)
        copies = [(one, turn) for one in lifetimes for turn in range(self.turns_to_end(one))]
        turns = max(turn for _, turn in copies)
        intervals = [
            self.cp.new_interval_var(
                self.shifted(self.starts[one.value.writer], latest, turns - turn),
                one.cycles,
                self.shifted(one.end, latest, turns - turn),
                "",
            )
            for one, turn in copies
        ]
        self.cp.add_cumulative(intervals, [one.value.size for one, _ in copies], peak)

    def turns_to_end(self, lifetime: Lifetime) -> int:
        stages = self.instance.limits.get("max_stages", self.horizon // self.first + 1)
        return stages + max(read.distance for read in lifetime.value.reads)

    def shifted(self, time: Any, latest: int, turns: int) -> Any:
        """The time so many IIs later, in the form that an interval takes: of one variable."""
        if turns == 0 or self.first == self.last:
            return time + turns * self.first
        later = self.cp.new_int_var(turns * self.first, latest + turns * self.last, "")
        self.cp.add(later == time + turns * self.ii)
        return later
