import numpy as np
import pytest
from scipy.optimize import minimize

from pgui.synthesis.admm import kernel
from pgui.synthesis.admm.products import multiply
from pgui.synthesis.limits.model import CEILING, FLOOR


def split(values):
    return np.concatenate([values.real, values.imag]).astype(np.float32)


def joined(values):
    real, imag = np.split(values.astype(float), 2)
    return real + 1j * imag


def random_complex(random, count):
    return random.standard_normal(count) + 1j * random.standard_normal(count)


@pytest.mark.parametrize("seed", range(12))
def test_the_g_step_against_a_scan_of_g0(seed):
    random = np.random.default_rng(seed)
    mains, sides = 7, (0, 11)[seed % 2]
    y, v = random_complex(random, mains + sides), 0.3 * random_complex(random, mains + sides)
    y[0] = v[0] = 0
    ratios, rho = random.uniform(0.05, 0.6, mains + sides), 10 ** random.uniform(-2, 1.5)
    scalars, d = np.array([random.uniform(0, 9), 1, 1]), split(y)
    layout = np.array([[FLOOR, 0, mains, 1], [CEILING, mains, sides, 1]])
    kernel.g_step(
        split(y), split(v), ratios.astype(np.float32), layout, 0.0, True, rho, scalars,
        np.empty(0, np.float32), np.empty(y.size, np.float32), d,
    )  # fmt: skip
    g, g0, size = joined(d) + v, scalars[kernel.G0], np.abs(y + v)
    scan = np.linspace(0, 12, 120_001)[:, None]
    moved = np.hstack([scan - size[:mains], size[mains:] - ratios[mains:] * scan]).clip(0)
    costs = -scan[:, 0] + (moved**2).sum(axis=1) / (2 * rho)
    assert g0 == pytest.approx(scan[costs.argmin(), 0], abs=2e-4)
    assert -g0 + np.sum(abs(y + v - g) ** 2) / (2 * rho) == pytest.approx(costs.min(), 1e-4, 1e-4)
    assert (abs(g[:mains]) >= g0 - 1e-5).all()
    assert (abs(g[mains:]) <= ratios[mains:] * g0 + 1e-5).all()


@pytest.mark.parametrize("case", ["plain", "small", "large", "hard", "zero"])
@pytest.mark.parametrize("seed", range(3))
def test_the_x_step_against_a_search_of_the_sphere(case, seed):
    random = np.random.default_rng(seed)
    gaps = np.sort(np.append(0, random.uniform(1, 9, 3)))
    beta = random_complex(random, 4) * {"plain": 1, "large": 100, "zero": 0}.get(case, 0.05)
    beta[0] *= case != "hard"
    x = split(beta)
    kernel.x_step(split(beta), gaps.astype(np.float32), 5.0 * seed, x, np.empty(4, np.float32))

    def cost(values):
        unit = joined(values) / np.linalg.norm(values)
        return gaps @ abs(unit) ** 2 - 2 * np.vdot(beta, unit).real

    best = min(minimize(cost, random.standard_normal(8)).fun for _ in range(8))
    assert np.linalg.norm(x) == pytest.approx(1, abs=1e-5)
    assert cost(x) <= best + 1e-5 * (1 + abs(best))


@pytest.mark.parametrize(
    ("inner", "columns"), [(1, 1), (17, 15), (1, 16), (15, 17), (41, 131), (131, 32), (361, 363)]
)
def test_every_way_of_multiplying_agrees_and_writes_only_its_output(inner, columns):
    random = np.random.default_rng(0)
    right = random_complex(random, inner * columns).reshape(inner, columns)
    matrix = np.block([[right.real, right.imag], [-right.imag, right.real]]).astype(np.float32)
    for rows in range(1, 10):
        left = random_complex(random, rows * inner).reshape(rows, inner)
        out = np.full((rows + 2, 2 * columns), 7, np.float32)
        multiply(np.array([split(row) for row in left]), matrix, matrix.T.copy(), out[1:-1])
        assert np.array([joined(row) for row in out[1:-1]]) == pytest.approx(left @ right, abs=1e-3)
        assert (out[[0, -1]] == 7).all()


def test_the_kernel_releases_the_gil():
    assert kernel.iterate.targetoptions["nogil"]
