"""Values are stored by their annotations, and nothing else can be built from a file."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np
import pytest

from pgui.common import Complex
from pgui.formats.storage.saved import SavedDesign
from pgui.formats.storage.values import Decoder, Encoder


@dataclass(frozen=True, eq=False)
class Leaf:
    samples: Complex
    kind: str = "a field may have this name"


@dataclass(frozen=True)
class Branch:
    parts: tuple[Leaf | Branch, ...]


@dataclass(frozen=True)
class Tree:
    root: Leaf | Branch | None = None
    levels: tuple[tuple[float, float | None], ...] = ()
    feeds: tuple[complex, ...] = ()
    table: dict[float, Leaf] | None = None
    either: str | float | int = 0
    mode: Literal["up", "down"] = "up"
    count: int = 1
    free: Any = None


def stored(value):
    encoder = Encoder()
    return json.loads(json.dumps(encoder.encode(value), allow_nan=False)), encoder.arrays


def rebuilt(document, arrays=None):
    return Decoder(document, lambda node: arrays[node["$npy"]]).decode(document, Tree)


@pytest.mark.parametrize("either", ["inf", math.inf, 3, 3.0])
def test_plain_values_come_back_equal_and_of_their_type(either):
    tree = Tree(
        levels=((-math.inf, None), (np.float32(0.5), 0.1 + 0.2)),
        feeds=(1 - 2j, complex(math.inf, 0), 1.0),
        either=either,
        mode="down",
        count=np.int64(3),
        free=((1.0, (2, "x", None, True)), {"class": 1j}),
    )
    opened = rebuilt(*stored(tree))
    assert opened == tree
    assert type(opened.either) is type(either)


def test_what_appears_twice_is_stored_once_and_is_one_object_again():
    leaf = Leaf(np.array([1j, np.nan]))
    twin = Leaf(leaf.samples)
    document, arrays = stored(Tree(Branch((leaf, Branch((leaf, twin)))), table={1e9: leaf}))
    assert len(arrays) == 1
    opened = rebuilt(dict(reversed(document.items())), arrays)
    first, inner = opened.root.parts
    assert first is inner.parts[0] is opened.table[1e9] is not inner.parts[1]


def test_a_missing_field_takes_its_default():
    assert rebuilt({"count": 4.0}) == Tree(count=4)


@pytest.mark.parametrize(
    ("document", "place"),
    [
        ({"root": {"class": "Tree"}}, "root"),
        ({"root": {"class": "os.system"}}, "root"),
        ({"root": {"class": "Leaf"}}, "root.samples"),
        ({"root": {"class": "Branch", "parts": [3]}}, "root.parts.0"),
        ({"free": {"class": "Branch", "parts": []}}, "free"),
        ({"levels": [[1.0]]}, "levels.0"),
        ({"levels": [["1", 2]]}, "levels.0.0"),
        ({"levels": [[True, 2]]}, "levels.0.0"),
        ({"count": 1.5}, "count"),
        ({"count": None}, "count"),
        ({"mode": "sideways"}, "mode"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_anything_else_is_refused_by_its_place(document, place):
    with pytest.raises((TypeError, ValueError, KeyError), match=place):
        rebuilt(document)


def test_every_annotation_of_a_saved_design_is_one_that_can_be_stored():
    decoder, classes, waiting = Decoder({}, None), {}, [SavedDesign]
    while waiting:
        annotation = waiting.pop()
        kind = get_origin(annotation)
        if is_dataclass(annotation):
            if annotation.__name__ not in classes:
                hints = decoder._annotations(annotation)
                waiting += [hints[field.name] for field in fields(annotation) if field.init]
            assert classes.setdefault(annotation.__name__, annotation) is annotation
        elif kind is None:
            assert annotation in (Any, ..., type(None), bool, int, float, complex, str, np.ndarray)
        elif kind not in (np.ndarray, Literal):
            assert kind in (Union, UnionType, tuple, list, Sequence, dict, Mapping)
            waiting += get_args(annotation)
    assert {"Design", "ImportedArray", "PatternSet", "KeepOut"} <= classes.keys()
