"""Exact resource-constrained modulo scheduling.

Build a `Problem` or `read` one, then `solve` it.
"""

from loopfold import _native
from loopfold._batch import solve_many
from loopfold._commands import bound, emit, explain, solve, verify
from loopfold._files import Note, convert, generate, parse, read, unroll
from loopfold._native import Error
from loopfold._options import OptionInfo, Options, Progress, describe_options
from loopfold._problem import (
    Dependence,
    Follower,
    Hazard,
    Late,
    Limits,
    Operation,
    Problem,
    RegisterFile,
    RegisterGroup,
    Resource,
    ResultOf,
    Use,
    Value,
)
from loopfold._results import Bound, Explanation, Result, Schedule, Verification

__version__ = _native.version()

__all__ = [
    "Bound",
    "Dependence",
    "Error",
    "Explanation",
    "Follower",
    "Hazard",
    "Late",
    "Limits",
    "Note",
    "Operation",
    "OptionInfo",
    "Options",
    "Problem",
    "Progress",
    "RegisterFile",
    "RegisterGroup",
    "Resource",
    "Result",
    "ResultOf",
    "Schedule",
    "Use",
    "Value",
    "Verification",
    "bound",
    "convert",
    "describe_options",
    "emit",
    "explain",
    "generate",
    "parse",
    "read",
    "solve",
    "solve_many",
    "unroll",
    "verify",
]
