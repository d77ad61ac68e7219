"""Carries calls to the extension, which takes problems and results as the text of their files."""

import dataclasses
import json
import operator
import re
import select
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from loopfold import _native
from loopfold._options import Progress
from loopfold._problem import Dependence, Problem

MAX_OPERATIONS = 10**6
MAX_TIME = 10**18
MAX_UNROLL = 1024
_POLL_MILLISECONDS = 20


def _plain(value: Any) -> Any:
    if isinstance(value, Dependence):
        members = dict(vars(value))
        return {"from": members.pop("from_"), **members}
    if dataclasses.is_dataclass(value):
        return vars(value)
    return operator.index(value)  # NumPy's integers, for one.


def to_json(content: object) -> str:
    return json.dumps(content, default=_plain)


def problem_json(problem: Problem) -> str:
    if not isinstance(problem, Problem):
        raise TypeError(
            f"expected a loopfold.Problem, not {type(problem).__name__}; loopfold.read opens a file"
        )
    return to_json({"version": 1, **vars(problem)})


def in_range(name: str, value: int, least: int, most: int) -> int:
    """The extension would raise TypeError for a number that its C++ type cannot hold."""
    number = operator.index(value)
    if not least <= number <= most:
        raise _native.Error(f"{name} must be from {least} to {most}, not {number}")
    return number


def without_places(message: str) -> str:
    """Drops the lines and columns of a text that the user never saw."""
    return re.sub(r"(?m)^<text>(:\d+:\d+)?: ", "", message)


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except _native.Error as error:
        raise _native.Error(without_places(str(error))) from None


def wait(
    job: _native.Job,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: threading.Event | None = None,
    on_log: Callable[[str], object] | None = None,
) -> list[str]:
    """Returns the job's answer. Whatever interrupts the wait also ends the job."""
    ended = select.poll()
    ended.register(job, select.POLLIN)
    try:
        while True:
            if cancel is not None and cancel.is_set():
                job.cancel()
            done = ended.poll(_POLL_MILLISECONDS)
            for step in job.take_progress():
                if on_progress is not None:
                    on_progress(Progress(*step))
            if on_log is not None:
                for line in job.take_log():
                    on_log(line)
            if done:
                return job.answer()
    finally:
        job.cancel()
