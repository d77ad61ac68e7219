"""One piece of code as SLOTHY hands it to its solver, and where a schedule puts it."""

from dataclasses import dataclass
from typing import Any

from loopfold import Dependence, Error, Result

Node = Any
"""SLOTHY's `ComputationNode`."""


class UnsupportedError(Error):
    """The code needs something that loopfold does not model, or found no schedule for."""


def is_branch(node: Node) -> bool:
    return bool(node.inst.source_line.tags.get("branch"))


def is_loop_end(logger_name: str) -> bool:
    """Whether SLOTHY is at work on a preamble, a postamble or the code for very few iterations."""
    parts = logger_name.split(".")
    return any(part in ("preamble", "postamble") or part[:-1] == "exceptional_" for part in parts)


class Block:
    """A loop body or straight-line code. SLOTHY's graph of a loop holds two iterations."""

    def __init__(self, core: Any) -> None:
        self.core = core
        self.config = core.config
        self.target = core.target
        self.tree = core._model.tree
        self.is_loop: bool = self.config.sw_pipelining.enabled
        self.copies: list[Node] = self.tree.nodes
        self.size = len(self.copies) // (2 if self.is_loop else 1)
        self.nodes = self.copies[: self.size]
        self.readers = self.copies[-self.size :] if self.size else []
        """The copy whose sources show what the iteration before it wrote."""
        self.names = [f"{t.orig_pos}: {' '.join(str(t.inst).split())}" for t in self.nodes]
        self.is_timed: bool = not self.config.constraints.functional_only
        self.width: int = self.target.issue_rate if self.is_timed else 1
        """Without timing only the order matters, which one issue slot says best."""
        self.core_stage = int(self.is_loop and self.config.sw_pipelining.allow_pre)
        self.least_cycles: int = -(-self.size // self.target.issue_rate)
        """With no stall."""

    def index(self, node: Node) -> int:
        return int(node.orig_pos) % self.size

    def name(self, node: Node) -> str:
        return self.names[self.index(node)]

    def order(self, earlier: int, later: int, distance: int = 0) -> Dependence:
        return Dependence(self.names[earlier], self.names[later], 0, distance, "order")

    def distance(self, producer: Node, consumer: Node) -> int:
        return int(consumer.orig_pos // self.size - producer.orig_pos // self.size)


@dataclass(frozen=True)
class Placement:
    """A schedule in SLOTHY's terms."""

    period: int
    """The positions in the kernel, or in the whole of straight-line code."""
    times: list[int]
    """Per instruction. Early ones lie before 0, and late ones from `period` on."""

    @staticmethod
    def of(block: Block, result: Result, lead: int) -> "Placement":
        """`lead` cycles of the II are no part of the code."""
        assert result.ii is not None and result.schedule is not None
        begin = lead + block.core_stage * result.ii
        times = [
            (result.schedule[name] - begin) * block.width + result.issue_slots.get(name, 0)
            for name in block.names
        ]
        return Placement((result.ii - lead) * block.width, times)

    def stage(self, index: int) -> int:
        """-1 for an early instruction, 1 for a late one."""
        return self.times[index] // self.period

    def position(self, copy: int) -> int:
        """In the two kernels of SLOTHY's model, where early and late copies change places."""
        iteration, index = divmod(copy, len(self.times))
        second = bool(iteration) == (self.stage(index) == 0)
        return self.times[index] % self.period + (self.period if second else 0)
