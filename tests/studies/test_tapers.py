"""Classic weights in a comparison: that they are what they claim, and get their best."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import windows

import pgui
from pgui import examples

pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")
CLASSIC = ["uniform", "taylor", "chebyshev", "woodward"]


def test_a_pencil_beam_gets_the_textbook_weights():
    design = pgui.Design(pgui.Array.uniform(20), pgui.Beam(0, 20, -30))
    found = pgui.compare(design, ["auto", "chebyshev", "uniform"])
    steer = np.exp(-1j * np.pi * np.arange(20) * np.sin(np.radians(20)))
    weights = found["chebyshev"].weights / steer
    level = float(re.search(r"of -([\d.]+) dB", found.rows[1].settings)[1])
    assert 30 <= level <= 30.5 and found["chebyshev"].met
    assert weights / weights[9] == pytest.approx(windows.chebwin(20, level), abs=1e-6)
    assert -1e-3 < found["auto"].g0_dbi - found["chebyshev"].g0_dbi < 0.1
    assert not found["uniform"].met
    free = pgui.compare(design.with_beam(sll_db=None), ["uniform"])["uniform"]
    assert free.g0_dbi == pytest.approx(10 * np.log10(20), abs=1e-3)


def test_no_size_or_level_of_a_taper_beats_the_one_that_is_shown():
    design = pgui.Design(pgui.Array.uniform(16), pgui.Beam(16, 0, -20, 14))
    tried = [
        pgui.evaluate(design, np.pad(windows.chebwin(count, level), (0, 16 - count)))
        for count in range(6, 17)
        for level in range(20, 60, 3)
    ]
    shown = pgui.compare(design, ["chebyshev"])["chebyshev"]
    assert shown.met and shown.g0_dbi >= max(r.g0_dbi for r in tried if r.met) - 0.01


@pytest.mark.parametrize(
    "design",
    [
        pgui.Design(pgui.Array.uniform(24), pgui.Beam(40, 15)),
        pgui.Design(pgui.Array.grid(5, 4), pgui.Beam(40, 15, region="cone", elevation_deg=-10)),
        pgui.Design(pgui.Subarrays(pgui.Array.grid(4, 6), (1, 2)), pgui.Beam(30, 10, region="box")),
        next(make for name, make in examples.EXAMPLES.items() if "NEC" in name)(),
    ],
    ids=["line", "panel", "subarrays", "imported"],
)
def test_classic_weights_are_steered_and_lose_to_the_solver(design):
    found = pgui.compare(design.with_beam(sll_db=None), ["auto", *CLASSIC])
    for method in CLASSIC:
        assert -0.01 < found["auto"].g0_dbi - found[method].g0_dbi < 4
        again = pgui.evaluate(found[method].design, found[method].weights)
        assert again.g0_dbi == pytest.approx(found[method].g0_dbi)


def test_woodward_lawson_follows_a_shaped_floor():
    design = pgui.Design(pgui.Array.uniform(32), pgui.Beam(35, 27.5, shape="csc2"))
    found = pgui.compare(design, ["woodward", "pgps2"])
    gain = pgui.gain_dbi(found["woodward"], [15, 40])
    assert gain[0] - gain[1] == pytest.approx(20 * np.log10(0.6428 / 0.2588), abs=1.5)
    assert found.rows[1].result is None and "shaped floor" in found.warnings[0]


def test_a_method_that_cannot_take_a_band_says_so():
    line = replace(pgui.Array.uniform(8), frequency_hz=1e9)
    found = pgui.compare(
        pgui.Design(line, pgui.Beam(20), band_hz=(0.9e9, 1.1e9)), ["sbps1", "taylor"]
    )
    assert "knows no band" in found.rows[0].refusal and found["taylor"].design.band_hz
