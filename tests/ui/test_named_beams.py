"""Named beams in the window: the table, the background solve, locks and exports."""

import csv
import shutil
import subprocess
import unicodedata
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QApplication

import pgui
from pgui import Array, Beam, Design, Hardware, examples
from pgui.formats.design_file import SavedDesign
from pgui.studies.beams.named import BeamList
from pgui.studies.saving.records import record_of

pytestmark = pytest.mark.slow
BASE = Design(Array.uniform(8), Beam(30, sll_db=-12), Hardware().with_preset("generic-6bit"))
AIMS = {"Left": -25, "Middle": 0, "Right": 25}


@pytest.fixture
def page(user, window):
    beams = BeamList.of({name: BASE.with_beam(center_deg=at) for name, at in AIMS.items()})
    window.document.reset(SavedDesign(BASE).with_beams(beams), None)
    user.settle(window)
    return window.workspace.show_page("Beams")


def pick(page, top, bottom, key):
    place, flag = page.model.keys.index(key), QItemSelectionModel.SelectionFlag
    first, last = (page.model.index(row, place) for row in (top, bottom))
    page.grid.setCurrentIndex(first)
    page.grid.selectionModel().select(QItemSelection(first, last), flag.ClearAndSelect)


def cells(page, title):
    place = page.model.titles.index(title)
    return [page.model.text(row, place) for row in range(page.model.rowCount())]


def test_one_beam_shows_nothing_of_the_list(user, window):
    def hidden():
        tabs = window.workspace.below
        names = [tabs.tabText(n) for n in range(tabs.count()) if tabs.isTabVisible(n)]
        return "Beams" not in names and not window.sidebar.selector.isVisible()

    assert hidden()
    user.menu(window, "A new beam")
    assert not hidden() and window.document.beams.names == ["Beam 1", "Beam 2"]
    user.menu(window, "Undo")
    assert hidden()


def test_only_the_beams_that_changed_are_solved_again(user, window, page):
    before, document = window.solver.beams.final, window.document
    pick(page, 2, 2, "name")
    assert document.design.beam.center_deg == 25 and not document.modified
    document.edit("Wider", lambda design: design.with_beam(beamwidth_deg=36))
    assert cells(page, "Verdict")[2] == "○ Stale" and window.solver.beams.final is None
    user.settle(window)
    after = window.solver.beams.final
    assert [a is b for a, b in zip(after.results, before.results, strict=True)] == [1, 1, 0]
    document.undo()
    assert window.solver.beams.final.results == before.results

    document.edit("More", lambda design: design.with_array(Array.uniform(10)))
    assert cells(page, "Verdict") == ["○ Stale"] * 3
    user.settle(window)
    for name, at in AIMS.items():
        alone = pgui.solve(BASE.with_array(Array.uniform(10)).with_beam(center_deg=at))
        assert np.array_equal(window.solver.beams.final[name].weights, alone.weights)


def test_rows_are_duplicated_moved_renamed_and_deleted_with_undo(user, window, page):
    document = window.document
    pick(page, 0, 1, "name")
    page.tools["Down"].click()
    assert document.beams.names == ["Right", "Left", "Middle"] and document.picked_places == [1, 2]
    page.tools["Duplicate"].click()
    assert document.beams.names[3:] == ["Left 2", "Middle 2"]
    assert window.solver.beams.final is not None
    assert page.model.setData(page.model.index(3, 0), "<b>=Far</b>")
    assert not page.model.setData(page.model.index(4, 0), "right")
    pick(page, 0, 2, "name")
    page.tools["Delete"].click()
    assert cells(page, "Name") == ["<b>=Far</b>", "Middle 2"]
    for _ in range(4):
        document.undo()
    assert cells(page, "Name") == list(AIMS)


def test_delete_takes_the_highlighted_rows_after_a_ctrl_click(window, page, qtbot):
    held = Qt.KeyboardModifier
    for row, key in ((0, held.NoModifier), (2, held.ShiftModifier), (1, held.ControlModifier)):
        place = page.grid.visualRect(page.model.index(row, 1)).center()
        qtbot.mouseClick(page.grid.viewport(), Qt.MouseButton.LeftButton, key, place)
    page.tools["Delete"].click()
    assert window.document.beams.names == ["Middle"]


def test_typing_fills_the_picked_cells_and_pasting_adds_rows(user, window, page, qtbot):
    pick(page, 0, 2, "sll_db")
    page.grid.edit(page.grid.currentIndex())
    editor = page.grid.indexWidget(page.grid.currentIndex())
    qtbot.keyClicks(editor, "-14")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: cells(page, "dSLL (dB)") == ["-14"] * 3)

    pick(page, 2, 2, "name")
    QApplication.clipboard().setText("East\t20\t\t-15\r\nWest\t-20,5\t24\t\r\n")
    page.grid.paste()
    assert cells(page, "Name") == ["Left", "Middle", "East", "West"]
    assert cells(page, "Centre (°)")[2:] == ["20", "-20.5"]
    assert cells(page, "Beamwidth (°)")[2:] == ["30", "24"]

    before, refusals = window.document.beams, []
    window.document.refused.connect(refusals.append)
    QApplication.clipboard().setText("A\t10\nB\t89\n")
    page.grid.paste()
    assert window.document.beams is before and "Row 4" in refusals[0] and "“B”" in refusals[0]

    page.grid.copy(whole=True)
    user.answer = "Replace"
    page.grid.paste()
    assert [beam.design for beam in window.document.beams] == [beam.design for beam in before]
    assert not user.messages


