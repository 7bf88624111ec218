"""Run by check-install: an installed pgui opens its examples, imports patterns, and exports."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

import pgui
from pgui import examples
from pgui.ui.launch import open_window


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, "the window did not finish"
        QApplication.processEvents()
        time.sleep(0.01)


def open_example(name: str) -> None:
    before = window.document.state
    window.files.open_example(name)
    wait_until(lambda: window.document.state is not before and window.solver.final)
    assert window.solver.final is not None and window.solver.final.met, name
    print(f"{name}: {window.solver.final}")


assert Path(pgui.__file__).is_relative_to(sys.prefix), pgui.__file__
assert Path(sys.executable).with_name("pgui-window").exists()
assert Path(pgui.__file__).with_name("py.typed").exists()
window = open_window()
sys.excepthook = sys.__excepthook__
try:
    assert not window.windowIcon().pixmap(32).isNull()
    for example in examples.EXAMPLES:
        open_example(example)
finally:
    window.shut_down(discard=True)

command = [
    str(Path(sys.executable).with_name("pgui")),
    "solve",
    "--beamwidth",
    "30",
    "--sll",
    "-20",
]
subprocess.run([*command, "--patterns", examples.NEC2_FOLDER, "--out", "weights.csv"], check=True)
assert Path("weights.csv").read_text().count("\n") == 13
