"""Measured states as a network analyser saves them: a Touchstone file for each.

What varies in the files' names says which state each is, so the names become a table.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pgui.common import Complex, InputError, Real, list_some
from pgui.formats import files
from pgui.formats.inputs.state_codes import names_shifter
from pgui.formats.tables.cells import column_key
from pgui.formats.tables.table import Table
from pgui.formats.touchstone import is_touchstone
from pgui.formats.touchstone.reader import read_touchstone

_NUMBER = re.compile(
    r"(0x[0-9a-f]+|0b[01]+(?!\d)|(?:(?<![a-z\d])-(?=[\d.p]+m?v))?\d+(?:[.,p]\d+(?=[ _]?[mvd°]|$))?)"
)
"""A minus counts only before a voltage: elsewhere it joins two words."""
_UNIT = re.compile(r"[ _]?(mv|v|deg|db|°)(?![a-z])")
_LABELS = {"ch": "channel", "chan": "channel", "channel": "channel", "port": "port"}
_LABELS |= {"el": "element", "elem": "element", "element": "element", "chip": "chip", "ic": "chip"}
_HOW_TO_NAME = "Name each file by its code, as 07.s2p or ch1_phase07.s2p, or its voltage: 1.5V.s2p."
_STEP_SLACK = 0.05
"""A nominal setting in a name, rounded as 5.6 for 5.625, is within this share of a step."""


def holds_networks(path: Path) -> bool:
    return path.is_dir() or is_touchstone(path)


def _family(path: Path) -> tuple[Path, tuple[str, ...]]:
    """The folder, and the name without its numbers."""
    return path.parent, tuple(_NUMBER.split(path.stem.casefold())[::2])


def in_sets(paths: Sequence[Path]) -> list[list[Path]]:
    """Each table and folder alone, and the Touchstone files that are named alike together."""
    sets: dict[object, list[Path]] = {}
    for number, path in enumerate(paths):
        sets.setdefault(_family(path) if is_touchstone(path) else number, []).append(path)
    return list(sets.values())


def _members(picked: Sequence[Path]) -> list[Path]:
    """A folder stands for its Touchstone files, and one file for all that are named like it."""
    first = picked[0]
    if not first.exists():
        raise InputError(f"{first} does not exist.")
    if len(picked) == 1:
        inside = (first if first.is_dir() else first.parent).glob("[!.]*")
        picked = [path for path in inside if is_touchstone(path) and path.is_file()]
        picked = [path for path in picked if first.is_dir() or _family(path) == _family(first)]
    if len(picked) < 2:
        raise InputError(
            f"{first}: states need a table, or a Touchstone file for each state in one folder. "
            f"{_HOW_TO_NAME}"
        )
    if len(sets := in_sets(picked)) > 1:
        examples = list_some(sorted(min(each).name for each in sets))
        raise InputError(
            f"{first} holds Touchstone files that are named in several ways: {examples}. Pick one "
            "file of each part, and those named like it are read too."
        )
    return sorted(picked, key=lambda path: files.natural_key(path.name))


def _counted_steps(numbers: Sequence[str], source: str) -> list[str]:
    """The codes of nominal settings in degrees or dB, if they rise from 0 in even steps."""
    values = np.array(numbers, float)
    steps = values / values.max() * (np.unique(values).size - 1)
    if np.abs(steps - steps.round()).max() > _STEP_SLACK or values.min():
        raise InputError(f"{source}: the settings in the names tell no codes. {_HOW_TO_NAME}")
    return [f"{step:.0f}" for step in steps]


def _column(
    before: str, numbers: Sequence[str], after: str, source: str
) -> tuple[str, Sequence[str], str]:
    """The title and cells of a number that varies between these words, and what was assumed."""
    words = re.findall(r"[a-z]+", before)
    if words and words[-1] in _LABELS:
        return _LABELS[words[-1]], numbers, ""
    unit = match[1] if (match := _UNIT.match(after)) else ""
    shifter = {"deg": True, "°": True, "db": False}.get(unit, names_shifter(before))
    part = {True: "phase ", False: "amplitude ", None: ""}[shifter]
    numbers = [re.sub("[,p]", ".", number) for number in numbers]
    if unit in ("v", "mv"):
        return f"{part}voltage ({unit})", numbers, ""
    if unit:
        note = f"The names give nominal settings in {unit}. The codes count their steps from 0."
        return f"{part}code", _counted_steps(numbers, source), note
    if any("." in number for number in numbers):
        raise InputError(f"{source}: the names hold fractions with no unit. {_HOW_TO_NAME}")
    return f"{part}code", numbers, ""


def _table_of_names(paths: Sequence[Path]) -> Table:
    """A row for each file, and a column for each number that varies in the names."""
    source = str(paths[0].parent / f"{paths[0].name} to {paths[-1].name}")
    pieces = list(zip(*(_NUMBER.split(path.stem.casefold()) for path in paths), strict=True))
    columns = [
        _column(pieces[n - 1][0], pieces[n], pieces[n + 1][0], source)
        for n in range(1, len(pieces), 2)
        if len(set(pieces[n])) > 1
    ]
    titles = [title for title, _, _ in columns]
    if len(set(titles)) < len(titles) or set(titles) <= set(_LABELS.values()):
        raise InputError(f"{source}: the names do not tell the states apart. {_HOW_TO_NAME}")
    rows = [list(row) for row in zip(*(cells for _, cells, _ in columns), strict=True)]
    example = ", ".join(f"{title} {cell}" for title, cell in zip(titles, rows[-1], strict=True))
    notes = (
        f"The states are S21 of {len(paths)} Touchstone files: {paths[-1].name} is {example}.",
        *(note for _, _, note in columns if note),
    )
    lines = list(range(1, len(paths) + 1))
    return Table(source, list(map(column_key, titles)), rows, lines, titles, notes)


def read_networks(picked: Sequence[Path]) -> tuple[Table, Real, Complex]:
    """The table of the M files' names, their frequencies (F,), and their S21 (F, M)."""
    paths = _members(picked)
    table = _table_of_names(paths)
    networks = [read_touchstone(path).scattering for path in paths]
    hertz = networks[0].frequencies_hz
    for path, network in zip(paths, networks, strict=True):
        if network.port_count != 2:
            raise InputError(f"{path} has {network.port_count} ports. A state is a two-port's S21.")
        own_hz = network.frequencies_hz
        if own_hz.shape != hertz.shape or not np.allclose(own_hz, hertz, rtol=1e-6):
            raise InputError(
                f"{path} has other frequencies than {paths[0].name}. Measure every state with the "
                "same sweep, and see that no file is cut short."
            )
    return table, hertz, np.column_stack([network.matrices[:, 1, 0] for network in networks])
