"""A measured pattern as samples along cuts, in the polarization of the beam."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.patterns import REALIZED_GAIN_OHMS, SIGNED_COMPONENTS, PatternSet
from pgui.antenna.polarization import CROSS, LABELS, TOTAL, project
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.studies.measured.measurement import MeasuredPattern

_SAME_ANGLE_DIGITS = 4
"""Angles that agree to this many decimals of a degree are one."""
_LINEAR_OR_CIRCULAR = ("x", "y", "rhcp", "lhcp")
"""The polarizations that stay co-polar off the principal planes, unlike Eθ and Eφ."""
_FINE_STEPS_PER_LOBE = 10
_MEDIAN_DIFFERENCE = 0.6745 * 70**0.5
"""The median size of the fourth difference of Gaussian noise with an rms of 1."""
_SLIGHT_PREFERENCE = 0.98
"""A linear polarization with this share of the strongest one's power is the dominant one."""


@dataclass(frozen=True)
class _Choice:
    """The measured components that stand for the beam's own, and for its cross-polar one."""

    own: tuple[str, ...]
    cross: str | None = None
    note: str = ""


def _component(patterns: PatternSet, name: str) -> Complex:
    """One polarization (T, P), scaled so that an absolute power is a realized gain."""
    held = patterns.components
    if name in held:
        field = held[name][0]
    else:
        field = project(held["theta"][0], held["phi"][0], patterns.grid.phi_deg, name)
    return field.astype(complex) / np.sqrt(REALIZED_GAIN_OHMS)


def _strongest(patterns: PatternSet) -> str:
    names = _LINEAR_OR_CIRCULAR if patterns.is_vector else tuple(patterns.components)
    power = {name: float(np.sum(np.abs(_component(patterns, name)) ** 2)) for name in names}
    return next(name for name in names if power[name] >= _SLIGHT_PREFERENCE * max(power.values()))


def _choose(pattern: MeasuredPattern, radiator: Radiator) -> _Choice:
    patterns, asked, strongest = (
        pattern.patterns,
        radiator.polarization,
        _strongest(pattern.patterns),
    )
    held = patterns.polarizations
    if asked is None:  # the element is scalar, so any one polarization may be its own
        note = f"Its strongest polarization, {LABELS[strongest]}, is compared." * (len(held) > 1)
        return _Choice((strongest,), note=note)
    if asked == TOTAL:
        if set(radiator.components) <= set(held):
            return _Choice(tuple(str(name) for name in radiator.components))
        if patterns.power_components:
            return _Choice(patterns.power_components)
        return _Choice((strongest,), note="Its one polarization is taken as the total power.")
    # A table's plain level, or its "co" and "cross", names no polarization and is held as x and y.
    is_unnamed = not patterns.is_vector and set(held) <= {"x", "y", TOTAL}
    if is_unnamed and asked != strongest:
        name, note = strongest, f"Its co-polar level is taken as {LABELS[asked]}, like the beam's."
    else:
        planes = np.unique(patterns.grid.phi_deg % 180)
        try:
            name, note = patterns.resolve(asked, planes[0] if planes.size == 1 else None), ""
        except InputError:
            names = ", ".join(LABELS[each] for each in held)
            raise InputError(
                f"{pattern.name} holds {names}, and the beam is shaped in {LABELS[asked]}. Measure "
                "that polarization, or both with their phases."
            ) from None
    return _Choice((name,), CROSS[name] if CROSS.get(name) in held else None, note)


@dataclass(frozen=True, eq=False)
class Cut:
    """The samples in the plane ``phi_deg``: rising signed θ (M,), and the fields (C, M) there."""

    phi_deg: float
    theta_deg: Real
    fields: Complex


def _cuts(grid: AngleGrid, fields: Complex, signed: Real, first_phi_deg: float) -> list[Cut]:
    """Fields (C, T, P) as whole cuts through broadside, at φ from ``first_phi_deg`` to 180° on.

    The ``signed`` components (C,) change sign where (θ, φ) is written as (-θ, φ + 180°).
    """
    turned_deg = (grid.phi_deg - first_phi_deg).round(_SAME_ANGLE_DIGITS) % 360
    plane_deg = (turned_deg % 180).round(_SAME_ANGLE_DIGITS)
    cuts = []
    for plane in np.unique(plane_deg):
        columns = np.flatnonzero(plane_deg == plane)
        sides = np.where(turned_deg[columns] < 180, 1, -1)
        theta_deg = (np.outer(sides, grid.theta_deg).ravel() + 180) % 360 - 180
        signs = np.where(signed[:, None], sides, 1)[..., None]
        values = (fields[:, :, columns].transpose(0, 2, 1) * signs).reshape(len(fields), -1)
        theta_deg, first = np.unique(theta_deg.round(_SAME_ANGLE_DIGITS), return_index=True)
        cuts.append(Cut(float(first_phi_deg + plane), theta_deg, values[:, first]))
    return cuts


