"""Choices of a unit that last several cycles, in a loop.

SLOTHY lets an instruction take another unit in each of its two iterations, which one alternative
per operation would forbid. So the problem only counts how many units of each set are busy, and a
schedule is checked afterwards for an assignment that SLOTHY would accept.
"""

from dataclasses import replace
from itertools import combinations

from loopfold import Operation, Problem, Use
from loopfold.slothy._block import Block, Placement
from loopfold.slothy._units import units_of, uses_of


def has_long_choice(operations: list[Operation]) -> bool:
    return any(uses[0].cycles > 1 for each in operations for uses in each.alternatives)


def pooled(problem: Problem) -> list[Operation]:
    """Adds a resource for each set of units, and returns the operations without their choices."""
    sets = {units_of(each) for each in problem.operations if each.alternatives}
    while unions := {one | other for one, other in combinations(sets, 2) if one & other} - sets:
        sets |= unions
    operations = [
        replace(each, uses=list(each.uses), alternatives=[]) for each in problem.operations
    ]
    for units in sorted(map(sorted, sets)):
        pool = problem.add_resource(" or ".join(units), len(units))
        for operation, choosing in zip(operations, problem.operations, strict=True):
            own = units_of(choosing)
            amount = int(own <= set(units)) if choosing.alternatives else len(own & set(units))
            if amount:
                operation.uses.append(Use(pool, amount, cycles=uses_of(choosing)[0].cycles))
    return operations


def can_assign_units(block: Block, operations: list[Operation], placement: Placement) -> bool:
    """Follows every assignment through both iterations, as the units that are still busy."""
    states: set[frozenset[tuple[str, int]]] = {frozenset()}
    for copy in sorted(range(len(block.copies)), key=placement.position):
        cycle = placement.position(copy) // block.width
        operation = operations[copy % block.size]
        busy = [{unit: end for unit, end in state if end > cycle} for state in states]
        states = {
            frozenset([*held.items(), *((use.resource, cycle + use.cycles) for use in uses)])
            for held in busy
            for uses in operation.alternatives or [operation.uses]
            if not any(use.resource in held for use in uses)
        }
    return bool(states)
