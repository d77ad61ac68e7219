"""On a system without apt, the scripts say what to install."""

import shutil

import pytest


@pytest.mark.parametrize(
    ("command", "missing"),
    [
        ("run --version", "ninja pkg-config"),
        ("test cpp", "ninja pkg-config git python3"),
        ("portability aarch64", "ninja pkg-config git python3 aarch64-linux-gnu-g++ qemu-aarch64"),
    ],
)
def test_they_name_the_missing_programs(run, root, tmp_path, command, missing):
    for program in ["bash", "dirname", "find", "cut", "sort", "flock", "c++", "cmake"]:
        (tmp_path / program).symlink_to(shutil.which(program))
    script, *arguments = command.split()
    refusal = run(root / "scripts" / script, *arguments, status=2, PATH=tmp_path, CXX="")
    assert f"install these programs yourself: {missing}\n" in refusal
