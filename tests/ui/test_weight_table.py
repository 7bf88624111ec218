"""Reading, copying and editing the table of weights and codes."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import pgui
from pgui.formats.results.weight_edits import SOURCE, Edit, edited
from pgui.formats.results.weights import columns_of
from pgui.formats.storage.saved import SavedDesign
from tests import oracle

LINE = pgui.Design(pgui.Array.uniform(8), pgui.Beam(30, 10, -15))
SIX_BITS = pgui.Hardware().with_preset("generic-6bit")


def table_of(user, window, design):
    page = window.workspace.show_page("Weight table")
    window.document.reset(SavedDesign(design), None)
    user.settle(window)
    return page


def cell(page, row, name):
    return page.model.index(row, page.model.names.index(name))


def exported(user, window, path):
    user.answer = "Export anyway"
    user.menu(window, "Export weights", path)
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def solved(design):
    return SavedDesign(design).with_result(pgui.solve(design))


def test_a_typed_phase_is_judged_drawn_exported_and_undone(user, window, qtbot, tmp_path):
    page = table_of(user, window, LINE)
    before = window.solver.final.weights
    page.table.setCurrentIndex(cell(page, 2, "phase_deg"))
    page.table.edit(cell(page, 2, "phase_deg"))
    editor = page.table.indexWidget(cell(page, 2, "phase_deg"))
    qtbot.keyClicks(editor, "90")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: window.document.undo_label is not None)
    result, wanted = user.settle(window), before.copy()
    wanted[2] = 1j * abs(before[2])
    assert result.weights == pytest.approx(wanted) and result.loaded_from == SOURCE
    theta, drawn = window.workspace.pattern.gain.getData()
    true = oracle.line_gain(LINE.array.coordinates_wl, wanted, theta)
    assert 10 ** (drawn / 10) == pytest.approx(true, abs=1e-4)
    mainlobe = oracle.line_gain(LINE.array.coordinates_wl, wanted, np.linspace(-5, 25, 3001))
    assert result.g0_dbi == pytest.approx(oracle.db(mainlobe.min()), abs=0.005)
    assert float(exported(user, window, tmp_path / "w.csv")[2]["phase_deg"]) == pytest.approx(90)
    user.menu(window, "Undo")
    assert user.settle(window).weights == pytest.approx(before)


def test_codes_are_set_exactly_and_survive_export_and_saving(user, window, tmp_path):
    page = table_of(user, window, replace(LINE, hardware=replace(SIX_BITS, phase_sign=-1)))
    before = exported(user, window, tmp_path / "before.csv")
    weakest = int(np.abs(window.solver.final.weights).argmin())
    assert page.model.setData(cell(page, weakest, "amplitude_code"), "13")
    assert page.model.setData(cell(page, weakest, "phase_code"), "8")  # before the first is judged
    weight = user.settle(window).weights[weakest]
    assert weight == pytest.approx(10 ** (-6.5 / 20) * np.exp(-1j * np.pi / 4))
    user.menu(window, "Save", tmp_path / "edited.pgui")
    window.files.open_path(tmp_path / "edited.pgui")
    result = user.settle(window)
    assert result.weights[weakest] == weight and result.loaded_from == SOURCE
    after = exported(user, window, tmp_path / "after.csv")
    assert (after[weakest]["amplitude_code"], after[weakest]["phase_code"]) == ("13", "8")
    assert [n for n in range(8) if after[n] != before[n]] == [weakest]


def test_bad_entries_change_nothing_and_say_why(user, window):
    array = replace(LINE.array, enabled=(False, *[True] * 7))
    page, reasons = table_of(user, window, replace(LINE, array=array, hardware=SIX_BITS)), []
    window.document.refused.connect(reasons.append)
    for row, name, text, words in (
        (1, "phase_code", "64", "64"),
        (1, "amplitude_code", "2.5", "2.5"),
        (1, "phase_code", "1e300", "Element 2"),
        (1, "amplitude", "-1", "amplitude of element 2"),
        (1, "phase_deg", "nan", "not a number"),
        (1, "port", "7", "cannot be edited"),
        (0, "phase_deg", "10", "switched off"),
    ):
        assert not page.model.setData(cell(page, row, name), text) and words in reasons.pop()
    assert window.document.undo_label is None
    window.sidebar.beam.beamwidth.spin.setValue(35)
    QApplication.clipboard().setText("kept")
    page.copy(whole=True)
    assert not page.model.setData(cell(page, 1, "phase_deg"), "10") and "unfinished" in reasons[-1]
    assert QApplication.clipboard().text() == "kept"


def test_the_table_goes_to_a_spreadsheet_and_back_in_one_step(user, window):
    page, clipboard = table_of(user, window, LINE), QApplication.clipboard()
    before = window.solver.final.weights
    page.copy_all.click()
    header, *rows = [line.split("\t") for line in clipboard.text().splitlines()]
    assert [float(row[header.index("real")]) for row in rows] == pytest.approx(before.real)
    clipboard.setText("\n".join(map("\t".join, [header, *rows[::-1]])))
    page.paste()
    assert window.document.undo_label is None  # rows in another order are refused
    for row in rows:
        row[header.index("amplitude")] = "1"
    clipboard.setText("\r\n".join(map("\t".join, [header, *rows])) + "\r\n")
    page.paste()
    assert user.settle(window).weights == pytest.approx(before / np.abs(before))
    page.table.selectColumn(header.index("phase_deg"))
    clipboard.setText("0")
    page.paste()
    assert user.settle(window).weights == pytest.approx(np.ones(8))
    user.menu(window, "Undo")
    user.menu(window, "Undo")
    assert user.settle(window).weights == pytest.approx(before)


def test_a_weight_takes_the_nearest_codes_and_no_other_code_moves():
    saved = solved(replace(LINE, hardware=SIX_BITS))
    before = columns_of(saved.result())
    strongest = int(before["amplitude_code"].argmin())
    edits = [Edit(strongest, "amplitude_db", -9.9), Edit(strongest, "phase_deg", 91)]
    after = columns_of(edited(saved, edits).result())
    for name, code in (("amplitude_code", 20), ("phase_code", 16)):
        before[name][strongest] = code
        assert list(after[name]) == list(before[name])


def test_a_setting_is_edited_ahead_of_its_channels_calibration():
    calibration = [(-0.3 * n, 20.0 * n) for n in range(8)]
    saved = solved(replace(LINE, hardware=pgui.Hardware(calibration=calibration)))
    row = int(np.abs(saved.weights).argmin())
    edits = [Edit(row, "setting_db", -7), Edit(row, "setting_phase_deg", 5)]
    after = columns_of(edited(saved, edits).result())
    assert (after["setting_db"][row], after["phase_deg"][row]) == pytest.approx((-7, 5 + 20 * row))


def test_the_weights_cannot_all_be_zero():
    with pytest.raises(pgui.InputError, match="more than zero"):
        edited(SavedDesign(LINE, np.ones(8, complex)), [Edit(n, "amplitude", 0) for n in range(8)])


def test_the_codes_are_in_sight_on_a_small_screen(user, window, qtbot):
    window.resize(1100, 700)
    page = table_of(user, window, replace(LINE, hardware=pgui.Hardware().with_preset("adar1000")))
    qtbot.wait(30)
    assert (
        page.table.horizontalScrollBar().maximum() > 0 and page.table.verticalHeader().isVisible()
    )
    for name in ("amplitude_code", "phase_code", "chip", "channel"):
        assert page.table.viewport().rect().contains(page.table.visualRect(cell(page, 0, name)))


def test_the_weights_of_other_ports_do_not_stay(user, window):
    page = table_of(user, window, LINE)
    window.document.edit("", lambda design: design.with_beam(center_deg=5))
    assert page.model.rowCount() == 8 and not page.model.current
    window.document.edit("", lambda design: design.with_array(pgui.Array.uniform(9)))
    assert page.model.rowCount() == 0 and "once the solve is finished" in page.hint.text()
    user.settle(window)
    assert page.model.rowCount() == 9
