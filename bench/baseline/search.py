"""CP-SAT's search over the II. Only the time inside the solver counts."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import ortools
from ortools.sat.python import cp_model

from baseline.instance import Instance
from baseline.models import BooleanModel, IntervalModel, Model
from product import BenchError, Json

VERSION: str = ortools.__version__

# From this II on, one model with a variable II replaces a model for each.
LARGE_II = 200


@dataclass(frozen=True)
class Outcome:
    result: Json
    """As in a result file."""
    model: str
    megabytes: float

    def rank(self) -> tuple[float, ...]:
        """Lower is better."""
        result = self.result
        if result["status"] in ("optimal", "infeasible"):
            return (0, result["seconds"])
        return (
            1,
            result.get("ii", float("inf")),
            result.get("length", 0),
            -result["ii_lower_bound"],
        )


class Search:
    def __init__(self, instance: Instance, limit: float, workers: int) -> None:
        self.instance = instance
        self.limit = limit
        self.workers = workers
        self.result: Json = {"status": "unknown", "ii_lower_bound": instance.first_ii, "seconds": 0}

    def run(self, kind: type[Model]) -> Json:
        """Goes up from the lower bound; the first II with a schedule is the least."""
        result = self.result
        last = max(self.instance.first_ii, self.instance.last_ii())
        if self.instance.earliest_starts(last) is None:
            return {**result, "status": "infeasible"}
        while (ii := result["ii_lower_bound"]) <= last:
            if not self.refuted(kind, ii):
                return result
            result["ii_lower_bound"] = ii + 1
            if kind is IntervalModel and LARGE_II <= ii < last:
                self.leap(IntervalModel(self.instance, ii + 1, last))
        return {**result, "status": "infeasible"}

    def call(self, model: Model) -> tuple[Any, Any]:
        solver = cp_model.CpSolver()
        if self.result["seconds"] >= self.limit:
            return cp_model.UNKNOWN, solver
        solver.parameters.num_workers = self.workers
        solver.parameters.max_time_in_seconds = self.limit - self.result["seconds"]
        status = solver.solve(model.cp)
        if status == cp_model.MODEL_INVALID:
            raise BenchError(f"CP-SAT rejects the model: {model.cp.validate()}")
        self.result["seconds"] += solver.wall_time
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.keep_schedule(model, solver)
        return status, solver

    def refuted(self, kind: type[Model], ii: int) -> bool:
        # The lower bound is usually the answer. Once it was not, expect more refutations.
        if ii > self.instance.first_ii and self.result.get("ii") != ii:
            status, _ = self.call(kind(self.instance, ii, ii))
            if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
                return bool(status == cp_model.INFEASIBLE)
        for short in (True, False):
            model = kind(self.instance, ii, ii)
            model.minimise_length(short)
            status, solver = self.call(model)
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                self.result["objective_lower_bound"] = round(solver.best_objective_bound)
            if status == cp_model.OPTIMAL:
                self.result["status"] = "optimal"
            if status != cp_model.INFEASIBLE:
                return False
        return True

    def leap(self, model: Model) -> None:
        """Raises the bound on the II to the least that has a schedule."""
        model.cp.minimize(model.ii)
        status, solver = self.call(model)
        if status == cp_model.INFEASIBLE:
            self.result["ii_lower_bound"] = model.last + 1
        elif status != cp_model.UNKNOWN:
            self.result["ii_lower_bound"] = round(solver.best_objective_bound)

    def keep_schedule(self, model: Model, solver: Any) -> None:
        starts = [solver.value(start) for start in model.starts]
        ends = [start + own for start, own in zip(starts, self.instance.durations, strict=True)]
        self.result.update(
            status="feasible",
            ii=solver.value(model.ii),
            length=max(ends) - min(starts),
            schedule=[
                {"operation": name, "start": start}
                for name, start in zip(self.instance.names, starts, strict=True)
            ],
        )


def run_model(instance: Instance, kind: type[Model], limit: float, workers: int) -> Outcome:
    result = Search(instance, limit, workers).run(kind)
    return Outcome(result, kind.name, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def run_apart(instance: Instance, kind: type[Model], limit: float, workers: int) -> Outcome:
    """In a process of its own, whose peak memory is then this loop's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(run_model, instance, kind, limit, workers).result()


def solve(problem: Json, limit: float, workers: int) -> Outcome:
    """The better of the two models, each with the whole limit."""
    instance = Instance(problem)
    first = run_apart(instance, IntervalModel, limit, workers)
    if not BooleanModel.suits(instance):
        return first
    to_beat = min(limit, first.result["seconds"])
    return min(first, run_apart(instance, BooleanModel, to_beat, workers), key=Outcome.rank)
