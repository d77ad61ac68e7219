"""The units that SLOTHY gives an instruction."""

from loopfold import Operation, Use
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
