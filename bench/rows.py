"""One solver's answer to one loop, how two answers compare, and the file that keeps them."""

import dataclasses
import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Answer:
    """`status` is a result's, or `refused` or `failed`. The length's bound holds at `ii`."""

    status: str
    ii: int | None = None
    ii_lower: int = 0
    length: int = 0
    length_lower: float = 0
    seconds: float = 0.0
    megabytes: float = 0.0
    note: str = ""

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def ii_proven(self) -> bool:
        return self.proven or self.ii == self.ii_lower

    def refutes(self, other: "Answer") -> bool:
        """Whether this schedule is one that the other answer says cannot exist."""
        if self.ii is None:
            return False
        return (
            other.status == "infeasible"
            or self.ii < other.ii_lower
            or (self.ii == other.ii and self.length < other.length_lower)
        )

    def contradicts(self, other: "Answer") -> bool:
        return self.refutes(other) or other.refutes(self)

    def worse_than(self, other: "Answer") -> bool:
        if self.ii is None or other.ii is None:
            return other.ii is not None
        return (self.ii, self.length) > (other.ii, other.length)

    def __str__(self) -> str:
        if self.ii is None:
            bound = f", II at least {self.ii_lower}" if self.ii_lower else ""
            return self.status + bound + (f" ({self.note})" if self.note else "")
        return f"II {span(self.ii_lower, self.ii)}, length {span(self.length_lower, self.length)}"


def span(lower: float, value: int) -> str:
    return str(value) if lower == value else f"{lower} to {value}"


@dataclass(frozen=True)
class Row:
    loop: str
    solver: str
    limit: float
    version: str
    """Of the solver and the loop; a row of another version is out of date."""
    answer: Answer


class Journal:
    """The rows measured under one time limit. Each is on disk as soon as it is added."""

    def __init__(self, path: Path, limit: float) -> None:
        self.path = path
        self.limit = limit
        self.rows: dict[tuple[str, str], Row] = {}
        for line in path.read_text().splitlines() if path.exists() else []:
            try:
                fields = json.loads(line)
            except json.JSONDecodeError:
                continue  # Blank, or cut short by a kill.
            row = Row(**{**fields, "answer": Answer(**fields["answer"])})
            if row.limit == limit:
                self.rows[row.loop, row.solver] = row

    def add(self, row: Row) -> None:
        self.rows[row.loop, row.solver] = row
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a") as file:
            # The newline comes first, so that a line cut short cannot swallow this one.
            file.write("\n" + json.dumps(dataclasses.asdict(row)))

    def has(self, loop: str, solver: str, version: str) -> bool:
        row = self.rows.get((loop, solver))
        return row is not None and row.version == version

    def answer(self, loop: str, solver: str) -> Answer | None:
        row = self.rows.get((loop, solver))
        return row.answer if row else None
