"""Plots that are zoomed, enlarged and read, and the choices beside them."""

import numpy as np
import pytest

import pgui
from pgui.ui.plots.pane import Pane
from tests import oracle


def test_a_zoom_samples_the_pattern_again(user, window, qtbot):
    plot, result = window.workspace.pattern, window.solver.final
    plot.item.setXRange(20, 21, padding=0)
    qtbot.waitUntil(lambda: np.sum(np.abs(plot.gain.getData()[0] - 20.5) < 0.5) > 300)
    angles, drawn_dbi = plot.gain.getData()
    true = oracle.line_gain(result.design.array.coordinates_wl, result.weights, angles)
    assert 10 ** (drawn_dbi / 20) == pytest.approx(np.sqrt(true), abs=1e-4)


def test_a_lines_weights_are_plotted_against_position(window):
    dots = window.workspace.details.amplitude
    assert dots.item.getAxis("bottom").labelText == "x (λ)"
    positions_wl = window.document.design.array.coordinates_wl
    assert dots.dots.getData()[0] == pytest.approx(positions_wl[:, 0])


@pytest.mark.parametrize("page", ["Pattern", "Map", "Convergence and weights", "Elements"])
def test_any_plot_fills_the_window_and_returns(user, window, qtbot, page):
    shown = window.workspace.show_page(page)
    user.settle(window)
    qtbot.wait(50)
    plot = shown if isinstance(shown, Pane) else shown.findChildren(Pane)[-1]
    before = plot.geometry()
    plot.setFocus()
    user.menu(window, "Fill the window with the plot")
    room = window.centralWidget().size()
    qtbot.waitUntil(lambda: plot.width() > room.width() - 20 and plot.height() > room.height() - 20)
    assert window.back.isVisible()
    user.menu(window, "Stop")
    qtbot.waitUntil(lambda: plot.geometry() == before)
    assert window.sidebar.isVisible() and not window.back.isVisible()


def test_the_elements_of_a_panel_are_far_enough_apart_to_pick(user, window, qtbot):
    window.resize(1366, 768)
    window.document.edit("Panel", lambda _: pgui.Design(pgui.Array.grid(16, 16), pgui.Beam(20)))
    user.settle(window)
    before = window.workspace.sizes()
    plot = window.workspace.show_page("Elements").plot
    qtbot.waitUntil(lambda: 0.5 / plot.item.vb.viewPixelSize()[1] > 15)
    window.workspace.show_page("Convergence and weights")
    assert window.workspace.sizes() == pytest.approx(before, abs=3)


def test_phase_only_and_any_amplitude_are_choices(window):
    panel = window.sidebar.folds["hardware"].body.content
    for text, range_db in (("Phase only", 0), ("Within a range", 20), ("Any amplitude", None)):
        panel.amplitudes.setCurrentText(text)
        assert window.document.design.hardware.amplitude_range_db == range_db
        assert panel.fields["amplitude_range_db"].isHidden() == (not range_db)


def test_a_required_level_starts_at_what_is_reached(user, window):
    panel = window.sidebar.folds["required"].body.content
    panel.ticks["required_g0_dbi"].click()
    assert window.document.design.required_g0_dbi == 7.0 and user.settle(window).met
    panel.fields["required_g0_dbi"].setValue(7.5)
    assert not user.settle(window).met
    panel.ticks["required_g0_dbi"].click()
    assert window.document.design.required_g0_dbi is None
