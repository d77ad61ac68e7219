"""Many loops at once, on any executor."""

import os
import sys
import threading
import uuid
from collections.abc import Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Literal, overload

from loopfold._commands import solve_json
from loopfold._files import FilePath, read
from loopfold._native import Error
from loopfold._options import Options, settings_of
from loopfold._problem import Problem
from loopfold._results import Result
from loopfold._wire import problem_json

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack


@overload
def solve_many(
    problems: Iterable[Problem | FilePath],
    executor: Executor | None = None,
    *,
    return_errors: Literal[False] = False,
    **options: Unpack[Options],
) -> list[Result]: ...
@overload
def solve_many(
    problems: Iterable[Problem | FilePath],
    executor: Executor | None = None,
    *,
    return_errors: bool,
    **options: Unpack[Options],
) -> list[Result | Error]: ...
def solve_many(
    problems: Iterable[Problem | FilePath],
    executor: Executor | None = None,
    *,
    return_errors: bool = False,
    **options: Unpack[Options],
) -> list[Result] | list[Result | Error]:
    """Solves problems or files with the same options, and returns the results in their order.

    Without an `executor`, it uses a thread per core. Files are read here, so workers need no
    access to them. With `return_errors`, a bad problem's `Error` takes the place of its result
    and the others go on. If the call ends early, work that has not started is cancelled.
    """
    if isinstance(problems, str | os.PathLike):
        raise TypeError("expected several problems or paths, not one path")
    if executor is not None:
        return _gather(problems, executor, options, return_errors, cancel=None)
    cancel = threading.Event()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        try:
            return _gather(problems, pool, options, return_errors, cancel)
        finally:
            cancel.set()


def _solve(
    _task: str, problem: str, settings: list[tuple[str, str]], cancel: threading.Event | None
) -> Result:
    """Dask makes calls with equal arguments one task, so cancelling one would cancel them all."""
    return solve_json(problem, settings, None, None, cancel)


def _gather(
    problems: Iterable[Problem | FilePath],
    executor: Executor,
    options: Options,
    return_errors: bool,
    cancel: threading.Event | None,
) -> list[Result | Error]:
    settings = settings_of(options)

    def submit(problem: Problem | FilePath) -> Future[Result] | Error:
        try:
            if isinstance(problem, str | os.PathLike):
                problem = read(problem, clock_period=options.get("clock_period"))
        except Error as error:
            return passed_on(error)
        return executor.submit(_solve, uuid.uuid4().hex, problem_json(problem), settings, cancel)

    def outcome(task: Future[Result] | Error) -> Result | Error:
        try:
            return task if isinstance(task, Error) else task.result()
        except Error as error:
            return passed_on(error)

    def passed_on(error: Error) -> Error:
        if not return_errors:
            raise error
        return error

    tasks: list[Future[Result] | Error] = []
    try:
        tasks.extend(map(submit, problems))
        return [outcome(task) for task in tasks]
    finally:
        for task in tasks:
            if not isinstance(task, Error):
                task.cancel()
