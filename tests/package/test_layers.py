"""The folders depend one way, in the order of the table in docs/architecture.md."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = "include/loopfold"
PAGE = (ROOT / "docs" / "architecture.md").read_text()
ROWS = [re.findall(r"`(.+?)`", cell) for cell in re.findall(r"^\| (`.+?) \|", PAGE, re.MULTILINE)]
FOLDERS = [folder for row in ROWS for folder in row]


def includes(folder):
    """Each file with a folder of ours that it includes a header from."""
    for path in (ROOT / folder).rglob("*"):
        if path.suffix in (".h", ".hpp", ".cpp"):
            for name in re.findall(
                r'^#include "(loopfold|\w+/\w+)/', path.read_text(), re.MULTILINE
            ):
                yield str(path.relative_to(ROOT)), PUBLIC if name == "loopfold" else f"src/{name}"


def test_the_table_has_every_folder():
    present = {str(path.relative_to(ROOT)) for path in ROOT.glob("src/*/*")}
    assert {folder for folder in FOLDERS if folder.startswith("src/")} == present


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_includes_only_from_those_above_it(folder):
    above = [PUBLIC] if folder in ROWS[-1] else FOLDERS[: FOLDERS.index(folder)]
    found = list(includes(folder))
    assert found
    assert [(file, used) for file, used in found if used not in [folder, *above]] == []
