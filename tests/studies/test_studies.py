from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.common import finish
from pgui.studies.codebooks.codebook import codebook_steps, tile
from pgui.studies.sweeping import sweeps
from pgui.studies.views import maps
from tests import oracle

SMALL = pgui.Design(pgui.Array.uniform(16), pgui.Beam(20, 0, -40, 6))


def test_a_grating_lobe_is_named_only_where_there_is_one():
    design = pgui.Design(pgui.Array.uniform(24, 0.7), pgui.Beam(2, 40, -20))
    (note,) = (text for text in pgui.solve(design).warnings if "grating" in text)
    where = float(note.partition("θ = ")[2].partition("°")[0])
    assert where == pytest.approx(np.degrees(np.arcsin(np.sin(np.radians(40)) - 1 / 0.7)), abs=2)
    assert not any("grating" in text for text in pgui.solve(SMALL).warnings)


def test_a_scan_sweep_follows_the_reference_bounds(paper):
    results = finish(
        sweeps.sweep_steps(paper.with_beam(sll_db=-20), "center", sweeps.steps_between(10, 40, 10))
    )
    assert [result.g0_dbi for result in results] == pytest.approx(
        [7.087, 7.287, 7.575, 7.993], abs=0.03
    )
    with pytest.raises(pgui.InputError, match="At center 85"):
        finish(sweeps.sweep_steps(paper, "center", [0, 85]))


def test_the_widest_beam_keeps_its_g0_and_a_wider_one_cannot(paper):
    best = finish(sweeps.widest_steps(paper, 6.0))
    assert oracle.line_figures(best)[0] >= 6.0 - 1e-3
    wider = pgui.solve(paper.with_beam(beamwidth_deg=best.design.beam.beamwidth_deg + 0.3))
    assert pgui.bound(wider).bound_dbi < 6.0
    assert finish(sweeps.widest_steps(paper, 17.0)) is None


def test_a_codebook_tiles_its_sector(paper):
    centers = tile(-35, 35, 20)
    assert centers == pytest.approx([-25, -25 / 3, 25 / 3, 25])
    book = finish(codebook_steps(replace(paper, hardware=pgui.Hardware(stored_beams=3)), centers))
    gains = [
        oracle.line_gain(paper.array.coordinates_wl, result.weights) for result in book.results
    ]
    assert book.worst_dbi == pytest.approx(
        oracle.db(np.max(gains, 0)[abs(oracle.THETA) <= 35].min()), abs=0.005
    )
    assert book.warnings == ("The part stores 3 beams, not 4.",)


@pytest.mark.parametrize("height", [0, 0.2])
def test_the_map_puts_the_beam_where_it_is_steered(height):
    positions = pgui.Array.grid(8, 8).coordinates_wl + np.outer(np.arange(64) % 2, [0, 0, height])
    design = pgui.Design(pgui.Array(positions), pgui.Beam(0, 30, region="cone", elevation_deg=-15))
    result = pgui.solve(design)
    gain = maps.map_of(design, result.weights).gain_dbi
    peak = np.array(np.unravel_index(np.nanargmax(gain), gain.shape)) * 2 / (len(gain) - 1) - 1
    assert peak == pytest.approx(oracle.direction(30, -15)[:2], abs=0.02)
    assert np.nanmax(gain) == pytest.approx(result.g0_dbi, abs=0.1)
