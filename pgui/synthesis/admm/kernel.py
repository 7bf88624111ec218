"""The paper's ADMM, PGM-WoSC and PGM-WSC alike, compiled. It advances K starts side by side.

Symbols, used here alone:

    x   the whitened weights, ‖x‖ = 1, in the eigenbasis of the rows' Gram matrix (eigenvalues λ)
    y   the rows times x, in a block for each kind of limit. A row of ``layout`` gives a block's
        projection, its first row, its samples, and the parts whose joint magnitude counts
    g   y's copy that obeys the limits: |g| ≥ g0 on the floor, |g| ≤ r g0 under a ceiling
    v   the scaled dual, ρ u
    σ   λ_min - ν, the x-step's multiplier

A sidelobe row that is scaled by √(ρ1/ρ2), with its r, has the paper's penalty ρ2, so one ρ serves.
Complex vectors are stored as [real parts, imaginary parts] in single precision, which makes both
products plain real matrix products and every loop a vector loop.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Ints, Real
from pgui.native import compiled, compiled_in_place
from pgui.synthesis.admm.products import multiply
from pgui.synthesis.level import solve_level
from pgui.synthesis.limits import amplitude, cap, ceiling, floor, reflection
from pgui.synthesis.limits.model import AMPLITUDE, CAP, CEILING, FLOOR, REFLECTION

G0, LARGEST, SIGMA = 0, 1, 2
"""Columns of a start's scalars. LARGEST is the largest amplitude, where amplitudes are limited."""
FLOORS, CEILINGS = 0, 1
"""The blocks that decide g0 come first. The second may be empty."""
_ZERO, _ONE, _TINY = np.float32(0), np.float32(1), np.float32(1e-15)


@compiled_in_place
def _rows_of(layout: Ints, block: int, part: int) -> slice:
    first = layout[block, 1] + part * layout[block, 2]
    return slice(first, first + layout[block, 2])


@compiled_in_place
def _project(
    size: Real, ratios: Real, layout: Ints, block: int, amplitude_floor: float, on_sphere: bool,
    scalars: Real, x: Real,
) -> None:  # fmt: skip
    """Replace a block's magnitudes by the factors that bring them within its limit."""
    mine, own_ratios = size[_rows_of(layout, block, 0)], ratios[_rows_of(layout, block, 0)]
    kind = layout[block, 0]
    if kind == FLOOR:
        floor.project(mine, scalars[G0])
    elif kind == CEILING:
        ceiling.project(mine, own_ratios, scalars[G0])
    elif kind == CAP:
        cap.project(mine, own_ratios, x)
    elif kind == REFLECTION:
        reflection.project(mine, size[_rows_of(layout, block, 1)])
    elif kind == AMPLITUDE:
        if on_sphere:  # the largest amplitude is free, and goes where it moves the rows least
            largest = solve_level(mine, amplitude_floor, mine, own_ratios, 0.0, scalars[LARGEST])
            scalars[LARGEST] = largest
        amplitude.project(mine, amplitude_floor, scalars[LARGEST])
    if layout[block, 3] > 1:  # both parts are scaled alike
        second = size[_rows_of(layout, block, 1)]
        for i in range(mine.size):
            second[i] = mine[i]


@compiled_in_place
def _pool(size: Real, layout: Ints) -> None:
    """Where a block has two parts, put their joint magnitude in the first."""
    for block in range(len(layout)):
        if layout[block, 3] > 1:
            first, second = size[_rows_of(layout, block, 0)], size[_rows_of(layout, block, 1)]
            for i in range(first.size):
                first[i] = np.sqrt(first[i] * first[i] + second[i] * second[i])


@compiled_in_place
def g_step(
    y: Real, v: Real, ratios: Real, layout: Ints, amplitude_floor: float, on_sphere: bool,
    rho: float, scalars: Real, x: Real, size: Real, d: Real,
) -> None:  # fmt: skip
    """Minimize -g0 + ‖y + v - g‖² / 2ρ within the limits, and write d = g - v."""
    m = size.size
    yr, yi, vr, vi, dr, di = y[:m], y[m:], v[:m], v[m:], d[:m], d[m:]
    for i in range(m):
        re, im = yr[i] + vr[i], yi[i] + vi[i]
        size[i] = np.sqrt(re * re + im * im)
    _pool(size, layout)
    floors, ceilings = size[_rows_of(layout, FLOORS, 0)], size[_rows_of(layout, CEILINGS, 0)]
    ceiling_ratios = ratios[_rows_of(layout, CEILINGS, 0)]
    scalars[G0] = solve_level(floors, 1.0, ceilings, ceiling_ratios, rho, scalars[G0])
    # From here ``size`` holds g's magnitude over that of y + v.
    for block in range(len(layout)):
        _project(size, ratios, layout, block, amplitude_floor, on_sphere, scalars, x)
    g0 = np.float32(scalars[G0])
    for i in range(m):
        re = size[i] * (yr[i] + vr[i])
        dr[i] = (g0 if size[i] < _ZERO else re) - vr[i]
    for i in range(m):
        di[i] = size[i] * (yi[i] + vi[i]) - vi[i]


