"""A loop as the models need it, with all that can be derived before the solver's clock starts."""

from dataclasses import dataclass

from baseline.resources import conflict_cliques, read_resources
from product import BenchError, Json

OBJECTIVES = ["length", "registers", "none"]


@dataclass(frozen=True)
class Dependence:
    source: int
    target: int
    latency: int
    distance: int
    carries_data: bool


@dataclass(frozen=True)
class Value:
    writer: int
    size: int
    reads: list[Dependence]


@dataclass(frozen=True)
class RegisterFile:
    capacity: int | None
    values: list[Value]


class Instance:
    def __init__(self, problem: Json, objective: str = "length") -> None:
        if objective not in OBJECTIVES:
            raise BenchError(f"the baseline has no objective '{objective}'")
        self.objective = objective
        operations = problem["operations"]
        self.limits: dict[str, int] = problem.get("limits", {})
        self.names: list[str] = [op["name"] for op in operations]
        self.durations: list[int] = [op.get("duration", 1) for op in operations]
        self.alternative_counts = [len(op.get("alternatives", [])) for op in operations]
        index = {name: place for place, name in enumerate(self.names)}
        self.dependences = [
            Dependence(
                index[d["from"]],
                index[d["to"]],
                d["latency"],
                d.get("distance", 0),
                d.get("kind", "data") == "data",
            )
            for d in problem.get("dependences", [])
        ]
        self.resources = read_resources(problem)
        self.limited = sorted({use.operation for r in self.resources for use in r.uses})
        self.cliques = conflict_cliques(self.resources)
        self.register_files = self.read_register_files(problem)
        self.first_ii = self.least_ii()

    def read_register_files(self, problem: Json) -> list[RegisterFile]:
        """Those that have a capacity or count for the objective, with the values that are read."""
        reads: dict[int, list[Dependence]] = {}
        for d in self.dependences:
            if d.carries_data:
                reads.setdefault(d.source, []).append(d)
        files = {
            file["name"]: RegisterFile(file.get("capacity"), [])
            for file in problem.get("register_files", [])
        }
        for op, operation in enumerate(problem["operations"]):
            if (result := operation.get("result")) and op in reads:
                value = Value(op, result.get("size", 1), reads[op])
                files[result["register_file"]].values.append(value)
        return [
            file
            for file in files.values()
            if file.values and (file.capacity is not None or self.objective == "registers")
        ]

    def earliest_starts(self, ii: int) -> list[int] | None:
        """Longest paths; None where a circuit is too long for this II."""
        starts = [0] * len(self.names)
        for _ in range(len(starts) + 1):
            changed = False
            for d in self.dependences:
                if (start := starts[d.source] + d.latency - d.distance * ii) > starts[d.target]:
                    starts[d.target] = start
                    changed = True
            if not changed:
                return starts
        return None

    def latest_starts(self, earliest: list[int], ii: int) -> list[int]:
        """If there is a schedule at an II up to this one, a best one starts nothing later."""
        if self.register_files:
            # A gap between consecutive starts that exceeds every dependence's reach by an II can
            # be closed by that II, which lengthens no lifetime.
            reach = max(max(d.latency, d.distance * ii) for d in self.dependences)
            latest = [len(self.names) * (reach + ii)] * len(self.names)
        else:
            # With the slots fixed, the least starts are longest paths on which each operation
            # that holds a resource waits for fewer than II cycles.
            latest = [start + len(self.limited) * (ii - 1) for start in earliest]
        if stages := self.limits.get("max_stages"):
            return [min(start, stages * ii - 1) for start in latest]
        return latest

    def last_useful_ii(self) -> int:
        """Above this, some slot is beyond every operation's uses and latencies, and can be cut."""
        reach = [1] * len(self.names)
        for d in self.dependences:
            reach[d.source] = max(reach[d.source], d.latency)
        for resource in self.resources:
            for use in resource.uses:
                reach[use.operation] = max(reach[use.operation], use.offset + use.cycles)
        return sum(reach)

    def last_ii(self) -> int:
        useful = max(self.first_ii, self.last_useful_ii())
        return min(useful, self.limits.get("max_ii", useful))

    def least_ii(self) -> int:
        """The resource, clique, recurrence and stage bounds."""
        loads = [resource.least_ii() for resource in self.resources]
        low = max([self.limits.get("min_ii", 1), *loads, *map(len, self.cliques)])
        if self.dependences_fit(low):
            return low
        high = max(low, self.last_useful_ii()) + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.dependences_fit(middle) else (middle, high)
        return high

    def dependences_fit(self, ii: int) -> bool:
        starts = self.earliest_starts(ii)
        stages = self.limits.get("max_stages")
        return starts is not None and (stages is None or max(starts) < stages * ii)

    def registers(self, starts: list[int], ii: int) -> int:
        """The sum of the files' MaxLive in a schedule."""
        total = 0
        for file in self.register_files:
            live = [0] * ii
            for value in file.values:
                end = max(starts[read.target] + read.distance * ii for read in value.reads)
                for cycle in range(starts[value.writer], end):
                    live[cycle % ii] += value.size
            total += max(live)
        return total
