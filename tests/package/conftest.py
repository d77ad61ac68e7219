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
