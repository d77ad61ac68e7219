"""Makes loopfold the solver of the assembly optimiser SLOTHY.

After `enable()`, SLOTHY's own calls get their schedule, order and registers from loopfold.
"""

from os import PathLike

from loopfold import Error
from loopfold.slothy._block import UnsupportedError
from loopfold.slothy._run import Run
from loopfold.slothy._session import (
    TESTED_VERSIONS,
    Session,
    require_positive_effort,
    require_tested_slothy,
)

__all__ = ["TESTED_VERSIONS", "Run", "Session", "UnsupportedError", "disable", "enable", "save"]

_latest: Session | None = None


def enable(*, fallback: bool = True, effort: float = 1) -> Session:
    """Replaces SLOTHY's solver until `disable()`. A second call replaces the first.

    What loopfold does not model goes to CP-SAT with a warning, or without `fallback` raises
    `UnsupportedError`. `effort` multiplies the work that a search may take before it settles for
    its best schedule. Raises `loopfold.Error` if SLOTHY is missing or of an untested version.
    """
    global _latest
    require_positive_effort(effort)
    require_tested_slothy()
    disable()
    _latest = Session(fallback, effort)
    return _latest


def disable() -> None:
    """Gives SLOTHY its own solver back. It does nothing if loopfold is not enabled."""
    if _latest is not None:
        _latest.close()


def save(path: str | PathLike[str]) -> None:
    """Saves the latest loop or region: as a problem file (`.json`) or as a report (`.html`)."""
    if _latest is None:
        raise Error(f"{path}: there is nothing to save, since enable() has not been called")
    _latest.save(path)
