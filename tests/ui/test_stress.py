"""Seeded actions, in any order and mostly without waiting.

PGUI_STRESS_SEEDS=20 tries every feature with that many seeds, in place of one.
"""

import gc
import os
import random

import psutil
import pytest
from PySide6.QtWidgets import QApplication

import pgui
from pgui.ui.pages.catalogue import LOWER, STUDIES, VIEWS
from tests import exports
from tests.ui.monkey import Monkey

ACTIONS, FEATURE_ACTIONS = 1000, 300
SEEDS = range(int(os.environ.get("PGUI_STRESS_SEEDS", "1")))


class Hurried:
    """Keeps to the quick actions, so that there can be enough of them to show a leak."""

    def __init__(self, user, folder):
        self.user, self.folder, self.random = user, folder, random.Random(7)
        self.window, self.checked = user.open(), 0

    def drag(self):
        beam = self.window.sidebar.beam
        control, low, high = self.random.choice(
            [
                (beam.beamwidth, 50, 700),
                (beam.center, -400, 400),
                (beam.sll, -300, -100),
                (beam.transition, 60, 250),
            ]
        )
        control.slider.setSliderDown(True)
        for _ in range(self.random.randint(1, 4)):
            control.slider.setValue(self.random.randint(low, high))
            QApplication.processEvents()
        control.slider.setSliderDown(False)

    def edit(self):
        editor = self.window.workspace.show_page("Elements")
        cell = editor.model.index(self.random.randrange(editor.model.rowCount()), 1)
        self.random.choice(
            [
                lambda: editor.model.setData(
                    cell, self.random.choice(["0.25", "x", "-3.3", "4.1"])
                ),
                editor.buttons[0].click,
                editor.buttons[2].click,
                lambda: self.window.sidebar.array.kind.pick("line"),
                lambda: self.window.sidebar.folds["keep_outs"].body.content.add.click(),
                lambda: self.window.sidebar.folds["hardware"].body.content.part.pick(
                    self.random.choice(["ideal", "adar1000"])
                ),
            ]
        )()

    def load(self):
        dialog = self.window.files.import_paths([self.folder])
        if self.random.random() < 0.5:
            dialog.reject()
        else:
            self.user.qtbot.waitUntil(dialog.accept_array.isEnabled, timeout=60_000)
            dialog.accept_array.click()

    def undo(self):
        self.user.menu(self.window, self.random.choice(["Undo", "Undo", "Redo"]))

    def stop(self):
        self.user.menu(self.window, self.random.choice(["Stop", "Solve"]))

    def look(self):
        self.window.workspace.show_page(self.random.choice([*VIEWS, *STUDIES, *LOWER]))

    def export(self):
        """Whatever is written is the full solve of the design that is open."""
        if self.random.random() < 0.7 and self.window.solver.state.name == "SOLVING":
            self.user.qtbot.waitUntil(
                lambda: self.window.solver.state.name != "SOLVING", timeout=60_000
            )
        path = self.folder.parent / "w.csv"
        path.unlink(missing_ok=True)
        self.user.paths, self.user.answer = [path], "Export anyway"
        self.window.files.export.weights()
        if path.exists():
            design = self.window.document.design
            assert pgui.read_weights(path, design.array) == pytest.approx(
                pgui.solve(design).weights, abs=1e-9
            )
            self.checked += 1

    def close(self):
        self.user.answer = "Discard"
        assert self.window.close()
        self.user.dispose(self.window)
        self.window = self.user.open(wait=False)

    def act(self):
        actions = [
            self.drag,
            self.edit,
            self.load,
            self.undo,
            self.stop,
            self.look,
            self.export,
            self.close,
        ]
        self.random.choices(actions, [30, 22, 4, 20, 8, 9, 6, 1])[0]()
        self.user.qtbot.wait(self.random.choice([1, 1, 1, 15]))
        final = self.window.solver.final
        assert final is None or final.design == self.window.document.design
        assert self.window.verdict.export.isEnabled() == (final is not None)


def test_no_crash_no_stale_result_and_no_steady_growth(user, tmp_path):
    monkey = Hurried(user, exports.write_set(tmp_path / "set", exports.ffd, "ffd", "xml"))
    megabytes, objects = [], []
    for number in range(1, ACTIONS + 1):
        monkey.act()
        if number % 100 == 0:
            gc.collect()
            megabytes.append(psutil.Process().memory_info().rss / 2**20)
            objects.append(len(gc.get_objects()))
    assert monkey.checked >= 10
    # Late against early, past the first imports. The allocator alone moves by some 30 MB.
    assert min(megabytes[-3:]) - max(megabytes[2:5]) < 50
    assert min(objects[-3:]) - max(objects[2:5]) < 5000


@pytest.mark.parametrize("seed", SEEDS)
def test_every_feature_together_keeps_the_verdict_true_to_plots_and_files(user, tmp_path, seed):
    monkey = Monkey(user, tmp_path, seed)
    for _ in range(FEATURE_ACTIONS):
        monkey.act()
    assert all(monkey.done.values()), monkey.done
