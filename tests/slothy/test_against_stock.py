"""On tiny seeded code, stock SLOTHY proves its optimum. LOOPFOLD_SLOTHY_SEEDS sets their number."""

import os

import pytest
from slothy.core.core import SlothyBase
from slothy.core.heuristics import Heuristics
from slothy_support import optimise, random_case

import loopfold.slothy
from slothy_pinning import pinning


class KernelSolvedError(Exception):
    pass


def stock_optimum(core, body, settings, monkeypatch):
    """The cycles and the overlap, without the checks, which stock's own results sometimes fail."""

    def extract(self):
        value = self._model.cp_solver.Value
        nodes = self._model.tree.nodes_low if settings["loop"] else []
        if self.config.variable_size:
            self.result.stalls = value(self._model.stalls)
        self.result.codesize_with_bubbles = value(self._model.program_padded_size) // (
            2 if settings["loop"] else 1
        )
        found.append((self.result.cycles, sum(not value(node.core_var) for node in nodes)))

    def first_only(*arguments, **keywords):
        search(*arguments, **keywords)
        raise KernelSolvedError

    found = []
    search = Heuristics.optimize_binsearch
    with monkeypatch.context() as patch, pytest.raises(KernelSolvedError):
        patch.setattr(SlothyBase, "_extract_result", extract)
        patch.setattr(Heuristics, "optimize_binsearch", first_only)
        optimise(core, body, **settings)
    return min(found)


@pytest.mark.parametrize("seed", range(int(os.environ.get("LOOPFOLD_SLOTHY_SEEDS", "24"))))
def test_the_optimum_is_the_same_and_the_model_accepts_it(seed, monkeypatch):
    core, body, settings = random_case(seed)
    try:
        cycles, overlap = stock_optimum(core, body, settings, monkeypatch)
    except Exception as error:
        if "Not yet implemented" not in str(error):
            raise
        pytest.skip("stock SLOTHY cannot forward a value from one iteration to the next")
    with loopfold.slothy.enable(fallback=False) as session, pinning() as verdicts:
        optimise(core, body, **settings)
    assert verdicts and all(verdicts), (body, settings)
    run = session.runs[0]
    assert (run.cycles, run.least_cycles) == (cycles, cycles), (body, settings)
    if run.is_loop:
        assert run.result.objective_value == overlap, (body, settings)
