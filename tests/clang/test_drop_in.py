"""Builds that work with clang work with loopfold-clang."""

import hashlib
import re
import shutil

import pytest
from clang_support import FILTERS, ROOT, assemble, loop, run

from clang_targets import STOCK, TARGETS

A55 = [*TARGETS["a55"].flags, "-ffreestanding", "-Werror"]
ONE_STAGE = ["-mllvm", "-loopfold-max-stages=1", "-mllvm", "-loopfold-always"]
GREETING = """#include <iostream>
#include <stdexcept>
int main() {
  try { throw std::runtime_error("caught"); }
  catch (const std::exception& error) { std::cout << error.what(); }
}
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("installed") / "a prefix"
    run("cmake", "--install", ROOT / "build" / "clang", "--component", "clang", "--prefix", prefix)
    return prefix / "bin"


def stages(done):
    return set(re.findall(r"rescheduled .* in (\d) stage", done.stderr))


def test_the_installed_command_and_fplugin_agree(installed, tmp_path):
    (library,) = installed.parent.rglob("loopfold-clang.so")
    (tmp_path / "cc").symlink_to(installed / "loopfold-clang")
    ours = assemble(tmp_path / "cc", "a55", loop()).stdout
    assert ours == assemble(STOCK, "a55", loop(), f"-fplugin={library}").stdout
    assert ours != assemble(STOCK, "a55", loop()).stdout
    assert not re.search("loopfold|Clp|pugi", run("ldd", library).stdout.replace(str(ROOT), ""))


def test_a_missing_clang_is_named(plugin):
    done = run(plugin, "--version", check=False, LOOPFOLD_CLANG="no-such-clang")
    assert (done.returncode, done.stderr) == (
        2,
        "loopfold-clang: cannot run 'no-such-clang'; install clang-22\n",
    )


@pytest.mark.parametrize("link", [None, "c++", "clang++-22"])
def test_cpp_is_linked(installed, tmp_path, link):
    compiler = installed / "loopfold-clang++"
    if link:
        compiler = tmp_path / link
        compiler.symlink_to(installed / "loopfold-clang")
    (tmp_path / "main.cpp").write_text(GREETING)
    run(compiler, "-O2", "-Werror", *ONE_STAGE, "main.cpp", cwd=tmp_path)
    assert run(tmp_path / "a.out").stdout == "caught"


def test_cpp_is_pipelined(installed):
    text = loop().replace("restrict", "__restrict")
    flags = [*A55, "-Rpass=loopfold", "-S", "-o", "-", "-xc++", "-"]
    assert stages(run(installed / "loopfold-clang++", *flags, text=text))


@pytest.mark.parametrize(
    "flags",
    [
        ONE_STAGE,
        ["-mllvm=-loopfold-max-stages=1", "-mllvm=--loopfold-always"],
        ["-mllvm", "-loopfold-always", "-mllvm", "-loopfold-max-stages", "-mllvm", "1"],
        ["@flags"],
    ],
)
@pytest.mark.parametrize("mode", [[], ["-save-temps"]])
def test_the_flags_suit_every_kind_of_source(plugin, tmp_path, flags, mode):
    (tmp_path / "plain.s").write_text("nop\n")
    (tmp_path / "macros.S").write_text("NAME\n")
    (tmp_path / "loop.c").write_text(loop() + "char text[sizeof TEXT == 6 ? 1 : -1];\n")
    quoted = r"""-mllvm "-loopfold-max-stages=1"  -mllvm '-loopfold-always' -UTEXT"""
    (tmp_path / "flags").write_text(quoted + "\n" + r"""-DTEXT=\"it\'s" "\" """)
    sources = ["plain.s", "macros.S", "loop.c"]
    names = ["-DNAME=nop", '-DTEXT="12345"' if flags != ["@flags"] else '-DTEXT=""']
    done = run(plugin, *A55, *names, *flags, *mode, "-Rpass=loopfold", "-c", *sources, cwd=tmp_path)
    assert stages(done) == {"1"}
    assert {path.name for path in tmp_path.glob("*.o")} == {"plain.o", "macros.o", "loop.o"}


