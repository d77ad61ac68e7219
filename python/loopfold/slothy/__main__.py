"""Runs a SLOTHY script unchanged, with loopfold as its solver."""

import argparse
import runpy
import sys
from pathlib import Path

import loopfold.slothy


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m loopfold.slothy", description=__doc__)
    parser.add_argument("--no-fallback", action="store_true", help="fail rather than use CP-SAT")
    parser.add_argument("--effort", type=float, default=1, help="multiplies the search's work")
    parser.add_argument("script", type=Path)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for the script")
    options = parser.parse_args()
    if not options.script.is_file():
        parser.error(f"{options.script}: there is no such file")
    # As under `python SCRIPT`.
    sys.argv = [str(options.script), *options.arguments]
    sys.path[0] = str(options.script.resolve().parent)
    try:
        loopfold.slothy.enable(fallback=not options.no_fallback, effort=options.effort)
    except loopfold.Error as error:
        parser.exit(2, f"loopfold: {error}\n")
    runpy.run_path(str(options.script), run_name="__main__")


if __name__ == "__main__":
    main()