def _roughness(values: Complex) -> float:
    """How badly local cubics follow samples (T, P): the power of their fourth differences."""
    return sum(float(np.sum(np.abs(np.diff(values, 4, axis=axis)) ** 2)) for axis in (0, 1))


class MeasuredSamples:
    """What a measurement holds of a beam's pattern.

    ``cuts`` hold every sample once; only those on the axis recur. Their fields are the beam's own
    components, and then the cross-polar one if that was measured. ``coherent`` names the radiator's
    polarization for each of the first fields that can be fitted with its phase.
    """

    def __init__(self, pattern: MeasuredPattern, radiator: Radiator) -> None:
        patterns, choice = pattern.patterns, _choose(pattern, radiator)
        self._grid, self.note, self.absolute = patterns.grid, choice.note, patterns.absolute
        self.has_phase, self._own = patterns.has_phase, len(choice.own)
        names = [*choice.own, *filter(None, [choice.cross])]
        fields = np.array([_component(patterns, name) for name in names])
        signed_names = ("theta", "phi") if patterns.is_vector else SIGNED_COMPONENTS
        signed = np.array([name in signed_names for name in names])
        self.cuts = _cuts(patterns.grid, fields, signed, radiator.cut_phi_deg)
        self.coherent: tuple[str | None, ...] = ()
        if self.has_phase and (choice.own == radiator.components or len(radiator.components) == 1):
            self.coherent = radiator.components
            # The two ports of a pair look alike in one polarization, and differ in the other.
            if patterns.is_vector and choice.cross and radiator.array.is_paired:
                self.coherent += (choice.cross,)
        self._magnitudes = np.linalg.norm(fields[: self._own], axis=0)
        # Fields show the dips between samples, unless their phase turns too fast to be followed.
        self._smooth = [
            (field, bool(sign))
            if self.has_phase and _roughness(field) < _roughness(np.abs(field))
            else (np.abs(field), False)
            for field, sign in zip(fields, signed, strict=True)
        ]

    @property
    def directions_deg(self) -> tuple[Real, Real]:
        """The θ and φ (M,) of all samples, cut after cut."""
        phi_deg = [np.full(cut.theta_deg.size, cut.phi_deg) for cut in self.cuts]
        return np.concatenate([cut.theta_deg for cut in self.cuts]), np.concatenate(phi_deg)

    @property
    def fields(self) -> Complex:
        """The fields (C, M) in those directions."""
        return np.hstack([cut.fields for cut in self.cuts])

    @property
    def power(self) -> Real:
        """The beam's own power (M,) in those directions."""
        return (np.abs(self.fields[: self._own]) ** 2).sum(axis=0)

    def noise(self, lobe_deg: float) -> float:
        """The rms noise of the magnitudes, or 0 where the steps are too coarse to tell it.

        Fourth differences leave nothing of a pattern with lobes this wide, but for its nulls, and
        their median ignores those.
        """
        if lobe_deg < _FINE_STEPS_PER_LOBE * self._grid.theta_step_deg:
            return 0.0
        differences = np.abs(np.diff(self._magnitudes, 4, axis=0))
        differences = differences[differences > 0]  # as behind a ground plane
        return float(np.median(differences)) / _MEDIAN_DIFFERENCE if differences.size else 0.0

    def power_at(self, theta_deg: Real, phi_deg: Real, cross_polar: bool = False) -> Real:
        """The power (M,) between the samples too, and NaN where the measurement does not reach."""
        parts = self._smooth[self._own :] if cross_polar else self._smooth[: self._own]
        power, held = np.full(theta_deg.size, np.nan), self._grid.covers(theta_deg, phi_deg)
        if parts and held.any():
            at = partial(self._grid.interpolator, theta_deg[held], phi_deg[held])
            power[held] = sum(np.abs(at(signed) @ values.ravel()) ** 2 for values, signed in parts)
        return power
