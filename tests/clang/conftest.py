import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench"))
pytest.register_assert_rewrite("clang_support")


@pytest.fixture(scope="session", autouse=True)
def plugin():
    """Builds the plug-in, and returns the clang that loads it."""
    from clang_targets import with_plugin

    subprocess.run([ROOT / "scripts" / "clang", "--version"], check=True, stdout=subprocess.DEVNULL)
    return with_plugin()
