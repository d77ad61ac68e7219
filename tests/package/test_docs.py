import re

import pytest


@pytest.mark.parametrize("page", ["embedding.md", "python.md"])
def test_every_example_is_a_tested_file(root, page):
    files = [path for path in (root / "examples" / "embedding").rglob("*") if path.is_file()]
    tested = {path.read_text() for path in files if path.suffix != ".pyc"}
    text = (root / "docs" / page).read_text()
    blocks = re.findall(r"^```(?:c|cpp|cmake|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks
    for block in blocks:
        assert block in tested
