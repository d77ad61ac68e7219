"""A first schedule of straight-line code: the order and the registers that it came with."""

from loopfold import Schedule
from loopfold.slothy._translation import Translation


def in_program_order(translation: Translation) -> Schedule | None:
    return None
