"""Tables as engineers keep them, and how their rows find their ports."""

import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui.formats.inputs.ports import load_calibration, load_channel_map, read_weights
from pgui.formats.inputs.positions import read_positions
from pgui.formats.tables.cells import parse_complex
from pgui.formats.tables.columns import TableChoices, UnclearTableError

FOUR = pgui.Array.uniform(4)
TAPER = np.array([0.5, 1, 1, 0.5]) * np.exp(1j * np.radians([90, 30, -30, -90]))
X_M = [0, 0.05, 0.1, 0.15]
ADAR = pgui.Hardware().with_preset("adar1000")
PHASER = "element,chip,channel\n7,1,1\n8,1,2\n5,1,3\n6,1,4\n3,2,1\n4,2,2\n1,2,3\n2,2,4\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return save


def table(header, *columns, delimiter=","):
    rows = [delimiter.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows, ""])


LINEAR, DB = [0.5, 1, 1, 0.5], [-6.0206, 0, 0, -6.0206]
DEGREES, RADIANS = [90, 30, -30, -90], np.radians([90, 30, -30, -90])
MM = [0, 50, 100, 150]


@pytest.mark.parametrize(
    "text",
    [
        table("Element,Magnitude,Phase (deg)", range(1, 5), LINEAR, DEGREES),
        table("#,Amp [dB],Phase [°]", range(4), DB, DEGREES),
        table("No.;Gain/dB;Angle/rad", range(1, 5), DB, RADIANS, delimiter=";").replace(".", ","),
        table("amplitude,phase_deg\n-,-", LINEAR, DEGREES),
        table("Power taper,Phase (deg)", [0.25, 1, 1, 0.25], DEGREES),
        table("", [str(complex(w)) for w in TAPER]),
        table("AmpdB,PhaseDeg", DB, DEGREES),
        table("|w|,arg(w) [deg]", LINEAR, DEGREES),
        table("dB,deg", DB, DEGREES),
        table("Weight (dB),Weight (deg)", DB, DEGREES),
        table("weight,phase in degrees", LINEAR, DEGREES),
        table("Re(w),Im(w)", TAPER.real, TAPER.imag),
        table("I\tQ", TAPER.real, TAPER.imag, delimiter="\t"),
        table("Power (W),Phase (deg)", [0.25, 1, 1, 0.25], DEGREES),
        table("Attenuation (dB),Phase (deg)", np.abs(DB), DEGREES),
        table("Amplitude (%),Phase (deg)", [50, 100, 100, 50], DEGREES),
        table("Amplitude,Phase", [f"{db} dB" for db in DB], [f"{deg}°" for deg in DEGREES]),
        table("Port,Amplitude,Phase\n,dB,deg", range(1, 5), DB, DEGREES),
        table("amp phase\n[dB] [rad]", DB, RADIANS, delimiter=" "),
        table('"Amplitude\n(dB)","Phase\n(deg)",Notes', DB, DEGREES, ['"a\nb"', "", "max", "x, y"]),
        table(
            "amplitude,phase_deg,phase error (deg),Notes,Notes", LINEAR, DEGREES, MM, "abcd", "abcd"
        ),
        table("Phase and amplitude, final\n\namplitude,phase_deg", LINEAR, DEGREES),
        table("w", [f"{w.real:.5f} {'+-'[int(w.imag < 0)]} {abs(w.imag):.5f}i" for w in TAPER]),
        table("port,weight", range(1, 5), [str(complex(w)) for w in TAPER]),
        table("Excitation", [f"{a}∠{deg}°" for a, deg in zip(LINEAR, DEGREES, strict=True)]),
        table("channel,amplitude,phase_deg", [2, 1, 3, 4], [1, 0.5, 1, 0.5], [30, 90, -30, -90]),
        table("ch,amplitude,phase_deg", [3, 2, 1, 0], LINEAR, DEGREES[::-1]),
        table("Name,amplitude,phase_deg", ["E4", "E3", "E2", "E1"], LINEAR, DEGREES[::-1]),
        table("No,Element,amplitude,phase_deg", range(1, 5), [4, 3, 2, 1], LINEAR, DEGREES[::-1]),
    ],
)
def test_weights_in_the_usual_spellings(saved, text):
    loaded = read_weights(saved(text), FOUR)
    assert loaded.weights == pytest.approx(TAPER, abs=1e-4)
    assert loaded.warnings == ()


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        (table("amplitude,phase_deg", DB, DEGREES), "Is it dB or linear", {"units": "dB"}),
        (table("gain,phase_deg", LINEAR, DEGREES), "gain names no unit", {"units": "linear"}),
        (table("amplitude,phase", LINEAR, RADIANS), "Is it deg or rad", {"units": "rad"}),
        (table("amplitude,phase (Grad)", LINEAR, DEGREES), "not known", {"units": "deg"}),
        (
            table("amplitude,Winkel [deg]", LINEAR, DEGREES),
            "no column for phase",
            {"columns": {"phase": "Winkel"}},
        ),
        (
            table("amplitude,tx phase (deg),rx phase (deg)", LINEAR, MM, DEGREES),
            "several columns for phase",
            {"columns": {"phase": 3}},
        ),
        (
            table("", LINEAR, DEGREES),
            "Its columns are 1, 2",
            {"columns": {"amplitude": 1, "phase": 2}, "units": "deg"},
        ),
        (
            table("Kanal,amplitude,phase_deg", [4, 3, 2, 1], LINEAR, DEGREES[::-1]),
            "does the column Kanal number the ports",
            {"columns": {"port": "kanal"}},
        ),
        (
            table("name,amplitude,phase_deg", "ABCD", LINEAR, DEGREES),
            "no port is named 'A'",
            {"columns": {"port": "none"}},
        ),
        (
            table("element,amplitude,phase_deg", [1, 2, 3, 5], LINEAR, DEGREES),
            "from 1 to 5 do not count 4 ports",
            {"columns": {"port": "none"}},
        ),
        (
            table("attenuation_db,phase_deg", DB, DEGREES),
            "attenuation, or gain",
            {"columns": {"amplitude": 1}},
        ),
    ],
)
def test_what_is_unclear_is_asked(saved, text, question, answer):
    with pytest.raises(UnclearTableError, match=question):
        read_weights(saved(text), FOUR)
    choices = TableChoices(**answer)
    loaded = read_weights(saved(text), FOUR, choices=choices)
    assert loaded.weights == pytest.approx(TAPER, abs=1e-4)
    assert choices.unused == []


