"""The Layout tab, and the patch with its axial ratio, as a user meets them."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import Array, Beam, Design
from pgui.formats.design_file import SavedDesign
from pgui.studies.beams.named import BeamList

SHORT = Design(Array.uniform(14), Beam(30, sll_db=-15, transition_deg=10), required_g0_dbi=4.8)


@pytest.fixture
def tab(user, window):
    window.document.reset(SavedDesign(SHORT), None)
    user.settle(window)
    return window.workspace.show_page("Layout")


def test_a_click_applies_a_point_as_one_step_of_undo(user, window, tab):
    tab.run.click()
    user.settle(window)
    study, document = tab.outcome, window.document
    assert document.design == SHORT and tab.list.grid.rowCount() == len(study.points)
    for kind in ("hover", "press", "release"):
        user.mouse(tab.plots.counts, kind, study.best.count, study.best.g0_dbi)
    final = user.settle(window)
    assert final.met and final.design.array == study.best.array and tab.current
    assert final.g0_dbi == pytest.approx(study.best.g0_dbi)
    document.undo()
    assert document.design == SHORT and document.undo_label is None and tab.current
    document.edit("Widen", lambda design: design.with_beam(beamwidth_deg=35))
    assert not tab.current


def test_stop_keeps_the_best_so_far(user, window, tab):
    tab.controls.tool.pick("positions")
    tab.run.click()
    user.qtbot.waitUntil(lambda: bool(tab.shown and tab.shown.best), timeout=60_000)
    tab.cancel.click()
    user.settle(window)
    assert tab.outcome.stopped and tab.status.text().startswith("Stopped. Met with")
    assert window.document.studies.layout is tab.record
    assert window.document.design == SHORT


def test_clicks_pin_ports_and_a_contradiction_leaves_the_design_alone(user, window, tab):
    tab.controls.tool.pick("thinning")
    for element in (0, 1, 1):
        tab.plots.elements.picked.emit(element)
    assert (tab.controls.pinned.text(), tab.controls.pinned_off.text()) == ("1", "2")
    tab.controls.pinned.setText("2")
    tab.run.click()
    user.settle(window)
    assert "pinned both on and off" in tab.status.text()
    assert window.document.design == SHORT and window.document.studies.layout is None


def test_a_layout_goes_to_every_beam_of_the_list(user, window, tab):
    narrow = replace(SHORT.with_beam(beamwidth_deg=8), required_g0_dbi=9)
    beams = BeamList.of({"Wide": SHORT, "Narrow": narrow})
    window.document.reset(SavedDesign(SHORT).with_beams(beams), None)
    tab.run.click()
    user.settle(window)
    tab.apply_button.click()
    assert len(tab.outcome.best.results) == 2 and tab.current
    assert {beam.design.array for beam in window.document.beams} == {tab.outcome.best.array}


def test_the_patch_and_its_axial_ratio(user, window):
    beam = Beam(16, center_deg=50, region="cone")
    window.document.reset(SavedDesign(Design(Array.grid(6, 6), beam)), None)
    panel = window.sidebar.folds["array"].body.content
    panel.element.pick(pgui.Patch)
    panel.polarization.pick("rhcp")
    window.document.edit("Limit", lambda design: design.with_beam(axial_ratio_db=0.3))
    assert not user.settle(window).met
    view = window.workspace.show_page("Axial ratio")
    user.settle(window)
    assert np.nanmax(view.plot.inside[0].yData) == pytest.approx(4.14, abs=0.01)
    assert "No weights can change it" in view.note.text()

    panel.feeds.body.content.dual.click()
    final = user.settle(window)
    assert final.met and final.polarization == "rhcp" and not view.note.text()
    highest_db = max(np.nanmax(curve.yData) for curve in view.plot.inside)
    assert highest_db == pytest.approx(final.axial_ratio_db, abs=0.005)
