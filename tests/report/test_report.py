"""The report as a browser shows it."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from chromium import Tab

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("LOOPFOLD_BINARY", ROOT / "build/release/loopfold"))
DATA = Path(os.environ.get("LOOPFOLD_DATA", ROOT.parent / "shared/data"))
CHARTS = ["reservations", "timeline", "graph", "registers"]
IIR = ROOT / "examples/iir.loop"


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    program = os.environ.get("LOOPFOLD_CHROMIUM") or shutil.which("chromium")
    if not program:
        pytest.skip("needs chromium on PATH, or LOOPFOLD_CHROMIUM")
    browser = Tab(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a loop's report, and afterwards checks that it raised nothing and fetched nothing."""
    page = tmp_path / "page.html"
    tab.events.clear()  # They are of the test before, and this one may open no page.

    def open_report(loop, *flags, status=0, **view):
        if isinstance(loop, dict):
            (tmp_path / "loop.json").write_text(json.dumps(loop))
            loop = tmp_path / "loop.json"
        command = [BINARY, "report", loop, "-o", page, "--effort", "300", *flags]
        assert subprocess.run(command, check=False).returncode == status
        tab.open(page, **view)

    yield open_report
    assert tab.seen("Runtime.exceptionThrown") == []
    assert tab.seen("Log.entryAdded") == []
    requests = {request["request"]["url"] for request in tab.seen("Network.requestWillBeSent")}
    assert requests <= {page.resolve().as_uri()}


def sections_with(tab, selector):
    return list(dict.fromkeys(tab.each(selector, "e.closest('section').id")))


def test_shows_verdict_explanation_and_every_chart(tab, show):
    show(IIR)
    assert tab.each(".status") == ["optimal"]
    assert tab.each(".summary") == ["II 6 is the lowest possible."]
    assert "gives II 5" in tab.each("#explanation")[0]
    assert sections_with(tab, ".op") == CHARTS
    assert sorted(tab.each("#graph .op.critical")) == ["add.s0", "add.s1", "mul.p1", "shr.y1"]
    assert len(tab.each("#graph > .drawing .edge.critical")) == 4
    assert "mem50% of 1 unit" in tab.each("#reservations .row")


def test_the_pressure_chart_agrees_with_the_solver(tab, show):
    show(ROOT / "examples/fir.loop", "--machine", ROOT / "examples/machines/dsp.json")
    max_live = tab.evaluate("JSON.parse(data.textContent).result.max_live.data")
    assert f"datapeak {max_live} of 28" in tab.each("#registers .row")


def test_a_use_that_wraps_around_the_kernel_is_drawn_whole(tab, show):
    use = {"resource": "r", "offset": 3, "cycles": 7}
    loop = {
        "resources": [{"name": "r", "capacity": 2}],
        "operations": [{"name": "a", "uses": [use]}],
    }
    show(loop)
    widths = tab.each("#reservations .op rect", "e.width.baseVal.value + 1")
    slot = tab.each("#reservations .well", "e.width.baseVal.value / 4")[0]
    assert sorted(round(width / slot) for width in widths) == [1, 2, 4]


def test_pointing_highlights_everywhere_and_a_click_keeps_it(tab, show):
    show(IIR)
    tab.point_at('#reservations [data-op="3"]')
    assert sections_with(tab, ".lit") == ["explanation", *CHARTS]
    assert set(tab.each(".op.lit", "e.dataset.op")) == {"3"}
    assert tab.each("#inspector .name") == ["mul.p1"]
    tab.point_at("h1")
    assert tab.each(".lit") == []

    tab.click('#graph [data-op="3"]')
    tab.point_at("h1")
    assert sections_with(tab, ".op.lit") == CHARTS
    tab.call("Input.dispatchKeyEvent", type="keyDown", key="Escape")
    assert tab.each(".lit") == []


def test_an_operation_can_be_found_by_name(tab, show):
    show(IIR)
    tab.click("#find")
    tab.call("Input.insertText", text="shr.y1")
    assert set(tab.each(".op.lit", "e.dataset.op")) == {"7"}


def test_follows_the_system_theme_until_switched(tab, show):
    show(IIR, scheme="dark")
    red = "Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
    assert tab.evaluate(red) < 50
    tab.click("#theme")
    assert tab.evaluate(red) > 200


@pytest.mark.parametrize(
    "name", ["</script><b id=x>", "<!--<script>", '"><img src=x>&amp;', "`{data}`", "値 \u2028é"]
)
def test_names_stay_text(tab, show, name):
    operation = {"uses": [{"resource": name}], "result": {"register_file": name}}
    show(
        {
            "name": name,
            "resources": [{"name": name, "capacity": 1}],
            "register_files": [{"name": name}],
            "operations": [{"name": name, **operation}, {"name": "b", **operation}],
            "dependences": [{"from": name, "to": "b", "latency": 1}],
        }
    )
    assert tab.each("h1") == [name]
    assert tab.each("#reservations .name") == [name]
    assert name in tab.each("#explanation")[0]
    tab.point_at('#graph [data-op="0"]')
    assert tab.each("#inspector .name") == [name]
    assert tab.each("#x, img") == []
    assert len(tab.each("script")) == 2


def slots_of(tab, section, ii):
    """The first slot and the width of each box, in slots."""
    slot = tab.each(f"#{section} .well", "e.width.baseVal.value")[0] / ii
    boxes = tab.each(f"#{section} .op rect", "[e.x.baseVal.value, e.width.baseVal.value + 1]")
    return [(round(x / slot), round(width / slot)) for x, width in boxes]


