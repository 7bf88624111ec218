"""A few rows times a matrix, by whichever way is fastest at that size."""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.native import compiled

_SMALL = 1_000_000
"""Up to this many multiplications, OpenBLAS works on the matrix in place. Above, it first repacks
the matrix, which for so few rows costs several times the product itself."""


@compiled
def _streamed(rows: Real, transposed: Real, out: Real) -> None:
    """Eight dot products at a time, so that the matrix passes through the cache once."""
    last, last_row = len(transposed) - 1, len(rows) - 1
    for j in range(0, last + 1, 4):
        j1, j2, j3 = min(j + 1, last), min(j + 2, last), min(j + 3, last)
        a, b, c, d = transposed[j], transposed[j1], transposed[j2], transposed[j3]
        for k in range(0, last_row + 1, 2):
            k1 = min(k + 1, last_row)
            p, q = rows[k], rows[k1]
            pa = pb = pc = pd = qa = qb = qc = qd = np.float32(0)
            for i in range(p.size):
                pa, pb, pc, pd = (
                    pa + p[i] * a[i],
                    pb + p[i] * b[i],
                    pc + p[i] * c[i],
                    pd + p[i] * d[i],
                )
                qa, qb, qc, qd = (
                    qa + q[i] * a[i],
                    qb + q[i] * b[i],
                    qc + q[i] * c[i],
                    qd + q[i] * d[i],
                )
            out[k, j], out[k, j1], out[k, j2], out[k, j3] = pa, pb, pc, pd
            out[k1, j], out[k1, j1], out[k1, j2], out[k1, j3] = qa, qb, qc, qd


@compiled
def multiply(rows: Real, matrix: Real, transposed: Real, out: Real) -> None:
    """out = rows @ matrix, in single precision. ``transposed`` is a contiguous copy of matrixᵀ."""
    if len(rows) == 1:
        np.dot(rows[0], matrix, out[0])
    elif len(rows) * matrix.size <= _SMALL:
        np.dot(rows, matrix, out)
    else:
        _streamed(rows, transposed, out)
