"""A result as it is saved: its request and its weights. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pgui.common import Complex
from pgui.design import Design
from pgui.hardware.codes import States, StateSpace
from pgui.result import Result


def check_weights(
    design: Design, weights: Complex | None, ideal: Complex | None, states: States | None
) -> None:
    """Raise ValueError unless weights and codes, as read from a file, fit the design."""
    array, hardware = design.array, design.hardware
    for name, values in (("weights", weights), ("ideal", ideal)):
        if values is not None and not (values.shape == (len(array),) and np.isfinite(values).all()):
            raise ValueError(f"{name} has the wrong type or size")
    if states is None:
        return
    if weights is None or not hardware.quantized:
        raise ValueError("there are codes, but no weights or no hardware that takes codes")
    if {states.amplitude.dtype.kind, states.phase.dtype.kind} - set("iu"):
        raise ValueError("states has the wrong type or size")
    StateSpace(hardware, array.active).check(states)


@dataclass(frozen=True, eq=False)
class Kept:
    """All that it takes to have a result again."""

    design: Design
    weights: Complex
    ideal: Complex | None = None
    states: States | None = None
    loaded_from: str | None = None
    solve_seconds: float = 0.0

    def __post_init__(self) -> None:
        check_weights(self.design, self.weights, self.ideal, self.states)

    @classmethod
    def of(cls, result: Result) -> Self:
        ideal = None if result.ideal is None else result.ideal.weights
        rest = result.states, result.loaded_from, result.solve_seconds
        return cls(result.design, result.weights, ideal, *rest)

    def result(self) -> Result:
        from pgui.solving import restore

        result = restore(self.design, self.weights, self.ideal, self.states, self.loaded_from)
        return replace(result, solve_seconds=self.solve_seconds)
