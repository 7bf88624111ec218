"""Turned elements in the window."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import pgui
from pgui.ui.pages.element_editor import ElementEditor
from pgui.ui.pages.element_model import SUBARRAY
from pgui.ui.pages.pattern_views import MapView
from pgui.ui.panels.array import ArrayPanel
from pgui.ui.state.document import Document


@pytest.fixture
def document():
    return Document(pgui.Design(pgui.Array.uniform(4, element=pgui.Cosine(1)), pgui.Beam(30)), None)


def test_normals_and_rolls_are_typed_and_pasted(qtbot, document):
    qtbot.addWidget(editor := ElementEditor(document))
    model = editor.model
    assert model.columnCount() == SUBARRAY
    editor.facing.click()
    for column, text in ((SUBARRAY, "0.6"), (SUBARRAY + 2, "0.8"), (SUBARRAY + 3, "45")):
        assert model.setData(model.index(1, column), text)
    array = document.design.array
    assert array.normal_vectors[1] == pytest.approx([0.6, 0, 0.8]) and array.rolls_deg[1] == 45
    assert document.design.beam.whole_sphere and editor.plot.plane == "xz"
    QApplication.clipboard().setText("1\t0\t0\n-1\t0\t0")
    editor.table.setCurrentIndex(model.index(2, SUBARRAY))
    editor.paste()
    assert document.design.array.normals[2:] == ((1, 0, 0), (-1, 0, 0))
    tips = np.column_stack(editor.plot.normals.getData())
    assert np.sign(tips[1::2] - tips[::2])[:, 0].tolist() == [0, 1, 1, -1]


def test_a_cylinder_is_laid_out_and_left_again(qtbot, document):
    qtbot.addWidget(panel := ArrayPanel(document))
    panel.kind.edited.emit("cylinder")
    panel.regular.count.edited.emit(12)
    document.edit("Aim", lambda design: design.with_beam(center_deg=160))
    assert document.design.array == pgui.Array.cylinder(12, 6, element=pgui.Cosine(1))
    panel.kind.edited.emit("rectangular")
    assert not document.design.beam.whole_sphere and document.design.beam.center_deg == 0


@pytest.mark.slow
def test_the_map_shows_a_beam_behind_the_array(user, window):
    array = pgui.Array.cylinder(12, 3, element=pgui.Cosine(2))
    beam = pgui.Beam(30, 150, -12, None, "cone", 10, whole_sphere=True)
    window.document.edit("Open", lambda _: pgui.Design(array, beam))
    window.workspace.show_page("Map")
    result = user.settle(window)
    gain = window.findChild(MapView).map.picture.image
    peak = np.array(np.unravel_index(gain.argmax(), gain.shape)) / (np.array(gain.shape) - 1)
    assert (peak - 0.5) * [360, 180] == pytest.approx([150, 10], abs=8)
    assert gain.max() == pytest.approx(result.peak_dbi, abs=0.1)
