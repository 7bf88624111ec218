"""The flags for band and reflection, and the commands that view weights across frequency."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import examples
from pgui.cli import main
from tests import oracle

LINE = "--uniform 16 --beamwidth 30 --center 20 --sll -20 --transition 12"
DIPOLES = ("--patterns", examples.NEC2_FOLDER, "--beamwidth", 30, "--sll", -18)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, *more):
        code = main([*words.split(), *map(str, more), "--json"])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else None, err

    return run


def test_lengths_are_at_the_middle_of_a_band_with_no_frequency(run):
    _, _, said = run(f"solve {LINE} --spacing 15mm --band 9.5,10.5GHz --save a.pgui")
    design, _ = pgui.open_design("a.pgui")
    assert "band's middle, 10 GHz" in said and design.band_hz == (9.5e9, 10.5e9)
    assert np.diff(design.array.coordinates_wl[:, 0]) == pytest.approx(0.015e10 / 299_792_458)
    _, _, said = run(f"solve {LINE} --frequency 9.5GHz --band 9.5,10.5GHz --save b.pgui")
    assert "middle" not in said and pgui.open_design("b.pgui")[0].array.frequency_hz == 9.5e9
    run("solve b.pgui --uniform 18 --save c.pgui")
    assert pgui.open_design("c.pgui")[0].array.frequency_hz == 9.5e9


def test_a_saved_band_and_limit_are_kept_overridden_and_cleared(run):
    run("solve --band 2.35GHz,2.45GHz --max-reflection -6 --save a.pgui", *DIPOLES)
    for flags, band_hz, limit_db in (
        ("--center 5", (2.35e9, 2.45e9), -6),
        ("--band 2400,2450MHz --max-reflection -7dB", (2.4e9, 2.45e9), -7),
        ("--band none --max-reflection none", None, None),
    ):
        assert run(f"solve a.pgui {flags} --save b.pgui")[0] == 0
        design, _ = pgui.open_design("b.pgui")
        assert (design.band_hz, design.max_reflection_db) == (band_hz, limit_db)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve --band 3.5GHz", "two frequencies"),
        ("solve --band 3.6GHz,3.4GHz", "lower frequency first"),
        ("solve --band 3.4,3.6", "not a frequency"),
        ("solve --band 3.4MHz,3.6GHz", "Check their units"),
        ("solve --max-reflection low", "level in dB"),
        ("solve --max-reflection -10", "Touchstone"),
        ("match", "Touchstone"),
        ("band --view 3GHz", "--view takes"),
        ("band --frequency 3GHz --view 3MHz,4MHz", "Check their units"),
    ],
)
def test_bad_input_names_its_cause(run, words, cause):
    code, _, said = run(f"{words} {LINE}")
    assert code == 2 and cause in said


def test_weights_for_one_frequency_are_viewed_at_others(run, tmp_path):
    run(f"solve {LINE} --frequency 10GHz --save a.pgui --out w.csv")
    design, result = pgui.open_design("a.pgui")
    code, data, _ = run("band a.pgui --view 9GHz,11GHz --out band.csv")
    rows = list(csv.DictReader((tmp_path / "band.csv").read_text().splitlines()))
    assert code == 0 and len(rows) == len(data["frequencies"]) > 9
    for row in rows[::4]:
        positions = design.array.coordinates_wl * float(row["frequency_hz"]) / 1e10
        g0, sll = oracle.figures(oracle.line_gain(positions, result.weights), 30, 20, 12)
        assert float(row["g0_dbi"]) == pytest.approx(g0, abs=0.005)
        assert float(row["sll_db"]) == pytest.approx(sll, abs=0.02)
    as_band = pgui.evaluate(replace(design, band_hz=(9e9, 11e9)), result.weights)
    assert max(float(row["band_sll_db"]) for row in rows) == pytest.approx(as_band.sll_db, abs=1e-3)
    loaded = run(f"band {LINE} --weights w.csv --view 9GHz,11GHz")[1]["frequencies"]
    assert loaded[0]["g0_dbi"] == pytest.approx(float(rows[0]["g0_dbi"]), abs=1e-3)


def test_the_ports_table_is_that_of_the_s_parameters(run, dipoles, tmp_path):
    run("solve --save a.pgui", *DIPOLES)
    result = pgui.open_design("a.pgui")[1]
    _, data, _ = run("match a.pgui --view 2.3GHz,2.5GHz --out ports.csv")
    assert len(data["ports"]) == 36
    for row in data["ports"]:
        port, matrix = (
            dipoles.ports.index(row["port"]),
            dipoles.at_frequency(row["frequency_hz"]).scattering,
        )
        size = abs(matrix[port] @ result.weights / result.weights[port])
        assert row["reflection_db"] == pytest.approx(20 * np.log10(size), abs=1e-5)
        assert row["vswr"] == (pytest.approx((1 + size) / (1 - size)) if size < 1 else None)
    assert pgui.active_match(result).worst_db == pytest.approx([result.reflection_db])
    pgui.write_study("api.csv", pgui.active_match(result, (2.3e9, 2.5e9)))
    assert (tmp_path / "api.csv").read_bytes() == (tmp_path / "ports.csv").read_bytes()


def test_a_port_that_is_not_fed_cannot_miss_the_limit(dipoles):
    design = pgui.Design(dipoles, pgui.Beam(2), max_reflection_db=-3)
    result = pgui.evaluate(design, np.arange(12) != 5)
    assert result.met and result.margin.level_db == pytest.approx(result.reflection_db)
    match = pgui.active_match(result)
    assert np.isnan(match.vswr[0, 5]) and -40 < match.returned_power_db[0, 5] < 0
