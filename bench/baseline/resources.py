"""A loop's resources, with the redundant pools and cliques that help the solver to count."""

import itertools
from collections import Counter
from dataclasses import dataclass

from product import Json

# The members of all redundant cliques together. With many more, presolve outlasts the time limit.
MOST_CLIQUE_MEMBERS = 3000


@dataclass(frozen=True)
class Use:
    operation: int
    amount: int
    offset: int
    cycles: int
    alternatives: frozenset[int] = frozenset()
    """Those of the operation's alternatives that have this use; empty if it is always held."""


@dataclass(frozen=True)
class Resource:
    capacity: int
    uses: list[Use]

    def excludes_pairs(self) -> bool:
        """Whether each use fits alone, and no two fit together."""
        amounts = sorted(use.amount for use in self.uses)
        return amounts[-1] <= self.capacity < sum(amounts[:2])

    def is_clique(self) -> bool:
        """Whether it says no more than that its operations start in different slots."""
        return (
            self.excludes_pairs()
            and self.span() == 1
            and len({use.operation for use in self.uses if not use.alternatives}) == len(self.uses)
        )

    def span(self) -> int:
        return max(use.offset + use.cycles for use in self.uses)

    def least_ii(self) -> int:
        load = sum(use.amount * use.cycles for use in self.uses if not use.alternatives)
        return -(-load // max(self.capacity, 1))


Demands = Counter[tuple[str, int, int]]
"""The amount of each resource, offset and number of cycles."""


def reservation_tables(operation: Json) -> list[Demands]:
    """All that the operation holds, under each of its alternatives."""
    tables = []
    for alternative in operation.get("alternatives") or [[]]:
        table: Demands = Counter()
        for use in [*operation.get("uses", []), *alternative]:
            key = (use["resource"], use.get("offset", 0), use.get("cycles", 1))
            table[key] += use.get("amount", 1)
        tables.append(+table)
    return tables


def read_resources(problem: Json) -> list[Resource]:
    """The problem's, and a pool for each group of units, less those that nothing can overload."""
    named = {r["name"]: Resource(r["capacity"], []) for r in problem.get("resources", [])}
    operations = [reservation_tables(operation) for operation in problem["operations"]]
    for op, tables in enumerate(operations):
        for entry in dict.fromkeys(entry for table in tables for entry in table.items()):
            (name, offset, cycles), amount = entry
            having = frozenset(i for i, table in enumerate(tables) if entry in table.items())
            optional = having if len(having) < len(tables) else frozenset()
            named[name].uses.append(Use(op, amount, offset, cycles, optional))
    pools = [
        Resource(
            sum(named[name].capacity for name in group),
            [use for op, tables in enumerate(operations) for use in pooled_uses(op, tables, group)],
        )
        for group in unit_groups(operations)
    ]
    return [
        resource
        for resource in [*named.values(), *pools]
        if sum(use.amount * use.cycles for use in resource.uses) > resource.capacity
    ]


def unit_groups(operations: list[list[Demands]]) -> list[frozenset[str]]:
    """Units that some operation takes one of, and the unions of two such groups that overlap."""
    groups: set[frozenset[str]] = set()
    for tables in operations:
        held = [{name for name, _, _ in table} for table in tables]
        factors: list[set[str]] = []
        for name in sorted(held[0].union(*held) - held[0].intersection(*held)):
            beside = set.union(*(names for names in held if name in names))
            if factor := next((factor for factor in factors if not factor & beside), None):
                factor.add(name)
            else:
                factors.append({name})
        groups.update(frozenset(factor) for factor in factors if len(factor) > 1)
    unions = {one | other for one, other in itertools.combinations(groups, 2) if one & other}
    return sorted(groups | unions, key=sorted)


def pooled_uses(op: int, tables: list[Demands], group: frozenset[str]) -> list[Use]:
    """What the operation holds of the group's units, whichever alternative it takes."""
    profiles = []
    for table in tables:
        profile: Counter[int] = Counter()
        for (name, offset, cycles), amount in table.items():
            if name in group:
                profile.update(dict.fromkeys(range(offset, offset + cycles), amount))
        profiles.append(profile)
    span = max(profiles[0], default=-1) + 1
    least = [min(profile[cycle] for profile in profiles) for cycle in range(span)]
    runs = [
        (amount, list(run)) for amount, run in itertools.groupby(range(span), least.__getitem__)
    ]
    return [Use(op, amount, run[0], len(run)) for amount, run in runs if amount]


def conflict_cliques(resources: list[Resource]) -> list[list[int]]:
    """Maximal sets of operations of which no two can start in one slot, grown greedily."""
    conflicts: dict[int, set[int]] = {}
    seeds = []
    for resource in resources:
        demands: Counter[int] = Counter()
        for use in resource.uses:
            if use.offset == 0 and not use.alternatives:
                demands[use.operation] += use.amount
        for op, amount in demands.items():
            rivals = {other for other, rest in demands.items() if amount + rest > resource.capacity}
            conflicts.setdefault(op, set()).update(rivals - {op})
        bulky = {op for op, amount in demands.items() if 2 * amount > resource.capacity}
        seeds.append(set(demands) if resource.excludes_pairs() else bulky)

    needed = grown_cliques(list(filter(None, seeds)), [], conflicts)
    redundant = grown_cliques([{op} for op in by_degree(conflicts)], needed, conflicts)
    redundant.sort(key=len, reverse=True)
    kept = sum(total <= MOST_CLIQUE_MEMBERS for total in itertools.accumulate(map(len, redundant)))
    return [sorted(clique) for clique in [*needed, *redundant[:kept]]]


def by_degree(conflicts: dict[int, set[int]]) -> list[int]:
    return sorted(conflicts, key=lambda op: -len(conflicts[op]))


def grown_cliques(
    seeds: list[set[int]], known: list[set[int]], conflicts: dict[int, set[int]]
) -> list[set[int]]:
    """A maximal clique around each seed that no earlier clique contains."""
    order = by_degree(conflicts)
    cliques: list[set[int]] = []
    for seed in seeds:
        if any(seed <= clique for clique in [*known, *cliques]):
            continue
        members = set(seed)
        candidates = set.intersection(*(conflicts[op] for op in seed))
        for op in order:
            if op in candidates:
                members.add(op)
                candidates &= conflicts[op]
        if len(members) > 1:
            cliques.append(members)
    return cliques
