"""Keeps a loop's inputs and outputs intact in its preamble and its postamble.

In the kernel a register may hold another value while the one that enters or leaves the loop is
dead. At the ends that value is live for longer. SLOTHY then renames the preamble or postamble,
which works only for a value that the kernel carries, and only if it goes on to optimise that part.
"""

from dataclasses import replace
from typing import Any

from loopfold import Dependence, Problem
from loopfold.slothy._block import Placement
from loopfold.slothy._translation import Refinement, Translation
from loopfold.slothy._webs import Web


def _keep_fixed_register(translation: Translation, web: Web, last: int, problem: Problem) -> None:
    """Values that cannot avoid the register are written in the II before the last one is."""
    names = translation.block.names
    rivals = [other for other in translation.values if other is not web]
    for other in (other for other in rivals if web.allowed[0] in other.allowed):
        for index, result in other.writes:
            operation = problem.operations[index]
            value = operation.results[result]
            if rest := [name for name in value.allowed or () if name != web.allowed[0]]:
                results = list(operation.results)
                results[result] = replace(value, allowed=rest)
                problem.operations[index] = replace(operation, results=results)
            elif index != last:
                problem.add_dependence(names[index], names[last], 0, 0, "order")
                if web.is_input:
                    problem.add_dependence(names[last], names[index], 0, 1, "order")


def _keep_any_register(translation: Translation, web: Web, problem: Problem) -> None:
    """Its last value stays live until its first is written again."""
    names = translation.block.names
    values = [(names[index], result) for index, result in web.writes]
    chain = [arc for arc in problem.dependences if (arc.to, arc.in_place) in values]
    firsts = set(values) - {(arc.to, arc.in_place) for arc in chain}
    lasts = set(values) - {(arc.from_, arc.result) for arc in chain}
    if len(firsts) == len(lasts) == 1:
        (last, result), (first, _) = lasts.pop(), firsts.pop()
        distance = 1 - sum(arc.distance for arc in chain)
        problem.dependences.append(Dependence(last, first, 0, distance, result=result))


def _refinement(translation: Translation, source: Any) -> Refinement:
    web, last = translation.webs.read(source), translation.block.index(source.src)
    pipelining = translation.block.config.sw_pipelining

    def impose(problem: Problem) -> None:
        if len(web.allowed) == 1:
            _keep_fixed_register(translation, web, last, problem)
        else:
            _keep_any_register(translation, web, problem)

    def is_needed(placement: Placement, registers: dict[Web, str]) -> bool:
        gaps = [
            placement.times[index] - placement.times[last]
            for other, name in registers.items()
            if other is not web and name == registers[web]
            for index, _ in other.writes
        ]
        at_start = web.is_input and any(gap < -placement.period for gap in gaps)
        at_end = any(gap > 0 for gap in gaps)
        can_rename = web.is_input and pipelining.optimize_preamble and pipelining.optimize_postamble
        return (at_start or at_end) and not can_rename

    return Refinement(impose, is_needed)


def protect_loop_ends(translation: Translation) -> list[Refinement]:
    if not translation.block.is_loop:
        return []
    sources = (node.src_in[0] for node in translation.webs.outputs)
    return [_refinement(translation, source) for source in sources if not source.src.is_virtual]
