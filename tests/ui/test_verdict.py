"""The three states, and notes that are all in sight."""

from dataclasses import replace

import pytest

import pgui
from pgui.formats.storage.saved import SavedDesign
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
    for words in ("Peak", "ripple", "-3 dB width", "taper loss", "G0 is within"):
        assert words in bar.text.toPlainText()
    show(user, window, DEAR)
    assert bar.word.text() == "⚠ Met, with something to check" and "heavy" in bar.cause.text()
    show(user, window, pgui.Design(pgui.Array.uniform(8), pgui.Beam(20, 0, -50, 3)))
    assert bar.word.text() == "✕ Not met" and "sidelobes reach" in bar.cause.text()
    show(user, window, pgui.Design(pgui.Array.uniform(4), pgui.Beam(170, 0, -10)))
    assert "no sidelobes" in bar.figures.text()


def test_nothing_is_said_twice_and_nothing_is_left_out(user, window):
    bar, g0 = window.verdict, f"{window.solver.final.g0_dbi:.2f}"
    assert not any(words in bar.text.toPlainText() for words in (g0, "transition", "margin"))
    show(user, window, window.document.design.with_beam(ripple_db=1, transition_deg=None))
    assert all(words in bar.text.toPlainText() for words in ("transition", "margin", "at θ ="))
    first, *others = show(user, window, DEAR).warnings
    assert bar.cause.text() == first and first not in bar.text.toPlainText()
    assert others and all(warning in bar.text.toPlainText() for warning in others)


def test_a_margin_beside_too_few_builds_says_that_it_has_no_errors(user, window):
    asked = pgui.Yield(0.9, amplitude_db=1, phase_deg=10)
    design = pgui.Design(pgui.Array.uniform(8), pgui.Beam(30, 0, -15), yield_request=asked)
    weights = pgui.solve(replace(design, yield_request=None).with_beam(sll_db=-15.5)).weights
    window.document.reset(SavedDesign(design, weights, loaded_from="a test"), None)
    result = user.settle(window)
    assert not result.met and result.margin.met
    assert "worst margin with no errors" in window.verdict.text.toPlainText()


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
