"""A request as one flat set of named settings, and which of them the beams of a list share.

A setting is a field of ``Beam``, ``Hardware`` or ``Design``, and is of one of three kinds:

- Shared: the array, and every field of ``Hardware`` that is not named below. There is one board.
- Common (``COMMON``): the same in all beams, except in those that have taken it as their own.
- Each beam's own: the objective, all of ``Beam``, and every other field of ``Design``.

A new field therefore needs no entry here unless it is common. Importing this loads no solver.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from typing import Any

from pgui.design import Design
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam

BEAM_FIELDS = tuple(field.name for field in fields(Beam))
HARDWARE_FIELDS = tuple(field.name for field in fields(Hardware))
DESIGN_FIELDS = tuple(f.name for f in fields(Design) if f.name not in ("array", "beam", "hardware"))

MEASUREMENTS = ("calibration", "amplitude_states", "phase_states")
COMMON = (
    *("band_hz", *MEASUREMENTS, "amplitude_range_db", "element_power_dbm"),
    *("gain", "method", "step_deg", "yield_request"),
)
"""Usually alike in all beams, though transmit and receive beams may differ in any of them."""
SHARED = tuple(name for name in HARDWARE_FIELDS if name not in (*COMMON, "objective"))


def setting(design: Design, name: str) -> Any:
    """The value of this field of the design's beam or hardware, or of the design itself."""
    if name in BEAM_FIELDS:
        return getattr(design.beam, name)
    return getattr(design.hardware if name in HARDWARE_FIELDS else design, name)


def with_settings(design: Design, changes: Mapping[str, Any]) -> Design:
    """The design with all these settings changed together, so that only the outcome is checked."""
    changed = {name: value for name, value in changes.items() if setting(design, name) != value}
    parts = {name: value for name, value in changed.items() if name in DESIGN_FIELDS}
    if changed.keys() & set(BEAM_FIELDS):  # with the unchanged ones, which a mask must not overrule
        of_beam = {name: value for name, value in changes.items() if name in BEAM_FIELDS}
        parts["beam"] = design.beam.changed(**of_beam)
    if of_hardware := {name: value for name, value in changed.items() if name in HARDWARE_FIELDS}:
        parts["hardware"] = replace(design.hardware, **of_hardware)
    return replace(design, **parts) if parts else design


def differing(first: Design, second: Design, names: Collection[str]) -> dict[str, Any]:
    """Those of these settings in which the two differ, with the values of ``second``."""
    values = {name: setting(second, name) for name in names}
    return {name: value for name, value in values.items() if setting(first, name) != value}


def on_array_of(design: Design, model: Design) -> Design:
    """The design on the model's array, without the settings that belonged to its old array."""
    old, new = design.array, model.array
    if old is new:
        return design
    is_retuned = (
        old.frequency_hz != new.frequency_hz
        and new.frequency_hz is not None
        and (old.ports, old.source, old.polarizations) == (new.ports, new.source, new.polarizations)
        and old.held_frequencies_hz == new.held_frequencies_hz
    )
    # The same antenna at another frequency has other patterns, but keeps its band and its cut.
    return replace(design, array=new) if is_retuned else design.with_array(new)
