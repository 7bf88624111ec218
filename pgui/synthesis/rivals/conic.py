"""Second-order cone programs in complex unknowns x (N,) and a few real ones, on Clarabel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from pgui.common import Complex, InputError, Real

try:
    import clarabel
except ImportError as error:  # only the rival methods import this module
    raise InputError(
        f"The rival methods need the package Clarabel, which cannot be loaded here ({error}). "
        "Every other method works without it."
    ) from None


class Conic:
    """Collects constraints. Each ``extra`` holds the coefficients of the real unknowns e."""

    def __init__(self, count: int, extras: int) -> None:
        self._count, self._extras = count, extras
        self._rows: list[Real] = []
        self._constants: list[Real] = []
        self._cones: list[Any] = []

    def _real(self, rows: Complex, extra: ArrayLike = 0.0) -> Real:
        """The coefficients of Re(rows x) + extra·e."""
        return np.hstack([rows.real, -rows.imag, np.broadcast_to(extra, (len(rows), self._extras))])

    def _add(self, rows: Real, constants: Real, cones: list[Any]) -> None:
        if len(rows):
            self._rows.append(rows)
            self._constants.append(constants)
            self._cones += cones

    def real_part(self, rows: Complex, extra: ArrayLike = 0.0, constant: float = 0.0) -> None:
        """Re(rows x) + extra·e + constant ≥ 0."""
        cones = [clarabel.NonnegativeConeT(len(rows))]
        self._add(self._real(rows, extra), np.full(len(rows), constant), cones)

    def magnitude(
        self, rows: Complex, target: float = 0.0, extra: ArrayLike = 0.0, constant: ArrayLike = 0.0
    ) -> None:
        """|rows x - target| ≤ extra·e + constant, row by row."""
        parts = [self._real(0 * rows, extra), self._real(rows), self._real(-1j * rows)]
        constants = np.zeros((len(rows), 3))
        constants[:, 0], constants[:, 1] = constant, -target
        matrix = np.stack(parts, axis=1).reshape(-1, parts[0].shape[1])
        self._add(matrix, constants.ravel(), [clarabel.SecondOrderConeT(3)] * len(rows))

    def ball(self, radius: float, centre: Complex | None = None) -> None:
        """‖x - centre‖ ≤ radius."""
        size = 2 * self._count
        offset = np.zeros(size) if centre is None else -np.concatenate([centre.real, centre.imag])
        rows = np.eye(size + 1, size + self._extras, -1)
        self._add(rows, np.append(radius, offset), [clarabel.SecondOrderConeT(size + 1)])

    def minimize(
        self, cost: Sequence[float] = (), norm: float = 0.0
    ) -> tuple[Complex, Real] | None:
        """x and e that minimize cost·e + norm ‖x‖² / 2, or None if the constraints conflict."""
        n = self._count
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.direct_solve_method = "qdldl"  # faster here than faer
        settings.max_threads = 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-6
        quadratic = scipy.sparse.diags(np.append(np.full(2 * n, norm), np.zeros(self._extras)))
        solution = clarabel.DefaultSolver(
            scipy.sparse.csc_matrix(quadratic),
            np.append(np.zeros(2 * n), cost),
            scipy.sparse.csc_matrix(-np.vstack(self._rows)),
            np.concatenate(self._constants),
            self._cones,
            settings,
        ).solve()
        values = np.array(solution.x)
        if "Infeasible" in str(solution.status) or not np.isfinite(values).all():
            return None
        return values[:n] + 1j * values[n : 2 * n], values[2 * n :]
