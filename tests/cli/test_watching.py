"""--stats, --verbose and --published."""

import json
import re
from pathlib import Path

import pytest
from cli_support import BIQUAD, DOT_PRODUCT, refusal, run, run_json, write_json

# The relaxation fits these into two slots, so only CBC's tree shows that they need three.
BULKY = {
    "resources": [{"name": "unit", "capacity": 3}],
    "operations": [{"name": name, "uses": [{"resource": "unit", "amount": 2}]} for name in "abc"],
}


@pytest.mark.parametrize("words", [("solve", "--method", "ims"), ("bound", "--method", "lp")])
def test_watching_adds_to_the_answer_and_changes_nothing(words):
    plain = run_json(*words, BIQUAD)
    done = run(*words, BIQUAD, "--json", "--stats", "-v")
    watched = json.loads(done.stdout)
    statistics = watched.pop("statistics")
    assert watched | {"seconds": 0} == plain | {"seconds": 0}
    assert len(re.findall(r": II \d+: ", done.stderr)) == statistics["iis_tried"] > 0
    assert f" {statistics['closed_by']}: " in done.stderr
    assert "closed_by" in run(*words, BIQUAD, "--stats").stdout


def test_a_claim_of_cbc_is_marked_wherever_it_is_shown():
    loop = write_json(Path("bulky.json"), BULKY)
    flags = ["--method", "ilp", "--published"]
    text = run("solve", loop, *flags, "-o", "result.json").stdout
    assert "optimal, by floating point" in text and "3 (claimed minimal)" in text
    assert json.loads(Path("result.json").read_text())["rests_on_floating_point"] is True
    assert (
        "no schedule has an II below 3 (by floating point)"
        in run("verify", loop, "result.json").stdout
    )
    for form in ([], ["--csv"], ["--json"]):
        assert "floating point" in run("batch", loop, *flags, *form).stdout
    assert "rests_on_floating_point" not in run_json("solve", loop, "--method", "ilp")


def test_published_is_refused_where_it_means_nothing():
    assert "'auto' has no published form" in refusal("solve", DOT_PRODUCT, "--published")
    assert "no option '--published'" in refusal("explain", DOT_PRODUCT, "--published")


def test_a_batch_says_where_statistics_are_lost():
    assert "--stats has no effect" in run("batch", DOT_PRODUCT, "--stats", "--csv").stderr
    assert "statistics" in run_json("batch", DOT_PRODUCT, "--stats")
