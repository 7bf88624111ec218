"""Undo from a number box, the name of recovered work, the dark theme, and the tabs' room."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QTabWidget

from pgui.ui.files import recovery
from pgui.ui.pages.catalogue import LOWER, STUDIES, VIEWS

CTRL = Qt.KeyboardModifier.ControlModifier


def test_undo_and_redo_work_from_a_number_box(window, qtbot):
    spin = window.sidebar.beam.beamwidth.spin

    def type_in(text):
        spin.selectAll()
        qtbot.keyClicks(spin, text)

    spin.setFocus()
    qtbot.waitUntil(spin.hasFocus)
    type_in("33")
    qtbot.keyClick(spin, Qt.Key.Key_Return)
    for key, expected in ((Qt.Key.Key_Z, 20), (Qt.Key.Key_Y, 33)):
        qtbot.keyClick(spin, key, CTRL)
        assert window.document.design.beam.beamwidth_deg == spin.value() == expected
    type_in("4")  # not entered, so undo takes back the typing alone
    qtbot.keyClick(spin, Qt.Key.Key_Z, CTRL)
    assert window.document.design.beam.beamwidth_deg == 33 and not spin.text().startswith("4")


def test_recovered_work_keeps_the_name_of_its_file(user, window, tmp_path):
    path = tmp_path / "Strahl ü.pgui"
    user.menu(window, "Save", path)
    saved = path.read_bytes()
    window.sidebar.beam.beamwidth.spin.setValue(44)
    window.files.recovery.save_now()
    user.settle(window)
    window.shut_down()  # as in a crash: the copy stays, and its lock goes
    again, user.answer = user.open(), "Recover"
    again.files.offer_recovery()
    assert user.settle(again).design.beam.beamwidth_deg == 44
    assert again.document.path == path and again.document.modified and path.read_bytes() == saved
    assert again.windowTitle().startswith(path.name)
    assert recovery.origin_of(again.files.recovery.path) == path
    user.menu(again, "Save")
    user.settle(again)
    assert path.read_bytes() != saved
    assert {each.suffix for each in again.files.recovery.path.parent.iterdir()} == {".lock"}


def test_an_unticked_box_shows_in_the_dark(user, window, qtbot):
    user.menu(window, "Dark")
    box = QCheckBox()
    qtbot.addWidget(box)
    image = box.grab().toImage()
    user.menu(window, "Light")
    line = [image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())]
    assert max(line) - min(line) > 80


def test_every_page_has_a_menu_entry_and_the_first_screen_few_tabs(user, window):
    window.resize(1366, 740)
    shown = [tabs for tabs in window.findChildren(QTabWidget) if tabs.isVisible()]
    assert sum(tabs.isTabVisible(n) for tabs in shown for n in range(tabs.count())) <= 11
    for name in (*VIEWS, *STUDIES, *LOWER):
        user.menu(window, name)
        assert window.workspace._pages[name].isVisible()
        assert window.workspace.below.isVisible() == (name not in STUDIES)
        assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700
