"""The orders that SLOTHY keeps although no value flows."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from loopfold import Problem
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


def add_fixed_orders(block: Block, problem: Problem) -> None:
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
