"""pgui layout and pgui lowest-sll."""

from pathlib import Path

import pytest

from pgui import open_studies
from pgui.studies.layouts import trials
from tests.test_cli import pgui, rows_in  # noqa: F401

BEAM = "--beamwidth 30 --sll -15 --transition 10"
LINE = f"--uniform 14 {BEAM} --require-g0 4.8"


@pytest.mark.parametrize("by", ["size", "thinning", "positions --count 10"])
def test_the_files_give_the_same_verdict_again(pgui, by):  # noqa: F811
    files = "--out w.csv --positions-out p.csv --points-out c.csv --save d.pgui"
    code, found, _ = pgui(f"layout {LINE} --by {by} {files} --json")
    assert code == 0 and found["met"] and found["elements"] < 14
    assert len(rows_in(Path("c.csv"))) == len(found["points"])
    _, again, _ = pgui(f"evaluate --positions p.csv --weights w.csv {BEAM} --json")
    _, saved, _ = pgui("solve d.pgui --json")
    for figures in (again, saved):
        assert figures["met"] and figures["g0_dbi"] == pytest.approx(found["g0_dbi"], abs=1e-3)
    assert open_studies("d.pgui")["layout"].best.count == found["elements"]


def test_what_no_layout_meets_is_named_and_no_weights_are_written(pgui):  # noqa: F811
    code, found, errors = pgui(f"layout {LINE} --by size --max-aperture 2 --out w.csv --json")
    assert code == 3 and not found["met"] and found["stopped_by"] and "stopped by" in errors
    assert not Path("w.csv").exists()


def test_a_scan_reports_every_angle_and_lengths_may_be_in_millimetres(pgui):  # noqa: F811
    limits = "--frequency 10GHz --min-spacing 18mm --scan -10:10:10"
    _, found, _ = pgui(f"layout {LINE} --by size {limits} --json")
    assert [beam["name"] for beam in found["beams"]] == ["0°", "-10°", "10°"]
    assert found["least_spacing_wl"] >= 0.6


def test_every_beam_of_a_saved_list_gets_the_layout_and_its_weights(pgui):  # noqa: F811
    Path("t.csv").write_text("name,beamwidth_deg,center_deg\nWide,30,0\nAside,20,15\n")
    assert pgui(f"beams {LINE} --table t.csv --save a.pgui")[0] == 0
    code, found, _ = pgui("layout a.pgui --by size --save b.pgui --json")
    _, saved, _ = pgui("beams b.pgui --json")
    assert code == 0 and [beam["name"] for beam in found["beams"]] == ["Wide", "Aside"]
    for new, again in zip(found["beams"], saved["beams"], strict=True):
        assert again["met"] and again["g0_dbi"] == pytest.approx(new["g0_dbi"])


def test_an_interrupted_search_gives_its_best_so_far(pgui, monkeypatch):  # noqa: F811
    solve_steps, designs = trials.solve_steps, []

    def interrupted(design):
        designs.append(design)
        if len(designs) > 2:
            raise KeyboardInterrupt
        return solve_steps(design)

    monkeypatch.setattr(trials, "solve_steps", interrupted)
    code, found, _ = pgui(f"layout {LINE} --by thinning --out w.csv --json")
    assert code == 0 and found["stopped"] and found["met"] and Path("w.csv").exists()


def test_contradictory_limits_are_bad_input(pgui):  # noqa: F811
    code, _, errors = pgui(f"layout {LINE} --by thinning --pin 1:3:1 --pin-off 3")
    assert code == 2 and "Port 3 is pinned both on and off" in errors


def test_the_lowest_dsll_keeps_the_g0(pgui):  # noqa: F811
    code, found, _ = pgui(f"lowest-sll {LINE} --json")
    assert code == 0 and found["g0_dbi"] >= 4.8 and found["sll_db"] <= found["dsll_db"] + 0.01
    assert pgui(f"solve {LINE} --sll {found['dsll_db'] - 1}")[0] == 3
