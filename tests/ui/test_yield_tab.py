import pytest

import pgui
from pgui.hardware.errors import Yield


@pytest.fixture
def tab(user, window):
    window.document.edit("", lambda _: pgui.Design(pgui.Array.uniform(24), pgui.Beam(20, 0, -18)))
    user.settle(window)
    return window.workspace.show_page("Tolerance")


def test_designing_for_a_share_is_one_edit_and_is_then_simulated(user, window, tab):
    tab.run.click()
    user.settle(window)
    assert tab.spread.share_met < 0.2 and tab.request.drop.isHidden()
    tab.fields["phase_deg"].setValue(2)
    tab.request.design_for.click()
    result = user.settle(window)
    assert result.met and result.design.yield_request == Yield(0.9, 0.3, 2)
    assert tab.current and tab.spread.share_met >= 0.9
    assert "Designed for 90%" in tab.request.note.text() and not tab.request.design_for.isEnabled()
    window.document.undo()
    assert window.document.design.yield_request is None and tab.request.drop.isHidden()


def test_under_the_error_floor_the_largest_errors_are_offered(user, window, tab):
    window.sidebar.beam.sll.spin.setValue(-30)
    tab.request.design_for.click()
    user.qtbot.waitUntil(lambda: not tab.request.take.isHidden(), timeout=120_000)
    assert not window.solver.final.met and "largest errors" in tab.request.note.text()
    tab.request.take.click()
    result = user.settle(window)
    assert result.met and tab.fields["phase_deg"].number == pytest.approx(
        result.design.yield_request.phase_deg
    )
    assert not tab.request.design_for.isEnabled()
