import json
import re

import pytest

STRICT = "-Wall -Wextra -Wpedantic -Werror"
ANSWER = "II 2, store at 3\n"


@pytest.mark.parametrize(("name", "language"), [("cpp", "CXX"), ("c", "C")])
def test_find_package(run, build_host, prefix, example, name, language):
    settings = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_{language}_FLAGS={STRICT}"]
    assert run(build_host(example(name), *settings)) == ANSWER


@pytest.mark.parametrize("compiler", ["cc -std=c99", "c++ -x c++ -std=c++11 -fno-exceptions"])
def test_pkg_config(run, prefix, example, compiler):
    folder = next(prefix.rglob("pkgconfig"))
    flags = run("pkg-config", "--cflags", "--libs", "loopfold", PKG_CONFIG_PATH=folder)
    source = example("c")
    run(*f"{compiler} {STRICT} main.c {flags} -o host".split(), cwd=source)
    assert run(source / "host", LD_LIBRARY_PATH=folder.parent) == ANSWER


def test_add_subdirectory(run, root, example, build_with_subdirectory, beyond_the_runtime):
    host = build_with_subdirectory(example("subdirectory"), "subdirectory")
    loop = root / "tests" / "cases" / "four_loads_one_port.json"
    result = json.loads(run(host, loop))
    assert (result["status"], result["ii"]) == ("optimal", 4)
    assert "core-only" in run(host, loop, "ilp", status=2)
    assert beyond_the_runtime(run("ldd", host)) == set()


def test_exactly_the_public_api_is_exported(run, prefix):
    headers = "".join(path.read_text() for path in (prefix / "include" / "loopfold").iterdir())
    functions = re.findall(r"^LOOPFOLD_API [^(]*?(\w+)\(", headers, re.MULTILINE)
    classes = re.findall(r"class LOOPFOLD_API (\w+)", headers)
    library = next(prefix.rglob("libloopfold.so"))
    symbols = run("nm", "--dynamic", "--defined-only", "--demangle", "--just-symbols", library)
    outermost = re.compile(r"(?:(?:typeinfo|typeinfo name|vtable) for )?(?:loopfold::)?(\w+)")
    exported = {outermost.match(symbol)[1] for symbol in symbols.splitlines()}
    assert exported == {*functions, *classes}


def test_the_headers_need_only_the_standard_library(prefix):
    for header in (prefix / "include" / "loopfold").iterdir():
        for included in re.findall(r"#include (.*)", header.read_text()):
            assert re.fullmatch(r'"loopfold/\w+\.h(pp)?"|<\w+>|<std\w+\.h>', included), header


def test_the_command_line_loads_only_the_runtime(run, build, prefix, beyond_the_runtime):
    if "loopfold_static_parts" not in (build / "build.ninja").read_text():
        pytest.skip("this build links the command line against shared libraries")
    assert beyond_the_runtime(run("ldd", prefix / "bin" / "loopfold")) == set()


def test_the_debian_package(run, root, build, tmp_path):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("*.deb")
    needs = run("dpkg-deb", "--field", package, "Depends")
    assert "coinor-libclp1" in needs
    assert "-dev" not in needs
    run("dpkg-deb", "--extract", package, tmp_path / "files")
    usr = tmp_path / "files" / "usr"
    for pattern in [
        "include/loopfold/loopfold.h",
        "lib/**/libloopfold.so.1",
        "lib/**/loopfoldConfig.cmake",
        "share/man/man1/loopfold.1",
        "share/bash-completion/completions/loopfold*",
        "share/doc/loopfold/copyright",
    ]:
        assert list(usr.glob(pattern)), pattern
    loop = root / "tests" / "cases" / "four_loads_one_port.json"
    assert json.loads(run(usr / "bin" / "loopfold", "solve", loop, "--json"))["ii"] == 4
