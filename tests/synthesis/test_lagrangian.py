"""The compiled parts of the method of multipliers, against plain NumPy."""

import numpy as np
import pytest

from pgui.synthesis.lagrangian import dense, lbfgs, penalties

SINGLE = np.float32


def random_complex(random, *shape):
    return (random.standard_normal(shape) + 1j * random.standard_normal(shape)).astype(np.complex64)


@pytest.mark.parametrize(
    ("parts", "rows", "ports"), [(1, 1, 1), (1, 37, 6), (2, 5, 13), (1, 70, 8)]
)
def test_the_products_with_the_rows(parts, rows, ports):
    random = np.random.default_rng(0)
    fields = random_complex(random, parts, rows, ports)
    weights, values = random_complex(random, ports), random_complex(random, parts, rows)
    columns, spare = dense.MatrixRows.of(fields).reals, np.empty(2 * values.size, SINGLE)
    forward, backward = np.empty(2 * values.size, SINGLE), np.empty(2 * ports, SINGLE)
    dense._matvec(columns, weights.view(SINGLE), spare, forward)
    dense._rmatvec(columns, values.ravel().view(SINGLE), spare, backward)
    assert forward.view(np.complex64) == pytest.approx((fields @ weights).ravel(), abs=1e-4)
    adjoint = np.einsum("pmn,pm->n", fields.conj(), values)
    assert backward.view(np.complex64) == pytest.approx(adjoint, abs=1e-4)


def test_lbfgs_with_exact_steps_minimizes_a_quadratic_in_as_many_steps_as_it_has_unknowns():
    random = np.random.default_rng(0)
    root = random.standard_normal((12, 6))
    matrix, point = root.T @ root, random.standard_normal(6).astype(SINGLE)
    memory, direction = lbfgs.empty_memory(6, 10), np.empty(6, SINGLE)
    for _ in range(6):
        gradient = (matrix @ point).astype(SINGLE)
        lbfgs.find_direction(memory, gradient, point, direction)
        step = (-direction * (gradient @ direction) / (direction @ matrix @ direction)).astype(
            SINGLE
        )
        lbfgs.remember(memory, step, (matrix @ step).astype(SINGLE))
        point += step
    assert point == pytest.approx(0, abs=1e-4)


def cost_by_definition(field, shifts, decay, knee):
    """Of three floors at 1, three ceilings at 0.5, and a ray of six samples over that ceiling."""
    size, limit = np.abs(field), np.full(12, 0.5)
    before = size[5:11] / 0.5
    limit[6:] *= np.maximum(decay[6:] * before + 2 * np.maximum(before - knee[6:], 0), 1)
    broken = np.concatenate([1 - size[:3], size[3:] - limit[3:]]) + shifts
    return np.sum(np.maximum(broken, 0) ** 2) / 2


@pytest.mark.parametrize("seed", range(8))
def test_the_penalties_on_floors_ceilings_and_skirts_and_their_gradient(seed):
    random = np.random.default_rng(seed)
    field, shifts = random_complex(random, 12), random.uniform(0, 0.2, 12).astype(SINGLE)
    is_floor, on_ray = np.arange(12) < 3, np.arange(12) >= 6
    decay, knee = (0.95 * on_ray).astype(SINGLE), np.full(12, 3, SINGLE)
    knee[6] = -1e7
    factors, of_level = np.where(is_floor, [[1], [-1]], [[-1], [0.25]]).astype(SINGLE)
    terms = penalties.Terms(factors[None], of_level, np.zeros(12, SINGLE), decay, knee)
    work, gradient = np.empty((6, 12), SINGLE), np.empty((1, 1, 24), SINGLE)
    cost, _, relaxation = penalties.of_inequalities(
        field.view(SINGLE)[None, None], terms, 1.0, shifts, 1e9, 1.0, work[:5], work[5], gradient
    )
    exact = field.astype(complex)
    at_field = cost_by_definition(exact, shifts, decay, knee)
    steps = 1e-6 * np.eye(24).view(complex)
    slopes = [(cost_by_definition(exact + s, shifts, decay, knee) - at_field) / 1e-6 for s in steps]
    assert (cost, relaxation) == pytest.approx((at_field, 1), 1e-5)
    assert gradient.ravel() == pytest.approx(slopes, abs=1e-3)


@pytest.mark.parametrize("floor", [0, 0.5, 1])
def test_the_peak_amplitude_goes_where_it_costs_least(floor):
    random = np.random.default_rng(1)
    weights, shifts = random_complex(random, 9), random.uniform(0, 0.1, (2, 9)).astype(SINGLE)
    work, gradient = np.empty((5, 9), SINGLE), np.empty(18, SINGLE)
    cost, peak = penalties.of_amplitudes(
        weights.view(SINGLE), np.ones(9, SINGLE), float(floor), shifts, 0.3, 1.0, 1e30,
        work[:3], work[3:], gradient,
    )  # fmt: skip
    peaks = np.linspace(0, 4, 40_001)[:, None]
    broken = np.hstack([abs(weights) - peaks + shifts[0], floor * peaks - abs(weights) + shifts[1]])
    costs = 0.3 * peaks[:, 0] + (broken.clip(0) ** 2).sum(axis=1) / 2
    assert (cost, peak) == pytest.approx((costs.min(), peaks[costs.argmin(), 0]), abs=2e-4)
