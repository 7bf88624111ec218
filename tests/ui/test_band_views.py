"""The band and the active match, as the window offers them."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import examples
from pgui.formats.design_file import SavedDesign
from tests import exports, oracle

EXAMPLE = "The dipoles over a band, with a limit on reflection"


def page(user, window, name):
    view = window.workspace.show_page(name)
    user.settle(window)
    return view


def test_a_band_asks_for_the_frequency_and_is_drawn_with_its_envelope(user, window):
    window.document.reset(
        SavedDesign(pgui.Design(pgui.Array.uniform(16), pgui.Beam(30, 20, -20))), None
    )
    view = page(user, window, "Band")
    assert "From -5% to +5%" in view.summary.text()
    window.sidebar.folds["band"].heading.click()
    panel = window.sidebar.folds["band"].body.content
    panel.switch.click()
    assert window.document.design.band_hz is None and "frequency" in panel.held.text()
    panel.frequency.setValue(10)
    panel.ends[1].setValue(10.5)
    result = user.settle(window)
    assert result.design.band_hz == pytest.approx((9.75e9, 10.5e9)) and result.met
    assert f"lowest G0 {result.g0_dbi:.2f} dBi" in view.summary.text()

    theta, lowest = window.workspace.pattern.envelope.lowest.getData()
    assert lowest[abs(theta - 20) <= 15].min() == pytest.approx(result.g0_dbi, abs=0.03)
    _, highest = window.workspace.pattern.envelope.highest.getData()
    sidelobes = abs(theta - 20) >= 15 + result.design.transition_deg
    assert highest[sidelobes].max() <= result.g0_dbi + result.sll_db + 0.05

    panel.switch.click()
    assert user.settle(window).design.band_hz is None
    assert not window.workspace.pattern.envelope.lowest.isVisible()


def test_the_match_follows_edited_weights_and_is_exported(user, window, tmp_path):
    view = page(user, window, "Match")
    assert "Touchstone" in view.note.text() and not view.export.isEnabled()
    design = examples.EXAMPLES[EXAMPLE]()
    weights = np.where(np.arange(12) == 3, 0, 1 + 0j)
    window.document.reset(SavedDesign(design).with_result(pgui.evaluate(design, weights)), None)
    user.settle(window)
    assert view.table.rowCount() == 12 and view.table.item(3, 5).text() == "not fed"
    user.paths = [tmp_path / "match.csv"]
    view.export.click()
    row = list(csv.DictReader(user.paths[0].read_text().splitlines()))[3 * 3 + 1]
    assert row["reflection_db"] == row["vswr"] == ""
    returned = design.array.scattering[3] @ weights
    assert float(row["returned_power_db"]) == pytest.approx(oracle.db(abs(returned) ** 2))
    user.menu(window, "Export PDF report", tmp_path / "report.pdf")
    user.settle(window)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF") and not user.messages


def test_a_touchstone_file_is_picked_for_the_open_array(user, window, dipoles, tmp_path):
    design = pgui.Design(replace(dipoles, s_parameters=None), pgui.Beam(30, 15, -18))
    window.document.reset(SavedDesign(design), None)
    window.sidebar.folds["band"].heading.click()
    panel = window.sidebar.folds["band"].body.content
    assert "2.35, 2.4" in panel.held.text() and not panel.limit.isVisible()
    user.paths = [tmp_path / "broken.s12p"]
    user.paths[0].write_text("no numbers")
    panel.load.click()
    user.settle(window)
    assert "broken.s12p" in user.messages.pop() and window.document.design == design
    user.paths = [examples.NEC2_FOLDER / "nec2_dipoles.s12p"]
    panel.load.click()
    user.settle(window)
    panel.limit.setValue(-8)
    result = user.settle(window)
    assert result.met and result.reflection_db <= -7.99


def test_the_highest_gain_of_a_band_stays_on_the_plot(user, window):
    """At 0.25 λ, the mainlobe of these weights lies beyond endfire. Higher up it comes in view."""
    array = pgui.Array.uniform(32, 0.25, element=pgui.ThreeGpp(360, 180, 0), frequency_hz=10e9)
    weights = np.hanning(35)[1:-2] * np.exp(-2j * np.pi * 1.5 * array.coordinates_wl[:, 0])
    design = pgui.Design(array, pgui.Beam(1, 60), band_hz=(10e9, 18e9))
    window.document.reset(SavedDesign(design, weights, loaded_from="a test"), None)
    user.settle(window)
    highest_dbi = np.nanmax(window.workspace.pattern.envelope.highest.getData()[1])
    assert highest_dbi > np.nanmax(window.solver.frame.cut.gain_dbi) + 10
    for plot in (window.workspace.pattern, page(user, window, "Band").plots.patterns):
        assert plot.item.viewRange()[1][1] > highest_dbi


def test_patterns_of_one_frequency_are_not_told_to_ask_for_a_band(user, window, tmp_path):
    array = pgui.import_patterns(exports.write_set(tmp_path / "set", exports.ffd, "ffd", "xml"))
    window.document.reset(SavedDesign(pgui.Design(array, pgui.Beam(20))), None)
    user.settle(window)
    assert page(user, window, "Band").summary.text().endswith("at more frequencies.")
