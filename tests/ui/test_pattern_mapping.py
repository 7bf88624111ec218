"""Tables of patterns that are not understood, mapped in the import dialog."""

from pathlib import Path

import pytest

import pgui
from pgui.cli import main
from pgui.ui.panels.hardware import HardwarePanel
from tests import exports, oracle
from tests.ui.test_import import previewed

INPUTS = Path(__file__).parents[1] / "data" / "inputs"


def g0_dbi(user, window, button, center_deg=20):
    user.settle(window)
    button.click()
    aim = {"beamwidth_deg": 20, "center_deg": center_deg, "sll_db": None}
    window.document.edit("Aim", lambda design: design.with_beam(**aim))
    return user.settle(window).g0_dbi


def test_unknown_titles_are_mapped_and_the_flag_is_shown(user, window, capsys):
    path = INPUTS / "pattern-columns-unknown" / "pan.csv"
    dialog = previewed(user, window, path)
    mapping = dialog.mapping
    assert mapping.isVisible() and "pan, re00" in mapping.message.text()
    assert "--columns" not in mapping.message.text() and not dialog.accept_array.isEnabled()
    mapping.roles.columns[0].role.pick("theta")
    user.settle(window)
    assert "4 ports" in mapping.message.text()
    assert main(["inspect", "--patterns", str(path), *mapping.flags.text().split()[-2:]]) == 0
    assert "4 ports" in capsys.readouterr().out
    mapping.done_button.click()
    assert g0_dbi(user, window, dialog.accept_array) == pytest.approx(4.70, abs=0.01)


def test_one_answer_serves_a_folder(user, window):
    dialog = previewed(user, window, INPUTS / "components-as-ports" / "h-v-files")
    assert "H and V may be" in dialog.mapping.message.text()
    dialog.mapping.settings["hv"].pick("ludwig")
    assert g0_dbi(user, window, dialog.accept_array) == pytest.approx(10.30, abs=0.01)


def test_an_unclear_unit_is_asked_for(user, window, tmp_path):
    (tmp_path / "a.csv").write_text(exports.report({"Angle": exports.CUT, "Gain": 4}))
    dialog = previewed(user, window, tmp_path / "a.csv")
    assert not dialog.accept_element.isEnabled()
    dialog.mapping.roles.columns[1].unit.pick("linear")
    user.settle(window)
    assert dialog.preview.level_db == pytest.approx(oracle.db(4), abs=1e-3)


def test_a_matrix_with_no_titles(user, window, tmp_path):
    rows = "".join(f"{theta},3,4,5\n" for theta in range(-90, 91, 10))
    (tmp_path / "m.csv").write_text(",0,45,90\n" + rows)
    dialog = previewed(user, window, tmp_path / "m.csv")
    dialog.mapping.settings["across"].pick("phi")
    dialog.mapping.settings["cells"].pick("gain_dbi")
    dialog.mapping.roles.columns[0].role.pick("theta")
    dialog.view["cut_phi_deg"].setValue(45)
    user.settle(window)
    assert dialog.preview.level_db == pytest.approx(4, abs=1e-3)


def test_a_clear_table_can_still_be_turned_round(user, window):
    dialog = previewed(user, window, INPUTS / "reference")
    before = dialog.preview.array.coordinates_wl[:, 0]
    assert dialog.mapping is None and not dialog.overrides.mirror.isVisible()
    dialog.overrides.columns.click()
    dialog.mapping.settings["angle_sign"].pick("-1")
    user.settle(window)
    assert dialog.preview.array.coordinates_wl[:, 0] == pytest.approx(-before, abs=1e-3)


def test_a_quadrant_is_mirrored_on_request(user, window):
    dialog = previewed(user, window, INPUTS / "one-quadrant-element" / "e.cut")
    assert dialog.overrides.mirror.isVisible() and dialog.preview.theta_deg[0] == 0
    dialog.overrides.mirror.click()
    user.settle(window)
    assert dialog.preview.theta_deg[0] == -90


def test_one_touchstone_file_loads_all_the_states(user, window, qtbot):
    array = pgui.Array.uniform(4).with_frequency(3e9)
    design = pgui.Design(array, pgui.Beam(20, center_deg=20))
    window.document.edit("Start", lambda _: design)
    user.paths = [INPUTS / "states-as-s2p" / "02.s2p"]
    panel = HardwarePanel(window.document)
    qtbot.addWidget(panel)
    panel.load["states"].click()
    assert user.settle(window).g0_dbi == pytest.approx(3.772, abs=0.005)
    assert "4 Touchstone files" in user.messages[-1]
