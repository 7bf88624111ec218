from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.arrays import Array, DualPolarized, ImportedArray, Subarrays, switched
from pgui.antenna.elements import ThreeGpp
from pgui.antenna.grouping_lobes import grouping_lobe
from pgui.antenna.radiator import Radiator
from pgui.formats.inputs.groups import load_groups
from tests import exports
from tests.antenna import brute
from tests.antenna.brute import PHI, THETA

PANEL = Array.grid(4, 9, (0.5, 0.7), element=ThreeGpp(), frequency_hz=3e9)
BLOCKS = Subarrays(PANEL, (1, 3), tilt_deg=-3)
UNEQUAL = Subarrays(
    replace(
        PANEL, enabled=[n not in (4, 7, 8) for n in range(36)], efficiency=np.linspace(0.5, 1, 36)
    ),
    groups=[1 + (n * n) % 7 for n in range(36)],
    amplitude_db=np.linspace(-6, 0, 36),
    phase_deg=np.linspace(0, 500, 36),
)


def divider(array):
    """T, from the fields' documented meaning."""
    elements, names = array.elements, np.array(array.groups)
    y = elements.coordinates_wl[:, 1]
    columns = []
    for port in array.ports:
        mine = names == port
        tilt = -2 * np.pi * (y - y[mine].mean()) * np.sin(np.radians(array.tilt_deg))
        column = 10 ** (np.array(array.amplitude_db) / 20) * mine * elements.enabled
        column = column * np.exp(1j * (tilt + np.radians(array.phase_deg)))
        columns.append(column / np.linalg.norm(column))
    return np.column_stack(columns)


def panel_fields(array, theta, phi):
    element = 10 ** (brute.three_gpp_db(theta, phi) / 20)
    each = element[:, None] * brute.steering(array.elements.positions_wl, theta, phi)
    return each * np.sqrt(array.elements.efficiency) @ divider(array)


@pytest.mark.parametrize("array", [BLOCKS, UNEQUAL], ids=["blocks", "unequal"])
def test_fields_and_power_are_those_of_the_elements_fed_through_the_divider(array):
    radiator, expected = Radiator(array, 0, gain="directivity"), panel_fields(array, THETA, PHI)
    weights = brute.weights(len(array))
    assert radiator.fields(THETA, PHI) == pytest.approx(expected)
    assert radiator.table(THETA, PHI) == pytest.approx(expected, abs=1e-4)
    assert radiator.field(weights, THETA, PHI) == pytest.approx(expected @ weights)
    phases = brute.steering(radiator.centres_wl, THETA, PHI)
    assert radiator.envelope(THETA, PHI) * radiator.scale * phases == pytest.approx(expected)
    theta, phi, shares = brute.sphere()
    everywhere = panel_fields(array, theta, phi)
    assert radiator.power == pytest.approx((everywhere.conj().T * shares) @ everywhere, abs=3e-4)
    assert Radiator(array, 0).radiated(weights) == pytest.approx(np.sum(abs(weights) ** 2))


def test_only_equal_subarrays_take_the_fast_paths_and_all_span_the_whole_aperture():
    equal, one_off = Radiator(BLOCKS, 0), Radiator(switched(BLOCKS, (False,) + (True,) * 35), 0)
    assert equal.lattice.shape == (4, 3) and equal.is_flat
    assert equal.envelope(THETA, PHI).shape == (THETA.size, 1)
    assert not (one_off.shared or one_off.is_flat or one_off.lattice)
    assert equal.extent_wl(90) == pytest.approx(Radiator(PANEL, 0).extent_wl(90))


def test_a_port_is_off_once_all_its_elements_are():
    array = switched(Subarrays(Array.uniform(6), (2, 1)), (False, False, False, True, True, True))
    assert array.enabled == (False, True, True)
    assert array.coordinates_wl[:, 0].tolist() == [-1, 0, 1]
    ahead = Radiator(array, 0).fields(np.zeros(1), np.zeros(1))
    assert ahead[0] == pytest.approx([1, 2**0.5])


@pytest.mark.parametrize(("delays", "sine"), [(True, 0.5), (False, 0.4)])
def test_delays_keep_the_tilt_over_frequency_and_phases_squint(delays, sine):
    line = Subarrays(Array.uniform(8, frequency_hz=1e9), (8, 1), 30, delays)
    theta = np.arange(0, 60, 0.01)
    field = Radiator(line.at_frequency(1.25e9), 0).fields(theta, 0 * theta)
    assert np.sin(np.radians(theta[abs(field).argmax()])) == pytest.approx(sine, abs=1e-3)


def test_imported_ports_are_grouped(tmp_path):
    imported = pgui.import_patterns(exports.write_set(tmp_path, exports.ffd, "ffd"))
    array = Subarrays(imported, (2, 1), tilt_deg=20)
    each = np.column_stack([exports.ludwig(n, THETA, PHI)[0] for n in range(4)])
    x = exports.POSITIONS[:, 0].reshape(2, 2)
    inner = np.exp(-2j * np.pi * (x - x.mean(axis=1)[:, None]) * np.sin(np.radians(20))) / 2**0.5
    expected = (each.reshape(-1, 2, 2) * inner).sum(axis=2) / 59.9585**0.5
    assert Radiator(array, 0).fields(THETA, PHI) == pytest.approx(expected, abs=0.02)


