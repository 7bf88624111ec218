"""A few rows times a matrix, by whichever way is fastest at that size.

BLAS is not used: without AVX-512, OpenBLAS repacks the matrix for every product, which for so few
rows costs several times the product itself.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.native import compiled
from pgui.synthesis.admm.tiles import WIDTH, tile

_CACHED = 500_000
"""Up to this size, a matrix stays in the cache, and reading it by columns costs nothing."""


@compiled
def _tiled(rows: Real, matrix: Real, out: Real) -> None:
    """Four rows at a time, or the last two. Tiles at the edges overlap, to stay inside."""
    columns, last = out.shape[1] // 2, len(rows) - 1
    for j in range(0, columns, WIDTH):
        column = min(j, columns - WIDTH)
        for k in range(0, len(rows), 4):
            if k + 2 <= last:
                tile(rows, matrix, out, (k, k + 1, k + 2, min(k + 3, last)), column)
            else:
                tile(rows, matrix, out, (k, last), column)


@compiled
def _streamed(rows: Real, transposed: Real, out: Real) -> None:
    """Eight dot products at a time, so that the matrix passes through the cache once.

    Only its upper half is read: the lower half gives what the upper gives for the row times -j.
    """
    half, middle = len(transposed) // 2, rows.shape[1] // 2
    turned = np.empty_like(rows)
    for k in range(len(rows)):
        for i in range(middle):
            turned[k, i], turned[k, middle + i] = rows[k, middle + i], -rows[k, i]
    for j in range(0, half, 4):
        j1, j2, j3 = min(j + 1, half - 1), min(j + 2, half - 1), min(j + 3, half - 1)
        a, b, c, d = transposed[j], transposed[j1], transposed[j2], transposed[j3]
        for k in range(len(rows)):
            p, q, real, imag = rows[k], turned[k], out[k, :half], out[k, half:]
            pa = pb = pc = pd = qa = qb = qc = qd = np.float32(0)
            for i in range(p.size):
                pa, pb = pa + p[i] * a[i], pb + p[i] * b[i]
                pc, pd = pc + p[i] * c[i], pd + p[i] * d[i]
                qa, qb = qa + q[i] * a[i], qb + q[i] * b[i]
                qc, qd = qc + q[i] * c[i], qd + q[i] * d[i]
            real[j], real[j1], real[j2], real[j3] = pa, pb, pc, pd
            imag[j], imag[j1], imag[j2], imag[j3] = qa, qb, qc, qd


@compiled
def multiply(rows: Real, matrix: Real, transposed: Real, out: Real) -> None:
    """out = rows @ matrix, in single precision. ``transposed`` is a contiguous copy of matrixᵀ.

    The matrix stands for a complex one, as [[re, im], [-im, re]].
    """
    if matrix.size <= _CACHED and out.shape[1] >= 2 * WIDTH:
        _tiled(rows, matrix, out)
    else:
        _streamed(rows, transposed, out)
