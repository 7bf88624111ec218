"""The tab of failed elements."""

import numpy as np
import pytest

import pgui


@pytest.mark.slow
def test_ranking_showing_and_switching_off(user, window, tmp_path):
    design = pgui.Design(pgui.Array.uniform(10), pgui.Beam(24, 0, -18))
    window.document.edit("", lambda _: design)
    healthy = user.settle(window)
    view = window.workspace.show_page("Failures")
    view.run.click()
    user.settle(window)
    assert view.ranking.grid.rowCount() == 10 and view.states.grid.rowCount() == 3
    assert np.allclose(view.study.healthy.weights, healthy.weights)
    last = view.study.ranking[-1].port
    view.ranking.grid.cellClicked.emit(9, 0)
    user.settle(window)
    study = view.study
    assert study.ports == (last,) and view.ranking.selected == [9]
    assert view.plot.failed.getData()[1].max() == pytest.approx(study.failed.peak_dbi, abs=0.01)
    user.menu(window, "Export PDF report", tmp_path / "report.pdf")
    user.settle(window)
    assert (tmp_path / "report.pdf").exists()
    view.adopt.click()
    assert np.allclose(user.settle(window).weights, study.reoptimized.weights)
    assert view.differences == ["array"] and not view.export.isEnabled()
    view.switched_off.click()
    user.settle(window)
    assert view.current and np.allclose(view.study.failed.weights, study.failed.weights)