def test_the_names_of_another_array_give_way_to_element_numbers(saved):
    names = ["port8", "port7", "port6", "port5"]
    text = table("element,port,amplitude,phase_deg", range(1, 5), names, LINEAR, DEGREES)
    loaded = read_weights(saved(text), FOUR)
    assert loaded.weights == pytest.approx(TAPER)
    assert "matched by element" in loaded.warnings[0]


@pytest.mark.parametrize(
    "header",
    [
        "amplitude,Phase lag (deg)",
        "amplitude,phase_mrad",
        "Gain reduction (dB),phase_deg",
        "Attenuator (dB),phase_deg",
        "Return loss (dB),phase_deg",
        "Amplitude squared,phase_deg",
        "amplitude,phase_deg\n-,rad",
    ],
)
def test_a_title_that_may_mean_something_else_is_not_guessed(saved, header):
    with pytest.raises(UnclearTableError):
        read_weights(saved(table(header, LINEAR, DEGREES)), FOUR)


def test_positions_among_weights_are_compared_with_the_array(saved):
    for x_mm, count in ((MM, 0), (MM[::-1], 1)):
        text = table("x_mm,amplitude,phase_deg", x_mm, LINEAR, DEGREES)
        assert len(read_weights(saved(text), FOUR).warnings) == count


def test_a_last_row_with_no_number_is_a_question(saved):
    with pytest.raises(UnclearTableError, match="line 6: 'Insgesamt' is not labelled"):
        read_positions(saved(table("element,x_mm", range(4), MM) + "Insgesamt,300\n")).ordered()


