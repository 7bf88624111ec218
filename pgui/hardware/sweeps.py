"""From measurements of a whole channel to the states of its attenuator and its phase shifter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Complex, InputError
from pgui.hardware.measured import StateTable

_REPEATABILITY = 0.05
"""Two measurements of one state differ by less than this share: 0.4 dB, or 3°."""
_DISTINCT = 3
"""Channels that differ by this many times the repeatability seen differ for a reason."""
_FIT_ROUNDS = 20


def same_state(first: complex, second: complex) -> bool:
    return abs(first - second) <= _REPEATABILITY * abs(first)


def separated(
    measured: dict[tuple[int, int], complex],
) -> tuple[dict[int, complex], dict[int, complex], float]:
    """Levels and turns by code, whose products best fit what (amplitude code, phase code) gave.

    The third value is the rms error of that fit, as a share of the rms value. It is zero for two
    sweeps that cross in one state. The turn of the most measured phase code is 1.
    """
    pairs, values = np.array(list(measured)), np.array(list(measured.values()))
    level_codes, level_of = np.unique(pairs[:, 0], return_inverse=True)
    turn_codes, turn_of = np.unique(pairs[:, 1], return_inverse=True)

    def fitted(own: Complex, other: Complex) -> Complex:
        """Each code's least-squares factor, given the other factor of each row."""
        sums = np.zeros(own.max() + 1, complex)
        np.add.at(sums, own, values * other.conj())
        return sums / np.maximum(np.bincount(own, np.abs(other) ** 2), 1e-300)

    reference = np.bincount(turn_of).argmax()
    turns = (np.arange(turn_codes.size) == reference).astype(complex)
    for _ in range(_FIT_ROUNDS):
        levels = fitted(level_of, turns[turn_of])
        turns = fitted(turn_of, levels[level_of])
    if not turns.all() or (values[levels[level_of] == 0] != 0).any():
        raise InputError(
            "These pairs of codes do not tell what each part does. Sweep each part while the other "
            "stays at one code, or give each part's table with the other's code left empty."
        )
    error = np.linalg.norm(levels[level_of] * turns[turn_of] - values) / np.linalg.norm(values)
    return (
        dict(zip(level_codes.tolist(), (levels * turns[reference]).tolist(), strict=True)),
        dict(zip(turn_codes.tolist(), (turns / turns[reference]).tolist(), strict=True)),
        round(float(error), 6),
    )


def _common_keys(tables: tuple[StateTable, ...]) -> list[tuple[int, bool]]:
    return sorted(set(tables[0].keys).intersection(*(table.keys for table in tables)))


def _of_common_codes(tables: tuple[StateTable, ...]) -> Complex:
    """The states (N, C) of the codes that all these channels have."""
    states = [dict(zip(table.keys, table.factors(0), strict=True)) for table in tables]
    common = _common_keys(tables)
    return np.array([[each[key] for key in common] for each in states])


def without_shared_state(
    attenuators: tuple[StateTable, ...], shifters: tuple[StateTable, ...]
) -> tuple[StateTable, ...] | None:
    """The shifters relative to the state in which the attenuators were swept, if there is one.

    Two sweeps through a whole channel both hold its own gain and phase, which their product would
    count twice. They show it by one pair of codes that measures alike on every channel.
    """
    if len(attenuators) < 2 or len(attenuators) != len(shifters):
        return None
    levels, turns = _of_common_codes(attenuators), _of_common_codes(shifters)
    if not levels.size or not turns.size:
        return None
    apart = np.array([np.abs(levels / turn[:, None] - 1).max(axis=0).min() for turn in turns.T])
    shared = turns[:, apart.argmin()]
    spread = np.abs(shared / shared[0] - 1).max()
    if apart.min() > _REPEATABILITY or spread <= _DISTINCT * apart.min() + 1e-6:
        return None
    key = _common_keys(shifters)[int(apart.argmin())]
    return tuple(_relative_to(table, table.keys.index(key)) for table in shifters)


def _relative_to(table: StateTable, row: int) -> StateTable:
    """Every state over the one in this row, at each frequency."""
    sweep = table.sweep and replace(
        table.sweep,
        gain_db=table.sweep.gain_db - table.sweep.gain_db[:, [row]],
        phase_deg=table.sweep.phase_deg - table.sweep.phase_deg[:, [row]],
    )
    return replace(
        table,
        gain_db=tuple(np.array(table.gain_db) - table.gain_db[row]),
        phase_deg=tuple(np.array(table.phase_deg) - table.phase_deg[row]),
        sweep=sweep,
    )
