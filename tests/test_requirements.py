"""The compliance table, against closed forms."""

import json
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.requirements import RequirementKind as Kind

LINE = pgui.Array.uniform(16)


def uniform_dbi(theta_deg):
    """The directivity of 16 isotropic elements at 0.5 λ with equal weights."""
    half = np.pi / 2 * np.sin(np.radians(theta_deg))
    return 10 * np.log10(np.sin(16 * half) ** 2 / np.sin(half) ** 2 / 16)


def rows_by_kind(design, weights=None):
    result = pgui.evaluate(design, np.ones(16) if weights is None else weights)
    assert result.met == all(row.met for row in result.requirements)
    json.dumps([row.as_dict() for row in result.requirements], allow_nan=False)
    return result, {row.kind: row for row in result.requirements}


def test_required_levels_decide_the_verdict():
    g0_dbi = uniform_dbi(2)
    eirp_dbm = g0_dbi + 10 * np.log10(16)
    design = pgui.Design(LINE, pgui.Beam(4), required_g0_dbi=10, required_eirp_dbm=20)
    result, rows = rows_by_kind(design)
    assert result.met and list(rows) == [Kind.G0, Kind.EIRP]
    assert rows[Kind.G0].margin_db == pytest.approx(g0_dbi - 10, abs=1e-3)
    assert rows[Kind.EIRP].achieved == pytest.approx(eirp_dbm, abs=1e-3)
    assert abs(rows[Kind.G0].worst_at.theta_deg) == pytest.approx(2)
    result, rows = rows_by_kind(replace(design, required_eirp_dbm=eirp_dbm + 0.05))
    assert not result.met and result.worst_requirement is rows[Kind.EIRP]


def test_rows_are_in_the_unit_that_was_typed():
    beam = pgui.Beam(6, sll_db=-20, ripple_db=1.5, keep_outs=[pgui.KeepOut(50, 10, -15)])
    result, rows = rows_by_kind(pgui.Design(LINE, beam))
    theta, g0_dbi = np.linspace(7.2, 90, 20001), uniform_dbi(3)
    assert rows[Kind.RIPPLE].asked == 1.5
    assert rows[Kind.RIPPLE].achieved == pytest.approx(uniform_dbi(1e-6) - g0_dbi, abs=1e-3)
    assert rows[Kind.SLL].achieved == pytest.approx(uniform_dbi(theta).max() - g0_dbi, abs=1e-3)
    kept = uniform_dbi(np.linspace(45, 55, 2001)).max() - g0_dbi
    assert rows[Kind.KEEP_OUT].achieved == pytest.approx(kept, abs=1e-3)
    assert [row.met for row in result.requirements] == [False, True, False]


def test_a_hole_20_db_deep_is_not_met():
    for width_deg, met in ((12.6, True), (13.4, False)):
        depth_db = uniform_dbi(1e-6) - uniform_dbi(width_deg / 2)
        result, rows = rows_by_kind(pgui.Design(LINE, pgui.Beam(width_deg)))
        assert result.met == met == (depth_db < 20)
        assert met or rows[Kind.HOLE].achieved == pytest.approx(depth_db, abs=1e-3)


def test_no_channel_is_driven_past_full_scale_for_the_eirp():
    """Equal weights need the channel that is 3 dB weak at full scale, and the others 3 dB down."""
    hardware = pgui.Hardware(calibration=[(-3.0 * (port == 5), 0.0) for port in range(16)])
    result, _ = rows_by_kind(pgui.Design(LINE, pgui.Beam(0), hardware, required_eirp_dbm=23))
    assert result.eirp_dbm == pytest.approx(20 * np.log10(16) - 3, abs=1e-6) and not result.met
