"""The list of named beams: what its beams share, locking, and saving."""

import time
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import Array, Beam, Design, Hardware, InputError
from pgui.common import finish
from pgui.formats.design_file import SavedDesign, read_design, write_design
from pgui.hardware.codes import States, StateSpace
from pgui.studies.beams import solving, workers
from pgui.studies.beams.named import MAX_BEAMS, BeamList, NamedBeam
from pgui.studies.beams.settings import with_settings
from pgui.studies.beams.solving import beams_steps
from pgui.studies.saving.saved_result import Kept

BASE = Design(Array.uniform(8, frequency_hz=10e9), Beam(40, sll_db=-12), Hardware(phase_bits=6))


def three():
    return BeamList.of({
        "Sector": BASE,
        "Left": BASE.with_beam(center_deg=-20),
        "Receive": replace(BASE, band_hz=(9.8e9, 10.2e9)),
    })  # fmt: skip


def test_the_array_and_the_board_go_to_every_beam_and_the_request_to_none():
    edited = with_settings(BASE.with_array(Array.uniform(12, frequency_hz=10e9)), {"phase_bits": 4})
    beams = three().edited(with_settings(edited, {"sll_db": -20, "objective": "eirp"}))
    assert [len(beam.design.array) for beam in beams] == [12] * 3
    assert [beam.design.hardware.phase_bits for beam in beams] == [4] * 3
    assert [beam.design.beam.sll_db for beam in beams] == [-20, -12, -12]
    assert [beam.design.hardware.objective for beam in beams] == ["eirp", "gain", "gain"]
    assert beams[1].design.beam.center_deg == -20


def test_a_common_setting_passes_over_the_beam_that_has_its_own():
    beams = three().edited(replace(BASE, band_hz=(9e9, 11e9)))
    assert [beam.design.band_hz[0] for beam in beams] == [9e9, 9e9, 9.8e9]
    beams = beams.selecting(2).edited(replace(BASE, band_hz=(9.5e9, 11e9)))
    assert [beam.design.band_hz[0] for beam in beams] == [9e9, 9e9, 9.5e9]


def test_a_beam_that_cannot_follow_is_named():
    with pytest.raises(InputError, match=r"Receive.*SBPS1 knows no band"):
        three().edited(replace(BASE, method="sbps1"))


def test_names_are_unique_and_the_list_has_a_limit():
    beams = three().adding([NamedBeam("left", BASE), NamedBeam("Left 2", BASE)], at=0)
    assert beams.names[:2] == ["left 2", "Left 3"] and beams.current.name == "Sector"
    with pytest.raises(InputError, match="Two beams"):
        beams.replacing({0: NamedBeam("SECTOR", BASE)})
    with pytest.raises(InputError, match="at most 4,096"):
        beams.adding([beams[0]] * MAX_BEAMS)
    with pytest.raises(InputError, match="one array"):
        beams.adding([NamedBeam("Other", BASE.with_array(Array.uniform(9)))])


def test_the_list_is_saved_with_its_weights_and_locked_codes_outlive_edits(tmp_path):
    solved = finish(beams_steps(three()))
    beams = solved.with_weights
    beams = beams.replacing({1: replace(beams[1], locked=True)}).selecting(2)
    state = SavedDesign(BASE).with_beams(beams)
    write_design(tmp_path / "a.pgui", state.design, state.result(), state)
    opened = read_design(tmp_path / "a.pgui")
    assert opened.beams.names == solved.names and opened.design == beams[2].design
    for beam, result in zip(opened.beams, solved.results, strict=True):
        assert np.array_equal(beam.kept.result().weights, result.weights)

    turned = with_settings(opened.design, {"calibration": ((0, 0),) * 7 + ((0, 90),)})
    after = opened.with_design(turned).beams
    assert [beam.kept is not None for beam in after] == [False, True, False]
    assert np.array_equal(after[1].kept.states.phase, solved["left"].states.phase)
    assert np.allclose(after[1].kept.result().weights, solved["left"].weights * ([1] * 7 + [1j]))
    with pytest.raises(InputError, match=r"Left.*Unlock"):
        opened.with_design(with_settings(opened.design, {"phase_bits": 5}))


