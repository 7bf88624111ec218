"""The manual's walk-through, step by step in the window, and its commands and the README's."""

import shlex

import pytest

import pgui
from pgui.cli import main
from pgui.studies.band.response import band_response
from pgui.ui.importing.dialog import ImportDialog
from tests import manual

BAND_HZ = 2.35e9, 2.45e9


def assert_stated(words):
    assert words in " ".join(manual.text_of("walkthrough.md").split())


def walk_through(user, window, codes_path, shoot=lambda *_: None):
    """``shoot`` is called with the name of each of the page's pictures."""
    folds, beam = window.sidebar.folds, window.sidebar.beam
    user.menu(window, "Try the import on the NEC-2 files")
    user.settle(window)
    dialog = window.findChild(ImportDialog)
    preview = dialog.preview.array
    assert (len(preview), len(preview.held_frequencies_hz), preview.warnings) == (12, 3, ())
    assert preview.scattering is not None
    shoot("import", dialog)
    dialog.accept_array.click()

    beam.beamwidth.spin.setValue(30)
    beam.center.spin.setValue(15)
    beam.sll.spin.setValue(-22)
    if not beam.auto.isChecked():
        beam.auto.click()
    result = user.settle(window)
    assert window.verdict.word.text() == "✓ Met"
    assert_stated(f"Met, with a G0 of {result.g0_dbi:.1f} dBi")
    window.workspace.show_page("Band")
    user.settle(window)
    response = band_response(result.design, result.weights, BAND_HZ)
    assert_stated(f"at 2.45 GHz the same weights lose {result.g0_dbi - response.g0_dbi[-1]:.1f} dB")
    assert response.sll_db[-1] > -22
    shoot("one-frequency")

    folds["array"].heading.click()
    folds["band"].heading.click()
    band = folds["band"].body.content
    band.switch.click()
    unlimited = user.settle(window)
    assert unlimited.met and unlimited.design.band_hz == BAND_HZ and unlimited.reflection_db > -6
    assert "worst active reflection" in window.verdict.text.toPlainText()
    band.limit.setValue(-6)
    result = user.settle(window)
    assert result.met and result.g0_dbi == pytest.approx(unlimited.g0_dbi, abs=0.05)
    window.workspace.show_page("Match")
    shoot("match")

    folds["band"].heading.click()
    folds["hardware"].heading.click()
    folds["hardware"].body.content.part.pick("generic-6bit")
    result = user.settle(window)
    assert window.verdict.word.text() == "✓ Met" and result.states is not None
    assert_stated(f"that of the codes: a G0 of {result.g0_dbi:.1f} dBi")
    window.workspace.show_page("Weight table")
    shoot("codes")
    user.menu(window, "Export weights", codes_path)
    return result


def test_the_window_and_the_commands_give_the_same_codes(user, window, tmp_path, monkeypatch):
    manual.work_in(tmp_path, monkeypatch)
    result = walk_through(user, window, tmp_path / "window.csv")

    commands = manual.commands_in("walkthrough.md")
    exits = [main(shlex.split(command)[1:]) for command in commands]
    assert exits == [3 if "evaluate" in command else 0 for command in commands]
    written = pgui.read_weights("codes.csv", result.design.array)
    assert written == pytest.approx(pgui.read_weights("window.csv", result.design.array))


def test_the_commands_of_the_readme_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (command,) = manual.commands_in("../README.md")
    assert main(shlex.split(command)[1:]) == 0
    assert pgui.read_weights("weights.csv", pgui.Array.uniform(32)).shape == (32,)
