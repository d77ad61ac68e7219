"""Runs a SLOTHY script unchanged, with loopfold as its solver."""

import argparse
import runpy
import sys
from pathlib import Path

from loopfold.slothy._flags import add_flags, enable_or_exit


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m loopfold.slothy", description=__doc__)
    add_flags(parser)
    parser.add_argument("script", type=Path)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for the script")
    options = parser.parse_args()
    if not options.script.is_file():
        parser.error(f"{options.script}: there is no such file")
    # As under `python SCRIPT`.
    sys.argv = [str(options.script), *options.arguments]
    sys.path[0] = str(options.script.resolve().parent)
    enable_or_exit(parser, options)
    runpy.run_path(str(options.script), run_name="__main__")


if __name__ == "__main__":
    main()
