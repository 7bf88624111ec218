"""The window: start-up against a bare pyqtgraph window, frames in a drag, and memory."""

import itertools
import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np

from tests.benchmarks.common import ROOT, in_new_process, peak_mb, report

BARE = """
import PySide6.QtWidgets, pyqtgraph
application = pyqtgraph.mkQApp()
window = pyqtgraph.plot([1, 2, 3])
"""
OURS = """
import pgui.cli
from pgui.ui.launch import open_window
window = open_window()
"""
UNTIL_PAINTED = """
import os
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication
class Painted(QObject):
    def eventFilter(self, _, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False
painted = Painted()
(window.viewport() if hasattr(window, "viewport") else window).installEventFilter(painted)
QApplication.exec()
"""
FRAMES = 150


def start_seconds(code):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code + UNTIL_PAINTED], cwd=ROOT, check=True)
    return time.perf_counter() - start


def measure_drag():
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtWidgets import QApplication

    from pgui.ui.launch import open_window

    window = open_window()
    while window.solver.final is None or window.solver.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    solver, slider, frames = window.solver, window.sidebar.beam.beamwidth.slider, []

    def at_thirty_a_second(tick):
        """Mean ms to draw the newest frame, the share of new ones, and frames a second."""
        costs, seen, loop = [], [], QEventLoop()

        def frame():
            tick()
            start = time.perf_counter()
            window.workspace._draw(solver.frame)
            QApplication.sendPostedEvents()
            window.repaint()
            costs.append(time.perf_counter() - start)
            seen.append(solver.frame)
            if len(costs) == FRAMES:
                loop.quit()

        timer = QTimer(interval=33, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(frame)
        timer.start()
        begun = time.perf_counter()
        loop.exec()
        timer.stop()
        frames[:] = seen
        new = sum(a is not b for a, b in itertools.pairwise(seen)) / (FRAMES - 1)
        return 1e3 * np.mean(costs), new, FRAMES / (time.perf_counter() - begun)

    solver.framed.disconnect(window.workspace._draw)  # each tick draws, so both runs draw alike
    widths = itertools.cycle([*range(200, 500, 4), *range(500, 200, -4)])
    slider.setSliderDown(True)
    dragged, new, rate = at_thirty_a_second(lambda: slider.setValue(next(widths)))
    replay = iter(list(frames))
    idle, _, _ = at_thirty_a_second(lambda: setattr(solver, "frame", next(replay)))
    slider.setSliderDown(False)
    window.shut_down(discard=True)
    return {"dragged": dragged, "idle": idle, "new": new, "rate": rate, "mb": peak_mb()}


def main():
    start_seconds(OURS)
    bare, ours = np.median([[start_seconds(BARE), start_seconds(OURS)] for _ in range(9)], axis=0)
    report(
        "start-up / bare pyqtgraph window",
        ours / bare,
        1.5,
        detail=f"{ours:.2f} s against {bare:.2f} s",
    )
    drag = in_new_process("window", "drag")
    detail = f"at {drag['rate']:.1f} frames a second"
    report("share of frames in a drag with a new pattern", drag["new"], at_least=0.5, detail=detail)
    detail = f"{drag['dragged']:.1f} ms against {drag['idle']:.1f} ms"
    report(
        "frame in a drag / with the solver idle", drag["dragged"] / drag["idle"], 1.5, detail=detail
    )
    report("peak MB of the window", drag["mb"], 400)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PGUI_HOME"] = home
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        print(json.dumps(measure_drag())) if len(sys.argv) > 1 else main()
