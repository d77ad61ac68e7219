"""SLOTHY with its own solver and with loopfold, on the kernels of examples/slothy."""

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass
from statistics import geometric_mean

import product
import slothy_kernels
import tables
from slothy_kernels import CORES, KERNELS, Figures

PAGE = product.ROOT / "docs" / "slothy.md"
LARGE = ("four_layers", "A55")
# Stock SLOTHY is told how many stalls it needs, so that its first model is small and suffices.
SPARE_STALLS = 4


@dataclass
class Row:
    kernel: str
    core: str
    ours: Figures
    stock: Figures


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", nargs="+", choices=CORES, default=list(CORES))
    parser.add_argument("--kernels", nargs="+", choices=KERNELS, default=list(KERNELS))
    parser.add_argument("--workers", type=int, default=8, help="for CP-SAT (default: 8)")
    parser.add_argument("--no-large", action="store_true", help="leave out the large loop")


def _run(solver: str, kernel: str, core: str, *flags: str) -> Figures:
    command = [sys.executable, slothy_kernels.__file__, solver, kernel, core, *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise product.BenchError(f"{solver} failed on {kernel} for the {core}:\n{done.stderr}")
    return Figures(**json.loads(done.stdout))


def _measure(kernel: str, core: str, options: argparse.Namespace) -> Row:
    ours = _run("loopfold", kernel, core)
    flags = (f"--limit={options.limit}", f"--workers={options.workers}")
    stock = _run("stock", kernel, core, *flags, f"--stalls={ours.most_stalls + SPARE_STALLS}")
    print(f"{kernel} {core}: {ours} {stock}", file=sys.stderr)
    return Row(kernel, core, ours, stock)


def _cycles(figures: Figures) -> str:
    if figures.cycles is None:
        return "none"
    return f"{figures.cycles}{'' if figures.is_proven else '?'} ({figures.overlap})"


def _table(rows: list[Row]) -> str:
    header = ["Kernel", "Core", "Instructions"]
    for figure in ("Cycles (overlap)", "Search", "Whole run"):
        header += [figure, "Stock"]
    return tables.table(
        header,
        (
            [
                row.kernel,
                row.core,
                row.ours.instructions,
                *(_cycles(side) for side in (row.ours, row.stock)),
                *(tables.duration(side.search_seconds) for side in (row.ours, row.stock)),
                *(tables.duration(side.whole_seconds) for side in (row.ours, row.stock)),
            ]
            for row in rows
        ),
        text_columns=2,
    )


def worse_rows(rows: list[Row]) -> list[Row]:
    return [row for row in rows if (row.ours.cycles or 0) > (row.stock.cycles or sys.maxsize)]


def summary(rows: list[Row]) -> str:
    def ratio(figure: str) -> str:
        pairs = ((getattr(row.stock, figure), getattr(row.ours, figure)) for row in finished)
        return tables.rough(geometric_mean(stock / ours for stock, ours in pairs))

    finished = [row for row in rows if row.stock.cycles is not None]
    better = sum((row.ours.cycles or 0) < (row.stock.cycles or sys.maxsize) for row in rows)
    text = (
        f"Of {len(rows)} loops, loopfold needs fewer cycles on {better} and more on "
        f"{len(worse_rows(rows))}. It proves {sum(row.ours.is_proven for row in rows)} cycle "
        f"counts minimal, and stock SLOTHY {sum(row.stock.is_proven for row in rows)}."
    )
    if not finished:
        return text
    return (
        f"{text} In geometric mean over the {len(finished)} that both finish, the search is "
        f"{ratio('search_seconds')} times as fast, the search for the kernel's cycles alone "
        f"{ratio('cycle_seconds')} times, and the whole run {ratio('whole_seconds')} times."
    )


def compare(options: argparse.Namespace) -> int:
    cases = [(kernel, core) for core in options.cores for kernel in options.kernels]
    rows = [_measure(*case, options) for case in cases + ([] if options.no_large else [LARGE])]
    setting = (
        f"{tables.setting()}. CP-SAT has {options.workers} workers and {options.limit:g} s for "
        "each of the kernel, the preamble and the postamble."
    )
    text = "\n\n".join([setting, _table(rows), summary(rows)])
    tables.publish_text("slothy", text, PAGE if options.write_docs else None)
    return 1 if worse_rows(rows) else 0
