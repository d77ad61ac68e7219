"""The units, stages and orders that SLOTHY gives its instructions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from loopfold._problem import Operation, Use
from loopfold.slothy._block import Block, Node, UnsupportedError


def unit_name(unit: object) -> str:
    return str(getattr(unit, "name", unit))


def hold_units(block: Block, node: Node, operation: Operation) -> int:
    """Returns for how many cycles."""
    cycles: int = block.target.get_inverse_throughput(node.inst)
    units = block.target.get_units(node.inst)
    names = [unit_name(unit) for own in units for unit in (own if isinstance(own, list) else [own])]
    if not units or cycles < 1:
        raise UnsupportedError(f"the core gives '{node.inst}' no unit, or no time on it")
    if len(units) == 1:
        operation.uses += [Use(name, cycles=cycles) for name in names]
    else:
        operation.alternatives = [[Use(name, cycles=cycles)] for name in dict.fromkeys(names)]
    return cycles


def is_branch(node: Node) -> bool:
    return bool(node.inst.source_line.tags.get("branch"))


def stages_of(block: Block, node: Node) -> tuple[int, int]:
    """The first and the last that it may take."""
    pipelining, tags = block.config.sw_pipelining, node.inst.source_line.tags
    is_too_far = pipelining.max_pre < node.orig_pos / block.size
    allowed = {
        "pre": pipelining.allow_pre and not is_too_far and not is_branch(node),
        "core": True,
        "post": pipelining.allow_post and not is_branch(node),
    }
    for stage in allowed:
        if tags.get(stage) not in (None, True, False):
            raise UnsupportedError(f"the tag '{stage}' of '{node.inst}' is neither true nor false")
    forced = [stage for stage in allowed if tags.get(stage) is True]
    stages = [
        block.core_stage + offset
        for offset, stage in enumerate(allowed, -1)
        if allowed[stage] and tags.get(stage) is not False and forced in ([], [stage])
    ]
    if not stages or stages[-1] - stages[0] >= len(stages):
        raise UnsupportedError(f"the tags of '{node.inst}' leave it no run of stages")
    return stages[0], stages[-1]


def fixed_orders(block: Block) -> Iterator[tuple[int, int]]:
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
        yield from ((earlier, index) for earlier in named(own.get("after", [])))
        yield from ((index, later) for later in named(own.get("before", [])))
        if own.get("after_last") is True and index > 0:
            yield index - 1, index
