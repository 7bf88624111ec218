"""From what the user picked to the list of pattern files, in port order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path, PurePosixPath

from pgui.antenna.geometry import MAX_PORTS
from pgui.common import InputError, Progress, Steps, list_some
from pgui.formats import files
from pgui.formats.patterns import index, marks
from pgui.formats.patterns.readers import chamber, cst_txt, ffd, ffe, ffs, nec, report, ticra
from pgui.formats.touchstone import is_touchstone

READERS = {
    "ffd": ffd,
    "ffs": ffs,
    "ffe": ffe,
    "cst": cst_txt,
    "cut": ticra,
    "nec": nec,
    "report": report,
    "chamber": chamber,
}
"""In the order in which they are asked: the plainer a format, the later."""
_HOW = (
    "pgui reads HFSS ffd sets and report CSVs, CST ffs and txt, FEKO ffe, TICRA cuts, NEC-2 "
    "listings and tables of angle against level. In HFSS, export the antenna parameters with "
    "element patterns, or a far-field report for each port."
)
_INDEX_SUFFIXES = (".txt", ".xml", ".json")


@dataclass(frozen=True)
class Listing:
    """``entries`` is empty without an index, or else holds one for each of ``paths``.

    ``entries_beside`` are those of an index that lies beside the files, but was not picked.
    ``strays`` are patterns that are named unlike the ports, and ``sums`` those that are named as
    several ports driven together. ``touchstone`` was picked with the patterns. See Index for what
    an index states.
    """

    format: str
    paths: list[Path]
    entries: list[index.Entry] = field(default_factory=list)
    entries_beside: list[index.Entry] = field(default_factory=list)
    index_path: Path | None = None
    states_references: bool = False
    nominal_hz: float | None = None
    includes_phase: bool | None = None
    touchstone_name: str | None = None
    touchstone: Path | None = None
    strays: list[Path] = field(default_factory=list)
    sums: list[Path] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    set_warnings: list[str] = field(default_factory=list)

    @property
    def format_name(self) -> str:
        return READERS[self.format].NAME


def detect(path: Path) -> str | None:
    """The format by content: a reader's key, "index", one of ``report.content``, or None."""
    suffix = path.suffix.lower().lstrip(".")
    if suffix == "xlsx":
        return "workbook"
    head = files.decode(files.read_text(path, 16_384))
    lines = [line for line in head.split("\n") if line.strip(' \t,;"')][:30]
    if index.recognizes(lines):
        return "index"
    name = next((name for name, reader in READERS.items() if reader.recognizes(lines)), None)
    if name == "report":
        name = report.content(lines)
        # HFSS gives a quantity with no unit empty brackets.
        is_plain = name == "other report" and "[]" not in head and chamber.recognizes(lines)
        return "chamber" if is_plain else name
    # A damaged pattern file goes to its reader, which says what is wrong with it.
    return suffix if name in (None, "chamber") and suffix in ("ffd", "ffs", "ffe", "cut") else name


def _files_in(folder: Path) -> list[Path]:
    try:
        return sorted(
            (path for path in folder.iterdir() if path.is_file()),
            key=lambda path: files.natural_key(path.name),
        )
    except OSError as error:
        raise InputError(f"{folder} cannot be listed: {error.strerror}.") from None


def _subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir() and path.name[0] != ".")


def _locate(index_path: Path, entries: list[index.Entry]) -> list[Path]:
    """Each entry's file: beside the index or one folder down, in any letter case."""
    folder = index_path.parent
    known: dict[str, list[Path]] = {}
    for where in (folder, *_subfolders(folder)):
        for path in _files_in(where):
            known.setdefault(path.name.casefold(), []).append(path)
    paths, missing = [], []
    for entry in entries:
        relative = PurePosixPath(entry.file_name.replace("\\", "/"))
        name = relative.name.casefold()
        found = known.get(f"{name}.ffd") or known.get(name, [])
        wanted = relative.parent.name.casefold() or folder.name.casefold()
        found = [path for path in found if path.parent.name.casefold() == wanted] or found
        if len(found) > 1:
            raise InputError(
                f"{index_path}: {entry.file_name} could be {list_some([str(p) for p in found])}. "
                "Put the index beside the files that belong to it."
            )
        paths += found
        missing += [] if found else [entry.file_name]
    if missing:
        raise InputError(
            f"{index_path} names {len(missing)} of {len(entries)} field files that are missing: "
            f"{list_some(missing)}. Copy the .ffd files beside it, or export the antenna "
            "parameters again from HFSS with the element patterns."
        )
    return paths


def _from_index(path: Path, beside: list[Path]) -> Listing:
    found = index.read(path)
    paths = _locate(path, found.entries)
    used = {path, *paths}
    skipped = [other.name for other in beside if other not in used and not is_touchstone(other)]
    unlisted = [name for name in skipped if name.lower().endswith(".ffd")]
    warning = f"{path.name} does not list {list_some(unlisted)}. Is the index cut short?"
    return Listing(
        "ffd",
        paths,
        found.entries,
        index_path=path,
        states_references=found.states_references,
        nominal_hz=found.nominal_hz,
        includes_phase=found.includes_phase,
        touchstone_name=found.touchstone_name,
        skipped=skipped,
        notes=list(found.notes),
        warnings=[warning] if unlisted else [],
    )


