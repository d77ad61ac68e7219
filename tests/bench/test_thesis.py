import main
import thesis_loops
import thesis_runs
import thesis_summaries
from rows import Answer, Journal, Row
from thesis_loops import GENERATED_RANDOM, Loop


def results_of(folder, answers):
    journal = Journal(folder / "journal", 1)
    for (loop, run), answer in answers.items():
        journal.add(Row(loop, run, 1, "", answer))
    return thesis_runs.Results(journal)


def test_only_the_references_run_with_aids():
    aided = [run for run in thesis_runs.RUNS if "--published" not in thesis_runs.flags_of(run)]
    assert aided == ["auto", thesis_runs.AIDED_MASTER]
    assert not {row.run for row in thesis_loops.read_printed().values()} & set(aided)


def test_the_smallest_loops_go_through_every_run_once(workplace, capsys):
    options = main.make_parser().parse_args(["thesis", "--match", "_10_seed0", "--limit", "0.2"])
    assert options.action(options) == 0
    assert "Every schedule is verified" in capsys.readouterr().out
    journal = workplace / "work" / "thesis.jsonl"
    rows = journal.read_text()
    assert len(rows.split("\n")[1:]) == 2 * len(thesis_runs.runs_of(GENERATED_RANDOM))
    assert "Optimum" in (workplace / "work" / "thesis-ii.svg").read_text()
    assert options.action(options) == 0
    assert journal.read_text() == rows


def test_a_series_ends_after_three_unfinished_loops_in_a_row(tmp_path, monkeypatch):
    path = tmp_path / "loop"
    path.touch()
    statuses = iter(["stopped", "complete", "stopped", "stopped", "refused", "complete"])
    monkeypatch.setattr(thesis_runs, "answer_of", lambda *_: Answer(next(statuses)))
    runner = thesis_runs.Runner(Journal(tmp_path / "journal", 1), again=False)
    loops = [Loop(str(size), path, size) for size in range(6)]
    runner.series(GENERATED_RANDOM, loops, "bound lp decomp")
    assert list(statuses) == ["complete"]


def test_gaps_count_only_finished_runs_with_a_known_optimum(tmp_path):
    run = "bound colgen decomp+"
    best = Answer("optimal", 10, 10, 14, 14)
    loops = [Loop(name, tmp_path, 1, None if name == "d" else best) for name in "abcd"]
    answers = {
        ("a", run): Answer("complete", ii_lower=10, length_lower=13.2),
        ("b", run): Answer("complete", ii_lower=7, length_lower=5),
        ("c", run): Answer("stopped", ii_lower=1),
        ("d", run): Answer("complete", ii_lower=1),
    }
    table = thesis_summaries.bounds({GENERATED_RANDOM: loops}, results_of(tmp_path, answers))
    assert f"`{run}` | 3 of 4 | 1 of 2 | 1.5 | 3 | 1 of 2 | 3.5 | 7 |" in table


def test_a_broken_equality_and_a_false_bound_are_faults(tmp_path):
    loop = Loop("a", tmp_path, 1, Answer("optimal", 10, 10, 14, 14))
    answers = {
        ("a", "bound colgen decomp"): Answer("complete", ii_lower=10, length_lower=12),
        ("a", "bound colgen direct"): Answer("complete", ii_lower=10, length_lower=12.5),
        ("a", "bound lagrangian"): Answer("stopped", ii_lower=10, length_lower=14.5),
    }
    first, second = thesis_summaries.faults({"set": [loop]}, results_of(tmp_path, answers))
    assert "bound lagrangian" in first and "at odds" in second
