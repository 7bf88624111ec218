"""Read the listed files into pieces of pattern, with what their names add to them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.frequencies import same_frequency
from pgui.antenna.geometry import MAX_PORTS
from pgui.common import InputError, Progress, Steps, list_some
from pgui.formats.patterns import horizontal_vertical, name_parsing
from pgui.formats.patterns.detection import READERS
from pgui.formats.patterns.listing import Listing
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.readers import chamber
from pgui.formats.patterns.readers.chamber_mapping import mapping_in
from pgui.formats.tables.columns import TableChoices
from pgui.formats.units import format_frequency

MAX_SAMPLES = 600_000_000
"""Ports × directions × components: 4,096 ports on a 1° sphere, in 4.8 GB."""
KEPT_SAMPLES = 250_000_000
"""Further frequencies are kept up to this many samples in all, which is 2 GB."""
ASSUMED_PLANE = (
    "The table's cut is taken as φ = 0°, with θ from broadside towards +x. If its angle counts "
    "otherwise, say so (--columns angle_sign=-1 or broadside=90)."
)
_PRINCIPAL_PLANES = (
    "The E-plane or azimuth cut is taken as φ = 0°, along x, and the H-plane or elevation cut as "
    "φ = 90°. To choose otherwise, name them phi0 and phi90."
)


def _nearest_that_fit(
    pieces: Iterable[PortPattern], near_hz: float | None, room: float, dropped_hz: set[float]
) -> list[PortPattern]:
    """One file's pieces, at the frequencies nearest the wanted one that fit in ``room`` samples."""
    kept: dict[float, list[PortPattern]] = defaultdict(list)
    for piece in pieces:
        hertz = piece.frequency_hz or 0.0
        near_hz = near_hz or hertz
        kept[hertz].append(piece)
        room -= piece.samples
        while room < 0 and len(kept) > 1:
            furthest = max(kept, key=lambda held: abs(held - (near_hz or 0.0)))
            room += sum(each.samples for each in kept.pop(furthest))
            dropped_hz.add(furthest)
    return [piece for each in kept.values() for piece in each]


def _full_names(pieces: Sequence[PortPattern]) -> list[str]:
    """Each piece's name with its file's, and its folder's where the files lie in several."""
    folders = len({piece.path.parent for piece in pieces}) > 1
    return [
        f"{piece.path.parent.name}/" * folders
        + (piece.name if piece.name.startswith(piece.path.stem) else piece.path.stem)
        for piece in pieces
    ]


def _with_named_frequencies(pieces: list[PortPattern], near_hz: float | None) -> list[PortPattern]:
    """A name gives the frequency of a file that states none. One that contradicts it is noted."""
    named_hz = name_parsing.frequencies_in(_full_names(pieces), near_hz)
    stated_hz: dict[Path, set[float]] = defaultdict(set)
    for piece in pieces:
        stated_hz[piece.path].add(piece.frequency_hz or 0.0)
    # One frequency in all the names may be the design's name. Several tell the files apart.
    tell_apart = len(set(named_hz) - {None}) > 1

    def named(piece: PortPattern, hertz: float | None) -> PortPattern:
        if hertz is None or any(same_frequency(hertz, own) for own in stated_hz[piece.path]):
            return piece
        if piece.frequency_hz is None:
            notes = (*piece.notes, "The frequency is taken from the files' names.")
            return replace(piece, frequency_hz=hertz, frequency_is_named=True, notes=notes)
        remark = (
            f"The files named for {format_frequency(hertz)} state another frequency, which is used."
        )
        if tell_apart and len(stated_hz[piece.path]) == 1:
            return replace(piece, set_warnings=(*piece.set_warnings, remark))
        return replace(piece, notes=(*piece.notes, remark))

    return list(map(named, pieces, named_hz))


def _with_named_planes(pieces: list[PortPattern]) -> list[PortPattern]:
    """A name gives the plane of a cut that states none."""

    def named(piece: PortPattern, name: str, principal_deg: float | None) -> PortPattern:
        if piece.states_phi:
            return piece
        phi_deg, notes = name_parsing.plane_in(name), piece.notes
        if phi_deg is None:
            phi_deg = principal_deg or 0.0
            notes += (ASSUMED_PLANE if principal_deg is None else _PRINCIPAL_PLANES,)
        return replace(
            piece, grid=AngleGrid(piece.grid.theta_deg, np.array([phi_deg])), notes=notes
        )

    if all(piece.states_phi for piece in pieces):
        return pieces
    names = _full_names(pieces)
    return list(map(named, pieces, names, name_parsing.principal_planes_in(names)))


def _with_equal_frequencies(pieces: list[PortPattern]) -> list[PortPattern]:
    """Frequencies that differ only in their rounding, made the same."""
    same: dict[float | None, float | None] = {None: None}
    leader = 0.0
    for hertz in sorted({piece.frequency_hz for piece in pieces if piece.frequency_hz}):
        leader = same[hertz] = leader if same_frequency(leader, hertz) else hertz
    return [
        piece
        if same[piece.frequency_hz] == piece.frequency_hz
        else replace(piece, frequency_hz=same[piece.frequency_hz])
        for piece in pieces
    ]


def _with_one_guess(pieces: list[PortPattern]) -> list[PortPattern]:
    """Plain dB are a gain only if those of all the files look like one."""
    if all(piece.absolute for piece in pieces if piece.level_is_guessed):
        return pieces
    return [replace(piece, absolute=False) if piece.level_is_guessed else piece for piece in pieces]


def _refuse_too_much(path: Path, first: PortPattern, ports: int, samples: int) -> None:
    if ports > MAX_PORTS or samples > MAX_SAMPLES:
        raise InputError(
            f"{path.parent}: {ports:,} patterns with {first.grid} exceed the limits of "
            f"{MAX_PORTS:,} ports and {MAX_SAMPLES:,} samples. Export a cut, a wider step or fewer "
            "frequencies."
        )


def read_pieces(
    listing: Listing, near_hz: float | None, tables: TableChoices
) -> Steps[tuple[list[PortPattern], set[float]]]:
    """The pieces, and the frequencies that were dropped, far from ``near_hz``, to save memory."""
    paths = list(dict.fromkeys(listing.paths))  # an index may name one file for several ports
    reader, count = READERS[listing.format], len(paths)
    pieces: list[PortPattern] = []
    dropped_hz: set[float] = set()
    names = samples = 0
    for number, path in enumerate(paths):
        yield Progress(f"Reading {path.name}", number / count)
        read = chamber.read(path, tables) if reader is chamber else reader.read(path)
        in_file = _nearest_that_fit(read, near_hz, KEPT_SAMPLES / count, dropped_hz)
        pieces += in_file
        names += len({piece.name for piece in in_file})
        samples += sum(piece.samples for piece in in_file)
        # The files to come are likely to be as large, so too much is refused before it is read.
        _refuse_too_much(
            path, pieces[0], names + count - number - 1, samples * count // (number + 1)
        )
    pieces = _with_named_planes(_with_named_frequencies(pieces, near_hz))
    if reader is chamber:
        said = mapping_in(tables).hv
        pieces = horizontal_vertical.with_components(
            pieces, "" if said in ("cuts", "ports") else said
        )
    return _with_one_guess(_with_equal_frequencies(pieces)), dropped_hz


def listed(frequencies_hz: Iterable[float], most: int = 12) -> str:
    return list_some([format_frequency(hertz) for hertz in sorted(frequencies_hz)], most)
