"""The pattern files that an index names."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path, PurePosixPath

from pgui.common import InputError, list_some
from pgui.formats.patterns import index
from pgui.formats.patterns.detection import detect
from pgui.formats.patterns.listing import Listing, files_in, subfolders
from pgui.formats.touchstone import is_touchstone

_INDEX_SUFFIXES = (".txt", ".xml", ".json")


def _locate(index_path: Path, entries: list[index.Entry]) -> list[Path]:
    """Each entry's file: beside the index or one folder down, in any letter case."""
    folder = index_path.parent
    known: dict[str, list[Path]] = {}
    for where in (folder, *subfolders(folder)):
        for path in files_in(where):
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


def from_index(path: Path, beside: list[Path]) -> Listing:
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


def with_index_beside(listing: Listing) -> Listing:
    """For ffd files picked from a set: with the powers and the frequency that its index states."""
    try:
        beside = files_in(listing.paths[0].parent)
        indexes = [
            p for p in beside if p.suffix.lower() in _INDEX_SUFFIXES and detect(p) == "index"
        ]
        whole = from_index(path := best_index(indexes), []) if indexes else None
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


def best_index(indexes: list[Path]) -> Path:
    """HFSS and PyAEDT write one set's index in several formats; xml and json hold the powers."""
    if len({path.parent for path in indexes}) > 1:
        raise InputError(
            f"Several sets were picked: {list_some(list(map(str, indexes)))}. Pick one."
        )
    listed = {
        tuple(PurePosixPath(e.file_name.replace("\\", "/")).stem for e in index.read(path).entries)
        for path in (indexes if len(indexes) > 1 else [])
    }
    if len(listed) > 1:
        names = list_some([path.name for path in indexes])
        raise InputError(f"{indexes[0].parent} holds several sets: {names}. Pick one index.")
    return min(indexes, key=lambda path: path.suffix.lower() == ".txt")
