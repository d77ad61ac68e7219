"""CP-SAT's search over the II. Only the time inside the solver counts."""

import multiprocessing
import resource
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import ortools
from ortools.sat.python import cp_model

from baseline.booleans import BooleanModel
from baseline.instance import Instance
from baseline.intervals import IntervalModel
from baseline.model import Model
from product import BenchError, Json

VERSION: str = ortools.__version__

# From this II on, one model with a variable II replaces a model for each.
LARGE_II = 200


@dataclass(frozen=True)
class Outcome:
    result: Json
    """As in a result file."""
    setting: str
    megabytes: float

    @property
    def proven(self) -> bool:
        return self.result["status"] in ("optimal", "infeasible")

    def rank(self) -> tuple[float, ...]:
        """Lower is better."""
        result = self.result
        if self.proven:
            return (0, result["seconds"])
        value: int = result.get("objective_value") or result.get("length", 0)
        return (1, result.get("ii", float("inf")), value, -result["ii_lower_bound"])


class Search:
    def __init__(self, instance: Instance, limit: float, workers: int) -> None:
        self.instance = instance
        self.limit = limit
        self.workers = workers
        self.result: Json = {
            "status": "unknown",
            "objective": instance.objective,
            "ii_lower_bound": instance.first_ii,
            "seconds": 0,
        }

    def run(self, kind: type[Model]) -> Json:
        """Goes up from the lower bound; the first II with a schedule is the least."""
        result = self.result
        last = self.instance.last_ii()
        if not self.instance.dependences_fit(last):
            return {**result, "status": "infeasible"}
        while (ii := result["ii_lower_bound"]) <= last:
            if self.out_of_time() or not self.refuted(kind, ii):
                return result
            result["ii_lower_bound"] = ii + 1
            if kind is IntervalModel and LARGE_II <= ii < last:
                self.leap(IntervalModel(self.instance, ii + 1, last))
        return {**result, "status": "infeasible"}

    def out_of_time(self) -> bool:
        return bool(self.result["seconds"] >= self.limit)

    def call(self, model: Model) -> tuple[Any, Any]:
        solver = cp_model.CpSolver()
        if self.out_of_time():
            return cp_model.UNKNOWN, solver
        model.tune(solver.parameters, self.workers)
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
        doubtful = ii > self.instance.first_ii and self.result.get("ii") != ii
        if doubtful and self.instance.objective != "none":
            status, _ = self.call(kind(self.instance, ii, ii))
            if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
                return bool(status == cp_model.INFEASIBLE)
        for short in (True, False):
            model = kind(self.instance, ii, ii)
            model.minimise(short)
            status, solver = self.call(model)
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                self.result["objective_lower_bound"] = round(solver.best_objective_bound)
            if status == cp_model.OPTIMAL:
                self.result["status"] = "optimal"
            if status != cp_model.INFEASIBLE:
                return False
            if not model.has_long_schedules():
                break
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
        schedule: list[Json] = [
            {"operation": name, "start": start}
            for name, start in zip(self.instance.names, starts, strict=True)
        ]
        for op, literals in model.choices.items():
            schedule[op]["alternative"] = [solver.value(one) for one in literals].index(1)
        self.result.update(
            status="feasible",
            ii=solver.value(model.ii),
            length=max(ends) - min(starts),
            schedule=schedule,
        )
        if self.instance.objective == "registers":
            self.result["objective_value"] = self.instance.registers(starts, self.result["ii"])


def run_model(instance: Instance, kind: type[Model], limit: float, workers: int) -> Outcome:
    result = Search(instance, limit, workers).run(kind)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Outcome(result, f"{kind.name}, workers: {workers}", megabytes)


def run_apart(instance: Instance, kind: type[Model], limit: float, workers: int) -> Outcome:
    """In a process of its own, whose peak memory is then this loop's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(run_model, instance, kind, limit, workers).result()


def solve(problem: Json, objective: str, limit: float, worker_counts: Sequence[int]) -> Outcome:
    """The best of each model with each number of workers. No run goes on once it cannot win."""
    instance = Instance(problem, objective)
    kinds: list[type[Model]] = [IntervalModel]
    if BooleanModel.suits(instance):
        kinds.append(BooleanModel)
    outcomes: list[Outcome] = []
    for workers in worker_counts:
        for kind in kinds:
            to_beat = min([limit, *(one.result["seconds"] for one in outcomes if one.proven)])
            outcomes.append(run_apart(instance, kind, to_beat, workers))
    return min(outcomes, key=Outcome.rank)
