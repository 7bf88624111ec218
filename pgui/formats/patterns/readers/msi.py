"""MSI (Planet) files: a peak gain, and the loss under it along a horizontal and a vertical cut.

The boresight is +z and up is +y, as in the files that pgui writes. Horizontal angles run clockwise
seen from above, which is towards -x, and vertical ones down from the horizon.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pgui.antenna.directions import azimuth_elevation, unit_vectors
from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError, Real
from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText
from pgui.formats.units import DIPOLE_DBI, HERTZ

NAME = "MSI (Planet)"
_CUT = re.compile(r"\W*(horizontal|vertical)[\s,;]+(\d{1,5})\W*", re.IGNORECASE)
_FIELD = re.compile(r"\W*(gain|frequency)[\s,;]+(.*)", re.IGNORECASE)
_VALUE = re.compile(r"([-+]?\d+(?:[.,]\d+)?)[\s,;(]*([a-z]*)\W*", re.IGNORECASE)
_WIDEST_STEP_DEG = 15
_BETWEEN_CUTS = (
    "An MSI file holds a horizontal and a vertical cut, with no phase or polarization. Between "
    "them the two losses are added, which is exact only for a separable pattern. The boresight is "
    "+z, and up is +y."
)


def recognizes(lines: list[str]) -> bool:
    return any(_CUT.fullmatch(line) for line in lines)


def _cut(text: PatternText, name: str, count: int) -> Real:
    """Rows (M, 2) of angle and loss."""
    rows = text.rows(2, count)
    angles = np.sort(rows[:, 0] % 360)
    if not count or np.diff(angles, append=angles[0] + 360).max() > _WIDEST_STEP_DEG:
        raise InputError(f"{text.path}: its {name} cut does not go round the whole circle.")
    if rows[:, 1].max() <= 0:  # some makers write the level, which is the loss with its sign
        rows[:, 1] *= -1
    return rows


def _contents(path: Path) -> tuple[dict[str, str], dict[str, Real]]:
    text, fields, cuts = PatternText(path), {}, {}
    while (line := text.line()) is not None:
        if cut := _CUT.fullmatch(line):
            cuts[cut[1].lower()] = _cut(text, cut[1].lower(), int(cut[2]))
        elif field := _FIELD.fullmatch(line):
            fields[field[1].lower()] = field[2].strip()
        elif cuts and re.match(r"\W*\d", line):
            raise text.error("more rows than the cut announces.")
    for name in {"horizontal", "vertical"} - cuts.keys():
        raise InputError(f"{path} has no {name.upper()} cut. It is cut short or damaged.")
    return fields, cuts


def _quantity(text: str) -> tuple[float, str] | None:
    match = _VALUE.fullmatch(text)
    return (float(match[1].replace(",", ".")), match[2].lower()) if match else None


def _peak_dbi(path: Path, text: str | None) -> tuple[float | None, list[str]]:
    if text is None:
        return None, []
    gain, unit = _quantity(text) or (0.0, "?")
    if unit not in ("", "dbi", "dbd"):
        raise InputError(f"{path}: its GAIN, {text[:40]!r}, is not a number in dBi or dBd.")
    note = "The MSI file's gain has no unit, and is taken as dBd, as the format has it."
    return gain + DIPOLE_DBI * (unit != "dbi"), [note] * (not unit)


def _loss_db(horizontal: Real, vertical: Real, vectors: Real) -> Real:
    """Under the peak, towards these unit vectors (..., 3).

    Behind the antenna the horizontal cut holds the front-to-back ratio already, so the vertical
    cut's back half gives only its shape. It takes over from the front half gradually.
    """

    def along(cut: Real, angles_deg: Real | float) -> Real:
        return np.asarray(np.interp(angles_deg, cut[:, 0], cut[:, 1], period=360))

    azimuth, elevation = azimuth_elevation(vectors, 0)
    front = np.arange(-90.0, 91)
    tilt_deg = front[along(vertical, front).argmin()]
    ahead = along(vertical, -elevation) - along(vertical, tilt_deg)
    behind = along(vertical, 180 + elevation) - along(vertical, 180 - tilt_deg)
    share = np.maximum(-np.cos(np.radians(azimuth)), 0)
    across = along(horizontal, -azimuth) - horizontal[:, 1].min()
    deepest = max(horizontal[:, 1].max(), vertical[:, 1].max())
    loss_db: Real = across + (1 - share) * ahead + share * behind
    return loss_db.clip(0, deepest)


def read(path: Path) -> Iterator[PortPattern]:
    fields, cuts = _contents(path)
    peak_dbi, notes = _peak_dbi(path, fields.get("gain"))
    value, unit = _quantity(fields.get("frequency", "")) or (0.0, "")  # a range names a band
    theta, phi = np.arange(181.0), np.arange(0.0, 361)
    loss_db = _loss_db(cuts["horizontal"], cuts["vertical"], unit_vectors(theta[:, None], phi))
    size = port.from_decibels((peak_dbi or 0.0) - loss_db) * np.sqrt(REALIZED_GAIN_OHMS)
    yield PortPattern(
        path,
        path.stem,
        *gridding.on_axes(path, theta, phi, {"total": size + 0j}),
        value * HERTZ.get(unit or "mhz", 0.0) or None,
        part="magnitude",
        absolute=peak_dbi is not None,
        in_volts=False,
        why_relative="The MSI file states no GAIN, so its levels are relative.",
        notes=(_BETWEEN_CUTS, *notes),
    )
