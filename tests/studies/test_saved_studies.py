"""Studies through the command line, the API and the saved design."""

import csv
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import cli, examples
from pgui.formats.design_file import read_design

LINE = pgui.Design(pgui.Array.uniform(10), pgui.Beam(30, 0, -20))
FLAGS = ["--uniform", "10", "--beamwidth", "30", "--sll", "-20"]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        code = cli.main([*words, "--json"])
        out, err = capsys.readouterr()
        return code, json.loads(out), err

    return run


@pytest.fixture(scope="module")
def nec():
    return next(make for name, make in examples.EXAMPLES.items() if "NEC" in name)()


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_a_warning_of_every_point_is_said_once(command, tmp_path):
    panel = ["--grid", "6x3", "--beamwidth", "30"]
    code, data, err = command(
        "sweep", *panel, "--over", "center", "--values", "0,10,20", "--out", "s.csv"
    )
    assert code == 0 and data["status"] == "check" and err.count("solved on the cut") == 1
    assert all("solved on the cut" in point["warnings"][0] for point in data["points"])
    rows = rows_of(tmp_path / "s.csv")
    assert list(rows[0])[:6] == [
        "method",
        "center_deg",
        "beamwidth_deg",
        "dsll_db",
        "transition_deg",
        "met",
    ]
    assert [row["status"] for row in rows] == ["check"] * 3
    solved = max(data["points"][2]["transition_deg"])
    assert float(rows[2]["transition_deg"]) == pytest.approx(solved, abs=1e-3)


def test_a_miss_is_named_by_its_point():
    sweep = pgui.sweep(LINE.with_beam(transition_deg=8), "sll", [-10, -70])
    assert sweep.status == "not met" and sweep.warnings[0].startswith("-70 dB: Not met")


def test_compare_keeps_its_keys_and_takes_classic_weights(command):
    assert list(command("compare", *FLAGS)[1]) == [
        *("auto", "pgm", "sbps1", "sbps2", "pgps1", "pgps2", "pgps3")
    ]
    data = command("compare", *FLAGS, "--methods", "classic")[1]
    assert list(data) == ["uniform", "taylor", "chebyshev", "woodward"]
    assert "n-bar" in data["taylor"]["settings"]


def test_a_beam_of_an_area_is_evaluated_where_it_points(command, tmp_path):
    panel = ["--grid", "4x4", "--region", "box", "--beamwidth", "30"]
    area = ["--sector", "-30,30", "--elevation-sector", "-20,40"]
    files = ["--out", "b.csv", "--coverage-out", "map.csv", "--cdf-out", "cdf.csv"]
    book = command("codebook", *panel, *area, *files)[1]
    beam = command("evaluate", *panel, "--weights", "b.csv", "--beam", "4")[1]
    assert book["beams"][3]["elevation_deg"] == 25
    assert beam["g0_dbi"] == pytest.approx(book["beams"][3]["g0_dbi"], abs=1e-6)
    lowest = float(rows_of(tmp_path / "cdf.csv")[0]["directivity_dbi"])
    assert lowest == pytest.approx(book["worst_dbi"], abs=1e-4)
    assert {row["beam"] for row in rows_of(tmp_path / "map.csv")} == set("1234")


def test_the_match_along_a_sweep_is_that_of_s(nec, tmp_path):
    pgui.write_study(tmp_path / "s.csv", sweep := pgui.sweep(nec, "center", [0, 25]))
    for row, result in zip(rows_of(tmp_path / "s.csv"), sweep.results, strict=True):
        back = nec.array.scattering @ result.weights
        worst, total = (
            np.abs(back / result.weights).max(),
            np.linalg.norm(back) / np.linalg.norm(result.weights),
        )
        assert float(row["reflection_db"]) == pytest.approx(20 * np.log10(worst), abs=1e-3)
        assert float(row["tarc_db"]) == pytest.approx(20 * np.log10(total), abs=1e-3)


