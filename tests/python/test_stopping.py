"""None of these solves has a time limit, so each would hang if it could not be stopped."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading

import pytest

import loopfold


def test_another_thread_runs_meanwhile_and_cancels(hard_loop):
    scheduled, cancel = threading.Event(), threading.Event()
    steps = []

    def note(progress):
        steps.append((threading.get_ident(), progress))
        if progress.ii is not None:
            scheduled.set()

    threading.Thread(target=lambda: scheduled.wait() and cancel.set(), daemon=True).start()
    result = loopfold.solve(hard_loop, time_limit=math.inf, on_progress=note, cancel=cancel)
    assert result.status == "feasible"
    assert loopfold.verify(hard_loop, result)
    assert {thread for thread, _ in steps} == {threading.get_ident()}
    assert (steps[-1][1].ii, steps[-1][1].objective_value) == (result.ii, result.objective_value)


def test_an_exception_in_the_callback_ends_the_solve(hard_loop):
    with pytest.raises(ZeroDivisionError):
        loopfold.solve(hard_loop, time_limit=math.inf, on_progress=lambda _: 1 / 0)


def start_python(loop, statement):
    program = (
        "import loopfold, pickle, signal, sys, threading, time\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "loop, endless = pickle.load(sys.stdin.buffer), {'time_limit': float('inf')}\n"
        "threading.Timer(0.2, print, ['running'], {'flush': True}).start()\n"
    ) + statement
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    process = subprocess.Popen([sys.executable, "-c", program], **pipes)
    process.stdin.write(pickle.dumps(loop))
    process.stdin.flush()
    return process


def finish(process):
    try:
        return process.communicate(timeout=60)[1]
    finally:
        process.kill()


@pytest.mark.parametrize("call", ["solve(loop", "explain(loop", "solve_many([loop] * 50"])
def test_ctrl_c(hard_loop, call):
    process = start_python(hard_loop, f"loopfold.{call}, **endless)")
    assert process.stdout.readline() == b"running\n"
    process.send_signal(signal.SIGINT)
    assert finish(process).endswith(b"KeyboardInterrupt\n")
    assert process.returncode == -signal.SIGINT


def test_the_interpreter_exits_while_a_daemon_thread_solves(hard_loop):
    process = start_python(
        hard_loop,
        "threading.Thread(target=loopfold.solve, args=[loop], kwargs=endless, daemon=True).start()",
    )
    assert finish(process) == b""
    assert process.returncode == 0


def test_another_thread_can_feed_the_pipe_that_read_waits_for(tmp_path):
    os.mkfifo(pipe := tmp_path / "loop.json")
    process = start_python(
        None,
        f"threading.Timer(0.2, lambda: open({str(pipe)!r}, 'w').write('{{}}')).start()\n"
        f"assert loopfold.read({str(pipe)!r}).name == 'loop'",
    )
    assert finish(process) == b""
    assert process.returncode == 0


def test_ctrl_c_ends_a_read_that_waits(tmp_path):
    os.mkfifo(pipe := tmp_path / "loop.json")
    process = start_python(None, f"loopfold.read({str(pipe)!r})")
    assert process.stdout.readline() == b"running\n"
    process.send_signal(signal.SIGINT)
    assert finish(process).endswith(b"KeyboardInterrupt\n")


def test_the_interpreter_exits_while_a_daemon_thread_converts(hard_loop):
    process = start_python(
        hard_loop,
        "def forever():\n"
        "    while loopfold.convert(loop, 'dot'): pass\n"
        "threading.Thread(target=forever, daemon=True).start()",
    )
    assert finish(process) == b""
    assert process.returncode == 0
