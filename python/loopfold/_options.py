"""The keyword options. The library's option table checks their values; this gives their types."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypedDict

from loopfold import _native

Method = Literal["auto", "ims", "dsp", "hybrid", "lagrangian", "lns", "ilp"]
BoundMethod = Literal["mii", "packing", "lp", "colgen", "lagrangian"]
Objective = Literal["length", "weighted", "registers", "lifetimes", "none", "stalls", "overlap"]


class BoundOptions(TypedDict, total=False):
    objective: Objective | None
    formulation: Literal["decomp", "decomp+", "direct", "direct+"] | None
    retiming: Literal["gs", "clock", "edges", "hd"] | None
    time_limit: float | None
    effort: int | None
    threads: int | None
    seed: int | None
    ii: int | None
    min_ii: int | None
    max_ii: int | None
    max_stages: int | None
    max_length: int | None
    unroll: int | Literal["auto"] | None
    max_unroll: int | None
    clock_period: float | None
    published: bool | None
    stats: bool | None


class Options(BoundOptions, total=False):
    """The keywords of `solve`, which `describe_options` explains. None means the default."""

    method: Method | None
    trip_count: int | None


@dataclass(frozen=True)
class OptionInfo:
    name: str
    default: str
    range: str
    help: str


@dataclass(frozen=True)
class Progress:
    """A running search. `ii` and `objective_value` are None until it has a schedule."""

    ii_lower_bound: int
    ii: int | None
    objective_lower_bound: int
    objective_value: int | None
    seconds: float


def describe_options() -> list[OptionInfo]:
    """Every keyword option, with its default, range and meaning."""
    return [OptionInfo(*row) for row in _native.describe_options()]


def settings_of(options: Mapping[str, object]) -> list[tuple[str, str]]:
    return [
        (name, str(value).lower() if isinstance(value, bool) else str(value))
        for name, value in options.items()
        if value is not None
    ]
