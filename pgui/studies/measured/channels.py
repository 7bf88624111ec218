"""Each channel's gain and phase error, fitted to measured beams, and the calibration from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Mask, Real, Steps, decibels, list_some
from pgui.design import Design
from pgui.hardware.dead_channels import DEAD_DB, without_dead_channels
from pgui.studies.measured.least_squares import Observation, estimate_steps
from pgui.studies.measured.origin import shift_steps
from pgui.studies.measured.overlay import Overlay

DEAD_UNDER = 0.1
"""A channel whose field is this share of the others', -20 dB, is past calibrating."""
MOST_CHANNELS = 2048
"""The fit holds several matrices of samples by channels, which then take about 2 GB."""
_SAMPLES_PER_CHANNEL, _ENOUGH_SAMPLES = 8, 6000
"""A sphere is thinned to this many samples for each channel, but to no fewer than these."""
_POOR_FIT_DB = -15.0
"""A residual over this, relative to the pattern's mean power, is too much to be noise."""
_LIKELIER = 0.5
"""Another convention is suggested if it leaves under this share of the mismatch."""
_SAME_PLACE_WL = 1e-3
_NOTABLE_SHIFT_WL = 0.005
"""A smaller shift would be written as 0.00 λ."""


class NoFitError(InputError):
    """The measurements tell nothing about the channels. The message says why."""


def _factors(calibration: Sequence[tuple[float, float]], count: int) -> Complex:
    gain_db, phase_deg = np.array(calibration).T if calibration else np.zeros((2, count))
    return 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))


def same_hardware(first: AnyArray, second: AnyArray) -> bool:
    """Whether two arrays have the same ports in the same places, whichever are switched on."""
    if first.ports != second.ports:
        return False
    own_hz, other_hz = first.frequency_hz, second.frequency_hz
    scale = own_hz / other_hz if own_hz and other_hz else 1.0
    apart_wl = first.elements.coordinates_wl, scale * second.elements.coordinates_wl
    return len(apart_wl[0]) == len(apart_wl[1]) and np.allclose(*apart_wl, atol=_SAME_PLACE_WL)


