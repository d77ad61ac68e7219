"""Straight-line code as a loop with one more operation, the boundary.

That writes the inputs, reads the outputs, and takes enough cycles that no hazard or unit reaches
from the end of the code round to its start.
"""

from loopfold import Problem, Use
from loopfold.slothy._block import Block, is_branch
from loopfold.slothy._units import uses_of

BOUNDARY = "boundary"


def add_boundary(block: Block, problem: Problem, cycles: int) -> None:
    """The boundary is the problem's last operation. This puts the others between two of them."""
    boundary = problem.operations[-1]
    # It holds what no instruction can reach into, which shows its cycles to the bounds.
    overhangs = dict.fromkeys((each.name for each in problem.resources), 0)
    for use in (use for operation in problem.operations for use in uses_of(operation)):
        overhangs[use.resource] = max(overhangs[use.resource], use.cycles - 1)
    for unit, overhang in overhangs.items():
        first = overhang if block.config.variable_size else min(overhang, 1)
        if first < cycles:
            boundary.uses.append(Use(unit, 1, first, cycles - first))
    issue = problem.add_resource("issue slots", block.width)
    boundary.uses.append(Use(issue, block.width, cycles=cycles))
    branches = [index for index, node in enumerate(block.nodes) if is_branch(node)]
    for index, name in enumerate(block.names):
        problem.operations[index].uses.append(Use(issue))
        problem.add_dependence(BOUNDARY, name, cycles, kind="order")
        problem.add_dependence(name, BOUNDARY, 1, 1, "order")
        problem.dependences += [block.order(index, last) for last in branches if last != index]
    problem.limits.max_stages = 1