def test_the_compiler_proper_can_be_called(plugin):
    flags = ["-triple", "aarch64", "-target-cpu", "cortex-a55", "-O2", "-Rpass=loopfold", "-S"]
    assert stages(run(plugin, "-cc1", *flags, "-o", "-", "-", text=loop()))


@pytest.mark.parametrize("target", ["hexagon", "a55"])
@pytest.mark.parametrize("flag", ["-stop-after=greedy", "-stop-before=prologepilog"])
def test_the_compiler_can_be_stopped_at_a_pass(plugin, target, flag):
    whole = assemble(plugin, target, FILTERS.read_text(), "-Rpass=loopfold")
    part = assemble(plugin, target, FILTERS.read_text(), "-Rpass=loopfold", "-mllvm", flag)
    assert "\nbody: " in part.stdout
    assert part.stderr == whole.stderr != ""


def test_code_that_is_generated_elsewhere_gets_a_warning(plugin):
    def said(*flags):
        return assemble(plugin, "a55", loop(), "-Werror", *flags).stderr

    assert said("-flto") == said("-flto=thin")
    assert "warning: with -flto the linker generates the code" in said("-flto")
    assert "warning: with -fembed-bitcode" in said("-fembed-bitcode")
    assert said() == said("-flto", "-fno-lto") == said("-flto", "-w") == ""


def test_cmake_finds_the_archiver_for_interprocedural_optimisation(installed, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25)\nproject(user C CXX)\n"
        "set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)\n"
        "add_library(part STATIC part.c)\nadd_executable(main main.cpp)\n"
        "target_link_libraries(main part)\n"
    )
    (tmp_path / "part.c").write_text("int answer(void) { return 42; }\n")
    (tmp_path / "main.cpp").write_text(
        'extern "C" int answer();\nint main() { return answer(); }\n'
    )
    flags = " ".join(ONE_STAGE)
    run(
        "cmake", "-GNinja", "-S.", "-Bbuild",
        f"-DCMAKE_C_COMPILER={installed / 'loopfold-clang'}",
        f"-DCMAKE_CXX_COMPILER={installed / 'loopfold-clang++'}",
        cwd=tmp_path, CFLAGS=flags, CXXFLAGS=flags, LDFLAGS="-fuse-ld=lld",
    )  # fmt: skip
    run("cmake", "--build", tmp_path / "build")
    assert run(tmp_path / "build" / "main", check=False).returncode == 42


def test_ccache_sees_a_new_plug_in(installed, tmp_path):
    prefix = shutil.copytree(installed.parent, tmp_path / "prefix", symlinks=True)
    command = prefix / "bin" / "loopfold-clang"
    (library,) = prefix.rglob("loopfold-clang.so")
    built = ROOT / "build" / "clang" / library.relative_to(prefix)
    assert hashlib.sha256(built.read_bytes()).hexdigest() in command.read_text()
    (tmp_path / "loop.c").write_text(loop())

    def is_compiled():
        log = tmp_path / "log"
        log.unlink(missing_ok=True)
        cache = {"CCACHE_DIR": str(tmp_path / "cache"), "CCACHE_STATSLOG": str(log)}
        run("ccache", command, *A55, "-c", "loop.c", cwd=tmp_path, **cache)
        return "cache_hit" not in log.read_text()

    assert [is_compiled(), is_compiled()] == [True, False]
    # The build does this after each link.
    library.write_bytes(library.read_bytes() + b"\0")
    settings = {
        "plugin": library,
        "script": command,
        "plugin_from_script": f"../{library.relative_to(prefix)}",
        "llvm_programs": run("llvm-config-22", "--bindir").stdout.strip(),
        "llvm_version": 22,
    }
    defined = [f"-D{name}={value}" for name, value in settings.items()]
    run("cmake", *defined, "-P", ROOT / "clang" / "command.cmake")
    assert is_compiled()
