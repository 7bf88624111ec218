"""The .pgui file: a zip of ``design.json`` and plain .npy arrays. Nothing in it is executed."""

from __future__ import annotations

import json
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np

from pgui.antenna.patterns import PatternSet
from pgui.antenna.polarization import LABELS
from pgui.common import InputError
from pgui.design import Design
from pgui.formats import archive, files
from pgui.formats.storage import version1
from pgui.formats.storage.members import NPY, ArrayReader, write_arrays
from pgui.formats.storage.saved import RESULT_FIELDS, SavedDesign
from pgui.formats.storage.values import CLASS, Decoder, Encoder
from pgui.result import Result

__all__ = ["SavedDesign", "read_design", "write_design", "write_to"]

FORMAT = "pgui design"
VERSION = 3
MAX_DOCUMENT_BYTES = 2**26
_DESIGN_PARTS = ("array", "beam", "hardware")
"""These fields of a design stand at the top of the document; its others are the ``settings``."""
_FIGURES = ("met", "g0_dbi", "sll_db", "gain")
"""Written into ``result`` for whoever reads the JSON. Opening recomputes them."""
_DAMAGE = (
    *archive.DAMAGE, LookupError, TypeError, AttributeError, ArithmeticError, SyntaxError,
    TokenError,
)  # fmt: skip


def write_design(
    path: Path, design: Design, result: Result | None = None, state: SavedDesign | None = None
) -> None:
    """A result is saved only if it belongs to this very design.

    ``state`` gives whatever else a :class:`SavedDesign` holds; its design and weights are not used.
    """
    with files.replacing(path) as stream:
        write_to(stream, design, result, state)


def write_to(
    stream: IO[bytes], design: Design, result: Result | None, state: SavedDesign | None = None
) -> None:
    if result is not None and result.design != design:
        result = None
    saved = SavedDesign(design) if state is None else replace(state, design=design)
    encoder = Encoder()
    try:
        document = _to_document(encoder.encode(saved.with_result(result)))
        if result is not None:
            figures = {name: encoder.encode(getattr(result, name)) for name in _FIGURES}
            document["result"] = figures | document["result"]
        text = _readable_json(document).encode()
        if len(text) > MAX_DOCUMENT_BYTES:
            raise ValueError("design.json would be too large")
        # A file that would not open must never replace one that does.
        _from_document(json.loads(text), lambda description: encoder.arrays[description[NPY]])
    except _DAMAGE as error:
        raise InputError(f"The design cannot be saved: {_cause(error)}.") from error
    with zipfile.ZipFile(stream, "w") as contents:
        contents.writestr(zipfile.ZipInfo("design.json"), text)
        write_arrays(contents, encoder.arrays)


def read_design(path: Path) -> SavedDesign:
    if not files.read_bytes(path, 4).startswith(b"PK"):
        raise InputError(f"{path} is not a pgui design, or it is damaged.")
    try:
        with zipfile.ZipFile(path) as contents:
            archive.check_sizes(contents, path.stat().st_size)
            document = json.loads(archive.read_member(contents, "design.json", MAX_DOCUMENT_BYTES))
            if document["format"] != FORMAT:
                raise ValueError("it is no pgui design")
            version, load_array = document["version"], ArrayReader(contents)
            if version == 1:
                return _from_document(version1.migrate(document, load_array), load_array)
            if version in (2, VERSION):  # version 3 only adds fields, whose defaults suit 2
                return _from_document(document, load_array)
            if not version > VERSION:
                raise ValueError(f"there is no format version {version}")
    except (*_DAMAGE, OSError) as error:
        raise InputError(f"{path} is damaged and cannot be opened: {_cause(error)}.") from None
    raise InputError(
        f"{path} was saved by a newer pgui, in format version {version}. This one reads up to "
        f"version {VERSION}: update pgui to open it."
    )


def _cause(error: Exception) -> str:
    return f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")


def _take(node: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    """Move those of these entries that are there into a dictionary of their own."""
    return {name: node.pop(name) for name in names if name in node}


def _to_document(saved: dict[str, Any]) -> dict[str, Any]:
    """An encoded SavedDesign, laid out for a reader."""
    design, result = saved.pop("design"), _take(saved, RESULT_FIELDS)
    del saved[CLASS], design[CLASS]
    document = {"format": FORMAT, "version": VERSION, **_take(design, _DESIGN_PARTS)}
    document["settings"] = design
    if result["weights"] is not None:
        document["result"] = result
    return document | saved


def _from_document(
    document: dict[str, Any], load_array: Callable[[dict[str, Any]], np.ndarray]
) -> SavedDesign:
    _take(document, ("format", "version"))
    document["design"] = {**document.pop("settings"), **_take(document, _DESIGN_PARTS)}
    document |= _take({**document.pop("result", {})}, RESULT_FIELDS)
    return Decoder(document, load_array, _check).decode(document, SavedDesign)


def _readable_json(document: dict[str, Any]) -> str:
    """Indented, but with each list of numbers or flags on one line."""
    text = json.dumps(document, indent=1, allow_nan=False)
    # A string holds no raw line break, so this matches only the brackets of a list.
    return re.sub(r'\[\n([^"\[\]{}]*)\]', lambda found: f"[{' '.join(found[1].split())}]", text)


def _check(value: object) -> None:
    """What these classes take on trust from the program, but not from a file."""
    if isinstance(value, SavedDesign):
        value.check()
    elif isinstance(value, PatternSet):
        _check_patterns(value)


def _check_patterns(patterns: PatternSet) -> None:
    grid, components = patterns.grid, patterns.components
    rising = all(
        axis.ndim == 1 and axis.dtype.kind in "fi" and (np.diff(axis) > 0).all()
        for axis in (grid.theta_deg, grid.phi_deg)
    )
    named = components and components.keys() <= LABELS.keys()
    if not (rising and named and grid.shape[0] > 2 and grid.shape[1]):
        raise ValueError("the patterns' angles or components are not valid")
    for name, samples in components.items():
        if samples.shape != (len(patterns.ports), *grid.shape):
            raise ValueError(f"the patterns' {name} component has the wrong size")
