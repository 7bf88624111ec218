from functools import partial

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

import pgui
from pgui.formats.inputs.positions import Positions
from pgui.ui.importing.dialog import ImportDialog
from tests import exports, oracle
from tests.exports import ffd, write_set
from tests.formats.test_imported_band import S, write_touchstone


def previewed(user, window, *paths):
    dialog = window.files.import_paths(paths)
    user.settle(window)
    return dialog


def test_the_main_job_on_real_hfss_files(user, window, samples, tmp_path):
    user.menu(window, "Import a folder of patterns", samples / "hfss-csv-line41")
    user.settle(window)
    dialog = window.findChild(ImportDialog)
    assert "estimated from the phase slopes" in dialog.notes.toPlainText()
    dialog.accept_array.click()
    for control, tenths in ((window.sidebar.beam.beamwidth, 300), (window.sidebar.beam.sll, -280)):
        control.slider.setSliderDown(True)
        control.slider.setValue(tenths)
        control.slider.setSliderDown(False)
    result = user.settle(window)
    user.menu(window, "Export weights", tmp_path / "w.csv")
    weights = pgui.read_weights(tmp_path / "w.csv", result.design.array)
    g0, sll = oracle.figures(
        oracle.line41_gain(samples, weights, "realized"), 30, 0, result.design.transition_deg
    )
    assert g0 == pytest.approx(result.g0_dbi, abs=0.01) and sll <= -27.95


def test_the_preview_chooses_frequency_ports_order_and_polarization(user, window, tmp_path):
    dialog = previewed(
        user,
        window,
        write_set(tmp_path / "set", partial(ffd, frequencies=(2e9, 3e9), scale=0.5), "ffd", "txt"),
    )
    dialog.frequency.pick(3e9)
    user.settle(window)
    dialog.ports.view.selectRow(1)
    dialog.ports.shift(-1)
    model = dialog.ports.model
    model.setData(model.index(3, 0), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    dialog.view["polarization"].pick("lhcp")
    assert not dialog.accept_array.isEnabled()
    user.settle(window)
    dialog.accept_array.click()
    result = user.settle(window)
    assert result.design.array.ports == tuple(exports.PORTS[n] for n in (1, 0, 2))
    assert (result.design.array.frequency_hz, result.polarization) == (3e9, "lhcp")
    assert window.workspace.pattern.cross.isVisible()


def test_missing_positions_are_asked_for(user, window, tmp_path):
    dialog = previewed(
        user, window, write_set(tmp_path / "set", partial(ffd, with_position=False), "ffd")
    )
    assert (
        "no positions are given" in dialog.notes.toPlainText()
        and not dialog.accept_array.isEnabled()
    )
    dialog.set_positions(Positions("p.csv", exports.POSITIONS, physical=False))
    user.settle(window)
    assert dialog.accept_array.isEnabled() and not dialog.preview.array.includes_phase


def test_a_damaged_set_or_a_cancel_leaves_the_design(user, window, tmp_path):
    before, folder = window.document.state, write_set(tmp_path / "set", ffd, "ffd")
    window.files.import_paths([folder]).reject()
    (folder / "port_2.ffd").write_text(ffd(1)[:5000])
    dialog = previewed(user, window, folder)
    assert "port_2.ffd" in dialog.notes.toPlainText() and not dialog.accept_array.isEnabled()
    assert window.document.state is before


def test_dropped_files_can_become_the_element(user, window, tmp_path, qtbot):
    (tmp_path / "one.ffd").write_text(ffd(0))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "one.ffd")])
    none = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *none))
    qtbot.waitUntil(lambda: window.findChild(ImportDialog) is not None)
    user.settle(window)
    window.findChild(ImportDialog).accept_element.click()
    result = user.settle(window)
    assert len(result.weights) == 41 and result.gain == "realized"


def test_imported_elements_cannot_be_moved_and_say_why(user, window, dipoles):
    window.document.edit("", lambda _: pgui.Design(dipoles, pgui.Beam(30)))
    editor = window.workspace.show_page("Elements")
    user.settle(window)
    user.drag(editor.plot, (2.75, 0), (2.0, 0))
    assert window.document.design.array is dipoles
    assert "belong to the geometry" in window.verdict.text.toPlainText()


def test_the_preview_keeps_all_frequencies_and_takes_a_touchstone_file(user, window, tmp_path):
    write = partial(ffd, frequencies=(2e9, 3e9, 4e9), scale=0.3)
    dialog = previewed(user, window, write_set(tmp_path / "set", write, "ffd"))
    model = dialog.ports.model
    model.setData(model.index(3, 1), "0.8")
    user.settle(window)
    dialog.frequency.pick(3e9)
    (tmp_path / "broken.s4p").write_text("# GHz S RI R 50\n2 0.1\n")
    dialog.overrides.set_touchstone(tmp_path / "broken.s4p")
    user.settle(window)
    assert "broken.s4p" in dialog.notes.toPlainText() and not dialog.accept_array.isEnabled()
    dialog.overrides.set_touchstone(write_touchstone(tmp_path / "measured.s4p"))
    user.settle(window)
    dialog.accept_array.click()
    array = user.settle(window).design.array
    assert array.held_frequencies_hz == (2e9, 3e9, 4e9) and array.scattering == pytest.approx(S)
    assert array.positions_wl[3][0] == pytest.approx(0.8 * 3 / 2)


def test_an_element_keeps_its_own_warnings_alone(user, window, tmp_path):
    folder = write_set(tmp_path / "set", lambda port: ffd(port, scale=1 + (port == 1)), "ffd")
    for port in (0, 1):
        dialog = previewed(user, window, folder)
        dialog.ports.view.selectRow(port)
        dialog.accept_element.click()
        user.settle(window)
        assert len(window.document.design.array.warnings) == port
