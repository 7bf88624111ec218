"""Tables of beams: headers as people write them, bad rows, and the way back from a saved table."""

from dataclasses import replace

import pytest

import pgui
from pgui import Array, Beam, Design, Hardware, InputError, KeepOut, Mask, NoiseModel, Yield
from pgui.formats.beam_tables.columns import COLUMNS
from pgui.studies.beams import settings
from pgui.studies.beams.named import MAX_BEAMS, BeamList
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import EnvelopeSegment

BASE = Design(Array.grid(4, 4, frequency_hz=10e9), Beam(30, sll_db=-15))


@pytest.fixture
def read(tmp_path):
    def read(text, design=BASE, **choices):
        (tmp_path / "beams.csv").write_text(text, encoding="utf-8")
        return pgui.read_beams(tmp_path / "beams.csv", design, **choices)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name,center_deg,beamwidth_deg,sll_db,min_gain_dbi\nSum,-10.5,20,-22,9\n",
        "Beam;Centre (deg);Width (deg);SLL;Gain (dBi)\nSum;-10,5;20;-22;9\n",
        "Plan B\n\nBeam name\tAzimuth\tAz beamwidth\tMax SLL\tG0\n\t°\t°\tdB\tdBi\n"
        "Sum\t−10.5\t20\t-22\t9\n",
        "No.,Label,Scan angle,BW,Sidelobe level,Required gain\n1,Sum,-10.5°,20°,≤ -22 dB,≥9 dBi\n",
        "Name,From (deg),To (deg),dSLL [dB],Min. gain [dBi],Notes\nSum,-20.5,-0.5,-22,9,agreed\n",
        "name,theta (rad),beamwidth (deg),sll,g0\nSum,-0.1832595714594046,20,-22,9\n",
    ],
)
def test_headers_as_people_write_them(read, text):
    (beam,) = read(text).beams
    assert beam.name == "Sum"
    assert beam.design == replace(BASE, beam=Beam(20, -10.5, -22), required_g0_dbi=9)


def test_an_empty_cell_takes_the_designs_value_and_none_asks_for_no_limit(read):
    beams = read("beam,center,beamwidth,sll\n1,10,,\n2,,40,none\n").beams
    assert beams.names == ["Beam 1", "Beam 2"]
    assert [beam.design.beam for beam in beams] == [Beam(30, 10, -15), Beam(40)]


def test_units_of_power_and_frequency_are_converted(read):
    text = (
        "Name,EIRP (dBW),F min (MHz),F max (MHz),Region,El,El beamwidth\nT,-5,9500,9900,box,5,8\n"
    )
    (beam,) = read(text).beams
    assert beam.design.required_eirp_dbm == 25 and beam.design.band_hz == (9.5e9, 9.9e9)
    assert beam.design.beam == Beam(30, 0, -15, None, "box", 5, 8) and beam.own == ("band_hz",)


def test_files_are_found_beside_the_table(read, tmp_path):
    rows = "".join(f"{port},0,{port}\n" for port in range(1, 17))
    (tmp_path / "rx.csv").write_text(f"element,gain_db,phase_deg\n{rows}")
    (tmp_path / "mask.csv").write_text("theta_deg,ceiling_db\n50,-30\n60,-30\n")
    sending, receiving = read("name,center,mask,calibration\nTX,0,mask.csv,\nRX,0,,rx.csv\n").beams
    assert sending.design.beam.mask.rows[1].angle_deg == 60 and not sending.own
    assert not sending.design.hardware.calibration and receiving.own == ("calibration",)
    assert receiving.design.hardware.calibration[4] == pytest.approx((0, 5))

    beams = BeamList((sending, receiving))
    pgui.write_beams(tmp_path / "saved.csv", beams)
    assert pgui.read_beams(tmp_path / "saved.csv", beams).beams[1].design == receiving.design
    with pytest.raises(InputError, match=r"line 3 \(RX\): Calibration.*Name its file"):
        pgui.read_beams(tmp_path / "saved.csv", BASE)


