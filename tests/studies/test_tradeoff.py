import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.cli import main
from tests import oracle

DESIGN = pgui.Design(pgui.Array.uniform(16), pgui.Beam(30, sll_db=-22))


def test_each_point_trades_gain_for_eirp_and_is_an_ordinary_request():
    study = pgui.tradeoff(replace(DESIGN, required_g0_dbi=50, required_eirp_dbm=90), 6)
    assert study.met and len(study.results) >= 4
    assert (np.diff(study.g0_dbi) < 0).all() and (np.diff(study.eirp_dbm) > 0).all()
    assert study.g0_dbi[0] > pgui.solve(DESIGN).g0_dbi - 0.01
    for result in study.results:
        g0, sll = oracle.line_figures(result)
        assert sll <= -21.99 and g0 >= (result.design.required_g0_dbi or -99) - 0.011
        assert result.eirp_dbm == pytest.approx(
            g0 + oracle.db(sum(abs(result.weights) ** 2)), abs=0.01
        )
    middle = study.results[2]
    assert np.array_equal(pgui.solve(middle.design).weights, middle.weights)


def test_a_level_that_cannot_be_met_is_left_off_the_curve():
    study = pgui.tradeoff(DESIGN, g0_dbi=[20])
    assert study.met and study.names == ["Most gain", "Most EIRP"]
    assert "not met: G0 ≥ 20 dBi" in study.notes[0]


def test_a_request_that_is_not_met_has_no_curve():
    study = pgui.tradeoff(DESIGN.with_beam(sll_db=-60, transition_deg=1))
    assert not study.met and len(study.solved) == 1


@pytest.mark.parametrize("points", [1, 2.5, 1000])
def test_a_bad_number_of_points_is_refused(points):
    with pytest.raises(pgui.InputError, match="number of points"):
        pgui.tradeoff(DESIGN, points)


def test_the_command_writes_the_curve_and_saves_the_study(tmp_path, capsys):
    table, saved = tmp_path / "curve.csv", tmp_path / "a.pgui"
    flags = ["--uniform", "12", "--beamwidth", "40", "--sll", "-20", "--points", "4", "--json"]
    assert main(["tradeoff", *flags, "--out", str(table), "--save", str(saved)]) == 0
    printed = [point["eirp_dbm"] for point in json.loads(capsys.readouterr().out)["points"]]
    written = [
        float(row["eirp_dbm"]) for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())
    ]
    assert len(printed) > 1 and written == pytest.approx(printed, abs=1e-3)
    assert pgui.open_studies(saved)["tradeoff"].eirp_dbm == pytest.approx(printed)
