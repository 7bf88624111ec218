from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.formats.results.weights import columns_of
from pgui.hardware.codes import StateSpace
from pgui.hardware.measured import StateTable
from tests import oracle

DESIGN = pgui.Design(pgui.Array.uniform(16), pgui.Beam(20, 10, -25, 10))


def attenuator(seed=0, offset_db=0.0, offset_deg=0.0):
    """Uneven, not monotonic, with missing codes, and a top bit that turns the phase by 25°."""
    random = np.random.default_rng(seed)
    codes = np.sort(random.choice(64, 58 - seed % 3, replace=False))
    gain_db = offset_db - 0.42 * codes + 2.5 * (codes >= 32) + random.normal(0, 0.2, codes.size)
    return StateTable(codes, gain_db, offset_deg + 0.8 * codes + 25 * (codes >= 32))


def shifter(seed=0):
    """A code removes phase, and the gain ripples by ±1 dB."""
    random = np.random.default_rng(seed)
    codes = np.delete(np.arange(64), [7, 40 + seed])
    phase_deg = -5.625 * codes + random.normal(0, 3, codes.size)
    return StateTable(codes, -6 + np.cos(np.radians(2 * phase_deg)), phase_deg)


def built(columns, attenuators, shifters):
    """What the part gives for the file's codes, straight from the tables."""
    weights = np.ones(len(columns["port"]), complex)
    for tables, key in ((attenuators, "amplitude_code"), (shifters, "phase_code")):
        for port, code in enumerate(columns[key]):
            table = tables[port % len(tables)]
            row = table.codes.index(code)
            weights[port] *= 10 ** (table.gain_db[row] / 20)
            weights[port] *= np.exp(1j * np.radians(table.phase_deg[row]))
    return weights * columns.get("enabled", 1)


@pytest.mark.parametrize("each", [False, True])
def test_the_codes_give_the_weights_that_were_judged(each):
    ports = range(16 if each else 1)
    attenuators = [attenuator(n, -0.2 * n, 40 * n) for n in ports]
    shifters = [shifter(n) for n in ports]
    hardware = pgui.Hardware(amplitude_states=attenuators, phase_states=shifters)
    result = pgui.solve(replace(DESIGN, hardware=hardware))
    weights = built(columns_of(result), attenuators, shifters)
    assert weights / abs(weights).max() == pytest.approx(result.weights)
    g0, sll = oracle.line_figures(result)
    assert result.met and sll <= -24.99 and g0 > result.ideal.g0_dbi - 0.2


def test_the_range_follows_from_the_narrowest_table():
    wide = StateTable((0, 1, 2, 3), (-2, -12, -1, -21), (0,) * 4)
    narrow = StateTable((5, 9), (3, -8), (0, 0))
    assert pgui.Hardware(amplitude_states=[wide]).usable_range_db == 20
    assert pgui.Hardware(15, amplitude_states=[wide]).usable_range_db == 11
    assert pgui.Hardware(amplitude_states=[wide, narrow]).usable_range_db == 11


def test_rounding_is_nearly_as_good_as_trying_every_pair():
    hardware = pgui.Hardware(amplitude_states=[attenuator()], phase_states=[shifter()])
    space = StateSpace(hardware, np.arange(200))
    random = np.random.default_rng(1)
    wanted = random.uniform(0.2, 0.85, 200) * np.exp(2j * np.pi * random.random(200))
    every = np.outer(space.levels, space.turns).ravel()
    best = abs(wanted[:, None] - every).min(axis=1)
    assert abs(space.settings(space.nearest(wanted)) - wanted).mean() < 1.1 * best.mean()


@pytest.mark.parametrize(
    ("codes", "gains", "cause"),
    [
        ((), (), "needs codes"),
        ((1, 1), (0, -1), "code 1 is listed 2 times"),
        ((0, 1.5), (0, -1), "whole number"),
        ((0, 1), (0, np.nan), "gain of code 1"),
    ],
)
def test_bad_tables(codes, gains, cause):
    with pytest.raises(pgui.InputError, match=cause):
        StateTable(codes, gains, (0,) * len(codes))


def test_the_linear_law_is_a_concern_until_it_is_measured():
    part = pgui.Hardware().with_preset("adar1000")
    assert "linear" in part.concerns[0]
    assert replace(part, amplitude_states=[attenuator()]).concerns == ()
    assert part.with_preset("generic-6bit").concerns == ()
