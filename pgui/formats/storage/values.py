"""Frozen dataclasses to JSON, and back by their type annotations.

A dataclass is an object with its fields and its ``class``; a tuple is a list. What JSON lacks is
an object with a key that starts with ``$``. An object that appears twice is written once, with an
``$id``, and is one object again when read. The file never chooses what is built: ``class`` only
picks among the classes that the field's annotation names.
"""

from __future__ import annotations

import math
import re
import sys
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from pgui.formats.storage.members import NPY, NUMBERS, describe

CLASS, ID, REF = "class", "$id", "$ref"
ITEMS, FLOAT, COMPLEX = "$items", "$float", "$complex"


class Encoder:
    """Turns values into JSON's types, and gathers their NumPy ``arrays`` by member name."""

    def __init__(self) -> None:
        self.arrays: dict[str, np.ndarray] = {}
        self._written: dict[int, dict[str, Any]] = {}
        self._shared = 0

    def encode(self, value: Any, place: str = "") -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float):
            return value if math.isfinite(value) else {FLOAT: str(value)}
        if value is None or isinstance(value, bool | int | str):
            return value
        if isinstance(value, complex):
            return {COMPLEX: [self.encode(value.real), self.encode(value.imag)]}
        if isinstance(value, tuple | list):
            return [self.encode(item, f"{place}.{i}") for i, item in enumerate(value)]
        if isinstance(value, Mapping):
            pairs = [[self.encode(k), self.encode(v, f"{place}.{k}")] for k, v in value.items()]
            return {ITEMS: pairs}
        if isinstance(value, np.ndarray) and value.dtype.kind in NUMBERS:
            return self._array(value, place)
        if is_dataclass(value):
            return self._dataclass(value, place)
        raise TypeError(f"{place} holds a {type(value).__name__}, which cannot be stored")

    def _array(self, values: np.ndarray, place: str) -> dict[str, Any]:
        if id(values) not in self._written:
            name = re.sub(r"[^a-z0-9_.]", "_", place.lower())
            while name in self.arrays:
                name += "_"
            self.arrays[name] = values
            description = describe(name, NUMBERS[values.dtype.kind], values.shape)
            if not np.isfinite(values).all():
                description["finite"] = False
            self._written[id(values)] = description
        return self._written[id(values)]

    def _dataclass(self, value: Any, place: str) -> dict[str, Any]:
        if (first := self._written.get(id(value))) is not None:
            if ID not in first:
                first[ID] = self._shared = self._shared + 1
            return {REF: first[ID]}
        node = {CLASS: type(value).__name__}
        for name in (field.name for field in fields(value) if field.init):
            node[name] = self.encode(getattr(value, name), _within(place, name))
        self._written[id(value)] = node
        return node


class _MismatchError(TypeError):
    """A value is not of its annotated type, though it may be of another in the same union."""

    def __init__(self, place: str) -> None:
        super().__init__(f"{place} has the wrong type or size")


