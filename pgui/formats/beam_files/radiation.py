"""What a result's weights radiate for 1 W incident in all, and what is assumed to tell it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.frequencies import same_frequency
from pgui.antenna.polarization import LABELS, to_spherical
from pgui.antenna.radiator import GAIN_LABELS, Radiator, default_gain
from pgui.common import Complex, Real
from pgui.design import Design
from pgui.hardware.dispersion import weights_at
from pgui.result import Result

_AS_LUDWIG = {"y": (0, 1), "rhcp": (0.5**0.5, -1j * 0.5**0.5), "lhcp": (0.5**0.5, 1j * 0.5**0.5)}
"""Ludwig-3 x and y of a unit field in a polarization. One with no direction is taken as x."""


@dataclass(frozen=True)
class BeamFile:
    """A file's contents, and what its user should be told."""

    data: bytes
    notes: tuple[str, ...]


def frequencies_of(design: Design) -> list[float]:
    """Rising: those that the patterns hold in the band, or five across it, or the array's own."""
    own_hz, held = design.array.frequency_hz, design.array.held_frequencies_hz
    if own_hz is None or design.band_hz is None:
        return [own_hz] if own_hz else []
    low, high = design.band_hz
    if held is not None:
        return [hz for hz in held if same_frequency(hz, min(max(hz, low), high))]
    middle = own_hz if low < own_hz < high else (low + high) / 2
    return [low, (low + middle) / 2, middle, (middle + high) / 2, high]


class Radiation:
    """Fields whose squared size is the realized gain, and zero where nothing tells them.

    Where neither data nor model states that gain, the array is taken as matched: it radiates all
    that it is fed, less the elements' own loss.
    """

    def __init__(self, result: Result, frequency_hz: float | None = None) -> None:
        design, self._reported = result.design, result.gain
        self.array = design.array
        if frequency_hz not in (None, design.array.frequency_hz):
            self.array = design.array.at_frequency(frequency_hz)
        gain = default_gain(self.array)
        if result.gain == "realized" or (result.gain == "cut-directivity" and self._is_relative):
            gain = result.gain
        on_cut = design.beam.on_cut
        self.radiator = Radiator(self.array, design.phi_deg, result.polarization, gain, on_cut)
        weights = weights_at(design.hardware, design.array, result.weights, frequency_hz)
        weights = weights[self.array.active]
        self._kept = 1.0
        if gain != "realized":
            efficiency = np.array(self.array.efficiency)[self.array.active]
            self._kept = float(np.average(efficiency, weights=np.abs(weights) ** 2))
        self._weights = weights * np.sqrt(self._kept / self.radiator.radiated(weights))

    @property
    def _is_relative(self) -> bool:
        return self.array.patterns is not None and not self.array.patterns.absolute

    @property
    def lobe_deg(self) -> float:
        """The width of the pattern's narrowest lobes."""
        (length, height), (width, _) = (self.radiator.extent_wl(phi) for phi in (0, 90))
        return float(np.degrees(1 / np.linalg.norm([length, width, height])))

    @property
    def _is_vector(self) -> bool:
        patterns = self.array.patterns
        return bool(self.array.polarizations) if patterns is None else patterns.is_vector

    @property
    def _held_components(self) -> tuple[str | None, ...]:
        cross = self.radiator.cross_polarization
        return (*self.radiator.components, *([cross] if cross else []))

    def _field(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        """(T, P) for angles that broadcast to that."""
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        patterns, field = self.array.patterns, np.zeros(theta.shape, complex)
        known = np.full(theta.shape, True) if patterns is None else patterns.grid.covers(theta, phi)
        if known.any():
            field[known] = self.radiator.field(
                self._weights, theta[known], phi[known], polarization
            )
        return field

    def gain(self, theta_deg: Real, phi_deg: Real) -> Real:
        """In the polarization that the beam was shaped in."""
        fields = [self._field(theta_deg, phi_deg, name) for name in self.radiator.components]
        return np.sum(np.abs(fields) ** 2, axis=0)

    def spherical(self, theta_deg: Real, phi_deg: Real) -> tuple[Complex, Complex]:
        """Eθ and Eφ (T, P) on the grid of θ (T,) and φ (P,), in all polarizations that are held."""
        names = ("theta", "phi") if self._is_vector else self._held_components
        fields = {name: self._field(theta_deg[:, None], phi_deg, name) for name in names}
        zero = np.zeros((theta_deg.size, phi_deg.size), complex)
        if fields.keys() <= {"theta", "phi"}:
            return fields.get("theta", zero), fields.get("phi", zero)
        x = y = zero
        for name, field in fields.items():
            along_x, along_y = _AS_LUDWIG.get(name or "", (1, 0))
            x, y = x + along_x * field, y + along_y * field
        whole = to_spherical({"x": x, "y": y}, theta_deg, phi_deg)
        assert whole is not None
        return whole["theta"], whole["phi"]

    def level_notes(self) -> list[str]:
        notes, gain = [], self.radiator.gain
        if gain != "realized":
            lacks = "patterns have no absolute level" if self._is_relative else "element is ideal"
            loss = f"{-10 * np.log10(self._kept):.2f} dB"
            less = f", less the elements' loss of {loss}" if self._kept < 1 - 1e-9 else ""
            notes.append(
                f"The {lacks}, so the array is taken as matched: its gain is its "
                f"{GAIN_LABELS[gain]}{less}."
            )
        if gain != self._reported:
            notes.append(
                f"The file holds {GAIN_LABELS[gain]}, and G0 was given as "
                f"{GAIN_LABELS[self._reported]}, so the two differ."
            )
        return notes

    def back_notes(self, nothing: str) -> list[str]:
        """``nothing`` is what the file holds where no field is known."""
        patterns = self.array.patterns
        if patterns is not None and not patterns.grid.covers_up_to(180):
            return [f"The patterns cover {patterns.grid}; elsewhere the file holds {nothing}."]
        if self.array.reaches_behind:
            return []
        behind = self.radiator.envelope(np.array([180.0]), np.zeros(1), self.radiator.components[0])
        if behind.any():
            return [
                "Isotropic elements have no front or back, so the file holds the beam's mirror "
                "image behind the array. A real ground plane would remove it."
            ]
        return [f"The element has no back, so behind the array the file holds {nothing}."]

    def polarization_notes(self) -> list[str]:
        patterns, names = self.array.patterns, self._held_components
        if self._is_vector:
            return []
        if patterns is None or not {*names} & {"x", "theta", "phi", *_AS_LUDWIG}:
            notes = ["The element states no polarization, so the field is written as Ludwig-3 x."]
        elif len(names) == 1:
            notes = [f"Only {LABELS[names[0] or '']} is known; the cross-polar field is set to 0."]
        else:
            notes = []
        if patterns is not None and not patterns.has_phase:
            notes.append("The patterns hold no phase, so all phase comes from the positions.")
        return notes
