"""Which loops the plug-in takes, what it says about them, and what it saves."""

import json
import os
import re

import pytest
from clang_support import FILTERS, HAZARDS, REMARKS, ROOT, assemble, loop, run

import clang_counts
from clang_targets import STOCK, TARGETS, stock_pipeliner


def counts(target, assembly):
    loops = clang_counts.loops_in(assembly)
    texts = [text for (text,) in loops.values()]
    costs = (
        clang_counts.packets(texts)
        if target == "hexagon"
        else clang_counts.cycles(texts, TARGETS[target].triple, TARGETS[target].cpu)
    )
    return {name: costs[text] for name, (text,) in loops.items()}


@pytest.mark.parametrize("target", ["hexagon", "a55"])
def test_the_examples_get_cheaper_and_none_dearer(plugin, target):
    text = FILTERS.read_text() + loop()
    ours = counts(target, assemble(plugin, target, text).stdout)
    for flags in ([], stock_pipeliner(TARGETS[target])):
        stock = counts(target, assemble(STOCK, target, text, *flags).stdout)
        assert ours.keys() == stock.keys()
        assert [name for name in stock if ours[name] > stock[name]] == []
        assert sum(ours.values()) < sum(stock.values())


@pytest.mark.parametrize(("target", "unit"), [("hexagon", "packets"), ("a55", "cycles")])
def test_a_remark_gives_the_line_both_iis_and_the_true_costs(plugin, target, unit):
    ours = assemble(plugin, target, loop(), "-Rpass=loopfold", "-mllvm", "-loopfold-always")
    stock = assemble(STOCK, target, loop())
    said = re.fullmatch(
        r"<stdin>:3:3: remark: loop rescheduled at II \d+ \(proven least; LLVM's II \d+\) in \d "
        rf"stages: an iteration takes (\d+) {unit}.*, against (\d+) {unit}.* \[-Rpass=loopfold\]\n",
        ours.stderr,
    )
    assert said, ours.stderr
    assert int(said[1]) == counts(target, ours.stdout)["f"]
    assert int(said[2]) == counts(target, stock.stdout)["f"]


def test_a_load_runs_ahead_of_the_store_that_increments_its_pointer(plugin):
    text = loop().replace("a[i]", "b[i]")
    said = assemble(plugin, "hexagon", text, *REMARKS, "-mllvm", "-loopfold-always").stderr
    assert "recurrences need 1;" in said


def test_an_unsafe_schedule_of_llvm_is_refused(plugin):
    text = HAZARDS.read_text()
    assert "is unsafe, and is refused" in assemble(plugin, "power9", text, *REMARKS).stderr


def test_a_trial_leaves_no_trace(plugin):
    text = "void copy(int* a, int* b, int n) { for (int i = 0; i < n; ++i) a[i] = b[i] + 1; }"
    ours = assemble(plugin, "hexagon", text, "-Rpass-missed=loopfold", "-Rpass-analysis=.*")
    assert "no schedule is shorter" in ours.stderr
    assert "a recurrence through accesses to memory that may overlap" in ours.stderr
    assert ours.stderr.count("stack bytes") == 1
    assert ours.stdout == assemble(STOCK, "hexagon", text, "-Rpass=none").stdout


@pytest.mark.parametrize(
    ("text", "flags", "reason"),
    [
        (loop("#pragma clang loop pipeline(disable)"), [], "a pragma disables pipelining"),
        (loop("#pragma clang loop pipeline_initiation_interval(1)"), [], "the pragma's II of 1"),
        (loop().replace("a[i]", "g(i)").replace("void", "int g(int); void"), [], "it has a call"),
        (loop().replace("b[i] =", "if (x & 4) b[i] ="), [], "it has branches inside"),
        (loop(), ["-mllvm", "-loopfold-max-operations=3"], "-loopfold-max-operations is 3"),
        (loop(), ["-mllvm", "-enable-pipeliner=false"], "a flag turns pipelining off"),
        (loop(), ["-Os"], "optimised for size"),
    ],
)
def test_a_missed_remark_says_why(plugin, text, flags, reason):
    said = assemble(plugin, "a55", text, *REMARKS, *flags).stderr
    assert reason in said
    assert "rescheduled" not in said