class Decoder:
    """Builds values from one ``document``. ``check`` sees each dataclass once it is built."""

    def __init__(
        self,
        document: Any,
        load_array: Callable[[dict[str, Any]], np.ndarray],
        check: Callable[[object], None] = lambda value: None,
    ) -> None:
        self._load_array, self._check = load_array, check
        self._shared: dict[int, dict[str, Any]] = {}
        self._built: dict[int, Any] = {}
        self._hints: dict[type, dict[str, Any]] = {}
        self._find_shared(document)

    def _find_shared(self, node: Any) -> None:
        if isinstance(node, dict):
            if ID in node:
                self._shared[node[ID]] = node
            node = list(node.values())
        if isinstance(node, list):
            for item in node:
                self._find_shared(item)

    def decode(self, node: Any, annotation: Any, place: str = "") -> Any:
        if isinstance(node, dict) and REF in node:
            node = self._shared[node[REF]]
        kind, arguments = get_origin(annotation) or annotation, get_args(annotation)
        if kind is Any:
            return self.decode(node, _plain_type(node), place)
        if kind in (Union, UnionType):
            return self._one_of(node, arguments, place)
        if kind is Literal and node in arguments:
            return node
        if kind in (tuple, list, Sequence):
            return self._sequence(node, kind, arguments, place)
        if kind in (dict, Mapping) and _is_tagged(node, ITEMS):
            key_type, value_type = arguments or (Any, Any)
            return {
                self.decode(key, key_type, place): self.decode(value, value_type, f"{place}.{key}")
                for key, value in node[ITEMS]
            }
        if kind is np.ndarray and isinstance(node, np.ndarray):  # put there by a migration
            return node
        if kind is np.ndarray and _is_tagged(node, NPY):
            return self._load_array(node)
        if is_dataclass(kind):
            return self._dataclass(node, kind, place)
        return _scalar(node, kind, place)

    def _one_of(self, node: Any, members: tuple[Any, ...], place: str) -> Any:
        """The member that is the node's own type, or else the first that takes it."""
        own, mismatches = _plain_type(node), []
        for member in sorted(members, key=lambda m: (get_origin(m) or m) is not own):
            try:
                return self.decode(node, member, place)
            except _MismatchError as mismatch:
                mismatches.append(mismatch)
        raise max(mismatches, key=lambda mismatch: len(str(mismatch)))  # the one found deepest

    def _sequence(self, node: Any, kind: Any, arguments: tuple[Any, ...], place: str) -> Any:
        if _is_tagged(node, NPY):  # an array was given where any sequence would do
            node = Encoder().encode(self._load_array(node).tolist())
        if not isinstance(node, list):
            raise _MismatchError(place)
        if kind is not tuple or not arguments or arguments[-1] is Ellipsis:
            arguments = (arguments[:1] or (Any,)) * len(node)
        if len(arguments) != len(node):
            raise _MismatchError(place)
        items = [self.decode(item, arguments[i], f"{place}.{i}") for i, item in enumerate(node)]
        return items if kind is list else tuple(items)

    def _dataclass(self, node: Any, cls: Any, place: str) -> Any:
        if not isinstance(node, dict) or node.get(CLASS, cls.__name__) != cls.__name__:
            raise _MismatchError(place)
        if node.keys() & {NPY, ITEMS, FLOAT, COMPLEX}:
            raise _MismatchError(place)
        if isinstance(known := self._built.get(id(node)), cls):
            return known
        stored = {field.name: field for field in fields(cls) if field.init}
        if unknown := node.keys() - stored.keys() - {CLASS, ID}:
            raise ValueError(f"{_within(place, min(unknown))} is no field of a {cls.__name__}")
        hints, values = self._annotations(cls), {}
        for name, field in stored.items():
            if name in node:
                values[name] = self.decode(node[name], hints[name], _within(place, name))
            elif field.default is MISSING and field.default_factory is MISSING:
                raise KeyError(_within(place, name))
        built = self._built[id(node)] = cls(**values)
        self._check(built)
        return built

    def _annotations(self, cls: type) -> dict[str, Any]:
        """The fields' types. A kind that holds its own union cannot import it, so names that its
        module lacks are sought in the modules of the classes met before it."""
        if cls not in self._hints:
            modules = [vars(sys.modules[known.__module__]) for known in (cls, *self._hints)]
            self._hints[cls] = get_type_hints(cls, localns=ChainMap(*modules))
        return self._hints[cls]


def _within(place: str, name: str) -> str:
    return f"{place}.{name}" if place else name


def _is_tagged(node: Any, tag: str) -> bool:
    return isinstance(node, dict) and tag in node


def _plain_type(node: Any) -> type:
    """The type that a node stands for by itself, which is never a dataclass."""
    if isinstance(node, dict):
        tagged = {NPY: np.ndarray, ITEMS: dict, FLOAT: float, COMPLEX: complex}
        return next((kind for tag, kind in tagged.items() if tag in node), NoneType)
    return tuple if isinstance(node, list) else type(node)


def _scalar(node: Any, kind: Any, place: str) -> Any:
    if kind is complex and _is_tagged(node, COMPLEX):
        real, imaginary = (_scalar(part, float, place) for part in node[COMPLEX])
        return complex(real, imaginary)
    if kind in (float, complex) and _is_tagged(node, FLOAT):
        return float(node[FLOAT])
    if kind in (NoneType, bool, int, float, str) and type(node) is kind:
        return node
    if type(node) in (int, float):
        if kind in (float, complex):
            return node
        if (kind is int and node == int(node)) or (kind is bool and node in (0, 1)):
            return kind(node)
    raise _MismatchError(place)