@compiled_in_place
def x_step(beta: Real, gaps: Real, sigma: float, x: Real, work: Real) -> float:
    """Minimize xᴴΛx - 2 Re βᴴx over ‖x‖ = 1, where ``gaps`` is λ - λ_min, ascending. Returns σ.

    x = β / (gaps + σ). 1/‖x‖ is concave in σ, so Newton's method closes in on 1 from below.
    """
    n = gaps.size
    br, bi, xr, xi = beta[:n], beta[n:], x[:n], x[n:]
    least = _ZERO
    for i in range(n):
        work[i] = br[i] * br[i] + bi[i] * bi[i]
        least = max(least, np.sqrt(work[i]) - gaps[i])
    least = max(least, np.float32(1e-9) * gaps[n - 1] + np.float32(1e-9))
    s, total = max(np.float32(sigma), least), _ONE
    for _ in range(60):
        total, rate = _ZERO, _ZERO
        for i in range(n):
            inverse = _ONE / (gaps[i] + s)
            term = work[i] * inverse * inverse
            total += term
            rate += term * inverse
        if abs(total - 1) < 2e-6 or (total < 1 and s <= least):
            break
        s = max(s + (np.sqrt(total) - _ONE) * total / rate, least) if rate > _TINY else least
    hard_case = s <= least and total < 1
    norm = _ONE if hard_case else _ONE / np.sqrt(total)
    for i in range(n):
        factor = norm / (gaps[i] + s)
        xr[i], xi[i] = br[i] * factor, bi[i] * factor
    if hard_case:  # β has nothing along λ_min's eigenvector, which makes up the norm
        xr[0] = np.sqrt(xr[0] * xr[0] + _ONE - total)
    return np.float64(s)


@compiled_in_place
def u_step(
    y: Real, d: Real, v: Real, unscale: Real, layout: Ints, shrink: float, work: Real, record: Real
) -> None:
    """v += y - g, rescaled for the next ρ. Records min |y|² in the mainlobe and both residuals."""
    m = work.size
    yr, yi, vr, vi, dr, di = y[:m], y[m:], v[:m], v[m:], d[:m], d[m:]
    for i in range(m):
        re, im = yr[i] - dr[i] - vr[i], yi[i] - di[i] - vi[i]
        work[i] = (re * re + im * im) * unscale[i]
    factor = np.float32(shrink)
    for i in range(v.size):
        v[i] = (y[i] - d[i]) * factor
    lowest, main, side = np.float32(1e30), _ZERO, _ZERO
    mains, parts = layout[FLOORS, 2], layout[FLOORS, 3]
    for i in range(mains):
        power = yr[i] * yr[i] + yi[i] * yi[i]
        if parts > 1:
            power += yr[mains + i] * yr[mains + i] + yi[mains + i] * yi[mains + i]
        lowest = power if power < lowest else lowest
        main = work[i] if work[i] > main else main
    rest = work[parts * mains :]
    for i in range(rest.size):
        side = rest[i] if rest[i] > side else side
    record[0], record[1], record[2] = lowest, np.sqrt(main), np.sqrt(side)


@compiled
def iterate(
    forward: Real, backward: Real, eigenvalues: Real, ratios: Real, unscale: Real, layout: Ints,
    amplitude_floor: float, on_sphere: bool, rhos: Real, tolerance: float,
    x: Real, y: Real, v: Real, scalars: Real, history: Real,
) -> int:  # fmt: skip
    """Run ``len(rhos) - 1`` iterations in place, or until every residual is under ``tolerance``.

    ``forward`` (2N, 2M) maps x (K, 2N) to y (K, 2M) and ``backward`` is its transpose. Off the
    sphere, x is bounded by its amplitude rows alone. ``history`` (iterations, K, 3) receives G0 on
    the samples and both residuals. Returns the number of iterations run.
    """
    n, m = eigenvalues.size, ratios.size
    gaps = np.empty(n, np.float32)
    for i in range(n):
        gaps[i] = eigenvalues[i] - eigenvalues[0]
    d, beta = np.empty_like(y), np.empty_like(x)
    row_work, weight_work = np.empty(m, np.float32), np.empty(n, np.float32)
    for step in range(rhos.size - 1):
        rho = rhos[step]
        for k in range(len(x)):
            g_step(
                y[k], v[k], ratios, layout, amplitude_floor, on_sphere, rho, scalars[k], x[k],
                row_work, d[k],
            )  # fmt: skip
        multiply(d, backward, forward, beta)
        for k in range(len(x)):
            if on_sphere:
                scalars[k, SIGMA] = x_step(beta[k], gaps, scalars[k, SIGMA], x[k], weight_work)
            else:
                for i in range(2 * n):
                    x[k, i] = beta[k, i] / eigenvalues[i % n]
        multiply(x, forward, backward, y)
        worst = _ZERO
        for k in range(len(x)):
            record = history[step, k]
            u_step(y[k], d[k], v[k], unscale, layout, rhos[step + 1] / rho, row_work, record)
            worst = max(worst, max(record[1], record[2]))
        if worst < tolerance:
            return step + 1
    return rhos.size - 1
