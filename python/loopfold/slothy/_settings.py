"""The settings of SLOTHY that loopfold does not model, and the stalls that the others allow."""

from typing import Any, Literal

from loopfold.slothy._block import UnsupportedError

End = Literal["top", "bottom"]

_OTHER_OBJECTIVES = (
    "maximize_register_lifetimes",
    "minimize_register_usage",
    "minimize_use_of_extra_registers",
)


def _is_set(value: object) -> bool:
    return value is not None and value is not False


def refuse_unmodelled(config: Any) -> None:
    """Raises `UnsupportedError` for the first such setting that is in force."""
    constraints, pipelining = config.constraints, config.sw_pipelining
    in_force = {"constraints.max_displacement": constraints.max_displacement < 1}
    if config.has_objective and not config.ignore_objective:
        in_force |= {
            f"constraints.{name}": getattr(constraints, name) for name in _OTHER_OBJECTIVES
        }
        in_force["the core's own objective"] = config.target.has_min_max_objective(config)
    if pipelining.enabled:
        for name in ("pre_before_post", "max_overlapping", "min_overlapping"):
            in_force[f"sw_pipelining.{name}"] = getattr(pipelining, name)
        in_force["a loop whose inputs are not outputs"] = not config.inputs_are_outputs
    in_force["log_model, which saves CP-SAT's model,"] = config.log_model
    for name, value in in_force.items():
        if _is_set(value):
            raise UnsupportedError(f"{name} is not modelled")


def minimises_overlap(config: Any) -> bool:
    pipelining = config.sw_pipelining
    return bool(
        pipelining.enabled and pipelining.minimize_overlapping and not config.ignore_objective
    )


def end_for_stalls(config: Any) -> End | None:
    """Where the stalls are to go. Without timing there are none."""
    constraints = config.constraints
    if config.ignore_objective or constraints.functional_only:
        return None
    if constraints.move_stalls_to_bottom is True:
        return "bottom"
    return "top" if constraints.move_stalls_to_top is True else None


def stall_range(config: Any) -> tuple[int, int]:
    """The fewest and the most stalls that SLOTHY's own search would try."""
    constraints = config.constraints
    if constraints.functional_only:
        return 0, 0
    if config.variable_size:
        # That search makes its first attempt before it looks at the maximum.
        return 0, max(constraints.stalls_maximum_attempt, constraints.stalls_first_attempt)
    return constraints.stalls_minimum_attempt, constraints.stalls_maximum_attempt
