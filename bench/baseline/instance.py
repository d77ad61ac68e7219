"""A loop as the models need it, with all that can be derived before the solver's clock starts."""

from collections import Counter
from dataclasses import dataclass

from product import BenchError, Json


@dataclass(frozen=True)
class Use:
    operation: int
    amount: int
    cycles: int


@dataclass(frozen=True)
class Resource:
    capacity: int
    uses: list[Use]

    def excludes_pairs(self) -> bool:
        """Whether no two uses fit together."""
        return sum(sorted(use.amount for use in self.uses)[:2]) > self.capacity

    def longest_use(self) -> int:
        return max(use.cycles for use in self.uses)


@dataclass(frozen=True)
class Dependence:
    source: int
    target: int
    latency: int
    distance: int


class Instance:
    def __init__(self, problem: Json) -> None:
        require_support(problem)
        operations = problem["operations"]
        self.names: list[str] = [op["name"] for op in operations]
        self.durations: list[int] = [op.get("duration", 1) for op in operations]
        index = {name: place for place, name in enumerate(self.names)}
        self.dependences = [
            Dependence(index[d["from"]], index[d["to"]], d.get("latency", 0), d.get("distance", 0))
            for d in problem.get("dependences", [])
        ]
        self.resources = read_resources(problem)
        self.limited = sorted({use.operation for r in self.resources for use in r.uses})
        self.cliques = conflict_cliques(self.resources)
        self.first_ii = self.least_ii(problem.get("limits", {}).get("min_ii", 1))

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

    def last_ii(self) -> int:
        """Above this, some slot is beyond every operation's uses and latencies, and can be cut."""
        reach = [1] * len(self.names)
        for d in self.dependences:
            reach[d.source] = max(reach[d.source], d.latency)
        for resource in self.resources:
            for use in resource.uses:
                reach[use.operation] = max(reach[use.operation], use.cycles)
        return sum(reach)

    def least_ii(self, min_ii: int) -> int:
        """The resource, clique and recurrence bounds."""
        loads = [-(-sum(u.amount * u.cycles for u in r.uses) // r.capacity) for r in self.resources]
        low = max([min_ii, *loads, *map(len, self.cliques)])
        if self.earliest_starts(low) is not None:
            return low
        high = max(low, self.last_ii()) + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.earliest_starts(middle) is None else (low, middle)
        return high


def require_support(problem: Json) -> None:
    operations = problem["operations"]
    if (
        set(problem.get("limits", {})) - {"min_ii"}
        or any("capacity" in file for file in problem.get("register_files", []))
        or any(op.get("alternatives") for op in operations)
        or any(use.get("offset") for op in operations for use in op.get("uses", []))
    ):
        raise BenchError(
            f"{problem['name']}: the baseline has no offsets, alternatives, register capacities"
            " or limits other than min_ii"
        )


def read_resources(problem: Json) -> list[Resource]:
    """Leaves out those that no schedule can overload."""
    resources = {r["name"]: Resource(r["capacity"], []) for r in problem.get("resources", [])}
    for place, operation in enumerate(problem["operations"]):
        for use in operation.get("uses", []):
            if amount := use.get("amount", 1):
                resources[use["resource"]].uses.append(Use(place, amount, use.get("cycles", 1)))
    return [r for r in resources.values() if sum(u.amount * u.cycles for u in r.uses) > r.capacity]


def conflict_cliques(resources: list[Resource]) -> list[list[int]]:
    """Maximal sets of operations of which no two can start in one slot, grown greedily."""
    conflicts: dict[int, set[int]] = {}
    seeds = []
    for resource in resources:
        demands: Counter[int] = Counter()
        for use in resource.uses:
            demands[use.operation] += use.amount
        for op, amount in demands.items():
            rivals = {other for other, rest in demands.items() if amount + rest > resource.capacity}
            conflicts.setdefault(op, set()).update(rivals - {op})
        seeds.append([op for op, amount in demands.items() if 2 * amount > resource.capacity])

    by_degree = sorted(conflicts, key=lambda op: -len(conflicts[op]))
    cliques: list[list[int]] = []
    for seed in [*filter(None, seeds), *([op] for op in by_degree)]:
        if any(set(seed) <= set(clique) for clique in cliques):
            continue
        members = list(seed)
        candidates = set.intersection(*(conflicts[op] for op in seed))
        for op in by_degree:
            if op in candidates:
                members.append(op)
                candidates &= conflicts[op]
        if len(members) > 1:
            cliques.append(sorted(members))
    return cliques
