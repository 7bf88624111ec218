"""The monopulse ratio Δ/Σ: a difference beam's field over a sum beam's, along its axis.

Each field is scaled so that its square is the gain. Importing this module loads no solver.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pgui.common import Complex, InputError, Progress, Real, Steps, decibels, report_as
from pgui.design import Design
from pgui.result import Result
from pgui.studies.series import Series

if TYPE_CHECKING:
    from pgui.synthesis.difference.axis import Axis
    from pgui.synthesis.regions.spectrum import Spectrum

PENCIL = "Pencil beam"
"""The name of the sum beam that is solved for the purpose."""
_SPAN_LOBES, _SAMPLES_TO_A_SIDE = 2.5, 400
"""The patterns are traced this far to each side, which takes in the first sidelobes."""
_USABLE_DB = 10.0
"""The ratio is given where the sum beam is within this of its gain at the centre. Beyond, it grows
without end towards the sum's first null."""
_HALF_POWER_DB = 3.0
_IN_QUADRATURE = 0.1
"""A part of Δ/Σ in quadrature is worth a warning from this share of the largest ratio."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Both beams at one frequency, or None for the array's own, at each of the study's offsets.

    ``ratio`` is the part of Δ/Σ that a tracker uses, with the phase between the two channels set so
    that it rises through the centre at the band's middle. ``quadrature`` is the other part. Both
    are NaN where the sum beam is too weak.
    """

    frequency_hz: float | None
    sum_dbi: Real
    difference_dbi: Real
    ratio: Real
    quadrature: Real


def _stretch_round(held: Real, centre: int) -> slice:
    """The run of true values that holds the centre."""
    before, after = np.flatnonzero(~held[:centre]), np.flatnonzero(~held[centre:])
    return slice(before[-1] + 1 if before.size else 0, centre + after[0] if after.size else None)


@dataclass(frozen=True, eq=False)
class Monopulse(Series):
    """``curves`` has one entry, or over a band those of its middle and then of its two ends.

    ``offsets_deg`` (M,) are the angles from the difference beam's centre, which is among them. The
    figures are those of the first curve. ``channel_phase_deg`` is the phase that the difference
    channel needs, on top of its weights, for the ratio to be real and rising.
    """

    difference: Result
    sum: Result
    sum_name: str
    offsets_deg: Real
    curves: tuple[Curve, ...]
    channel_phase_deg: float

    @property
    def results(self) -> list[Result]:
        return [self.difference, self.sum]

    @property
    def names(self) -> list[str]:
        return ["Difference", self.sum_name]

    @property
    def _centre(self) -> int:
        return int(np.abs(self.offsets_deg).argmin())

    @property
    def slope_per_deg(self) -> float:
        """The slope of Δ/Σ at the centre."""
        beside = [self._centre - 1, self._centre + 1]
        return float(np.diff(self.curves[0].ratio[beside])[0] / np.ptp(self.offsets_deg[beside]))

    @property
    def sum_width_deg(self) -> float | None:
        """The sum beam's width 3 dB under its peak; None if it is wider than what was traced."""
        curve = self.curves[0]
        peak = int(np.where(np.isfinite(curve.ratio), curve.sum_dbi, -np.inf).argmax())
        over_db = curve.sum_dbi - curve.sum_dbi[peak] + _HALF_POWER_DB
        held = _stretch_round(over_db >= 0, peak)
        if held.start == 0 or held.stop is None:
            return None
        pairs = [held.start - 1, held.start], [held.stop, held.stop - 1]
        return float(np.ptp([np.interp(0, over_db[two], self.offsets_deg[two]) for two in pairs]))

    @property
    def slope_per_beamwidth(self) -> float | None:
        """The normalized monopulse slope: ``slope_per_deg`` times ``sum_width_deg``."""
        return None if (width_deg := self.sum_width_deg) is None else self.slope_per_deg * width_deg

    @property
    def unambiguous_deg(self) -> tuple[float, float]:
        """The offsets between which Δ/Σ only rises, so that it tells one angle."""
        rising = _stretch_round(np.diff(self.curves[0].ratio) > 0, self._centre)
        ends = self.offsets_deg[rising.start], self.offsets_deg[rising.stop or -1]
        return float(ends[0]), float(ends[1])

    @property
    def boresight_error_deg(self) -> float | None:
        """The offset at which Δ/Σ crosses zero; over a band, the largest. None if it does not."""
        errors_deg = []
        for curve in self.curves:
            crossings = np.flatnonzero((curve.ratio[:-1] <= 0) & (curve.ratio[1:] > 0))
            if not crossings.size:
                return None
            two = crossings[np.abs(crossings - self._centre).argmin()] + np.arange(2)
            errors_deg.append(float(np.interp(0, curve.ratio[two], self.offsets_deg[two])))
        return max(errors_deg, key=abs)

    @property
    def own_warnings(self) -> tuple[str, ...]:
        curve = self.curves[0]
        share = np.nanmax(np.abs(curve.quadrature)) / np.nanmax(
            np.hypot(curve.ratio, curve.quadrature)
        )
        text = (
            f"Up to {share:.0%} of Δ/Σ is in quadrature. The sum beam's phase does not follow the "
            "difference beam's, as that of a wide beam seldom does."
        )
        return (text,) if share > _IN_QUADRATURE else ()

    @property
    def notes(self) -> tuple[str, ...]:
        own = f"Δ is taken with {self.channel_phase_deg:z.1f}° added to the phase of its weights."
        return (own, *super().notes)

    def figures(self) -> dict[str, object]:
        """The JSON keys of the ratio."""
        keys = "slope_per_deg", "slope_per_beamwidth", "sum_width_deg", "unambiguous_deg"
        more = "boresight_error_deg", "channel_phase_deg", "sum_name"
        return {key: getattr(self, key) for key in (*keys, *more)}

    def __str__(self) -> str:
        low_deg, high_deg = self.unambiguous_deg
        text = f"Δ/Σ rises by {self.slope_per_deg:.3g} per degree"
        if (normalized := self.slope_per_beamwidth) is not None:
            text += f", or {normalized:.2f} per beamwidth of the sum"
        text += f". It is unambiguous from {low_deg:.3g}° to {high_deg:.3g}°"
        if (error_deg := self.boresight_error_deg) is not None:
            text += f", with a boresight error of {error_deg:z.3f}°"
        return f"{text}."


