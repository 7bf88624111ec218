"""Layouts, the 3GPP element, and the power of large lattices."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.arrays import Array, Subarrays, switched
from pgui.antenna.elements import ThreeGpp
from pgui.antenna.layouts import Layout, recognize
from pgui.antenna.radiator import Radiator, default_cut_deg
from tests import exports, oracle
from tests.antenna import brute
from tests.antenna.brute import PHI, THETA


def gain_db(radiator, weights, theta=THETA, phi=PHI):
    return oracle.db(radiator.intensity(weights, theta, phi) / radiator.radiated(weights))


@pytest.mark.parametrize("numbers", [(65, 65, 8), (90, 65, 6.4), (12, 30, 18)])
def test_the_3gpp_gain_is_realized_and_its_directivity_is_integrated(numbers):
    one, expected = Array([0], ThreeGpp(*numbers)), brute.three_gpp_db(THETA, PHI, *numbers)
    assert Radiator(one, 0).gain == "realized" and one.reaches_behind and not one.warnings
    assert gain_db(Radiator(one, 0), np.ones(1)) == pytest.approx(expected)
    theta, phi, shares = brute.sphere(0.5)
    loss_db = oracle.db(shares @ 10 ** (brute.three_gpp_db(theta, phi, *numbers) / 10))
    directivity = gain_db(Radiator(one, 0, gain="directivity"), np.ones(1))
    assert directivity == pytest.approx(expected - loss_db, abs=0.002)


def test_a_uniform_3gpp_panel_has_the_standards_peak():
    panel, ahead = Array.grid(8, 8, element=ThreeGpp()), np.zeros(1)
    assert gain_db(Radiator(panel, 0), np.ones(64), ahead, ahead) == pytest.approx(
        8 + oracle.db(64)
    )


def test_a_gain_over_the_directivity_is_something_to_check():
    assert "9.8 dBi" in Array([0], ThreeGpp(gain_dbi=11)).warnings[0]


@pytest.mark.parametrize("element", [pgui.Isotropic(), pgui.Cosine(1.5), ThreeGpp()], ids=str)
def test_the_convolution_on_a_lattice_is_the_product_with_the_matrix(element):
    array = Array.grid(22, 17, (0.25, 0.2), True, "ellipse", element=element)
    array = replace(array, efficiency=np.linspace(0.5, 1, len(array)))
    weights = brute.weights(3 * len(array)).reshape(-1, 3)
    on, off = (
        Radiator(a, 0, gain="directivity")
        for a in (array, array.moved(0, array.coordinates_wl[0] + [1e-7, 0, 0]))
    )
    assert on.count > 256 and on.lattice is not None and off.lattice is None
    assert on.power_times(weights) == pytest.approx(off.power @ weights, abs=1e-5)
    assert on.power == pytest.approx(off.power, abs=1e-5)
    one = weights[:, 0]
    assert on.field(one, THETA, PHI) == pytest.approx(off.field(one, THETA, PHI), abs=1e-4)


def test_a_lopsided_element_on_a_lattice(tmp_path):
    """Its kernel is complex, so the sign of a lag matters."""
    (tmp_path / "one.ffd").write_text(exports.ffd(0))
    element = pgui.import_element(tmp_path / "one.ffd")
    lean = 1 + 0.5 * np.outer(
        np.sin(np.radians(exports.THETA)), np.cos(np.radians(exports.PHI - 30))
    )
    parts = {name: part * lean for name, part in element.patterns.components.items()}
    element = replace(element, patterns=replace(element.patterns, components=parts))
    radiator = Radiator(Array.grid(17, 16, 0.3, element=element), 0, "total", "directivity")
    weights, (theta, phi, shares) = brute.weights(17 * 16), brute.sphere()
    expected = shares @ radiator.intensity(weights, theta, phi)
    assert radiator.radiated(weights) == pytest.approx(expected, 3e-4)
    assert np.vdot(weights, radiator.power @ weights) == pytest.approx(expected, 3e-4)


@pytest.mark.parametrize("block", [None, (2, 2)])
def test_64_by_64_elements_never_form_their_matrix(block):
    panel = Array.grid(64, 64, element=pgui.Cosine(1))
    radiator = Radiator(Subarrays(panel, block) if block else panel, 0)
    Radiator(Array.grid(17, 17, element=pgui.Cosine(1)), 0).radiated(np.ones(289))  # imports
    tracemalloc.start()
    ahead = gain_db(radiator, np.ones(radiator.count), np.zeros(1), np.zeros(1))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 8e6
    assert ahead == pytest.approx(oracle.db(4 * np.pi * 32**2), abs=0.02)


@pytest.mark.parametrize(
    "layout",
    [
        Layout("rectangular", 8, 12, 0.5, 0.7),
        Layout("rectangular", 1, 8, 0.5),
        Layout("triangular", 5, 4, 0.6),
        Layout("triangular", 9, 14, 0.6, 0.4, "circle"),
        Layout("rectangular", 16, 9, 0.5, None, "ellipse"),
        Layout("rectangular", 20, 8, 0.5, 0.6, "circle"),
        Layout("ring", 12).with_radius(2),
        Layout("rings", 3).with_radius(2),
    ],
    ids=str,
)
def test_a_layout_is_recognized_from_its_positions(layout):
    found = recognize(layout.positions_wl())
    assert (found.kind, found.outline) == (layout.kind, layout.outline)
    assert found.positions_wl() == pytest.approx(layout.positions_wl())


def test_spacings_outlines_and_radii_give_their_positions():
    assert Array.grid(2, 2, (0.5, 0.7)).positions_wl[3] == pytest.approx((0.25, 0.35, 0))
    assert np.linalg.norm(Array.ring(7, 2).coordinates_wl, axis=1) == pytest.approx(2)
    for outline, radii in (("ellipse", (10, 7)), ("circle", (7, 7))):
        x, y, _ = Array.grid(40, 20, (0.5, 0.7), outline=outline).coordinates_wl.T
        assert np.hypot(x / radii[0], y / radii[1]).max() <= 1
        assert x.size * 0.35 == pytest.approx(np.pi * np.prod(radii), 0.02)


def test_no_switch_turns_the_automatic_cut():
    for array in (Array.grid(2, 2), Array.grid(2, 3)):
        for off in range(len(array)):
            fewer = switched(array, tuple(n != off for n in range(len(array))))
            assert default_cut_deg(fewer) == default_cut_deg(array)


def test_no_switch_turns_the_cut_of_the_2x2_sample(samples):
    array = pgui.import_patterns(samples / "hfss-ffd-2x2-multifreq", frequency_hz=21e9)
    assert default_cut_deg(switched(array, (False, True, True, True))) == default_cut_deg(array)


@pytest.mark.parametrize(
    ("theta", "phi", "held"),
    [
        (np.arange(0, 121, 5.0), exports.PHI, (-120, 120)),
        (np.arange(0, 181, 5.0), np.zeros(1), (0, 180)),
        (np.arange(-180, 181, 5.0), np.zeros(1), (-180, 180)),
        (np.arange(-60, 101, 5.0), np.zeros(1), (-60, 100)),
    ],
)
def test_the_full_cut_is_what_the_data_holds(tmp_path, theta, phi, held):
    (tmp_path / "one.ffd").write_text(exports.ffd(0, theta, phi))
    array = Array.uniform(2, element=pgui.import_element(tmp_path / "one.ffd"))
    assert Radiator(array, 0).full_cut_range_deg == held
