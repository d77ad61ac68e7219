import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import pytest

import loopfold


@contextmanager
def dask_cluster():
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    with distributed.Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
        yield client.get_executor()


def process_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.fixture(
    scope="module", params=[nullcontext, ThreadPoolExecutor, process_pool, dask_cluster]
)
def executor(request):
    with request.param() as running:
        yield running


def test_results_come_in_order(executor, copy_loop, tmp_path):
    path = tmp_path / "copy.json"
    path.write_text(loopfold.convert(copy_loop))
    loops = [loopfold.generate(15, seed=seed) for seed in range(6)]
    results = loopfold.solve_many(iter([*loops, path, copy_loop]), executor=executor, effort=100)
    assert results == [loopfold.solve(loop, effort=100) for loop in [*loops, copy_loop, copy_loop]]


def test_a_bad_problem_raises_or_is_returned(executor, copy_loop):
    twins = loopfold.Problem(operations=[loopfold.Operation("twin")] * 2)
    with pytest.raises(loopfold.Error, match="twin"):
        loopfold.solve_many([twins, copy_loop], executor)
    missing, invalid, solved = loopfold.solve_many(
        ["missing.json", twins, copy_loop], executor, return_errors=True
    )
    assert isinstance(missing, loopfold.Error)
    assert isinstance(invalid, loopfold.Error)
    assert solved.ii == 2


def test_one_calls_failure_leaves_an_equal_problem_of_another_alone(executor, hard_loop):
    submitted = threading.Event()

    def good_batch():
        yield hard_loop
        submitted.set()

    with ThreadPoolExecutor(1) as caller:
        good = caller.submit(loopfold.solve_many, good_batch(), executor, time_limit=0.5)
        assert submitted.wait(60)
        with pytest.raises(loopfold.Error, match="missing"):
            loopfold.solve_many([hard_loop, "missing.json"], executor, time_limit=0.5)
        assert good.result(60)[0].name == hard_loop.name


def test_one_path_is_not_a_batch():
    with pytest.raises(TypeError, match="one path"):
        loopfold.solve_many("loop.json")


def test_the_dask_example(root):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    example = root / "examples" / "embedding" / "dask_batch.py"
    output = subprocess.check_output([sys.executable, example], text=True, timeout=120)
    assert output.count(" optimal ") == 8