def test_a_disabled_loop_is_not_pipelined_by_llvm_either(plugin):
    text = loop("#pragma clang loop pipeline(disable)")
    plain = assemble(STOCK, "hexagon", text, "-mllvm", "-enable-pipeliner=false")
    assert assemble(plugin, "hexagon", text).stdout == plain.stdout


def test_a_pragma_sets_the_ii(plugin):
    text = loop("#pragma clang loop pipeline_initiation_interval(12)")
    said = assemble(plugin, "a55", text, *REMARKS, "-mllvm", "-loopfold-always").stderr
    assert "rescheduled at II 12 (as the pragma asks; " in said


def test_a_small_trip_count_limits_the_stages(plugin):
    def stages(count):
        said = assemble(plugin, "a55", loop(count=count), *REMARKS).stderr
        return max(map(int, re.findall(r"rescheduled .* in (\d) stage", said)), default=1)

    assert stages("2") == 1 < stages("1000")


def test_an_untested_processor_is_only_analysed(plugin):
    ours = assemble(plugin, "a55", loop(), "--target=aarch64_be-linux-gnu", *REMARKS)
    assert "on this target loops are only analysed" in ours.stderr
    assert "needs an II of" in ours.stderr


def test_the_m7_is_pipelined_at_o2_too(plugin):
    assert "rescheduled" in assemble(plugin, "m7", loop(), "-O2", *REMARKS).stderr


@pytest.mark.parametrize("target", ["hexagon", "a55"])
def test_remarks_debug_information_and_saving_change_no_instruction(plugin, tmp_path, target):
    def loops(*flags):
        return clang_counts.loops_in(assemble(plugin, target, FILTERS.read_text(), *flags).stdout)

    assert loops() == loops("-g", *REMARKS, "-mllvm", f"-loopfold-save={tmp_path}")


@pytest.mark.parametrize("target", ["hexagon", "a55", "m7"])
def test_the_command_line_takes_the_saved_files(plugin, tmp_path, target):
    loopfold = os.environ.get("LOOPFOLD_BINARY", ROOT / "build" / "release" / "loopfold")
    folder = tmp_path / "new folder"
    flags = ["-mllvm", f"-loopfold-save={folder}", "-mllvm", "-loopfold-always", *REMARKS]
    said = assemble(plugin, target, loop(), *flags).stderr
    (problem,) = folder.glob("*.f.1.json")
    theirs, kernel, ours = (
        problem.with_suffix(ending)
        for ending in (".llvm.result.json", ".kernel.json", ".kernel.result.json")
    )
    assert f"LLVM's II {json.loads(theirs.read_text())['ii']}" in said
    assert f"rescheduled at II {json.loads(ours.read_text())['ii']} " in said
    assert json.loads(problem.read_text())["register_files"][0]["capacity"] < 32
    run(loopfold, "verify", problem, theirs)
    run(loopfold, "verify", kernel, ours)
    run(loopfold, "explain", problem)
    run(loopfold, "report", problem, "-o", tmp_path / "report.html")


def test_a_function_of_any_name_is_saved_inside_the_folder(plugin, tmp_path):
    named = 'void f(const unsigned* restrict, unsigned* restrict, int) __asm__("../a b");\n'
    assemble(plugin, "a55", named + loop(), "-mllvm", f"-loopfold-save={tmp_path / 'in'}")
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
    assert all(re.fullmatch(r"\w[\w.-]*", path.name) for path in (tmp_path / "in").iterdir())


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("-loopfold-effort=0", "'0' is not a whole number from 1 to"),
        ("-loopfold-max-stages=many", "'many' is not a whole number from 1 to 8"),
        ("-loopfold-save=/dev/null/loops", "loopfold cannot write '/dev/null/loops/"),
    ],
)
def test_a_bad_flag_is_an_error(plugin, flag, message):
    done = assemble(plugin, "a55", FILTERS.read_text(), "-mllvm", flag, check=False)
    assert done.returncode == 1
    assert done.stderr.count(message) == 1
