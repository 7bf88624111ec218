"""Takes the manual's pictures, into docs/images. The tests run this file only when it is named:

PGUI_TEST_PLATFORM=xcb xvfb-run -a -s "-screen 0 1366x768x24" \
    .venv/bin/python -m pytest tests/ui/screenshots.py
"""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QCursor, QImage
from PySide6.QtWidgets import QApplication
from scipy.cluster.vq import vq

import pgui
from pgui.formats.design_file import SavedDesign
from tests import chamber
from tests.ui.test_walkthrough import walk_through

IMAGES = Path(__file__).parents[2] / "docs" / "images"
SCREEN_PX = 1366, 768
REPAINT_MS = 400


def with_palette(image):
    """The image in 256 colours, a third of the size. Each is the one that is then missed most."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    colours, of_pixel, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    rgb = colours.view(np.uint8).reshape(-1, 4).astype(float)
    chosen, error = [], np.full(len(rgb), 1e6)
    for _ in range(256):
        chosen.append((error * np.sqrt(counts)).argmax())
        error = np.minimum(error, ((rgb - rgb[chosen[-1]]) ** 2).sum(axis=1))
    indices = vq(rgb, rgb[chosen])[0].astype(np.uint8)[of_pixel].tobytes()
    width, height = image.width(), image.height()
    small = QImage(indices, width, height, width, QImage.Format.Format_Indexed8).copy()
    small.setColorTable(colours[chosen].tolist())
    return small


@pytest.fixture
def shoot(user, window):
    window.setGeometry(0, 0, *SCREEN_PX)
    QCursor.setPos(QPoint(SCREEN_PX[0] - 1, 0))
    user.menu(window, "Light")

    def take(name, widget=window):
        user.settle(window)
        window.statusBar().clearMessage()  # it may name a file
        if focus := QApplication.focusWidget():
            focus.clearFocus()
        user.qtbot.wait(REPAINT_MS)
        user.settle(window)
        assert window.size().toTuple() == SCREEN_PX
        assert with_palette(widget.grab().toImage()).save(str(IMAGES / f"{name}.png"), quality=0)

    return take


def show(user, window, example, *pages):
    user.menu(window, example)
    user.settle(window)
    return [window.workspace.show_page(name) for name in pages]


def test_the_first_screen(shoot):
    shoot("window")


def test_the_walk_through(user, window, shoot, tmp_path):
    walk_through(user, window, tmp_path / "codes.csv", shoot)


def test_a_panel(user, window, shoot):
    user.menu(window, "Dark")
    show(user, window, "16 × 16 panel with a 30° cone", "3-D", "Weight maps")
    shoot("panel")


def test_subarrays(user, window, shoot):
    show(user, window, "A base station with tilted subarrays", "Map", "Elements")
    shoot("subarrays")


def test_a_cylinder(user, window, shoot):
    show(user, window, "A cylinder with a beam towards its back", "Map", "Weight maps")
    shoot("conformal")


def test_a_mask(user, window, shoot):
    show(user, window, "A radar's cosecant-squared beam")
    window.sidebar.folds["array"].heading.click()
    window.sidebar.beam.shaping.heading.click()
    shoot("mask")


def test_advice(user, window, shoot):
    line = pgui.Array.uniform(16, element=pgui.Cosine(2))
    beam = pgui.Beam(20, 0, -40, 5, ripple_db=1, keep_outs=[pgui.KeepOut(60, 6, -45)])
    window.document.edit("Ask too much", lambda _: pgui.Design(line, beam, required_g0_dbi=8))
    user.settle(window)
    window.workspace.show_page("Compliance").table.cellClicked.emit(2, 0)
    shoot("advice")


def test_compare(user, window, shoot):
    (tab,) = show(user, window, "Coupled dipoles, simulated with NEC-2", "Compare")
    tab.run.click()
    shoot("compare")


def test_a_yield(user, window, shoot):
    window.sidebar.beam.sll.spin.setValue(-22)
    user.settle(window)
    tab = window.workspace.show_page("Tolerance")
    tab.fields["phase_deg"].setValue(2)
    tab.request.design_for.click()
    shoot("tolerance")


def test_a_measured_beam(user, window, shoot, tmp_path):
    design = pgui.Design(pgui.Array.uniform(16), pgui.Beam(20, 10, -25))
    window.document.reset(SavedDesign(design), None)
    weights = user.settle(window).weights
    fed = weights / np.linalg.norm(weights) * chamber.channel_errors(16, 1, 0.5, 6, dead=[15])
    field = chamber.far_field(design.array.coordinates_wl, fed, chamber.CUT_DEG)
    path = chamber.write_table(tmp_path / "chamber.csv", chamber.with_noise(field, 1))
    window.workspace.show_page("Measured").load([path])
    shoot("measured")


def test_a_layout(user, window, shoot):
    array = pgui.Array.grid(12, 12, element=pgui.Cosine(1.5))
    beam = pgui.Beam(30, sll_db=-20, transition_deg=12, region="cone")
    window.document.reset(SavedDesign(pgui.Design(array, beam, required_g0_dbi=15.25)), None)
    tab = window.workspace.show_page("Layout")
    tab.controls.tool.pick("thinning")
    tab.run.click()
    user.settle(window)
    tab.apply_button.click()
    shoot("layout")
