"""The units that SLOTHY gives an instruction."""

from loopfold import Dependence, Operation, Problem, Use
from loopfold.slothy._block import Block, Node, UnsupportedError


def _unit_name(unit: object) -> str:
    return str(getattr(unit, "name", unit))


def hold_units(block: Block, node: Node, operation: Operation) -> int:
    """Returns for how many cycles."""
    cycles: int = block.target.get_inverse_throughput(node.inst)
    units = block.target.get_units(node.inst)
    names = [
        _unit_name(unit) for own in units for unit in (own if isinstance(own, list) else [own])
    ]
    if not units or cycles < 1:
        raise UnsupportedError(f"the core gives '{node.inst}' no unit, or no time on it")
    if len(units) == 1:
        operation.uses += [Use(name, cycles=cycles) for name in names]
    else:
        operation.alternatives = [[Use(name, cycles=cycles)] for name in dict.fromkeys(names)]
    return cycles


def uses_of(operation: Operation) -> list[Use]:
    """Under any of its alternatives."""
    return [use for uses in [operation.uses, *operation.alternatives] for use in uses]


def units_of(operation: Operation) -> frozenset[str]:
    return frozenset(use.resource for use in uses_of(operation))


def queue_for_units(problem: Problem, operations: list[Operation]) -> None:
    """Where these keep their order, says as dependences what the bounds would have to search for.

    Of one more operation than a set has units, two take the same unit.
    """
    sets = {units_of(each) for each in operations if each.alternatives}
    sets |= {frozenset([use.resource]) for each in operations for use in each.uses}
    for units in sorted(sets, key=sorted):
        queue = [
            each
            for each in operations
            if (units_of(each) <= units if each.alternatives else units_of(each) & units)
        ]
        for index, later in enumerate(queue[len(units) :]):
            ahead = queue[index : index + len(units)]
            cycles = min(uses_of(each)[0].cycles for each in ahead)
            problem.dependences.append(Dependence(ahead[0].name, later.name, cycles, 0, "order"))
