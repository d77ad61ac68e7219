"""The problem as plain data. It mirrors the problem file, and so refers to things by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

DependenceKind = Literal["data", "order"]


@dataclass
class Resource:
    name: str
    capacity: int = 1


@dataclass
class RegisterFile:
    name: str
    capacity: int | None = None


@dataclass
class Use:
    """Holds `amount` of a resource for `cycles` cycles, from `offset` cycles after the start."""

    resource: str
    amount: int = 1
    offset: int = 0
    cycles: int = 1


@dataclass
class Value:
    """What an operation writes. It is live until its last `data` reader starts."""

    register_file: str
    size: int = 1


@dataclass
class Operation:
    """Holds all its `uses` and exactly one of its `alternatives`."""

    name: str
    duration: int = 1
    weight: int = 0
    uses: list[Use] = field(default_factory=list)
    alternatives: list[list[Use]] = field(default_factory=list)
    result: Value | None = None


@dataclass
class Late:
    """In `percent` of the iterations the value takes `latency` cycles, as on a cache miss."""

    latency: int
    percent: int


@dataclass
class Dependence:
    """`start[from_] + latency <= start[to] + distance * ii`."""

    from_: str
    to: str
    latency: int
    distance: int = 0
    kind: DependenceKind = "data"
    late: Late | None = None
    """Binds no schedule; counts for the objective "stalls" only."""


@dataclass
class Limits:
    min_ii: int | None = None
    max_ii: int | None = None
    max_stages: int | None = None
    max_length: int | None = None


@dataclass
class Problem:
    """A loop body and its machine. It is checked when it is used.

    Each `add` returns the new element's name, for use in later calls.
    """

    name: str = ""
    resources: list[Resource] = field(default_factory=list)
    register_files: list[RegisterFile] = field(default_factory=list)
    operations: list[Operation] = field(default_factory=list)
    dependences: list[Dependence] = field(default_factory=list)
    limits: Limits = field(default_factory=Limits)

    def add_resource(self, name: str, capacity: int = 1) -> str:
        self.resources.append(Resource(name, capacity))
        return name

    def add_register_file(self, name: str, capacity: int | None = None) -> str:
        self.register_files.append(RegisterFile(name, capacity))
        return name

    def add_operation(
        self,
        name: str,
        *,
        duration: int = 1,
        weight: int = 0,
        uses: Iterable[Use | str] | Use | str = (),
        alternatives: Iterable[Iterable[Use | str] | Use | str] = (),
        result: Value | str | None = None,
    ) -> str:
        """A bare name stands for one unit for one cycle, or for a value of size 1."""
        choices = [_uses(choice) for choice in alternatives]
        value = Value(result) if isinstance(result, str) else result
        self.operations.append(Operation(name, duration, weight, _uses(uses), choices, value))
        return name

    def add_dependence(
        self,
        from_: str,
        to: str,
        latency: int,
        distance: int = 0,
        kind: DependenceKind = "data",
        *,
        late: Late | None = None,
    ) -> None:
        self.dependences.append(Dependence(from_, to, latency, distance, kind, late))


def _uses(uses: Iterable[Use | str] | Use | str) -> list[Use]:
    if isinstance(uses, Use | str):
        uses = [uses]
    return [Use(use) if isinstance(use, str) else use for use in uses]


def _operation(entry: Mapping[str, Any]) -> Operation:
    operation = Operation(**entry)
    operation.uses = [Use(**use) for use in entry.get("uses", ())]
    operation.alternatives = [
        [Use(**use) for use in choice] for choice in entry.get("alternatives", ())
    ]
    operation.result = Value(**entry["result"]) if "result" in entry else None
    return operation


def _dependence(entry: dict[str, Any]) -> Dependence:
    dependence = Dependence(entry.pop("from"), **entry)
    dependence.late = Late(**entry["late"]) if "late" in entry else None
    return dependence


def problem_from_file(content: dict[str, Any]) -> Problem:
    """Takes apart a problem file that the library wrote."""
    return Problem(
        name=content.get("name", ""),
        resources=[Resource(**entry) for entry in content.get("resources", ())],
        register_files=[RegisterFile(**entry) for entry in content.get("register_files", ())],
        operations=[_operation(entry) for entry in content.get("operations", ())],
        dependences=[_dependence(entry) for entry in content.get("dependences", ())],
        limits=Limits(**content.get("limits", {})),
    )
