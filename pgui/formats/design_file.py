"""The .pgui file: a zip of ``design.json`` and plain .npy arrays. Nothing in it is executed."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import IO, Any

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.arrays import AnyArray, Array, ImportedArray
from pgui.antenna.elements import Cosine, Element, Isotropic, Tabulated
from pgui.antenna.patterns import PatternSet
from pgui.antenna.polarization import LABELS
from pgui.common import Complex, InputError
from pgui.design import Design
from pgui.formats import files
from pgui.hardware.codes import States, amplitude_levels
from pgui.hardware.spec import Hardware
from pgui.result import Result
from pgui.synthesis.beam import Beam, KeepOut

FORMAT = "pgui design"
VERSION = 1
MAX_MEMBER_BYTES = 5 * 2**30
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, AttributeError,
    NotImplementedError, RuntimeError, OverflowError, SyntaxError,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class SavedDesign:
    """A design, and its weights if it had been solved."""

    design: Design
    weights: Complex | None = None
    ideal: Complex | None = None
    states: States | None = None
    loaded_from: str | None = None

    def result(self) -> Result | None:
        """The saved weights, with their figures recomputed."""
        from pgui.solving import restore

        if self.weights is None:
            return None
        return restore(self.design, self.weights, self.ideal, self.states, self.loaded_from)


def _plain(value: object, *left_out: str) -> dict[str, Any]:
    return {f.name: getattr(value, f.name) for f in fields(value) if f.name not in left_out}  # type: ignore[arg-type]


def _describe_array(array: AnyArray) -> dict[str, Any]:
    if isinstance(array, ImportedArray):
        return {"kind": "imported", **_plain(array, "patterns")}
    kind = {Isotropic: "isotropic", Cosine: "cosine", Tabulated: "tabulated"}[type(array.element)]
    element = {"kind": kind, **_plain(array.element, "patterns")}
    return {"kind": "editable", **_plain(array, "element"), "element": element}


def write_to(stream: IO[bytes], design: Design, result: Result | None) -> None:
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "array": _describe_array(design.array),
        "beam": asdict(design.beam),
        "hardware": asdict(design.hardware),
        "settings": _plain(design, "array", "beam", "hardware"),
    }
    arrays: dict[str, np.ndarray] = {}
    if (patterns := design.array.patterns) is not None:
        document["patterns"] = {**_plain(patterns, "grid"), "components": list(patterns.components)}
        arrays |= {"theta_deg": patterns.grid.theta_deg, "phi_deg": patterns.grid.phi_deg}
        arrays |= {f"field_{name}": data for name, data in patterns.components.items()}
    if result is not None and result.design == design:
        shown = ("met", "g0_dbi", "sll_db", "gain", "loaded_from")
        document["result"] = {name: getattr(result, name) for name in shown}
        if design.hardware.quantized and result.states is None:
            document["result"]["loaded_from"] = result.loaded_from or "before quantization"
        arrays["weights"] = result.weights
        if result.ideal is not None and result.states is not None:
            arrays["ideal_weights"] = result.ideal.weights
            arrays["states"] = np.array([result.states.amplitude, result.states.phase], np.int64)
    with zipfile.ZipFile(stream, "w") as archive:
        text = json.dumps(document, indent=1, allow_nan=False, default=lambda value: value.item())
        archive.writestr(zipfile.ZipInfo("design.json"), text)
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)


def write_design(path: Path, design: Design, result: Result | None = None) -> None:
    """A result is saved only if it belongs to this very design."""
    with files.replacing(path) as stream:
        write_to(stream, design, result)


def _member(archive: zipfile.ZipFile, name: str, most: int = MAX_MEMBER_BYTES) -> bytes:
    if archive.getinfo(name).file_size > most:
        raise ValueError(f"{name} is too large")
    return archive.read(name)


def _load(archive: zipfile.ZipFile, name: str, kind: str, shape: tuple[int, ...] | None) -> Any:
    """An array of this kind and shape (None: any length), never larger than its own bytes."""
    data = _member(archive, f"{name}.npy")
    stream = io.BytesIO(data)
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError(f"{name} has an unknown layout")
    found, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind != kind or found != (shape or found[:1]):
        raise ValueError(f"{name} has the wrong type or size")
    values = np.frombuffer(data, dtype, offset=stream.tell()).reshape(
        found, order="F" if fortran else "C"
    )
    if not np.isfinite(values).all():
        raise ValueError(f"{name} holds values that are not numbers")
    return values


def _texts(values: Any) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("a list of names holds something else")
    return tuple(values)


def _read_patterns(archive: zipfile.ZipFile, entry: dict[str, Any]) -> PatternSet:
    grid = AngleGrid(*(_load(archive, name, "f", None) for name in ("theta_deg", "phi_deg")))
    ports, names = _texts(entry["ports"]), _texts(entry["components"])
    rising = all((np.diff(axis) > 0).all() for axis in (grid.theta_deg, grid.phi_deg))
    if not (
        rising and grid.shape[0] > 2 and grid.shape[1] and names and set(names) <= LABELS.keys()
    ):
        raise ValueError("the patterns' angles or components are not valid")
    components = {n: _load(archive, f"field_{n}", "c", (len(ports), *grid.shape)) for n in names}
    return PatternSet(
        grid, components, ports, entry["frequency_hz"], entry["absolute"], entry["has_phase"]
    )


def _read_element(entry: dict[str, Any], patterns: Any) -> Element:
    kind = entry.pop("kind")
    if kind == "tabulated":
        return Tabulated(patterns, **entry)
    return {"isotropic": Isotropic, "cosine": Cosine}[kind](**entry)


def _read(archive: zipfile.ZipFile, document: dict[str, Any]) -> SavedDesign:
    patterns: Any = "patterns" in document and _read_patterns(archive, document["patterns"])
    entry = document["array"]
    array: AnyArray
    if entry.pop("kind") == "imported":
        array = ImportedArray(
            patterns, **entry | {k: _texts(entry[k]) for k in ("notes", "warnings")}
        )
    else:
        array = Array(**entry | {"element": _read_element(entry["element"], patterns)})
    keep_outs = [KeepOut(**keep) for keep in document["beam"]["keep_outs"]]
    beam = Beam(**document["beam"] | {"keep_outs": keep_outs})
    design = Design(array, beam, Hardware(**document["hardware"]), **document["settings"])
    if "result" not in document:
        return SavedDesign(design)
    weights, source = (
        _load(archive, "weights", "c", (len(array),)),
        document["result"]["loaded_from"],
    )
    if source is not None or not design.hardware.quantized:
        return SavedDesign(design, weights, loaded_from=source and str(source))
    states = States(*_load(archive, "states", "i", (2, array.active.size)))
    if (
        not 0
        <= states.amplitude.min()
        <= states.amplitude.max()
        < amplitude_levels(design.hardware).size
    ):
        raise ValueError("the codes are beyond the hardware's")
    return SavedDesign(design, weights, _load(archive, "ideal_weights", "c", (len(array),)), states)


def read_design(path: Path) -> SavedDesign:
    if not files.read_bytes(path, 4).startswith(b"PK"):
        raise InputError(f"{path} is not a pgui design, or it is damaged.")
    try:
        with zipfile.ZipFile(path) as archive:
            document = json.loads(_member(archive, "design.json", 2**26))
            if document["format"] != FORMAT:
                raise ValueError("it is no pgui design")
            if (version := document["version"]) == VERSION:
                return _read(archive, document)
            if not version > VERSION:
                raise ValueError(f"there is no format version {version}")
    except (*_DAMAGE, OSError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{path} is damaged and cannot be opened: {cause}.") from None
    raise InputError(
        f"{path} was saved by a newer pgui, in format version {version}. This one reads up to "
        f"version {VERSION}: update pgui to open it."
    )
