"""What the commands return. The members are named as in the result file."""

import html
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal

from loopfold import _native
from loopfold._options import BoundMethod, Method, Objective, settings_of
from loopfold._problem import Limits, Problem
from loopfold._wire import to_json, wait

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Schedule:
    """Operation `name` of iteration `q` starts at `starts[name] + q * ii`.

    With `unroll` above 1, copy `c` of an operation is called `name#c`.
    """

    ii: int
    starts: Mapping[str, int]
    alternatives: Mapping[str, int] = field(default_factory=dict)
    registers: Mapping[str, Sequence[str | None]] | None = None
    """A name for each result of an operation, or None in a file without named registers."""
    unroll: int = 1
    issue_slots: Mapping[str, int] = field(default_factory=dict)
    """Each operation's place within its cycle, if the problem has an `issue_width`."""

    def to_dict(self) -> dict[str, Any]:
        """A result file that claims only this schedule."""
        entries: list[dict[str, Any]] = []
        for name, start in self.starts.items():
            entries.append({**self._identity(name), "start": start})
            if name in self.issue_slots:
                entries[-1]["issue_slot"] = self.issue_slots[name]
            if name in self.alternatives:
                entries[-1]["alternative"] = self.alternatives[name]
            if self.registers is not None and name in self.registers:
                entries[-1]["registers"] = list(self.registers[name])
        factor = {} if self.unroll == 1 else {"unroll": self.unroll}
        return {**factor, "ii": self.ii, "schedule": entries}

    def _identity(self, name: str) -> dict[str, Any]:
        if self.unroll == 1:
            return {"operation": name}
        operation, mark, copy = name.rpartition("#")
        if not mark or not copy.isdecimal():
            raise _native.Error(f"an unrolled schedule names copies as '{name}#0', not '{name}'")
        return {"operation": operation, "copy": int(copy)}


@dataclass(frozen=True, kw_only=True)
class Result:
    """Without a schedule, `ii`, `schedule` and the figures that describe it are None."""

    name: str
    method: Method
    status: Status
    reason: str | None = None
    ii: int | None = None
    ii_lower_bound: int
    objective: Objective
    objective_value: int | None = None
    objective_lower_bound: int | None = None
    length: int | None = None
    stages: int | None = None
    max_live: dict[str, int] | None = None
    bounds: dict[str, int]
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    limits: Limits | None = None
    schedule: dict[str, int] | None = field(default=None, repr=False)
    """Each operation's start. With `unroll` above 1, copy `c` of one is called `name#c`."""
    alternatives: dict[str, int] = field(default_factory=dict, repr=False)
    """The index of the alternative held, for each operation that has any."""
    seconds: float = field(compare=False)
    rests_on_floating_point: bool = False
    """True if the status and lower bounds are CBC's claims, not proofs. Only under `published`."""
    statistics: dict[str, Any] | None = field(default=None, repr=False)
    """How the method ran, if `stats` asked for it."""
    registers: dict[str, list[str | None]] | None = field(default=None, repr=False)
    """As in `Schedule`; None unless a file names its registers."""
    unroll: int = 1
    """The iterations in the kernel, which `ii` and every other figure is about."""
    clock_period: float | None = None
    """Set if the option replaced the problem's."""
    issue_slots: dict[str, int] = field(default_factory=dict, repr=False)
    """As in `Schedule`; empty unless the problem has an `issue_width`."""
    trip_count: int | None = None
    """Set by the option. `optimal` then means that `total_cycles` is least."""
    total_cycles: int | None = None
    total_cycles_lower_bound: int | None = None
    _problem: str = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The content of the result file."""
        content = {"version": 1} | {each.name: getattr(self, each.name) for each in fields(self)}
        del content["_problem"], content["alternatives"], content["registers"]
        del content["issue_slots"]
        if self.unroll == 1:
            del content["unroll"]
        if not self.rests_on_floating_point:
            del content["rests_on_floating_point"]
        if self.limits is not None:
            content["limits"] = _present(vars(self.limits))
        if self.ii is not None and self.schedule is not None:
            kernel = Schedule(
                self.ii,
                self.schedule,
                self.alternatives,
                self.registers,
                self.unroll,
                self.issue_slots,
            )
            content |= kernel.to_dict()
        return _present(content)

    def _repr_html_(self) -> str:
        settings = settings_of({"time_limit": 1, "clock_period": self.clock_period})
        job = _native.start_explain(self._problem, settings, to_json(self.to_dict()))
        return _framed(wait(job)[-1])


@dataclass(frozen=True, kw_only=True)
class Bound:
    """Lower bounds on the II and, at that II, on the objective."""

    name: str
    method: BoundMethod
    ii_lower_bound: int
    objective: Objective
    objective_lower_bound: float | None = None
    feasible: bool | None = None
    """False if the II asked for, or every II, is ruled out. True promises no schedule."""
    reason: str | None = None
    complete: bool
    """False if the budget ended first; the bounds still hold."""
    bounds: dict[str, int]
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    seconds: float = field(compare=False)
    fractional_period: Fraction | None = None
    """The largest latency over distance of any circuit; `bounds["recurrence"]` rounds it up."""
    statistics: dict[str, Any] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Verification:
    """True when nothing is violated. `unchecked` lists the claims that rest on the search."""

    violations: list[str]
    checked: list[str]
    unchecked: list[str]

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.ok


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Why the II is not lower, and what would lower it. It prints as `loopfold explain` does."""

    result: Result = field(repr=False)
    summary: str
    reasons: list[dict[str, Any]] = field(repr=False)
    suggestions: list[dict[str, Any]] = field(repr=False)
    core: Problem | None = field(repr=False)
    """A part of the problem that is infeasible by itself at the refuted IIs."""
    complete: bool
    text: str = field(repr=False)
    html: str = field(repr=False)
    """The self-contained page that `loopfold report` writes."""
    fractional_period: Fraction | None = None
    """As in `Bound`."""

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return _framed(self.html)


def _present(content: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in content.items() if value is not None}


def _framed(page: str) -> str:
    """A frame keeps the page's styles and scripts apart from the notebook's."""
    return (
        '<div style="height: 40em; resize: vertical; overflow: hidden">'
        '<iframe title="loopfold report" sandbox="allow-scripts" '
        f'style="width: 100%; height: 100%; border: 0" srcdoc="{html.escape(page)}"></iframe></div>'
    )


def fractional_period_in(content: Mapping[str, Any]) -> Fraction | None:
    return Fraction(**content["fractional_period"]) if "fractional_period" in content else None


def result_from_file(text: str, problem: str) -> Result:
    content = json.loads(text)
    del content["version"]
    if "limits" in content:
        content["limits"] = Limits(**content["limits"])
    if "schedule" in content:
        entries = {
            entry["operation"] + (f"#{entry['copy']}" if "copy" in entry else ""): entry
            for entry in content["schedule"]
        }

        def column(key: str) -> dict[str, Any]:
            return {name: entry[key] for name, entry in entries.items() if key in entry}

        content["schedule"] = column("start")
        content["alternatives"] = column("alternative")
        content["issue_slots"] = column("issue_slot")
        content["registers"] = column("registers") or None
    return Result(**content, _problem=problem)
