"""The 3-D pattern, the polar circle, the two cuts, markers, and how plots use their room."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication

import pgui
from pgui.formats.storage.saved import SavedDesign
from pgui.ui.plots import raster
from pgui.ui.plots.aperture import WeightMap
from pgui.ui.plots.pattern import Trace
from pgui.ui.plots.pattern_3d import picture_for_report
from pgui.ui.plots.solid import Camera
from tests import oracle
from tests.studies.test_sampling import cardioid_line, steered


def load(user, window, design, weights):
    window.document.reset(SavedDesign(design, weights, loaded_from="a test"), None)
    user.qtbot.waitUntil(lambda: window.solver.final is not None, timeout=60_000)
    window.solver.stop()  # the bound is of no use here
    return user.settle(window)


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return (
        np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)
    )


def yellow(image):
    """Where the top of the colour scale is."""
    red, green, blue = pixels_of(image).transpose(2, 0, 1)
    return (red > 130) & (green > 150) & (blue < 70)


def test_a_sphere_is_painted_as_a_disc_with_its_near_side_in_front():
    azimuth, elevation = np.meshgrid(np.linspace(-180, 180, 121), np.linspace(-90, 90, 61))
    sphere, camera = oracle.direction(azimuth, elevation), Camera(50, 20)
    points = camera.project(sphere, QPointF(60, 60), 50)
    colours = np.array([[255, 0, 0], [0, 0, 255]])
    pixels, depth = raster.paint_mesh(points, points[2] > 0, azimuth * 0 + 1, colours, 120, 120)
    off = np.hypot(*(np.indices((120, 120)) - 60)) / 50
    assert (pixels[off < 0.98] == [0, 0, 255, 255]).all() and not pixels[off > 1.01].any()
    assert depth[off < 0.9] == pytest.approx(np.sqrt(1 - off[off < 0.9] ** 2), abs=0.005)
    # From +z, x runs to the right and y up: the view is no mirror image.
    assert Camera(0, -90).axes == pytest.approx(np.diag([1, -1, 1]), abs=1e-6)


def test_the_3d_pattern_points_at_the_beam_turns_zooms_and_exports(user, window, qtbot, tmp_path):
    plot, array = window.workspace.show_page("3-D").plot, pgui.Array.grid(8, 8)
    load(user, window, pgui.Design(array, pgui.Beam(4, 35, region="cone")), steered(array, 35))

    def tip_from_origin():
        area = plot.item.vb.sceneBoundingRect()
        origin, scale = plot.solid.placement(area, plot.camera)
        y, x = np.nonzero(yellow(plot.image())[:, : int(2 * area.right())])
        return (x.mean() / 2 - origin.x()) / scale, (origin.y() - y.mean() / 2) / scale

    plot.turn(90 - plot.camera.theta_deg, -90 - plot.camera.phi_deg)
    assert np.degrees(np.arctan2(*tip_from_origin())) == pytest.approx(35, abs=3)
    qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(200, 100))
    qtbot.mouseMove(plot.viewport(), QPoint(600, 100))
    qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(600, 100))
    assert np.degrees(np.arctan2(*tip_from_origin())) == pytest.approx(-35, abs=3)
    area = yellow(plot.image()).sum()
    qtbot.keyClick(plot, Qt.Key.Key_Minus)
    assert yellow(plot.image()).sum() < area
    user.menu(window, "Reset zoom")
    assert plot.camera == Camera()
    user.menu(window, "Copy plot")
    assert QApplication.clipboard().image() == plot.image()
    plot.save(tmp_path / "3d.svg")
    drawn = ElementTree.parse(tmp_path / "3d.svg")
    assert "Mainlobe" in "".join(drawn.getroot().itertext()) and drawn.findall(".//{*}image")


def test_the_3d_pattern_follows_a_drag_on_a_still_scale(user, window, qtbot):
    plot, slider = window.workspace.show_page("3-D").plot, window.sidebar.beam.center.slider
    user.settle(window)
    solid, levels = plot.solid, plot.bar.levels()
    slider.setSliderDown(True)
    slider.setValue(400)
    qtbot.waitUntil(lambda: plot.solid is not solid, timeout=60_000)
    assert plot.moving and plot.bar.levels() == levels
    slider.setSliderDown(False)
    user.settle(window)
    assert not plot.moving


def test_the_reports_picture_is_on_white_and_absent_without_data(user, window):
    user.menu(window, "Dark")
    picture = picture_for_report(window.solver.frame)
    user.menu(window, "Light")
    assert picture.pixelColor(3, 3) == QColor("white")
    assert (np.ptp(pixels_of(picture)[:, 800:1600], axis=2) > 60).mean() > 0.05
    view = window.workspace.show_page("3-D")
    load(user, window, cardioid_line(phi_deg=[0, 180]), np.ones(4, complex))
    assert picture_for_report(window.solver.frame) is None
    assert view.plot.solid is None and "front hemisphere" in view.note.text()


def test_the_polar_plot_is_a_full_circle_only_where_the_data_reaches(user, window):
    plot = window.workspace.show_page("Polar").plot
    user.settle(window)
    assert plot.gain.getData()[1].min() > -1e-9
    load(user, window, cardioid_line(), np.ones(4, complex))
    assert plot.gain.getData()[1].min() < -0.1
    plot.markers.add(130)
    psi = np.pi * np.sin(np.radians(130))
    true = 3 * np.cos(np.radians(65)) ** 4 * (np.sin(2 * psi) / np.sin(psi / 2)) ** 2 / 4
    assert plot.footer.entries[0][1] == f"M1: 130.0°, {oracle.db(true):.2f} dBi"


def test_azimuth_and_elevation_stand_side_by_side_on_one_scale(user, window):
    view, array = window.workspace.show_page("Az and el"), pgui.Array.grid(8, 8)
    beam = pgui.Beam(10, 20, region="cone", elevation_deg=-30)
    load(user, window, pgui.Design(array, beam), steered(array, 20, -30))
    for plot, centre in ((view.azimuth, 20), (view.elevation, -30)):
        angles, gain = plot.gain.getData()
        assert angles[gain.argmax()] == pytest.approx(centre, abs=0.1)
    assert view.azimuth.item.viewRange() == view.elevation.item.viewRange()


def test_markers_stay_through_a_solve_and_give_their_difference(user, window, qtbot):
    plot = window.workspace.pattern
    place = plot.mapFromScene(plot.item.vb.mapViewToScene(QPointF(-7, -20)))
    qtbot.mouseDClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=place)
    qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert plot.markers.angles_deg == pytest.approx([-7], abs=0.3)
    user.drag(plot, (plot.markers.angles_deg[0], plot.markers.gain_dbi(-7)), (0, 0))
    assert plot.markers.angles_deg == pytest.approx([0], abs=0.3)
    plot.markers.move(0, 0)
    load(user, window, pgui.Design(pgui.Array.uniform(16), pgui.Beam(4)), np.ones(16, complex))
    plot.markers.add_on_peak(9)
    # Sixteen equal elements: 12.04 dBi, and a first sidelobe of -13.15 dB at 10.3°.
    first, second, difference = (text for _, text in plot.footer.entries)
    assert first == "M1: 0.0°, 12.04 dBi" and second.startswith("M2: 10.")
    angle, level = re.fullmatch("M2 − M1: (.*)°, (.*) dB", difference).groups()
    assert float(angle) == pytest.approx(10.3, abs=0.2)
    assert float(level) == pytest.approx(-13.15, abs=0.02)
    plot.read_at(1)
    qtbot.keyClick(plot, Qt.Key.Key_Delete)
    qtbot.keyClick(plot, Qt.Key.Key_M)
    assert plot.markers.angles_deg == pytest.approx([10.3, 1], abs=0.2)


def test_a_long_legend_wraps_and_stays_off_the_data(window, qtbot):
    plot, theta = window.workspace.pattern, np.array([-90.0, 90.0])
    one_row = plot.legend.height()
    for number in range(7):
        window.workspace.pin(Trace(f"A pinned trace with a long name, {number}", theta, theta))
    qtbot.waitUntil(lambda: plot.legend.height() > 1.5 * one_row)
    assert plot.legend.sceneBoundingRect().bottom() <= plot.item.vb.sceneBoundingRect().top() + 1


def test_the_weight_map_of_a_line_along_y_stands_upright_as_on_the_gain_map(user, window):
    plot = window.workspace.show_page("Weight maps").amplitude
    load(user, window, pgui.Design(pgui.Array.grid(1, 24), pgui.Beam(4)), np.ones(24, complex))
    assert plot.ports.boundingRect().height() > 0.85 * np.ptp(plot.item.viewRange()[1])
    assert plot.item.getAxis("left").labelText == "y (λ)" and not plot.item.vb.yInverted()


def weight_map(qtbot, positions_wl, values):
    plot = WeightMap("Map", "Value", "viridis")
    qtbot.addWidget(plot)
    plot.resize(500, 200)
    plot.show_values(positions_wl, values, 0, 1)
    plot.show()
    qtbot.wait(30)
    return plot


def pixel_at(plot, x, y):
    return plot.mapFromScene(plot.item.vb.mapViewToScene(QPointF(x, y)))


def test_two_ports_in_one_place_both_show_on_the_weight_map(qtbot):
    plot = weight_map(qtbot, np.zeros((2, 3)), np.array([0.0, 1.0]))
    is_highest = yellow(plot.viewport().grab().toImage())
    left, right = (pixel_at(plot, x, 0) for x in (-0.1, 0.1))
    assert is_highest[right.y(), right.x()] and not is_highest[left.y(), left.x()]


def test_the_weight_map_of_a_large_panel_has_the_colours_of_its_bar(qtbot):
    plot = weight_map(qtbot, pgui.Array.grid(64, 64).coordinates_wl, np.ones(64 * 64))
    first, last = pixel_at(plot, -15, 15), pixel_at(plot, 15, -15)
    panel = pixels_of(plot.viewport().grab().toImage())[first.y() : last.y(), first.x() : last.x()]
    assert panel.size and (abs(panel - plot.colours.map(1.0)[:3]) <= 1).all()


def test_the_limit_is_named_co_polar_beside_a_cross_polar_trace(user, window, dipoles):
    def legend():
        return [words for _, words in window.workspace.pattern.legend.entries]

    assert "Limit" in legend()
    load(user, window, pgui.Design(dipoles, pgui.Beam(4, sll_db=-10)), np.ones(12, complex))
    assert {"Cross-polar", "Co-polar limit"} <= set(legend())


def test_the_convergence_plots_mark_each_later_stage(window):
    details, (_, (refined_from, name), *_) = window.workspace.details, window.solver.frame.stages
    assert details.g0.legend.entries[0][1] == name
    assert details.stage_marks[details.g0][0].getData()[0][0] == refined_from > 0
    details.show_stages([(0, "Starts"), (40, "Round"), (90, "Round"), (120, "Refinement")])
    assert [text for _, text in details.g0.legend.entries] == ["Round", "Refinement"]
    for marks in details.stage_marks.values():
        assert [set(mark.getData()[0]) for mark in marks[:3]] == [{40, 90}, {120}, set()]
