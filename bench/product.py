"""Runs the built command line, and measures its time and memory."""

import functools
import hashlib
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("LOOPFOLD_BINARY") or ROOT / "build" / "release" / "loopfold")
WORK = Path(os.environ.get("LOOPFOLD_BENCH") or ROOT / "build" / "bench")
DATA = Path(os.environ.get("LOOPFOLD_DATA") or ROOT.parent / "shared" / "data")


class BenchError(Exception):
    """Something that stops a benchmark, in words for its user."""


@dataclass(frozen=True)
class Run:
    status: int
    output: str
    errors: str
    seconds: float
    megabytes: float


def execute(*command: object, given: str = "") -> Run:
    """Measures no memory, and so costs only the one process."""
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), input=given, capture_output=True, text=True)
    return Run(done.returncode, done.stdout, done.stderr.strip(), time.perf_counter() - start, 0)


def run(*arguments: object, given: str = "") -> Run:
    # GNU time stands between, since a child of Python would count Python's memory as its own.
    with tempfile.NamedTemporaryFile("r") as usage:
        done = execute(
            "/usr/bin/time", "-f", "%M", "-o", usage.name, PROGRAM, *arguments, given=given
        )
        kilobytes = int(usage.read().split()[-1])
    return replace(done, megabytes=kilobytes / 1024)


def checked(*arguments: object) -> Run:
    done = run(*arguments)
    if done.status != 0:
        command = " ".join(str(part) for part in arguments)
        raise BenchError(f"loopfold {command} failed: {done.errors or done.output}")
    return done


def read_problem(path: Path) -> Json:
    problem: Json = json.loads(checked("convert", path, "--to", "json").output)
    return problem


def saved_path(name: str) -> Path:
    return WORK / "loops" / name


def save(name: str, text: str) -> Path:
    """Writes a generated or unpacked loop."""
    path = saved_path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def objections(problem: Path, result: str) -> str:
    """What `loopfold verify` finds wrong with a result; empty if nothing."""
    done = execute(PROGRAM, "verify", problem, "-", given=result)
    return "" if done.status == 0 else " ".join((done.output + done.errors).split())[:300]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


@functools.cache
def build_id() -> str:
    return digest(PROGRAM)
