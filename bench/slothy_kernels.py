"""The kernels of examples/slothy on six cores, and one run of SLOTHY on one of them.

As a program it makes that run and prints its figures as JSON, so that each run starts cold.
"""

import argparse
import importlib
import json
import logging
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parents[1] / "examples" / "slothy"
KERNELS = ("butterfly", "reduction", "fft", "filter")


@dataclass(frozen=True)
class Family:
    folder: str
    package: str
    architecture: str
    reserved: tuple[str, ...]
    """The loop counters, and what no code may touch."""


NEON = Family("neon", "aarch64", "aarch64_neon", ("x1", "x2", "x5", "x30", "sp"))
HELIUM = Family("helium", "arm_v81m", "arch_v81m", ("r13", "r14"))
ARMV7M = Family("armv7m", "arm_v7m", "arch_v7m", ("r12", "r13", "flags"))
CORES = {
    "A55": (NEON, "cortex_a55"),
    "A72": (NEON, "cortex_a72_frontend"),
    "N1": (NEON, "neoverse_n1_experimental"),
    "M55": (HELIUM, "cortex_m55r1"),
    "M85": (HELIUM, "cortex_m85r1"),
    "M7": (ARMV7M, "cortex_m7"),
}


def load(kernel: str, core: str) -> Any:
    """A `Slothy` that is ready for `optimize_loop("start")`."""
    from slothy import Slothy

    family, model = CORES[core]
    architecture, target = (
        importlib.import_module(f"slothy.targets.{family.package}.{name}")
        for name in (family.architecture, model)
    )
    optimiser = Slothy(architecture, target, logger=logging.getLogger(f"{kernel}_{core}"))
    optimiser.load_source_from_file(FOLDER / family.folder / f"{kernel}.sx")
    optimiser.config.inputs_are_outputs = True
    optimiser.config.reserved_regs = list(family.reserved)
    optimiser.config.sw_pipelining.enabled = True
    return optimiser


@dataclass
class Figures:
    instructions: int = 0
    cycles: int | None = None
    is_proven: bool = False
    overlap: int | None = None
    most_stalls: int = 0
    """Of the kernel, the preamble and the postamble."""
    cycle_seconds: float = 0
    """In the solver, until the kernel's cycles are settled."""
    search_seconds: float = 0
    """In the solver, for the kernel, the preamble and the postamble."""
    whole_seconds: float = 0
    """From reading the source to writing the result, with SLOTHY's checks."""


def _watch_cp_sat(figures: Figures, limit: float, workers: int) -> None:
    """Adds up its time. The kernel's solves share the limit, and each later one has its own."""
    from ortools.sat.python import cp_model
    from slothy.core.core import SlothyException

    solve: Any = cp_model.CpSolver.Solve

    def timed(solver: Any, *arguments: Any) -> Any:
        left = limit - (figures.search_seconds if figures.cycles is None else 0)
        if left <= 0 and not figures.cycle_seconds:
            raise SlothyException("no schedule within the limit")
        solver.parameters.max_time_in_seconds = max(left, 0)
        solver.parameters.num_workers = workers
        status = solve(solver, *arguments)
        figures.search_seconds += solver.WallTime()
        if not figures.cycle_seconds and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            figures.cycle_seconds = figures.search_seconds
            figures.is_proven = solver.ObjectiveValue() == solver.BestObjectiveBound()
        return status

    setattr(cp_model.CpSolver, "Solve", timed)  # noqa: B010


def run(options: argparse.Namespace) -> Figures:
    from slothy.core.core import SlothyException
    from slothy.core.heuristics import Heuristics

    figures = Figures()
    session = None
    if options.solver == "loopfold":
        import loopfold.slothy

        session = loopfold.slothy.enable(fallback=False)
    else:
        _watch_cp_sat(figures, options.limit, options.workers)
    search = Heuristics.optimize_binsearch

    def noting_the_kernel(source: Any, logger: Any, conf: Any, **seams: int) -> Any:
        result = search(source, logger, conf, **seams)
        figures.most_stalls = max(figures.most_stalls, result.stalls)
        if conf.sw_pipelining.enabled:
            figures.instructions, figures.cycles = result.codesize, result.cycles
            figures.overlap = result.num_prepost
        return result

    Heuristics.optimize_binsearch = staticmethod(noting_the_kernel)
    optimiser = load(options.kernel, options.core)
    # SLOTHY's advice for speed: one model with the stalls as its objective, and room for them.
    optimiser.config.variable_size = True
    optimiser.config.constraints.stalls_first_attempt = options.stalls
    begun = time.perf_counter()
    try:
        optimiser.optimize_loop("start")
        optimiser.get_source_as_string()
    except SlothyException:
        if session:
            raise
    figures.whole_seconds = time.perf_counter() - begun
    if session:
        figures.search_seconds = sum(each.seconds for each in session.runs)
        figures.is_proven = session.runs[0].is_proven
        figures.cycle_seconds = session.runs[0].cycle_seconds
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=["loopfold", "stock"])
    parser.add_argument("kernel")
    parser.add_argument("core", choices=CORES)
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=8)
    parser.add_argument("--stalls", type=int, default=64)
    logging.basicConfig(level=logging.ERROR)
    print(json.dumps(asdict(run(parser.parse_args()))))