def test_every_study_comes_back_with_its_figures(tmp_path):
    design = replace(LINE, hardware=pgui.Hardware().with_preset("generic-6bit"))
    result = pgui.solve(design)
    studies = {
        "compare": pgui.compare(design, ["auto", "taylor"]),
        "sweep": pgui.sweep(design, "beamwidth", [20, 40]),
        "codebook": pgui.codebook(design, (-30, 30)),
        "tolerance": pgui.tolerance(result, builds=50, sll_slack_db=3, seed=4),
    }
    pgui.save_design(tmp_path / "d.pgui", design, result, studies.values())
    for kind, study in pgui.open_studies(tmp_path / "d.pgui").items():
        pgui.write_study(tmp_path / "after.csv", study)
        pgui.write_study(tmp_path / "before.csv", studies.pop(kind))
        assert rows_of(tmp_path / "after.csv") == rows_of(tmp_path / "before.csv")
    assert not studies


def test_studies_survive_save_and_know_their_request(command, tmp_path):
    command("sweep", *FLAGS, "--over", "center", "--values", "0,10", "--save", "d.pgui")
    command("tolerance", "d.pgui", "--builds", "10", "--save", "d.pgui")
    command("solve", "d.pgui", "--center", "5", "--save", "d.pgui", "--out", "w.csv")
    command("evaluate", "d.pgui", "--weights", "w.csv", "--save", "d.pgui")
    command("widest", "d.pgui", "--g0", "5", "--save", "wide.pgui")
    saved = read_design(tmp_path / "d.pgui")
    assert saved.studies.sweep.differences(saved.design) == []
    assert saved.studies.tolerance.differences(saved.design, saved.weights) == ["centre"]
    wide = read_design(tmp_path / "wide.pgui")
    assert wide.studies.sweep.differences(wide.design) == ["beamwidth"]


def test_a_damaged_study_is_named(tmp_path):
    pgui.save_design(tmp_path / "d.pgui", LINE, studies=[pgui.sweep(LINE, "center", [0])])
    with (
        zipfile.ZipFile(tmp_path / "d.pgui") as old,
        zipfile.ZipFile(tmp_path / "e.pgui", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'"quantity": "center"', b'"quantity": "x"'))
    with pytest.raises(pgui.InputError, match=r"e\.pgui is damaged.*swept quantity"):
        pgui.open_studies(tmp_path / "e.pgui")


def test_the_pattern_is_the_array_factor_at_any_frequency():
    array = replace(pgui.Array.uniform(8), frequency_hz=1e9)
    result = pgui.evaluate(pgui.Design(array, pgui.Beam(5)), np.ones(8))
    theta, phi = np.array([[10.0], [-35]]), np.array([0, 60.0])
    turn = 2 * np.pi * np.sin(np.radians(theta)) * np.cos(np.radians(phi))
    factor = (np.sin(4 * turn) / np.sin(turn / 2)) ** 2 / 8  # a wavelength apart, and so uncoupled
    assert pgui.gain_dbi(result, theta, phi, frequency_hz=2e9) == pytest.approx(
        10 * np.log10(factor)
    )
    assert pgui.gain_dbi(result, 2.5) == pytest.approx(result.g0_dbi)
    assert np.isnan(pgui.gain_dbi(result, 120))
    with pytest.raises(pgui.InputError, match="no cross-polar"):
        pgui.gain_dbi(result, 0, cross_polar=True)


def test_co_and_cross_polar_gain_add_up_to_the_total(nec):
    result = pgui.evaluate(nec, np.ones(len(nec.array)))
    total = pgui.evaluate(replace(nec, polarization="total"), result.weights)
    parts = [pgui.gain_dbi(result, [40, 70], 50, cross_polar=cross) for cross in (False, True)]
    added = 10 * np.log10((10 ** (np.array(parts) / 10)).sum(axis=0))
    assert added == pytest.approx(pgui.gain_dbi(total, [40, 70], 50), abs=1e-3)


def test_a_comparison_under_a_mask_from_a_file_is_saved_with_its_refusals(tmp_path):
    pgui.write_mask(tmp_path / "m.csv", pgui.Mask([(-10, 0, None), (20, -3, None)]))
    design = replace(LINE, beam=pgui.Beam.from_mask(pgui.read_mask(tmp_path / "m.csv")))
    found = pgui.compare(design, ["woodward", "sbps1", "pgps1"])
    pgui.save_design(tmp_path / "d.pgui", design, studies=[found])
    opened = pgui.open_studies(tmp_path / "d.pgui")["compare"]
    assert opened.warnings == found.warnings and found.warnings[0].startswith("SBPS1, PGPS1: ")
