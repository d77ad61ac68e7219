"""Reading, writing and generating problems."""

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any, Literal

from loopfold import _native
from loopfold._problem import Problem, problem_from_file
from loopfold._wire import (
    MAX_OPERATIONS,
    MAX_UNROLL,
    in_range,
    plain_errors,
    problem_json,
    to_json,
    wait,
)

FilePath = str | os.PathLike[str]
InputFormat = Literal["json", "dzn", "graphml", "ssp", "listing", "dot"]


class Note(UserWarning):
    """What a reader assumed or passed over, with the file and place."""


def _load(
    path: FilePath,
    content: bytes | None,
    format: InputFormat | None,
    resources: FilePath,
    instance: str,
    machine: FilePath,
    clock_period: float | None,
) -> Problem:
    job = _native.start_parse(
        os.fsencode(path),
        content,
        format,
        os.fsencode(resources),
        instance,
        os.fsencode(machine),
        clock_period,
    )
    text, *notes = wait(job)
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)
    return problem_from_file(json.loads(text))


def read(
    path: FilePath,
    *,
    format: InputFormat | None = None,
    resources: FilePath = "",
    instance: str = "",
    machine: FilePath = "",
    clock_period: float | None = None,
) -> Problem:
    """Reads a loop in any format, judged by extension or content unless `format` is given.

    `resources` is a GraphML graph's resource file, `instance` picks from a file with several
    loops, and `machine` is that of a listing or a DOT graph. `clock_period` replaces the file's, or
    supplies one for its delays. Raises `Error` with the file, place and cause, and warns with a
    `Note` of what it assumes.
    """
    return _load(path, None, format, resources, instance, machine, clock_period)


def parse(
    content: str | bytes | Mapping[str, Any],
    *,
    format: InputFormat | None = None,
    resources: FilePath = "",
    instance: str = "",
    machine: FilePath = "",
    clock_period: float | None = None,
) -> Problem:
    """Like `read`, for a file's content or a dictionary in the shape of a problem file."""
    if isinstance(content, Mapping):
        with plain_errors():
            return parse(to_json(dict(content)), format="json", clock_period=clock_period)
    data = content.encode() if isinstance(content, str) else content
    return _load("", data, format, resources, instance, machine, clock_period)


def convert(problem: Problem, to: Literal["json", "dzn", "ssp", "dot"] = "json") -> str:
    """The text of the problem's file. Raises `Error` if the format would lose something."""
    with plain_errors():
        return wait(_native.start_convert(problem_json(problem), to))[0]


def unroll(problem: Problem, factor: int) -> Problem:
    """The loop with `factor` iterations as one body. Copy `c` of an operation is `name#c`."""
    copies = in_range("the unroll factor", factor, 1, MAX_UNROLL)
    with plain_errors():
        (text,) = wait(_native.start_unroll(problem_json(problem), copies))
    return problem_from_file(json.loads(text))


def generate(operations: int = 40, *, seed: int = 0) -> Problem:
    """A seeded loop like those of a VLIW compiler, as from `loopfold generate`."""
    size = in_range("the number of operations", operations, 1, MAX_OPERATIONS)
    (text,) = wait(_native.start_generate(size, in_range("the seed", seed, 0, 2**64 - 1)))
    return problem_from_file(json.loads(text))
