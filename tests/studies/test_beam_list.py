"""The list of named beams: what its beams share, locking, and saving."""

from dataclasses import replace

import numpy as np
import pytest

from pgui import Array, Beam, Design, Hardware, InputError
from pgui.common import finish
from pgui.formats.design_file import SavedDesign, read_design, write_design
from pgui.studies.beams.named import MAX_BEAMS, BeamList, NamedBeam
from pgui.studies.beams.settings import with_settings
from pgui.studies.beams.solving import beams_steps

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
