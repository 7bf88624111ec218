"""From what the user picked to the list of pattern files, in port order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path, PurePosixPath

from pgui.antenna.geometry import MAX_PORTS
from pgui.common import InputError, Progress, Steps, list_some
from pgui.formats import files
from pgui.formats.patterns import cst_txt, ffd, ffe, ffs, index, report

READERS = {"ffd": ffd, "ffs": ffs, "ffe": ffe, "cst": cst_txt, "report": report}
FORMAT_NAMES = {
    "ffd": "HFSS ffd",
    "ffs": "CST ffs",
    "ffe": "FEKO ffe",
    "cst": "CST text",
    "report": "HFSS report",
}
_HOW = (
    "pgui reads HFSS ffd sets and report CSVs, CST ffs and txt, and FEKO ffe. In HFSS, export "
    "the antenna parameters with element patterns, or a far-field report for each port."
)


@dataclass(frozen=True)
class Listing:
    """``entries`` is empty without an index, or else holds one for each of ``paths``."""

    format: str
    paths: list[Path]
    entries: list[index.Entry] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def detect(path: Path) -> str | None:
    """The format by content: a reader's key, "index", "gain report", "other report", or None."""
    head = files.decode(files.read_text(path, 16_384))
    lines = [line for line in head.split("\n") if line.strip(' \t,;"')][:30]
    if index.recognizes(lines):
        return "index"
    for name, reader in READERS.items():
        if reader.recognizes(lines):
            return report.content(lines) if name == "report" else name
    # A damaged pattern file goes to its reader, which says what is wrong with it.
    suffix = path.suffix.lower().lstrip(".")
    return suffix if suffix in ("ffd", "ffs", "ffe") else None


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
    entries, notes = index.read(path)
    paths = _locate(path, entries)
    used = {path, *paths}
    skipped = [other.name for other in beside if other not in used]
    unlisted = [name for name in skipped if name.lower().endswith(".ffd")]
    warning = f"{path.name} does not list {list_some(unlisted)}. Is the index cut short?"
    return Listing("ffd", paths, entries, skipped, notes, [warning] if unlisted else [])


def _best_index(indexes: list[Path]) -> Path:
    """HFSS and PyAEDT write one set's index in several formats; xml and json hold the powers."""
    listed = {
        tuple(PurePosixPath(e.file_name.replace("\\", "/")).stem for e in index.read(path)[0])
        for path in (indexes if len(indexes) > 1 else [])
    }
    if len(listed) > 1:
        names = list_some([path.name for path in indexes])
        raise InputError(f"{indexes[0].parent} holds several sets: {names}. Pick one index.")
    return min(indexes, key=lambda path: path.suffix.lower() == ".txt")


def _family(path: Path) -> tuple[str, ...]:
    """A file's name without its numbers."""
    return tuple(text for _, _, text in files.natural_key(path.name))


def _numbering_gaps(paths: list[Path]) -> list[str]:
    keys = [[number for kind, number, _ in files.natural_key(p.name) if kind == 0] for p in paths]
    if len({_family(path) for path in paths}) > 1:
        return []
    varying = [column for column in zip(*keys, strict=True) if len(set(column)) > 1]
    if len(varying) != 1 or not 0 < max(varying[0]) - min(varying[0]) + 1 - len(paths) < len(paths):
        return []
    if len(paths) > 2 and len({b - a for a, b in pairwise(varying[0])}) == 1:
        return []  # every second port, say
    gaps = sorted(set(range(min(varying[0]), max(varying[0]))) - set(varying[0]))
    return [f"The files' numbers skip {list_some([str(gap) for gap in gaps])}."]


def _from_files(kinds: dict[Path, str | None], where: str, whole_folder: bool) -> Listing:
    if not READERS.keys() & kinds.values():  # gains serve only where there are no fields
        kinds = {path: "report" if kind == "gain report" else kind for path, kind in kinds.items()}
    counts = Counter(kind for kind in kinds.values() if kind in READERS)
    if not counts:
        for path in [path for path, kind in kinds.items() if kind == "other report"][:1]:
            report.read(path, None)  # raises, naming what the report holds
        raise InputError(f"{where} holds no element patterns. {_HOW}")
    (kind, count), *others = counts.most_common()
    if others and others[0][1] == count:
        names = " and ".join(FORMAT_NAMES[name or ""] for name in counts)
        raise InputError(f"{where} holds {names} files. Pick the files of one format.")
    paths = [path for path in kinds if kinds[path] == kind]
    family, members = Counter(map(_family, paths)).most_common(1)[0]
    strays = [path for path in paths if _family(path) != family]
    warnings = []
    if whole_folder and strays and members >= max(3, 3 * len(strays)):
        paths = [path for path in paths if path not in strays]
        warnings.append(
            f"{list_some([path.name for path in strays])}: named unlike the other patterns, so "
            "not taken as ports. Pick the files themselves to include them."
        )
    for path in kinds:
        if kinds[path] != kind and members > 1 and _family(path) == family:
            raise InputError(
                f"{path} is named like the other ports, but is no {FORMAT_NAMES[kind or '']} "
                "pattern. It is empty or damaged: export it again."
            )
    if len(paths) > MAX_PORTS:
        raise InputError(f"{where} holds {len(paths):,} patterns; the limit is {MAX_PORTS:,}.")
    gaps = _numbering_gaps(paths) if whole_folder else []
    if gaps:
        raise InputError(
            f"{where}: {gaps[0]} A pattern file is missing. To import without it, pick the files "
            "themselves instead of the folder."
        )
    used = set(paths)
    skipped = [path.name for path in kinds if path not in used]
    return Listing(kind or "", paths, skipped=skipped, warnings=warnings)


def discover(picked: Sequence[Path]) -> Steps[Listing]:
    """A folder, an index, or any number of files."""
    if not picked:
        raise InputError("No pattern files were given.")
    whole_folder = len(picked) == 1 and picked[0].is_dir()
    beside = _files_in(picked[0]) if whole_folder else list(dict.fromkeys(picked))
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
            return (yield from discover(inner))
        raise InputError(
            f"{picked[0]} holds no patterns itself. Pick one of its folders: "
            f"{list_some([path.name for path in inner])}. {_HOW}"
        )
    return _from_files(kinds, str(picked[0]) if len(picked) == 1 else "The selection", whole_folder)