def test_a_stated_unit_is_never_overruled(saved):
    choices = TableChoices("m")
    assert read_positions(saved(table("x_mm", MM)), choices).values[:, 0] == pytest.approx(X_M)
    assert choices.unused == ["m"]


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        (table("port,feed_x_mm,feed_y_mm", range(1, 5), MM, [0] * 4), 0),
        (table("Element,X Position (cm),Size X (mm)", range(4), [0, 5, 10, 15], [9] * 4), 1),
        (table("X Position (mm)", MM), 0),
        (table("PosX [m],PosY [m]", X_M, [0] * 4), 0),
        (table("x,y\nmm,mm", MM, [0] * 4), 0),
        (table("x\n[mm]", MM), 0),
        (table("x,Unit", MM, ["mm"] * 4), 0),
        (table("x positions\n12 March 2024\nXmm,Ymm", MM, [0] * 4), 0),
        (table("x,y", [f"{x}mm" for x in MM], [0] * 4), 0),
        (table("element,x_mm", [3, 1, 4, 2], [100, 0, 150, 50]), 0),
        (table("x_mm,remark", MM, ["min", "sum of two", "mean", "max"]), 0),
        ("x_mm,remark\n0,left\n50\n100\n150\n", 0),
        (table("name,x_mm", "ABCD", MM) + "Total,300\n", 1),
        (table("x_mm,name", MM, "ABCD") + "300,Sum\n", 1),
        (table("name,x_mm", "ABCD", MM) + ",300\n", 1),
        (table("name,x_mm", "ABCD", MM) + "\nMean,75\nMax,150\nMeasured on the bench\n", 3),
        ("name,x_mm\nA,0\nB,50\nSubtotal,50\nname,x_mm\nC,100\nD,150\n", 1),
    ],
)
def test_positions_in_the_usual_forms(saved, text, notes):
    positions = read_positions(saved(text)).ordered()
    assert positions.values.tolist() == [pytest.approx([x, 0, 0]) for x in X_M]
    assert len(positions.notes) == notes


def test_ditto_marks_swallow_no_row(saved):
    with pytest.raises(pgui.InputError, match="line 3: a quotation mark"):
        read_positions(saved(table("x_mm,note", MM, ["patch", '"', '"', "edge"])))


NAMES = ("port1", "port2", "port3", "port4")


@pytest.mark.parametrize(
    ("title", "labels"),
    [
        ("port", ["port3", "port1", "port4", "port2"]),
        ("Source", ["Port 3:1", "Port 1:1", "Port 4:1", "Port 2:1"]),
        ("Anschluss", ["PORT3", "PORT1", "PORT4", "PORT2"]),
        ("port", [3, 1, 4, 2]),
        ("index", [2, 0, 3, 1]),
    ],
)
def test_positions_find_their_ports(saved, title, labels):
    positions = read_positions(saved(table(f"{title},x_mm", labels, [100, 0, 150, 50])))
    assert positions.for_ports(NAMES, range(4)).values[:, 0] == pytest.approx(X_M)
    assert positions.for_ports(NAMES, [3, 1]).values[:, 0] == pytest.approx([0.15, 0.05])


@pytest.mark.parametrize("labels", [["port4", "port3"], [4, 3], [2, 1]])
def test_positions_of_the_chosen_ports_alone(saved, labels):
    positions = read_positions(saved(table("port,x_mm", labels, [150, 100])))
    assert positions.for_ports(NAMES, [2, 3]).values[:, 0] == pytest.approx([0.1, 0.15])


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["port0", "port1", "port2", "port3"], "no port is named 'port0'"),
        (["port1", "port1", "port2", "port3"], "no row for the port port4"),
        ([1, 2, 2, 4], "3 different numbers"),
    ],
)
def test_labels_that_fit_no_port_are_refused(saved, labels, message):
    with pytest.raises(pgui.InputError, match=message):
        read_positions(saved(table("port,x_mm", labels, MM))).for_ports(NAMES, range(4))


@pytest.mark.parametrize(("first_chip", "first_channel"), [(1, 1), (0, 0), (1, 0)])
@pytest.mark.parametrize("mapped", [False, True])
def test_calibration_by_chip_and_channel(saved, first_chip, first_channel, mapped):
    array = pgui.Array.uniform(8)
    hardware = load_channel_map(saved(PHASER), array, ADAR).hardware if mapped else ADAR
    rows = [
        f"U{chip + first_chip},{channel + first_channel},0,{40 * chip + 10 * channel + 10}"
        for channel in range(4)
        for chip in range(2)
    ]
    path = saved(table("chip,channel,gain_db,phase_deg", rows))
    phases = [deg for _, deg in load_calibration(path, array, hardware).hardware.calibration]
    assert phases == ([70, 80, 50, 60, 30, 40, 10, 20] if mapped else list(range(10, 90, 10)))


