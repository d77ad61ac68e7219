"""What SLOTHY's log says about a piece of code."""

import logging
import math
from typing import Any

from loopfold import explain
from loopfold.slothy._run import Run
from loopfold.slothy._search import Outcome
from loopfold.slothy._settings import end_for_stalls
from loopfold.slothy._translation import Translation

_EXPLAINING_EFFORT = 4


def _proviso(constraints: Any) -> str:
    """The settings under which the cycles are not those of the best code for the core."""
    provisos = {
        " in this order": constraints.allow_reordering,
        " without latencies": constraints.model_latencies,
        " without units": constraints.model_functional_units,
    }
    return ",".join(text for text, is_on in provisos.items() if not is_on)


def _log_reason(logger: logging.Logger, run: Run, outcome: Outcome, lead: int) -> None:
    explanation = explain(*outcome.bounded, effort=_EXPLAINING_EFFORT, max_unroll=1)
    for reason in explanation.reasons[:1]:
        opening = "why not fewer" if run.is_proven else f"why not fewer than {run.least_cycles}"
        notes = [f" (The II is the cycles plus {lead} for the boundary.)"] if lead else []
        if reason.get("ii_bound", math.inf) - lead < (run.least_cycles or 0):
            notes.append(f" Only the search rules out the rest below {run.least_cycles} cycles.")
        logger.info("loopfold: %s: %s%s", opening, reason["text"], "".join(notes))


def log_run(logger: logging.Logger, run: Run, translation: Translation, outcome: Outcome) -> None:
    if not logger.isEnabledFor(logging.INFO):
        return
    config, result = translation.block.config, outcome.result
    if run.cycles is None:
        logger.info("loopfold: ordered and assigned registers, without timing")
        return
    verdict = (
        "proven minimal" if run.is_proven else f"not proven minimal; at least {run.least_cycles}"
    )
    proviso = _proviso(config.constraints)
    logger.info("loopfold: %s cycles%s, %s (%.3f s)", run.cycles, proviso, verdict, run.seconds)
    _log_reason(logger, run, outcome, translation.lead)
    if result.objective == "overlap":
        verdict = "the fewest" if result.status == "optimal" else "the fewest found"
        logger.info("loopfold: %s early or late instructions, %s", result.objective_value, verdict)
    if end := end_for_stalls(config):
        verdict = "as far as possible" if outcome.are_stalls_best else "as far as found"
        logger.info("loopfold: stalls moved to the %s, %s", end, verdict)
