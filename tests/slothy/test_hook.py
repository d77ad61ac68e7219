"""Enabling, disabling, the log, saving, and what happens to code that loopfold does not model."""

import logging
import os
import subprocess
import sys
from importlib import metadata

import pytest
from slothy.core.core import Result, SlothySelfCheckException
from slothy.core.heuristics import Heuristics
from slothy.helper import SourceLine
from slothy_support import modules, optimise

import loopfold
import loopfold.slothy
from loopfold.slothy import UnsupportedError
from slothy_kernels import FOLDER, load

SQUARE = "ldr q0, [x0], #16\nmul v1.8h, v0.8h, v0.8h\nstr q1, [x1], #16"


def test_disable_restores_everything_that_enable_replaced():
    architecture, _ = modules("M7")

    def state():
        return Heuristics.optimize_binsearch, architecture.Instruction.parser, architecture.simplify

    before = state()
    loopfold.slothy.enable()
    session = loopfold.slothy.enable()
    assert all(new is not old for new, old in zip(state(), before, strict=True))
    loopfold.slothy.disable()
    loopfold.slothy.disable()
    assert state() == before
    optimise("A55", SQUARE)
    assert session.runs == []


def test_cp_sat_is_not_called_even_for_an_empty_preamble(session, monkeypatch):
    monkeypatch.delattr("ortools.sat.python.cp_model.CpSolver")
    code = optimise("A55", SQUARE, sw_pipelining__allow_pre=False).get_source_as_string()
    assert len(session.runs) == 1 and code.count("Expected cycles") == 3


def twin_of(usual):
    """A subclass would hide `usual` from SLOTHY's tables."""
    members = {name: getattr(usual, name) for name in ("pattern", "inputs", "outputs")}
    return type("own", (modules("A55")[0].AArch64Instruction,), members)


@pytest.mark.parametrize("change", ["insert", "replace", "alter"])
def test_a_line_is_parsed_by_the_classes_of_the_moment(change, session, monkeypatch):
    instruction = modules("A55")[0].Instruction
    line = SourceLine("mul v1.8h, v0.8h, v0.8h")
    usual = type(instruction.parser(line)[0])
    own = twin_of(usual)
    classes = list(instruction.all_subclass_leaves)
    if change == "alter":
        classes.insert(0, own)
        own.pattern = "unheard <Va>.<dt>, <Vb>.<dt>, <Vc>.<dt>"
    monkeypatch.setattr(instruction, "all_subclass_leaves", classes)
    optimise("A55", SQUARE, loop=False)
    assert type(instruction.parser(line)[0]) is usual
    if change == "alter":
        own.pattern = usual.pattern
    elif change == "insert":
        classes.insert(0, own)
    else:
        instruction.all_subclass_leaves = [own, *classes]
    assert type(instruction.parser(line)[0]) is own


def test_a_class_that_is_added_during_an_optimisation_is_seen(session, monkeypatch):
    def add_class(*_, **__):
        usual = type(instruction.parser(line)[0])
        instruction.all_subclass_leaves.insert(0, twin_of(usual))
        raise LookupError(type(instruction.parser(line)[0]).__name__)

    instruction, line = modules("A55")[0].Instruction, SourceLine("mul v1.8h, v0.8h, v0.8h")
    monkeypatch.setattr(instruction, "all_subclass_leaves", list(instruction.all_subclass_leaves))
    monkeypatch.setattr(Heuristics, "periodic", add_class)
    with pytest.raises(LookupError, match="own"):
        optimise("A55", SQUARE)


def test_an_untested_version_is_refused(monkeypatch):
    before = Heuristics.optimize_binsearch
    monkeypatch.setattr(metadata, "version", lambda _: "0.3.0")
    with pytest.raises(loopfold.Error, match=r"SLOTHY 0\.3\.0 is installed.*slothy==0\.2\.2"):
        loopfold.slothy.enable()
    assert Heuristics.optimize_binsearch is before


def test_the_log_says_why_there_are_no_fewer_cycles(session, caplog):
    with caplog.at_level(logging.INFO):
        load("butterfly", "A72").optimize_loop("start")
    assert "24 cycles, proven minimal" in caplog.text
    assert "why not fewer: `ASIMD0` is full" in caplog.text


def test_the_log_says_what_its_reason_leaves_to_the_search(session, caplog):
    chain = ["adds x{0}, x1, x2", "adcs x{0}, x{0}, x3", "adc x{0}, x{0}, x4"]
    body = "\n".join(line.format(total) for total in (5, 6, 7) for line in chain)
    with caplog.at_level(logging.INFO):
        optimise("N1", body, loop=False, outputs=["x5", "x6", "x7"])
    assert "Only the search rules out the rest below 7 cycles." in caplog.text


def test_the_log_gives_one_of_several_reasons(session, caplog):
    with caplog.at_level(logging.INFO):
        optimise("N1", "add x1, x1, x2\nadd x3, x3, x2", loop=False, outputs=["x1", "x3"])
    assert len(loopfold.explain(session.runs[0].problem).reasons) > 1
    assert caplog.text.count("why not fewer") == 1


