import shutil
import sys
from pathlib import Path

import pytest

import chains
import headline
import loops
import main
import measure
import product
import scaling
import summary
import tables
import targets
from loops import Loop
from rows import Answer, Journal, Row

CASES = product.ROOT / "tests" / "cases"


def optimal(ii, length, seconds=0.0):
    return Answer("optimal", ii, ii, length, length, seconds)


@pytest.mark.parametrize(
    ("answer", "contradicts"),
    [
        (optimal(5, 9), False),
        (optimal(4, 9), True),
        (optimal(6, 9), True),
        (optimal(5, 8), True),
        (optimal(5, 10), True),
        (Answer("feasible", 6, 5, 3, 3), False),
        (Answer("feasible", 5, 4, 11, 9), False),
        (Answer("unknown", ii_lower=5), False),
        (Answer("unknown", ii_lower=6), True),
        (Answer("infeasible"), True),
    ],
)
def test_contradictions(answer, contradicts):
    assert answer.contradicts(optimal(5, 9)) == contradicts


def test_a_bound_on_registers_is_none_on_the_length():
    result = {"status": "unknown", "objective": "registers", "objective_lower_bound": 7}
    answer = measure.verified(Path(), {**result, "seconds": 0}, 0)
    assert (answer.length_lower, answer.registers_lower) == (0, 7)
    fewest = Answer("optimal", 5, 5, 20, registers=7, registers_lower=7)
    assert fewest.contradicts(Answer("feasible", 5, 5, 9, registers=6))
    assert not fewest.contradicts(Answer("feasible", 6, 5, 9, registers=6))


@pytest.mark.parametrize(
    ("ratio", "text"),
    [(214, "200"), (141, "140"), (96, "100"), (1234, "1,200"), (1.42, "1.4"), (0.0313, "0.03")],
)
def test_ratios_are_rounded(ratio, text):
    assert tables.rough(ratio) == text


def test_a_benchmark_writes_only_its_own_cells_of_the_readme(tmp_path, monkeypatch):
    before = tables.README.read_text()
    monkeypatch.setattr(tables, "README", tmp_path / "README.md")
    tables.README.write_text(before)
    headline.write({})
    assert tables.README.read_text() == before

    open_length = Answer("feasible", 2, 2, 5, 4)
    runs = {"gpu": (7, [optimal(1, 1, 0.5)]), "llvm-length": (1, [optimal(1, 1), open_length])}
    headline.write(headline.results(runs))
    headline.write({"gpu": {headline.RATIO: "9 (1 loop)"}})
    gpu, llvm = (line for line in tables.README.read_text().split("\n") if line not in before)
    assert gpu == "| GPU | II, length | 7 s | 1 of 1 proven, median 500 ms | 9 (1 loop) |"
    assert "| II, length | 1 s | 1 of 2 proven | " in llvm


def test_the_readme_has_rows_only_for_what_is_measured():
    assert set(headline.ROWS) <= {*loops.REAL_SETS, *targets.RUNS}


def test_the_journal_survives_a_line_cut_short(tmp_path):
    path = tmp_path / "rows.jsonl"
    Journal(path, 10).add(Row("a", "auto", 10, "v", optimal(1, 1)))
    path.write_text(path.read_text() + '\n{"loop": "b", "sol')
    Journal(path, 10).add(Row("c", "auto", 10, "v", optimal(2, 2)))
    assert Journal(path, 10).answer("c", "auto") == optimal(2, 2)
    assert list(Journal(path, 10).rows) == [("a", "auto"), ("c", "auto")]
    assert not Journal(path, 1).rows


def test_ratios_charge_the_limit_for_a_missing_proof(tmp_path):
    journal = Journal(tmp_path / "rows.jsonl", 10)
    gave_up = Answer("unknown", seconds=0.5)
    pairs = {
        "s/easy": (optimal(1, 1, 0.016), optimal(1, 1, 0.001)),
        "s/ours": (gave_up, optimal(1, 1, 1.0)),
        "s/theirs": (optimal(1, 1, 4.0), gave_up),
        "s/nobody": (gave_up, gave_up),
    }
    for name, (theirs, ours) in pairs.items():
        journal.add(Row(name, "cp-sat", 10, "v", theirs))
        journal.add(Row(name, "auto", 10, "v", ours))
    text = summary.ratio_table({"s": [Loop(name, Path()) for name in pairs]}, journal)
    assert text.splitlines()[-1] == "| s | auto | 3 | 4 | 2 | 2 | 0.4 (`theirs`) | 1 | 1 |"


def run_reference(workplace, monkeypatch, figures):
    (workplace / "data" / "gpu").mkdir(parents=True, exist_ok=True)
    shutil.copy(CASES / "four_loads_one_port.json", workplace / "data" / "gpu" / "loads.json")
    (workplace / "data" / "reference.csv").write_text(
        f"file,resources,ii_lower,ii_best,length_lower,length_best\ngpu/loads.json,,{figures}\n"
    )
    monkeypatch.setattr(sys, "argv", ["bench", "reference"])
    return main.main()


def test_the_reference_check_fails_on_a_contradiction_and_resumes(workplace, monkeypatch, capsys):
    assert run_reference(workplace, monkeypatch, "4,4,6,6") == 0
    assert "gpu/loads.json auto: II 4" in capsys.readouterr().err
    assert run_reference(workplace, monkeypatch, "5,5,6,6") == 1
    output = capsys.readouterr()
    assert "but reference has II 5, length 6" in output.out
    assert "gpu/loads.json auto" not in output.err


def test_a_check_of_no_loops_does_not_pass(workplace, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["bench", "reference"])
    assert main.main() == 2
    assert "set LOOPFOLD_DATA" in capsys.readouterr().err


def test_an_invalid_schedule_is_a_failure(workplace):
    schedule = [{"operation": name, "start": 0} for name in ("n0", "n1")]
    result = {"status": "feasible", "ii": 2, "schedule": schedule, "seconds": 0}
    answer = measure.verified(chains.chain(2, "json"), result, 0)
    assert answer.status == "failed"
    assert "'n0' -> 'n1'" in answer.note


@pytest.mark.parametrize("extension", chains.WRITERS)
def test_each_chain_is_the_same_loop(workplace, extension):
    assert measure.solve(chains.chain(7, extension), "auto", 10).ii == 7


def test_multiplying_a_loop_multiplies_its_ii(workplace):
    path = scaling.multiplied(Loop("hold", CASES / "hold_wraps_around.json"))
    assert measure.solve(path, "auto", 10).ii == 4 * scaling.FACTOR


def test_the_page_has_a_place_for_every_table():
    page = tables.PAGE.read_text()
    for section in ["reference", "targets", "comparison", *(f"scaling-{p}" for p in scaling.PARTS)]:
        changed = tables.splice(tables.splice(page, section, "<stale>"), section, "<fresh>")
        assert "<fresh>" in changed
        assert "<stale>" not in changed