def test_a_stale_beam_is_never_exported_and_an_unmet_one_is_asked_about(
    user, window, page, tmp_path
):
    path = tmp_path / "matrix.csv"
    page.model.enter({2: {"required_g0_dbi": "20"}})
    page.stop.click()
    user.settle(window)
    pick(page, 1, 1, "name")
    user.settle(window)
    user.menu(window, "Matrix of codes", path)
    assert "stale: Right" in user.messages[0] and not path.exists()
    page.resume.click()
    user.settle(window)
    user.menu(window, "Matrix of codes", path)
    assert "do not meet their requests: Right" in user.questions[-1] and not path.exists()
    user.answer = "Export anyway"
    user.menu(window, "Matrix of codes", path)
    assert [row["name"] for row in csv.DictReader(path.read_text().splitlines())] == list(AIMS)


def test_loaded_weights_are_locked_saved_and_judged_again(user, window, page, tmp_path):
    document, solved = window.document, window.solver.beams.final
    pgui.write_weights(tmp_path / "old.csv", solved["Right"])
    user.menu(window, "Load weights", tmp_path / "old.csv")
    user.settle(window)
    user.menu(window, "Matrix of codes", tmp_path / "matrix.csv")
    assert "Lock them" in user.messages[-1]
    page.list.lock([0], True)
    assert not user.settle(window).met
    document.edit("Aim", lambda design: design.with_beam(center_deg=25))
    result = user.settle(window)
    assert result.met and np.array_equal(result.states.phase, solved["Right"].states.phase)
    assert not document.edit("More", lambda design: design.with_array(Array.uniform(9)))

    user.menu(window, "Save as", tmp_path / "a.pgui")
    opened = pgui.open_beams(tmp_path / "a.pgui")
    assert [beam.locked for beam in opened] == [True, False, False]
    assert np.array_equal(opened[1].kept.weights, solved["Middle"].weights)


def test_a_beam_keeps_its_own_calibration(user, window, page):
    def calibrate(phase_deg):
        hardware = replace(BASE.hardware, calibration=((0, 0),) * 7 + ((0, phase_deg),))
        window.document.edit("Calibrate", lambda design: replace(design, hardware=hardware))
        return [beam.design.hardware.calibration[-1][1] for beam in window.document.beams]

    assert calibrate(10) == [10, 10, 10]
    window.sidebar.selector.own.click()
    assert calibrate(20) == [20, 10, 10]
    window.sidebar.selector.own.click()
    assert window.document.design.hardware.calibration[-1][1] == 10


def test_a_codebook_joins_the_list_with_its_weights(user, window, page):
    book = pgui.codebook(BASE, centers_deg=[-10, 10])
    window.document.keep(window.document.studies.keeping(record_of(book)))
    user.menu(window, "The codebook's beams")
    assert window.document.beams.names[3:] == ["Codebook -10°", "Codebook 10°"]
    assert window.document.beams[4].kept.weights is book.results[1].weights


def test_the_overlay_and_the_table_cover_all_beams(user, window, page):
    view = window.workspace.show_page("All beams")
    user.settle(window)
    results, angles = window.solver.beams.final.results, np.linspace(-40, 40, 16001)
    x = BASE.array.coordinates_wl[:, 0]
    steering = np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), x))
    gains = [np.abs(steering @ r.weights) ** 2 / np.sum(np.abs(r.weights) ** 2) for r in results]
    worst_dbi = 10 * np.log10(np.max(gains, axis=0).min())
    assert view.overlay.book.worst_dbi == pytest.approx(worst_dbi, abs=0.01)
    margins = [row.margin_db for row in view.table.rows]
    assert len(margins) >= 3 and margins == sorted(margins)
    pick(page, 1, 2, "name")
    user.settle(window)
    assert view.overlay.names == ["Middle", "Right"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext, from poppler-utils")
def test_the_example_is_met_and_its_report_has_a_page_for_each_beam(user, window, tmp_path):
    user.menu(window, next(iter(examples.BEAM_LISTS)))
    user.settle(window)
    solved = window.solver.beams.final
    assert solved.met and len(solved.names) == 11
    user.menu(window, "Export PDF report", tmp_path / "report.pdf")
    user.settle(window)
    text = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], text=True)
    pages = [" ".join(page.split()) for page in unicodedata.normalize("NFKC", text).split("\f")]
    assert "11 of 11 beams met" in pages[0]
    for number, name in enumerate(solved.names, 1):
        assert sum(page.startswith(f"{number}. {name} ") for page in pages) == 1
