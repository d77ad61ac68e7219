"""Runs clang-tidy on the given files, one unity translation unit at a time.

Parsing the third-party headers is most of the cost, and a unit parses them once for a whole
folder. A source that the build does not compile is checked alone, with a neighbour's flags.
"""

import argparse
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def sources_of(unit: Path) -> set[Path]:
    if unit.parent.name != "Unity":
        return {unit}
    return {Path(name) for name in re.findall(r'#include "(.+)"', unit.read_text())}


def units_covering(files: set[Path], build: Path) -> list[Path]:
    """The units to check, largest first. A header goes with the sources of its folder."""
    commands = json.loads((build / "compile_commands.json").read_text())
    units = {Path(entry["file"]): sources_of(Path(entry["file"])) for entry in commands}
    compiled = set().union(*units.values())
    units |= {file: {file} for file in files - compiled if file.suffix in (".c", ".cpp")}
    header_folders = {file.parent for file in files if file.suffix in (".h", ".hpp")}
    chosen = [
        unit
        for unit, sources in units.items()
        if any(source in files or source.parent in header_folders for source in sources)
    ]
    return sorted(chosen, key=lambda unit: -sum(file.stat().st_size for file in units[unit]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("build", type=Path, help="a configured build folder")
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    files = {file.resolve() for file in arguments.files}
    header_filter = "|".join(re.escape(str(file)) for file in files)

    def check(unit: Path) -> subprocess.CompletedProcess[str]:
        command = ["clang-tidy", "--quiet", f"--header-filter=^({header_filter})$", str(unit)]
        command += [f"--extra-arg=-I{Path(folder).resolve()}" for folder in ("include", "src")]
        as_cpp = [f"-p={arguments.build}", "--extra-arg=-std=c++20"]
        command += ["--", "-std=c99"] if unit.suffix == ".c" else as_cpp
        return subprocess.run(command, capture_output=True, text=True, check=False)

    status = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for run in pool.map(check, units_covering(files, arguments.build)):
            if run.returncode != 0:
                print(run.stdout or run.stderr, flush=True)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
