"""How time and memory grow with the size of a loop and of its numbers, and whether limits hold."""

import itertools
import json
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import chains
import loops
import measure
import product
from rows import Answer
from tables import duration, memory, number, table

SIZES = [100, 1_000, 10_000]
SEEDS = [1, 3, 5, 7, 9]
METHODS = ["auto", "ims", "dsp", "hybrid", "lagrangian", "lns", "ilp"]
FACTOR = 100
PROOF_SIZES = [20, 30, 40, 50, 80, 200]
PROOF_SEEDS = range(1, 20, 2)


def solve(path: Path, method: str, limit: float) -> Answer:
    answer = measure.solve(path, method, limit)
    if answer.status == "failed":
        raise product.BenchError(f"{path}: {method} {answer}")
    return answer


def heuristic_growth(limit: float) -> str:
    rows = []
    previous = 0.0
    for size in SIZES:
        found = [solve(loops.generated(size, seed).path, "ims", limit) for seed in SEEDS]
        median = statistics.median(answer.seconds for answer in found)
        gaps = [100 * (answer.ii / answer.ii_lower - 1) for answer in found if answer.ii]
        rows.append(
            [
                *[f"{size:,}", f"{len(gaps)} of {len(found)}", duration(median)],
                duration(max(answer.seconds for answer in found)),
                f"{number(median / previous)} times" if previous else "",
                f"{statistics.mean(gaps):.1f} %" if gaps else "",
            ]
        )
        previous = median
    header = ["Operations for `ims`", "Scheduled", "Median time", "Longest time", "Growth"]
    return table([*header, "II above its bound"], rows)


def large_loops(limit: float) -> str:
    rows = []
    for title, options in [("as generated", []), ("demands 1 to 7", ["--max-demand", "7"])]:
        answer = solve(loops.generated(SIZES[-1], 1, *options).path, "auto", limit)
        rows.append([title, answer, duration(answer.seconds), memory(answer.megabytes)])
    return table([f"`auto` on {SIZES[-1]:,} operations", "Answer", "Time", "Peak memory"], rows, 2)


def solve_by_effort(path: Path, effort: int) -> Answer:
    done = product.checked("solve", path, "--json", "--effort", effort)
    answer = measure.verified(path, json.loads(done.output), done.megabytes)
    if answer.status == "failed":
        raise product.BenchError(f"{path}: {answer}")
    return answer


def proof_reach(limit: float) -> str:
    """By effort, so the figures are the same on any machine."""
    effort = round(100 * limit)
    rows = []
    for most, size in itertools.product([5, 7], PROOF_SIZES):
        paths = [loops.generated(size, seed, "--max-demand", most).path for seed in PROOF_SEEDS]
        found = [solve_by_effort(path, effort) for path in paths]
        rows.append(
            [
                *[f"1 to {most}", size, f"{sum(one.ii_proven for one in found)} of {len(found)}"],
                f"{sum(one.proven for one in found)} of {len(found)}",
                number(statistics.median(one.length / (one.ii or 1) for one in found)),
            ]
        )
    header = [f"Demands, at an effort of {effort:,}", "Operations", "II proven", "Fully proven"]
    return table([*header, "Median length over II"], rows)


def overruns(limit: float) -> str:
    """Redrawn demands keep a search busy until the limit. Short limits fall into early phases."""
    paths = [loops.generated(size, 1, "--max-demand", 7).path for size in SIZES]
    limits = [limit / 200, limit / 20]
    rows = []
    for method in METHODS:
        found = [(solve(path, method, given), given) for path in paths for given in limits]
        ran = [(answer.seconds - given, given) for answer, given in found if answer.seconds]
        worst = max((excess for excess, _ in ran), default=0)
        late = sum(excess > max(0.1 * given, 0.05) for excess, given in ran)
        refused = len(found) - len(ran)
        rows.append([method, len(ran), refused, duration(worst) if worst > 0 else "none", late])
    title = f"Method, with limits of {' and '.join(map(duration, limits))}"
    return table([title, "Runs", "Refused", "Worst overrun", "Over both 10 % and 50 ms"], rows)


def multiplied(loop: loops.Loop) -> Path:
    problem = product.read_problem(loop.path)
    for operation in problem["operations"]:
        operation["duration"] = FACTOR * operation.get("duration", 1)
        for use in operation.get("uses", []):
            use["offset"] = FACTOR * use.get("offset", 0)
            use["cycles"] = FACTOR * use.get("cycles", 1)
    for dependence in problem["dependences"]:
        dependence["latency"] *= FACTOR
    for key in problem.get("limits", {}).keys() - {"max_stages"}:
        problem["limits"][key] *= FACTOR
    return product.save(f"multiplied/{loop.path.name}", json.dumps(problem))


def large_numbers(limit: float) -> str:
    rows = []
    for loop in loops.load("gpu"):
        both = [solve(path, "auto", limit) for path in (loop.path, multiplied(loop))]
        rows.append(
            [
                *[f"`{loop.path.stem}`", *both, *(duration(answer.seconds) for answer in both)],
                " and ".join(memory(answer.megabytes) for answer in both),
            ]
        )
    header = ["GPU loop", "As given", f"Times {FACTOR}", "Time as given", f"Time, times {FACTOR}"]
    return table([*header, "Peak memory"], rows, 3) if rows else ""


def growth_row(title: str, commands: list[list[object]]) -> list[str]:
    small, large = (
        min((product.checked(*command) for _ in range(3)), key=lambda run: run.seconds)
        for command in commands
    )
    growth = f"{number(large.seconds / small.seconds)} times"
    return [
        title,
        duration(small.seconds),
        duration(large.seconds),
        growth,
        memory(large.megabytes),
    ]


def reading(_limit: float) -> str:
    sizes = [10_000, 100_000]
    rows = [
        growth_row(
            f"`convert` .{extension} to JSON",
            [["convert", chains.chain(size, extension), "--to", "json"] for size in sizes],
        )
        for extension in chains.WRITERS
    ]
    checks: list[list[object]] = [
        ["verify", chains.chain(size, "json"), chains.chain_result(size)] for size in sizes
    ]
    rows.append(growth_row("`verify`", checks))
    header = ["Whole command", *(f"{size:,} operations" for size in sizes)]
    return table([*header, "Growth", "Peak memory"], rows)


def api_latency(_limit: float) -> str:
    program = product.PROGRAM.with_name("latency")
    if not program.exists():
        print(f"note: skipped the API's latency; scripts/test builds {program}", file=sys.stderr)
        return ""
    done = product.execute(program)
    if done.status != 0:
        raise product.BenchError(f"{program} failed: {done.errors}")
    return done.output.strip()


PARTS: dict[str, Callable[[float], str]] = {
    "ims": heuristic_growth,
    "large": large_loops,
    "proofs": proof_reach,
    "overruns": overruns,
    "gpu": large_numbers,
    "reading": reading,
    "latency": api_latency,
}
