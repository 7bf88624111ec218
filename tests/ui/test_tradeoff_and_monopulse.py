import numpy as np
import pytest

import pgui
from pgui.studies.beams.named import BeamList

LINE = pgui.Array.uniform(16)


def test_a_click_loads_a_point_of_the_trade_off(user, window, tmp_path):
    window.document.edit("", lambda _: pgui.Design(LINE, pgui.Beam(30, sll_db=-22)))
    study = window.workspace.show_page("Trade-off")
    study.points.show_value(4)
    study.run.click()
    user.settle(window)
    chosen = study.results[-2]
    for kind in ("hover", "press", "release"):
        user.mouse(study.plot, kind, chosen.g0_dbi, chosen.eirp_dbm)
    assert window.document.design == chosen.design
    assert np.array_equal(user.settle(window).weights, chosen.weights)
    assert study.current and study.point.key == len(study.results) - 2

    window.document.edit("", lambda design: design.with_beam(sll_db=-18))
    assert not study.export.isEnabled() and "dSLL" in study.status.text()


def test_the_ratio_is_plotted_against_a_named_sum_beam(user, window):
    beams = {
        "Delta": pgui.Design(LINE, pgui.Beam(0, sll_db=-25, shape="difference")),
        "Sigma": pgui.Design(LINE, pgui.Beam(0)),
    }
    window.document.edit_beams("", lambda _: BeamList.of(beams))
    user.settle(window)
    study = window.workspace.show_page("Monopulse")
    study.sum.pick("Sigma")
    user.settle(window)
    assert study.current and study.outcome.sum.g0_dbi == pytest.approx(12.04, abs=0.01)
    offsets_deg, ratio = study.plots.ratios[0].getData()
    assert np.interp(1, offsets_deg, ratio) == pytest.approx(study.outcome.slope_per_deg, rel=0.03)

    window.document.select(1)
    window.document.edit("", lambda design: design.with_beam(sll_db=-30))
    window.document.select(0)
    assert study.differences == ["sum beam"] and not study.export.isEnabled()
