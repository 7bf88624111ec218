"""What a .pgui file holds. Every annotated field here, and below, is saved."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex
from pgui.design import Design
from pgui.hardware.codes import States, StateSpace
from pgui.result import Result

RESULT_FIELDS = ("loaded_from", "weights", "ideal", "states")
"""The fields that stand for the result."""


@dataclass(frozen=True, eq=False)
class SavedDesign:
    """A design, and its weights if it had been solved."""

    design: Design
    weights: Complex | None = None
    ideal: Complex | None = None
    states: States | None = None
    loaded_from: str | None = None

    def result(self) -> Result | None:
        """The saved weights, with their figures recomputed."""
        from pgui.solving import restore

        if self.weights is None:
            return None
        return restore(self.design, self.weights, self.ideal, self.states, self.loaded_from)

    def with_result(self, result: Result | None) -> SavedDesign:
        """With the weights of this result, or with none."""
        if result is None:
            return replace(self, weights=None, ideal=None, states=None, loaded_from=None)
        source, states = result.loaded_from, result.states
        if source is None and states is None and self.design.hardware.quantized:
            source = "before quantization"
        ideal = None if result.ideal is None else result.ideal.weights
        return replace(self, weights=result.weights, ideal=ideal, states=states, loaded_from=source)

    def check(self) -> None:
        """Raise ValueError unless the weights and codes, as read from a file, fit the design."""
        array, hardware = self.design.array, self.design.hardware
        for name, values in (("weights", self.weights), ("ideal", self.ideal)):
            if values is not None and not (
                values.shape == (len(array),) and np.isfinite(values).all()
            ):
                raise ValueError(f"{name} has the wrong type or size")
        if self.states is None:
            if self.weights is not None and self.loaded_from is None and hardware.quantized:
                raise ValueError("the weights' codes are missing")
            return
        if self.weights is None or not hardware.quantized:
            raise ValueError("there are codes, but no weights or no hardware that takes codes")
        if {self.states.amplitude.dtype.kind, self.states.phase.dtype.kind} - set("iu"):
            raise ValueError("states has the wrong type or size")
        StateSpace(hardware, array.active).check(self.states)
