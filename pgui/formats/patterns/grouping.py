"""Which patterns are the same port: a port may be spread over files, by cut, part or frequency.

Files that hold the same kind of data are different ports. Between kinds, files are paired by what
varies in their names.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from pgui.common import InputError, list_some
from pgui.formats.patterns import name_parsing
from pgui.formats.patterns.joining import unlike
from pgui.formats.patterns.port import PortPattern
from pgui.formats.units import format_frequency

_WORD = re.compile(r"\d+|[^\W\d_]+|.", re.DOTALL)
_COMPONENT_IN_NAME = re.compile(
    r"theta|phi|co|cross|cx|xp|eth|eph|[lr]hc|[lr]cp|l3[xy]|re[xyz]|pol|hor|ver|ludwig"
    r"|(?<![a-z])(e[_ (]?[xyzhv]|[hv])(?![a-z])",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Source:
    """What one file holds under one name, or all that is held of one port."""

    name: str
    pieces: list[PortPattern] = field(default_factory=list)

    @property
    def frequencies_hz(self) -> frozenset[float | None]:
        return frozenset(piece.frequency_hz for piece in self.pieces)

    @property
    def layout(self) -> frozenset[tuple[tuple[float, ...], str]]:
        """Which planes and which parts of the field it holds."""
        return frozenset((piece.planes, piece.content) for piece in self.pieces)

    @property
    def words(self) -> list[str]:
        path = self.pieces[0].path
        return _WORD.findall(f"{path.parent.name}/{path.stem}/{self.name}".casefold())


def sources_of(pieces: Sequence[PortPattern]) -> list[Source]:
    sources: dict[tuple[object, str], Source] = {}
    for piece in pieces:
        sources.setdefault((piece.path, piece.name), Source(piece.name)).pieces.append(piece)
    return list(sources.values())


def _kinds(sources: Sequence[Source]) -> list[list[Source]]:
    """The sources that are alike: of one layout, and with a frequency in common."""
    kinds: dict[object, list[list[Source]]] = defaultdict(list)
    for source in sources:
        alike = kinds[source.layout]
        kind = next((k for k in alike if k[0].frequencies_hz & source.frequencies_hz), None)
        if kind is None:
            alike.append([source])
        else:
            kind.append(source)
    return [kind for alike in kinds.values() for kind in alike]


def _shared_start(names: list[list[str]]) -> int:
    """How many words all the names begin with."""
    differ = [len(set(column)) > 1 for column in zip(*names, strict=False)]
    return [*differ, True].index(True)


def _varying(names: list[list[str]]) -> list[tuple[str, ...]]:
    """Of each name, the words in which the names differ."""
    if len({len(words) for words in names}) == 1:
        columns = [column for column in zip(*names, strict=True) if len(set(column)) > 1]
        return [tuple(column[n] for column in columns) for n in range(len(names))]
    start = _shared_start(names)
    end = _shared_start([words[start:][::-1] for words in names])
    return [tuple(words[start : len(words) - end]) for words in names]


def _by_port(kind: list[Source]) -> dict[tuple[str, ...], Source]:
    """By what tells them apart: their own names, or else their paths as well."""
    names = [name_parsing.without_marks(source.name).casefold() for source in kind]
    if len(set(names)) == len(names):
        keys = _varying([_WORD.findall(name) for name in names])
    else:
        keys = _varying([source.words for source in kind])
    return dict(zip(keys, kind, strict=True))


def mismatch(first: Source, other: Source, advice: str = "") -> InputError:
    """Why two sources are not ports of one set."""
    mine, theirs = other.pieces[0], first.pieces[0]
    if not first.frequencies_hz & other.frequencies_hz:
        wanted, held = (
            list_some([format_frequency(hz) for hz in sorted(filter(None, s.frequencies_hz))], 12)
            or "an unstated frequency"
            for s in (first, other)
        )
        error = InputError(
            f"{mine.path} has no data at {wanted}, only at {held}. Every port needs the same "
            "frequency: choose one that all the files hold, or export them alike."
        )
    elif mine.content != theirs.content:
        error = unlike("the components", mine, mine.content, theirs, theirs.content)
    else:
        planes = [
            sorted({phi for piece in s.pieces for phi in piece.planes}) for s in (other, first)
        ]
        grids = [list_some([f"{phi:g}°" for phi in each]) for each in planes]
        error = unlike("the planes φ =", mine, grids[0], theirs, grids[1])
    return InputError(f"{error}{advice}")


def _are_one_port(sources: Sequence[Source]) -> bool:
    """Not if their names number different ports, or they may be the ports of two polarizations."""
    numbers = {name_parsing.port_numbers_in(source.name) for source in sources} - {()}
    components = [{name for piece in s.pieces for name in piece.components} for s in sources]
    apart = any(
        not own & components[0] and "total" not in own | components[0] for own in components
    )
    named = all(_COMPONENT_IN_NAME.search(name_parsing.without_marks(s.name)) for s in sources)
    return len(numbers) < 2 and (named or not apart)


def _common_name(sources: Sequence[Source]) -> str:
    """The words that all the names share."""
    names = [_WORD.findall(name_parsing.without_marks(source.name)) for source in sources]
    if len({len(words) for words in names}) == 1:
        shared = [words[0] for words in zip(*names, strict=True) if len(set(words)) == 1]
    else:
        shared = [word for word in names[0] if all(word in words for words in names)]
    return name_parsing.tidied("".join(shared)) or sources[0].name


def ports_of(sources: Sequence[Source]) -> tuple[list[Source], list[str]]:
    """The ports in the order of their first files, and a note if any was put together."""
    kinds = _kinds(sources)
    if len(kinds) == 1:
        return list(sources), []
    first, *others = map(_by_port, kinds)
    for kind, other in zip(kinds[1:], others, strict=True):
        if not len(kinds[0]) == len(first) == len(kind) or other.keys() != first.keys():
            advice = (
                " If the files are parts of the same ports, every port needs each part, under "
                f"names that pair up: there are {len(kinds[0])} like the one and {len(kind)} like "
                "the other."
            )
            raise mismatch(kinds[0][0], kind[0], advice * (min(len(kind), len(kinds[0])) > 1))
    ports = []
    for key, source in first.items():
        parts = [source, *(other[key] for other in others)]
        if not _are_one_port(parts):
            raise mismatch(source, parts[1])
        ports.append(
            Source(_common_name(parts), [piece for part in parts for piece in part.pieces])
        )
    example = list_some([kind[0].name for kind in kinds], 4)
    return ports, [f"A port is put together from {len(kinds)} parts, such as {example}."]
