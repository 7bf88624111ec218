"""Lattices, subarrays, pairs and the 3GPP element, as the window edits them."""

import numpy as np
import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QObject
from PySide6.QtWidgets import QApplication

import pgui
from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.elements import ThreeGpp
from pgui.ui.pages.element_editor import ElementEditor
from pgui.ui.pages.element_model import SUBARRAY
from pgui.ui.panels.array import ArrayPanel
from pgui.ui.panels.settings import ObservationPanel
from pgui.ui.state.document import Document
from tests import exports


class Bench(QObject):
    """The array's controls on a document, with no solver behind it."""

    def __init__(self, qtbot):
        super().__init__()
        self.document, self.refusals = (
            Document(pgui.Design(Array.uniform(8), pgui.Beam(30)), self),
            [],
        )
        self.document.refused.connect(self.refusals.append)
        self.panel, self.editor = ArrayPanel(self.document), ElementEditor(self.document)
        self.feeds = self.panel.feeds.body.content
        for widget in (self.panel, self.editor):
            qtbot.addWidget(widget)
            widget.show()

    @property
    def array(self):
        return self.document.design.array

    def put(self, array):
        self.document.edit("", lambda design: design.with_array(array))

    def select(self, first, last, column=1):
        cells = QItemSelection(*(self.editor.model.index(row, column) for row in (first, last)))
        self.editor.table.selectionModel().select(
            cells, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )


@pytest.fixture
def bench(qtbot):
    return Bench(qtbot)


def test_the_base_station_is_built_from_the_panel(bench):
    panel, regular = bench.panel, bench.panel.regular
    panel.kind.pick("rectangular")
    regular.rows.setValue(9)
    bench.feeds.up.pick(3)
    bench.feeds.tilt.setValue(-3)
    regular.rows.stepUp()
    regular.row_spacing.setValue(0.7)
    panel.element.pick(ThreeGpp)
    panel.numbers["azimuth_width_deg"].setValue(90)
    panel.numbers["gain_dbi"].setValue(6.4)
    bench.feeds.dual.click()
    elements = Array.grid(8, 12, (0.5, 0.7), element=ThreeGpp(90, 65, 6.4))
    assert bench.array == DualPolarized(Subarrays(elements, (1, 3), -3))
    assert panel.summary.text() == "96 elements, in 32 subarrays, dual-polarized: 64 ports"
    regular.rows.setValue(13)
    assert "do not divide" in bench.refusals[0] and regular.rows.number == 12
    bench.feeds.ungroup.click()
    bench.feeds.dual.click()
    assert bench.array == elements


def test_an_outline_keeps_the_counts_that_were_typed(bench):
    regular = bench.panel.regular
    bench.panel.kind.pick("rectangular")
    regular.outline.pick("circle")
    regular.count.setValue(20)
    assert (len(bench.array), regular.count.number, regular.outline.key) == (52, 20, "circle")


def test_a_ring_takes_its_radius(bench):
    bench.panel.kind.pick("ring")
    bench.panel.regular.radius.setValue(2)
    assert np.linalg.norm(bench.array.coordinates_wl, axis=1) == pytest.approx(2)


def test_millimetres_wait_for_a_frequency(bench):
    bench.panel.unit.pick("mm")
    assert (bench.array.unit, bench.array.frequency_hz) == ("wl", None)
    assert bench.panel.frequency.isVisible() and "frequency" in bench.panel.summary.text()
    bench.panel.frequency.setValue(28)
    assert bench.array.unit == "mm"
    assert bench.panel.regular.spacing.number == pytest.approx(5.353)


def test_total_power_pairs_a_built_in_element(bench, qtbot):
    qtbot.addWidget(panel := ObservationPanel(bench.document))
    panel.fields["polarization"].pick("total")
    assert len(bench.array) == 16 and bench.feeds.dual.isChecked()
    panel.fields["polarization"].pick("rhcp")
    bench.feeds.dual.click()
    assert (len(bench.array), bench.document.design.polarization) == (8, None)


def test_the_table_groups_and_feeds_elements(bench):
    editor, model = bench.editor, bench.editor.model
    for first, last in ((0, 2), (5, 7)):
        bench.select(first, last)
        editor.group.click()
    assert "".join(bench.array.groups) == "11123444"
    assert model.setData(model.index(4, SUBARRAY), "2")
    QApplication.clipboard().setText("-3\t90\n0\t180\n")
    bench.select(0, 0, SUBARRAY + 1)
    editor.paste()
    assert bench.array.amplitude_db[:2] == (-3, 0) and bench.array.phase_deg[:2] == (90, 180)
    bench.select(0, 0)
    editor.remove()
    editor.buttons[0].click()
    assert "".join(bench.array.groups) == "11224443" and bench.array.phase_deg[0] == 180
    assert editor.plot.feeds.getData()[0].size == 16 and not bench.refusals
    assert not model.setData(model.index(0, SUBARRAY + 2), "ninety")


def test_imported_ports_are_grouped_from_a_file(bench, user, tmp_path):
    bench.put(pgui.import_patterns(exports.write_set(tmp_path / "set", exports.ffd, "ffd")))
    user.paths = [tmp_path / "groups.csv"]
    user.paths[0].write_text("element,subarray\n1,left\n2,left\n3,left\n4,right\n")
    bench.feeds.load.click()
    assert bench.array.ports == ("left", "right") and bench.array.editable is None
    bench.feeds.across.pick(2)
    assert bench.array.groups == ("1", "1", "2", "2")


def test_port_b_takes_a_pattern_of_its_own(bench, user, tmp_path):
    exports.write_set(tmp_path, exports.ffd, "ffd")
    bench.put(DualPolarized(Array.uniform(4, element=pgui.import_element(tmp_path / "port_1.ffd"))))
    user.paths = [tmp_path / "port_2.ffd"]
    bench.feeds.second.pick("file")
    assert bench.feeds.second.currentText() == bench.array.second.patterns.ports[0]
    bench.panel.element.pick(pgui.Cosine)
    assert bench.array == DualPolarized(Array.uniform(4, element=pgui.Cosine()))


def test_a_line_along_y_lies_along_the_plot_and_is_dragged_along_itself(bench, user):
    bench.editor.resize(1000, 250)
    bench.put(Array.grid(1, 8))
    assert bench.editor.plot.item.getAxis("bottom").labelText == "y (λ)"
    assert bench.panel.regular.count.number == 1
    user.drag(bench.editor.plot, (1.75, 0), (1.95, 0.2))
    assert bench.array.positions_wl[7] == pytest.approx((0, 1.95, 0), abs=0.03)
