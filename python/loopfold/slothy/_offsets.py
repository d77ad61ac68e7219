"""Keeps SLOTHY's mending of offsets from going wrong.

When an access and an increment of its pointer change places, SLOTHY adjusts the access's offset.
It does so in the finished code, after its self-check, and goes by the names of the registers.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import Any

from loopfold import Dependence, Problem
from loopfold.slothy._block import Block, Placement
from loopfold.slothy._webs import Web, Webs


@dataclass
class _Pointer:
    accesses: list[int] = field(default_factory=list)
    increments: list[int] = field(default_factory=list)
    """Those of the accesses that change it."""


@dataclass
class Namesakes:
    """Two pointers whose accesses SLOTHY would take for one's, if they got the same register."""

    webs: tuple[Web, Web]
    orders: list[tuple[int, int]]
    block: Block

    def are_confused(self, placement: Placement, registers: dict[Web, str]) -> bool:
        gaps = (placement.times[later] - placement.times[earlier] for earlier, later in self.orders)
        shares = registers[self.webs[0]] == registers[self.webs[1]]
        return shares and not all(0 < gap < placement.period for gap in gaps)

    def keep_order(self, problem: Problem) -> None:
        for earlier, later in self.orders:
            problem.dependences.append(self.block.order(earlier, later))
            if self.block.is_loop:
                problem.dependences.append(self.block.order(later, earlier, 1))


def _shows_offset(inst: Any) -> bool:
    probes = copy(inst), copy(inst)
    probes[0].pre_index, probes[1].pre_index = "16", "32"
    return str(probes[0]) != str(probes[1])


class Pointers:
    def __init__(self, block: Block, webs: Webs) -> None:
        self._block = block
        self._pointers: dict[Web, _Pointer] = defaultdict(_Pointer)
        for index, node in enumerate(block.readers):
            if web := webs.pointer(node):
                self._pointers[web].accesses.append(index)
                if node.inst.increment is not None:
                    self._pointers[web].increments.append(index)

    def orders_of_bare_accesses(self) -> Iterator[Dependence]:
        """SLOTHY lets `ldr q0, [x0]` pass an increment of x0, and then writes no offset."""
        block = self._block
        for pointer in (each for each in self._pointers.values() if each.increments):
            increments = pointer.increments
            for index in pointer.accesses:
                if index in increments or _shows_offset(block.nodes[index].inst):
                    continue
                passed = bisect(increments, index)
                is_first, is_last = passed == 0, passed == len(increments)
                if block.is_loop or not is_first:
                    yield block.order(increments[passed - 1], index, int(is_first))
                if block.is_loop or not is_last:
                    yield block.order(index, increments[0 if is_last else passed], int(is_last))

    def namesakes(self) -> Iterator[Namesakes]:
        for (web, one), (rival, other) in combinations(self._pointers.items(), 2):
            pairs = {
                *product(one.increments, other.accesses),
                *product(one.accesses, other.increments),
            }
            if pairs and not set(web.allowed).isdisjoint(rival.allowed):
                orders = sorted((min(pair), max(pair)) for pair in pairs)
                yield Namesakes((web, rival), orders, self._block)
