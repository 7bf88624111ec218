"""The measured beams of a design, each beside its prediction, and the fit to them all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pgui.common import InputError, Progress, Steps, list_some
from pgui.design import Design
from pgui.result import STATUS_LABELS, Result
from pgui.studies.measured.channels import ChannelFit
from pgui.studies.measured.fitting import NoFitError, fit_steps
from pgui.studies.measured.measurement import MeasuredPattern, Measurement
from pgui.studies.measured.overlay import Overlay
from pgui.studies.saving.saved_result import Kept


@dataclass(frozen=True, eq=False)
class MeasuredBeams:
    """What measurements show of an array's beams, and of its channels.

    Attributes:
        beams: Each measurement beside its prediction, with its own compliance table.
        fit: The channels' errors; None if they cannot be fitted.
        why_no_fit: The reason for that.
        fit_level: Whether a level offset was asked for.
        fit_pointing: Whether a pointing offset was.
        undetermined: The ports that the measurements cannot tell, also if that prevents the fit.
    """

    beams: tuple[Overlay, ...]
    fit: ChannelFit | None
    why_no_fit: str = ""
    fit_level: bool = False
    fit_pointing: bool = False
    undetermined: tuple[str, ...] = ()

    @property
    def met(self) -> bool:
        """Whether every measurement meets its beam's request, as far as it reaches."""
        return all(beam.met for beam in self.beams)

    @property
    def status(self) -> str:
        """As ``Result.status``."""
        return "not met" if not self.met else "check" if self.warnings else "met"

    @property
    def dead(self) -> tuple[str, ...]:
        """The names of the dead ports."""
        return () if self.fit is None else self.fit.dead

    def _named(self, beam: Overlay, texts: Sequence[str]) -> list[str]:
        return [f"{beam.name}: {text}" if len(self.beams) > 1 else text for text in texts]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of each measurement, and then those of the fit."""
        own = [text for beam in self.beams for text in self._named(beam, beam.warnings)]
        return *own, *(self.fit.warnings if self.fit else ())

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of the fit, or why there is none, and then those of each measurement."""
        own = [text for beam in self.beams for text in self._named(beam, beam.notes)]
        return *(self.fit.notes if self.fit else [self.why_no_fit]), *own

    def require_fit(self, trust: bool = False) -> ChannelFit:
        """The fit, or an InputError if there is none, or if it has doubts and no ``trust``."""
        if self.fit is None:
            raise InputError(f"There is no calibration. {self.why_no_fit}")
        if self.fit.doubts and not trust:
            raise InputError(
                f"The fit is in doubt, so it gives no calibration. {' '.join(self.fit.doubts)} If "
                "the measurement is right, say so (--trust-fit)."
            )
        return self.fit

    def calibrated(self, design: Design | None = None, trust: bool = False) -> Design:
        """A design with the fit as its calibration, and with the dead channels switched off.

        Args:
            design: A request on the array and with the calibration that were measured. By default
                it is the last measured beam's.
            trust: Whether to take a fit that has ``doubts``.
        """
        fit = self.require_fit(trust)
        design = design or fit.design
        if design.hardware.calibration not in (fit.design.hardware.calibration, fit.calibration):
            raise InputError(
                "This design has another calibration than the beam that was measured, as transmit "
                "and receive do. The fit does not belong to it."
            )
        return fit.applied_to(design)

    def __str__(self) -> str:
        met = sum(beam.met for beam in self.beams)
        text = f"{STATUS_LABELS[self.status]}: {met} of {len(self.beams)} measured beams comply."
        if len(self.beams) == 1:
            text = str(self.beams[0])
        if self.dead:
            text += f" Dead: port {list_some(self.dead)}."
        return text + " ⚠ The fit has a warning." * bool(self.fit and self.fit.warnings)


def measured_steps(
    measurements: Sequence[Measurement],
    fit_level: bool = False,
    fit_pointing: bool = False,
    results: Sequence[Result] = (),
) -> Steps[MeasuredBeams]:
    """Compare and judge each measurement, and fit the channels to them all.

    ``results`` are those of the measurements' beams, where they are already at hand.
    """
    if not measurements:
        raise InputError("There is no measured beam.")
    overlays = []
    for number, each in enumerate(measurements):
        yield Progress(f"Judging {each.pattern.name}", number / len(measurements))
        result = results[number] if results else each.beam.result()
        overlays.append(Overlay(each, result, fit_level, fit_pointing))
    offsets = fit_level, fit_pointing
    try:
        fit = yield from fit_steps(overlays)
    except NoFitError as error:
        return MeasuredBeams(tuple(overlays), None, str(error), *offsets, error.undetermined)
    return MeasuredBeams(tuple(overlays), fit, "", *offsets, fit.undetermined)


def paired(
    patterns: Sequence[MeasuredPattern], results: Sequence[Result], paths: Sequence[str] = ()
) -> tuple[list[Measurement], list[Result]]:
    """Each pattern with its beam: all with the one result, or each with its own in turn.

    ``paths`` has the ``Measurement.path`` of each result, if they come from a list of beams.
    """
    if len(results) not in (1, len(patterns)):
        names = list_some([pattern.name for pattern in patterns])
        raise InputError(
            f"There are {len(results)} beams for the measured {names}. Give one beam for each "
            "pattern, or one for all."
        )
    named = zip(results, paths or [""] * len(results), strict=True)
    repeats = len(patterns) // len(results)
    beams = [(Kept.of(result), path) for result, path in named] * repeats
    pairs = zip(patterns, beams, strict=True)
    return [Measurement(pattern, *beam) for pattern, beam in pairs], list(results) * repeats
