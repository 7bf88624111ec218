import numpy as np
import pytest
from scipy.integrate import dblquad

import pgui
from pgui.antenna.radiator import Radiator
from tests import oracle


def broadside_gain(array, weights=None, **options):
    radiator = Radiator(array, 0, **options)
    weights = np.ones(len(array)) if weights is None else weights
    return abs(radiator.field(weights, np.zeros(1), np.zeros(1))[0]) ** 2 / radiator.radiated(
        weights
    )


def test_a_uniform_half_wave_line_has_a_directivity_of_its_count():
    assert broadside_gain(pgui.Array.uniform(12)) == pytest.approx(12)
    assert broadside_gain(pgui.Array.uniform(12), gain="cut-directivity") == pytest.approx(12)


@pytest.mark.parametrize("exponent", [0, 1, 2.5])
@pytest.mark.parametrize("offset", [(0.4, 0.3, 0), (0.4, 0, 0.7)])
def test_cosine_elements_against_a_double_integral(exponent, offset):
    weights = np.array([1, 0.6j])

    def power(theta, phi):
        u = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
        return np.cos(theta) ** exponent * abs(weights @ [1, np.exp(2j * np.pi * u @ offset)]) ** 2

    total = dblquad(lambda t, p: power(t, p) * np.sin(t), 0, 2 * np.pi, 0, np.pi / 2, epsabs=1e-6)[
        0
    ]
    array = pgui.Array([(0, 0, 0), offset], pgui.Cosine(exponent))
    assert broadside_gain(array, weights) == pytest.approx(4 * np.pi * power(0, 0) / total, 1e-4)


def test_a_lattice_gives_the_fields_of_its_positions():
    array = pgui.Array.grid(5, 4, 0.6, triangular=True)
    radiator, (theta, phi) = Radiator(array, 0), np.radians([40, 25])
    u = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    assert radiator.lattice is not None
    found = radiator.fields(np.array([40.0]), np.array([25.0]))[0]
    assert found == pytest.approx(np.exp(2j * np.pi * array.coordinates_wl @ u))


def test_efficiency_is_solved_through_and_shown_as_a_loss():
    efficiency = np.linspace(0.3, 1, 16)
    beam = pgui.Beam(30, sll_db=-20)
    lossy = pgui.solve(pgui.Design(pgui.Array.uniform(16, efficiency=tuple(efficiency)), beam))
    radiated = lossy.weights * np.sqrt(efficiency)
    gain = oracle.line_gain(lossy.design.array.coordinates_wl, radiated)
    g0, sll = oracle.figures(gain, 30, 0, lossy.design.transition_deg)
    assert g0 == pytest.approx(
        pgui.solve(pgui.Design(pgui.Array.uniform(16), beam)).g0_dbi, abs=0.02
    )
    assert (lossy.g0_dbi, lossy.sll_db) == pytest.approx((g0, sll), abs=0.01)
    loss = oracle.db(np.sum(abs(lossy.weights) ** 2) / np.sum(abs(radiated) ** 2))
    assert lossy.efficiency_loss_db == pytest.approx(loss)
