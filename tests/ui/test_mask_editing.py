"""Shapes, masks and polygons in the window."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMenu

import pgui
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking.outlines import outlines_of


def start(user, window, array, beam):
    window.document.edit("Start", lambda _: pgui.Design(array, beam))
    user.settle(window)
    window.sidebar.beam.shaping.heading.setChecked(True)
    return window.sidebar.beam.shaping.body.content


def beam_of(window):
    return window.document.design.beam


def drawn(plot, kind, angle_deg):
    x, y = plot.limits.curves[kind].getData()
    return y[np.nanargmin(np.abs(x - angle_deg))]


def test_a_mask_from_its_start_to_its_file(user, window, tmp_path):
    before, plot = window.solver.final, window.workspace.pattern
    panel = start(user, window, before.design.array, before.design.beam)
    panel.shape.pick("own")
    result = user.settle(window)
    assert result.status == "met" and result.g0_dbi == pytest.approx(before.g0_dbi, abs=0.02)
    assert not window.sidebar.beam.beamwidth.isEnabled()

    own = beam_of(window)
    (edge_deg, _), g0 = outlines_of(own.mask)["ceiling_db"][1][0], result.g0_dbi
    user.drag(plot, (edge_deg, g0 - 25), (20, g0 - 35))
    result = user.settle(window)
    assert outlines_of(beam_of(window).mask)["ceiling_db"][1][0] == pytest.approx(
        (20, -35), abs=0.3
    )
    assert drawn(plot, "ceiling", 55) == pytest.approx(result.g0_dbi - 30, abs=0.2)
    ring = np.ravel(plot.limits.ring.getData())
    assert ring[0] == result.margin.theta_deg
    assert ring[1] == pytest.approx(plot.markers.gain_dbi(ring[0]), abs=0.1)

    user.paths = [tmp_path / "mask.csv"]
    panel.save.click()
    dragged = beam_of(window)
    window.document.undo()
    assert beam_of(window) == own
    panel.remove.click()
    panel.load.click()
    assert beam_of(window) == dragged and not user.messages


def test_corners_come_and_go_and_the_table_is_exact(user, window):
    rows = [(-10, 0), (10, 0), (15,), (25, None, -20), (90, None, -20)]
    start(user, window, pgui.Array.uniform(16), pgui.Beam.from_mask(Mask(rows)))
    handles, g0 = window.workspace.mask_handles, window.solver.final.g0_dbi
    assert not handles.double_clicked(QPointF(-60, g0 - 30))
    assert handles.double_clicked(QPointF(50, g0 - 20)) and len(handles.corners) == 5
    assert handles.double_clicked(QPointF(50, g0 - 20)) and len(handles.corners) == 4
    window.workspace.pattern.menu_opening.emit(menu := QMenu(window), QPointF(-50, -25))
    next(a for a in menu.actions() if "new ceiling in dBi" in a.text()).trigger()
    assert outlines_of(beam_of(window).mask)["ceiling_dbi"] == [[(-53, -25), (-47, -25)]]
    user.settle(window)
    assert drawn(window.workspace.pattern, "cap", -50) == -25

    table, refusals = window.workspace.corner_tables.content.mask_rows, []
    window.document.refused.connect(refusals.append)
    table.grid.item(3, 1).setText("-1,25")
    assert beam_of(window).mask.rows[3].floor_db == -1.25
    table.grid.item(3, 2).setText("-9")
    assert "Row 4" in refusals[0] and table.grid.item(3, 2).text() == ""


def test_shaped_floors_are_drawn(user, window):
    panel = start(user, window, pgui.Array.uniform(20), pgui.Beam(25, sll_db=-20))
    panel.shape.pick("csc2")
    panel.ceilings["ripple_db"].setValue(2)
    g0, plot = user.settle(window).g0_dbi, window.workspace.pattern
    floor = g0 + 20 * np.log10(np.sin(np.radians(5)) / np.sin(np.radians(20)))
    assert (drawn(plot, "floor", 20), drawn(plot, "ceiling", 20)) == pytest.approx(
        (floor, floor + 2)
    )
    panel.shape.pick("isoflux")
    panel.lowest.setValue(60)
    panel.orbit.setValue(2000)
    assert beam_of(window).beamwidth_deg == pytest.approx(44.73, abs=0.01)


def test_ceilings_behind_and_across_are_drawn(user, window, dipoles):
    panel = start(user, window, dipoles, pgui.Beam(30, 15, -15))
    panel.ceilings["back_db"].setValue(-10)
    panel.ceilings["cross_db"].setValue(-12)
    g0, plot = user.settle(window).g0_dbi, window.workspace.pattern
    assert plot.item.vb.viewRange()[0] == [-180, 180]
    assert (drawn(plot, "ceiling", 150), drawn(plot, "cross", 0)) == (g0 - 10, g0 - 12)


def test_a_polygon_is_dragged_and_drawn_on_the_map(user, window):
    start(user, window, pgui.Array.grid(6, 6), pgui.Beam(40, region="cone"))
    window.sidebar.beam.region.pick("polygon")
    view = window.workspace.show_page("Map")
    user.settle(window)
    hexagon = beam_of(window)
    user.drag(view.map, (np.sin(np.radians(20)), 0), (0.5, 0))
    assert beam_of(window).corners_deg[0] == pytest.approx((30, 0), abs=0.6)
    window.document.undo()
    assert beam_of(window) == hexagon
    user.drag(view.map, view.handles.points_xy[6], (0.4, 0.25))
    assert len(beam_of(window).corners_deg) == 7
    user.settle(window)
    view.handles.draw_button.click()
    for point in [(0, 0), (0.5, 0), (0, 0.5), (0, 0)]:
        for kind in ("hover", "press", "release"):
            user.mouse(view.map, kind, *point)
    np.testing.assert_allclose(beam_of(window).corners_deg, [(0, 0), (30, 0), (0, 30)], atol=1)
    assert view.phi.number is None


def test_the_panel_shows_what_follows_what(user, window):
    start(user, window, pgui.Array.uniform(16), pgui.Beam(20, 25, -25))
    panel, solved_deg = window.sidebar.beam, max(window.solver.final.transition_deg)
    assert panel.transition.spin.value() == pytest.approx(solved_deg, abs=0.011)
    panel.auto.click()
    assert beam_of(window).transition_deg == pytest.approx(solved_deg, abs=0.011)
    box = pgui.Design(pgui.Array.grid(4, 4), pgui.Beam(30, region="box"))
    window.document.edit("A box", lambda _: box)
    assert panel.square.isChecked()
    panel.square.click()
    panel.beamwidth.spin.setValue(40)
    assert beam_of(window).box_height_deg == 30


def test_a_whole_line_is_dragged_as_one_edit(user, window):
    rows = [(-10, 0), (10, 0), (15,), (25, None, -20), (60, None, -24), (90, None, -20)]
    start(user, window, pgui.Array.uniform(16), pgui.Beam.from_mask(Mask(rows)))
    before, g0 = beam_of(window), window.solver.final.g0_dbi
    user.drag(window.workspace.pattern, (42.5, g0 - 22), (43, g0 - 32))
    (line,) = outlines_of(beam_of(window).mask)["ceiling_db"]
    assert np.array(line) == pytest.approx(np.array([(25, -30), (60, -34), (90, -30)]), abs=0.3)
    window.document.undo()
    assert beam_of(window) == before