@pytest.fixture
def with_workers(monkeypatch):
    """Workers start at once, and the caller waits for them. Gives the list of their processes."""
    processes, launch, start = [], workers._launch, workers.Workers.start

    def start_and_wait(self):
        start(self)
        while not self.is_ready and any(process.poll() is None for process in processes):
            time.sleep(0.05)

    monkeypatch.setattr(solving, "WORTH_WORKERS_SECONDS", 0)
    monkeypatch.setattr(workers, "core_count", lambda: 2)
    monkeypatch.setattr(workers, "_launch", lambda: processes.append(launch()) or processes[-1])
    monkeypatch.setattr(workers.Workers, "start", start_and_wait)
    return processes


def fan(array):
    design = Design(array, Beam(24, sll_db=-14), Hardware(phase_bits=6))
    return BeamList.of({f"At {at}": design.with_beam(center_deg=at) for at in range(-20, 21, 5)})


@pytest.mark.slow
def test_workers_give_the_weights_of_separate_solves(with_workers, dipoles, monkeypatch):
    beams, here, steps = fan(dipoles), [], workers.result_steps
    monkeypatch.setattr(workers, "result_steps", lambda task: here.append(task) or steps(task))
    solved = finish(beams_steps(beams))
    assert len(here) == 2 and all(process.poll() is not None for process in with_workers)
    for beam, result in zip(beams, solved.results, strict=True):
        assert result.design is beam.design
        assert np.array_equal(result.weights, pgui.solve(beam.design).weights)


@pytest.mark.slow
def test_the_beams_of_workers_that_die_are_solved_without_them(with_workers):
    def end_workers(progress):
        for process in with_workers:
            process.kill()

    beams = fan(BASE.array)
    solved = finish(beams_steps(beams), end_workers)
    assert with_workers and [r.design for r in solved.results] == [b.design for b in beams]


def test_locking_recovers_the_codes_of_loaded_weights_through_uneven_states():
    gains = (0, -0.7, -1.9, -2.4, -4, -6.5, -9, -13)
    states = pgui.StateTable(range(8), gains, [3 * gain for gain in gains])
    calibration = tuple((0.2 * port, 40 * port) for port in range(8))
    hardware = Hardware(phase_bits=5, amplitude_states=(states,), calibration=calibration)
    design, codes = replace(BASE, hardware=hardware), np.array([5, 3, 2, 1, 1, 2, 4, 7])
    space = StateSpace(hardware, design.array.active)
    weights = space.weights(States(codes, np.arange(8) * 3))
    loaded = Kept(design, weights / np.abs(weights).max(), loaded_from="old.csv")
    result = NamedBeam("Old", design, kept=loaded).with_lock(True).kept.result()
    assert result.states.amplitude.tolist() == codes.tolist()
    assert result.states.phase.tolist() == list(range(0, 24, 3))


def test_the_band_moves_with_the_arrays_frequency_in_one_edit():
    banded = replace(BASE, band_hz=(9e9, 11e9))
    beams = BeamList.of({"A": banded, "B": banded.with_beam(center_deg=10)})
    tuned = replace(banded, array=BASE.array.with_frequency(60e9), band_hz=(57e9, 63e9))
    assert beams.edited(tuned)[1].design == tuned.with_beam(center_deg=10)


def test_a_new_calibration_reaches_the_beams_of_its_path_alone():
    def calibrated(phase_deg):
        return with_settings(BASE, {"calibration": ((0, phase_deg),) * 8})

    paths = {"TX": 1, "RX 1": 2, "RX 2": 2, "Spare": 3}
    beams = BeamList.of({name: calibrated(phase_deg) for name, phase_deg in paths.items()})
    beams = beams.selecting(1).edited(calibrated(9))
    assert [beam.design.hardware.calibration[0][1] for beam in beams] == [1, 9, 9, 3]