def test_the_ports_scattering_is_the_wave_that_returns_through_the_divider(dipoles, monkeypatch):
    matrix = brute.weights(len(dipoles) ** 2).reshape(len(dipoles), -1)
    monkeypatch.setattr(ImportedArray, "scattering", matrix)
    array = Subarrays(
        dipoles, groups=np.arange(len(dipoles)) // 2, phase_deg=np.arange(len(dipoles)) * 40
    )
    assert array.scattering == pytest.approx(divider(array).T @ matrix @ divider(array))


def test_blocks_follow_triangular_rows_and_outlines():
    triangular = Subarrays(Array.grid(4, 2, triangular=True), (2, 2))
    assert "".join(triangular.groups) == "11221122"
    round_panel = Subarrays(Array.grid(8, 8, outline="circle"), (2, 2))
    assert sorted(np.bincount(round_panel.port_of)) == [1] * 4 + [4] * 12


def test_blocks_of_dual_polarized_imports_hold_one_polarization(tmp_path):
    imported = pgui.import_patterns(exports.write_set(tmp_path, exports.ffd, "ffd"))
    e_theta, e_phi = (imported.patterns.components[name].copy() for name in ("theta", "phi"))
    e_theta[1:3], e_phi[1:3] = -e_phi[1:3], e_theta[1:3].copy()
    patterns = replace(imported.patterns, components={"theta": e_theta, "phi": e_phi})
    pairs = replace(imported, patterns=patterns, positions_wl=[0, 0.02, 0.5, 0.51])
    assert Subarrays(pairs, (2, 1)).groups == ("1", "2", "2", "1")
    close = replace(imported, positions_wl=[0, 0.1, 0.5, 0.6])  # co-polar, so four elements
    assert Subarrays(close, (2, 1)).groups == ("1", "1", "2", "2")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Subarrays(PANEL, (1, 2)), "4 × 9 elements do not divide"),
        (lambda: Subarrays(PANEL, (0, 1)), "whole numbers"),
        (lambda: Subarrays(Array.ring(16, 2), (1, 1)), "columns and rows"),
        (lambda: Subarrays(PANEL, groups=[1, 2]), "2 values for 36"),
        (lambda: Subarrays(Array.uniform(2), groups=["Left", "left"]), "only in spelling"),
        (lambda: Subarrays(Array.uniform(2), groups=[1, 1.0]), "only in spelling"),
        (lambda: Subarrays(BLOCKS, (1, 1)), "plain array"),
        (lambda: replace(BLOCKS, phase_deg=[0] * 35 + [np.nan]), "phase of element 36"),
        (lambda: UNEQUAL.with_elements(Array.uniform(4)), "listed for 36"),
    ],
)
def test_bad_groupings_are_refused(make, message):
    with pytest.raises(pgui.InputError, match=message):
        make()


def test_a_lobe_is_named_only_where_the_grouping_causes_it():
    line, main = Subarrays(Array.uniform(32), (4, 1)), (np.array([8.0, 10, 12]), np.zeros(3))
    repeat_deg = np.degrees(np.arcsin(np.sin(np.radians(10)) - 0.5))
    assert "subarrays cause" in grouping_lobe(line, repeat_deg, 0, *main)
    assert grouping_lobe(line, -5, 0, *main) is None
    assert grouping_lobe(line, 13, 0, *main) is None
    sparse = Subarrays(Array.uniform(32, 2), (2, 1))
    assert grouping_lobe(sparse, repeat_deg, 0, *main) is None  # its elements repeat there too


def test_groups_are_read_by_element_number(tmp_path):
    path = tmp_path / "groups.csv"
    path.write_text("element,subarray,amplitude,phase_deg\n3,B,1,0\n1,A,3,0\n2,A,4,90\n")
    array = load_groups(path, Array.uniform(3)).subarrays
    assert array.ports == ("A", "B")
    assert array.element_weights(np.array([1, 2])) == pytest.approx([0.6, 0.8j, 2])
    assert array.port_weights(np.array([0.6, 0.8j, 2])) == pytest.approx([1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("subarray,delay_ps\n1,0\n1,1\n", "delay_ps"),
        ("subarray,amplitude\n1,1\n1,0\n", "line 3"),
        ("element,subarray\n1,1\n2,\n", "Element 2 belongs to no"),
    ],
)
def test_a_bad_groups_file_is_refused(tmp_path, text, message):
    (tmp_path / "groups.csv").write_text(text)
    with pytest.raises(pgui.InputError, match=f"groups.csv.*{message}"):
        load_groups(tmp_path / "groups.csv", Array.uniform(2))


@pytest.mark.parametrize("array", [BLOCKS, UNEQUAL, DualPolarized(BLOCKS)])
def test_a_saved_design_keeps_its_subarrays(tmp_path, array):
    design = pgui.Design(array, pgui.Beam(20))
    pgui.save_design(tmp_path / "panel.pgui", design)
    assert pgui.open_design(tmp_path / "panel.pgui")[0] == design
