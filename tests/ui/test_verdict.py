"""The headline that holds still, the compliance table, and when advice runs."""

import numpy as np
import pytest

import pgui
from pgui.formats.storage.saved import SavedDesign
from pgui.solving import best_so_far
from pgui.ui.state.solver import State

DEAR = pgui.Design(pgui.Array.uniform(16, 0.714), pgui.Beam(40, 0, -25))
ALIASED = pgui.Design(pgui.Array.uniform(12, 0.9), pgui.Beam(6, 30))
MISSED = pgui.Design(
    pgui.Array.uniform(8), pgui.Beam(20, 0, -50, 3, keep_outs=[pgui.KeepOut(60, 6, -10)])
)
LONG = "The patterns of these ports <b>disagree</b> with the positions in the index. " * 4


def show(user, window, design):
    window.document.edit("", lambda _: design)
    return user.settle(window)


@pytest.mark.slow
def test_each_state_has_its_own_words_and_the_tabs_never_move(user, window):
    bar, places = window.verdict, set()
    window.solver.updated.connect(lambda: places.add((window.workspace.y(), bar.height())))
    assert bar.word.text() == "✓ Met" and "EIRP" in bar.figures.text()
    for words in ("Peak", "ripple", "-3 dB width", "Directivity"):
        assert words in bar.text.toPlainText()
    show(user, window, ALIASED)
    assert bar.word.text() == "⚠ Met, check" and bar.details.text() == "Details (⚠ 1)"
    assert bar.text.toPlainText().startswith("⚠ A grating lobe")
    show(user, window, MISSED)
    assert bar.word.text() == "✕ Not met" and bar.worst.text().startswith("✕ Sidelobes")
    assert "Not met" not in bar.text.toPlainText()
    show(user, window, pgui.Design(pgui.Array.uniform(4), pgui.Beam(170, 0, -10)))
    assert "no sidelobes" in bar.figures.text()
    assert len(places) == 1


def test_every_warning_is_whole_one_click_away(window, qtbot):
    before = window.workspace.geometry()
    window.solver.notes += [f"{number}: {LONG}".strip() for number in range(12)]
    window.solver.updated.emit()
    window.document.edit("", lambda design: design.with_beam(center_deg=89))
    assert window.verdict.text.toPlainText().startswith("✕ Not applied")
    window.verdict.details.click()
    page = window.workspace.below.currentWidget().content
    qtbot.wait(30)
    assert all(words in page.text.toPlainText() for words in ("from the peak", "taper loss"))
    assert page.text.toPlainText().count(LONG.strip()) == 12
    assert window.workspace.geometry() == before


def test_a_click_on_a_row_rings_its_worst_place(user, window):
    beam = pgui.Beam(20, 10, -20, keep_outs=[pgui.KeepOut(-50, 6, -40)])
    result = show(user, window, pgui.Design(pgui.Array.uniform(16), beam, required_g0_dbi=5))
    table = window.workspace.show_page("Compliance").table
    assert [table.item(n, 0).text() for n in range(3)] == ["G0", "Sidelobes", "Keep-out 1"]
    window.workspace.show_page("Polar")
    for number, level_db in ((0, 0.0), (2, result.keep_out_db[0])):
        table.cellClicked.emit(number, 0)
        ring = np.ravel(window.workspace.pattern.limits.ring.getData())
        theta_deg = result.requirements[number].worst_at.theta_deg
        assert ring == pytest.approx([theta_deg, result.g0_dbi + level_db], abs=0.01)
    assert -53 <= theta_deg <= -47 and window.workspace.pattern.isVisible()


@pytest.mark.slow
def test_advice_runs_when_asked_or_after_a_miss_but_not_on_opening(user, window):
    bar, solver = window.verdict, window.solver
    assert not bar.advice.isEnabled()
    show(user, window, DEAR)
    assert not solver.offers
    bar.advice.click()
    assert "Looking for requests" in bar.text.toPlainText()
    user.settle(window)
    assert "Costs less: " in bar.text.toPlainText()
    window.document.reset(SavedDesign(MISSED), None)
    assert not user.settle(window).met and not solver.offers and not solver.no_advice
    show(user, window, MISSED.with_beam(sll_db=-45))
    assert solver.offers and "Can be met: " in bar.text.toPlainText()


def test_a_long_solve_shows_its_best_figures_so_far(user, window, monkeypatch):
    monkeypatch.setattr(best_so_far, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("pgui.ui.state.solver_jobs.FRAME_SECONDS", 0)
    bar, shown = window.verdict, []

    def look():
        if window.solver.state is State.SOLVING:
            shown.append((bar.figures.text(), bar.status.text()))

    window.solver.updated.connect(look)
    show(user, window, window.document.design.with_beam(beamwidth_deg=33))
    assert any(figures.startswith("G0 ≈") and "best so far" in text for figures, text in shown)
