"""The core alone. It is built beside the full library, so the compiler cache has most objects."""

import json

import pytest

ANSWER = "II 2, store at 3\n"
LEFT_OUT = "is left out of this core-only build"


@pytest.fixture(scope="module")
def install_core(run, root, tmp_path_factory):
    def install(*settings):
        prefix = tmp_path_factory.mktemp("core")
        run("cmake", "--preset", "core", *settings, cwd=root)
        run("cmake", "--build", "--preset", "core", cwd=root)
        run("cmake", "--install", root / "build" / "core", "--prefix", prefix)
        return prefix

    return install


@pytest.fixture(scope="module")
def static(install_core):
    return install_core("-DBUILD_SHARED_LIBS=OFF", "-DLOOPFOLD_BUILD_CLI=ON")


@pytest.fixture(scope="module")
def shared(install_core):
    return install_core("-DBUILD_SHARED_LIBS=ON")


@pytest.mark.parametrize(("kind", "name"), [("static", "c"), ("static", "cpp"), ("shared", "c")])
def test_a_host_loads_only_the_core_and_the_runtime(
    request, run, build_host, example, beyond_the_runtime, kind, name
):
    prefix = request.getfixturevalue(kind)
    host = build_host(example(name), f"-DCMAKE_PREFIX_PATH={prefix}")
    assert run(host) == ANSWER
    loaded = [path.rpartition("/")[2] for path in beyond_the_runtime(run("ldd", host))]
    assert loaded == (["libloopfold.so.1"] if kind == "shared" else [])


def test_the_static_core_links_into_a_plug_in(run, static, example):
    flags = run(
        "pkg-config",
        "--cflags",
        "--libs",
        "loopfold",
        PKG_CONFIG_PATH=next(static.rglob("pkgconfig")),
    )
    source = example("c")
    run(*f"cc -shared -fPIC -Wl,--no-undefined main.c {flags} -o plug.so".split(), cwd=source)
    run("cc", source / "plug.so", "-o", source / "host")
    assert run(source / "host") == ANSWER


@pytest.mark.parametrize("command", ["solve", "explain", "bound --method packing"])
def test_it_answers_as_the_full_build_does(run, static, build, tmp_path, command):
    loop = tmp_path / "loop.json"
    run(build / "loopfold", "generate", "--operations", "40", "--max-demand", "7", "-o", loop)
    answers = []
    for program in (build / "loopfold", static / "bin" / "loopfold"):
        output = run(program, *command.split(), loop, "--json", "--effort", "200")
        answers.append(json.loads(output, object_hook=lambda keys: keys | {"seconds": 0}))
    assert '"packing"' in output
    assert answers[0] == answers[1]


@pytest.mark.parametrize(
    "command",
    [
        *(f"solve --method {name}" for name in ["ilp", "dsp", "hybrid", "lagrangian", "lns"]),
        *(f"bound --method {name}" for name in ["lp", "colgen", "lagrangian"]),
        "convert --to lp --ii 5",
    ],
)
def test_what_is_left_out_says_so(run, root, static, command):
    loop = root / "examples" / "fir.loop"
    assert LEFT_OUT in run(static / "bin" / "loopfold", *command.split(), loop, status=2)


def test_graphml_is_left_out(run, root, static):
    loop = root / "tests" / "io" / "files" / "loop.graphml"
    assert LEFT_OUT in run(static / "bin" / "loopfold", "solve", loop, status=2)


def test_it_needs_no_package_of_the_full_build(run, root, tmp_path):
    hidden = [
        f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ["PkgConfig", "pugixml", "CLI11"]
    ]
    configure = ["cmake", "-S", root, "-B", tmp_path, "-G", "Ninja", *hidden]
    refusal = run(*configure, status=1)
    assert [
        name for name in ["pkgconf", "libpugixml-dev", "libcli11-dev"] if name not in refusal
    ] == []
    run(*configure, "--fresh", "-DLOOPFOLD_CORE_ONLY=ON")
