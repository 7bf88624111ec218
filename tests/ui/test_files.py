"""Saving, opening, recovery, exports, and what goes wrong with them."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QMessageBox

import pgui
from pgui import examples, solving
from pgui.cli import main
from pgui.ui.kit import dialogs, system
from pgui.ui.kit.dialogs import show_unexpected
from pgui.ui.state.solver import State


def widen(user, window, width=33):
    window.sidebar.beam.beamwidth.spin.setValue(width)
    return user.settle(window)


def test_a_saved_design_gives_the_same_weights_on_the_command_line(user, window, tmp_path):
    widen(user, window)
    assert window.isWindowModified()
    user.menu(window, "Save", tmp_path / "d.pgui")
    user.menu(window, "Export weights", tmp_path / "a.csv")
    assert not window.isWindowModified()
    assert (
        main(["solve", str(tmp_path / "d.pgui"), "--fresh", "--out", str(tmp_path / "b.csv")]) == 0
    )
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()
    second = user.open()
    second.files.open_path(second.files.recent[0])
    assert user.settle(second).design == window.document.design


def test_unsaved_work_is_asked_about_and_a_failed_save_keeps_it(user, window, tmp_path):
    widen(user, window)
    user.answer = None
    assert not window.close()
    user.answer, user.paths = "Save", [tmp_path / "missing" / "d.pgui"]
    assert not window.close()
    assert "cannot be written" in user.messages[0]
    user.paths = [tmp_path / "d.pgui"]
    assert window.close()
    assert pgui.open_design(tmp_path / "d.pgui")[0].beam.beamwidth_deg == 33


def test_a_damaged_design_leaves_the_open_one(user, window, tmp_path):
    before = window.document.state
    (tmp_path / "d.pgui").write_bytes(b"PK\x03\x04 cut")
    user.menu(window, "Open", tmp_path / "d.pgui")
    assert "damaged" in user.messages[0] and window.document.state is before


def test_work_is_recovered_after_a_crash(user):
    crash = """
import os
from PySide6.QtWidgets import QApplication
from pgui.ui.launch import open_window
window = open_window()
window.sidebar.beam.beamwidth.spin.setValue(44)
while not window.files.recovery.path.exists():
    QApplication.processEvents()
os._exit(9)
"""
    assert (
        subprocess.run([sys.executable, "-c", crash], capture_output=True, timeout=120).returncode
        == 9
    )
    window, user.answer = user.open(), "Recover"
    window.files.offer_recovery()
    assert user.settle(window).design.beam.beamwidth_deg == 44 and window.document.modified
    assert user.open().files.recovery.orphans() == []  # a living window's copy is not offered
    user.answer = "Discard"
    window.close()
    assert not window.files.recovery.path.exists()


def test_the_layout_and_theme_are_remembered(user, window):
    window.resize(790, 560)
    window.sidebar.folds["solver"].heading.click()
    user.menu(window, "Dark")
    window.close()
    again = user.open()
    assert again.height() == 560 and again.sidebar.folds["solver"].body.isVisible()
    assert again.workspace.pattern.backgroundBrush().color().lightness() < 60
    user.menu(again, "Light")
    QApplication.processEvents()
    assert again.workspace.pattern.backgroundBrush().color().lightness() > 200


@pytest.mark.parametrize("name", examples.EXAMPLES)
def test_every_example_is_met(user, window, name, qtbot):
    before = window.document.state
    user.menu(window, name)
    qtbot.waitUntil(
        lambda: window.document.state is not before and window.solver.final is not None,
        timeout=120_000,
    )
    assert window.solver.final.met and not window.document.modified


def test_loaded_weights_are_judged_not_replaced(user, window, tmp_path):
    narrow = window.solver.final
    user.menu(window, "Export for HFSS Edit Sources", tmp_path / "s.csv")
    widen(user, window)
    user.menu(window, "Load weights", tmp_path / "s.csv")
    loaded = user.settle(window)
    assert loaded.weights == pytest.approx(narrow.weights, abs=1e-9) and loaded.g0_dbi < 0
    assert "weights from s.csv" in window.verdict.text.toPlainText()
    user.menu(window, "Solve")
    assert user.settle(window).met


def test_positions_save_and_load(user, window, tmp_path):
    before = window.document.design.array
    user.menu(window, "Save positions", tmp_path / "p.csv")
    window.sidebar.array.kind.pick("line")
    user.menu(window, "Load positions", tmp_path / "p.csv")
    assert window.document.design.array == before


def curve_box(image):
    """The blue curve's left, right and top. Qt's SVG renderer does not clip its deep nulls."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    blue, _, red, _ = (
        np.array(image.constBits()).reshape(image.height(), image.width(), 4).astype(int).T
    )
    x, y = np.nonzero(blue - red > 50)
    return np.array([x.min(), x.max(), y.min()]) / np.repeat(red.shape, (2, 1))


def test_png_svg_and_the_clipboard_show_the_same_plot(user, window, tmp_path):
    for suffix in ("png", "svg"):
        user.menu(window, "Export plot", tmp_path / f"plot.{suffix}")
    user.menu(window, "Copy plot")
    png = QImage(str(tmp_path / "plot.png"))
    svg = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(svg) as painter:
        QSvgRenderer(str(tmp_path / "plot.svg")).render(painter)
    assert QApplication.clipboard().image().size() == png.size()
    assert curve_box(svg) == pytest.approx(curve_box(png), abs=0.02)
    assert "Directivity (dBi)" in "".join(
        ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()
    )


def test_the_report_holds_the_verdict_and_the_weights(user, window, tmp_path):
    user.menu(window, "Save", tmp_path / "a&b.pgui")
    user.menu(window, "Export PDF report", tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    try:
        text = subprocess.run(
            ["pdftotext", "-layout", tmp_path / "r.pdf", "-"], capture_output=True
        ).stdout.decode()
    except FileNotFoundError:
        pytest.skip("pdftotext is not installed")
    text, result = re.sub(r"\s+", " ", text), window.solver.final
    phase = np.angle(result.weights[40], True)
    for part in (
        "a&b",
        f"Met: G0 {result.g0_dbi:.2f} dBi",
        "dSLL -25 dB",
        "best possible",
        "whole sphere",
        f"{phase:.3f}",
    ):
        assert part in text


def test_an_unexpected_error_shows_details_and_keeps_the_design(user, window, monkeypatch):
    def broken(_design):
        raise ZeroDivisionError("<b>fault</b>")

    monkeypatch.setattr(dialogs, "show_unexpected", show_unexpected)
    monkeypatch.setattr(solving, "solve_steps", broken)
    assert widen(user, window) is None
    box = window.findChild(QMessageBox)
    next(button for button in box.buttons() if button.text() == "Copy details").click()
    assert "ZeroDivisionError: <b>fault</b>" in QApplication.clipboard().text()
    assert window.solver.state is State.FAILED and window.document.design.beam.beamwidth_deg == 33


def test_missing_system_libraries_are_named(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system, "_loads", lambda library: "cursor" not in library)
    assert main([]) == 2
    assert capsys.readouterr().err.endswith("apt-get install libxcb-cursor0\n")
