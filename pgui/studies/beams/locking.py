"""Locked weights under a changed request. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import InputError
from pgui.design import Design
from pgui.hardware.codes import States, StateSpace
from pgui.studies.beams.settings import HARDWARE_FIELDS, differing
from pgui.studies.saving.saved_result import Kept

LOCKED_SOURCE = "the locked beam"
"""What the verdict names in place of a file, for weights that were solved for another request."""
_LEAVE_CODES_ALONE = (
    *("objective", "element_power_dbm", "calibration"),
    *("channel_map", "channels_per_chip", "stored_beams"),
)
"""A change to any other field of the hardware may give a saved state another meaning."""
_TOP_STATES = 16
"""The strongest channel is tried at this many amplitude states, which need not be even steps."""


def with_codes(kept: Kept) -> Kept:
    """Weights that were loaded for hardware with codes, at the nearest codes. Weights that came
    from codes get those back, or codes that give the same pattern."""
    design, active = kept.design, kept.design.array.active
    if kept.states is not None or not design.hardware.quantized:
        return kept
    space, wanted = StateSpace(design.hardware, active), kept.weights[active]
    settings = wanted / space.channels
    strongest = int(np.abs(settings).argmax())
    levels = np.abs(space.levels[strongest % len(space.levels), :_TOP_STATES])
    as_given = space.nearest(np.outer(levels[levels > 0], settings / abs(settings[strongest])))
    turned = space.roundings(wanted)
    amplitude = np.vstack([as_given.amplitude, turned.amplitude])
    phase = np.vstack([as_given.phase, turned.phase])
    tried = space.weights(States(amplitude, phase))
    likeness = np.abs(tried @ wanted.conj()) / np.linalg.norm(tried, axis=1)
    best = int(np.nanargmax((likeness / np.linalg.norm(wanted)).round(12)))
    weights = np.zeros(len(design.array), complex)
    weights[active] = tried[best] / np.abs(tried[best]).max()
    states = States(amplitude[best], phase[best])
    return replace(kept, weights=weights, ideal=kept.weights, states=states)


def _with_same_codes(kept: Kept, states: States, design: Design) -> Kept:
    """The codes are what the board holds, so a new calibration changes the weights."""
    if differing(kept.design, design, set(HARDWARE_FIELDS) - set(_LEAVE_CODES_ALONE)):
        raise InputError("Its locked codes belong to the hardware as it is. Unlock it first.")
    was_on, is_on = kept.design.array.active, design.array.active
    if not np.isin(is_on, was_on).all():
        raise InputError("It has no locked code for a port that was off. Unlock it first.")
    stays = np.isin(was_on, is_on)
    states = States(states.amplitude[stays], states.phase[stays])
    weights = np.zeros(len(design.array), complex)
    weights[is_on] = StateSpace(design.hardware, is_on).weights(states)
    ideal = kept.ideal if kept.ideal is not None and kept.ideal[is_on].any() else weights
    return replace(kept, design=design, weights=weights, ideal=ideal, states=states)


def carried_weights(kept: Kept, design: Design) -> Kept:
    """The same weights or codes, to be judged against ``design``. Refused where they do not fit."""
    if kept.design == design:
        return kept
    if kept.design.array.ports != design.array.ports:
        raise InputError("Its locked weights belong to the ports as they are. Unlock it first.")
    if kept.states is None:
        weights = kept.weights * np.array(design.array.enabled)
        kept = replace(kept, design=design, weights=weights)
    else:
        kept = _with_same_codes(kept, kept.states, design)
    if not kept.weights.any():
        raise InputError("All of its locked weights would be switched off. Unlock it first.")
    weights = kept.weights / np.abs(kept.weights).max()
    return with_codes(replace(kept, weights=weights, loaded_from=kept.loaded_from or LOCKED_SOURCE))
