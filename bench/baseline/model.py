"""What the CP-SAT models share: starts, slots, alternatives, lifetimes, limits and objectives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from baseline.instance import Instance, RegisterFile, Value
from baseline.resources import Use

SPARE_STAGES = 2


def shorten_presolve(parameters: Any) -> None:
    """On most loops the whole presolve takes longer than the search."""
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1


@dataclass(frozen=True)
class Lifetime:
    value: Value
    end: Any
    cycles: Any


class Model(ABC):
    """The loop at the IIs from `first` to `last`. A subclass keeps each slot within capacity."""

    name = ""

    def __init__(self, instance: Instance, first: int, last: int) -> None:
        self.instance = instance
        self.first = first
        self.last = last
        self.cp = cp_model.CpModel()
        self.ii: Any = first if first == last else self.cp.new_int_var(first, last, "ii")
        earliest = instance.earliest_starts(first) or []
        latest = instance.latest_starts(earliest, last)
        lowest = instance.earliest_starts(last) or []
        self.starts = [
            self.cp.new_int_var(low, high, "") for low, high in zip(lowest, latest, strict=True)
        ]
        self.horizon = max(latest)
        self.longest = self.horizon + max(instance.durations)
        critical_length = max(map(sum, zip(earliest, instance.durations, strict=True)))
        self.short_length = min(self.longest, critical_length + SPARE_STAGES * last)
        for d in instance.dependences:
            self.cp.add(
                self.starts[d.source] + d.latency <= self.starts[d.target] + d.distance * self.ii
            )
        self.add_limits()
        self.slots: dict[int, Any] = {}
        self.stages: dict[int, Any] = {}
        for op in instance.limited:
            self.stages[op], self.slots[op] = self.divide(self.starts[op], latest[op])
        self.choices = {
            op: self.exactly_one_of(count)
            for op, count in enumerate(instance.alternative_counts)
            if count
        }
        self.presences: dict[tuple[int, frozenset[int]], Any] = {}
        self.add_total_loads()
        self.add_resources()
        self.peaks = [self.add_register_file(file) for file in instance.register_files]

    @abstractmethod
    def add_resources(self) -> None: ...

    @abstractmethod
    def limit_live_values(self, lifetimes: list[Lifetime], peak: Any) -> None: ...

    @abstractmethod
    def tune(self, parameters: Any, workers: int) -> None: ...

    def add_limits(self) -> None:
        limits = self.instance.limits
        if "max_stages" in limits:
            # Rules out the shifted copies of each schedule.
            self.cp.add_min_equality(0, self.starts)
        for start, duration in zip(self.starts, self.instance.durations, strict=True):
            if "max_stages" in limits and self.first < self.last:
                self.cp.add(start < limits["max_stages"] * self.ii)
            if "max_length" in limits:
                self.cp.add(start + duration <= limits["max_length"])

    def divide(self, time: Any, latest: int) -> tuple[Any, Any]:
        """The stage and slot of a time: it is `II * stage + slot`."""
        slot = self.cp.new_int_var(0, self.last - 1, "")
        stage = self.cp.new_int_var(0, latest // self.first, "")
        if self.first == self.last:
            self.cp.add(time == self.ii * stage + slot)
            return stage, slot
        whole_stages = self.cp.new_int_var(0, latest, "")
        self.cp.add_multiplication_equality(whole_stages, [self.ii, stage])
        self.cp.add(time == whole_stages + slot)
        self.cp.add(slot < self.ii)
        return stage, slot

    def exactly_one_of(self, count: int) -> list[Any]:
        literals = [self.cp.new_bool_var("") for _ in range(count)]
        self.cp.add_exactly_one(literals)
        return literals

    def presence(self, use: Use) -> Any:
        """Whether the operation takes an alternative that has this use."""
        if not use.alternatives:
            return True
        key = (use.operation, use.alternatives)
        if key not in self.presences:
            having = [self.choices[use.operation][index] for index in sorted(use.alternatives)]
            self.presences[key] = having[0]
            if len(having) > 1:
                self.presences[key] = self.cp.new_bool_var("")
                self.cp.add_exactly_one([*having, ~self.presences[key]])
        return self.presences[key]

    def add_total_loads(self) -> None:
        """Redundant: it rules out the alternatives on a unit that is full already."""
        for resource in self.instance.resources:
            if any(use.alternatives for use in resource.uses):
                load = sum(use.amount * use.cycles * self.presence(use) for use in resource.uses)
                self.cp.add(load <= resource.capacity * self.ii)

    def latest_end(self, value: Value) -> int:
        return self.horizon + self.last * max(read.distance for read in value.reads)

    def add_lifetime(self, value: Value) -> Lifetime:
        start = self.starts[value.writer]
        ends = [self.starts[read.target] + read.distance * self.ii for read in value.reads]
        shortest = max(read.latency for read in value.reads)
        if shortest < 0:
            ends.append(start)
        end = self.cp.new_int_var(0, self.latest_end(value), "")
        cycles = self.cp.new_int_var(0, self.latest_end(value), "")
        self.cp.add_max_equality(end, ends)
        self.cp.add(cycles == end - start)
        self.cp.add(cycles >= shortest)
        return Lifetime(value, end, cycles)

    def add_register_file(self, file: RegisterFile) -> Any:
        """Returns a bound on the file's MaxLive, which is a variable if it is to be minimised."""
        peak: Any = file.capacity
        if self.instance.objective == "registers":
            most = sum(v.size * (self.latest_end(v) // self.first + 1) for v in file.values)
            peak = self.cp.new_int_var(0, most if peak is None else peak, "")
        lifetimes = [self.add_lifetime(value) for value in file.values]
        # Redundant: the mean number of live values is at most the peak.
        total = sum(lifetime.value.size * lifetime.cycles for lifetime in lifetimes)
        if self.first == self.last or isinstance(peak, int):
            self.cp.add(total <= peak * self.ii)
        elif file.capacity is not None:
            self.cp.add(total <= file.capacity * self.ii)
        self.limit_live_values(lifetimes, peak)
        return peak

    def minimise(self, short: bool) -> None:
        """The best short schedule is the best of all, and small domains make it quicker to find."""
        if self.instance.objective == "registers":
            self.cp.minimize(sum(self.peaks))
        elif self.instance.objective == "length":
            length = self.cp.new_int_var(0, self.short_length if short else self.longest, "length")
            for start, duration in zip(self.starts, self.instance.durations, strict=True):
                self.cp.add(length >= start + duration)
            self.cp.minimize(length)

    def has_long_schedules(self) -> bool:
        """Whether `minimise` leaves out any schedule when it keeps to the short ones."""
        return self.instance.objective == "length" and self.short_length < self.longest
