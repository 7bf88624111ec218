"""The ffd and MSI files, read by parsers of the tests' own and held against textbook gains."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.arrays import DualPolarized, Subarrays
from pgui.antenna.elements import Tabulated, ThreeGpp
from pgui.antenna.patterns import PatternSet
from pgui.common import finish
from pgui.formats.beam_files import ffd_steps, msi_steps
from tests.oracle import ETA_OVER_2PI

BEAM = pgui.Beam(10, 20)
MAINLOBE = np.arange(15, 26)


def steered(array, u=0.34, v=0.0, beam=BEAM, **settings):
    weights = np.exp(-2j * np.pi * array.coordinates_wl[:, :2] @ [u, v]) * array.enabled
    weights *= np.linspace(0.6, 1, len(array))
    return pgui.evaluate(pgui.Design(array, beam, **settings), weights)


def read_ffd(data):
    """θ, φ, the frequencies, and Eθ and Eφ (F, T, P, 2) as the root of the gain for 1 W."""
    lines = [line.split() for line in data.decode().splitlines()]
    theta, phi = (np.linspace(float(a), float(b), int(count)) for a, b, count in lines[:2])
    hertz = [float(line[1]) for line in lines if line[0] == "Frequency"]
    rows = np.array([line for line in lines if len(line) == 4], float)
    return (
        theta,
        phi,
        hertz,
        rows.view(complex).reshape(-1, theta.size, phi.size, 2) / ETA_OVER_2PI**0.5,
    )


def read_msi(data):
    """The keywords, and the horizontal and vertical gains in dBi by degree."""
    lines = [line.split(None, 1) for line in data.decode("ascii").splitlines()]
    head = dict(line for line in lines if line[0].isalpha())
    assert head["HORIZONTAL"] == head["VERTICAL"] == "360"
    angles, losses = np.array([line for line in lines if line[0].isdigit()], float).T
    assert angles.tolist() == [*range(360)] * 2 and losses.min() >= 0
    gain, unit = head["GAIN"].split()
    return head, *(float(gain) + {"dBi": 0, "dBd": 2.15}[unit] - losses).reshape(2, 360)


def db(power):
    return 10 * np.log10(power)


def radiated_w(theta, fields):
    ring = (abs(fields[:, :-1]) ** 2).sum(axis=-1).mean(axis=1)
    return np.trapezoid(ring * np.sin(np.radians(theta)), np.radians(theta)) / 2


def element(names, theta_to=180, phi=range(0, 361, 10), **kind):
    grid = AngleGrid(np.arange(-theta_to, theta_to + 1.0, 5), np.array(phi, float))
    shape = np.cos(np.radians(grid.theta_deg / 2))[None, :, None] ** 4 * np.ones(grid.shape) + 0j
    return Tabulated(PatternSet(grid, dict.fromkeys(names, 9 * shape), ("e",), 1e9, **kind))


PANEL = pgui.Array.grid(4, 4, element=ThreeGpp(), frequency_hz=3.5e9)
KINDS = {
    "isotropic": (pgui.Array.uniform(8, 0.4), "mirror image"),
    "cosine": (pgui.Array.uniform(8, element=pgui.Cosine(1.5)), "no back"),
    "subarrays": (Subarrays(PANEL, (1, 2), tilt_deg=-5), "no polarization"),
    "front only": (pgui.Array.uniform(6, element=element(["rhcp"], 90)), "Only RHCP"),
    "magnitudes": (
        pgui.Array.uniform(6, element=element(["total"], absolute=False, has_phase=False)),
        "no absolute level",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_both_files_give_g0_for_every_kind_of_array(kind):
    array, assumption = KINDS[kind]
    result = steered(array, cut_phi_deg=0)
    file = finish(ffd_steps(result))
    theta, phi, hertz, (fields,) = read_ffd(file.data)
    assert (theta[-1], phi[-1], hertz) == (180, 360, [array.frequency_hz] * bool(hertz))
    gain = (abs(fields[np.isin(theta, MAINLOBE), 0]) ** 2).sum(axis=-1)
    assert db(gain.min()) == pytest.approx(result.g0_dbi, abs=0.001)
    assert assumption in " ".join(file.notes)
    if result.gain == "directivity":
        assert radiated_w(theta, fields) == pytest.approx(1, abs=0.002)
    if kind != "subarrays":  # their tilt takes the horizontal cut off the horizon
        _, horizontal, _ = read_msi(finish(msi_steps(result, "beam")).data)
        assert horizontal[-MAINLOBE].min() == pytest.approx(result.g0_dbi, abs=0.011)


@pytest.mark.parametrize("polarization", [None, "total", "rhcp"])
def test_an_imported_beam_is_imported_again_with_the_same_gain(tmp_path, dipoles, polarization):
    array = replace(dipoles, enabled=(False,) + (True,) * 11)
    result = steered(array, polarization=polarization, cut_phi_deg=12)
    (tmp_path / "beam.ffd").write_bytes(finish(ffd_steps(result)).data)
    again = pgui.evaluate(replace(result.design, array=pgui.import_patterns(tmp_path)), [1])
    assert (again.gain, again.polarization) == ("realized", result.polarization)
    assert again.g0_dbi == pytest.approx(result.g0_dbi, abs=0.005)


@pytest.mark.parametrize("imported", [False, True])
def test_a_band_has_a_block_for_each_frequency(dipoles, imported):
    array = dipoles if imported else pgui.Array.uniform(12, frequency_hz=2.4e9)
    result = steered(array, band_hz=(2.35e9, 2.45e9))
    _, _, hertz, fields = read_ffd(finish(ffd_steps(result)).data)
    assert hertz == np.linspace(2.35e9, 2.45e9, 3 if imported else 5).tolist()
    lowest = db((abs(fields[:, MAINLOBE, 0]) ** 2).sum(axis=-1).min(axis=1))
    assert lowest.min() == pytest.approx(result.g0_dbi, abs=0.001)
    for at_hz, g0_dbi in zip(hertz, lowest, strict=True):
        alone = pgui.evaluate(pgui.Design(array.at_frequency(at_hz), BEAM), result.weights)
        assert g0_dbi == pytest.approx(alone.g0_dbi, abs=0.001)
    above = steered(array, band_hz=(2.45e9, 2.5e9))
    assert read_msi(finish(msi_steps(above, "beam")).data)[0]["FREQUENCY"] == "2450"


def test_two_polarizations_add_as_powers():
    array = DualPolarized(pgui.Array.uniform(6))
    result = steered(array)
    u = np.sin(np.radians(MAINLOBE))
    each = np.exp(2j * np.pi * np.outer(u, np.arange(6) / 2)) @ result.weights.reshape(2, 6).T
    expected = db((abs(each) ** 2).sum(axis=1) / sum(abs(result.weights) ** 2))
    *_, (fields,) = read_ffd(finish(ffd_steps(result)).data)
    _, horizontal, _ = read_msi(finish(msi_steps(result, "beam")).data)
    assert db((abs(fields[MAINLOBE, 0]) ** 2).sum(axis=1)) == pytest.approx(expected, abs=0.001)
    assert horizontal[-MAINLOBE] == pytest.approx(expected, abs=0.006)


def test_the_ffd_holds_the_phase_the_polarization_and_the_loss():
    array = pgui.Array([(0.3, 0.2, 0.1)], efficiency=(0.5,))
    theta, phi, _, (fields,) = read_ffd(finish(ffd_steps(steered(array, 0))).data)
    theta, phi = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
    path = np.sin(theta) * (0.3 * np.cos(phi) + 0.2 * np.sin(phi)) + 0.1 * np.cos(theta)
    field = 0.5**0.5 * np.exp(2j * np.pi * path)
    expected = np.stack([field * np.cos(phi), -field * np.sin(phi)], axis=-1)
    np.testing.assert_allclose(fields, expected, atol=1e-5)


@pytest.mark.parametrize("name", ["y", "phi", "rhcp", "lhcp"])
def test_a_single_component_keeps_its_polarization(tmp_path, name):
    result = steered(pgui.Array.uniform(4, element=element([name], 90, [0])))
    file = finish(ffd_steps(result))
    assert "only the cut" in " ".join(file.notes)
    (tmp_path / "beam.ffd").write_bytes(file.data)
    design = pgui.Design(pgui.import_patterns(tmp_path), BEAM, polarization=name)
    assert pgui.evaluate(design, [1]).g0_dbi == pytest.approx(result.g0_dbi, abs=0.001)
    with pytest.raises(pgui.InputError, match="whole sphere"):
        finish(msi_steps(result, "beam"))


def test_a_gain_other_than_the_files_is_pointed_out(dipoles):
    file = finish(msi_steps(steered(dipoles, gain="directivity"), "beam"))
    assert "holds realized gain, and G0 was given as directivity" in " ".join(file.notes)
    assert file.data == finish(msi_steps(steered(dipoles), "beam")).data


def test_msi_angles_are_those_of_the_mast():
    """With +z north and +y up, +x is west. The beam points 25° west of north, and 10° down."""
    array = pgui.Array.grid(8, 6, element=ThreeGpp(), frequency_hz=3.5e9)
    u, v = np.sin(np.radians(25)) * np.cos(np.radians(10)), -np.sin(np.radians(10))
    result = steered(array, u, v, pgui.Beam(4, 25, region="cone", elevation_deg=-10))
    head, horizontal, vertical = read_msi(finish(msi_steps(result, "Süd\nGAIN 3")).data)
    assert (head["NAME"], head["FREQUENCY"]) == ("S_d_GAIN_3", "3500")

    def gain_dbi(bearing_deg, down_deg):
        bearing, down = np.broadcast_arrays(np.radians(bearing_deg), np.radians(down_deg))
        east, north, up = (
            np.cos(down) * np.sin(bearing),
            np.cos(down) * np.cos(bearing),
            -np.sin(down),
        )
        off_axis = np.degrees(np.hypot(np.arctan2(east, north), np.arcsin(up)))
        factor = (
            np.exp(2j * np.pi * np.c_[-east, up, north] @ array.coordinates_wl.T) @ result.weights
        )
        own_db = 8 - np.minimum(12 * (off_axis / 65) ** 2, 30)
        return own_db + db(abs(factor) ** 2 / sum(abs(result.weights) ** 2))

    assert "horizontal 335 deg, vertical 10 deg" in head["COMMENT"]
    floor = float(head["GAIN"].split()[0]) - 60
    circle = np.setdiff1d(range(360), [90, 270])  # the element has no azimuth at its poles
    for read, true in ((horizontal, gain_dbi(circle, 10)), (vertical, gain_dbi(335, circle))):
        np.testing.assert_allclose(read[circle], np.maximum(true, floor), atol=0.006)
