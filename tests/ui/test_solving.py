"""Sliders, live frames, Stop, and what may be exported."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt, QThread, QUrl

import pgui
from pgui import solving
from pgui.common import Progress
from pgui.formats.results.weights import weights_csv
from pgui.ui.state.solver import State
from tests import oracle


@pytest.fixture
def endless(monkeypatch):
    """Makes every full solve run until cancelled. Gives the events ``began`` and ``ended``."""
    began, ended = threading.Event(), threading.Event()

    def steps(_design):
        try:
            while not ended.wait(0.005):
                began.set()
                yield Progress("Waiting")
        finally:
            ended.set()

    return lambda: monkeypatch.setattr(solving, "solve_steps", steps) or (began, ended)


def test_it_opens_on_a_solved_example_with_its_bound(window):
    result = window.solver.final
    assert window.verdict.word.text() == "✓ Met"
    assert f"G0 {result.g0_dbi:.2f} dBi" in window.verdict.figures.text()
    assert "dB of the best possible" in window.verdict.status.text()
    theta, drawn = window.workspace.pattern.gain.getData()
    true = oracle.db(oracle.line_gain(result.design.array.coordinates_wl, result.weights, theta))
    assert drawn[true > -50] == pytest.approx(true[true > -50], abs=0.01)
    iterations, g0 = window.workspace.details.g0_curve.getData()
    assert len(iterations) > 100 and g0[-1] == pytest.approx(result.g0_dbi, abs=0.05)
    assert window.minimumSizeHint().width() < 1366 and window.minimumSizeHint().height() < 700


def test_a_drag_previews_with_still_axes_and_letting_go_solves_in_full(
    user, window, qtbot, tmp_path
):
    slider, plot = window.sidebar.beam.beamwidth.slider, window.workspace.pattern
    before = plot.item.viewRange()
    slider.setSliderDown(True)
    for tenths in range(210, 601, 10):
        slider.setValue(tenths)
    qtbot.waitUntil(lambda: window.solver.frame.design.beam.beamwidth_deg == 60, timeout=20_000)
    assert window.solver.state is State.PREVIEW and plot.item.viewRange() == before
    assert window.solver.frame.g0_dbi == pytest.approx(2.7, abs=0.5)
    assert not window.verdict.export.isEnabled()
    user.paths = [tmp_path / "w.csv"]
    window.files.export.weights()
    assert not user.paths[0].exists()
    slider.setSliderDown(False)
    user.settle(window)
    window.verdict.export.click()
    assert user.paths[0].read_bytes() == weights_csv(pgui.solve(window.document.design))
    window.document.undo()
    assert window.document.design.beam.beamwidth_deg == 20 and not window.document.modified


def test_the_newest_request_wins(user, window):
    for width in (25, 50, 12, 33):
        window.sidebar.beam.beamwidth.spin.setValue(width)
        assert window.solver.final is None
    assert user.settle(window).design.beam.beamwidth_deg == 33


def test_a_slider_stops_where_the_mainlobe_touches_endfire(user, window):
    slider = window.sidebar.beam.center.slider
    slider.setSliderDown(True)
    slider.setValue(900)
    assert (window.document.design.beam.center_deg, slider.value()) == (80, 800)
    slider.setSliderDown(False)


def test_the_dsll_switches_off_and_back_by_keyboard(user, window, qtbot):
    switch = window.sidebar.beam.sll.switch
    qtbot.keyClick(switch, Qt.Key.Key_Space)
    assert user.settle(window).design.beam.sll_db is None
    qtbot.keyClick(switch, Qt.Key.Key_Space)
    qtbot.keyClick(window.sidebar.beam.sll.slider, Qt.Key.Key_Left)
    assert user.settle(window).design.beam.sll_db == -25.5


def test_the_solver_runs_off_the_gui_thread_and_frames_arrive_on_it(user, window, monkeypatch):
    threads, real = {}, solving.solve_steps

    def steps(design):
        threads["solver"] = QThread.currentThread()
        return real(design)

    monkeypatch.setattr(solving, "solve_steps", steps)
    window.solver.framed.connect(lambda _: threads.update(frame=QThread.currentThread()))
    window.solver.start()
    user.settle(window)
    assert threads["frame"] is window.thread() is not threads["solver"]


def test_the_first_compile_has_a_visible_status(user, window, monkeypatch):
    shown = []
    monkeypatch.setattr(solving.runs, "is_compiled", lambda _: False)
    window.solver.updated.connect(lambda: shown.append(window.verdict.status.text()))
    window.solver.start()
    user.settle(window)
    assert any(text.startswith("Compiling the solver") for text in shown)


def test_stop_ends_the_work_and_blocks_the_export(window, endless, qtbot):
    began, ended = endless()
    window.sidebar.beam.beamwidth.spin.setValue(40)
    assert began.wait(20)
    window.verdict.stop.click()
    assert ended.wait(20)
    qtbot.wait(20)
    assert window.verdict.word.text() == "■ Stopped"
    assert window.solver.final is None and not window.menus.actions["Export weights"].isEnabled()


def test_closing_in_mid_solve_is_clean(window, endless):
    began, ended = endless()
    window.solver.start()
    assert began.wait(20)
    assert window.close()
    assert ended.is_set() and not any(thread.isRunning() for thread in window.findChildren(QThread))


def test_an_impossible_request_offers_the_nearest_in_one_click(user, window, tmp_path):
    window.document.edit(
        "", lambda _: pgui.Design(pgui.Array.uniform(12), pgui.Beam(20, 0, -50, 5))
    )
    user.settle(window)
    assert window.verdict.word.text() == "✕ Not met"
    assert "Proved impossible" in window.verdict.status.text()
    user.menu(window, "Export weights", tmp_path / "w.csv")
    assert "do not meet" in user.questions[0] and not (tmp_path / "w.csv").exists()
    (wider,) = (n for n, offer in enumerate(window.solver.offers) if "Widen" in offer.label)
    assert f'href="#{wider}"' in window.verdict.text.toHtml()
    window.verdict.text.anchorClicked.emit(QUrl(f"#{wider}"))
    result = user.settle(window)
    assert result.met and result.design.beam.sll_db == -50 and result.design.transition_deg > 5


def test_a_gap_to_the_bound_offers_a_longer_search(user, window):
    assert not window.verdict.further.isVisible()
    window.document.edit("", lambda d: replace(d, hardware=pgui.Hardware(amplitude_range_db=8)))
    first = user.settle(window)
    assert window.verdict.further.isVisible()
    window.verdict.further.click()
    assert user.settle(window).g0_dbi >= first.g0_dbi - 1e-3
    assert window.document.design.effort == 2


def test_bad_input_that_only_the_solver_sees_is_taken_back(user, window):
    before = window.document.design
    window.document.edit("", lambda d: d.with_beam(keep_outs=[pgui.KeepOut(0, 5, -30)]))
    assert user.settle(window).design == before
    assert "overlaps the mainlobe" in window.verdict.text.toPlainText()
    assert not window.document.modified and window.document.redo_label is None


def test_the_cursor_reads_angle_and_gain(user, window):
    plot, result = window.workspace.pattern, window.solver.final
    user.mouse(plot, "hover", 5, 0)
    angle, gain = (
        float(part.split()[0]) for part in plot.readout.text.removeprefix("θ = ").split("°, ")
    )
    true = oracle.line_gain(result.design.array.coordinates_wl, result.weights, np.array([angle]))
    assert angle == pytest.approx(5, abs=0.5) and gain == pytest.approx(
        oracle.db(true[0]), abs=0.03
    )
