"""Mask and polygon files, and the flags that take them."""

import json

import numpy as np
import pytest

import pgui
from pgui.cli import main
from pgui.formats.design_file import read_design
from pgui.formats.inputs.masks import mask_csv, read_mask
from pgui.formats.inputs.polygons import read_polygon
from pgui.formats.tables.columns import TableChoices
from pgui.synthesis.mask import Mask

ROWS = [(-90, None, -20), (-20, None, -20), (-15,), (-10, 0), (10, -3), (15,)]
MASK = Mask([*ROWS, (20, None, None, -10), (90, None, None, -12)])
BODY = mask_csv(MASK).decode().partition("\n")[2]


@pytest.fixture
def file(tmp_path):
    def write(text, name="mask.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def solve(capsys):
    def run(*words):
        code = main(["solve", *map(str, words), "--json"])
        out, err = capsys.readouterr()
        return err if code == 2 else json.loads(out)

    return run


@pytest.mark.parametrize(
    "header",
    [
        "theta_deg,floor_db,ceiling_db,ceiling_dbi",
        "Radar mask\nθ (°),Floor [dB],Ceiling (dB rel. G0),Ceiling (dBi)",
        "Angle,Min,Max,Max gain dBi",
        "theta,lower limit,upper limit,upper limit\ndeg,dB,dB,dBi",
    ],
)
def test_spellings_of_a_mask(file, header):
    assert read_mask(file(f"{header}\n{BODY}")).mask == MASK


def test_a_mask_in_a_workbook(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    for row in [("elevation_deg", "floor_db", "ceiling_dbi"), (5, 0, None), (20, -9, 14)]:
        book.active.append(row)
    book.save(tmp_path / "mask.xlsx")
    expected = Mask([(5, 0), (20, -9, None, 14)], "elevation")
    assert read_mask(tmp_path / "mask.xlsx").mask == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A title\n\ntheta_deg,floor_db,ceiling_db\n0,0,1\n\n10,0,-1", r"line 6 \(row 2\): at 10°"),
        ("theta_deg,floor_db\n0,0\n10,0\n5,0", "line 4 .* must rise"),
        ("theta_deg,floor_db\n0,0\n10,high", "line 3, column floor_db"),
        ("theta_deg,floor_dbi\n0,10\n10,10", "relative to G0, not in dBi"),
        ("theta_deg,floor (linear)\n0,1\n10,0.5", "must be in dB"),
        ("theta_deg,floor_db,roof_db\n0,0,1\n10,0,1", "roof_db may be a limit"),
        ("theta_deg,ceiling_db,max_db\n0,0,1\n10,0,1", "several columns for ceiling"),
        ("theta_deg,elevation_deg,floor_db\n0,0,1\n10,0,1", "two angles"),
    ],
)
def test_a_bad_mask_names_its_place(file, text, message):
    with pytest.raises(pgui.InputError, match=f"mask.csv.*{message}"):
        read_mask(file(text))


def test_a_limit_with_no_neighbour_is_pointed_out(file):
    (note,) = read_mask(file("theta_deg,floor_db,ceiling_db\n-90,,\n-20,,-9\n0,0,\n20,,-9")).notes
    assert "line 3, 5: ceiling_db holds at that angle alone" in note.replace(" and ", ", ")


def test_columns_can_be_named(file):
    choices = TableChoices(columns={"theta": "a", "floor": "b", "ceiling": "c", "ceiling_dbi": "d"})
    assert read_mask(file(f"a,b,c,d\n{BODY}"), choices).mask == MASK


@pytest.mark.parametrize(
    "text",
    [
        "Az [deg],El [deg]\n0,0\n30,0\n0,30\n0,0",
        "u,v\n0,0\n0.5,0\n0,0.5",
        "theta_deg,phi_deg\n0,0\n30,0\n30,90",
    ],
)
def test_a_polygon_in_any_angles(file, text):
    np.testing.assert_allclose(read_polygon(file(text)).corners_deg, [(0, 0), (30, 0), (0, 30)])


def test_a_polygon_in_u_and_v_stays_put_when_the_cut_turns(file):
    corners = read_polygon(file("u,v\n0,0\n0.5,0\n0,0.5"), 90).corners_deg
    np.testing.assert_allclose(corners, [(0, 0), (0, -30), (30, 0)], atol=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [("u,v\n0,0\n0.9,0.9\n0,0.5", "line 3: u²"), ("az,el\n0,0\n10,10\n10,0\n0,12", "cross")],
)
def test_a_bad_polygon(file, text, message):
    with pytest.raises(pgui.InputError, match=f"mask.csv.*{message}"):
        read_polygon(file(text))


def test_a_request_goes_out_as_a_mask_and_comes_back(solve, tmp_path):
    mask, saved = tmp_path / "out.csv", tmp_path / "radar.pgui"
    shaped = ["--shape", "csc2", "--span", "6,30", "--ripple", 1.5, "--sll", -22]
    first = solve("--uniform", 24, *shaped, "--mask-out", mask)
    again = solve("--uniform", 24, "--mask", mask, "--save", saved)
    assert again["met"] and again["g0_dbi"] == pytest.approx(first["g0_dbi"], abs=0.02)
    assert solve(saved)["g0_dbi"] == pytest.approx(again["g0_dbi"], abs=1e-9)
    assert read_design(saved).design.beam.mask == read_mask(mask).mask
    assert "mask's floor sets" in solve(saved, "--center", 0)
    assert solve(saved, "--shape", "flat", "--center", 0)["met"]


def test_flags_for_panels(solve, file, tmp_path):
    saved = tmp_path / "panel.pgui"

    def beam(*flags):
        assert solve("--grid", "6x6", *flags, "--save", saved)["met"]
        return read_design(saved).design.beam

    orbit = ["--shape", "isoflux", "--orbit-height", 2000, "--lowest-elevation", 50]
    assert beam("--region", "cone", *orbit) == pgui.Beam.isoflux(2000, 50, region="cone")
    box = beam("--mask", file("elevation_deg,floor_db\n10,0\n30,-6"), "--beamwidth", 30)
    assert (box.region, box.elevation_deg, box.height_deg) == ("box", 20, 20)
    envelope = file("theta_deg,ceiling_db\n60,-12\n90,-15")
    area = beam("--polygon", file("az,el\n-15,-10\n15,-10\n0,15", "area.csv"), "--mask", envelope)
    assert len(area.corners_deg) == 3 and area.mask is not None
    assert solve(saved, "--region", "cone", "--beamwidth", 30)["met"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--mask FLOOR --beamwidth 30", "mask's floor sets the beam's beamwidth"),
        ("--mask FLOOR --shape csc2", "not both"),
        ("--mask FLOOR --region cone", "floor.csv, line 2"),
        ("--mask CEILING", "ceilings alone goes with a beam"),
        ("--beamwidth 20 --orbit-height 500", "goes with --shape isoflux"),
        ("--beamwidth 20 --shape isoflux", "needs --orbit-height"),
        ("--span 5,30 --beamwidth 20", "does not go with --span"),
        ("--beamwidth 20 --region polygon", "--polygon FILE"),
        ("--beamwidth 20 --cross-polar -20", "needs imported patterns"),
        ("--beamwidth 20 --back -20", "behind the array"),
    ],
)
def test_a_flag_without_effect_says_so(solve, file, flags, message):
    files = {
        "FLOOR": file("theta_deg,floor_db\n-10,0\n10,0", "floor.csv"),
        "CEILING": file("theta_deg,ceiling_db\n30,-20\n90,-20"),
    }
    assert message in solve("--uniform", 8, *(files.get(word, word) for word in flags.split()))
