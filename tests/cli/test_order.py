"""A problem with an issue order, through every command."""

import pytest
from cli_support import ROOT, refusal, run, run_json

DUAL_ISSUE = ROOT / "examples/dual_issue.json"


def test_the_example_is_solved_checked_and_emitted():
    result = run_json("solve", DUAL_ISSUE, "--objective", "overlap", "-o", "result.json")
    assert (result["status"], result["ii"]) == ("optimal", 5)
    assert result["schedule"][-1]["issue_slot"] == 0
    run("verify", DUAL_ISSUE, "result.json")
    assert "{ store[i] | " in run("emit", DUAL_ISSUE, "--result", "result.json").stdout
    assert "| issue 1" in run("solve", DUAL_ISSUE).stdout
    why = run("explain", DUAL_ISSUE, "--max-unroll", 1).stdout
    assert "lifting the hazard `load after store` gives II 4" in why


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "--method", "ims"],
        ["bound", "--method", "lp"],
        ["convert", "--to", "dzn"],
        ["convert", "--to", "ssp"],
        ["convert", "--to", "lp", "--ii", 4],
    ],
)
def test_what_cannot_hold_the_order_refuses_it(words):
    loop = '{"issue_width": 2, "operations": [{"name": "a"}]}'
    assert "issue order" in refusal(*words, "-", input=loop)


@pytest.mark.parametrize(
    "words",
    [["solve", "--help"], ["manual"], *(["completion", s] for s in ("bash", "zsh", "fish"))],
)
def test_the_objective_is_offered(words):
    assert "overlap" in run(*words).stdout.split("stalls")[1][:40]