@pytest.mark.parametrize(
    ("setting", "proviso"),
    [
        ("allow_reordering", "in this order"),
        ("model_latencies", "without latencies"),
        ("model_functional_units", "without units"),
    ],
)
def test_the_log_says_what_a_proof_leaves_out(setting, proviso, session, caplog):
    with caplog.at_level(logging.INFO):
        optimise("A55", SQUARE, loop=False, **{f"constraints__{setting}": False})
    assert f"cycles {proviso}, proven minimal" in caplog.text


@pytest.mark.parametrize("loop", [True, False])
def test_a_run_without_timing_has_no_cycles_and_no_proof(loop, session, caplog):
    settings = {"constraints__functional_only": True, "outputs": ["x1"]}
    with caplog.at_level(logging.INFO):
        optimise("N1", "\n".join(["mul x1, x1, x2"] * 4), loop=loop, **settings)
    run = session.runs[0]
    assert (run.cycles, run.least_cycles, run.is_proven) == (None, None, False)
    assert "without timing" in caplog.text and "proven" not in caplog.text


def test_one_call_saves_the_loop(session, tmp_path):
    with pytest.raises(loopfold.Error, match="optimised nothing"):
        loopfold.slothy.save(tmp_path / "loop.json")
    optimise("A55", SQUARE)
    assert len(session.runs) == 3
    loopfold.slothy.save(tmp_path / "loop.json")
    loopfold.slothy.save(tmp_path / "loop.html")
    assert loopfold.solve(loopfold.read(tmp_path / "loop.json")).ii == session.runs[0].cycles
    assert "mul v1.8H" in (tmp_path / "loop.html").read_text()
    with pytest.raises(loopfold.Error, match=r"must end in \.json"):
        loopfold.slothy.save(tmp_path / "loop.txt")


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("constraints__maximize_register_lifetimes", True),
        ("sw_pipelining__max_overlapping", 0),
        ("sw_pipelining__pre_before_post", True),
    ],
)
def test_a_setting_that_is_not_modelled_is_never_ignored(setting, value, caplog):
    settings = {setting: value, "sw_pipelining__minimize_overlapping": False}
    name = setting.replace("__", ".")
    with loopfold.slothy.enable(fallback=False), pytest.raises(UnsupportedError, match=name):
        optimise("A55", SQUARE, **settings)
    with loopfold.slothy.enable() as session:
        assert "Expected cycles" in optimise("A55", SQUARE, **settings).get_source_as_string()
    assert name in session.runs[0].fallback and f"to CP-SAT, since {name}" in caplog.text


def test_the_self_check_runs_even_if_it_is_switched_off(session, monkeypatch):
    monkeypatch.setattr(Result, "_selfcheck_core", lambda *_: False)
    with pytest.raises(UnsupportedError, match="self-check refused") as caught:
        optimise("A55", SQUARE, loop=False, selfcheck=False)
    assert not isinstance(caught.value, SlothySelfCheckException)


def test_the_overlap_is_minimised_only_if_asked(session):
    optimise("A55", SQUARE)
    optimise("A55", SQUARE, sw_pipelining__minimize_overlapping=False)
    objectives = [run.result.objective for run in session.runs if run.is_loop]
    assert objectives == ["overlap", "none"]


def test_the_time_out_ends_the_search(monkeypatch):
    def until_cancelled(problem, *, cancel, **options):
        waits.append(cancel.wait(timeout=60))
        return loopfold.solve(problem, cancel=cancel, **options)

    waits = []
    monkeypatch.setattr("loopfold.slothy._search.solve", until_cancelled)
    # Its units may need a refinement, for which no time is left either.
    optimiser = load("fft", "A72")
    optimiser.config.timeout, optimiser.config.selftest = 0.01, False
    with loopfold.slothy.enable(fallback=False) as session:
        optimiser.optimize_loop("start")
    assert waits and all(waits) and session.runs[0].cycles


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_a_script_runs_unchanged(tmp_path):
    (tmp_path / "helper.py").write_text("GREETING = 'arguments:'")
    script = (FOLDER / "optimise.py").read_text()
    lines = [line for line in script.splitlines() if "loopfold" not in line]
    lines = [line.replace("Path(__file__).parent", f"Path({str(FOLDER)!r})") for line in lines]
    lines += ["import sys, helper", "print(__name__, helper.GREETING, sys.argv[1:])"]
    (tmp_path / "script.py").write_text("\n".join(lines))
    done = python("-m", "loopfold.slothy", "--no-fallback", tmp_path / "script.py", "--effort", "x")
    assert done.returncode == 0, done.stderr
    assert "loopfold: 32 cycles, proven minimal" in done.stdout
    assert "__main__ arguments: ['--effort', 'x']" in done.stdout
    missing = python("-m", "loopfold.slothy", tmp_path / "absent.py")
    assert missing.returncode == 2 and "absent.py: there is no such file" in missing.stderr


def test_the_example_gives_the_same_code_on_every_run():
    runs = [python(FOLDER / "optimise.py", PYTHONHASHSEED=seed) for seed in "12"]
    codes = [run.stdout[run.stdout.index("// Two layers") :].splitlines() for run in runs]
    first, second = ([line for line in code if " time:" not in line] for code in codes)
    assert first == second and any("Expected cycles: 32" in line for line in first)
