"""The real loops in the data folder, with the best known values from its tables."""

import csv
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import product
from rows import Answer


@dataclass(frozen=True)
class Loop:
    name: str
    path: Path
    reference: Answer | None = None
    objective: str = "length"


class AbsentDataError(product.BenchError):
    """The data folder lacks a file that a set needs."""


def data_file(name: str) -> Path:
    path = product.DATA / name
    if not path.exists():
        raise AbsentDataError(f"no {name}; set LOOPFOLD_DATA to the real loops' folder")
    return path


def read_table(name: str) -> list[dict[str, str]]:
    with data_file(f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def best_known(row: dict[str, str]) -> Answer:
    if row["ii_lower"] == "infeasible":
        return Answer("infeasible")
    if not row["ii_best"]:
        return Answer("unknown", ii_lower=int(row["ii_lower"]))
    ii, ii_lower, length, length_lower = (
        int(row[key]) for key in ("ii_best", "ii_lower", "length_best", "length_lower")
    )
    status = "optimal" if (ii, length) == (ii_lower, length_lower) else "feasible"
    return Answer(status, ii, ii_lower, length, length_lower)


def reference_loops(name: str) -> Iterator[Loop]:
    for row in read_table("reference"):
        if row["file"].startswith(name + "/"):
            yield Loop(row["file"], product.DATA / row["file"], best_known(row))


def unpack(name: str, files: set[str], folder: str | None = None) -> None:
    """Does nothing where that folder of the same archive was unpacked in full before."""
    archive = data_file(f"{name}.tar.xz")
    stamp = f"{folder or name}/unpacked-{product.digest(archive)}"
    if product.saved_path(stamp).exists() and all(product.saved_path(f).exists() for f in files):
        return
    missing = set(files)
    with tarfile.open(archive) as members:
        for member in members:
            if member.name in missing and (content := members.extractfile(member)):
                product.save(member.name, content.read().decode())
                missing.remove(member.name)
    if missing:
        raise product.BenchError(f"{archive} lacks {min(missing)}, which {name}.csv lists")
    product.save(stamp, "")


def archived_loops(name: str, half: int, objective: str = "length") -> Iterator[Loop]:
    """Half 0 is the table's even rows, counted from 0, and half 1 its odd rows."""
    rows = read_table(name)
    unpack(name, {row["file"] for row in rows})
    for row in rows[half::2]:
        yield Loop(row["file"], product.saved_path(row["file"]), best_known(row), objective)


def assigned_loops(half: int) -> Iterator[Loop]:
    """The loops of `crypto` with named registers, which keep its lower bounds."""
    folder = "crypto-registers"
    rows = {folder + row["file"].removeprefix("crypto"): row for row in read_table("crypto")}
    unpack("crypto", set(rows), folder)
    for name, row in list(rows.items())[half::2]:
        best = Answer("feasible", int(row["ii_best_assigned"]), int(row["ii_lower"]))
        yield Loop(name, product.saved_path(name), best, "none")


def long_loops(half: int) -> Iterator[Loop]:
    """Long routines under an issue order, for which only the II is known."""
    rows = read_table("long")
    unpack("long", {row["file"] for row in rows})
    for row in rows[half::2]:
        best = Answer("feasible", int(row["ii_best"]), int(row["ii_lower"]))
        yield Loop(row["file"], product.saved_path(row["file"]), best, "none")


def fft_loops(half: int) -> Iterator[Loop]:
    """One graph under many resource files. Each pair becomes a problem file."""
    for row in read_table("fft")[half::2]:
        graph, resources = data_file(row["file"]), data_file(row["resources"])
        done = product.checked("convert", graph, "--resources", resources, "--to", "json")
        name = f"fft/{resources.stem}.json"
        yield Loop(name, product.save(name, done.output), best_known(row))
