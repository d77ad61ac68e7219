"""These tests use loopfold as a host would: installed, from folders outside the checkout."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build():
    return Path(os.environ["LOOPFOLD_BINARY"]).parent


@pytest.fixture(scope="session")
def run():
    def run(*command, status=0, cwd=None, **variables):
        """Returns standard output, or standard error from a command that is meant to fail."""
        environment = os.environ | {"PYTHONPATH": ""} | variables
        done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stderr if status else done.stdout

    return run


@pytest.fixture(scope="session")
def prefix(build, run, tmp_path_factory):
    """An installation that has since been moved."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="session")
def build_host(run):
    def build_host(source, *settings):
        run("cmake", "-S", source, "-B", source / "build", "-G", "Ninja", *settings)
        run("cmake", "--build", source / "build")
        return source / "build" / "host"

    return build_host


@pytest.fixture(scope="session")
def build_with_subdirectory(run, root):
    """Make compiles loopfold in its own folder, here beside the full build, where the compiler
    cache has most of the objects."""

    def build_with_subdirectory(source, name):
        project, build = source / "CMakeLists.txt", source / "build"
        folders = f'("{root}" "{root}/build/{name}" '
        project.write_text(project.read_text().replace("(loopfold ", folders))
        configure = ["cmake", "-S", source, "-B", build, "-G", "Unix Makefiles"]
        run(*configure, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        assert not re.search("-Werror|-O3", (build / "compile_commands.json").read_text())
        like_release = ["-DCMAKE_BUILD_TYPE=Release", "-DLOOPFOLD_WARNINGS_AS_ERRORS=ON"]
        run(*configure, *like_release, "-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
        run("cmake", "--build", build, CCACHE_BASEDIR=root)
        return build / "host"

    return build_with_subdirectory


@pytest.fixture
def example(root, tmp_path):
    return lambda name: shutil.copytree(root / "examples" / "embedding" / name, tmp_path / name)


@pytest.fixture(scope="session")
def beyond_the_runtime():
    """Picks the shared libraries named in a text, bar the C and C++ runtimes."""
    runtime = re.compile(r"lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")

    def pick(text):
        return {
            path for path in re.findall(r"/\S*/lib[^/\s]*\.so\S*", text) if not runtime.search(path)
        }

    return pick
