import csv
import json

import numpy as np
import pytest

import pgui
from pgui.cli import main

LINE = pgui.Array.uniform(16)
DIFFERENCE = pgui.Design(LINE, pgui.Beam(0, shape="difference"))


def test_two_halves_in_opposition_give_a_tangent():
    """Against uniform weights, halves whose centres are 4 λ apart give tan(4 π sin θ)."""
    uniform = pgui.evaluate(pgui.Design(LINE, pgui.Beam(0)), np.ones(16))
    study = pgui.monopulse(pgui.evaluate(DIFFERENCE, np.repeat([1j, -1j], 8)), uniform)
    (curve,) = study.curves
    known = np.isfinite(curve.ratio)
    expected = np.tan(4 * np.pi * np.sin(np.radians(study.offsets_deg[known])))
    assert known.sum() > 100 and curve.ratio[known] == pytest.approx(expected, abs=1e-6)
    assert study.slope_per_deg == pytest.approx(np.radians(4 * np.pi), rel=1e-3)
    assert abs(study.channel_phase_deg) < 1e-6
    assert study.sum_width_deg == pytest.approx(6.35, abs=0.01)
    assert abs(study.boresight_error_deg) < 1e-9 and not study.own_warnings


@pytest.mark.parametrize(
    ("difference", "sum_beam", "cause"),
    [
        (pgui.Design(LINE, pgui.Beam(10)), None, "needs a difference beam"),
        (DIFFERENCE, DIFFERENCE, "must not be a difference beam"),
        (DIFFERENCE, pgui.Design(pgui.Array.uniform(8), pgui.Beam(0)), "same array"),
        (DIFFERENCE, pgui.Design(LINE, pgui.Beam(0, 30, -20)), "does not cover"),
    ],
)
def test_beams_that_make_no_pair_are_refused(difference, sum_beam, cause):
    with pytest.raises(pgui.InputError, match=cause):
        pgui.monopulse(difference, sum_beam)


def test_the_command_writes_the_ratio_and_saves_the_study(tmp_path, capsys):
    table, saved, weights = (tmp_path / name for name in ("ratio.csv", "a.pgui", "sum.csv"))
    flags = ["--uniform", "16", "--center", "10", "--sll", "-25"]
    assert main(["solve", *flags, "--beamwidth", "2", "--out", str(weights)]) == 0
    capsys.readouterr()
    outputs = ["--sum-weights", str(weights), "--out", str(table), "--save", str(saved), "--json"]
    assert main(["monopulse", *flags, "--shape", "difference", *outputs]) == 0
    printed = json.loads(capsys.readouterr().out)
    rows = [
        row for row in csv.DictReader(table.read_text("utf-8-sig").splitlines()) if row["ratio"]
    ]
    for row in rows[:: len(rows) // 6]:
        size = np.hypot(float(row["ratio"]), float(row["quadrature"]))
        expected = 10 ** ((float(row["difference_dbi"]) - float(row["sum_dbi"])) / 20)
        assert size == pytest.approx(expected, abs=1e-4)
    study = pgui.open_studies(saved)["monopulse"]
    assert study.slope_per_deg == pytest.approx(printed["slope_per_deg"])
    assert study.sum_name == "sum.csv" and printed["difference"]["null_db"] < -50
