"""Reading, writing and generating problems."""

import json
import os
from collections.abc import Mapping
from typing import Any, Literal

from loopfold import _native
from loopfold._problem import Problem, problem_from_file
from loopfold._wire import plain_errors, problem_json, to_json

FilePath = str | os.PathLike[str]
InputFormat = Literal["json", "dzn", "graphml", "ssp", "listing"]


def _load(
    path: FilePath,
    content: bytes | None,
    format: InputFormat | None,
    resources: FilePath,
    instance: str,
    machine: FilePath,
) -> Problem:
    text = _native.parse(
        os.fsencode(path), content, format, os.fsencode(resources), instance, os.fsencode(machine)
    )
    return problem_from_file(json.loads(text))


def read(
    path: FilePath,
    *,
    format: InputFormat | None = None,
    resources: FilePath = "",
    instance: str = "",
    machine: FilePath = "",
) -> Problem:
    """Reads a loop in any format, judged by extension or content unless `format` is given.

    `resources` is a GraphML graph's resource file, `instance` picks from a file with several
    loops, and `machine` is a listing's machine. Raises `Error` with the file, place and cause.
    """
    return _load(path, None, format, resources, instance, machine)


def parse(
    content: str | bytes | Mapping[str, Any],
    *,
    format: InputFormat | None = None,
    resources: FilePath = "",
    instance: str = "",
    machine: FilePath = "",
) -> Problem:
    """Like `read`, for a file's content or a dictionary in the shape of a problem file."""
    if isinstance(content, Mapping):
        with plain_errors():
            return parse(to_json(dict(content)), format="json")
    data = content.encode() if isinstance(content, str) else content
    return _load("", data, format, resources, instance, machine)


def convert(problem: Problem, to: Literal["json", "dzn", "ssp", "dot"] = "json") -> str:
    """The text of the problem's file. Raises `Error` if the format would lose something."""
    with plain_errors():
        return _native.convert(problem_json(problem), to)


def generate(operations: int = 40, *, seed: int = 0) -> Problem:
    """A seeded loop like those of a VLIW compiler, as from `loopfold generate`."""
    return problem_from_file(json.loads(_native.generate(operations, seed)))
