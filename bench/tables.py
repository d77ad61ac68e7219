"""Markdown tables, and their place in the docs."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import product

PAGE = product.ROOT / "docs" / "benchmarks.md"
README = product.ROOT / "README.md"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "---:" for column in range(len(header))]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |"
        for line in [header, rule, *rows]
    )


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def rough(ratio: float) -> str:
    """One significant figure, or two where the first is 1: runs differ by more than that."""
    two_figures = f"{ratio:.1e}"
    rounded = float(two_figures if two_figures.startswith("1") else f"{ratio:.0e}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:g}"


def share(part: int, whole: int) -> str:
    """The size of a sample, with that of its set where they differ."""
    return f"{part:,}" if part == whole else f"{part:,} of {whole:,}"


def duration(seconds: float) -> str:
    if seconds < 0.001:
        return f"{number(seconds * 1e6)} µs"
    return f"{number(seconds * 1000)} ms" if seconds < 1 else f"{number(seconds)} s"


def memory(megabytes: float) -> str:
    return f"{megabytes:,.0f} MB"


def setting() -> str:
    version = product.checked("--version").output.splitlines()[0]
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    processor = found[1] if found else platform.machine()
    commit = product.execute("git", "-C", product.ROOT, "describe", "--always", "--dirty").output
    version += f" at commit `{commit.strip()}`" if commit else ""
    return f"Measured with {version} on {processor} with {os.cpu_count()} cores"


def splice(page: str, section: str, text: str) -> str:
    """Replaces what stands between the section's two marks."""
    before, begin, rest = page.partition(f"<!-- begin {section} -->")
    _, end, after = rest.partition(f"<!-- end {section} -->")
    if not end:
        raise product.BenchError(f"the page has no marks for the section '{section}'")
    return f"{before}{begin}\n{text}\n{end}{after}"


def publish(section: str, parts: Iterable[str], to_docs: bool) -> None:
    text = "\n\n".join([f"{setting()}.", *filter(None, parts)])
    publish_text(section, text, PAGE if to_docs else None)


def publish_text(section: str, text: str, page: Path | None) -> None:
    print(text)
    product.WORK.mkdir(parents=True, exist_ok=True)
    (product.WORK / f"{section}.md").write_text(text + "\n")
    if page:
        page.write_text(splice(page.read_text(), section, text))
