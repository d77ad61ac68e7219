import shutil
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def environment(run, root, tmp_path_factory):
    """A fresh environment with only the wheel that scripts/test built."""
    folder = tmp_path_factory.mktemp("environment")
    (wheel,) = (root / "build" / "dist").glob("*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    run(sys.executable, "-m", "pip", "--python", folder / "bin" / "python", "install", wheel)
    return folder


@pytest.fixture(scope="module")
def package(environment):
    return next(environment.glob("lib/*/site-packages/loopfold"))


@pytest.mark.parametrize("release", [".", "tests/package/release-1.0"])
def test_the_example(run, root, environment, tmp_path, release):
    script = shutil.copy(root / release / "examples" / "embedding" / "copy_loop.py", tmp_path)
    output = run(environment / "bin" / "python", script, cwd=tmp_path)
    assert output == "optimal 2 {'load': 0, 'store': 3}\nTrue\n"


def test_it_brings_every_library_but_the_runtime(run, package, beyond_the_runtime):
    listing = run("ldd", next(package.glob("_native*.so")))
    assert "not found" not in listing
    assert {Path(path).parent for path in beyond_the_runtime(listing)} == {package}


def test_it_carries_its_types_and_licences(package):
    for name in ["py.typed", "_native.pyi", "licenses/coinor-libclp1", "licenses/nanobind"]:
        assert (package / name).is_file(), name
