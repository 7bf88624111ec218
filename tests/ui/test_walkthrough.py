"""The manual's walk-through, step by step in the window."""

import shlex

import pytest

import pgui
from pgui.cli import main
from pgui.ui.importing.dialog import ImportDialog
from tests import manual


def walk_through(user, window, codes_path, shoot=lambda *_: None):
    """``shoot`` is called with the name of each of the page's pictures."""
    folds, beam = window.sidebar.folds, window.sidebar.beam
    user.menu(window, "Try the import on the NEC-2 files")
    user.settle(window)
    dialog = window.findChild(ImportDialog)
    shoot("import", dialog)
    dialog.accept_array.click()

    beam.beamwidth.spin.setValue(30)
    beam.center.spin.setValue(15)
    beam.sll.spin.setValue(-22)
    if not beam.auto.isChecked():
        beam.auto.click()
    assert user.settle(window).met
    window.workspace.show_page("Band")
    shoot("one-frequency")

    folds["array"].heading.click()
    folds["band"].heading.click()
    band = folds["band"].body.content
    band.switch.click()
    assert user.settle(window).reflection_db > -6
    band.limit.setValue(-6)
    user.settle(window)
    window.workspace.show_page("Match")
    shoot("match")

    folds["band"].heading.click()
    folds["hardware"].heading.click()
    folds["hardware"].body.content.part.pick("generic-6bit")
    result = user.settle(window)
    window.workspace.show_page("Weight table")
    shoot("codes")
    user.menu(window, "Export weights", codes_path)
    return result


def test_the_window_and_the_commands_give_the_same_codes(user, window, tmp_path, monkeypatch):
    manual.work_in(tmp_path, monkeypatch)
    result = walk_through(user, window, tmp_path / "window.csv")
    assert result.status == "met" and result.design.band_hz == (2.35e9, 2.45e9)

    commands = manual.commands_in("walkthrough.md")
    exits = [main(shlex.split(command)[1:]) for command in commands]
    assert exits == [3 if "evaluate" in command else 0 for command in commands]
    written = pgui.read_weights("codes.csv", result.design.array)
    assert written == pytest.approx(pgui.read_weights("window.csv", result.design.array))