def test_every_bad_row_is_named(read):
    text = "name,center,sll\nA,0,-20\nB,85,-20\nC,0,25\nD,tbd,-20\na,5,-20\n"
    with pytest.raises(InputError) as refusal:
        read(text)
    places = [line.partition("beams.csv, ")[2][:10] for line in str(refusal.value).splitlines()]
    assert places == ["line 3 (B)", "line 4 (C)", "line 5 (D)", "line 6 (a)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,center,Downtilt (deg)\nA,0,6\n", "Downtilt.*may be part of the request"),
        ("name,center,Peak gain (dBi)\nA,0,6\n", "Peak gain.*may be part of the request"),
        ("name,center,Type\nA,0,difference\n", "Type may be part of the request"),
        ("name,center,SLL (dBi)\nA,0,-6\n", "in dB, relative to G0"),
        ("name,center,Gain (dBd)\nA,0,6\n", "give it in dBi"),
        ("name,center,Half width (deg)\nA,0,20\n", "Half width.*may be part of the request"),
        ("name,center,Enabled\nA,0,1\nB,5,0\n", "Enabled switches rows off"),
        ("name,center,off_axis\nA,0,segments=1 2 3 4 along 6\n", "is not field=value"),
        ("name,center,EIRP\nA,0,30\n", "dBm or in dBW"),
        ("name,center,beamwidth\nA,0.26,0.35\n", "deg or rad"),
        ("name,center,elevation\nA,0,10\n", r"line 2 \(A\).*cone or box"),
        ("name,center,height\nA,0,10\n", "Only a box has a height"),
        ("name,from\nA,10\n", "one end of a range"),
        ("name,center\n" + "A,0\n" * (MAX_BEAMS + 1), "at most 4,096 beams, not 4,097"),
    ],
    ids=lambda value: value[:40],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_user_can_answer_for_a_column(read):
    text = "name,center,Downtilt (deg)\nA,0,6\n"
    assert "Downtilt (deg) is not read" in read(text, columns={"other": "none"}).notes[0]
    cone = BASE.with_region("cone")
    assert read(text, cone, columns={"elevation": 3}).beams[0].design.beam.elevation_deg == 6


def every_kind_of_beam():
    cone = BASE.with_region("cone")
    floor = Mask([(-10, 0, None, None), (10 / 3, -2, 3, None), (40, None, -20, 1)])
    envelope = OffAxisEnvelope(segments=(EnvelopeSegment(30, 90, 29, 25, "along"),), skew_deg=5)
    corners = ((-10, -10), (12, -10.5), (0, 15))
    return {
        "=1+1": BASE.with_beam(center_deg=-100 / 7, sll_db=None, transition_deg=9),
        "# 2": BASE.with_beam(keep_outs=[KeepOut(-50, 5.5, -40), KeepOut(0, 4, -30, horizon=True)]),
        "'quoted', \"twice\"; Δ": replace(BASE, beam=Beam.from_mask(floor), cut_phi_deg=45),
        "-3": cone.with_beam(region="polygon", corners_deg=corners),
        "Total": replace(cone, off_axis=envelope, band_hz=(9.51e9, 10.3e9), effort=2),
        "Isoflux": replace(cone, beam=Beam.isoflux(1200, 35, region="cone", ripple_db=3)),
        "Transmit": replace(
            BASE, hardware=Hardware(6, "eirp", 12), required_eirp_dbm=30, yield_request=Yield(0.9)
        ),
        "Receive": replace(cone, noise=NoiseModel(2, required_g_over_t_db=-15)),
        "Box": cone.with_beam(region="box", height_deg=12, elevation_deg=-4),
        "Sum": BASE.with_beam(shape="difference", null_db=-40),
    }


@pytest.mark.parametrize("name", ["beams.csv", "beams.xlsx"])
def test_a_saved_table_gives_the_same_requests(tmp_path, name):
    designs = every_kind_of_beam()
    pgui.write_beams(tmp_path / name, designs)
    loaded = pgui.read_beams(tmp_path / name, BASE)
    assert {beam.name: beam.design for beam in loaded.beams} == designs and not loaded.notes


def test_a_name_is_no_formula(tmp_path):
    from openpyxl import load_workbook

    for name in ("beams.csv", "beams.xlsx"):
        pgui.write_beams(tmp_path / name, {"=1+1": BASE})
    assert (tmp_path / "beams.csv").read_text().splitlines()[1].startswith("'=1+1,")
    assert load_workbook(tmp_path / "beams.xlsx").active["A2"].data_type == "s"


def test_every_setting_in_which_beams_may_differ_has_a_column():
    every = {*settings.BEAM_FIELDS, *settings.DESIGN_FIELDS, *settings.HARDWARE_FIELDS}
    assert {column.setting for column in COLUMNS.values()} == every - set(settings.SHARED)


@pytest.mark.parametrize("form", ["key", "title"])
def test_our_own_titles_name_their_columns(form):
    from pgui.formats.beam_tables.titles import LAYOUT, QUANTITIES
    from pgui.formats.tables.columns import Columns, TableChoices
    from pgui.formats.tables.table import Table

    titles = [getattr(column, form) for column in COLUMNS.values()]
    columns = Columns(Table("", titles, [], [], titles), LAYOUT, TableChoices())
    places = [columns.places.get(quantity.name) for quantity in QUANTITIES.values()]
    assert dict(zip(titles, places, strict=True)) == {t: [n] for n, t in enumerate(titles)}
