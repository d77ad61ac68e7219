"""Which instructions of a loop may be early or late."""

from loopfold import Problem
from loopfold.slothy._block import Block, Node, UnsupportedError, is_branch


def _stages_of(block: Block, node: Node) -> tuple[int, int]:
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


def add_stages(block: Block, problem: Problem) -> None:
    last_stage = block.core_stage + int(block.config.sw_pipelining.allow_post)
    problem.limits.max_stages = last_stage + 1
    stages = [_stages_of(block, node) for node in block.nodes]
    for index, operation in enumerate(problem.operations):
        first, last = stages[index]
        operation.home_stage = block.core_stage
        operation.min_stage = first if first > 0 else None
        operation.max_stage = last if last < last_stage else None
        if is_branch(block.nodes[index]):
            operation.min_slot = -1
            _frame_by_branch(block, problem, index, stages)


def _frame_by_branch(
    block: Block, problem: Problem, branch: int, stages: list[tuple[int, int]]
) -> None:
    """The stages again, as dependences on the branch that ends the kernel."""
    for index, (first, last) in enumerate(stages):
        ahead, behind = block.core_stage - first, last - block.core_stage
        if index != branch:
            problem.dependences += [
                block.order(index, branch, max(behind, 0)),
                block.order(branch, index, max(ahead + 1, 0)),
            ]
