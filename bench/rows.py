"""One solver's answer to one loop, how two answers compare, and the file that keeps them."""

import dataclasses
import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Answer:
    """`status` is a result's, or `refused` or `failed`. The objectives' bounds hold at `ii`."""

    status: str
    ii: int | None = None
    ii_lower: int = 0
    length: int = 0
    length_lower: float = 0
    seconds: float = 0.0
    megabytes: float = 0.0
    note: str = ""
    registers: int | None = None
    """The sum of MaxLive over the register files, where the solver reports it."""
    registers_lower: int = 0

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
        fewer_registers = self.registers is not None and self.registers < other.registers_lower
        return (
            other.status == "infeasible"
            or self.ii < other.ii_lower
            or (self.ii == other.ii and (self.length < other.length_lower or fewer_registers))
        )

    def contradicts(self, other: "Answer") -> bool:
        return self.refutes(other) or other.refutes(self)

    def value(self, objective: str) -> int:
        return {"length": self.length, "registers": self.registers or 0, "none": 0}[objective]

    def worse_than(self, other: "Answer", objective: str = "length") -> bool:
        if self.ii is None or other.ii is None:
            return other.ii is not None
        return (self.ii, self.value(objective)) > (other.ii, other.value(objective))

    def __str__(self) -> str:
        if self.ii is None:
            bound = f", II at least {self.ii_lower}" if self.ii_lower else ""
            return self.status + bound + (f" ({self.note})" if self.note else "")
        text = f"II {span(self.ii_lower, self.ii)}, length {span(self.length_lower, self.length)}"
        if self.registers and self.registers_lower:
            text += f", registers {span(self.registers_lower, self.registers)}"
        return text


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

    def __init__(self, path: Path, limit: float, apart: dict[str, Path] | None = None) -> None:
        """`apart` names the solvers whose rows have a file of their own."""
        self.path = path
        self.limit = limit
        self.apart = apart or {}
        self.rows: dict[tuple[str, str], Row] = {}
        for file in [path, *self.apart.values()]:
            self.read(file)

    def file_of(self, solver: str) -> Path:
        return self.apart.get(solver, self.path)

    def read(self, path: Path) -> None:
        for line in path.read_text().splitlines() if path.exists() else []:
            try:
                fields = json.loads(line)
            except json.JSONDecodeError:
                continue  # Blank, or cut short by a kill.
            row = Row(**{**fields, "answer": Answer(**fields["answer"])})
            if row.limit == self.limit and self.file_of(row.solver) == path:
                self.rows[row.loop, row.solver] = row

    def add(self, row: Row) -> None:
        self.rows[row.loop, row.solver] = row
        path = self.file_of(row.solver)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as file:
            # The newline comes first, so that a line cut short cannot swallow this one.
            file.write("\n" + json.dumps(dataclasses.asdict(row)))

    def has(self, loop: str, solver: str, version: str) -> bool:
        row = self.rows.get((loop, solver))
        return row is not None and row.version == version

    def answer(self, loop: str, solver: str) -> Answer | None:
        row = self.rows.get((loop, solver))
        return row.answer if row else None
