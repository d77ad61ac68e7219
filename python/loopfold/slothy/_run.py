"""The record of one call of SLOTHY's solver."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from loopfold import Error, Problem, Result, convert, explain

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
    """None under `functional_only`, which has no timing, like `least_cycles`."""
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
