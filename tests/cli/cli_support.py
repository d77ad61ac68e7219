"""Runs the real binary, which $LOOPFOLD_BINARY names."""

import contextlib
import functools
import json
import os
import pty
import re
import select
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("LOOPFOLD_BINARY", ROOT / "build/release/loopfold")).resolve()
DOT_PRODUCT = ROOT / "examples/dot_product.json"
BIQUAD = ROOT / "examples/biquad.json"
PATIENCE = 60

INFEASIBLE = {
    "resources": [{"name": "mem", "capacity": 1}],
    "operations": [{"name": "wide", "uses": [{"resource": "mem", "amount": 2}]}],
}


def ssp_instance(name, second_start):
    """Two operations, 2 cycles apart at least, with a solution at II 2."""
    return f"""ssp.instance @{name} of "CyclicProblem" [II<2>] {{
  library {{
    operator_type @slow [latency<2>]
  }}
  graph {{
    %0 = operation<@slow> @first() [t<0>]
    operation<@slow> @second(%0) [t<{second_start}>]
  }}
}}
"""


def run(*words, status=0, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **how}
    done = subprocess.run([BINARY, *map(str, words)], timeout=PATIENCE, check=False, **how)
    assert done.returncode == status, done.stderr
    return done


def run_json(*words, **how):
    return json.loads(run(*words, "--json", **how).stdout)


def refusal(*words, **how):
    """The one line of a call that fails as bad usage or input."""
    done = run(*words, status=2, **how)
    assert not done.stdout
    assert done.stderr.startswith("loopfold: error: ") and done.stderr.count("\n") == 1
    return done.stderr


def skip_under_sanitizers():
    if re.search(rb"__[at]san_init", BINARY.read_bytes()):
        pytest.skip("a sanitizer cannot start under a cap on address space")


def write_json(path, value):
    path.write_text(json.dumps(value))
    return path


@functools.cache
def crowded_loop():
    return run("generate", "--operations", 300, "--capacity", 10, "--max-demand", 7).stdout


@functools.cache
def hard_loop():
    """Quick to schedule at its roomy least II, and far too large to prove the length."""
    return run("convert", "-", "--to", "json", "--min-ii", 230, input=crowded_loop()).stdout


@contextlib.contextmanager
def running(*words, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **how}
    with subprocess.Popen([BINARY, *map(str, words)], **how) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Terminal:
    """A pseudo-terminal to give a process as its standard error."""

    def __init__(self):
        self._reader, self.device = pty.openpty()
        self._shown = b""

    def shown(self):
        while select.select([self._reader], [], [], 0)[0]:
            self._shown += os.read(self._reader, 4096)
        return self._shown.decode()

    def close(self):
        os.close(self._reader)
        os.close(self.device)