def test_a_channel_alone_is_unclear_on_a_mapped_board(saved):
    array = pgui.Array.uniform(8)
    hardware = load_channel_map(saved(PHASER), array, ADAR).hardware
    with pytest.raises(UnclearTableError, match="Add a column chip"):
        load_calibration(saved(table("channel,gain_db", range(8), [0] * 8)), array, hardware)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("chip,channel", [1] * 4, [1, 2, 2, 4]), "Ports 2 and 3 are both on chip 1"),
        (table("chip,channel", [1] * 4, [1, 2, 3, 5]), "a chip has only 4"),
        (table("chip,channel", [1] * 4, "abcd"), "whole number"),
    ],
)
def test_bad_channel_maps(saved, text, message):
    with pytest.raises(pgui.InputError, match=f"t.csv.*{message}"):
        load_channel_map(saved(text), FOUR, ADAR)


@given(st.complex_numbers(max_magnitude=1e9, allow_nan=False), st.sampled_from("ij"))
def test_complex_cells(value, letter):
    sign = "-" if value.imag < 0 else "+"
    for text in (
        str(value).replace("j", letter),
        f"{value.real} {sign} {abs(value.imag)}{letter}",
        f"{value.real}{sign}{letter}{abs(value.imag)}",
        f"{value.real}+{value.imag}{letter}",
    ):
        assert parse_complex(text) == value


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook(tmp_path):
    rows = [[], [None, "Array 2"], [None, "Name", "X\nposition", "Notes"], [None, None, "mm"]]
    rows += [[None, name, x] for name, x in zip("ABCD", MM, strict=True)]
    rows += [[None, "Total", "=SUM(C5:C8)"]]
    path = workbook(tmp_path / "t.xlsx", Cover=[["Project", 7]], Layout=rows)
    positions = read_positions(path).ordered()
    assert positions.values[:, 0] == pytest.approx(X_M)
    assert "sheet Layout, line 9" in positions.notes[0]


def test_several_sheets_are_a_question(tmp_path):
    path = workbook(tmp_path / "t.xlsx", Old=[["x_mm"], [1], [2]], New=[["x_mm"], [3], [4]])
    with pytest.raises(UnclearTableError, match="sheets Old, New"):
        read_positions(path)
    assert read_positions(path, TableChoices(sheet="new")).values[0, 0] == pytest.approx(0.003)


def test_a_formula_that_was_never_calculated_is_no_empty_row(tmp_path):
    path = workbook(tmp_path / "t.xlsx", S=[["x_mm"], [0], ["=A2+50"], [100]])
    with pytest.raises(pgui.InputError, match=r"line 3, column x_mm: '=A2\+50' is not a number"):
        read_positions(path)


def test_a_workbook_is_sized_before_it_is_inflated(tmp_path):
    path = workbook(tmp_path / "t.xlsx", S=[["x_mm"], [0], [50]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as packed,
        packed.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(70):
            member.write(b" " * 2**20)
    with pytest.raises(pgui.InputError, match=r"t\.xlsx.*padding\.xml is too large"):
        read_positions(path)


@given(at=st.integers(0, 5000), junk=st.binary(min_size=1, max_size=3))
def test_a_damaged_workbook_gives_a_message_or_the_same_values(tmp_path, at, junk):
    path = workbook(tmp_path / "t.xlsx", S=[["x_mm"], *([x] for x in MM)])
    data = path.read_bytes()
    path.write_bytes(data[:at] + junk + data[at + len(junk) :])
    try:
        assert read_positions(path).values[:, 0] == pytest.approx(X_M)
    except pgui.InputError as error:
        assert "t.xlsx" in str(error)


def test_a_beam_named_sum_is_no_total(tmp_path):
    rows = "1,1,1,0,Wide\n1,2,1,90,Wide\n2,1,1,0,Sum\n2,2,0.5,0,Sum\n"
    (tmp_path / "w.csv").write_text("beam,element,amplitude,phase_deg,name\n" + rows)
    assert pgui.read_weights(tmp_path / "w.csv", pgui.Array.uniform(2), 2) == pytest.approx(
        [1, 0.5]
    )
