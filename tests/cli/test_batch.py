"""Many loops: what counts as one, the records, and resuming."""

import csv
import json
import resource
import shutil
import signal
from pathlib import Path

import pytest
from cli_support import (
    DOT_PRODUCT,
    INFEASIBLE,
    PATIENCE,
    hard_loop,
    refusal,
    run,
    running,
    ssp_instance,
    wait_until,
    write_json,
)


@pytest.fixture
def loops():
    folder = Path("loops")
    folder.mkdir()
    for name in ["a.json", "c.json", '=d,"\n\udcff.json']:
        shutil.copy(DOT_PRODUCT, folder / name)
    (folder / "e.mlir").write_text(ssp_instance("one", 2) + ssp_instance("two", 2))
    return folder


def read_records(path):
    lines = Path(path).read_text().splitlines()
    return list(csv.DictReader(lines) if str(path).endswith(".csv") else map(json.loads, lines))


def loops_in(path):
    return sorted((Path(row["file"]).name, row.get("instance", "")) for row in read_records(path))


def test_folders_hold_more_than_loops(loops):
    (loops / "deeper").mkdir()
    shutil.copy(DOT_PRODUCT, loops / "deeper/F.JSON")
    (loops / "circle").symlink_to(".")
    for name in ["LICENSE", "README.md", "graph_RM.xml"]:
        (loops / name).write_text("no loop")
    write_json(loops / "machine.json", {"resources": [], "classes": [{"name": "alu"}]})
    run("solve", DOT_PRODUCT, "-o", loops / "result.json")

    done = run("batch", loops, loops / "a.json", loops / "LICENSE", "-j", 3, "-o", "out.jsonl")
    assert done.stderr.startswith("6 of 6 loops")
    assert loops_in("out.jsonl")[1:] == [
        ("F.JSON", ""),
        ("a.json", ""),
        ("c.json", ""),
        ("e.mlir", "one"),
        ("e.mlir", "two"),
    ]


def test_a_line_is_a_result_that_verify_accepts():
    run("verify", DOT_PRODUCT, "-", input=run("batch", DOT_PRODUCT, "--json").stdout)


def test_a_bad_file_stops_nothing(loops):
    write_json(loops / "b.json", INFEASIBLE)
    assert "1 infeasible" in run("batch", loops, status=1).stderr
    write_json(loops / "b2.json", {"operatoins": []})
    done = run("batch", "missing.json", loops, "-o", "out.csv", status=2)
    assert "5 optimal, 1 infeasible, 2 error" in done.stderr
    errors = [row["reason"] for row in read_records("out.csv") if row["status"] == "error"]
    assert "missing.json" in errors[0]
    assert "operatoins" in errors[1]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ('a,"b"', 'a,"b"'),
        ("=1+1", "'=1+1"),
        (" @x", "' @x"),
        ("-2", "'-2"),
        ("\t=a\n", r"\x09=a\x0a"),
    ],
)
def test_names_stay_text_in_csv(name, cell):
    loop = write_json(Path("loop.json"), json.loads(DOT_PRODUCT.read_text()) | {"name": name})
    [row] = csv.DictReader(run("batch", loop, "--csv").stdout.splitlines())
    assert (row["name"], row["status"], row["ii"], row["length"]) == (cell, "optimal", "2", "7")


@pytest.mark.parametrize("output", ["out.jsonl", "out.csv"])
def test_resume_from_any_torn_line(loops, output):
    run("batch", loops, "-o", output, "--resume")
    whole, expected = Path(output).read_bytes(), loops_in(output)
    assert len(expected) == 5
    ends = [i + 1 for i, byte in enumerate(whole) if byte == ord("\n")]
    for cut in [0, 3, *ends, *(end - 1 for end in ends), *(end - 20 for end in ends)]:
        Path(output).write_bytes(whole[:cut])
        run("batch", loops.resolve(), "-o", output, "--resume")
        assert loops_in(output) == expected
        assert Path(output).read_bytes().startswith(whole[: whole.rfind(b"\n", 0, cut) + 1])


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 3)])
def test_resume_after_a_signal(loops, terminal, number, status):
    (loops / "b.json").write_text(hard_loop())
    words = ["batch", loops, "-o", "out.jsonl"]
    with running(*words, "--time-limit", "inf", stderr=terminal.device) as process:
        wait_until(lambda: "[######..............] 2/6" in terminal.shown())
        assert "another batch" in refusal(*words, "--resume")
        process.send_signal(number)
        assert process.wait(PATIENCE) == status
    assert len(loops_in("out.jsonl")) == 2
    assert "2 from the earlier run" in run(*words, "--resume", "--method", "ims").stderr
    assert len(loops_in("out.jsonl")) == len(set(loops_in("out.jsonl"))) == 6


def test_a_full_disk_leaves_whole_lines(loops):
    done = run(
        *("batch", loops, "-o", "out.jsonl"),
        status=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert "cannot write" in done.stderr
    assert json.loads(done.stdout)["status"] == "optimal"
    assert len(loops_in("out.jsonl")) == 1
    run("batch", loops, "-o", "out.jsonl", "--resume")
    assert len(loops_in("out.jsonl")) == 5


def test_earlier_results_and_other_files_are_kept(loops):
    run("batch", loops, "-o", "out.jsonl")
    before = Path("out.jsonl").read_text()
    assert "--resume" in refusal("batch", loops, "-o", "out.jsonl")
    assert "cannot resume" in refusal("batch", loops, "-o", "out.jsonl", "--csv", "--resume")
    assert "cannot resume" in refusal("batch", loops, "-o", loops / "a.json", "--resume")
    assert Path("out.jsonl").read_text() == before
    assert (loops / "a.json").read_text() == DOT_PRODUCT.read_text()
    run("batch", loops / "a.json", "-o", "out.jsonl", "--force")
    assert loops_in("out.jsonl") == [("a.json", "")]


def test_dot_files_are_loops_unless_they_lie_among_others():
    def solved(*words):
        lines = run("batch", ".", "--json", *words).stdout.splitlines()
        return [Path(json.loads(line)["file"]).name for line in lines]

    Path("graph.dot").write_text("digraph { add -> add }")
    write_json(Path("machine.json"), {"classes": [{"name": "add"}]})
    assert solved("--machine", "machine.json") == ["graph.dot"]
    write_json(Path("loop.json"), {"operations": [{"name": "add"}]})
    assert solved() == ["loop.json"]
    assert solved("--format", "dot") == ["graph.dot"]
