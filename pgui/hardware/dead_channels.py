"""Channels that a calibration marks as dead."""

from __future__ import annotations

import numpy as np

from pgui.antenna.arrays import AnyArray, switched
from pgui.common import InputError, list_some
from pgui.hardware.spec import Hardware

DEAD_DB = -100.0
"""The calibration gain of a dead channel, and the lowest that a calibration can hold."""


def dead_but_on(array: AnyArray, hardware: Hardware) -> list[int]:
    """The ports that are switched on, though the ``hardware``'s calibration marks them as dead."""
    gains_db = [gain_db for gain_db, _ in hardware.calibration]
    if len(gains_db) != len(array):
        return []
    return [int(port) for port in array.active if gains_db[port] <= DEAD_DB]


def without_dead_channels(array: AnyArray, hardware: Hardware) -> tuple[AnyArray, list[str]]:
    """The array with the elements of every dead channel switched off, and a note if there is one.

    Left on, a dead channel would be solved for as one that only needs 100 dB more drive.
    """
    if not (dead := dead_but_on(array, hardware)):
        return array, []
    fed = array.element_weights(np.isin(np.arange(len(array)), dead) + 0j) != 0
    enabled = np.array(array.elements.enabled) & ~fed.reshape(-1, len(array.elements)).any(axis=0)
    if not enabled.any():
        raise InputError("The calibration marks every channel as dead.")
    names = list_some([array.ports[port] for port in dead])
    both = ", with the other polarization of the same elements" * array.is_paired
    note = f"Switched off, as the calibration marks them dead: port {names}{both}."
    return switched(array, tuple(enabled.tolist())), [note]
