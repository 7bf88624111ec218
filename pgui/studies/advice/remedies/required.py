"""Remedies for a required figure, which start from what the weights achieved."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from pgui.design import Design
from pgui.requirements import Requirement, RequirementKind
from pgui.result import Result
from pgui.studies.advice.remedies.remedy import Remedy

_SLACKS_DB = (0.0, 0.3, 1.0, 2.0, 4.0)
"""Beyond the figure achieved. Where the solver held it as a limit, it may have strained for it."""
_BINDING_DB = 0.1
"""A row with less than this to spare shapes the beam."""


def _eased(row: Requirement) -> list[float]:
    """Levels to ask for in place of this row's, to a tenth of a dB, the nearest first."""
    if row.achieved is None or row.margin_db is None or row.margin_db > _BINDING_DB:
        return []
    easier = -1 if row.is_minimum else 1
    levels = (easier * math.ceil(10 * (easier * row.achieved + db)) / 10 for db in _SLACKS_DB)
    return [level + 0.0 for level in levels if easier * (level - row.asked) > 0]


def _with_g_over_t(design: Design, level_db: float) -> Design:
    assert design.noise is not None
    return replace(design, noise=replace(design.noise, required_g_over_t_db=level_db))


_SETTINGS: dict[RequirementKind, tuple[str, str, str, Callable[[Design, float], Design]]] = {
    RequirementKind.G0: (
        "required_g0_dbi",
        "a lower required G0",
        "Require a G0 of {:g} dBi",
        lambda design, level: replace(design, required_g0_dbi=level),
    ),
    RequirementKind.EIRP: (
        "required_eirp_dbm",
        "a lower required EIRP",
        "Require an EIRP of {:g} dBm",
        lambda design, level: replace(design, required_eirp_dbm=level),
    ),
    RequirementKind.G_OVER_T: (
        "required_g_over_t_db",
        "a lower required G/T",
        "Require a G/T of {:g} dB/K",
        _with_g_over_t,
    ),
    RequirementKind.AXIAL_RATIO: (
        "axial_ratio_db",
        "a higher axial ratio",
        "Allow an axial ratio of {:g} dB",
        lambda design, level: design.with_beam(axial_ratio_db=level),
    ),
    RequirementKind.NULL: (
        "null_db",
        "a shallower null",
        "Allow a null of {:g} dB",
        lambda design, level: design.with_beam(null_db=level),
    ),
}
"""For each kind of row: its setting, its name in the progress, its offer, and how to apply it."""


def levels(design: Design, result: Result) -> Iterator[Remedy]:
    for row in result.requirements:
        if row.kind in _SETTINGS:
            setting, subject, label, apply = _SETTINGS[row.kind]
            changed = partial(apply, design)
            yield Remedy(
                setting, subject, _eased(row), label.format, changed, enables_others=not row.met
            )


def element_power(design: Design, result: Result) -> Iterator[Remedy]:
    """EIRP rises dB for dB with the amplifiers' power."""
    hardware = design.hardware
    for row in (row for row in result.requirements if row.kind is RequirementKind.EIRP):
        yield Remedy(
            "element_power_dbm",
            "more power",
            [round(hardware.element_power_dbm + row.asked - level, 1) for level in _eased(row)],
            "Raise the power to {:g} dBm an element".format,
            lambda dbm: replace(design, hardware=replace(hardware, element_power_dbm=dbm)),
        )


def carrier_power(design: Design, result: Result) -> Iterator[Remedy]:
    """An envelope on the EIRP density eases dB for dB as the carrier's power falls."""
    envelope, highest_dbw = design.off_axis, result.highest_power_dbw
    if envelope is None or (power_dbw := envelope.power_dbw) is None or highest_dbw is None:
        return
    lower_dbw = (math.floor(10 * (highest_dbw - db)) / 10 for db in _SLACKS_DB)
    yield Remedy(
        "off_axis_power_dbw",
        "a lower carrier power",
        [dbw for dbw in lower_dbw if dbw < power_dbw and highest_dbw < power_dbw + _BINDING_DB],
        "Lower the carrier's power to {:g} dBW".format,
        lambda dbw: replace(design, off_axis=replace(envelope, power_dbw=dbw)),
    )
