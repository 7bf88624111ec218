import csv
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

from pgui.cli import main
from pgui.examples import NEC2_FOLDER, RESOURCES
from tests import oracle

LINE = "--uniform 16 --beamwidth 30"


@pytest.fixture
def pgui(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and gives its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(command, *paths):
        code = main([*shlex.split(command), *map(str, paths)])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in command and out else out, err

    return run


def rows_in(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def weights_in(path):
    rows = rows_in(path)
    positions = np.array([[float(row[f"{axis}_wl"]) for axis in "xyz"] for row in rows])
    return positions, np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])


def test_solve_writes_weights_that_have_the_printed_figures(pgui, tmp_path):
    command = (
        "solve --beamwidth 20 --center 20 --sll -20 --transition 3.5 --out w.csv --json --bound"
    )
    code, printed, _ = pgui(f"{command} --positions", RESOURCES / "nonuniform41.csv")
    assert code == 0
    assert set(printed) == {
        *("met", "g0_dbi", "sll_db", "gain", "solve_seconds", "bound_dbi", "status", "warnings"),
        *("peak_dbi", "ripple_db", "taper_loss_db", "hpbw_deg", "transition_deg"),
        *("margin_db", "margin_at", "requirements", "eirp_dbm", "sll_peak_db"),
        *("notes", "warning_kinds", "note_kinds"),
    }
    figures = oracle.figures(oracle.line_gain(*weights_in(tmp_path / "w.csv")), 20, 20, 3.5)
    assert (printed["g0_dbi"], printed["sll_db"]) == pytest.approx(figures, abs=0.01)
    assert (printed["met"], printed["gain"]) == (True, "directivity")
    assert printed["bound_dbi"] == pytest.approx(7.287, abs=0.01)


@pytest.mark.parametrize("command", ["solve", "tolerance --builds 10"])
def test_each_warning_is_in_the_json_and_once_on_standard_error(pgui, command):
    request = "--uniform 16 --spacing 0.9 --beamwidth 6 --center 30 --json"
    code, printed, err = pgui(f"{command} {request}")
    assert (code, printed["status"]) == (0, "check")
    assert {err.count(warning) for warning in printed["warnings"]} == {1}


