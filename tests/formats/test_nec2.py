"""Our weights, fed back into the full-wave solver that made the example."""

import runpy
import shutil
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.radiator import Radiator
from pgui.antenna.scattering import ActiveMatch
from pgui.examples import NEC2_FOLDER, RESOURCES
from pgui.formats.touchstone.reader import read_touchstone
from tests import oracle

HERTZ = (2.35e9, 2.4e9, 2.45e9)
S = read_touchstone(NEC2_FOLDER / "nec2_dipoles.s12p").scattering
needs_nec2 = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(RESOURCES / "make_nec2_dipoles.py"))


@needs_nec2
@pytest.mark.parametrize(
    ("gain", "phi", "center"), [("realized", 0, 25), ("realized", 12, -20), ("directivity", 0, 25)]
)
def test_nec2_gives_our_figures_for_steered_weights(script, dipoles, gain, phi, center):
    result = pgui.solve(
        pgui.Design(dipoles, pgui.Beam(24, center, -18, 16), gain=gain, cut_phi_deg=phi)
    )
    rows = np.array(script["simulate"](result.weights, (-90, 0.1, 1801), (phi, 0, 1)))
    e_theta, e_phi = (rows[:, i] * np.exp(1j * np.radians(rows[:, i + 1])) for i in (3, 5))
    power = abs(e_theta * np.sin(np.radians(phi)) + e_phi * np.cos(np.radians(phi))) ** 2
    theirs = power / (oracle.ETA_OVER_2PI * np.sum(abs(result.weights) ** 2))
    if gain == "directivity":
        theirs = 10 ** (rows[:, 2] / 10)
    g0, sll = oracle.figures(theirs, 24, center, 16, rows[:, 0])
    assert result.met
    assert result.g0_dbi == pytest.approx(g0, abs=0.05)
    assert result.sll_db == pytest.approx(sll, abs=0.1)


@needs_nec2
def test_nec2_bears_out_a_band_design_with_a_limit_on_reflection(script, dipoles):
    design = pgui.Design(
        dipoles, pgui.Beam(30, 10, -18, 14), band_hz=(HERTZ[0], HERTZ[-1]), max_reflection_db=-6
    )
    result = pgui.solve(design)
    weights, gains_dbi, reflections = result.weights, [], []
    for hertz in HERTZ:
        rows = np.array(script["simulate"](weights, (-5, 0.1, 301), (0, 0, 1), hertz))
        gains_dbi += [oracle.db(rows[:, 5] ** 2 / oracle.ETA_OVER_2PI / sum(abs(weights) ** 2))]
        reflections += script["active_reflections"](weights, hertz)
    worst_db = 20 * np.log10(np.abs(reflections).max())
    assert result.met and worst_db < -6 + 0.1
    assert result.g0_dbi == pytest.approx(np.min(gains_dbi), abs=0.05)
    assert result.reflection_db == pytest.approx(worst_db, abs=0.1)
    assert pgui.solve(replace(design, max_reflection_db=None)).reflection_db > -6


@needs_nec2
@pytest.mark.parametrize("hertz", HERTZ)
def test_s_gives_the_reflections_that_nec2_finds_with_all_ports_fed(script, hertz):
    weights = np.hanning(14)[1:-1] * np.exp(-1.3j * np.arange(12))
    weights[4] = 0
    match = ActiveMatch(S.at(hertz), weights)
    theirs = script["active_reflections"](weights, hertz)
    assert np.delete(match.reflection, 4) == pytest.approx(theirs, abs=1e-3)
    assert match.returned == pytest.approx(script["returned_waves"](weights, hertz), abs=1e-4)


@pytest.mark.parametrize("hertz", HERTZ)
def test_what_the_ports_do_not_return_is_what_the_patterns_radiate(hertz):
    """The wires have no loss, so I - SᴴS is the patterns' power matrix, in phase too."""
    array = pgui.import_patterns(NEC2_FOLDER, frequency_hz=hertz)
    accepted = np.eye(12) - S.at(hertz).conj().T @ S.at(hertz)
    np.testing.assert_allclose(Radiator(array, 0, gain="directivity").power, accepted, atol=0.015)


@needs_nec2
def test_the_script_makes_the_shipped_files(script, tmp_path):
    script["main"](tmp_path)
    for hertz in HERTZ:
        new, old = (pgui.import_patterns(f, frequency_hz=hertz) for f in (tmp_path, NEC2_FOLDER))
        for name, data in new.patterns.components.items():
            assert np.abs(data - old.patterns.components[name]).max() < 5e-3
    made = read_touchstone(tmp_path / "nec2_dipoles.s12p").scattering
    np.testing.assert_allclose(made.matrices, S.matrices, atol=1e-4)


def test_the_example_is_small_and_passes_the_checks(dipoles):
    assert sum(path.stat().st_size for path in NEC2_FOLDER.iterdir()) < 2e6
    assert not dipoles.warnings
    assert (dipoles.frequency_hz, dipoles.held_frequencies_hz) == (2.4e9, HERTZ)
    np.testing.assert_equal(dipoles.scattering, S.at(2.4e9))
