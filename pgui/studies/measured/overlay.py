"""One measured beam beside its prediction: the offsets, the difference, and the verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.common import InputError, Real, decibels, list_some
from pgui.requirements import Requirement
from pgui.result import STATUS_LABELS, Result
from pgui.solving.problems import drawn_zones
from pgui.studies.measured.compliance import judge
from pgui.studies.measured.measurement import Measurement
from pgui.studies.measured.offsets import (
    LARGEST_POINTING_DEG,
    Pointing,
    fit_pointing,
    level_offset_db,
)
from pgui.studies.measured.prediction import Prediction, at_measured_frequency
from pgui.studies.measured.samples import MeasuredSamples
from pgui.studies.views.limit_lines import LimitLine, lines_along, lines_on_cut

_FEWEST_SAMPLES = 5
"""A cut with fewer samples shows no lobe, and cannot be interpolated."""
_SAMPLES_PER_LOBE = 3.0
"""With fewer, the top of a lobe can lie some tenths of a dB over what the samples give."""
_LINE_POINTS = 1801


@dataclass(frozen=True, eq=False)
class Trace:
    """The two patterns (M,) along the cut ``phi_deg``, with the offsets taken out of the measured
    one. The prediction is NaN where the array's patterns do not reach.

    The ``limits`` are relative to ``g0_db``: the measured G0 as it is drawn, where there is one.
    """

    phi_deg: float
    theta_deg: Real
    measured_db: Real
    predicted_db: Real
    limits: list[LimitLine]
    g0_db: float

    @property
    def difference_db(self) -> Real:
        return self.measured_db - self.predicted_db


class Overlay:
    """A measured pattern, judged by the request of the beam that it was measured for.

    Attributes:
        result: That beam, at the measurement's frequency.
        requirements: The rows of its compliance table that the measurement reaches.
        g0_dbi: The lowest gain that was measured in the mainlobe; None for relative levels.
        sll_db: The highest sidelobe that was measured, relative to that gain.
        level_offset_db: How far the measurement lies over the prediction. It is None unless it was
            asked for or the levels are relative. It moves the traces, and never a verdict.
        pointing: How far the measurement is turned from the prediction, if that was asked for. It
            is taken out of the traces, the verdict and the fit.
    """

    def __init__(
        self, measurement: Measurement, solved: Result, fit_level: bool, fit_aim: bool
    ) -> None:
        self.measurement = measurement
        self.pattern = pattern = measurement.pattern.beside_cut(solved.design.phi_deg)
        self.name, self.result = pattern.name, at_measured_frequency(solved, pattern)
        self._asked = solved.requirements
        self.prediction = prediction = Prediction(self.result)
        self.samples = samples = MeasuredSamples(pattern, prediction.radiator)
        if np.count_nonzero(prediction.reaches(*samples.directions_deg)) < _FEWEST_SAMPLES:
            raise InputError(
                f"{self.name} covers {pattern.patterns.grid}, where the array's patterns hold "
                f"fewer than {_FEWEST_SAMPLES} of its samples."
            )
        self.pointing = fit_pointing(samples, prediction) if fit_aim else None
        self._turn = self.pointing or Pointing()
        self.directions_deg = self._turn.to_array(*samples.directions_deg)
        self._predicted = prediction.power(*self.directions_deg)
        self._measured = samples.power
        self._offset_db = level_offset_db(self._measured, self._predicted)
        self.level_offset_db = self._offset_db if fit_level or not samples.absolute else None
        extents_wl = (prediction.radiator.extent_wl(phi) for phi in self.planes_deg)
        self._lobe_deg = float(np.degrees(1 / max(np.hypot(*each) for each in extents_wl)))
        noise = samples.noise(self._lobe_deg)
        self._judged = judge(self.result, samples.cuts, self._power_at, samples.absolute, noise)
        self.requirements: tuple[Requirement, ...] = self._judged.rows
        self.g0_dbi = self._judged.g0_db if samples.absolute else None
        self.sll_db = self._judged.sll_db
        self._zones = drawn_zones(self.result.design, self.result.reach)

    def _power_at(self, theta_deg: Real, phi_deg: Real, cross_polar: bool) -> Real:
        return self.samples.power_at(*self._turn.to_range(theta_deg, phi_deg), cross_polar)

    @property
    def is_judged(self) -> bool:
        """Whether it reaches the mainlobe, and can answer some row if the beam has any."""
        return self._judged.g0_db is not None and (bool(self.requirements) or not self._asked)

    @property
    def met(self) -> bool:
        """Whether it is judged, and meets every row that it reaches."""
        return self.is_judged and all(row.met for row in self.requirements)

    @property
    def status(self) -> str:
        """As ``Result.status``."""
        return "not met" if not self.met else "check" if self.warnings else "met"

    @property
    def not_judged(self) -> tuple[str, ...]:
        """The labels of the beam's rows that the measurement cannot answer."""
        judged = {row.label for row in self.requirements}
        return tuple(row.label for row in self._asked if row.label not in judged)

    @cached_property
    def difference_db(self) -> float:
        """The rms difference of the two fields' magnitudes, in dB under the predicted peak."""
        known = np.isfinite(self._predicted)
        measured = self._measured[known] / 10 ** ((self.level_offset_db or 0.0) / 10)
        square = np.mean((np.sqrt(measured) - np.sqrt(self._predicted[known])) ** 2)
        return float(decibels(square) - self.result.peak_dbi)

    @property
    def planes_deg(self) -> list[float]:
        """The φ of each cut that was measured."""
        return [cut.phi_deg for cut in self.samples.cuts]

    @property
    def principal_planes(self) -> list[int]:
        """The places in ``planes_deg`` of the cut nearest the beam's own, and of that across it."""
        region = self.result.design.beam.region_at(self.result.design.phi_deg)
        apart_deg = np.subtract.outer(self.planes_deg, region.centre_deg[1] + np.array([0, 90]))
        nearest = np.abs((apart_deg + 90) % 180 - 90).argmin(axis=0)
        return list(dict.fromkeys(nearest.tolist()))

    def trace(self, plane: int = 0) -> Trace:
        """Along one of ``planes_deg``, by its place there."""
        cuts = self.samples.cuts
        first = sum(cut.theta_deg.size for cut in cuts[:plane])
        part, cut = slice(first, first + cuts[plane].theta_deg.size), cuts[plane]
        in_plane = np.cos(np.radians(cut.phi_deg - self._turn.phi_deg))
        beside = np.sin(np.radians(cut.phi_deg - self._turn.phi_deg))
        turn_deg = self._turn.along_deg * in_plane + (self._turn.across_deg or 0.0) * beside
        offset_db, g0_db = self.level_offset_db or 0.0, self._judged.g0_db
        return Trace(
            cut.phi_deg,
            cut.theta_deg - turn_deg,
            decibels(self._measured[part]) - offset_db,
            decibels(self._predicted[part]),
            self._limit_lines(cut.phi_deg, float(np.abs(cut.theta_deg).max())),
            self.result.g0_dbi if g0_db is None else g0_db - offset_db,
        )

    def _limit_lines(self, phi_deg: float, reach_deg: float) -> list[LimitLine]:
        if self._zones.on_cut:
            is_own = np.isclose(phi_deg, self.result.design.phi_deg)
            return lines_on_cut(self._zones, reach_deg) if is_own else []
        theta_deg = np.linspace(-reach_deg, reach_deg, _LINE_POINTS)
        return lines_along(self._zones, theta_deg, unit_vectors(theta_deg, phi_deg))

    def _doubts(self) -> Iterator[str]:
        design = self.result.design
        if self._judged.g0_db is None:
            cut = f" on the cut φ = {design.phi_deg:g}°" * design.beam.on_cut
            yield f"It does not reach the mainlobe{cut}, so it cannot be judged."
        elif not self.is_judged:
            yield "It can answer none of the beam's requirements, so it cannot be judged."
        yield from self.pattern.warnings
        step_deg = self.pattern.patterns.grid.theta_step_deg
        if step_deg > (needed_deg := self._lobe_deg / _SAMPLES_PER_LOBE):
            yield (
                f"Its steps of {step_deg:g}° can miss the top of a lobe. Measure in steps of "
                f"{needed_deg:.2g}° or less."
            )
        turn = self._turn
        if max(abs(turn.along_deg), abs(turn.across_deg or 0)) > 0.99 * LARGEST_POINTING_DEG:
            yield f"No pointing offset within ±{LARGEST_POINTING_DEG:g}° fits it."

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The rows that are missed, and then what may make the verdict wrong."""
        return *(row.miss_text for row in self.requirements if not row.met), *self._doubts()

    def _remarks(self) -> Iterator[str]:
        patterns = self.pattern.patterns
        if self._judged.partly:
            yield f"It is judged as far as its angles reach: {patterns.grid}."
        if self.not_judged:
            yield f"It cannot tell: {list_some(self.not_judged, 8)}."
        if not self.samples.absolute:
            yield "Its levels are relative, so it is drawn at the level of the prediction."
        elif self.result.gain != "realized":
            yield f"Its dBi include any loss, and the predicted {self.result.gain_label} does not."
        if self.pointing is not None:
            yield "The pointing offset is taken as the mount's, and is left out of verdict and fit."
        if patterns.frequency_hz is not None and self.result.design.array.frequency_hz is not None:
            yield f"It is compared at its own frequency, {patterns.frequency_hz / 1e9:.6g} GHz."
        yield from filter(None, [self.samples.note, *self.pattern.notes])

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, and what the measurement leaves open."""
        return tuple(self._remarks())

    @property
    def figures(self) -> list[str]:
        """The measured figures beside the predicted ones, and the offsets, in words."""
        result, found = self.result, []
        if self.g0_dbi is not None:
            found.append(f"G0 {self.g0_dbi:.2f} dBi (predicted {result.g0_dbi:.2f})")
        if self.sll_db is not None:
            predicted = "none" if result.sll_db is None else f"{result.sll_db:.2f}"
            found.append(f"oSLL {self.sll_db:.2f} dB (predicted {predicted})")
        found.append(f"rms difference {self.difference_db:.1f} dB from the peak")
        if self.level_offset_db is not None:
            found.append(f"level offset {self.level_offset_db:+z.2f} dB")
        if self.pointing is not None:
            found.append(f"pointing offset {self.pointing}")
        return found

    def __str__(self) -> str:
        verdict = STATUS_LABELS[self.status] if self.is_judged else "Not judged"
        if self.met and (self._judged.partly or self.not_judged):
            verdict += ", as far as measured"
        return f"{verdict}: {', '.join(self.figures)}."
