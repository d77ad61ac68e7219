"""From the gaps that a core forbids between copies of instructions to loopfold's hazards."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product

from loopfold._problem import Follower, GapUnit, Hazard
from loopfold.slothy._block import Block, Placement, UnsupportedError
from loopfold.slothy._terms import Gap

Members = tuple[int, ...]
Row = tuple[Members, ...]


@dataclass(frozen=True)
class Shape:
    unit: GapUnit
    gaps: tuple[tuple[int, int], ...]
    """For each member but the first, the least and the most gap after the first."""


@dataclass
class Pattern:
    """The copies of instructions that must not form one shape."""

    shape: Shape
    occurrences: set[Members] = field(default_factory=set)

    def holds_for_every_copy(self, block: Block) -> bool:
        """Otherwise it depends on the stages, and its hazards forbid more than SLOTHY does."""
        if not block.is_loop:
            return True
        # Two iterations cannot show a gap that begins late and is longer than the kernel.
        (least, most), *further = self.shape.gaps
        shortest = block.least_cycles * (1 if self.shape.unit == "cycles" else block.width)
        return (
            not further
            and (least == 1 or most <= shortest)
            and all(
                pair in self.occurrences or pair[0] == pair[1]
                for members in self.occurrences
                for pair in product(
                    *((m % block.size, m % block.size + block.size) for m in members)
                )
            )
        )

    def occurs(self, block: Block, placement: Placement) -> bool:
        scale = block.width if self.shape.unit == "cycles" else 1
        times = [placement.position(copy) // scale for copy in range(len(block.copies))]
        return any(
            all(
                least <= times[member] - times[members[0]] <= most
                for member, (least, most) in zip(members[1:], self.shape.gaps, strict=True)
            )
            for members in self.occurrences
        )

    def reach(self, block: Block) -> int:
        """In cycles."""
        most = max(most for _, most in self.shape.gaps)
        return most if self.shape.unit == "cycles" else -(-most // block.width)

    def hazards(self, block: Block) -> list[Hazard]:
        merged: set[Row] = {tuple((m % block.size,) for m in each) for each in self.occurrences}
        for column in reversed(range(len(self.shape.gaps) + 1)):
            unions: dict[tuple[Row, Row], list[int]] = defaultdict(list)
            for row in merged:
                unions[row[:column], row[column + 1 :]] += row[column]
            merged = {(*left, tuple(sorted(own)), *right) for (left, right), own in unions.items()}
        hazards = []
        for row in sorted(merged):
            first, *others = ([block.names[index] for index in members] for members in row)
            followers = [
                Follower(names, *gap) for names, gap in zip(others, self.shape.gaps, strict=True)
            ]
            hazards.append(Hazard(first, followers, self.shape.unit))
        return hazards


def _of_pair(gaps: list[Gap]) -> Iterator[tuple[Shape, Members]]:
    unit, earlier, later = gaps[0].unit, gaps[0].earlier, gaps[0].later
    aligned = [gap if gap.earlier == earlier else gap.reversed() for gap in gaps]
    least, most = max(gap.least for gap in aligned), min(gap.most for gap in aligned)
    if least > most or (earlier == later and not least <= 0 <= most):
        return
    is_simultaneous = least <= 0 <= most and (unit == "cycles" or earlier == later)
    if math.isinf(least) or math.isinf(most) or is_simultaneous:
        raise UnsupportedError("the core forbids a gap that is unbounded or within one cycle")
    if most > 0:
        yield Shape(unit, ((max(int(least), 1), int(most)),)), (earlier, later)
    if least < 0:
        yield Shape(unit, ((max(int(-most), 1), int(-least)),)), (later, earlier)


def _of_several(gaps: list[Gap]) -> Iterator[tuple[Shape, Members]]:
    offsets = {gaps[0].earlier: 0}
    both_ways = gaps + [gap.reversed() for gap in gaps]
    if any(gap.least != gap.most for gap in gaps):
        raise UnsupportedError("the core forbids a pattern whose gaps are not exact")
    for _ in gaps:
        for gap in both_ways:
            if gap.earlier in offsets:
                offset = offsets[gap.earlier] + int(gap.least)
                if offsets.setdefault(gap.later, offset) != offset:
                    return
    members = sorted(offsets, key=offsets.__getitem__)
    after = [offsets[member] - offsets[members[0]] for member in members[1:]]
    if any(gap.earlier not in offsets for gap in gaps) or after[0] == 0:
        raise UnsupportedError("the core forbids a pattern that does not follow one instruction")
    yield Shape(gaps[0].unit, tuple((gap, gap) for gap in after)), tuple(members)


def _joined(patterns: Iterable[Pattern]) -> list[Pattern]:
    """A core may forbid a range of gaps one gap at a time."""
    joined: list[Pattern] = []
    for pattern in sorted(patterns, key=lambda each: each.shape.gaps):
        (least, most), *further = pattern.shape.gaps
        for nearer in () if further else joined:
            first = nearer.shape.gaps[0][0]
            meets = nearer.shape == Shape(pattern.shape.unit, ((first, least - 1),))
            if meets and nearer.occurrences == pattern.occurrences:
                nearer.shape = Shape(pattern.shape.unit, ((first, most),))
                break
        else:
            joined.append(pattern)
    return joined


def patterns_of(forbidden: list[list[Gap]]) -> list[Pattern]:
    patterns: dict[Shape, Pattern] = {}
    for gaps in forbidden:
        if len({gap.unit for gap in gaps}) > 1:
            raise UnsupportedError("the core has a rule that mixes cycles and positions")
        copies = {copy for gap in gaps for copy in (gap.earlier, gap.later)}
        is_pair = all({gap.earlier, gap.later} == copies for gap in gaps)
        for shape, members in (_of_pair if is_pair else _of_several)(gaps):
            patterns.setdefault(shape, Pattern(shape)).occurrences.add(members)
    return _joined(patterns.values())
