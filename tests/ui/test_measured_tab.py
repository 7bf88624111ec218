"""The Measured tab, from a file to new weights, and the controls of a satellite terminal."""

import numpy as np
import pytest

import pgui
from pgui.formats.design_file import SavedDesign, read_design
from pgui.ui.importing.dialog import ImportDialog
from tests import oracle
from tests.chamber import CUT_DEG, channel_errors, far_field, with_noise, write_table

ERRORS = channel_errors(16, 1, dead=[0])


@pytest.fixture
def line(window, user):
    design = pgui.Design(pgui.Array.uniform(16), pgui.Beam(16, 10, -22, 12))
    window.document.reset(SavedDesign(design), None)
    user.settle(window)
    return window


def built(result):
    """What the faulty channels feed the elements, when they are given the result's settings."""
    return result.weights / result.design.hardware.channels(np.arange(16)) * ERRORS


def measure(result, path, **options):
    field = far_field(result.design.array.coordinates_wl, built(result), CUT_DEG)
    return write_table(path, with_noise(field, 0, 60), level="S21 (dB)", **options)


@pytest.mark.slow
def test_one_click_calibrates_and_a_second_measurement_complies(line, user, tmp_path):
    tab = line.workspace.show_page("Measured")
    user.paths = [measure(line.solver.final, tmp_path / "first.csv")]
    tab.run.click()
    user.settle(line)
    assert tab.status.text().startswith("✕ Measured") and "Dead: port 1" in tab.status.text()
    assert not tab.rows.rows[0].met and tab.channels.item(0, 3).text() == "✕ Dead"
    assert tab.plots.measured.getData()[0].size == CUT_DEG.size

    tab.calibrate.click()
    result = user.settle(line)
    gain = oracle.line_gain(result.design.array.coordinates_wl, built(result))
    assert result.met and not result.design.array.enabled[0]
    assert oracle.figures(gain, 16, 10, 12)[1] < -22 + 0.1
    tab.calibrate.click()  # the same fit is not applied twice
    assert line.document.design == result.design

    tab.load([measure(result, tmp_path / "second.csv")])
    user.settle(line)
    assert tab.outcome.beams[1].sll_db < -21.5 and abs(tab.outcome.fit.phase_deg[1:]).max() < 0.3
    user.menu(line, "Save as", tmp_path / "saved.pgui")
    user.settle(line)
    saved = read_design(tmp_path / "saved.pgui").studies.measured
    assert [each.pattern.name for each in saved.measurements] == ["first.csv", "second.csv"]
    user.menu(line, "Export PDF report", tmp_path / "report.pdf")
    user.settle(line)
    assert (tmp_path / "report.pdf").stat().st_size > 50_000 and not user.messages

    for left in (1, 0):
        tab.remove.click()
        user.settle(line)
        assert tab.choice.count() == left
    assert line.document.studies.measured is None


def test_the_import_dialog_hands_magnitudes_to_the_tab(line, user, tmp_path):
    array = line.document.design.array
    line.files.import_paths([measure(line.solver.final, tmp_path / "beam.csv", phase=False)])
    user.settle(line)
    line.findChild(ImportDialog).accept_measured.click()
    user.settle(line)
    tab = line.workspace.show_page("Measured")
    assert line.document.design.array is array and "magnitudes alone" in tab.summary.text()
    assert not tab.calibrate.isEnabled() and not tab.export.isEnabled()
    tab.fit_pointing.click()
    user.settle(line)
    assert "pointing offset" in tab.status.text()


def test_the_terminals_controls_edit_the_design(line, user):
    panel = line.sidebar.folds["terminal"].body.content
    panel.source.pick("fcc-25.218-ku")
    panel.spins["power_dbw"].setValue(-3)
    panel.spins["start_deg"].setValue(20)
    panel.spins["noise_figure_db"].setValue(1.2)
    panel.spins["required_g_over_t_db"].setValue(-30)
    result = user.settle(line)
    assert result.design.off_axis.power_dbw == -3 and "departs" in panel.citation.text()
    assert {"envelope", "g_over_t"} <= {row.kind for row in result.requirements}

    panel.source.pick("own")
    panel.edit_segments.click()
    panel.dialog.table.cellWidget(0, 0).setValue(50)
    panel.dialog.accept()
    assert panel.dialog.problem.text().startswith("Row 1")
    panel.dialog.table.setCurrentCell(0, 0)
    panel.dialog.remove.click()
    panel.dialog.accept()
    panel.unit.pick(None)
    envelope = line.document.design.off_axis
    assert (envelope.segments[0].from_deg, envelope.unit, envelope.power_dbw) == (7, "dBi", None)
    panel.source.pick(None)
    panel.spins["noise_figure_db"].setValue(-1)
    assert (line.document.design.off_axis, line.document.design.noise) == (None, None)