def test_shows_who_holds_which_register(tab, show):
    first = {"register_file": "v", "allowed": ["<v2>"]}
    late = {"register_file": "v", "allowed": ["v0"], "offset": 2}
    show(
        {
            "register_files": [{"name": "v", "registers": ["v0", "v1", "<v2>"]}],
            "operations": [{"name": "ld2", "results": [first, late]}, {"name": "use"}],
            "dependences": [
                {"from": "ld2", "to": "use", "latency": 3},
                {"from": "ld2", "to": "use", "latency": 3, "result": 1},
            ],
        }
    )
    assert tab.each("#assignment .name") == ["v0", "<v2>"]
    assert slots_of(tab, "assignment", 3) == [(2, 1), (0, 3)]
    assert "Unused: v1." in tab.each("#assignment p")[0]
    assert "vpeak 2 of 3" in tab.each("#registers .row")
    tab.point_at('#assignment [data-op="0"]')
    assert "3 cycles in <v2>, 1 cycle from +2 in v0" in tab.each("#inspector")[0]


def test_shows_the_issue_order(tab, show):
    loop = json.loads((ROOT / "tests/io/files/order.json").read_text())
    loop["hazards"][0]["name"] = "<img id=x>"
    show(loop, "--objective", "overlap")
    assert tab.each("#issue .row")[1:] == ["issue 02 of 2 slots", "issue 11 of 2 slots"]
    assert slots_of(tab, "issue", 2) == [(0, 1), (1, 1), (1, 1)]
    assert sorted(slots_of(tab, "assignment", 4)) == [(0, 3), (2, 2)]
    assert "vpeak 2 of 2" in tab.each("#registers .row")
    tab.point_at('#issue [data-op="2"]')
    inspector = tab.each("#inspector")[0]
    assert "issue slot 1" in inspector
    assert "hazards <img id=x>, index 1" in inspector
    assert "mul (4 or @3)" in inspector
    assert tab.each("#x, img") == []


def test_shows_stage_rules_and_arrivals(tab, show):
    show(
        {
            "clock_period": 4,
            "operations": [
                {"name": "a", "min_stage": 2, "max_stage": 2, "delay_out": 1.5},
                {"name": "b", "delay_in": 2},
            ],
            "dependences": [{"from": "a", "to": "b", "latency": 0}],
            "same_stage": [["a", "b"]],
        }
    )
    assert "Clock period4longest chain 3.5" in tab.each(".figures div")
    tab.point_at('#graph [data-op="1"]')
    inspector = tab.each("#inspector")[0]
    assert "stage 2, slot 0" in inspector
    assert "shares its stage with a" in inspector
    assert "operands arrive at 1.5" in inspector


def test_shows_every_copy_of_an_unrolled_loop(tab, show):
    operations = [{"name": name, "uses": [{"resource": "adder"}]} for name in "abc"]
    loop = {"resources": [{"name": "adder", "capacity": 2}], "operations": operations}
    show(loop, "--unroll", "2")
    assert "II per iteration3/2unrolled 2 times" in tab.each(".figures div")
    assert sorted(tab.each("#reservations .label")) == ["a#0", "a#1", "b#0", "b#1", "c#0", "c#1"]
    assert tab.each("#timeline .name")[1] == "iterations 2\u20133"


def test_an_infeasible_loop_shows_its_reason_and_graph(tab, show):
    links = [{"from": "a", "to": "b", "latency": 1}, {"from": "b", "to": "a", "latency": 1}]
    show({"operations": [{"name": "a"}, {"name": "b"}], "dependences": links}, status=1)
    assert tab.each(".status") == ["infeasible"]
    assert sections_with(tab, ".op.critical") == sections_with(tab, ".op") == ["graph"]


def test_a_huge_ii_costs_no_more_than_a_small_one(tab, show):
    hold = [{"resource": "r", "cycles": 400_000_000}]
    operations = [{"name": name, "uses": hold} for name in "ab"]
    show({"resources": [{"name": "r", "capacity": 1}], "operations": operations})
    assert tab.each(".figures b")[0] == "800000000"
    assert len(tab.each("svg *", "0")) < 300


def test_a_large_loop_zooms_and_has_a_close_up(tab, show, tmp_path):
    loop = tmp_path / "large.json"
    subprocess.run([BINARY, "generate", "--operations", "1000", "-o", loop], check=True)
    show(loop, "--method", "ims")
    assert len(set(tab.each("#reservations .op", "e.dataset.op"))) >= 998
    assert tab.each("#reservations .label") == []
    for _ in range(4):
        tab.click('#reservations [aria-label="Zoom in"]')
    assert len(tab.each("#reservations .label")) >= 998
    tab.click('#reservations [data-op="500"]')
    assert tab.each('#close-up .op.lit[data-op="500"] .label') == tab.each("#inspector .name")
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_fits_a_phone(tab, show):
    show(IIR, width=390)
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("name", ["st200/hard_2.dzn", "gpu/attention.json"])
def test_real_loops_label_every_node(tab, show, name):
    if not DATA.is_dir():
        pytest.skip("the real loops are absent; set LOOPFOLD_DATA")
    show(DATA / name)
    assert sections_with(tab, ".op") == CHARTS
    assert len(tab.each("#graph .label")) == len(tab.each("#names option"))
