"""Our weights, fed back into the full-wave solver that made the example."""

import runpy
import shutil

import numpy as np
import pytest

import pgui
from pgui.examples import NEC2_FOLDER, RESOURCES
from tests import oracle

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
def test_the_script_makes_the_shipped_files(script, dipoles, tmp_path):
    script["main"](tmp_path)
    for name, data in pgui.import_patterns(tmp_path).patterns.components.items():
        assert np.abs(data - dipoles.patterns.components[name]).max() < 5e-3


def test_the_example_is_small_and_passes_the_checks(dipoles):
    assert sum(path.stat().st_size for path in NEC2_FOLDER.iterdir()) < 2e6
    assert not dipoles.warnings
