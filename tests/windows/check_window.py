"""An import, a solve and an export in the window, on Qt's Windows platform. See .ci/windows."""

import os
from pathlib import Path

import pytest
from PySide6.QtGui import QGuiApplication

import pgui
from tests.ui.conftest import user  # noqa: F401

os.environ["QT_QPA_PLATFORM"] = "windows"
# Qt reads the desktop's colours through WinRT, which wine 8 lacks.
QGuiApplication.setDesktopSettingsAware(False)
INPUTS = Path(__file__).parents[1] / "data" / "inputs"


@pytest.mark.qt_log_ignore("DpiAwareness", "monitor interface", "DpiScaling", extend=True)
def test_the_main_job(user, qapp, qtbot, tmp_path):  # noqa: F811
    """The ignored messages name calls that wine lacks. Compiling the solver can take minutes."""
    window = user.open(wait=False)
    qtbot.waitUntil(lambda: window.solver.final is not None, timeout=1_800_000)
    assert qapp.platformName() == "windows" and window.solver.final.met
    dialog = window.files.import_paths([INPUTS / "reference"])
    user.settle(window)
    dialog.accept_array.click()
    window.document.edit("Aim", lambda d: d.with_beam(beamwidth_deg=20, center_deg=20, sll_db=None))
    result = user.settle(window)
    assert result.g0_dbi == pytest.approx(10.30, abs=0.01)
    user.menu(window, "Export weights", tmp_path / "w.csv")
    weights = pgui.read_weights(tmp_path / "w.csv", result.design.array)
    assert weights == pytest.approx(result.weights)
    if picture := os.environ.get("PGUI_SCREENSHOT"):
        assert window.grab().save(picture)
