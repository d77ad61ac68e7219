"""Whether spills could beat a schedule that has none.

In SLOTHY's model a spill frees a register and takes no time. So no code with spills is faster than
the best with unlimited registers of the kinds that can be spilled.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from loopfold import Problem, RegisterFile, Result, Schedule
from loopfold.slothy._block import Block


def spillable_files(block: Block) -> set[str]:
    """The register files in which SLOTHY may spill some result of this code."""
    arch = block.config.arch
    if not block.config.constraints.allow_spills or not hasattr(arch, "Spill"):
        return set()
    insts = (node.inst for node in block.copies)
    written = {kind for inst in insts for kind in (*inst.arg_types_out, *inst.arg_types_in_out)}
    return {kind.name for kind in written if arch.RegisterType.spillable(kind) is not False}


def without_scarcity(problem: Problem, result: Result, files: set[str]) -> tuple[Problem, Schedule]:
    """The problem with no limit on the registers of these files, and the schedule in its terms."""
    assert result.ii is not None and result.schedule is not None
    freed = {
        (operation.name, index)
        for operation in problem.operations
        for index, value in enumerate(operation.results)
        if value.register_file in files
    }
    relaxed = replace(
        problem,
        register_files=[
            RegisterFile(each.name) if each.name in files else each
            for each in problem.register_files
        ],
        operations=[
            replace(
                operation,
                results=[
                    replace(value, allowed=None) if value.register_file in files else value
                    for value in operation.results
                ],
            )
            for operation in problem.operations
        ],
        dependences=[
            replace(arc, in_place=None) if (arc.to, arc.in_place) in freed else arc
            for arc in problem.dependences
        ],
        register_groups=[
            group
            for group in problem.register_groups
            if freed.isdisjoint((value.operation, value.result) for value in group.values)
        ],
    )
    registers = {
        name: [None if (name, index) in freed else each for index, each in enumerate(names)]
        for name, names in (result.registers or {}).items()
    }
    named = {name: names for name, names in registers.items() if any(names)}
    starts, slots = result.schedule, result.issue_slots
    return relaxed, Schedule(result.ii, starts, result.alternatives, named or None, 1, slots)


def spill_price(config: Any) -> int:
    """The cycles that a spill costs in SLOTHY's objective."""
    return int(bool(config.variable_size and config.constraints.minimize_spills))


def _cost(result: Any, config: Any) -> tuple[int, int]:
    spills = sum(map(len, result._spills.values()))
    return result.cycles + spill_price(config) * spills, spills


def better_of_cp_sat(
    search: Callable[[Any], Any], block: Block, conf: Any, ours: Any, logger: logging.Logger
) -> Any | None:
    """The result of SLOTHY's own `search`, which takes a configuration, if it beats ours."""
    config = conf.copy()
    # Our stalls are known to be enough, and more are of no use.
    stalls = ours.cycles - block.least_cycles
    config.constraints.stalls_first_attempt = config.constraints.stalls_maximum_attempt = stalls
    try:
        theirs = search(config)
    except Exception as error:
        # SLOTHY's own checks often refuse its spills, with exceptions that share no base.
        logger.warning("loopfold: CP-SAT gave no schedule with spills: %r", error)
        return None
    return theirs if _cost(theirs, config) < _cost(ours, config) else None
