"""The program `loopfold-slothy`."""

import argparse
import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from loopfold import Error
from loopfold.slothy._block import UnsupportedError
from loopfold.slothy._flags import add_flags, as_flags, enable_or_exit
from loopfold.slothy._session import require_positive_effort, require_tested_slothy

_STAND_IN = Path(__file__).absolute().parent / "bin" / "slothy-cli"
# The exit statuses that a shell gives.
_CANNOT_RUN = 126
_NOT_FOUND = 127


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="loopfold-slothy",
        usage="%(prog)s [--no-fallback] [--effort X] ARGUMENT...\n"
        "       %(prog)s [--no-fallback] [--effort X] --exec COMMAND...",
        description="Runs slothy-cli on the arguments, with loopfold as its solver.",
        add_help=False,
        allow_abbrev=False,
    )
    parser.add_argument("-h", "--help", action="store_true", help="show this and SLOTHY's help")
    add_flags(parser)
    parser.add_argument(
        "--exec",
        dest="command",
        nargs=argparse.REMAINDER,
        help="run a command, such as make, in which slothy-cli means this program",
    )
    return parser


def _run_slothy(parser: argparse.ArgumentParser, arguments: list[str]) -> None:
    from slothy.cli import main as slothy_cli

    sys.argv[1:] = arguments
    try:
        slothy_cli()
    except UnsupportedError as error:
        parser.exit(1, f"loopfold: {error}; --no-fallback rules out CP-SAT\n")


def _become(parser: argparse.ArgumentParser, command: list[str], flags: str) -> NoReturn:
    """The command replaces this process, so it gets the signals and gives the exit status."""
    # Otherwise the command would find SLOTHY's own program, and use CP-SAT unnoticed.
    if os.pathsep in str(_STAND_IN) or not os.access(_STAND_IN, os.X_OK):
        parser.exit(2, f"loopfold: {_STAND_IN} must be executable, with no colon in its path\n")
    environment = os.environ | {
        "PATH": os.pathsep.join([str(_STAND_IN.parent), *os.get_exec_path()]),
        "LOOPFOLD_SLOTHY_PROGRAM": str(Path(sys.argv[0]).absolute()),
        "LOOPFOLD_SLOTHY_FLAGS": flags,
    }
    # Python ignores these, which the command would inherit.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvpe(command[0], command, environment)
    except FileNotFoundError:
        parser.exit(_NOT_FOUND, f"loopfold: {command[0]}: command not found\n")
    except OSError as error:
        parser.exit(_CANNOT_RUN, f"loopfold: {command[0]}: {error.strerror}\n")


def main() -> None:
    parser = _parser()
    arguments = sys.argv[1:]
    # The command is kept from argparse, which would take a `--` out of it.
    end = arguments.index("--exec") + 1 if "--exec" in arguments else len(arguments)
    options, others = parser.parse_known_args(arguments[:end])
    command = arguments[end:]
    if options.help:
        print(parser.format_help())
        others = ["--help"]
    if options.help or options.command is None:
        enable_or_exit(parser, options)
        return _run_slothy(parser, others)
    if others or options.command:
        parser.error(f"--exec cannot be combined with {' '.join(others or options.command)}")
    if not command or not command[0]:
        parser.error("--exec needs a command")
    try:
        require_positive_effort(options.effort)
        require_tested_slothy()
    except Error as error:
        parser.exit(2, f"loopfold: {error}\n")
    _become(parser, command, as_flags(options))
