"""From measured beams to the channels' errors: which measurements count, and what is in doubt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Mask, Real, Steps, decibels, list_some
from pgui.studies.measured.channels import DEAD_UNDER, ChannelFit, factors_of, same_hardware
from pgui.studies.measured.least_squares import Observation, estimate_steps
from pgui.studies.measured.origin import shift_steps
from pgui.studies.measured.overlay import Overlay

MOST_CHANNELS = 2048
"""The fit holds several matrices of samples by channels, which then take about 2 GB."""
_SAMPLES_PER_CHANNEL, _ENOUGH_SAMPLES = 8, 6000
"""A sphere is thinned to this many samples for each channel, but to no fewer than these."""
_POOR_FIT_DB = -15.0
"""A residual over this, relative to the pattern's mean power, is too much to be noise."""
_UNCALIBRATED_ERROR = 0.7
"""An rms error over this is about 40° or 5 dB."""
_LIKELIER = 0.5
"""Another convention is suggested if it leaves under this share of the mismatch."""
_NOTABLE_SHIFT_WL = 0.005
"""A smaller shift would be written as 0.00 λ."""


class NoFitError(InputError):
    """The measurements tell nothing about the channels. The message says why."""

    def __init__(self, message: str, undetermined: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.undetermined = undetermined


def _why_unused(overlay: Overlay, reference: Overlay) -> str | None:
    array, other = overlay.result.design.array, reference.result.design.array
    if not overlay.samples.has_phase:
        return "it holds magnitudes alone"
    if not overlay.samples.coherent:
        return "it lacks one of the beam's two polarizations"
    if not same_hardware(array, other):
        return "it was measured on another array"
    if overlay.measurement.path != reference.measurement.path:
        return "its beam has another calibration, as transmit and receive do"
    own_hz, other_hz = (o.pattern.patterns.frequency_hz for o in (overlay, reference))
    if own_hz and other_hz and not same_frequency(own_hz, other_hz):
        return "it is at another frequency"
    return None


def _mismatch(first: Complex, second: Complex) -> float:
    """The share of one field's power that no multiple of the other explains."""
    powers = float(np.linalg.norm(first) * np.linalg.norm(second)) ** 2
    return float(1 - abs(np.vdot(first, second)) ** 2 / max(powers, 1e-300))


def _conventions(overlay: Overlay) -> Iterator[str]:
    """Where the prediction looks far more like the measurement under another convention."""
    (theta_deg, phi_deg), measured = overlay.directions_deg, overlay.samples.fields
    direct, mirrored = (overlay.prediction.fields(s * theta_deg, phi_deg) for s in (1, -1))
    measured = measured[: len(direct)]
    known = np.isfinite(direct) & np.isfinite(mirrored)
    own = _mismatch(measured[known], direct[known])
    for other, doubt in (
        (direct.conj(), "with its phases negated. Phase must rise as a path gets shorter"),
        (mirrored, "with its angles counted the other way. θ must rise towards the cut's φ"),
    ):
        if own > 1e-6 and _mismatch(measured[known], other[known]) < _LIKELIER * own:
            yield f"{overlay.name} is more like the prediction {doubt}."
            return


def _observe(overlay: Overlay, calibration: Complex) -> Steps[tuple[Observation, Real]]:
    """The samples and their model under this calibration, and the shift of the phase reference."""
    prediction, design = overlay.prediction, overlay.result.design
    radiator, active, count = prediction.radiator, design.array.active, len(design.array)
    known = np.flatnonzero(prediction.reaches(*overlay.directions_deg))
    if known.size > (most := max(_SAMPLES_PER_CHANNEL * count, _ENOUGH_SAMPLES)):
        known = np.sort(np.random.default_rng(0).choice(known, most, replace=False))
    theta_deg, phi_deg = (angles[known] for angles in overlay.directions_deg)
    names, own = overlay.samples.coherent, factors_of(design.hardware.calibration, count)
    weights = prediction.weights * (calibration / own)[active]
    parts = [radiator.fields(theta_deg, phi_deg, name) * weights for name in names]
    model = np.zeros((len(parts) * known.size, count), complex)
    model[:, active] = np.vstack(parts)
    measured = overlay.samples.fields[: len(names), known].ravel()
    vectors = np.tile(unit_vectors(theta_deg, phi_deg), (len(parts), 1))
    shift_wl = yield from shift_steps(model, measured, vectors, radiator.centres_wl)
    return Observation(model, measured * phasors(-vectors @ shift_wl)), shift_wl


def _why_undetermined(observations: Sequence[Observation], untold: Mask) -> str:
    """Whether the channels are fed too weakly, or look like others in the measured directions."""
    strengths = sum(each.gram.diagonal().real / each.gram.trace().real for each in observations)
    strengths = np.asarray(strengths)
    if strengths[untold].max() < 0.1 * np.median(strengths[strengths > 0]):
        return "Their weights are too weak. Measure a beam that drives them harder."
    return (
        "In the measured directions they look like other channels, or their weights are too weak "
        "for the noise. Measure wider angles, other cuts or the sphere, or further beams."
    )


def _what_to_check(
    fit: ChannelFit, observations: Sequence[Observation], doubts: Sequence[str]
) -> Iterator[str]:
    """The warnings on a fit. One that tells under half of the channels is refused."""
    if untold := fit.undetermined:
        why = _why_undetermined(observations, np.array(fit.states) == "undetermined")
        if len(untold) > fit.told.sum() or not fit.is_live.any():
            count = f"{len(untold)} of the {len(untold) + fit.told.sum()} channels"
            cannot = f"No fit is possible: the measurements cannot tell {count}"
            raise NoFitError(
                " ".join([f"{cannot}, port {list_some(untold)}.", why, *doubts]), untold
            )
        yield (
            f"The measurements cannot tell port {list_some(untold, 12)}, whose calibration stays "
            f"as it was. {why}"
        )
    errors = fit.errors[fit.is_live]
    if np.sqrt(np.mean(np.abs(errors - 1) ** 2)) > _UNCALIBRATED_ERROR:
        yield (
            "The errors are as large as those of an array that was never calibrated. If yours was, "
            "the measurement belongs to other weights."
        )


def fit_steps(overlays: Sequence[Overlay]) -> Steps[ChannelFit]:
    """Fit the channels to every measurement that goes with the last one that has a phase.

    Raises:
        NoFitError: No measurement has a phase, or they tell too few channels.
    """
    reference = next((o for o in reversed(overlays) if o.samples.coherent), overlays[-1])
    reasons = [_why_unused(overlay, reference) for overlay in overlays]
    if all(reasons):
        raise NoFitError(
            f"No fit of the channels is possible from {reference.name}: {reasons[-1]}."
        )
    design = reference.measurement.beam.design
    if len(design.array) > MOST_CHANNELS:
        raise NoFitError(f"At most {MOST_CHANNELS:,} channels can be fitted.")
    notes = [
        f"{overlay.name} is left out of the fit: {reason}."
        for overlay, reason in zip(overlays, reasons, strict=True)
        if reason
    ]
    used = [overlay for overlay, reason in zip(overlays, reasons, strict=True) if not reason]
    calibration, observations = factors_of(design.hardware.calibration, len(design.array)), []
    for overlay in used:
        observation, shift_wl = yield from _observe(overlay, calibration)
        observations.append(observation)
        if np.abs(shift_wl).max() >= _NOTABLE_SHIFT_WL:
            x, y, z = shift_wl
            notes.append(
                f"In {overlay.name}, the array's origin lies at ({x:z.2f}, {y:z.2f}, {z:z.2f}) λ "
                "from the phase reference. That shift is taken out."
            )
    estimate = yield from estimate_steps(observations, DEAD_UNDER)
    on = np.array(design.array.enabled)
    told = estimate.told & on
    doubts: list[str] = []
    residuals = [np.mean(np.abs(each.residual(estimate.errors)) ** 2) for each in observations]
    peaks = [np.abs(each.measured).max() ** 2 for each in observations]
    for overlay, each, residual in zip(used, observations, residuals, strict=True):
        doubts += _conventions(overlay)
        if decibels(residual / np.mean(np.abs(each.measured) ** 2)) > _POOR_FIT_DB:
            doubts.append(
                f"No errors of the channels explain {overlay.name} well. Check its weights, its "
                "frequency, its plane and the element's pattern."
            )
    residual_db = float(decibels(np.max(np.divide(residuals, peaks))))
    errors, path = np.where(told, estimate.errors, 1), reference.measurement.path
    fit = ChannelFit(design, errors, estimate.uncertainty, told, residual_db, path=path)
    warnings = [*doubts, *_what_to_check(fit, observations, doubts)]
    return replace(fit, doubts=tuple(doubts), warnings=tuple(warnings), notes=tuple(notes))
