"""No flag and no extension is passed over in silence."""

import json
from pathlib import Path

import pytest
from cli_support import DOT_PRODUCT, ROOT, refusal, run, write_json

FILES = {"LOOP": DOT_PRODUCT, "LISTING": ROOT / "examples/fir.loop"}


def split(words):
    return [FILES.get(word, word) for word in words.split()]


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        ("solve LOOP --machine st200", "machine"),
        ("solve LISTING --resources x_RM.xml", "resources"),
        ("convert LOOP --to dot --resources x_RM.xml", "resources"),
        ("verify LOOP result.json --machine st200", "machine"),
        ("emit LOOP --machine st200", "machine"),
        ("solve LOOP --formulation direct", "formulation"),
        ("bound LOOP --formulation direct", "formulation"),
        ("solve LOOP --method ims --retiming gs", "retiming"),
        ("solve LOOP --retiming gs", "retiming"),
        ("solve LOOP --method ims --threads 2", "threads"),
        ("solve LOOP --effort 5 --time-limit 1", "time-limit"),
        ("convert LOOP --to json --objective weighted", "objective"),
        ("emit LOOP --result result.json --ii 3", "ii"),
        ("generate --instance first", "instance"),
    ],
)
def test_a_flag_without_effect_gets_a_note(words, flag):
    run("solve", DOT_PRODUCT, "-o", "result.json")
    [line] = run(*split(words)).stderr.splitlines()
    assert line.startswith(f"loopfold: note: --{flag} has no effect, since ")
    assert not run(*split(words), "--quiet").stderr


@pytest.mark.parametrize(
    "words",
    [
        "solve LISTING --machine st200 --threads 2",
        "solve LOOP --method dsp --retiming gs",
        "solve LOOP --method ilp --formulation direct",
        "bound LOOP --method colgen --formulation direct",
        "convert LOOP --to lp --ii 2 --formulation direct --objective weighted",
    ],
)
def test_a_flag_with_effect_gets_none(words):
    assert not run(*split(words)).stderr


def test_a_batch_notes_a_loose_limit_once():
    limited = json.loads(DOT_PRODUCT.read_text()) | {"limits": {"max_ii": 4}}
    loops = [write_json(Path(name), limited) for name in ("a.json", "b.json")]
    notes = [
        line for line in run("batch", *loops, "--max-ii", 9).stderr.split("\n") if "note" in line
    ]
    assert notes == [
        "loopfold: note: a.json: --max-ii 9 has no effect, since the file's max_ii is 4"
    ]


@pytest.mark.parametrize(
    "words",
    [
        "solve LOOP -o old.dzn",
        "solve LOOP -o old.HTML",
        "bound LOOP -o old.mlir",
        "explain LOOP -o old.html",
        "explain LOOP --core old.dzn",
        "report LOOP -o old.json",
        "emit LOOP -o old.dot",
        "convert LOOP -o old.graphml",
        "generate -o old.lp",
        "batch LOOP --force -o old.dzn",
    ],
)
def test_a_file_named_for_another_format_is_refused(words):
    old = Path(words.split()[-1])
    old.write_text("old")
    assert f"{old}: the extension stands for " in refusal(*split(words))
    assert old.read_text() == "old"


@pytest.mark.parametrize("words", ["verify LOOP result.json", "explain LOOP", "emit LOOP"])
def test_a_json_extension_asks_for_json(words):
    run("solve", DOT_PRODUCT, "-o", "result.json")
    run(*split(words), "-o", "out.json")
    assert json.loads(Path("out.json").read_text())["name"] == "dot_product"


def test_other_extensions_and_a_named_format_are_free():
    run("emit", FILES["LISTING"], "-o", "code.s")
    run("solve", DOT_PRODUCT, "-o", "result.out")
    run("verify", DOT_PRODUCT, "result.out")
    run("convert", DOT_PRODUCT, "--to", "dot", "-o", "graph.lp")
    assert Path("graph.lp").read_text().startswith("digraph")
