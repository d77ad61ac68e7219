"""The orders that SLOTHY keeps although no value flows."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from itertools import pairwise
from typing import Any

from loopfold import Dependence, Problem
from loopfold.slothy._block import Block, UnsupportedError


def _fixed_orders(block: Block) -> Iterator[tuple[int, int]]:
    """Instructions that keep their order, and in a loop share their stage."""
    is_free = block.config.constraints.allow_reordering
    yield from pairwise(t.orig_pos for t in block.nodes if t.is_locked or not is_free)
    # SLOTHY can mend an offset when an access passes an increment, but no more than that.
    since_increment: dict[str, list[int]] = defaultdict(list)
    last_increment: dict[str, int] = {}
    for index, node in enumerate(block.nodes if is_free else ()):
        inst = node.inst
        if not inst.is_load_store_instruction():
            continue
        increments = inst.increment is not None
        if inst.addr in last_increment and (increments or not inst.offset_adjustable):
            yield last_increment[inst.addr], index
        if increments:
            yield from ((earlier, index) for earlier in since_increment.pop(inst.addr, ()))
            last_increment[inst.addr] = index
        elif not getattr(inst, "offset_adjustable", True):
            since_increment[inst.addr].append(index)


def _shows_offset(inst: Any) -> bool:
    probes = copy(inst), copy(inst)
    probes[0].pre_index, probes[1].pre_index = "16", "32"
    return str(probes[0]) != str(probes[1])


def _orders_of_bare_accesses(block: Block) -> Iterator[Dependence]:
    """SLOTHY lets `ldr q0, [x0]` pass an increment of x0, and then fails to write its offset."""
    accesses = {
        index: node.inst
        for index, node in enumerate(block.nodes)
        if node.inst.is_load_store_instruction()
    }
    increments: dict[str, list[int]] = defaultdict(list)
    for index, inst in accesses.items():
        if inst.increment is not None:
            increments[inst.addr].append(index)
    for index, inst in accesses.items():
        own = increments.get(inst.addr)
        if not own or index in own or _shows_offset(inst):
            continue
        passed = bisect(own, index)
        if passed > 0 or block.is_loop:
            yield block.order(own[passed - 1], index, int(passed == 0))
        if passed < len(own) or block.is_loop:
            yield block.order(index, own[passed % len(own)], int(passed == len(own)))


def add_fixed_orders(block: Block, problem: Problem) -> None:
    problem.dependences += _orders_of_bare_accesses(block)
    together: dict[int, list[int]] = {}
    for earlier, later in _fixed_orders(block):
        problem.dependences.append(block.order(earlier, later))
        kept, joined = (together.setdefault(index, [index]) for index in (earlier, later))
        if kept is not joined:
            kept += joined
            together.update(dict.fromkeys(joined, kept))
    for index, members in together.items():
        if block.is_loop and index == members[0]:
            problem.same_stage.append([block.names[each] for each in sorted(members)])
            # Bounds and heuristics see this sooner than they see a shared stage.
            problem.dependences.append(block.order(max(members), min(members), 1))


def tagged_orders(block: Block) -> Iterator[tuple[int, int]]:
    """From the tags `after`, `after_last` and `before`."""
    tags = [node.inst.source_line.tags for node in block.nodes]
    by_id = {own.get("id"): index for index, own in reversed(list(enumerate(tags)))}

    def named(ids: object) -> Iterator[int]:
        for each in ids if isinstance(ids, list) else [ids]:
            if each in by_id:
                yield by_id[each]
            elif not block.config.split_heuristic:
                raise UnsupportedError(f"no instruction has the id '{each}'")

    for index, own in enumerate(tags):
        # SLOTHY drops every `after` of a first instruction that has `after_last`.
        follows_last = own.get("after_last") is True
        if index > 0 or not follows_last:
            yield from ((earlier, index) for earlier in named(own.get("after", [])))
        yield from ((index, later) for later in named(own.get("before", [])))
        if follows_last and index > 0:
            yield index - 1, index
