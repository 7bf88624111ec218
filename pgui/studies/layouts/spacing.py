"""The best spacing for a lattice of a given size."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.common import Real, Steps
from pgui.solving import problem_of
from pgui.studies.layouts.specification import Specification
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.trials import REFUSED, Rank
from pgui.synthesis.regions.zones import MAIN

_BEYOND_GRATING = 1.35
"""Spacings are tried up to this multiple of the one at which the grating lobe enters, since an
element's own pattern may hide the lobe near the horizon."""
_QUICK_GRID, _THOROUGH_GRID = 2, 7
"""Spacings that are tried from the least to the largest. Gain has several tops over that range."""
_FIRST_STEP, _LAST_QUICK_STEP, _LAST_STEP = 0.05, 0.05, 0.005
"""As shares of the spacing: the steps of the climb from the best of those, halved as it fails."""
_HOPELESS_DB = 1.0
"""A layout that is short by more than this is not rescued by the finer steps."""
_DECIMALS = 3
"""Spacings are whole thousandths of a wavelength."""


def beam_reach(specification: Specification) -> tuple[Real, float]:
    """The largest |u| and |v| (2,) in any mainlobe, and the highest frequency over the array's."""
    reach, ratio = np.zeros(2), 1.0
    for design in specification.designs:
        layers = problem_of(design).layers
        samples = layers.with_zones(layers.zones.unlimited()).samples()
        samples = samples[samples.demand == MAIN]
        cosines = np.abs(unit_vectors(samples.theta_deg, samples.phi_deg)[:, :2])
        reach = np.maximum(reach, cosines.max(axis=0))
        ratio = max(ratio, float(layers.spectrum.ratios.max()))
    return reach, ratio


def grating_spacing_wl(reach: Real, ratio: float, counts: Real) -> Real:
    """The spacings at which a grating lobe's skirt, about one lobe wide, reaches the horizon.

    ``reach`` and ``ratio`` are those of ``beam_reach``, and ``counts`` the elements on each axis.
    """
    return (1 - 1 / np.maximum(counts, 3)) / (1 + reach) / ratio


class SpacingSearch:
    """Spacings between ``least_wl`` and ``most_wl``, one for each axis, for one size of lattice.

    ``attempt`` solves the lattice of given spacings, as ``Trials.solve`` does. The search begins at
    ``grating_wl``. With ``tied`` the axes are only scaled together.
    """

    def __init__(
        self,
        attempt: Callable[[Real, Rank], Steps[LayoutPoint | None]],
        least_wl: float,
        most_wl: Real,
        grating_wl: Real,
        tied: bool = False,
    ) -> None:
        self._attempt, self._least_wl, self._tied = attempt, least_wl, tied
        self._most_wl = np.minimum(most_wl, np.maximum(_BEYOND_GRATING * grating_wl, least_wl))
        self._at = self._allowed(grating_wl)
        self._tried: set[tuple[float, ...]] = set()
        self.best: LayoutPoint | None = None

    def _allowed(self, spacings_wl: Real) -> Real:
        return np.clip(spacings_wl.round(_DECIMALS), self._least_wl, self._most_wl)

    @property
    def met(self) -> bool:
        return self.best is not None and self.best.suffices

    @property
    def rank(self) -> Rank:
        return REFUSED if self.best is None else self.best.rank

    def _improves(self, spacings_wl: Real) -> Steps[bool]:
        spacings_wl = self._allowed(spacings_wl)
        if (key := tuple(spacings_wl.tolist())) in self._tried:
            return False
        self._tried.add(key)
        to_beat = self.rank
        point = yield from self._attempt(spacings_wl, to_beat)
        if point is None or point.rank <= to_beat:
            return False
        self.best, self._at = point, spacings_wl
        return True

    def _moves(self, thorough: bool) -> list[Real]:
        axes = self._at.size
        each = list(np.eye(axes)) if thorough and axes > 1 and not self._tied else []
        return [sign * move for move in (np.ones(axes), *each) for sign in (-1, 1)]

    def first_steps(self) -> Steps[LayoutPoint | None]:
        """The best lattice so far, or else that at the first spacing."""
        yield from self._improves(self._at)
        return self.best

    def steps(self, thorough: bool, until_met: bool) -> Steps[LayoutPoint | None]:
        """The best lattice so far. A later, more ``thorough`` call goes on from an earlier one."""
        first, count = self._at, _THOROUGH_GRID if thorough else _QUICK_GRID
        shares = np.linspace(0, 1, count, endpoint=thorough)
        grid = [self._least_wl + share * (self._most_wl - self._least_wl) for share in shares]
        for spacings_wl in (first, *sorted(grid, key=lambda each: np.abs(each - first).sum())):
            yield from self._improves(spacings_wl)
            if until_met and self.met:
                return self.best
        step = _FIRST_STEP
        while self.best is not None and step >= (_LAST_STEP if thorough else _LAST_QUICK_STEP):
            for move in self._moves(thorough):
                if (yield from self._improves(self._at * (1 + step * move))):
                    break
            else:
                step /= 2
                if until_met and self.best.shortfall_db > _HOPELESS_DB * step / _FIRST_STEP * 2:
                    break
            if until_met and self.met:
                break
        return self.best
