"""The arguments of `enable` as flags, for both command lines."""

import argparse

import loopfold.slothy


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-fallback", action="store_true", help="fail rather than use CP-SAT")
    parser.add_argument("--effort", type=float, default=1, help="multiplies the search's work")


def as_flags(options: argparse.Namespace) -> str:
    return f"--effort={options.effort}" + (" --no-fallback" if options.no_fallback else "")


def enable_or_exit(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        loopfold.slothy.enable(fallback=not options.no_fallback, effort=options.effort)
    except loopfold.Error as error:
        parser.exit(2, f"loopfold: {error}\n")
