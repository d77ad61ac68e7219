import signal
from pathlib import Path

import pytest
from cli_support import Terminal, hard_loop


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _interruptible():
    """A shell's background job ignores SIGINT, and the command line would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def hard():
    path = Path("hard.json")
    path.write_text(hard_loop())
    return path


@pytest.fixture
def terminal():
    opened = Terminal()
    yield opened
    opened.close()