def _with_index_beside(listing: Listing) -> Listing:
    """For ffd files picked from a set: with the powers and the frequency that its index states."""
    try:
        beside = _files_in(listing.paths[0].parent)
        indexes = [
            p for p in beside if p.suffix.lower() in _INDEX_SUFFIXES and detect(p) == "index"
        ]
        whole = _from_index(path := _best_index(indexes), []) if indexes else None
    except InputError:  # it was not asked for, so it must not stand in the way
        return listing
    entries = dict(zip(whole.paths, whole.entries, strict=True)) if whole else {}
    if whole is None or not entries.keys() >= set(listing.paths):
        return listing
    warning = (
        f"{path.name} beside the files gives their ports' names and locations, which are not used. "
        "Pick it or the folder, and choose the ports (--ports)."
    )
    return replace(
        listing,
        entries_beside=[entries[each] for each in listing.paths],
        nominal_hz=whole.nominal_hz,
        set_warnings=[warning],
    )


def _best_index(indexes: list[Path]) -> Path:
    """HFSS and PyAEDT write one set's index in several formats; xml and json hold the powers."""
    listed = {
        tuple(PurePosixPath(e.file_name.replace("\\", "/")).stem for e in index.read(path).entries)
        for path in (indexes if len(indexes) > 1 else [])
    }
    if len(listed) > 1:
        names = list_some([path.name for path in indexes])
        raise InputError(f"{indexes[0].parent} holds several sets: {names}. Pick one index.")
    return min(indexes, key=lambda path: path.suffix.lower() == ".txt")


def _key(path: Path) -> list[tuple[int, int, str]]:
    """The words and numbers of a file's name, without its frequency and its plane."""
    return files.natural_key(marks.without_marks(path.stem) + path.suffix)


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


def _usable(kinds: dict[Path, str | None]) -> dict[Path, str | None]:
    """With a reader's key for the files that serve, and None for the rest.

    Gains serve only where there are no fields, and plain tables where there is nothing else.
    """
    readers: dict[str | None, str] = {name: name for name in READERS if name != "chamber"}
    if not readers.keys() & kinds.values():
        readers["gain report"] = "report"
    if {"report", "gain report"} & set(kinds.values()) or not readers.keys() & kinds.values():
        readers["phase report"] = "report"
    if readers.keys() & kinds.values():
        return {path: readers.get(kind) for path, kind in kinds.items()}
    return {
        path: "chamber"
        if kind == "chamber" or (kind == "workbook" and chamber.in_workbook(path))
        else None
        for path, kind in kinds.items()
    }


def _format_of(kinds: dict[Path, str | None], where: str) -> tuple[str, list[Path]]:
    """The format that most of the files have, and those files."""
    usable = _usable(kinds)
    counts = Counter(kind for kind in usable.values() if kind)
    if not counts:
        for path in [path for path, kind in kinds.items() if kind == "other report"][:1]:
            next(report.read(path))  # raises, naming what the report holds
        raise InputError(f"{where} holds no element patterns. {_HOW}")
    (kind, count), *others = counts.most_common()
    if others and others[0][1] == count:
        names = " and ".join(READERS[name].NAME for name in counts)
        raise InputError(f"{where} holds {names} files. Pick the files of one format.")
    return kind, [path for path in usable if usable[path] == kind]


def _named_as_sums(paths: list[Path]) -> list[Path]:
    """CST's runs of several ports together, where those ports have files of their own."""
    runs = {path: set(marks.combined_ports_in(path.name)) for path in paths}
    alone = {n for path in paths if not runs[path] for n in marks.port_numbers_in(path.name)}
    return [path for path in paths if runs[path] & alone]


def _from_files(kinds: dict[Path, str | None], where: str, whole_folder: bool) -> Listing:
    kind, paths = _format_of(kinds, where)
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
    return _with_index_beside(listing) if kind == "ffd" and not whole_folder else listing


def _patterns_in(picked: Sequence[Path]) -> Steps[Listing]:
    if not picked:
        raise InputError("No pattern files were given.")
    whole_folder = len(picked) == 1 and picked[0].is_dir()
    beside = _files_in(picked[0]) if whole_folder else list(dict.fromkeys(picked))
    beside = [path for path in beside if not is_touchstone(path)]
    beside.sort(key=lambda path: files.natural_key(path.name))
    if len(beside) > 4 * MAX_PORTS:
        raise InputError(f"{len(beside):,} files are too many; the limit is {MAX_PORTS:,} ports.")
    kinds: dict[Path, str | None] = {}
    for number, path in enumerate(beside):
        yield Progress("Looking at the files", number / len(beside))
        hidden = whole_folder and path.name.startswith((".", "~$"))
        kinds[path] = None if hidden else detect(path)
    if indexes := [path for path, kind in kinds.items() if kind == "index"]:
        best = _best_index(indexes)
        return _from_index(best, beside if len(beside) > 1 else _files_in(best.parent))
    if whole_folder and not any(kinds.values()) and (inner := _subfolders(picked[0])):
        if len(inner) == 1:
            return (yield from _patterns_in(inner))
        raise InputError(
            f"{picked[0]} holds no patterns itself. Pick one of its folders: "
            f"{list_some([path.name for path in inner])}. {_HOW}"
        )
    return _from_files(kinds, str(picked[0]) if len(picked) == 1 else "The selection", whole_folder)


def discover(picked: Sequence[Path]) -> Steps[Listing]:
    """A folder, an index, or any number of files. A Touchstone file may be among them."""
    networks = [path for path in picked if is_touchstone(path) and path.is_file()]
    if networks and len(networks) == len(picked):
        raise InputError(f"{picked[0]} holds S-parameters, but no patterns. Pick it with them.")
    listing = yield from _patterns_in([path for path in picked if path not in networks])
    return replace(listing, touchstone=networks[0]) if len(networks) == 1 else listing
