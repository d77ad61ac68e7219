"""Asks SLOTHY's full CP-SAT model whether it accepts a result. It uses nothing of loopfold."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from slothy.core.core import SlothyBase
from slothy.core.dataflow import Config as GraphConfig
from slothy.core.dataflow import DataFlowGraph
from slothy.core.heuristics import Heuristics

_LOGGER = logging.getLogger("pinned")


class _Pinned(SlothyBase):  # type: ignore[misc]
    given: Any = None

    def _add_constraints_misc(self) -> None:
        super()._add_constraints_misc()
        result, tree = self.given, self._model.tree
        graph_config = GraphConfig(self.config, outputs=[], allow_useless_instructions=True)
        graph_config.inputs_are_outputs = False
        written = DataFlowGraph(result.code_raw, _LOGGER, graph_config).nodes
        period = result.codesize_with_bubbles
        self._Add(self._model.program_padded_size == period * len(tree.nodes) // result.codesize)
        for index, node in enumerate(tree.nodes[: result.codesize]):
            position = result.reordering_with_bubbles[index] % period
            self._Add(node.program_start_var == position + (0 if result.is_core(index) else period))
            if self.config.sw_pipelining.enabled:
                self._Add(node.pre_var == result.is_pre(index))
                self._Add(node.post_var == result.is_post(index))
            self._pin_registers(
                node, self._outputs(node, written[result.periodic_reordering[index]])
            )
        for node in tree.nodes_input:
            self._pin_registers(node, [result.input_renamings[node.inst.orig_reg]])

    @staticmethod
    def _outputs(node: Any, written: Any) -> list[str]:
        """SLOTHY may read an operand as an output in one order of the code and not in another."""
        if written.inst.num_out == node.inst.num_out:
            return list(written.inst.args_out)
        return [*written.inst.args_out, *written.inst.args_in_out][: node.inst.num_out]

    def _pin_registers(self, node: Any, names: list[str]) -> None:
        for choices, name in zip(node.alloc_out_var, names, strict=True):
            self._AddAtLeastOne([choices[name]] if name in choices else [])

    def _extract_result(self) -> None:
        """Only the verdict is wanted."""


def is_accepted(source: Any, config: Any, result: Any, **seams: int) -> bool:
    config = config.copy()
    config.ignore_objective, config.timeout = True, None
    stalls = result.cycles + len(result.orig_code) // -config.target.issue_rate
    # A model of variable size is built with room to spare, as in SLOTHY's own search.
    config.constraints.stalls_allowed = stalls + (16 if config.variable_size else 0)
    core = _Pinned(config.arch, config.target, logger=_LOGGER, config=config)
    core.given = result
    return bool(core.optimize(source, **({} if config.constraints.functional_only else seams)))


@contextmanager
def pinning() -> Iterator[list[bool]]:
    """Collects the verdict on each result that SLOTHY's search, or its replacement, returns."""
    verdicts: list[bool] = []
    search = Heuristics.optimize_binsearch

    def checked(source: Any, logger: Any, conf: Any, **seams: int) -> Any:
        result = search(source, logger, conf, **seams)
        if result.codesize:
            verdicts.append(is_accepted(source, conf, result, **seams))
        return result

    Heuristics.optimize_binsearch = staticmethod(checked)
    try:
        yield verdicts
    finally:
        Heuristics.optimize_binsearch = staticmethod(search)
