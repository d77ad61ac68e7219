"""Stand-ins for CP-SAT's variables, so that a core's own code can say what it forbids."""

import math
from dataclasses import dataclass, field
from typing import Any

from loopfold._problem import GapUnit
from loopfold.slothy._block import UnsupportedError


@dataclass(frozen=True)
class Gap:
    """Copy `later` of an instruction issues from `least` to `most` after copy `earlier`."""

    unit: GapUnit
    earlier: int
    later: int
    least: float
    most: float

    def reversed(self) -> "Gap":
        return Gap(self.unit, self.later, self.earlier, -self.most, -self.least)


@dataclass(eq=False)
class Comparison:
    """It forbids `gap`, or if it is an equation, demands it."""

    gap: Gap
    is_equation: bool = False
    conditions: list[Any] = field(default_factory=list)

    def OnlyEnforceIf(self, *conditions: Any) -> "Comparison":  # noqa: N802
        for condition in conditions:
            self.conditions += condition if isinstance(condition, list | tuple) else [condition]
        return self

    def __bool__(self) -> bool:
        raise UnsupportedError("the core's rules branch on a time")


class Choice:
    """A Boolean that only switches a comparison on."""


@dataclass(frozen=True, eq=False)
class Moment:
    """The cycle or position of one copy of an instruction, plus a number."""

    unit: GapUnit
    copy: int
    offset: int = 0

    def __add__(self, offset: object) -> "Moment":
        if not isinstance(offset, int):
            raise UnsupportedError("the core's rules add up times")
        return Moment(self.unit, self.copy, self.offset + offset)

    __radd__ = __add__

    def __sub__(self, offset: object) -> "Moment":
        return self + (-offset if isinstance(offset, int) else offset)

    def _after(self, other: object, least: float, most: float) -> Gap:
        if not isinstance(other, Moment) or other.unit != self.unit:
            raise UnsupportedError("the core's rules compare a time with something else")
        shift = other.offset - self.offset
        return Gap(self.unit, other.copy, self.copy, least + shift, most + shift)

    def __eq__(self, other: object) -> Any:
        return Comparison(self._after(other, 0, 0), is_equation=True)

    def __ne__(self, other: object) -> Any:
        return Comparison(self._after(other, 0, 0))

    def __lt__(self, other: object) -> Comparison:
        return Comparison(self._after(other, 0, math.inf))

    def __le__(self, other: object) -> Comparison:
        return Comparison(self._after(other, 1, math.inf))

    def __gt__(self, other: object) -> Comparison:
        return Comparison(self._after(other, -math.inf, 0))

    def __ge__(self, other: object) -> Comparison:
        return Comparison(self._after(other, -math.inf, -1))
