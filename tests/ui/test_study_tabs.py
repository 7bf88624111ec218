import pytest

import pgui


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
    assert len(gains) == 7 and gains[0] >= max(gains) - 0.02
    study.grid.selectRow(5)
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
