"""Programs and files of release 1.0 keep working.

`release-1.0` holds that release's C header and examples, and files that its command line wrote.
Never edit them to make a test pass.
"""

import json
import re
import shutil
from pathlib import Path

import pytest

OLD = Path(__file__).with_name("release-1.0")
LOOPS = sorted([*(OLD / "examples").glob("*.*"), *(OLD / "written").iterdir()])
ANSWER = "II 2, store at 3\n"


@pytest.fixture
def old_example(tmp_path):
    return lambda name: shutil.copytree(OLD / "examples" / "embedding" / name, tmp_path / name)


@pytest.mark.parametrize("name", ["c", "cpp"])
def test_a_program_builds_unchanged(run, build_host, prefix, old_example, name):
    assert run(build_host(old_example(name), f"-DCMAKE_PREFIX_PATH={prefix}")) == ANSWER


def test_the_subdirectory_program_builds_without_cbc(run, build_with_subdirectory, old_example):
    host = build_with_subdirectory(old_example("subdirectory"), "without-cbc")
    loop = OLD / "written" / "generated.json"
    assert json.loads(run(host, loop))["status"] == "optimal"
    assert json.loads(run(host, loop, "dsp"))["schedule"]
    assert "CBC" in run(host, loop, "ilp", status=2)
    assert "libCbc" not in run("ldd", host)


def test_the_c_program_runs_with_the_old_header(run, prefix, tmp_path):
    library = next(prefix.rglob("libloopfold.so.1"))
    source = OLD / "examples" / "embedding" / "c" / "main.c"
    run("cc", "-I", OLD / "include", source, library, "-o", tmp_path / "host")
    assert run(tmp_path / "host", LD_LIBRARY_PATH=library.parent) == ANSWER


def test_the_old_header_still_describes_the_library(run, prefix, tmp_path):
    """Each old function has its old type, and each old member and constant its place and value."""
    header = (OLD / "include" / "loopfold" / "loopfold.h").read_text()
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    functions = re.findall(r"^LOOPFOLD_API ([^;]*;)", header, re.MULTILINE)
    figures = ["sizeof(loopfold_schedule)", *re.findall(r"(LOOPFOLD_\w+) (?:=|\()", header)]
    for struct, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", header, re.DOTALL):
        for member in re.findall(r"(\w+);", body):
            figures += [f"offsetof({struct}, {member})", f"sizeof((({struct}*)0)->{member})"]
    assert len(functions) > 20
    assert len(figures) > 40
    prints = "".join(f'printf("%d\\n", (int){figure});' for figure in figures)
    includes = "#include <stdio.h>\n#include <loopfold/loopfold.h>\n"
    (tmp_path / "main.c").write_text(f"{includes}{''.join(functions)} int main(void) {{{prints}}}")
    printed = []
    for headers in (OLD / "include", prefix / "include"):
        run("cc", "-Werror", "-I", headers, "main.c", cwd=tmp_path)
        printed.append(run(tmp_path / "a.out"))
    assert printed[0] == printed[1]
    exported = run("nm", "--dynamic", "--just-symbols", next(prefix.rglob("libloopfold.so.1")))
    assert {re.search(r"(\w+)\(", function)[1] for function in functions} <= set(exported.split())


@pytest.mark.parametrize(
    ("loop", "name", "options"),
    [
        *((loop, loop.name, []) for loop in LOOPS),
        (OLD / "examples/iir.loop", "iir.dsp", ["--machine", OLD / "examples/machines/dsp.json"]),
    ],
)
def test_a_file_means_what_it_meant(run, build, loop, name, options):
    saved = OLD / "results" / f"{name}.result.json"
    run(build / "loopfold", "verify", loop, saved, *options)
    old = json.loads(saved.read_text())
    new = json.loads(run(build / "loopfold", "solve", loop, "--json", *options))
    assert old["status"] == "optimal"
    assert [key for key in ["status", "ii", "length"] if new[key] != old[key]] == []
    assert set(old) - {"certificate"} <= set(new)


def test_a_solution_written_into_ssp_still_verifies(run, build):
    assert "valid" in run(build / "loopfold", "verify", OLD / "written" / "solved.mlir")
