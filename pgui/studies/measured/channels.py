"""Each channel's gain and phase error, fitted to measured beams, and the calibration from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.common import Complex, InputError, Mask, Real, decibels, list_some
from pgui.design import Design
from pgui.hardware.dead_channels import DEAD_DB, without_dead_channels

DEAD_UNDER = 0.1
"""A channel whose field is this share of the others', -20 dB, is past calibrating."""
_SAME_PLACE_WL = 1e-3


def factors_of(calibration: Sequence[tuple[float, float]], count: int) -> Complex:
    """A calibration as complex factors (N,), which are 1 if there is none."""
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
        doubts: Signs that the fit is wrong. With any, it gives a calibration only if trusted.
        warnings: Those, and what else to check.
        notes: What was assumed.
        path: As in ``Measurement``.
    """

    design: Design
    errors: Complex
    uncertainty: Real
    told: Mask
    residual_db: float
    doubts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    path: str = ""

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
        before = factors_of(self.design.hardware.calibration, self.errors.size)
        total = before * self.errors
        gain_db = np.where(self.is_dead, DEAD_DB, decibels(np.abs(total) ** 2))
        gain_db = np.clip(gain_db, DEAD_DB, -DEAD_DB).round(4) + 0.0
        phase_deg = np.where(self.is_dead, 0.0, np.angle(total, deg=True)).round(3) + 0.0
        return tuple(zip(gain_db.tolist(), phase_deg.tolist(), strict=True))

    def applied_to(self, design: Design) -> Design:
        """The ``design`` with this calibration in place of its own, and dead channels off."""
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
