import sys
from pathlib import Path

import pytest

import loopfold.slothy

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))


@pytest.fixture
def session():
    with loopfold.slothy.enable(fallback=False) as enabled:
        yield enabled
