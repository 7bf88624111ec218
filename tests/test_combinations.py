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
