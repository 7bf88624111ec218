import shutil
import subprocess
import unicodedata

import pytest

import pgui
from pgui.formats.design_file import read_design


@pytest.fixture
def small(user, window):
    window.document.edit("", lambda _: pgui.Design(pgui.Array.uniform(12), pgui.Beam(30, 0, -20)))
    user.settle(window)
    return window


def ran(user, window, name):
    study = window.workspace.show_page(name)
    study.run.click()
    user.settle(window)
    return study


def test_compare_lists_every_method_and_pins_one(user, small):
    study = ran(user, small, "Compare")
    gains = [float(study.grid.item(row, 1).text()) for row in range(study.grid.rowCount())]
    assert len(gains) == 11 and gains[0] >= max(gains) - 0.02
    study.grid.selectRow(9)
    study.pin.click()
    user.menu(small, "Pin this trace")
    assert [trace.label[:5] for trace in small.workspace.pins] == ["PGPS2", "30° a"]


def test_a_click_loads_a_point_of_a_sweep(user, small, tmp_path):
    study = ran(user, small, "Sweep")
    chosen = study.results[4]
    user.mouse(study.panes[0], "hover", 20, chosen.g0_dbi)
    user.mouse(study.panes[0], "press", 20, chosen.g0_dbi)
    user.mouse(study.panes[0], "release", 20, chosen.g0_dbi)
    assert user.settle(small).g0_dbi == chosen.g0_dbi
    user.paths = [tmp_path / "sweep.csv"]
    study.export.click()
    assert user.paths[0].read_text().count("\n") == 10


def test_the_widest_beam_is_loaded(user, small):
    study = small.workspace.show_page("Sweep")
    study.g0.setValue(4)
    study.widest.click()
    assert user.settle(small).g0_dbi == pytest.approx(4.02, abs=0.02)


def test_a_cancelled_or_stale_codebook_is_not_exported(user, small, tmp_path):
    study = small.workspace.show_page("Codebook")
    study.run.click()
    study.cancel.click()
    assert not study.export.isEnabled()
    ran(user, small, "Codebook")
    user.paths = [tmp_path / "book.csv"]
    study.export.click()
    weights = pgui.read_weights(user.paths[0], small.document.design.array, beam=3)
    assert weights == pytest.approx(study.book.results[2].weights)
    small.sidebar.beam.sll.spin.setValue(-22)
    assert not study.export.isEnabled() and "has changed" in study.status.text()


def test_tolerance_draws_a_band_and_the_share(user, small):
    study = ran(user, small, "Tolerance")
    assert "of 1000 builds meet the spec" in study.status.text()
    assert (study.spread.high_dbi > study.spread.low_dbi).all()


def test_the_polar_view_draws_the_beam_on_its_side(user, small):
    view = small.workspace.show_page("Polar")
    small.sidebar.beam.center.spin.setValue(30)
    user.settle(small)
    x, y = view.plot.gain.getData()
    peak = (x**2 + y**2).argmax()
    assert 0.25 < x[peak] / y[peak] < 1.05


def test_studies_and_pins_come_back_from_a_file_and_from_recovery(user, small, tmp_path):
    user.paths = [tmp_path / "d.pgui"]
    small.files.save()
    book = ran(user, small, "Codebook").book
    share = ran(user, small, "Tolerance").spread.share_met
    user.menu(small, "Pin this trace")
    assert small.isWindowModified()
    small.files.recovery.save_now()
    user.settle(small)
    assert len(read_design(small.files.recovery.path).studies.records) == 2
    small.files.save()
    other = user.open()
    shown = other.workspace.show_page("Codebook")
    other.files.open_path(tmp_path / "d.pgui")
    builds = other.workspace.show_page("Tolerance")
    user.settle(other)
    assert shown.current and shown.book.worst_dbi == pytest.approx(book.worst_dbi)
    assert builds.current and builds.spread.share_met == share
    assert len(other.workspace.pins) == 1 and not other.isWindowModified()
    other.files.open_example(next(iter(pgui.examples.EXAMPLES)))
    user.settle(other)
    assert shown.book is None and not other.workspace.pins


def test_a_stale_study_says_why_and_leads_back_to_its_request(user, small):
    study = ran(user, small, "Sweep")
    small.sidebar.beam.sll.spin.setValue(-22)
    assert "(dSLL)" in study.status.text() and not study.current
    study.go_back.click()
    assert study.current and small.document.design.beam.sll_db == -20
    study.run.click()
    study.cancel.click()
    assert study.current and len(study.results) == 9
    study.forget.click()
    assert small.document.studies.sweep is None and not study.results


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_the_report_holds_the_studies_and_marks_the_stale(user, small, tmp_path):
    design = small.document.design
    coded = pgui.Design(design.array, design.beam, pgui.Hardware(phase_bits=5, phase_sign=-1))
    studies = [pgui.sweep(design, "center", [0, 10]), pgui.codebook(coded, (-20, 20))]
    pgui.save_design(tmp_path / "d.pgui", coded, studies=studies)
    small.files.open_path(tmp_path / "d.pgui")
    user.settle(small)
    user.menu(small, "Pin this trace")
    user.paths = [tmp_path / "r.pdf"]
    small.files.export.report()
    user.settle(small)
    words = subprocess.check_output(["pdftotext", "-layout", tmp_path / "r.pdf", "-"], text=True)
    text = " ".join(unicodedata.normalize("NFKC", words).split())
    assert "Sweep of another request" in text and "differs in: hardware" in text
    assert "Codebook Run for" in text and f"{studies[1].worst_dbi:.2f} dBi" in text
    assert "removes 11.25° of phase" in text and "Pinned traces" in text
