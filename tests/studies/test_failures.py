"""Failed elements, against the array factor worked out here."""

import csv
import json

import numpy as np
import pytest

import pgui
from pgui.cli import main
from pgui.formats.ranges import parse_list, parse_ports
from tests import oracle

LINE = pgui.Array.uniform(12)
DESIGN = pgui.Design(LINE, pgui.Beam(20, 0, -20, 12))


def figures(weights, beam):
    """G0 in dBi, EIRP in dBm, and the highest level beyond the transition."""
    theta = np.linspace(-90, 90, 18001)
    phases = np.pi * np.outer(np.sin(np.radians(theta)), np.arange(12))
    power_db = oracle.db(np.abs(np.exp(1j * phases) @ weights) ** 2)
    off = np.abs(theta - beam.center_deg) - beam.beamwidth_deg / 2
    lowest_db, side_db = power_db[off <= 1e-9].min(), power_db[off >= 12 - 1e-9].max()
    return lowest_db - oracle.db(np.sum(np.abs(weights) ** 2)), lowest_db, side_db - lowest_db


def without(weights, port):
    return weights * (np.arange(1, weights.size + 1) != int(port))


def test_the_ranking_is_by_the_margin_lost_in_the_worst_beam():
    beams = {"Wide": DESIGN, "Steered": DESIGN.with_beam(center_deg=25, beamwidth_deg=8)}
    study = pgui.failures(beams)
    assert sorted(int(each.port) for each in study.ranking) == list(range(1, 13))
    costs_db = [each.cost_db for each in study.ranking]
    assert np.all(np.diff(costs_db) < 1e-3)
    for each in study.ranking:
        lost = {
            name: np.subtract(
                figures(result.weights, result.design.beam),
                figures(without(result.weights, each.port), result.design.beam),
            )
            for name, result in zip(beams, study.all_healthy, strict=True)
        }
        assert each.cost_db == pytest.approx(max(-db[2] for db in lost.values()), abs=0.01)
        assert (each.g0_loss_db, each.eirp_loss_db) == pytest.approx(lost[each.beam][:2], abs=0.01)
    assert (study.ports, study.beam) == ((study.ranking[0].port,), study.ranking[0].beam)


def test_the_three_states_and_a_port_that_is_already_off():
    study = pgui.failures(DESIGN, [2], rank=False)
    healthy, failed, again = study.results
    assert not study.ranking and again.weights[1] == 0 and again.met and not failed.met
    assert failed.eirp_dbm == pytest.approx(
        figures(without(healthy.weights, 2), DESIGN.beam)[1], abs=0.01
    )
    assert figures(again.weights, DESIGN.beam)[2] <= -19.99
    afterwards = pgui.failures(again.design, ["2"], rank=False)
    assert np.allclose(afterwards.failed.weights, failed.weights)


def test_losing_the_strongest_port_does_not_turn_the_others_up():
    weights = np.full(12, 0.5 + 0j)
    weights[4] = 1
    calibration = [(-3.0 * (port == 7), 0.0) for port in range(12)]
    design = pgui.Design(LINE, pgui.Beam(0), pgui.Hardware(calibration=calibration))
    study = pgui.failures(pgui.evaluate(design, weights), [5], rank=False)
    lost_db = study.healthy.eirp_dbm - study.failed.eirp_dbm
    assert lost_db == pytest.approx(20 * np.log10(6.5 / 5.5), abs=1e-6)


def test_a_subarray_fails_whole_and_a_pair_says_that_it_goes_together():
    grouped = pgui.Subarrays(pgui.Array.uniform(8), (2, 1))
    study = pgui.failures(pgui.Design(grouped, pgui.Beam(6)), [2], rank=False)
    assert np.flatnonzero(~np.array(study.reoptimized.design.array.elements.enabled)).tolist() == [
        2,
        3,
    ]
    study = pgui.failures(
        pgui.Design(pgui.DualPolarized(pgui.Array.uniform(4)), pgui.Beam(30)), [6]
    )
    assert np.count_nonzero(study.reoptimized.design.array.enabled) == 6
    assert "partner" in study.warnings[0]


def test_the_command_writes_and_saves_the_study(tmp_path, capsys):
    out, saved, new = (str(tmp_path / name) for name in ("rank.csv", "d.pgui", "w.csv"))
    flags = ["--uniform", "12", "--beamwidth", "20", "--sll", "-20", "--transition", "12"]
    files = ["--out", out, "--save", saved, "--weights-out", new]
    assert main(["failures", *flags, "--failed", "1:2:1", "--json", *files]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["failed_ports"] == ["1", "2"] and not data["failed"]["met"]
    with (tmp_path / "rank.csv").open(encoding="utf-8-sig") as file:
        assert [row["port"] for row in csv.DictReader(file)] == [r["port"] for r in data["ranking"]]
    again = pgui.open_studies(saved)["failures"]
    assert again.reoptimized.g0_dbi == pytest.approx(data["reoptimized"]["g0_dbi"])
    assert again.ranking[0].cost_db == pytest.approx(data["ranking"][0]["cost_db"])
    assert main(["failures", *flags, "--failed", "13"]) == 2
    assert "no port 13" in capsys.readouterr().err


def test_lists_and_ranges():
    assert parse_list("-48:42:10", "") == list(range(-48, 43, 10))
    assert parse_list("-60, -30 : 30 : 30; 45", "") == [-60, -30, 0, 30, 45]
    for text in ("", "1:2", "1:2:0", "a", "1,,2", "0:1e9:1"):
        with pytest.raises(pgui.InputError, match="The list"):
            parse_list(text, "The list")
    ports = ["A[1,2]", "A[1,20]", "P 1", "1:1"]
    assert parse_ports("a[1,2],P 1, 1:1 2:4:2", ports, "") == ["a[1,2]", "P 1", "1:1", "2", "4"]
