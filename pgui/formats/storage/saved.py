"""What a .pgui file holds. Every annotated field here, and below, is saved."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pgui.common import Complex
from pgui.design import Design
from pgui.hardware.codes import States
from pgui.result import Result
from pgui.studies.beams.named import FIRST_NAME, BeamList, NamedBeam
from pgui.studies.saving.records import Studies
from pgui.studies.saving.saved_result import Kept, check_weights

RESULT_FIELDS = ("loaded_from", "weights", "ideal", "states")
"""The fields that stand for the result."""


@dataclass(frozen=True, eq=False)
class SavedDesign:
    """A design, and its weights if it had been solved. Each study has its own request.

    With named ``beams``, the design and the weights are those of the selected one.
    """

    design: Design
    weights: Complex | None = None
    ideal: Complex | None = None
    states: States | None = None
    loaded_from: str | None = None
    studies: Studies = field(default_factory=Studies)
    beams: BeamList = field(default_factory=BeamList)

    @property
    def kept(self) -> Kept | None:
        """The weights and codes as one value."""
        if self.weights is None:
            return None
        return Kept(self.design, self.weights, self.ideal, self.states, self.loaded_from)

    @property
    def beam_list(self) -> BeamList:
        """The named beams, or else the design's one beam as a list."""
        return self.beams or BeamList((NamedBeam(FIRST_NAME, self.design, kept=self.kept),))

    def with_beams(self, beams: BeamList) -> SavedDesign:
        """With this list, and with the design and the weights of its selected beam."""
        beam = beams.current
        held = {name: beam.kept and getattr(beam.kept, name) for name in RESULT_FIELDS}
        return replace(self, design=beam.design, beams=beams, **held)  # type: ignore[arg-type]

    def with_design(self, design: Design) -> SavedDesign:
        """After an edit of the request. The other beams follow in what they share with it, and
        only locked weights outlive a change."""
        if design == self.design:
            return self
        if self.beams:
            return self.with_beams(self.beams.edited(design))
        return replace(self, design=design).with_result(None)

    def with_selected(self, one: SavedDesign) -> SavedDesign:
        """With the design and the weights of ``one``, as the selected beam or the only one."""
        held = {name: getattr(one, name) for name in RESULT_FIELDS}
        return replace(self, design=one.design, **held)._with_list_in_step()

    def _with_list_in_step(self) -> SavedDesign:
        if not self.beams:
            return self
        kept = self.kept
        locked = self.beams.current.locked and kept is not None
        beams = self.beams.with_weights(None).edited(self.design)
        beam = replace(beams.current, design=self.design, kept=kept, locked=locked)
        return replace(self, beams=beams.replacing({beams.selected: beam}))

    def result(self) -> Result | None:
        """The saved weights, with their figures recomputed."""
        from pgui.solving import restore

        if self.weights is None:
            return None
        return restore(self.design, self.weights, self.ideal, self.states, self.loaded_from)

    def with_result(self, result: Result | None) -> SavedDesign:
        """With the weights of this result, or with none, as it is written to a file."""
        saved = self.with_selected(self._alone_with(result))
        return replace(saved, beams=saved.beams.compacted())

    def _alone_with(self, result: Result | None) -> SavedDesign:
        if result is None:
            return SavedDesign(self.design)
        source, states = result.loaded_from, result.states
        if source is None and states is None and self.design.hardware.quantized:
            source = "before quantization"
        ideal = None if result.ideal is None else result.ideal.weights
        return SavedDesign(self.design, result.weights, ideal, states, source)

    def check(self) -> None:
        """Raise ValueError unless the weights and codes, as read from a file, fit the design."""
        check_weights(self.design, self.weights, self.ideal, self.states)
        solved = self.weights is not None and self.loaded_from is None
        if solved and self.states is None and self.design.hardware.quantized:
            raise ValueError("the weights' codes are missing")
        if self.beams and self.beams.current.design != self.design:
            raise ValueError("the design is not that of the selected beam")