@dataclass(frozen=True, eq=False)
class ChannelFit:
    """How each channel differs from what the design took it to be, but for a common gain and phase.

    Attributes:
        design: The request of the last beam that was fitted, with the calibration that was in use.
        errors: The complex error (N,) of each channel, on top of that calibration. It is 1 for a
            channel that is not ``told``.
        uncertainty: The rms uncertainty (N,) of that complex number.
        told: Which channels (N,) the measurements tell.
        residual_db: What the fit leaves unexplained, rms and relative to the measured peak.
        warnings: What may make the fit wrong.
        notes: What was assumed.
    """

    design: Design
    errors: Complex
    uncertainty: Real
    told: Mask
    residual_db: float
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def is_dead(self) -> Mask:
        """The channels (N,) that lie under -20 dB, or too near that to be told from it."""
        dead: Mask = self.told & (np.abs(self.errors) < DEAD_UNDER + 1.5 * self.uncertainty)
        return dead

    @property
    def is_live(self) -> Mask:
        """The channels (N,) that have a fitted gain and phase."""
        return self.told & ~self.is_dead

    def _names(self, which: Mask) -> tuple[str, ...]:
        return tuple(self.design.array.ports[port] for port in np.flatnonzero(which))

    @property
    def dead(self) -> tuple[str, ...]:
        """The names of the dead ports."""
        return self._names(self.is_dead)

    @property
    def undetermined(self) -> tuple[str, ...]:
        """The names of the ports that are on, and that the measurements cannot tell."""
        return self._names(~self.told & np.array(self.design.array.enabled))

    @property
    def gain_db(self) -> Real:
        """Each channel's gain error (N,)."""
        return decibels(np.abs(self.errors) ** 2)

    @property
    def phase_deg(self) -> Real:
        """Each channel's phase error (N,)."""
        return np.angle(self.errors, deg=True)

    @property
    def _relative_uncertainty(self) -> Real:
        """Half of the variance lies along the error, and half across it."""
        return np.where(self.is_live, self.uncertainty / np.abs(self.errors) / np.sqrt(2), np.nan)

    @property
    def gain_sigma_db(self) -> Real:
        """The standard uncertainty (N,) of ``gain_db``; NaN for a dead or undetermined channel."""
        return 20 / np.log(10) * self._relative_uncertainty

    @property
    def phase_sigma_deg(self) -> Real:
        """The same of ``phase_deg``."""
        return np.degrees(self._relative_uncertainty)

    @property
    def states(self) -> list[str]:
        """For each channel: "fitted", "dead", "undetermined" or "off"."""
        kinds = [self.is_dead, self.told, np.array(self.design.array.enabled)]
        states: list[str] = np.select(kinds, ["dead", "fitted", "undetermined"], "off").tolist()
        return states

    @property
    def calibration(self) -> tuple[tuple[float, float], ...]:
        """The calibration that was in use, times the errors, as ``Hardware.calibration``.

        A dead channel has -100 dB, and one that is undetermined keeps what it had.
        """
        before = _factors(self.design.hardware.calibration, self.errors.size)
        total = before * self.errors
        gain_db = np.where(self.is_dead, DEAD_DB, decibels(np.abs(total) ** 2))
        gain_db = np.clip(gain_db, DEAD_DB, -DEAD_DB).round(4) + 0.0
        phase_deg = np.where(self.is_dead, 0.0, np.angle(total, deg=True)).round(3) + 0.0
        return tuple(zip(gain_db.tolist(), phase_deg.tolist(), strict=True))

    def calibrated(self, design: Design | None = None) -> Design:
        """A design with this calibration, and with the dead channels switched off.

        Args:
            design: A request on the array that was measured; by default the measured one.
        """
        design = design or self.design
        if not same_hardware(design.array, self.design.array):
            raise InputError("The channels were fitted on another array than this design's.")
        hardware = replace(design.hardware, calibration=self.calibration)
        array, _ = without_dead_channels(design.array, hardware)
        return replace(design, array=array, hardware=hardware)

    def __str__(self) -> str:
        live = self.is_live
        gain_db, phase_deg = (
            np.sqrt(np.mean(e[live] ** 2)) for e in (self.gain_db, self.phase_deg)
        )
        text = (
            f"{live.sum()} of {live.size} channels fitted: errors of {gain_db:.2f} dB and "
            f"{phase_deg:.1f}° rms, each known to {np.nanmax(self.gain_sigma_db):.2f} dB and "
            f"{np.nanmax(self.phase_sigma_deg):.1f}° or better. The residual is "
            f"{self.residual_db:.1f} dB from the peak."
        )
        return text + f" Dead: {list_some(self.dead, 12)}." * bool(self.dead)


def _why_unused(overlay: Overlay, reference: Overlay) -> str | None:
    array, other = overlay.result.design.array, reference.result.design.array
    if not overlay.samples.has_phase:
        return "it holds magnitudes alone"
    if not overlay.samples.coherent:
        return "it lacks one of the beam's two polarizations"
    if not same_hardware(array, other):
        return "it was measured on another array"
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
    names, own = overlay.samples.coherent, _factors(design.hardware.calibration, count)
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


def fit_steps(overlays: Sequence[Overlay]) -> Steps[ChannelFit]:
    """Fit the channels to every measurement that goes with the last one that has a phase.

    Raises:
        NoFitError: No measurement has a phase, or they tell no channel.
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
    calibration, observations = _factors(design.hardware.calibration, len(design.array)), []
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
    warnings: list[str] = []
    residuals = [np.mean(np.abs(each.residual(estimate.errors)) ** 2) for each in observations]
    peaks = [np.abs(each.measured).max() ** 2 for each in observations]
    for overlay, each, residual in zip(used, observations, residuals, strict=True):
        warnings += _conventions(overlay)
        if decibels(residual / np.mean(np.abs(each.measured) ** 2)) > _POOR_FIT_DB:
            warnings.append(
                f"No errors of the channels explain {overlay.name} well. Check its weights, its "
                "frequency, its plane and the element's pattern."
            )
    fit = ChannelFit(
        design,
        np.where(told, estimate.errors, 1),
        estimate.uncertainty,
        told,
        float(decibels(np.max(np.divide(residuals, peaks)))),
    )
    why = _why_undetermined(observations, on & ~told) if fit.undetermined else ""
    if not fit.is_live.any():
        raise NoFitError(" ".join(["The measurements can tell no channel.", why, *warnings]))
    if fit.undetermined:
        warnings.append(
            f"The measurements cannot tell port {list_some(fit.undetermined, 12)}, whose "
            f"calibration stays as it was. {why}"
        )
    return replace(fit, warnings=tuple(warnings), notes=tuple(notes))
