"""On tiny seeded code, stock SLOTHY proves its optimum. LOOPFOLD_SLOTHY_SEEDS sets their number."""

import os

import pytest
from slothy.core.core import SlothyBase, SlothyException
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
def test_the_optimum_is_the_same_and_the_model_accepts_it(seed, monkeypatch, tmp_path):
    core, body, settings = random_case(seed)
    settings |= {"constraints__stalls_maximum_attempt": 64, "log_dir": str(tmp_path)}
    try:
        cycles, overlap = stock_optimum(core, body, settings, monkeypatch)
    except SlothyException:
        refusals = (SlothyException, loopfold.slothy.UnsupportedError)
        with loopfold.slothy.enable(fallback=False), pytest.raises(refusals):
            optimise(core, body, **settings)
        return
    except Exception as error:
        if "Not yet implemented" not in str(error):
            raise
        pytest.skip("stock SLOTHY cannot forward a value from one iteration to the next")
    with loopfold.slothy.enable(fallback=False) as session, pinning() as verdicts:
        optimise(core, body, **settings)
    assert verdicts and all(verdicts), (body, settings)
    run = session.runs[0]
    assert run.least_cycles <= cycles == run.cycles, (body, settings)
    # Where a long choice of units is only counted, the bound may fall short.
    assert run.is_proven or any(" or " in unit.name for unit in run.problem.resources)
    # Keeping a tag or an output safe, where stock SLOTHY does not, may cost overlap.
    if run.is_loop and "@" not in body and "outputs" not in settings:
        assert run.result.objective_value == overlap, (body, settings)
