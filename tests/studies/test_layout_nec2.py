"""A sparse line of dipoles, designed with no coupling and then simulated in NEC-2 with it."""

import runpy
import shutil
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.examples import RESOURCES
from tests import oracle

BEAM = pgui.Beam(24, sll_db=-18, transition_deg=7)
HERTZ = 2.4e9


def dipoles_at(positions_wl):
    """The example's script, with its dipoles in these places and at one frequency."""
    script = runpy.run_path(str(RESOURCES / "make_nec2_dipoles.py"))["simulate"].__globals__
    script["X_M"] = [x * script["WAVELENGTH_M"] for x in positions_wl]
    script["COUNT"], script["FREQUENCIES_HZ"] = len(positions_wl), (HERTZ,)
    script["PORTS"] = [f"dipole{n}:1" for n in range(1, len(positions_wl) + 1)]
    return script


def in_nec2(script, weights):
    """The realized G0 and the oSLL."""
    rows = np.array(script["simulate"](weights, (-90, 0.1, 1801), (0, 0, 1)))
    gain = rows[:, 5] ** 2 / oracle.ETA_OVER_2PI / np.sum(np.abs(weights) ** 2)
    return oracle.figures(gain, BEAM.beamwidth_deg, 0, BEAM.transition_deg, rows[:, 0])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_nec2_bears_out_the_gain_and_its_patterns_restore_the_sidelobes(tmp_path):
    (tmp_path / "one.ffd").write_text(dipoles_at([0.0])["_ffd"](0))
    array = pgui.Array.uniform(12, element=pgui.import_element(tmp_path / "one.ffd"))
    design = pgui.Design(array, BEAM, gain="directivity")
    designed = pgui.layout(design, "positions", count=10).best.result
    x_wl = designed.design.array.coordinates_wl[:, 0]
    assert designed.met and np.ptp(np.diff(x_wl)) > 0.05

    script = dipoles_at(x_wl)
    rows = np.array(script["simulate"](designed.weights, (-90, 0.1, 1801), (0, 0, 1)))
    g0_dbi, sll_db = oracle.figures(10 ** (rows[:, 2] / 10), 24, 0, 7, rows[:, 0])
    print(f"Designed: {designed}. In NEC-2: G0 {g0_dbi:.2f} dBi, oSLL {sll_db:.2f} dB.")
    assert g0_dbi == pytest.approx(designed.g0_dbi, abs=0.5)
    assert sll_db == pytest.approx(designed.sll_db, abs=4)

    script["main"](tmp_path / "line")
    coupled = pgui.solve(replace(design, array=pgui.import_patterns(tmp_path / "line")))
    _, sll_db = in_nec2(script, coupled.weights)
    print(f"Solved on NEC-2's patterns: {coupled}. In NEC-2: oSLL {sll_db:.2f} dB.")
    assert coupled.met and sll_db < BEAM.sll_db + 0.2
    assert coupled.g0_dbi == pytest.approx(designed.g0_dbi, abs=0.5)
