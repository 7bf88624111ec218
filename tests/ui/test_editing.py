"""The array, keep-out and hardware controls, with undo."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QPushButton

import pgui
from pgui.ui.pages.workspace import LOWER, STUDIES, VIEWS
from tests import oracle


def x_of(window):
    return window.document.design.array.coordinates_wl[:, 0].tolist()


@pytest.fixture
def editor(user, window):
    window.document.edit("", lambda _: pgui.Design(pgui.Array.uniform(4), pgui.Beam(30)))
    user.settle(window)
    return window.workspace.show_page("Elements")


def test_a_uniform_line_in_millimetres(user, window):
    panel = window.sidebar.array
    panel.kind.pick("line")
    panel.regular.count.setValue(3)
    panel.unit.pick("mm")
    panel.frequency.setValue(2.9979)
    panel.regular.spacing.setValue(60)
    assert x_of(window) == pytest.approx([-0.6, 0, 0.6], abs=1e-4)
    panel.element.pick(pgui.Cosine)
    assert user.settle(window).design.array.element == pgui.Cosine(1)


def test_the_table_edits_switches_adds_removes_and_mirrors(user, window, editor):
    model, (add, remove, mirror, _) = editor.model, editor.buttons
    first = window.document.design
    assert model.setData(model.index(3, 1), "0,9")
    assert model.setData(model.index(2, 4), "0.5")
    assert model.setData(model.index(0, 0), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    assert user.settle(window).weights[0] == 0
    add.click()
    editor.table.selectRow(1)
    remove.click()
    assert x_of(window) == [-0.75, 0.25, 0.9, 1.4]
    mirror.click()
    assert x_of(window) == [-1.4, -0.9, -0.25, 0.25, 0.9, 1.4]
    last = window.document.design
    for name, expected in (("Undo", first), ("Redo", last)):
        for _ in range(6):
            user.menu(window, name)
        assert window.document.design == expected


@pytest.mark.parametrize(("text", "message"), [("0.25", "same place"), ("nan", "not a number")])
def test_a_bad_cell_is_refused_and_the_design_stays(window, editor, text, message):
    before = window.document.design
    assert not editor.model.setData(editor.model.index(0, 1), text)
    assert message in window.verdict.text.toPlainText()
    assert window.document.design is before and window.solver.final is not None


def test_a_paste_from_a_spreadsheet(window, editor, qtbot):
    QApplication.clipboard().setText("1\t0\r\n1,5\t0\r\n")
    editor.table.setCurrentIndex(editor.model.index(3, 1))
    qtbot.keyClick(editor.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert x_of(window) == [-0.75, -0.25, 0.25, 1, 1.5]


def test_dragging_an_element_is_one_step(user, window, editor):
    user.drag(editor.plot, (0.75, 0), (1.1, 0.2))
    assert user.settle(window).design.array.positions_wl[3] == pytest.approx((1.1, 0, 0), abs=0.03)
    window.document.undo()
    assert x_of(window)[3] == 0.75


def test_a_keep_out_is_dragged_on_the_pattern(user, window):
    panel = window.sidebar.folds["keep_outs"].body.content
    panel.add.click()
    panel.fields["width_deg"].setValue(10)
    (keep,) = user.settle(window).design.beam.keep_outs
    user.drag(window.workspace.pattern, (keep.center_deg, 0), (keep.center_deg + 30, 0))
    result = user.settle(window)
    (moved,) = result.design.beam.keep_outs
    assert (moved.center_deg, moved.width_deg) == pytest.approx((keep.center_deg + 30, 10), abs=0.5)
    assert result.keep_out_db[0] <= keep.level_db + 0.01
    panel.remove.click()
    assert not window.workspace.handles.regions[0].isVisible()


def test_a_preset_plots_ideal_and_quantized(user, window):
    panel = window.sidebar.folds["hardware"].body.content
    panel.part.pick("generic-6bit")
    assert user.settle(window).states is not None and window.workspace.pattern.ideal.isVisible()
    panel.fields["objective"].pick("eirp")
    panel.fields["phase_bits"].setValue(5)
    user.settle(window)
    assert "EIRP" in window.verdict.figures.text() and panel.part.currentText() == "Custom"


def test_a_lattice_brings_the_cone_and_the_map(user, window):
    window.sidebar.array.kind.pick("rectangular")
    result = user.settle(window)
    view = window.workspace.above.currentWidget().content
    user.settle(window)
    assert result.design.beam.region == "cone"
    ahead = oracle.line_gain(result.design.array.coordinates_wl, result.weights, [0])
    assert view.map.picture.image[100, 100] == pytest.approx(oracle.db(ahead[0]), abs=0.01)
    user.mouse(view.map, "press", 0.5, 0.5)
    user.mouse(view.map, "release", 0.5, 0.5)
    user.settle(window)
    assert view.phi.number == pytest.approx(45, abs=2)
    assert len(window.workspace.show_page("Weight maps").amplitude.ports.shades) == 64


def test_every_control_has_a_tooltip_and_takes_the_keyboard(window):
    for name in (*VIEWS, *STUDIES, *LOWER):
        window.workspace.show_page(name)
    for fold in window.sidebar.folds.values():
        fold.heading.setChecked(True)
    controls = [
        w for kind in (QAbstractSpinBox, QComboBox, QPushButton) for w in window.findChildren(kind)
    ]
    assert len(controls) > 60
    assert all(w.toolTip() and w.focusPolicy() & Qt.FocusPolicy.TabFocus for w in controls)
    keys = [
        key.toString() for action in window.menus.actions.values() for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))
