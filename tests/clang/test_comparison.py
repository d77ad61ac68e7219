"""The benchmark's counts and commands."""

import os
import re
import subprocess
import sys
from pathlib import Path

import clang_counts

ROOT = Path(__file__).resolve().parents[2]
HEXAGON = """// -- Begin function f
.LBB0_1: // =>This Inner Loop Header: Depth=1
.Ltmp0: // Block address taken
  {
    r1 = memw(r0++#4)
  }
  {
    r2 += mpyi(r1,r1)
  } :endloop0
  {
    jump .LBB0_9
  }
// %bb.2:
  {
    jumpr r31
  }
// -- End function
"""
# The first loop is in two blocks, and the second has a branch inside.
AARCH64 = """// -- Begin function g
.LBB1_1: // =>This Inner Loop Header: Depth=1
  mul w1, w1, w1
  cbz w1, .LBB1_3
// %bb.2: // in Loop: Header=BB1_1 Depth=1
  mul w1, w1, w1
  b .LBB1_1
.LBB1_3: // =>This Inner Loop Header: Depth=1
  cbz w2, .LBB1_5
// %bb.4: // in Loop: Header=BB1_3 Depth=1
  str w1, [x0]
.LBB1_5: // in Loop: Header=BB1_3 Depth=1
  cbnz w3, .LBB1_3
// -- End function
"""


def bench(tmp_path, *arguments):
    command = [sys.executable, ROOT / "bench" / "main.py", *arguments]
    environment = os.environ | {"LOOPFOLD_BENCH": str(tmp_path)}
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def test_packets_end_with_the_loop():
    assert list(clang_counts.packets(clang_counts.loops_in(HEXAGON)["f"]).values()) == [2]


def test_a_loop_counts_all_its_blocks_unless_it_branches_inside():
    (loop,) = clang_counts.loops_in(AARCH64)["g"]
    assert loop.split("\n") == ["mul w1, w1, w1", "cbz w1, label", "mul w1, w1, w1", "b label"]
    assert clang_counts.cycles([loop], "aarch64", "cortex-a55")[loop] >= 6


def test_the_comparison_takes_any_folder(tmp_path):
    (tmp_path / "broken.c").write_text("#include <absent.h>\n")
    (tmp_path / "fine.c").write_text(
        "#include <math.h>\n" + (ROOT / "examples" / "c" / "filters.c").read_text()
    )
    done = bench(tmp_path, "clang", tmp_path, "--targets", "a55")
    assert re.search(r"\| a55 \| stock, pipeliner on \| 1 \| 6 \| \d+ \| −", done.stdout), done
    assert "broken.c: error: 'absent.h' file not found" in done.stderr


def test_the_execution_check_counts_what_ran(tmp_path):
    done = bench(tmp_path, "clang-run", ROOT / "examples/c/filters.c", "--targets", "hexagon")
    assert re.search(r"\| hexagon \| qemu-hexagon \| 6 \| [1-9]\d* \| 0 \|", done.stdout), done


def test_a_missing_folder_is_an_error(tmp_path):
    done = bench(tmp_path, "clang", tmp_path / "absent")
    assert (done.returncode, done.stderr) == (2, f"bench: there is no '{tmp_path / 'absent'}'\n")
