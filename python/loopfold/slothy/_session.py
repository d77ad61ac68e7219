"""Puts the hook into SLOTHY, and takes it out again."""

import logging
import math
from importlib import metadata
from os import PathLike
from typing import Any

from loopfold import Error
from loopfold.slothy._block import UnsupportedError, is_loop_end
from loopfold.slothy._run import Run

TESTED_VERSIONS = ("0.2.2",)


def require_positive_effort(effort: float) -> None:
    if not 0 < effort < math.inf:
        raise Error(f"the effort must be a positive number, not {effort}")


def require_tested_slothy() -> None:
    try:
        version = metadata.version("slothy")
    except metadata.PackageNotFoundError:
        raise Error("SLOTHY is not installed; install loopfold with its extra [slothy]") from None
    if version not in TESTED_VERSIONS:
        raise Error(
            f"SLOTHY {version} is installed, but loopfold replaces an internal method of it and is "
            f"tested with {', '.join(TESTED_VERSIONS)} only; install slothy=={TESTED_VERSIONS[-1]}"
        )


class Session:
    """The time from `enable` to `disable`. As a context manager, it disables on leaving."""

    def __init__(self, fallback: bool, effort: float) -> None:
        from slothy.core.heuristics import Heuristics

        from loopfold.slothy._shortcuts import Shortcuts, replacing

        self.runs: list[Run] = []
        """Every piece of code so far, in order."""
        self._fallback = fallback
        self._effort = effort
        self._stock: Any = Heuristics.optimize_binsearch
        self._patches = Shortcuts()
        hook = replacing(Heuristics, "optimize_binsearch", staticmethod(self._optimise))
        self._patches.enter_context(hook)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._patches.close()

    def save(self, path: str | PathLike[str]) -> None:
        """Saves the latest run that is no preamble or postamble, as `Run.save` does."""
        for run in reversed(self.runs):
            if not is_loop_end(run.name):
                run.save(path)
                return
        raise Error(f"{path}: SLOTHY has optimised nothing since loopfold was enabled")

    def _optimise(self, source: Any, logger: logging.Logger, conf: Any, **seams: int) -> Any:
        from loopfold.slothy._hook import load_block, optimise
        from loopfold.slothy._spills import better_of_cp_sat

        def stock(config: Any) -> Any:
            return self._stock(source, logger, config, **seams)

        self._patches.cover_loaded_modules()
        block = load_block(source, logger, conf, **seams)
        try:
            result, run, could_spills_win = optimise(block, logger, self._effort)
        except UnsupportedError as error:
            self._turn_to_cp_sat(logger, "falling back to CP-SAT", str(error))
            self.runs.append(Run(name=logger.name, is_loop=block.is_loop, fallback=str(error)))
            return stock(conf)
        if could_spills_win:
            reason = "constraints.allow_spills is on, and spills might save cycles"
            self._turn_to_cp_sat(logger, "trying CP-SAT as well", reason)
            if (better := better_of_cp_sat(stock, block, conf, result, logger)) is not None:
                reason = f"constraints.allow_spills is on, and it needed {better.cycles} cycles"
                reason += f" where loopfold needed {run.cycles} without spills"
                result, run = better, Run(name=run.name, is_loop=run.is_loop, fallback=reason)
            winner = "loopfold" if better is None else "CP-SAT"
            logger.info("loopfold: keeping %s's schedule of %d cycles", winner, result.cycles)
        if block.size > 0:
            self.runs.append(run)
        return result

    def _turn_to_cp_sat(self, logger: logging.Logger, action: str, reason: str) -> None:
        if not self._fallback:
            raise UnsupportedError(f"{logger.name}: {reason}") from None
        logger.warning("loopfold: %s, since %s", action, reason)
