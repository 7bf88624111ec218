"""What a .pgui file holds. Every annotated field here, and below, is saved."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pgui.common import Complex
from pgui.design import Design
from pgui.hardware.codes import States
from pgui.result import Result
from pgui.studies.saving.records import Studies
from pgui.studies.saving.saved_result import check_weights

RESULT_FIELDS = ("loaded_from", "weights", "ideal", "states")
"""The fields that stand for the result."""


@dataclass(frozen=True, eq=False)
class SavedDesign:
    """A design, and its weights if it had been solved. Each study has its own request."""

    design: Design
    weights: Complex | None = None
    ideal: Complex | None = None
    states: States | None = None
    loaded_from: str | None = None
    studies: Studies = field(default_factory=Studies)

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
        check_weights(self.design, self.weights, self.ideal, self.states)
        solved = self.weights is not None and self.loaded_from is None
        if solved and self.states is None and self.design.hardware.quantized:
            raise ValueError("the weights' codes are missing")
