"""One function per command of the command line."""

import json
import sys
import threading
from collections.abc import Callable, Mapping
from itertools import takewhile
from typing import Any

from loopfold import _native
from loopfold._options import BoundMethod, BoundOptions, Options, Progress, settings_of
from loopfold._problem import Problem, problem_from_file
from loopfold._results import (
    Bound,
    Explanation,
    Result,
    Schedule,
    Verification,
    fractional_period_in,
    result_from_file,
)
from loopfold._wire import (
    MAX_TIME,
    in_range,
    plain_errors,
    problem_json,
    to_json,
    wait,
    without_places,
)

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack

AnyResult = Result | Schedule | Mapping[str, Any]


def _result_json(result: AnyResult) -> str:
    return to_json(result.to_dict() if isinstance(result, Result | Schedule) else result)


def _clock_of(result: AnyResult) -> float | None:
    """The clock that the result rests on. The problem may have delays and none of its own."""
    if isinstance(result, Mapping):
        period = result.get("clock_period")
        return period if isinstance(period, int | float) else None
    return result.clock_period if isinstance(result, Result) else None


def solve(
    problem: Problem,
    *,
    hint: AnyResult | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_log: Callable[[str], object] | None = None,
    cancel: threading.Event | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimises the II, then the objective. `describe_options` explains the keywords.

    When the budget ends or `cancel` is set, it returns its best schedule with true bounds. It
    starts from `hint` unless that breaks a rule, and calls `on_progress` and `on_log`, which gets
    the lines of `--verbose`, on the caller's thread. Other threads run meanwhile, and Ctrl-C raises
    KeyboardInterrupt. Raises `Error` on an invalid problem or option.
    """
    start = None if hint is None else _result_json(hint)
    source = problem_json(problem)
    return solve_json(source, settings_of(options), start, on_progress, cancel, on_log=on_log)


def solve_json(
    problem: str,
    settings: list[tuple[str, str]],
    hint: str | None,
    on_progress: Callable[[Progress], object] | None,
    cancel: threading.Event | None,
    *,
    on_log: Callable[[str], object] | None = None,
) -> Result:
    with plain_errors():
        job = _native.start_solve(problem, settings, hint, on_log is not None)
        (answer,) = wait(job, on_progress, cancel, on_log)
    return result_from_file(answer, problem)


def bound(
    problem: Problem,
    method: BoundMethod = "mii",
    *,
    on_log: Callable[[str], object] | None = None,
    cancel: threading.Event | None = None,
    **options: Unpack[BoundOptions],
) -> Bound:
    """Lower bounds from one relaxation. Given `ii`, it works at that II only."""
    ii = options.pop("ii", None)
    ii = None if ii is None else in_range("the II", ii, 1, MAX_TIME)
    with plain_errors():
        source, settings = problem_json(problem), settings_of(options)
        job = _native.start_bound(source, settings, method, ii, on_log is not None)
        (answer,) = wait(job, cancel=cancel, on_log=on_log)
    content = json.loads(answer)
    del content["version"]
    content["fractional_period"] = fractional_period_in(content)
    return Bound(**content)


def verify(problem: Problem, result: AnyResult) -> Verification:
    """Checks a schedule and what is claimed about it. A dictionary is a result file's content."""
    with plain_errors():
        job = _native.start_verify(problem_json(problem), _result_json(result), _clock_of(result))
        lines = iter(wait(job))
    violations, checked, unchecked = (list(takewhile(bool, lines)) for _ in range(3))
    return Verification([without_places(line) for line in violations], checked, unchecked)


def explain(
    problem: Problem,
    result: Result | None = None,
    *,
    cancel: threading.Event | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Why the II is not lower, and what would lower it. Without a `result`, it solves first."""
    source = problem_json(problem)
    known = None if result is None else _result_json(result)
    if result is not None and options.get("clock_period") is None:
        options["clock_period"] = _clock_of(result)
    with plain_errors():
        job = _native.start_explain(source, settings_of(options), known)
        explained, details, text, page = wait(job, cancel=cancel)
    content = json.loads(details)
    return Explanation(
        result=result_from_file(explained, source),
        summary=content["summary"],
        reasons=content["reasons"],
        suggestions=content["suggestions"],
        core=problem_from_file(content["core"]) if "core" in content else None,
        complete=content["complete"],
        text=text,
        html=page,
        fractional_period=fractional_period_in(content),
    )


def emit(problem: Problem, result: AnyResult, *, trip_count: int | None = None) -> str:
    """Prologue, kernel and epilogue as bundles of operations."""
    trips = None if trip_count is None else in_range("the trip count", trip_count, 0, MAX_TIME)
    with plain_errors():
        source, known = problem_json(problem), _result_json(result)
        return wait(_native.start_emit(source, known, _clock_of(result), trips))[0]
