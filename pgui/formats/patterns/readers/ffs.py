"""CST far-field sources: a header of frames and powers, then φ, θ, Eθ and Eφ for each frequency."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, without_comment

NAME = "CST ffs"


def recognizes(lines: list[str]) -> bool:
    return any("cst farfield source" in line.lower() for line in lines[:10])


def read(path: Path) -> Iterator[PortPattern]:
    text = PatternText(path)

    def comments() -> None:
        text.skip(lambda line: line.lstrip(' "').startswith("//"))

    def numbers(count: int, what: str) -> list[float]:
        comments()
        return text.numbers(count, what)

    text.skip(lambda line: "cst farfield source" not in line.lower())
    if (version := numbers(1, "the version")[0]) < 3:
        raise text.error(f"version {version:g} is not read. Export the source again as version 3.")
    comments()
    if (kind := without_comment(text.line() or "").strip(' ",;\t')).lower() != "farfield":
        raise text.error(f"the data type is {kind[:30]!r}. Export it as Farfield, not Multipoles.")
    count = numbers(1, "the number of frequencies")[0]
    if not 1 <= count <= port.MAX_FREQUENCIES:
        raise text.error(f"the number of frequencies must be from 1 to {port.MAX_FREQUENCIES:,}.")
    origin, z_axis, x_axis = (numbers(3, name) for name in ("the position", "zAxis", "xAxis"))
    if not np.allclose([z_axis, x_axis], [[0, 0, 1], [1, 0, 0]], atol=1e-6):
        raise text.error("the far field's axes are turned. Export it with the global z and x axes.")
    names = ("the radiated power", "the accepted power", "the stimulated power", "the frequency")
    powers = [[numbers(1, name)[0] for name in names] for _ in range(int(count))]
    for radiated, accepted, stimulated, hertz in powers:
        phis, thetas = numbers(2, "the counts of φ and θ samples")
        size = port.check_counts(path, thetas, phis)
        comments()
        rows = text.rows(6, size)
        fields = port.spherical_columns(rows[:, 2:])
        yield PortPattern(
            path,
            path.stem,
            *gridding.from_rows(path, rows[:, 1], rows[:, 0], fields),
            hertz,
            incident_power_w=stimulated if stimulated > 0 else None,  # CST writes -1 for unknown
            accepted_power_w=accepted if accepted > 0 else None,
            radiated_power_w=radiated if radiated > 0 else None,
            origin_m=tuple(origin),
        )
    comments()
    text.end()
