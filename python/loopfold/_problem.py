"""The problem as plain data. It mirrors the problem file, and so refers to things by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

DependenceKind = Literal["data", "order"]
GapUnit = Literal["cycles", "positions"]


@dataclass
class Resource:
    name: str
    capacity: int = 1


@dataclass
class RegisterFile:
    name: str
    capacity: int | None = None
    registers: list[str] | None = None
    """With these names, each value of the file gets one of them, the same in every iteration."""


@dataclass
class Use:
    """Holds `amount` of a resource for `cycles` cycles, from `offset` cycles after the start."""

    resource: str
    amount: int = 1
    offset: int = 0
    cycles: int = 1


@dataclass
class Value:
    """What an operation writes.

    It is live from `offset` cycles after the start until its last `data` reader starts.
    """

    register_file: str
    size: int = 1
    offset: int = 0
    allowed: list[str] | None = None
    """The named registers that it may get; any of them if None."""


@dataclass
class Operation:
    """Holds all its `uses` and exactly one of its `alternatives`."""

    name: str
    duration: int = 1
    weight: int = 0
    uses: list[Use] = field(default_factory=list)
    alternatives: list[list[Use]] = field(default_factory=list)
    result: Value | None = None
    results: list[Value] = field(default_factory=list)
    """In place of `result`, for several values."""
    min_stage: int | None = None
    max_stage: int | None = None
    delay_in: float = 0
    """Combinational delay, in the unit of the problem's `clock_period`, like `delay_out`."""
    delay_out: float = 0
    issue_slots: list[int] = field(default_factory=list)
    """Those that it may take; any if empty. This and the rest need the problem's `issue_width`."""
    min_slot: int | None = None
    """Bounds `start % ii`, like `max_slot`. A negative bound counts back from the II."""
    max_slot: int | None = None
    home_stage: int | None = None
    """Counts for the objective "overlap" only."""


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
    result: int = 0
    """Which result of `from_` a `data` dependence reads."""
    in_place: int | None = None
    """This result of `to` gets the register of the value read."""
    forwarded_at: int | None = None
    """The dependence is also kept if `to` issues exactly this many positions after `from_`."""


@dataclass
class ResultOf:
    operation: str
    result: int = 0


@dataclass
class RegisterGroup:
    """The registers of `values`, in order, are one of the `allowed` rows."""

    values: list[ResultOf]
    allowed: list[list[str]]


@dataclass
class Follower:
    """One of `operations` issues from `min_gap` to `max_gap` after the one that opens a hazard."""

    operations: list[str]
    min_gap: int = 1
    max_gap: int | None = None
    """The same as `min_gap` if None."""


@dataclass
class Hazard:
    """A forbidden pattern: one of `operations` issues, and every follower comes true."""

    operations: list[str]
    followed_by: list[Follower]
    unit: GapUnit = "cycles"
    name: str = ""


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
    same_stage: list[list[str]] = field(default_factory=list)
    """The operations of one list share a stage."""
    register_groups: list[RegisterGroup] = field(default_factory=list)
    clock_period: float | None = None
    issue_width: int | None = None
    """The machine issues in order, and each operation takes one of this many slots of a cycle."""
    hazards: list[Hazard] = field(default_factory=list)

    def add_resource(self, name: str, capacity: int = 1) -> str:
        self.resources.append(Resource(name, capacity))
        return name

    def add_register_file(
        self, name: str, capacity: int | None = None, *, registers: Iterable[str] | None = None
    ) -> str:
        if isinstance(registers, str):
            raise TypeError("expected several names of registers, not one text")
        names = None if registers is None else list(registers)
        self.register_files.append(RegisterFile(name, capacity, names))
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
        results: Iterable[Value | str] = (),
        min_stage: int | None = None,
        max_stage: int | None = None,
        delay_in: float = 0,
        delay_out: float = 0,
        issue_slots: Iterable[int] = (),
        min_slot: int | None = None,
        max_slot: int | None = None,
        home_stage: int | None = None,
    ) -> str:
        """A bare name stands for one unit for one cycle, or for a value of size 1."""
        choices = [_uses(choice) for choice in alternatives]
        value = Value(result) if isinstance(result, str) else result
        operation = Operation(name, duration, weight, _uses(uses), choices, value)
        operation.results = [Value(each) if isinstance(each, str) else each for each in results]
        operation.min_stage, operation.max_stage = min_stage, max_stage
        operation.delay_in, operation.delay_out = delay_in, delay_out
        operation.issue_slots = list(issue_slots)
        operation.min_slot, operation.max_slot = min_slot, max_slot
        operation.home_stage = home_stage
        self.operations.append(operation)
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
        result: int = 0,
        in_place: int | None = None,
        forwarded_at: int | None = None,
    ) -> None:
        self.dependences.append(
            Dependence(from_, to, latency, distance, kind, late, result, in_place, forwarded_at)
        )

    def add_register_group(
        self, values: Iterable[ResultOf | str], allowed: Iterable[Iterable[str]]
    ) -> None:
        """A bare name stands for that operation's first result."""
        members = [ResultOf(each) if isinstance(each, str) else each for each in values]
        self.register_groups.append(RegisterGroup(members, [list(row) for row in allowed]))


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
    operation.results = [Value(**value) for value in entry.get("results", ())]
    return operation


def _dependence(entry: dict[str, Any]) -> Dependence:
    dependence = Dependence(entry.pop("from"), **entry)
    dependence.late = Late(**entry["late"]) if "late" in entry else None
    return dependence


def _hazard(entry: Mapping[str, Any]) -> Hazard:
    hazard = Hazard(**entry)
    hazard.followed_by = [Follower(**follower) for follower in entry["followed_by"]]
    return hazard


def problem_from_file(content: dict[str, Any]) -> Problem:
    """Takes apart a problem file that the library wrote."""
    return Problem(
        name=content.get("name", ""),
        resources=[Resource(**entry) for entry in content.get("resources", ())],
        register_files=[RegisterFile(**entry) for entry in content.get("register_files", ())],
        operations=[_operation(entry) for entry in content.get("operations", ())],
        dependences=[_dependence(entry) for entry in content.get("dependences", ())],
        limits=Limits(**content.get("limits", {})),
        same_stage=content.get("same_stage", []),
        register_groups=[
            RegisterGroup([ResultOf(**value) for value in entry["values"]], entry["allowed"])
            for entry in content.get("register_groups", ())
        ],
        clock_period=content.get("clock_period"),
        issue_width=content.get("issue_width"),
        hazards=[_hazard(entry) for entry in content.get("hazards", ())],
    )
