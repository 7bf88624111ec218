"""A list of beams against their separate solves, the window meanwhile, and the longest list.

python -m tests.benchmarks.beams [COUNT]

The HFSS line needs PGUI_SAMPLES. The ratios are of times on
the clock, and so need two idle cores.
"""

import io
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pgui
from pgui import Array, Beam, Design
from pgui.formats.design_file import SavedDesign, write_to
from pgui.studies.beams.named import MAX_BEAMS, BeamList, NamedBeam
from pgui.studies.saving.saved_result import Kept
from tests.benchmarks.common import report, seconds

TICK_MS = 10


def on_a_panel(count):
    design, random = Design(Array.grid(8, 8), Beam(30, region="cone")), np.random.default_rng(0)
    requests = random.uniform((20, -35, -25, -20), (40, 35, 25, -15), (count, 4)).round(1).tolist()
    names = "beamwidth_deg", "center_deg", "elevation_deg", "sll_db"
    return [design.with_beam(**dict(zip(names, each, strict=True))) for each in requests]


def on_the_hfss_line(count):
    array = pgui.import_patterns(Path(os.environ["PGUI_SAMPLES"]) / "hfss-csv-line41")
    requests = np.random.default_rng(0).uniform((10, -35, -25), (30, 35, -15), (count, 3))
    return [Design(array, Beam(*each)) for each in requests.round(1).tolist()]


def named(designs):
    return BeamList.of({f"Beam {number}": design for number, design in enumerate(designs, 1)})


def cpu_seconds():
    """Of this process and of the workers that have ended."""
    return sum(os.times()[:4])


def against_separate_solves(name, designs):
    """The separate solves run in one process, so they too share the array's set-up."""
    pgui.solve(designs[0])
    alone, together, start = [], [], cpu_seconds()
    separate = seconds(lambda: alone.extend(map(pgui.solve, designs)))
    middle = cpu_seconds()
    listed = seconds(lambda: together.extend(pgui.solve_beams(named(designs)).results))
    work = (cpu_seconds() - middle) / (middle - start)
    assert all(np.array_equal(a.weights, b.weights) for a, b in zip(alone, together, strict=True))
    detail = f"{listed:.1f} s against {separate:.1f} s, with {work:.2f} times the CPU time"
    title = f"{len(designs)} beams on {name}, of separate solves"
    report(title, listed / separate, at_most=0.7, detail=detail)


def pauses_in_the_window(designs):
    """How late a timer fires while the list is solved with its table in sight."""
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from pgui.ui.launch import open_window

    def wait_until(is_done):
        while not is_done():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    window, ticks = open_window(), []
    timer = QTimer(interval=TICK_MS)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    wait_until(lambda: window.solver.final is not None)
    window.document.reset(SavedDesign(designs[0], beams=named(designs)), None)
    wait_until(lambda: window.solver.final is not None)
    ticks.clear()
    wait_until(lambda: not window.solver.beams.busy)
    pauses_ms = 1e3 * np.diff(ticks)
    detail = f"longest {pauses_ms.max():.0f} ms, over {ticks[-1] - ticks[0]:.1f} s"
    report(
        "Window's pauses meanwhile, 99th percentile, ms",
        np.percentile(pauses_ms, 99),
        None,
        None,
        detail,
    )
    window.shut_down(discard=True)


def the_longest_list(folder):
    designs = on_a_panel(MAX_BEAMS)
    weights = pgui.solve(designs[0]).weights
    beams = BeamList(
        NamedBeam(f"Beam {number}", design, kept=Kept(design, weights.copy()))
        for number, design in enumerate(designs)
    )
    state, stream = SavedDesign(designs[0]).with_beams(beams), io.BytesIO()
    pgui.write_beams(folder / "beams.csv", beams)
    for name, call in (
        ("reading their table", lambda: pgui.read_beams(folder / "beams.csv", designs[0])),
        ("a step of a drag", lambda: state.with_design(designs[1])),
        ("another array", lambda: state.with_design(designs[0].with_array(Array.grid(9, 8)))),
        ("saving", lambda: write_to(stream, state.design, state.result(), state)),
        ("writing the file", lambda: (folder / "a.pgui").write_bytes(stream.getvalue())),
        ("opening", lambda: pgui.open_beams(folder / "a.pgui")),
    ):
        report(f"{MAX_BEAMS} beams: {name}, s", seconds(call))


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 256
    against_separate_solves("8 × 8", on_a_panel(count))
    if os.environ.get("PGUI_SAMPLES"):
        against_separate_solves("the HFSS line", on_the_hfss_line(count))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PGUI_HOME"] = folder
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        the_longest_list(Path(folder))
        pauses_in_the_window(on_a_panel(count))
