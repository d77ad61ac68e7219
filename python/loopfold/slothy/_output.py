"""Hands a schedule to SLOTHY as if CP-SAT had found it. SLOTHY then writes and checks the code."""

import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from slothy.core.core import Result as SlothyResult
from slothy.core.dataflow import DataFlowGraph

from loopfold.slothy._block import Block, Placement, is_branch
from loopfold.slothy._search import Outcome
from loopfold.slothy._settings import stall_range
from loopfold.slothy._shortcuts import replacing
from loopfold.slothy._translation import Translation


def _padded(block: Block, placement: Placement) -> Placement:
    """In whole cycles and with the stalls that are asked for. A branch stays last."""
    rate = block.target.issue_rate
    cycles = max(-(-placement.period // rate), block.least_cycles + stall_range(block.config)[0])
    period = cycles * rate
    times = [
        period - 1 if is_branch(node) else placement.stage(index) * period + time % placement.period
        for index, (node, time) in enumerate(zip(block.nodes, placement.times, strict=True))
    ]
    return Placement(period, times)


def _set_positions(block: Block, placement: Placement) -> None:
    model = block.core._model
    copies = 2 if block.is_loop else 1
    model.pfactor = copies * block.target.issue_rate
    model.min_slots = model.pfactor * block.least_cycles
    model.stalls = placement.period // block.target.issue_rate - block.least_cycles
    model.program_padded_size = copies * placement.period
    model.program_padded_size_half = placement.period
    for node in block.copies:
        stage = placement.stage(block.index(node))
        node.program_start_var = placement.position(node.orig_pos)
        node.pre_var, node.core_var, node.post_var = (int(stage == each) for each in (-1, 0, 1))


def _set_registers(translation: Translation, outcome: Outcome) -> None:
    registers = translation.registers(outcome.result)
    for node in translation.block.tree.nodes_all:
        node.alloc_out_var, node.alloc_in_var, node.alloc_in_out_var = (
            [{registers[web]: True} for web in webs] for webs in translation.webs.operands(node)
        )
        # These only say where to spill.
        node.out_spill_vars = node.out_lifetime_start = [0] * node.inst.num_out
        node.in_out_spill_vars = node.inout_lifetime_start = [0] * node.inst.num_in_out


def _with_readable_names(ssa: Callable[..., None]) -> Callable[..., None]:
    """To mend a loop's ends SLOTHY names values `ssa_0`, which for Armv7-M reads as a register."""

    def replacement(graph: Any, *arguments: Any) -> None:
        ssa(graph, *arguments)
        for inst in (node.inst for node in graph.nodes):
            inst.args_out = [re.sub("^ssa_", "mended_", name) for name in inst.args_out]
        graph.update_inputs()

    return replacement


def write_code(translation: Translation, outcome: Outcome, least_cycles: int) -> Any:
    """Returns SLOTHY's `Result`, after its self-check, its mending of offsets and its self-test."""
    block = translation.block
    core = block.core
    _set_positions(block, _padded(block, translation.placement(outcome.result)))
    _set_registers(translation, outcome)
    core._model.cp_solver = SimpleNamespace(
        Value=lambda value: value,
        BestObjectiveBound=lambda: float(least_cycles - block.least_cycles),
        WallTime=lambda: outcome.seconds,
        UserTime=lambda: outcome.seconds,
    )
    core._result = SlothyResult(core.config)
    core.result.success = core.result.valid = True
    with replacing(DataFlowGraph, "ssa", _with_readable_names(DataFlowGraph.ssa)):
        core._extract_result()
    return core.result
