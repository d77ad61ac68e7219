"""Pipelines the NTT loop of this folder for the Cortex-A55, and prints the new code."""

from pathlib import Path

from slothy import Slothy
from slothy.targets.aarch64 import aarch64_neon, cortex_a55

import loopfold.slothy

loopfold.slothy.enable()

optimiser = Slothy(aarch64_neon, cortex_a55)
optimiser.load_source_from_file(Path(__file__).parent / "neon" / "butterfly.sx")
optimiser.config.inputs_are_outputs = True
optimiser.config.reserved_regs = ["x1", "x30", "sp"]
optimiser.config.sw_pipelining.enabled = True
optimiser.optimize_loop("start")
print(optimiser.get_source_as_string())
