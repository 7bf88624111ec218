"""From what the user picked to the list of pattern files, in port order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pgui.antenna.geometry import MAX_PORTS
from pgui.common import InputError, Progress, Steps, list_some
from pgui.formats import files
from pgui.formats.patterns import name_parsing
from pgui.formats.patterns.detection import HOW_TO_EXPORT, READERS, detect, format_of
from pgui.formats.patterns.indexed import best_index, from_index, with_index_beside
from pgui.formats.patterns.listing import Listing, files_in, subfolders
from pgui.formats.patterns.plain_tables import alike_tables, with_mapped_tables
from pgui.formats.patterns.readers.chamber_mapping import mapping_in
from pgui.formats.tables.choices import TableChoices
from pgui.formats.touchstone import is_touchstone


def _key(path: Path) -> list[tuple[int, int, str]]:
    """The words and numbers of a file's name, without its frequency and its plane."""
    return files.natural_key(name_parsing.without_marks(path.stem) + path.suffix)


def _family(path: Path) -> tuple[str, ...]:
    """A file's name without its numbers."""
    return tuple(text for _, _, text in _key(path))


def _numbering_gaps(paths: list[Path]) -> list[int]:
    """The numbers that are missing from files that are plainly numbered one by one."""
    keys = sorted({tuple(number for kind, number, _ in _key(p) if kind == 0) for p in paths})
    if min(Counter(map(_family, paths)).values()) < 2 or len({len(key) for key in keys}) > 1:
        return []
    varying = [column for column in zip(*keys, strict=True) if len(set(column)) > 1]
    if len(varying) != 1:
        return []
    (numbers,) = varying
    if not 0 < numbers[-1] - numbers[0] + 1 - len(numbers) < len(numbers):
        return []
    if len(numbers) > 2 and len({b - a for a, b in pairwise(numbers)}) == 1:
        return []  # every second port, say
    return sorted(set(range(numbers[0], numbers[-1])) - set(numbers))


def _named_as_sums(paths: list[Path]) -> list[Path]:
    """CST's runs of several ports together, where those ports have files of their own."""
    runs = {path: set(name_parsing.combined_ports_in(path.name)) for path in paths}
    alone = {n for path in paths if not runs[path] for n in name_parsing.port_numbers_in(path.name)}
    return [path for path in paths if runs[path] & alone]


def _from_files(kinds: dict[Path, str | None], where: str, whole_folder: bool) -> Listing:
    kind, paths = format_of(kinds, where)
    used, sums = set(paths), _named_as_sums(paths)
    paths = [path for path in paths if path not in sums]
    families = {path: _family(path) for path in kinds}
    family, members = Counter(families[path] for path in paths).most_common(1)[0]
    strays = [path for path in paths if families[path] != family]
    strays = strays if whole_folder and members >= max(3, 3 * len(strays)) else []
    paths = [path for path in paths if path not in strays]
    for path in kinds:
        if path not in used and members > 1 and families[path] == family:
            raise InputError(
                f"{path} is named like the other ports, but is no {READERS[kind].NAME} "
                "pattern. It is empty or damaged: export it again."
            )
    if len(paths) > MAX_PORTS:
        raise InputError(f"{where} holds {len(paths):,} patterns; the limit is {MAX_PORTS:,}.")
    if whole_folder and (gaps := _numbering_gaps(paths)):
        raise InputError(
            f"{where}: The files' numbers skip {list_some([str(gap) for gap in gaps])}. A pattern "
            "file is missing. To import without it, pick the files themselves, not the folder."
        )
    skipped = [path.name for path in kinds if path not in used]
    listing = Listing(kind, paths, strays=strays, sums=sums, skipped=skipped)
    return with_index_beside(listing) if kind == "ffd" and not whole_folder else listing


def _patterns_in(picked: Sequence[Path], tables: TableChoices) -> Steps[Listing]:
    if not picked:
        raise InputError("No pattern files were given.")
    whole_folder = len(picked) == 1 and picked[0].is_dir()
    inside = (files_in(path) if path.is_dir() else [path] for path in picked)
    beside = list(dict.fromkeys(path for paths in inside for path in paths))
    beside = [path for path in beside if not is_touchstone(path)]
    beside.sort(key=lambda path: files.natural_key(path.name))
    if len(beside) > 4 * MAX_PORTS:
        raise InputError(f"{len(beside):,} files are too many; the limit is {MAX_PORTS:,} ports.")
    kinds: dict[Path, str | None] = {}
    for number, path in enumerate(beside):
        yield Progress("Looking at the files", number / len(beside))
        hidden = path.name.startswith((".", "~$")) and path not in picked
        kinds[path] = None if hidden else detect(path)
    if indexes := [path for path, kind in kinds.items() if kind == "index"]:
        best = best_index(indexes)
        return from_index(best, beside if len(beside) > 1 else files_in(best.parent))
    inner = subfolders(picked[0]) if whole_folder and not any(kinds.values()) else []
    if inner and not (mapping_in(tables).names_columns and alike_tables(kinds, tables)):
        if len(inner) == 1:
            return (yield from _patterns_in(inner, tables))
        raise InputError(
            f"{picked[0]} holds no patterns itself. Pick one of its folders: "
            f"{list_some([path.name for path in inner])}. {HOW_TO_EXPORT}"
        )
    where = str(picked[0]) if len(picked) == 1 else "The selection"
    return _from_files(with_mapped_tables(kinds, where, tables), where, whole_folder)


def discover(picked: Sequence[Path], tables: TableChoices | None = None) -> Steps[Listing]:
    """An index, or any number of folders and files. A Touchstone file may be among them."""
    networks = [path for path in picked if is_touchstone(path) and path.is_file()]
    if networks and len(networks) == len(picked):
        raise InputError(f"{picked[0]} holds S-parameters, but no patterns. Pick it with them.")
    others = [path for path in picked if path not in networks]
    listing = yield from _patterns_in(others, tables or TableChoices())
    return replace(listing, touchstone=networks[0]) if len(networks) == 1 else listing
