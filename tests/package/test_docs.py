import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    "README.md",
    "CHANGELOG.md",
    *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md")),
]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page, *languages):
    return [text for kind, text in BLOCK.findall((ROOT / page).read_text()) if kind in languages]


def prose(path):
    return BLOCK.sub("", path.read_text())


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def untimed(output):
    return re.sub(r"^(  method +\w+), .*", r"\1", output, flags=re.MULTILINE)


@pytest.mark.parametrize("page", ["docs/embedding.md", "docs/python.md"])
def test_every_example_is_a_tested_file(page):
    files = [path for path in (ROOT / "examples" / "embedding").rglob("*") if path.is_file()]
    tested = {path.read_text() for path in files if path.suffix != ".pyc"}
    shown = blocks(page, "c", "cpp", "cmake", "python")
    assert shown
    for block in shown:
        assert block in tested


def test_the_readme_shows_the_example_and_its_output(run, build):
    listing, output = blocks("README.md", "")
    loop = ROOT / "examples" / "fir.loop"
    assert listing == loop.read_text()
    assert untimed(output) == untimed(run(build / "loopfold", "solve", loop))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_a_session_shows_the_real_output(run, build, tmp_path, page):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = f"{build}{os.pathsep}{os.environ['PATH']}"
    steps = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    assert steps
    for step in steps:
        command, _, shown = step.partition("\n")
        assert untimed(shown) == untimed(run("bash", "-c", command, cwd=tmp_path, PATH=path))


def test_the_commands_for_integer_programs_run(run, build, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = f"{build}{os.pathsep}{os.environ['PATH']}"
    script = "".join(blocks("docs/integer-programs.md", "sh"))
    assert "Optimal solution found" in run("bash", "-e", "-c", script, cwd=tmp_path, PATH=path)


def test_the_readme_links_every_page():
    assert [page for page in PAGES[1:] if f"]({page})" not in prose(ROOT / "README.md")] == []


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    source = ROOT / page
    for name, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", prose(source)):
        target = source.parent / name if name else source
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
