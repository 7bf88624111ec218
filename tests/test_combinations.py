"""Turned elements, circular polarization, envelopes, required levels and codes, all together."""

import pytest

import pgui
from tests import combined


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_verdict_survives_brute_force_and_a_save(seed, tmp_path):
    result = pgui.solve(combined.request(seed))
    assert combined.faults(result) == {}
    pgui.save_design(tmp_path / "saved.pgui", result.design, result)
    design, again = pgui.open_design(tmp_path / "saved.pgui")
    assert design == result.design
    assert [row.cells for row in again.requirements] == [row.cells for row in result.requirements]


def test_a_shoulder_on_the_skirt_gets_a_note_for_eirp():
    """Equal weights on 4 × 12 fall three times as fast along y as along x."""
    beam = pgui.Beam(4, sll_db=-10, region="cone")
    kinds = {}
    for objective in ("gain", "eirp"):
        array, hardware = pgui.Array.grid(4, 12), pgui.Hardware(objective=objective)
        result = pgui.evaluate(pgui.Design(array, beam, hardware), [1] * 48)
        kinds[objective] = [note.kind for note in result.notes]
    assert "skirt" in kinds["eirp"] and "skirt" not in kinds["gain"]
