"""The three states, and notes that are all in sight."""

import pytest

import pgui
from pgui.ui.state.solver import State

DEAR = pgui.Design(pgui.Array.uniform(16, 0.714), pgui.Beam(40, 0, -25))
LONG = "The patterns of these ports <b>disagree</b> with the positions in the index. " * 4


def show(user, window, design):
    window.document.edit("", lambda _: design)
    return user.settle(window)


def all_in_sight(window, qtbot):
    qtbot.wait(30)
    text = window.verdict.text
    bottom = text.mapTo(window, text.rect().bottomLeft()).y()
    fits = text.document().size().height() <= text.viewport().height()
    return fits and bottom < window.workspace.mapTo(window, window.workspace.rect().topLeft()).y()


def test_each_state_has_its_own_words_and_the_cause_is_in_the_headline(user, window, qtbot):
    bar = window.verdict
    assert (bar.word.text(), bar.cause.text()) == ("✓ Met", "") and all_in_sight(window, qtbot)
    for words in ("Peak", "ripple", "-3 dB width", "transition 3.5°", "worst margin", "at θ ="):
        assert words in bar.text.toPlainText()
    show(user, window, DEAR)
    assert bar.word.text() == "⚠ Met, with something to check" and "heavy" in bar.cause.text()
    show(user, window, pgui.Design(pgui.Array.uniform(8), pgui.Beam(20, 0, -50, 3)))
    assert bar.word.text() == "✕ Not met" and "sidelobes reach" in bar.cause.text()
    show(user, window, pgui.Design(pgui.Array.uniform(4), pgui.Beam(170, 0, -10)))
    assert "no sidelobes" in bar.figures.text()


@pytest.mark.parametrize("count", [1, 5, 12])
def test_long_warnings_are_whole_on_a_small_screen(window, qtbot, count):
    window.resize(1366, 738)
    window.solver.notes += [f"{number}: {LONG}".strip() for number in range(count)]
    window.document.edit("", lambda design: design.with_beam(center_deg=89))
    assert all_in_sight(window, qtbot) and window.height() == 738
    text = window.verdict.text.toPlainText()
    assert text.strip().startswith("✕ Not applied") and text.count(LONG.strip()) == count


def test_the_plots_hold_still_in_a_drag(user, window, qtbot):
    show(user, window, DEAR)
    qtbot.wait(30)
    before, slider = window.workspace.geometry(), window.sidebar.beam.beamwidth.slider
    slider.setSliderDown(True)
    slider.setValue(200)
    qtbot.waitUntil(lambda: window.solver.frame.design.beam.beamwidth_deg == 20, timeout=20_000)
    window.document.edit("", lambda design: design.with_beam(center_deg=89))
    qtbot.wait(30)
    assert window.solver.state is State.PREVIEW and window.workspace.geometry() == before
    slider.setSliderDown(False)
    user.settle(window)
    assert all_in_sight(window, qtbot) and window.workspace.height() > before.height()


def test_the_search_for_offers_shows_its_progress(user, window):
    seen = set()
    window.solver.updated.connect(lambda: seen.add(window.verdict.advice.status.text()))
    show(user, window, DEAR)
    assert any(text.startswith("Trying closer spacing") for text in seen)
    assert not window.verdict.advice.bar.isVisible() and window.verdict.offers[0].isVisible()
