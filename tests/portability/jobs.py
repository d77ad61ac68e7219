"""Fills the current folder with loops and with `jobs.txt`, which each platform must answer."""

import itertools
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench"))

import loops  # noqa: E402
import product  # noqa: E402

OBJECTIVES = ["length", "registers", "lifetimes", "stalls", "weighted"]
REAL_SAMPLES = {
    "st200": 20,
    "hls": 20,
    "gpu": 16,
    "llvm": 60,
    "llvm-registers": 30,
    "crypto": 10,
    "crypto-registers": 10,
    "fft": 1,
    "demands-5": 8,
    "demands-7": 8,
}


def example_jobs() -> Iterator[str]:
    shutil.copytree(
        ROOT / "examples", "examples", ignore=shutil.ignore_patterns("embedding", "slothy")
    )
    shutil.copytree(ROOT / "tests" / "cases", "cases")
    shutil.copytree(ROOT / "tests" / "io" / "files", "files")
    shutil.copytree("examples/machines", "été/machines")
    shutil.copy("examples/energy.loop", "été/β.loop")
    yield "solve été/β.loop effort=20"
    for path in sorted([*Path("examples").glob("*.*"), *Path("cases").glob("*.json")]):
        yield f"explain {path} effort=100"
        yield f"solve {path} effort=30 unroll=auto max_unroll=3"
        if path.suffix in (".loop", ".s"):
            yield f"emit {path} effort=20"
    for path in sorted(Path("files").rglob("*.*")):
        if path.suffix not in (".graphml", ".xml"):
            yield f"solve {path} effort=20"


def planted_jobs() -> Iterator[str]:
    Path("planted").mkdir()
    subprocess.run([product.PROGRAM.parent / "tests" / "plant", "planted"], check=True)
    paths = sorted(Path("planted").glob("unordered-*"))
    for seed, (path, objective) in enumerate(zip(paths, itertools.cycle(OBJECTIVES))):
        threads = 2 if seed % 3 == 0 else 1
        yield f"solve {path} effort=40 objective={objective} seed={seed} threads={threads}"
        yield f"solve {path} effort=10 objective={objective} method=ims"
        if seed % 7 == 0:
            yield f"explain {path} effort=40"
    for seed, path in enumerate(sorted(Path("planted").glob("ordered-*"))):
        yield f"solve {path} effort=40 objective={'overlap' if seed % 2 else 'length'} seed={seed}"
        if seed % 7 == 0:
            yield f"explain {path} effort=40"


def packed_jobs() -> Iterator[str]:
    """Awkward demands reach the steps that compute in floating point."""
    for size, most in itertools.product([25, 50, 90, 200], [5, 7]):
        path = f"packed-{size}-{most}.json"
        product.checked("generate", "--operations", size, "--max-demand", most, "-o", path)
        yield f"generate {path} seed={size}"
        yield f"bound {path} effort=150"
        yield f"solve {path} effort=200"


def real_jobs() -> Iterator[str]:
    for name, size in REAL_SAMPLES.items():
        for loop in loops.sample(loops.load(name, loops.BOTH_HALVES), size):
            path = Path("real", loop.name + ".json")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(product.checked("convert", loop.path, "--to", "json").output)
            yield f"solve {path} effort=50 objective={loop.objective}"


if __name__ == "__main__":
    jobs = [*example_jobs(), *planted_jobs(), *packed_jobs(), *real_jobs()]
    Path("jobs.txt").write_text("".join(f"{job}\n" for job in jobs), encoding="utf-8")
