"""The global optimum of G0 for an evenly spaced line. Nothing here imports pgui.

The power pattern is linear in the weights' autocorrelation, so any mask is a linear program
(Wu, Boyd and Vandenberghe).
"""

import numpy as np
from scipy.optimize import linprog
from scipy.special import j0

PER_LOBE = 40


class Line:
    """``exponent`` is that of a cos^q power pattern, or None for isotropic elements."""

    def __init__(self, count, spacing=0.5, exponent=None):
        self.count, self.spacing, self.exponent = count, spacing, exponent
        self.limits = []  # rows of [autocorrelation, G0] that must not be positive

    def _factor(self, turns):
        angle = 2 * np.pi * np.outer(turns, np.arange(1, self.count))
        return np.column_stack([np.ones(len(turns)), 2 * np.cos(angle), 2 * np.sin(angle)])

    def _element(self, theta):
        if self.exponent is None:
            return np.ones(theta.size)
        return 2 * (self.exponent + 1) * np.maximum(np.cos(theta), 0) ** self.exponent

    def _gain(self, low_deg, high_deg):
        lobes = np.radians(high_deg - low_deg) * max(self.count * self.spacing, 4)
        theta = np.radians(np.linspace(low_deg, high_deg, int(lobes * PER_LOBE) + 2))
        rows = self._element(theta)[:, None] * self._factor(self.spacing * np.sin(theta))
        return np.degrees(theta), rows

    def _add(self, rows, of_g0):
        self.limits.append(np.column_stack([rows, np.broadcast_to(of_g0, len(rows))]))

    def _over_level(self, low_deg, high_deg, level_db):
        theta, rows = self._gain(low_deg, high_deg)
        return rows / 10 ** (
            np.reshape(level_db(theta) if callable(level_db) else level_db, (-1, 1)) / 10
        )

    def floor(self, low_deg, high_deg, level_db=0.0):
        self._add(-self._over_level(low_deg, high_deg, level_db), 1)

    def ceiling(self, low_deg, high_deg, level_db):
        if low_deg <= high_deg:
            self._add(self._over_level(low_deg, high_deg, level_db), -1)

    def cap(self, low_deg, high_deg, level_dbi):
        self._add(self._over_level(low_deg, high_deg, level_dbi) - self._power(), 0)

    def falling(self, from_deg, to_deg):
        _, rows = self._gain(*sorted((from_deg, to_deg)))
        self._add(np.sign(to_deg - from_deg) * np.diff(rows, axis=0) * 100, 0)

    def beam(self, width_deg, center_deg, sll_db, transitions_deg, steady=True):
        """A flat beam whose skirts, if ``steady``, hold no lobe."""
        self.floor(center_deg - width_deg / 2, center_deg + width_deg / 2)
        for side, transition in zip((-1, 1), np.broadcast_to(transitions_deg, 2), strict=True):
            edge = center_deg + side * width_deg / 2
            end = edge + side * transition
            if abs(end) <= 90:
                self.ceiling(*sorted((end, side * 90)), sll_db)
            if steady and abs(edge) < 90:
                self.falling(edge, np.clip(end, -90, 90))
        return self

    def _power(self):
        """The mean gain over the sphere, as a row."""
        lags = self.spacing * np.arange(self.count)
        mutual = np.sinc(2 * lags)
        if self.exponent is not None:
            theta = (np.arange(4000) + 0.5) * np.pi / 8000
            weight = self._element(theta) * np.sin(theta) * np.pi / 16000
            mutual = j0(2 * np.pi * np.outer(lags, np.sin(theta))) @ weight
        return np.concatenate([mutual[:1], 2 * mutual[1:], np.zeros(self.count - 1)])

    def best_dbi(self):
        """None if no pattern meets the limits."""
        period = self._factor(np.arange(PER_LOBE * self.count) / (PER_LOBE * self.count))
        rows = np.vstack([*self.limits, np.column_stack([-1000 * period, np.zeros(len(period))])])
        found = linprog(
            np.append(np.zeros(2 * self.count - 1), -1),
            rows,
            np.zeros(len(rows)),
            [np.append(self._power(), 0)],
            [1],
            (None, None),
        )
        return 10 * np.log10(found.x[-1]) if found.status == 0 and found.x[-1] > 1e-6 else None
