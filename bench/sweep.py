"""Measures runs of `targets` under other values of the solver's tuning constants."""

import argparse
import itertools
import os

import product
import tables
import target_tables
import targets


def settings_of(sweeps: list[str]) -> list[str]:
    """The defaults, and then every combination, as LOOPFOLD_TUNING takes them."""
    choices = []
    for sweep in sweeps:
        name, _, values = sweep.partition("=")
        if not name or not values:
            raise product.BenchError(f"'{sweep}' is not of the form NAME=VALUE,VALUE")
        choices.append([f"{name}={value}" for value in values.split(",")])
    return ["", *(",".join(combination) for combination in itertools.product(*choices))]


def require_tunable(settings: list[str]) -> None:
    def complaint(setting: str) -> str:
        os.environ["LOOPFOLD_TUNING"] = setting
        done = product.run("solve", product.ROOT / "examples" / "dot_product.json")
        return done.errors if done.status == 2 else ""

    if not complaint("no_such_constant=1"):
        raise product.BenchError(f"{product.PROGRAM} is not a build of the preset 'tunable'")
    for setting in settings:
        if found := complaint(setting):
            raise product.BenchError(found)


def run(options: argparse.Namespace) -> int:
    settings = settings_of(options.constants)
    require_tunable(settings)
    halves, chosen = targets.chosen_loops(options)
    found = []
    for setting in settings:
        os.environ["LOOPFOLD_TUNING"] = setting
        measured = [targets.measure_run(name, loops, options) for name, loops in chosen.items()]
        found += list(targets.faults(measured))
        print(f"With {setting or 'the defaults'}:\n")
        tables.publish_text("sweep", target_tables.figure_table(measured, halves), None)
    print("\n".join(found))
    return 1 if found else 0
