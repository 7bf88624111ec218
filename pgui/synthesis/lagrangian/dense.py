"""Rows that are held whole. With these a round is compiled from end to end, so starts are cheap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Ints, Real
from pgui.native import compiled, compiled_in_place
from pgui.synthesis.lagrangian import kernel
from pgui.synthesis.lagrangian.kernel import State
from pgui.synthesis.lagrangian.penalties import Terms


@dataclass(frozen=True, eq=False)
class MatrixRows:
    """F (P, M, N) as its ``columns`` (N, P, M), contiguous and in single precision."""

    columns: Complex

    @classmethod
    def of(cls, fields: Complex) -> MatrixRows:
        return cls(np.ascontiguousarray(fields.transpose(2, 0, 1), np.complex64))

    @property
    def reals(self) -> Real:
        """The columns (N, 2PM) as pairs of reals."""
        return self.columns.reshape(len(self.columns), -1).view(np.float32)

    def times(self, weights: Complex) -> Complex:
        """F w (P, K, M), for weights (K, N)."""
        return weights @ self.columns.transpose(1, 0, 2)

    def adjoint(self, values: Complex) -> Complex:
        """Fᴴ v (K, N), for values (P, K, M)."""
        return (values.conj() @ self.columns.transpose(1, 2, 0)).sum(axis=0).conj()

    def taken(self, which: Ints) -> MatrixRows:
        return MatrixRows(self.columns.take(which, axis=2))

    def joined(self, other: MatrixRows) -> MatrixRows:
        return MatrixRows(np.concatenate([self.columns, other.columns], axis=2))


@compiled_in_place
def _matvec(columns: Real, weights: Real, spare: Real, out: Real) -> None:
    """out = F w, four columns at a time. No columns stand for the identity."""
    if not len(columns):
        for i in range(out.size):
            out[i] = weights[i]
        return
    for i in range(out.size):
        out[i] = spare[i] = 0
    whole = len(columns) // 4 * 4
    for n in range(0, whole, 4):
        a, b, c, d = columns[n], columns[n + 1], columns[n + 2], columns[n + 3]
        ar, ai, br, bi = weights[2 * n], weights[2 * n + 1], weights[2 * n + 2], weights[2 * n + 3]
        cr, ci = weights[2 * n + 4], weights[2 * n + 5]
        dr, di = weights[2 * n + 6], weights[2 * n + 7]
        for i in range(out.size):
            out[i], spare[i] = (
                out[i] + ar * a[i] + br * b[i] + cr * c[i] + dr * d[i],
                spare[i] + ai * a[i] + bi * b[i] + ci * c[i] + di * d[i],
            )
    for n in range(whole, len(columns)):
        a, ar, ai = columns[n], weights[2 * n], weights[2 * n + 1]
        for i in range(out.size):
            out[i], spare[i] = out[i] + ar * a[i], spare[i] + ai * a[i]
    for m in range(out.size // 2):
        out[2 * m], out[2 * m + 1] = out[2 * m] - spare[2 * m + 1], out[2 * m + 1] + spare[2 * m]


@compiled_in_place
def _rmatvec(columns: Real, values: Real, turned: Real, out: Real) -> None:
    """out = Fᴴ v, four columns at a time. ``turned`` receives -j v."""
    for m in range(values.size // 2):
        turned[2 * m], turned[2 * m + 1] = values[2 * m + 1], -values[2 * m]
    last = len(columns) - 1
    for n in range(0, len(columns), 4):
        n1, n2, n3 = min(n + 1, last), min(n + 2, last), min(n + 3, last)
        a, b, c, d = columns[n], columns[n1], columns[n2], columns[n3]
        ar = ai = br = bi = cr = ci = dr = di = np.float32(0)
        for i in range(values.size):
            p, q = values[i], turned[i]
            ar, ai, br, bi = ar + a[i] * p, ai + a[i] * q, br + b[i] * p, bi + b[i] * q
            cr, ci, dr, di = cr + c[i] * p, ci + c[i] * q, dr + d[i] * p, di + d[i] * q
        out[2 * n], out[2 * n + 1], out[2 * n1], out[2 * n1 + 1] = ar, ai, br, bi
        out[2 * n2], out[2 * n2 + 1], out[2 * n3], out[2 * n3 + 1] = cr, ci, dr, di


@compiled
def dense_round(
    state: State, terms: Terms, duals: Real, columns: Real, power: Real, penalty: float, steps: int
) -> None:
    """A whole round. ``columns`` and ``power`` are ``MatrixRows.reals`` of F and of A."""
    shape, weights = (len(terms.factors), 1, 2 * duals.size), state.weights
    fields, moved = np.empty(shape, np.float32), np.empty(shape, np.float32)
    radiated, pushed, pulled = (
        np.empty_like(weights),
        np.empty_like(weights),
        np.empty_like(weights),
    )
    spare = np.empty(max(fields.size, weights.size), np.float32)
    _matvec(columns, weights, spare, fields.reshape(-1))
    _matvec(power, weights, spare, radiated)
    at = kernel.begin_round(state, terms, duals, fields, radiated, penalty)
    by_fields, flat = at.by_fields.reshape(-1), moved.reshape(-1)
    for _ in range(steps):
        _rmatvec(columns, by_fields, spare, pulled)
        kernel.next_direction(state, at, pulled)
        _matvec(columns, at.direction, spare, flat)
        _matvec(power, at.direction, spare, pushed)
        if not kernel.line_search(state, at, moved, pushed):
            break
    kernel.end_round(state, at, duals)
