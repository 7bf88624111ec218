"""NumPy arrays as .npy members of a zip, each described in the JSON that refers to it."""

from __future__ import annotations

import math
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pgui.formats.archive import read_exactly

NPY = "$npy"
NUMBERS = {"b": "boolean", "i": "integer", "u": "integer", "f": "real", "c": "complex"}
"""The only kinds of dtype that are stored. Objects, which would be pickled, are not among them."""


def describe(name: str, numbers: str, shape: Sequence[int | None]) -> dict[str, Any]:
    """What a member must hold. A length of None allows any."""
    return {NPY: name, "numbers": numbers, "shape": list(shape)}


def write_arrays(archive: zipfile.ZipFile, arrays: Mapping[str, np.ndarray]) -> None:
    for name, values in arrays.items():
        with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
            np.save(member, values, allow_pickle=False)


class ArrayReader:
    """Gives the read-only array for a description, inflating no more than is described."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._read: dict[str, np.ndarray] = {}

    def __call__(self, description: dict[str, Any]) -> np.ndarray:
        name = description[NPY]
        if name not in self._read:
            self._read[name] = self._load(name, description)
        values = self._read[name]
        _require_match(description, values.dtype, values.shape)
        return values

    def _load(self, name: str, description: dict[str, Any]) -> np.ndarray:
        if f"{name}.npy" not in self._archive.namelist():
            raise KeyError(f"{name}.npy")
        with self._archive.open(f"{name}.npy") as member:
            if np.lib.format.read_magic(member) != (1, 0):
                raise ValueError(f"{name} has an unknown layout")
            shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
            _require_match(description, dtype, shape)
            size = math.prod(shape) * dtype.itemsize
            if member.tell() + size != self._archive.getinfo(member.name).file_size:
                raise ValueError(f"{name} is not of the size that its header states")
            data = read_exactly(member, size)
        values = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
        if description.get("finite", True) and not np.isfinite(values).all():
            raise ValueError(f"{name} holds values that are not numbers")
        values = values.astype(dtype.newbyteorder("="), copy=False)
        values.flags.writeable = False
        return values


def _require_match(description: dict[str, Any], dtype: np.dtype, shape: tuple[int, ...]) -> None:
    expected = description["shape"]
    if not (
        NUMBERS.get(dtype.kind, "") == description["numbers"] != ""
        and len(shape) == len(expected)
        and all(length in (None, found) for length, found in zip(expected, shape, strict=True))
    ):
        raise ValueError(f"{description[NPY]} has the wrong type or size")
