from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.radiator import Radiator
from tests import exports, oracle
from tests.antenna import brute
from tests.antenna.brute import PHI, THETA

VOLTS_SQUARED = oracle.ETA_OVER_2PI


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return exports.write_set(tmp_path_factory.mktemp("set"), exports.ffd, "ffd")


def test_built_in_pairs_add_the_powers_of_two_arrays():
    line = Array.uniform(5, 0.4)
    pairs, weights = DualPolarized(line), brute.weights(10)
    radiator = Radiator(pairs, 0)
    assert (len(pairs), radiator.polarization, radiator.components) == (10, "total", ("x", "y"))

    def intensity(theta, phi):
        fields = brute.steering(line.positions_wl, theta, phi)
        return abs(fields @ weights[:5]) ** 2 + abs(fields @ weights[5:]) ** 2

    theta, phi, shares = brute.sphere()
    assert radiator.intensity(weights, THETA, PHI) == pytest.approx(intensity(THETA, PHI))
    assert radiator.radiated(weights) == pytest.approx(shares @ intensity(theta, phi), 1e-4)
    assert radiator.power @ weights == pytest.approx(radiator.power_times(weights))
    for names in (("x", "y"), ("theta", "phi"), ("rhcp", "lhcp")):
        powers = [abs(radiator.fields(THETA, PHI, name) @ weights) ** 2 for name in names]
        assert sum(powers) == pytest.approx(intensity(THETA, PHI))
    with pytest.raises(ValueError, match="no single field"):
        radiator.field(weights, THETA, PHI)


def test_a_pair_in_quadrature_is_circular():
    radiator = Radiator(DualPolarized(Array([0])), 0, "rhcp")
    assert radiator.intensity(np.array([1, -1j]), THETA, PHI) == pytest.approx(2)
    assert radiator.cross_polarization == "lhcp"


def test_pairs_of_subarrays_are_grouped_alike():
    single = Subarrays(Array.grid(3, 6, element=pgui.Cosine()), (1, 2), 10)
    radiator, one = Radiator(DualPolarized(single), 0), Radiator(single, 0)
    fields = radiator.fields(THETA, PHI, "y")
    assert not fields[:, :9].any() and fields[:, 9:] == pytest.approx(one.fields(THETA, PHI))
    phases = brute.steering(radiator.centres_wl, THETA, PHI) * radiator.scale
    assert radiator.envelope(THETA, PHI, "y") * phases == pytest.approx(fields)
    assert len(DualPolarized(single).ungrouped) == 36


def test_total_power_of_imported_ports(folder):
    radiator, weights = Radiator(pgui.import_patterns(folder), 0, "total"), brute.weights(4)
    fields = np.array([exports.field(n, THETA, PHI) for n in range(4)])
    expected = (abs(np.tensordot(weights, fields, 1)) ** 2).sum(axis=0) / VOLTS_SQUARED
    assert radiator.intensity(weights, THETA, PHI) == pytest.approx(expected, rel=0.01, abs=1e-3)
    assert radiator.full_cut_range_deg == (-180, 180)


def test_a_total_magnitude_is_one_component(folder):
    imported = pgui.import_patterns(folder)
    size = np.hypot(*(abs(part) for part in imported.patterns.components.values())) + 0j
    patterns = replace(imported.patterns, components={"total": size}, has_phase=False)
    array = replace(imported, patterns=patterns, includes_phase=False)
    for asked in (None, "total"):
        radiator = Radiator(array, 0, asked)
        assert radiator.components == ("total",)
        ahead = radiator.fields(np.zeros(1), np.zeros(1))
        assert abs(ahead) ** 2 == pytest.approx(0.8 * 3, 1e-3)


@pytest.mark.parametrize("own_pattern", [False, True])
def test_pairs_of_an_imported_element(folder, own_pattern):
    line = Array.uniform(3, element=pgui.import_element(folder / "port_2.ffd"))
    second = pgui.import_element(folder / "port_3.ffd") if own_pattern else None
    radiator, weights = (
        Radiator(DualPolarized(line, second), 0, gain="directivity"),
        brute.weights(6),
    )

    def intensity(theta, phi):
        a = np.array(exports.field(1, theta, phi))
        b = np.array(
            exports.field(2, theta, phi) if own_pattern else exports.field(1, theta, phi - 90)
        )
        factors = brute.steering(line.positions_wl, theta, phi) @ weights.reshape(2, 3).T
        return (abs(a * factors[:, 0] + b * factors[:, 1]) ** 2).sum(axis=0) / VOLTS_SQUARED

    found = radiator.intensity(weights, THETA, PHI)
    assert found == pytest.approx(intensity(THETA, PHI), rel=0.01, abs=1e-3)
    theta, phi, shares = brute.sphere(2)
    assert radiator.radiated(weights) == pytest.approx(shares @ intensity(theta, phi), 2e-3)


def test_imported_ports_are_not_paired(dipoles):
    with pytest.raises(pgui.InputError, match="bring their own ports"):
        DualPolarized(dipoles)
