"""The window's questions about tables, and the hardware's files."""

import pytest

from pgui.formats.inputs.positions import read_positions
from pgui.formats.tables.columns import TableChoices, UnclearTableError
from pgui.ui.files.table_dialog import TableDialog
from pgui.ui.panels.hardware import HardwarePanel
from tests.formats.test_table_reading import workbook


def pick(box, key):
    box.setCurrentIndex(box.findData(key))


@pytest.fixture
def answer(monkeypatch):
    """Gives the next table dialog to a function, and then presses Load if that is possible."""

    def use(fill_in):
        def run(dialog):
            assert not dialog.load.isEnabled() and "--" not in dialog.message.text()
            fill_in(dialog)
            return dialog.load.isEnabled()

        monkeypatch.setattr(TableDialog, "exec", run)

    return use


def test_positions_with_no_header_are_asked_about(user, window, answer, tmp_path):
    def fill_in(dialog):
        assert dialog.preview.item(2, 1).text() == "0.6"
        pick(dialog.roles[1], "x")
        assert "names no unit" in dialog.message.text()
        pick(dialog.units["Lengths"], "wl")

    (tmp_path / "p.csv").write_text("A,0\nB,0.6\nC,1.2\n")
    before = window.document.design
    answer(lambda _: None)
    user.menu(window, "Load positions", tmp_path / "p.csv")
    assert window.document.design is before
    answer(fill_in)
    user.menu(window, "Load positions", tmp_path / "p.csv")
    assert window.document.design.array.coordinates_wl[:, 0].tolist() == [0, 0.6, 1.2]


def test_weights_in_db_with_foreign_names(user, window, answer, tmp_path):
    def fill_in(dialog):
        pick(dialog.units["Levels"], "dB")
        dialog.lacking["port"].setChecked(True)

    count = len(window.document.design.array)
    rows = "".join(f"{'x' * (n + 1)},{-20 * (n == 0)},0\n" for n in range(count))
    (tmp_path / "w.csv").write_text(f"name,amplitude,phase_deg\n{rows}")
    answer(fill_in)
    user.menu(window, "Load weights", tmp_path / "w.csv")
    assert window.document.state.weights[:2] == pytest.approx([0.1, 1])


def test_a_sheet_is_chosen(qtbot, window, tmp_path):
    path = workbook(tmp_path / "t.xlsx", Old=[["x"], [1], [2]], New=[["x"], [3], [4]])
    with pytest.raises(UnclearTableError) as question:
        read_positions(path, TableChoices())
    dialog = TableDialog(window, "", lambda choices: read_positions(path, choices), question.value)
    pick(dialog.sheet, "New")
    assert dialog.preview.item(1, 0).text() == "3"
    pick(dialog.units["Lengths"], "wl")
    assert dialog.load.isEnabled() and dialog.value.values[:, 0].tolist() == [3, 4]


def test_the_hardwares_files_load_move_and_clear(user, window, tmp_path):
    def load(key, text):
        user.paths = [tmp_path / f"{key}.csv"]
        user.paths[0].write_text(text)
        panel.load[key].click()
        return window.document.design.hardware

    (tmp_path / "p.csv").write_text("x_wl\n0\n0.5\n1\n1.5\n")
    user.menu(window, "Load positions", tmp_path / "p.csv")
    panel = HardwarePanel(window.document)
    panel.setParent(window)
    panel.part.edited.emit("adar1000")
    hardware = load("states", "gain_code,gain_db\n127,3\n60,-2\n9,-12\n")
    assert hardware.amplitude_states[0].codes == (127, 60, 9)
    assert "3 states for all channels" in panel.summary.text() and "15.0 dB" in panel.summary.text()
    load("calibration", "chip,channel,gain_db,phase_deg\n1,1,0,10\n1,2,0,20\n1,3,0,30\n1,4,0,40\n")
    user.answer = "By chip and channel"
    hardware = load("channel_map", "element,chip,channel\n1,1,2\n2,1,3\n3,1,4\n4,1,1\n")
    assert [deg for _, deg in hardware.calibration] == [20, 30, 40, 10]
    assert user.settle(window).design.hardware == hardware
    panel.clear["states"].click()
    assert not window.document.design.hardware.measured and not panel.clear["states"].isEnabled()


def test_the_beam_is_exported_in_the_background(user, window, tmp_path):
    user.paths = [tmp_path / "beam.ffd"]
    window.files.export.ffd()
    user.settle(window)
    assert len(user.paths[0].read_text().splitlines()) > 1000
