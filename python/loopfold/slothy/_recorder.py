"""Runs a core's `add_further_constraints` and writes down what it asks for.

No rule of any core is restated here, so a core of the user's own is read like SLOTHY's. Whatever
the core does beyond slots and forbidden gaps ends in `UnsupportedError`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from slothy.core.core import SlothyBase

from loopfold.slothy._block import Block, Node, UnsupportedError
from loopfold.slothy._shortcuts import replacing
from loopfold.slothy._terms import Choice, Comparison, Gap, Moment


@dataclass
class CoreRules:
    slots: dict[int, set[int]]
    """By instruction, for those that cannot take every issue slot."""
    forbidden: list[list[Gap]]
    """The gaps of one list must not all occur."""


class Recorder(SlothyBase):  # type: ignore[misc]
    """Has SLOTHY's graph and its ways to pick instructions, but no CP-SAT model."""

    def _Add(self, constraint: Any) -> Comparison:  # noqa: N802
        if not isinstance(constraint, Comparison) or constraint.is_equation:
            raise UnsupportedError("the core has a rule that does not forbid a gap")
        self._model.comparisons.append(constraint)
        return constraint

    def _NewBoolVar(self, name: str = "") -> Choice:  # noqa: N802
        return Choice()

    def _NewConstant(self, value: int) -> bool:  # noqa: N802
        if value not in (0, 1):
            raise UnsupportedError("the core's rules count with constants")
        return bool(value)

    def _AddAtLeastOne(self, choices: Iterable[Any]) -> None:  # noqa: N802
        self._model.selections.append(list(choices))

    # A choice only switches something on, so one of those made is as good as all.
    _AddExactlyOne = _AddAtLeastOne

    def restrict_slots_for_instruction(self, node: Node, slots: Iterable[int]) -> None:
        self._model.slots.append((node, set(slots)))


def _forbidden(comparisons: list[Comparison], selections: list[list[Any]]) -> list[list[Gap]]:
    forbidden = []
    switched: dict[Choice, Gap] = {}
    for comparison in comparisons:
        if any(condition is False for condition in comparison.conditions):
            continue
        conditions = [each for each in comparison.conditions if each is not True]
        if not conditions:
            forbidden.append([comparison.gap])
        elif len(conditions) > 1 or conditions[0] in switched:
            raise UnsupportedError("the core has a rule with several conditions")
        else:
            switched[conditions[0]] = comparison.gap
    chosen = [choice for selection in selections for choice in selection]
    if len(set(chosen)) < len(chosen) or not switched.keys() >= set(chosen) or [] in selections:
        raise UnsupportedError("the core has a rule that ties its choices together")
    return forbidden + [[switched[choice] for choice in selection] for selection in selections]


def record(block: Block) -> CoreRules:
    model = block.core._model
    model.comparisons, model.selections, model.slots = [], [], []
    for node in block.copies:
        node.program_start_var = Moment("positions", node.orig_pos)
        if block.is_timed:
            node.cycle_start_var = Moment("cycles", node.orig_pos)
    try:
        # The Cortex-M85 looks up the units of every pair of instructions.
        with replacing(block.target, "get_units", cache(block.target.get_units)):
            block.target.add_further_constraints(block.core)
    except (AttributeError, TypeError) as error:
        raise UnsupportedError(f"the core has a rule that is not modelled ({error})") from error
    slots: dict[int, set[int]] = {}
    for node, allowed in model.slots:
        slots.setdefault(block.index(node), set(range(block.width))).intersection_update(allowed)
    forbidden = _forbidden(model.comparisons, model.selections)
    if not all(slots.values()):
        raise UnsupportedError("the core leaves an instruction no issue slot")
    if block.width < block.target.issue_rate and (slots or forbidden):
        raise UnsupportedError("the core has timing rules even under functional_only")
    return CoreRules(slots, forbidden)


def forwarding_gap(exception: Any, producer: Node, consumer: Node) -> int:
    """The positions between two instructions at which a core waives the latency."""
    try:
        comparison = exception(producer, consumer)
    except (AttributeError, TypeError) as error:
        raise UnsupportedError(f"the core has a latency that is not modelled ({error})") from error
    if isinstance(comparison, Comparison) and comparison.is_equation:
        for gap in (comparison.gap, comparison.gap.reversed()):
            ends = (gap.unit, gap.earlier, gap.later)
            if ends == ("positions", producer.orig_pos, consumer.orig_pos) and gap.least >= 1:
                return int(gap.least)
    raise UnsupportedError("the core has an exception to a latency that is no forwarding path")
