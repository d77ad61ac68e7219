import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench"))


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """Points the benchmarks at empty folders."""
    import product

    monkeypatch.setattr(product, "WORK", tmp_path / "work")
    monkeypatch.setattr(product, "DATA", tmp_path / "data")
    return tmp_path
