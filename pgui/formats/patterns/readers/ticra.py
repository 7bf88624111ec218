"""TICRA's spherical cut files. Each cut is a line of text, a line that describes it, and rows.

The description is V_INI V_INC V_NUM C ICOMP ICUT NCOMP: the first value, step and count of the
swept angle; the constant angle; the kind of components; 1 for a polar cut (θ is swept) or 2 for a
conical one; and the number of components. The field is scaled so that |E|² is the gain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import Complex, InputError, Real
from pgui.formats.patterns import gridding, name_parsing, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, numbers_in

NAME = "TICRA cut"
_POLAR, _CONICAL = 1, 2
_SPHERICAL, _CIRCULAR, _LUDWIG_3, _TOTAL_POWER = 1, 2, 3, 9
_NO_FAR_FIELD = "expected a far field: ICUT of 1 or 2, and two or three components (NCOMP)."
_MOST_RADIAL = 1e-3
"""A far field has no radial component. One under this share of the others is rounding."""
_NOTE = "In a TICRA file |E|² is the gain. It is taken as realized, as if the feed were matched."
_REPEATED = (
    "{path} repeats its cuts {count} times without saying why, and each repeat is taken as a "
    "port. If they are frequencies, take one (--ports), or export a file for each."
)


@dataclass(frozen=True, eq=False)
class _Cut:
    """``title`` is its line of text, and the rest (M,) are its samples."""

    title: str
    constant_deg: float
    theta_deg: Real
    phi_deg: Real
    components: dict[str, Complex]


def _description(line: str) -> list[float] | None:
    values = numbers_in(line, 7)
    return values if values and values[5] in (_POLAR, _CONICAL) and values[6] in (2, 3) else None


def recognizes(lines: list[str]) -> bool:
    for line, following in pairwise(lines[:10]):
        if (values := _description(line)) and numbers_in(following, 2 * int(values[6])):
            return True
    return False


def _components(
    text: PatternText, kind: float, first: Complex, second: Complex
) -> dict[str, Complex]:
    if kind == _SPHERICAL:
        return {"theta": first, "phi": second}
    if kind == _CIRCULAR:  # right and left, referred to Ludwig-3 x: (x ± jy) / √2
        return {"x": (first + second) / np.sqrt(2), "y": 1j * (second - first) / np.sqrt(2)}
    if kind == _LUDWIG_3:
        return {"x": first, "y": second}
    if kind == _TOTAL_POWER:
        return {"total": np.abs(first) + 0j}
    raise InputError(
        f"{text.path}: the polarization ICOMP = {kind:g} is not read. Export the cuts as "
        "theta_phi, linear or circular, in the cuts' own coordinate system."
    )


def _cut(text: PatternText, title: str) -> _Cut:
    start, step, count, constant, kind, sweep, fields = text.numbers(
        7, "V_INI V_INC V_NUM C ICOMP ICUT NCOMP"
    )
    if sweep not in (_POLAR, _CONICAL) or fields not in (2, 3):
        raise text.error(_NO_FAR_FIELD)
    rows = text.rows(2 * int(fields), port.check_counts(text.path, count, 1))
    if np.abs(rows[:, 4:]).max(initial=0) > _MOST_RADIAL * np.abs(rows[:, :4]).max():
        raise InputError(
            f"{text.path} holds a near field: its third, radial component is not zero. Export the "
            "far field."
        )
    rows = rows[:, :4] * np.sqrt(REALIZED_GAIN_OHMS)
    swept, fixed = start + step * np.arange(len(rows)), np.full(len(rows), constant)
    theta, phi = (swept, fixed) if sweep == _POLAR else (fixed, swept)
    return _Cut(title, constant, theta, phi, _components(text, kind, *port.complex_columns(rows)))


def _cuts(path: Path) -> list[_Cut]:
    text, cuts = PatternText(path), []
    title = ""
    while (line := text.peek()) is not None:
        if _description(line):
            cuts.append(_cut(text, title))
            title = ""
        elif cuts and (numbers_in(line, 4) or numbers_in(line, 6)):
            text.end()
        elif title and cuts:
            text.numbers(7, "V_INI V_INC V_NUM C ICOMP ICUT NCOMP")
            raise text.error(_NO_FAR_FIELD)
        else:
            title += f" {text.line()}"
    if title or not cuts:
        raise InputError(f"{path} ends before a cut's description. It is cut short or damaged.")
    return cuts


def _pattern(
    path: Path, name: str, cuts: list[_Cut], hertz: float | None, repeats: int
) -> PortPattern:
    names = cuts[0].components.keys()
    if any(cut.components.keys() != names for cut in cuts):
        raise InputError(f"{path}: its cuts do not hold the same components (ICOMP).")
    columns = {key: np.concatenate([cut.components[key] for cut in cuts]) for key in names}
    theta = np.concatenate([cut.theta_deg for cut in cuts])
    phi = np.concatenate([cut.phi_deg for cut in cuts])
    return PortPattern(
        path,
        name,
        *gridding.from_rows(path, theta, phi, columns),
        hertz,
        part="magnitude" if "total" in names else "field",
        in_volts=False,
        notes=(_NOTE,),
        set_warnings=(_REPEATED.format(path=path.name, count=repeats),) if repeats > 1 else (),
    )


def read(path: Path) -> Iterator[PortPattern]:
    """A cut that comes again begins the next pattern: of the frequency in its text, or a port's."""
    cuts = _cuts(path)
    titles = [cut.title if "hz" in cut.title.lower() else "" for cut in cuts]
    patterns: dict[float | None, list[dict[float, _Cut]]] = defaultdict(lambda: [{}])
    for cut, hertz in zip(cuts, name_parsing.frequencies_in(titles), strict=True):
        if cut.constant_deg in patterns[hertz][-1]:
            patterns[hertz].append({})
        patterns[hertz][-1][cut.constant_deg] = cut
    for hertz, repeats in patterns.items():
        numbered = {
            name_parsing.port_numbers_in(next(iter(each.values())).title) for each in repeats
        }
        unexplained = 1 if len(numbered) == len(repeats) else len(repeats)
        for number, each in enumerate(repeats, 1):
            name = f"{path.stem}_{number}" if len(repeats) > 1 else path.stem
            yield _pattern(path, name, [*each.values()], hertz, unexplained)
