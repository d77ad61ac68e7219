"""The kernels of examples/slothy, on every core."""

import logging

import pytest

import loopfold
from slothy_kernels import CORES, HELIUM, KERNELS, load
from slothy_pinning import is_accepted, pinning


@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_slothy_accepts_every_part_and_its_emulation_agrees(kernel, core, session, caplog):
    optimiser = load(kernel, core)
    with caplog.at_level(logging.INFO), pinning() as verdicts:
        optimiser.optimize_loop("start")
    assert verdicts == [True] * len(session.runs)
    # This bound counts the busy pipes, without asking which one each instruction takes.
    gap = int((kernel, core) == ("fft", "A72"))
    assert session.runs[0].is_loop and session.runs[0].cycles <= session.runs[0].least_cycles + gap
    assert f"Expected cycles: {session.runs[0].cycles}" in optimiser.get_source_as_string()
    assert all(loopfold.verify(run.problem, run.result).ok for run in session.runs)
    # SLOTHY has no emulator for Helium; test_helium.py runs that code.
    if CORES[core][0] is not HELIUM:
        assert "Skipping selftest" not in caplog.text
        assert caplog.text.count("Local selftest: OK") >= len(session.runs)


def test_pinning_refuses_a_schedule_without_its_stalls(session, monkeypatch):
    from slothy.core.heuristics import Heuristics

    search, seen = Heuristics.optimize_binsearch, []

    def noting(source, logger, config):
        seen.append((source, config, search(source, logger, config)))
        return seen[-1][-1]

    with monkeypatch.context() as patch:
        patch.setattr(Heuristics, "optimize_binsearch", noting)
        optimiser = load("filter", "M55")
        optimiser.config.sw_pipelining.enabled = False
        optimiser.optimize_loop("start")
    source, config, result = seen[0]
    assert result.cycles > result.codesize and is_accepted(source, config, result)
    result._reordering_with_bubbles = dict(result.reordering)
    assert not is_accepted(source, config, result)


def test_a_loop_of_192_instructions_is_done_whole(session):
    optimiser = load("four_layers", "A55")
    optimiser.config.selftest_iterations = 2
    optimiser.optimize_loop("start")
    assert len(session.runs[0].problem.operations) == 192
    assert session.runs[0].is_proven
