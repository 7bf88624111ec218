"""The window: start-up against a bare pyqtgraph window, frames in a drag, and memory."""

import compileall
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np

from tests.benchmarks.common import ROOT, in_new_process, peak_mb, report, seconds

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
SECONDS = 5


def start_seconds(code):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code + UNTIL_PAINTED], cwd=ROOT, check=True)
    return time.perf_counter() - start


def measure_drag():
    """The slider moves 125 times a second, as a mouse reports. Its frames are then replayed."""
    from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
    from PySide6.QtWidgets import QApplication

    from pgui.ui.launch import open_window

    window = open_window()
    while window.solver.final is None or window.solver.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    solver, slider = window.solver, window.sidebar.beam.beamwidth.slider
    painted, waiting = [], []  # (when, seconds, frame), and the frame that is not yet on screen

    def draw(frame):
        waiting[:] = [(seconds(lambda: window.workspace._draw(frame)), frame)]

    class Clock(QObject):
        def eventFilter(self, _, event):
            if event.type() != QEvent.Type.UpdateRequest or not waiting:
                return False
            QApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # the plots mark themselves
            drawing, frame = waiting.pop()
            painted.append(
                (time.perf_counter(), drawing + seconds(lambda: window.event(event)), frame)
            )
            return True

    def run(tick, interval_ms):
        painted.clear()
        loop, timer = (
            QEventLoop(),
            QTimer(interval=interval_ms, timerType=Qt.TimerType.PreciseTimer),
        )
        timer.timeout.connect(tick)
        timer.start()
        QTimer.singleShot(1000 * SECONDS, loop.quit)
        loop.exec()
        timer.stop()
        return zip(*painted, strict=True)

    clock = Clock()
    window.installEventFilter(clock)
    solver.framed.disconnect(window.workspace._draw)
    solver.framed.connect(draw)
    widths = itertools.cycle([*range(200, 500), *range(500, 200, -1)])
    slider.setSliderDown(True)
    when, dragged, frames = run(lambda: slider.setValue(next(widths)), 8)
    slots = np.unique((30 * (np.array(when) - when[0])).astype(int))
    replay = itertools.cycle(frames)
    _, idle, _ = run(lambda: solver._show(next(replay)), 33)
    window.shut_down(discard=True)
    return {
        "dragged": 1e3 * np.mean(dragged),
        "idle": 1e3 * np.mean(idle),
        "new": slots.size / (slots[-1] + 1),
        "rate": len(when) / SECONDS,
        "mb": peak_mb(),
    }


def main():
    compileall.compile_dir(ROOT / "pgui", quiet=1)  # as pip has done for pyqtgraph
    start_seconds(OURS)
    bare, ours = np.median([[start_seconds(BARE), start_seconds(OURS)] for _ in range(21)], axis=0)
    report(
        "start-up / bare pyqtgraph window",
        ours / bare,
        1.5,
        detail=f"{ours:.2f} s against {bare:.2f} s",
    )
    drag = in_new_process("window", "drag")
    detail = f"{drag['rate']:.0f} patterns a second"
    report(
        "share of 30 frames a second with a new pattern", drag["new"], at_least=0.5, detail=detail
    )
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
