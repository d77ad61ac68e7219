import random
from pathlib import Path

import pytest

import loopfold


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def copy_loop():
    """Two operations on one port, two cycles apart: II 2, with the store pushed to cycle 3."""
    loop = loopfold.Problem("copy")
    port = loop.add_resource("port")
    loop.add_operation("load", uses=[port])
    loop.add_operation("store", uses=[port])
    loop.add_dependence("load", "store", latency=2)
    return loop


@pytest.fixture
def hard_loop():
    """A large loop with tight resources, which no search closes while a test waits."""
    loop = loopfold.generate(80)
    draw = random.Random(0)
    for resource in loop.resources:
        resource.capacity = 10
    for operation in loop.operations:
        operation.uses = [loopfold.Use(each.name, draw.randint(1, 5)) for each in loop.resources]
    return loop
