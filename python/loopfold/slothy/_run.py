"""The record of one call of SLOTHY's solver."""

import logging
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from loopfold import Error, Problem, Result, convert, explain

# The efforts for an explanation in the log and in a report.
_BRIEF_EFFORT = 4
_REPORT_EFFORT = 2000


@dataclass(frozen=True, kw_only=True)
class Run:
    """One kernel, preamble, postamble or piece of straight-line code."""

    name: str
    """That of SLOTHY's logger for it."""
    is_loop: bool
    fallback: str | None = None
    """Why CP-SAT had to do it. Otherwise the members below are set."""
    cycles: int | None = None
    least_cycles: int | None = None
    """Proven: SLOTHY's model allows no fewer."""
    seconds: float = 0
    """Of the search alone."""
    cycle_seconds: float = 0
    """The part of that before it turned to the overlap."""
    problem: Problem | None = field(default=None, repr=False)
    result: Result | None = field(default=None, repr=False)

    @property
    def is_proven(self) -> bool:
        return self.cycles is not None and self.cycles == self.least_cycles

    def save(self, path: str | PathLike[str]) -> None:
        """As a problem file if the name ends in `.json`, and as a report if in `.html`."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".json", ".html"):
            raise Error(f"{path}: the name must end in .json for a problem or .html for a report")
        if self.problem is None or self.result is None:
            raise Error(f"{path}: '{self.name}' went to CP-SAT, since {self.fallback}")
        if suffix == ".json":
            text = convert(self.problem, "json")
        else:
            text = explain(self.problem, self.result, effort=_REPORT_EFFORT, max_unroll=1).html
        Path(path).write_text(text, encoding="utf-8")


def log_run(logger: logging.Logger, run: Run, bounded: tuple[Problem, Result], lead: int) -> None:
    """`lead` is the number of cycles by which the II of `bounded` exceeds the code's."""
    if not logger.isEnabledFor(logging.INFO):
        return
    verdict = (
        "proven minimal" if run.is_proven else f"not proven minimal; at least {run.least_cycles}"
    )
    logger.info("loopfold: %s cycles, %s (%.3f s)", run.cycles, verdict, run.seconds)
    reasons = explain(*bounded, effort=_BRIEF_EFFORT, max_unroll=1).reasons
    note = f" (The II is the cycles plus {lead} for the boundary.)" if lead else ""
    for reason in reasons:
        logger.info("loopfold: why not fewer: %s%s", reason["text"], note)
    result = run.result
    if result is not None and result.objective == "overlap":
        verdict = "the fewest" if result.status == "optimal" else "the fewest found"
        logger.info("loopfold: %s early or late instructions, %s", result.objective_value, verdict)