def test_not_met_exits_3_with_the_best_weights_and_a_warning(pgui, tmp_path):
    code, printed, err = pgui(
        f"solve {LINE} --sll -60 --transition 2 --out w.csv --json --bound --nearest"
    )
    assert (code, printed["met"], printed["impossible"], printed["bound_dbi"]) == (
        3,
        False,
        True,
        None,
    )
    assert "Not met" in err and "Proved impossible" in err
    (offer,) = (o for o in printed["nearest"] if o["changes"] == {"transition_deg": None})
    assert {"method", "sll_db", "transition_deg", "g0_dbi"} <= set(offer) and "Trying" in err
    assert pgui(f"solve {LINE} --sll -60 --json")[1]["g0_dbi"] == offer["g0_dbi"]
    assert len(rows_in(tmp_path / "w.csv")) == 16


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--beamwidth 20", "Give an array"),
        ("--uniform 8", "Give the beamwidth"),
        ("--uniform 1 --beamwidth 20", "--uniform must be"),
        ("--uniform 8 --grid 2x2 --beamwidth 20", "Give one array"),
        ("--grid 4by4 --beamwidth 20", "such as 16x16"),
        ("--grid 100x100 --beamwidth 20 --region cone", "at most 1,024"),
        ("--grid 99999x99999 --beamwidth 20", "number of elements"),
        ("--uniform 8 --beamwidth wide", "invalid float"),
        ("--positions none.csv --beamwidth 20", "none.csv does not exist"),
        (f"{LINE} --sll nan", "dSLL"),
        (f"{LINE} --spacing 0", "spacing must be"),
        (f"{LINE} --frequency 3.5", "Write it like 3.5GHz"),
        (f"{LINE} --keep-out -40,10", "takes 3 or 4 numbers"),
        (f"{LINE} --method pgps2 --amplitude-range 6", "knows no amplitude range"),
        (f"{LINE} --save missing/d.pgui", "folder missing does not exist"),
        (f"{LINE} --pattern-out w.csv", "another output"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_writes_nothing(pgui, tmp_path, flags, message):
    code, out, err = pgui(f"solve {flags} --out w.csv")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


def test_the_element_file_is_not_overwritten(pgui, tmp_path):
    pattern = (NEC2_FOLDER / "nec2_dipole_6.ffd").read_bytes()
    (tmp_path / "one.ffd").write_bytes(pattern)
    code, _, err = pgui(f"solve {LINE} --element one.ffd --out one.ffd")
    assert code == 2 and "already an input" in err
    assert (tmp_path / "one.ffd").read_bytes() == pattern


def test_a_saved_design_gives_the_same_file_and_flags_override_it(pgui, tmp_path):
    pgui(
        "solve --beamwidth 30 --sll -18 --preset generic-6bit --out a.csv --save d.pgui --patterns",
        NEC2_FOLDER,
    )
    for flags, same in (("", True), ("--fresh", True), ("--center 5", False)):
        assert pgui(f"solve d.pgui --out b.csv {flags}")[0] == 0
        assert ((tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()) == same


def test_hardware_flags_and_evaluating_the_exports(pgui, tmp_path):
    beam = f"{LINE} --center -20 --sll -18 --keep-out 40,6,-30"
    _, solved, _ = pgui(
        f"solve {beam} --amplitude-range 20 --attenuator-step 1 --phase-bits 5 --out w.csv "
        "--edit-sources s.csv --json"
    )
    assert (
        solved["met"]
        and max(int(row["amplitude_code"]) for row in rows_in(tmp_path / "w.csv")) <= 20
    )
    for name in ("w.csv", "s.csv"):
        _, again, _ = pgui(f"evaluate {beam} --weights {name} --json")
        assert again["g0_dbi"] == pytest.approx(solved["g0_dbi"])


def test_arrays_by_flags(pgui, tmp_path):
    for flags, count, gap in (
        ("--uniform 5 --spacing 50mm --frequency 2.99792458GHz --element cos:2", 5, 0.5),
        ("--grid 3x2 --triangular --spacing 0.6 --region box --height 10", 6, 0.6),
        ("--ring 8 --region cone --elevation 10", 8, 0.5),
        ("--rings 1 --region cone", 7, 0.5),
    ):
        assert pgui(f"solve {flags} --beamwidth 20 --out w.csv")[0] == 0
        positions, _ = weights_in(tmp_path / "w.csv")
        assert (len(positions), np.linalg.norm(positions[1] - positions[0])) == pytest.approx(
            (count, gap)
        )


def test_the_studies(pgui, tmp_path):
    assert pgui(f"sweep {LINE} --over sll --values -25:-15:5 --out s.csv")[0] == 0
    assert [row["dsll_db"] for row in rows_in(tmp_path / "s.csv")] == ["-25", "-20", "-15"]
    _, compared, _ = pgui(f"compare {LINE} --sll -20 --methods auto,pgps2 --json")
    assert compared["auto"]["g0_dbi"] > compared["pgps2"]["g0_dbi"]
    _, widest, _ = pgui("widest --uniform 16 --g0 5 --json")
    assert widest["g0_dbi"] == pytest.approx(5.02, abs=0.02) and 25 < widest["beamwidth_deg"] < 37
    _, spread, _ = pgui(f"tolerance {LINE} --amplitude-error 0 --phase-error 0 --builds 10 --json")
    assert spread["share_met"] == 1
    _, book, _ = pgui(f"codebook {LINE} --sector -45,45 --out b.csv --json")
    assert [beam["center_deg"] for beam in book["beams"]] == [-30, 0, 30]
    _, third, _ = pgui(f"evaluate {LINE} --weights b.csv --beam 3 --json")
    assert third["g0_dbi"] == pytest.approx(book["beams"][2]["g0_dbi"])
    assert "Choose a beam from 1 to 3" in pgui(f"evaluate {LINE} --weights b.csv")[2]


def test_inspect_lists_the_chosen_ports(pgui):
    code, out, _ = pgui("inspect --ports 3-1,12 --patterns", NEC2_FOLDER)
    assert code == 0
    assert [line.split()[-1] for line in out.splitlines()[-4:]] == [
        f"NEC2_dipole{n}:1" for n in (3, 2, 1, 12)
    ]


def test_reproduce_prints_the_tables(pgui, monkeypatch):
    monkeypatch.delenv("PGUI_SAMPLES", raising=False)
    code, out, err = pgui("reproduce --methods pgps2")
    assert code == 0 and "Give --patterns" in err
    assert out.count("###") == 3
    assert "6.87 (-25.0) / 6.87 (-25.0)" in out


def test_the_command_line_loads_no_qt():
    code = "import sys, pgui.cli; pgui.cli.main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, "solve", *LINE.split()], capture_output=True)
    assert done.returncode == 0 and done.stdout.startswith(b"Met")