def _fields(spectrum: Spectrum, index: int, axis: Axis, places: Real, result: Result) -> Complex:
    """A beam's field (P, M) in each polarization, whose square is the gain."""
    weights = result.weights[result.design.array.active]
    field = spectrum.view(index).fields(*axis.angles_deg(places)) @ weights
    return field / np.sqrt(spectrum.radiator_at(index).radiated(weights))


def _check(difference: Design, sum_beam: Design | None) -> None:
    if not difference.beam.is_difference:
        raise InputError("Δ/Σ needs a difference beam. Choose the shape difference.")
    if sum_beam is not None and sum_beam.beam.is_difference:
        raise InputError("The sum beam must not be a difference beam itself.")
    if sum_beam is not None and sum_beam.array != difference.array:
        raise InputError("The sum beam and the difference beam must be on the same array.")


def monopulse_of(difference: Result, sum_beam: Result, sum_name: str) -> Monopulse:
    """Δ/Σ of two finished beams, in the difference beam's polarization, kind of gain and band.

    Args:
        difference: The result of a difference beam.
        sum_beam: The result of another shape of beam on the same array.
        sum_name: What to call the sum beam.
    """
    from pgui.solving import problem_of
    from pgui.synthesis.difference.problem import DifferenceLayers

    _check(difference.design, sum_beam.design)
    layers = problem_of(difference.design).layers
    assert isinstance(layers, DifferenceLayers)
    spectrum, traces = layers.spectrum, layers.difference.traces
    lobes = (
        _SPAN_LOBES * np.arange(-_SAMPLES_TO_A_SIDE, _SAMPLES_TO_A_SIDE + 1) / _SAMPLES_TO_A_SIDE
    )
    places = np.unique(np.clip(traces.axis.places_at(lobes), *traces.place_range))
    offsets_deg = traces.axis.offsets_deg(places)
    centre, curves, turn = int(np.abs(offsets_deg).argmin()), [], 0j
    for index in dict.fromkeys([traces.middle, 0, len(spectrum.frequencies_hz) - 1]):
        delta, sigma = (
            _fields(spectrum, index, traces.axis, places, r) for r in (difference, sum_beam)
        )
        delta_dbi, sum_dbi = (decibels((np.abs(each) ** 2).sum(axis=0)) for each in (delta, sigma))
        ratio = (delta * sigma.conj()).sum(axis=0) / 10 ** (sum_dbi / 10)
        if index == traces.middle:
            if sum_dbi[centre] < sum_beam.peak_dbi - _USABLE_DB:
                raise InputError(
                    f"{sum_name} does not cover the difference beam's centre: its gain there is "
                    f"{sum_beam.peak_dbi - sum_dbi[centre]:.0f} dB under its peak."
                )
            turn = np.exp(-1j * np.angle(ratio[centre + 1] - ratio[centre - 1]))
        usable = np.full(places.size, np.nan + 1j * np.nan)
        held = _stretch_round(sum_dbi > sum_dbi[centre] - _USABLE_DB, centre)
        usable[held] = turn * ratio[held]
        hz = spectrum.frequencies_hz[index]
        curves.append(Curve(hz, sum_dbi, delta_dbi, usable.real, usable.imag))
    phase_deg = float(np.angle(turn, deg=True))
    return Monopulse(difference, sum_beam, sum_name, offsets_deg, tuple(curves), phase_deg)


def pencil_design(difference: Design) -> Design:
    """The sum beam that goes with a difference beam: the most gain at its centre, under the same
    limits. A required level or a typed transition was meant for two lobes, so it is dropped."""
    beam = replace(difference.beam, shape="flat", null_db=None, transition_deg=None)
    return replace(difference, beam=beam, required_g0_dbi=None, required_eirp_dbm=None)


def monopulse_steps(
    difference: Design | Result, sum_beam: Design | Result | None = None, sum_name: str = "Sum"
) -> Steps[Monopulse]:
    """Solve whichever beam has no weights yet, and form Δ/Σ.

    Args:
        difference: A difference beam, or its result.
        sum_beam: The sum beam, or its result. By default, a pencil beam under the same limits.
        sum_name: What to call a sum beam that is given.
    """
    from pgui.solving import solve_steps

    def design_of(beam: Design | Result) -> Design:
        return beam.design if isinstance(beam, Result) else beam

    def result_of(beam: Design | Result, stage: Progress) -> Steps[Result]:
        return (
            beam if isinstance(beam, Result) else (yield from report_as(solve_steps(beam), stage))
        )

    _check(design_of(difference), None if sum_beam is None else design_of(sum_beam))
    if sum_beam is None:
        sum_beam, sum_name = pencil_design(design_of(difference)), PENCIL
    delta = yield from result_of(difference, Progress("Solving the difference beam", 0.0))
    sigma = yield from result_of(sum_beam, Progress("Solving the sum beam", 0.5))
    return monopulse_of(delta, sigma, sum_name)
