"""The command that solves named beams."""

import numpy as np
import pytest

import pgui as api
from tests import oracle
from tests.test_cli import pgui, rows_in  # noqa: F401

pytestmark = pytest.mark.slow
TABLE = "Name,Centre (deg),Beamwidth (deg),SLL,min_gain_dbi\nWide,0,60,,\nSum,20,10,-18,7\n"
LINE = "--uniform 10 --sll -14 --preset generic-6bit"


@pytest.fixture
def run(pgui, tmp_path):  # noqa: F811
    (tmp_path / "t.csv").write_text(TABLE)
    return pgui


def test_the_weights_written_have_the_printed_figures(run, tmp_path):
    files = "--out w.csv --matrix-out m.csv --compliance-out c.csv --memh-out m.v --header-out m.h"
    code, printed, _ = run(f"beams {LINE} --table t.csv {files} --json")
    assert code == 0 and printed["met"] and [b["name"] for b in printed["beams"]] == ["Wide", "Sum"]
    for beam, (center, width) in zip(printed["beams"], [(0, 60), (20, 10)], strict=True):
        rows = [row for row in rows_in(tmp_path / "w.csv") if row["name"] == beam["name"]]
        weights = np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])
        positions = np.array([[float(row[f"{axis}_wl"]) for axis in "xyz"] for row in rows])
        gain = oracle.line_gain(positions, weights, center + np.linspace(-0.5, 0.5, 2001) * width)
        assert oracle.db(gain.min()) == pytest.approx(beam["g0_dbi"], abs=0.002)
    assert len(rows_in(tmp_path / "m.csv")) == 2
    margins = [float(row["margin_db"]) for row in rows_in(tmp_path / "c.csv")]
    assert len(margins) == 3 and margins == sorted(margins)
    _, judged, _ = run(f"evaluate {LINE} --beamwidth 10 --weights w.csv --beam 2 --json")
    assert judged["g0_dbi"] == pytest.approx(printed["beams"][1]["g0_dbi"])


def test_a_saved_design_needs_no_table_and_only_changed_beams_are_solved(run, tmp_path):
    _, first, _ = run(f"beams {LINE} --table t.csv --save a.pgui --matrix-out m.csv --json")
    seconds = [beam["solve_seconds"] for beam in first["beams"]]
    assert run("beams a.pgui --matrix-out again.csv")[0] == 0
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "m.csv").read_bytes()

    (tmp_path / "t.csv").write_text(TABLE.replace("Wide,0,60", "Wide,0,50"))
    _, second, _ = run("beams a.pgui --table t.csv --json")
    assert [b["solve_seconds"] == s for b, s in zip(second["beams"], seconds, strict=True)] == [
        0,
        1,
    ]


def test_flags_reach_every_saved_beam_and_other_commands_keep_the_list(run, tmp_path):
    run(f"beams {LINE} --table t.csv --save a.pgui")
    code, printed, _ = run(
        "beams a.pgui --sll -14 --require-g0 6 --uniform 12 --save b.pgui --json"
    )
    assert code == 3 and [beam["met"] for beam in printed["beams"]] == [False, True]
    designs = [beam.design for beam in api.open_beams(tmp_path / "b.pgui")]
    assert [(d.beam.sll_db, len(d.array)) for d in designs] == [(-14, 12)] * 2

    run("solve a.pgui --center 5 --save c.pgui")
    beams = api.open_beams(tmp_path / "c.pgui")
    assert [beam.design.beam.center_deg for beam in beams] == [5, 20]
    assert all(beam.kept for beam in beams)


@pytest.mark.parametrize(
    ("flags", "table", "message"),
    [
        (LINE, TABLE + "Far,88,10,,\n", "t.csv, line 4 (Far): The mainlobe reaches 93°"),
        (LINE, TABLE + "Bare,5,,,\n", "line 4 (Bare): It has no beamwidth"),
        ("--uniform 10 --header-out m.h", TABLE, "The phase has no codes"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(run, tmp_path, flags, table, message):
    (tmp_path / "t.csv").write_text(table)
    code, _, errors = run(f"beams {flags} --table t.csv --out w.csv --save a.pgui")
    assert code == 2 and message in errors
    assert [path.name for path in tmp_path.iterdir()] == ["t.csv"]


def test_the_api_saves_and_writes_the_same(run, tmp_path):
    run(f"beams {LINE} --table t.csv --out w.csv --save a.pgui")
    solved = api.solve_beams(api.open_beams(tmp_path / "a.pgui"))
    api.write_study(tmp_path / "again.csv", solved)
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "w.csv").read_bytes()
    api.save_design(tmp_path / "b.pgui", solved["Sum"].design, studies=[solved])
    assert np.array_equal(api.open_design(tmp_path / "b.pgui")[1].weights, solved["Sum"].weights)
    assert api.open_beams(tmp_path / "b.pgui").names == ["Wide", "Sum"]


def test_a_locked_beam_keeps_its_codes_under_other_flags(run, tmp_path):
    run(f"beams {LINE} --table t.csv --lock sum --select Sum --save a.pgui --matrix-out m.csv")
    assert api.open_design(tmp_path / "a.pgui")[0].beam.center_deg == 20
    assert run("beams a.pgui --sll -21 --matrix-out n.csv")[0] == 3
    before, after = (rows_in(tmp_path / name) for name in ("m.csv", "n.csv"))
    assert before[0] != after[0] and before[1] == after[1]
    assert "“Sum”" in run("beams a.pgui --phase-bits 5")[2]
    run("beams a.pgui --unlock Sum --save a.pgui")
    assert run("beams a.pgui --phase-bits 7")[0] == 0
