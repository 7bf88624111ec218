"""What the solver needs of a beam's regions, on a cut or over the sky alike."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.synthesis.beam import Beam

MAIN, SIDE = 0, 1
"""Zone numbers. Keep-outs follow from 2."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Directions (M,), each with the zone that it stands for."""

    theta_deg: Real
    phi_deg: Real
    zone: Ints

    def __len__(self) -> int:
        return self.zone.size

    def __getitem__(self, which: Mask | Ints | slice) -> Samples:
        return Samples(self.theta_deg[which], self.phi_deg[which], self.zone[which])

    @staticmethod
    def joined(parts: Sequence[Samples]) -> Samples:
        return Samples(
            np.concatenate([part.theta_deg for part in parts]),
            np.concatenate([part.phi_deg for part in parts]),
            np.concatenate([part.zone for part in parts]),
        )


class Coverage(ABC):
    """A beam's zones, laid over one array's pattern.

    ``limits`` holds each zone's field level relative to the mainlobe's lowest: 1 for the mainlobe
    itself, and infinity for sidelobes that are not limited.
    """

    margin_db: float
    """How far under its limits the solver aims, to cover what lies between its samples."""

    def __init__(self, radiator: Radiator, beam: Beam, transition_deg: float) -> None:
        self.radiator, self.beam, self.transition_deg = radiator, beam, transition_deg
        levels = [np.inf if level is None else level for level in beam.levels_db]
        self.limits = 10 ** (np.array([0.0, *levels]) / 20)

    def limited(self, samples: Samples) -> Mask:
        """Which samples constrain the solve."""
        return np.isfinite(self.limits[samples.zone])

    def unlimited(self) -> Coverage:
        """The same zones with no limits outside the mainlobe."""
        free = copy.copy(self)
        free.limits = np.where(np.arange(self.limits.size) == MAIN, 1.0, np.inf)
        return free

    @staticmethod
    def refuse_overlap(zone: int) -> InputError:
        return InputError(f"Keep-out {zone - 1} overlaps the mainlobe. Move or narrow one of them.")

    @abstractmethod
    def samples(self, per_lobe: float, step_deg: float | None = None) -> Samples:
        """Constraint samples, mainlobe first: ``per_lobe`` to a lobe, or ``step_deg`` apart."""

    @abstractmethod
    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        """The mainlobe's dips and the other zones' peaks, edges included, and |F w|² there.

        Weights (N, K) stand for the sum of K patterns' powers. Places and powers are interpolated
        from a fine grid; with ``exact`` the worst are followed to their true place and value.
        """

    @abstractmethod
    def transition_lobes(self, weights: Complex) -> Samples:
        """The peaks between the mainlobe and the sidelobes, where no limit holds.

        A peak within half a lobe of the mainlobe is its own, and is left out.
        """

    @abstractmethod
    def offsets(self, mainlobe: Samples) -> Real:
        """Where mainlobe samples lie in it (M, 1 or 2), in direction cosines from its middle."""


def power_of(field: Complex) -> Real:
    """|field|² of (M,), or summed over the columns of (M, K)."""
    power = field.real**2 + field.imag**2
    return power if power.ndim == 1 else power.sum(axis=1)


def vertex(before: Real, at: Real, after: Real) -> tuple[Real, Real]:
    """The top of the parabola through three even samples: its offset in steps, and its value."""
    bend = np.minimum(before - 2 * at + after, -1e-300)
    offset = np.clip(0.5 * (before - after), bend, -bend) / bend
    return offset, at + 0.5 * (after - before) * offset + 0.5 * bend * offset**2
