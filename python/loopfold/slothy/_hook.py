"""What takes the place of SLOTHY's `Heuristics.optimize_binsearch`."""

import logging
from typing import Any

from slothy.core.core import SlothyException, SlothySelfCheckException

from loopfold.slothy._block import Block, UnsupportedError
from loopfold.slothy._log import log_run
from loopfold.slothy._output import write_code
from loopfold.slothy._recorder import Recorder
from loopfold.slothy._run import Run
from loopfold.slothy._search import Outcome, Search
from loopfold.slothy._settings import refuse_unmodelled, stall_range
from loopfold.slothy._spills import spill_price, spillable_files
from loopfold.slothy._translation import Translation


def load_block(source: Any, logger: logging.Logger, conf: Any, **seams: int) -> Block:
    config = conf.copy()
    config.selfcheck = True
    core = Recorder(config.arch, config.target, logger=logger, config=config)
    # SLOTHY's own search forgets the seams of a split when it has no timing.
    core._load_source(source, **({} if config.constraints.functional_only else seams))
    return Block(core)


def _require_schedule(block: Block, outcome: Outcome) -> None:
    _, plain = outcome.bounded
    if spillable_files(block) and not outcome.result.ii:
        raise UnsupportedError(
            "constraints.allow_spills is on, and loopfold found no schedule without spills"
        )
    if plain.status == "infeasible":
        raise SlothyException(f"No solution found: {plain.reason}")
    if not outcome.result.ii:
        raise UnsupportedError("loopfold found no schedule in the time and effort allowed")


def _could_spills_win(block: Block, outcome: Outcome) -> bool:
    """Of two schedules that cost the same, the one without spills is the better."""
    if not block.is_timed or not spillable_files(block):
        return False
    unlimited, result = outcome.bounded
    least = max(result.ii_lower_bound, unlimited.limits.min_ii or 0)
    return least + spill_price(block.config) < (outcome.result.ii or 0)


def optimise(block: Block, logger: logging.Logger, effort: float) -> tuple[Any, Run, bool]:
    """Returns SLOTHY's `Result`, its record, and whether spills might beat it.

    Raises `UnsupportedError` if CP-SAT has to take over.
    """
    if block.is_loop and block.size == 0:
        raise UnsupportedError("the loop is empty")
    refuse_unmodelled(block.config)
    fewest, most = stall_range(block.config)
    if fewest > most:
        raise SlothyException(
            f"No solution found: stalls_minimum_attempt is {fewest}, above the maximum of {most}"
        )
    translation = Translation(block, logger.name)
    outcome = Search(translation, effort).run(logger)
    _require_schedule(block, outcome)
    least = block.least_cycles
    # Under a floor on the stalls, nothing is known of fewer.
    if block.is_timed and translation.problem.limits.min_ii is None:
        least = max(least, outcome.bounded[1].ii_lower_bound - translation.lead)
    try:
        result = write_code(translation, outcome, least)
    except SlothySelfCheckException as error:
        raise UnsupportedError(f"SLOTHY's self-check refused the schedule ({error})") from error
    run = Run(
        name=logger.name,
        is_loop=block.is_loop,
        cycles=result.cycles if block.is_timed else None,
        least_cycles=least if block.is_timed else None,
        seconds=outcome.seconds,
        cycle_seconds=outcome.cycle_seconds,
        problem=outcome.problem,
        result=outcome.result,
    )
    if block.size > 0:
        log_run(logger, run, translation, outcome)
    return result, run, _could_spills_win(block, outcome)
