"""A loop that the plug-in leaves is compiled as stock clang compiles it."""

import re

import pytest
import random_loops
from clang_support import FAULTS, FILTERS, HAZARDS, REMARKS, assemble, functions_in, loop, run

from clang_targets import STOCK, TARGETS

WITHOUT_PIPELINER = {name: [] for name, target in TARGETS.items() if target.pipeliner}
WITHOUT_PIPELINER["m7"] = ["-O2"]


def object_code(compiler, target, source, folder, *flags):
    done = run(compiler, *TARGETS[target].flags, *flags, "-c", source, "-o", folder / "made.o")
    return (folder / "made.o").read_bytes(), done.stderr


@pytest.mark.parametrize("target", WITHOUT_PIPELINER)
def test_a_file_in_which_nothing_is_rescheduled_has_stocks_bytes(plugin, tmp_path, target):
    flags = [
        *WITHOUT_PIPELINER[target],
        "-g",
        "-include",
        FILTERS,
        "-include",
        FAULTS / "filters.c",
    ]
    left = ["-mllvm", "-loopfold-max-operations=1"]
    ours, _ = object_code(plugin, target, HAZARDS, tmp_path, *flags, *left)
    assert ours == object_code(STOCK, target, HAZARDS, tmp_path, *flags)[0]


@pytest.mark.parametrize("target", WITHOUT_PIPELINER)
def test_a_function_whose_loops_were_tried_and_left_is_stocks(plugin, tmp_path, target):
    text = HAZARDS.read_text() + random_loops.program(range(12))
    record = tmp_path / "record.yaml"
    flags = [*WITHOUT_PIPELINER[target], "-w"]
    made = assemble(plugin, target, text, *flags, f"-foptimization-record-file={record}").stdout
    stock = assemble(STOCK, target, text, *flags, f"-foptimization-record-file={tmp_path / 'b'}")
    said = record.read_text()
    changed = re.findall(r"Name: +Rescheduled\n.*?Function: +(\w+)", said, re.DOTALL)
    ours, theirs = functions_in(made), functions_in(stock.stdout)
    assert {name for name in theirs if ours[name] != theirs[name]} <= set(changed) < set(theirs)
    assert "an iteration takes" in said
    assert "LLVM''s II" in said
    assert not re.search("Pass: +pipeliner", said)


@pytest.mark.parametrize("target", ["hexagon", "hvx", "m7"])
def test_a_right_loop_of_llvms_pipeliner_is_kept(plugin, target):
    text = FILTERS.read_text() + loop()
    flags = ["-mllvm", "-window-sched=off", "-Rpass=pipeliner"]
    ours = assemble(plugin, target, text, *flags, "-mllvm", "-loopfold-max-operations=1")
    assert ours.stdout == assemble(STOCK, target, text, *flags).stdout
    assert "[-Rpass=pipeliner]" in ours.stderr


def test_a_huge_loop_is_not_given_to_llvms_scheduler(plugin, tmp_path):
    source = FAULTS / "big_loop.c"
    flags = [*REMARKS[:2], "-Rpass-analysis=loopfold|pipeliner"]
    ours, said = object_code(plugin, "a55", source, tmp_path, *flags)
    assert "-loopfold-max-operations is 256" in said
    assert "pipeliner]" not in said
    assert ours == object_code(STOCK, "a55", source, tmp_path)[0]

    larger_limit = ["-DSMALLER", "-mllvm", "-loopfold-max-operations=1000"]
    assert (
        "LLVM was not asked"
        in object_code(plugin, "a55", source, tmp_path, *flags, *larger_limit)[1]
    )


def test_the_targets_own_flag_turns_the_plug_in_off(plugin):
    off = assemble(plugin, "a55", loop(), "-mllvm", "-aarch64-enable-pipeliner=false").stdout
    assert off == assemble(STOCK, "a55", loop()).stdout != assemble(plugin, "a55", loop()).stdout


def test_other_targets_compile_as_ever(plugin):
    flags = ["--target=x86_64-linux-gnu", "-O2", "-Werror", "-S", "-o", "-", "-xc", "-"]
    assert run(plugin, *flags, text=loop()).stdout == run(STOCK, *flags, text=loop()).stdout


def test_debug_information_changes_no_more_functions_than_with_stock(plugin, tmp_path):
    def swayed(compiler):
        texts = []
        for flags in ([], ["-g"]):
            flags += ["-ffunction-sections", "-include", FILTERS]
            object_code(compiler, "hexagon", HAZARDS, tmp_path, *flags)
            texts.append(run("llvm-objdump-22", "-d", tmp_path / "made.o").stdout.split("section"))
        assert len(texts[0]) > 30
        return sum(plain != debug for plain, debug in zip(*texts, strict=True))

    assert swayed(plugin) <= swayed(STOCK)
