"""The format of a pattern file, told from its first lines, and that of a set of files."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from pgui.common import InputError
from pgui.formats import files
from pgui.formats.patterns import index
from pgui.formats.patterns.readers import chamber, cst_txt, ffd, ffe, ffs, msi, nec, report, ticra

READERS = {
    "ffd": ffd,
    "ffs": ffs,
    "ffe": ffe,
    "cst": cst_txt,
    "cut": ticra,
    "nec": nec,
    "msi": msi,
    "report": report,
    "chamber": chamber,
}
"""In the order in which they are asked: the plainer a format, the later."""
_OWN_SUFFIXES = ("ffd", "ffs", "ffe", "cut", "msi")
HOW_TO_EXPORT = (
    "pgui reads HFSS ffd sets and report CSVs, CST ffs and txt, FEKO ffe, TICRA cuts, NEC-2 "
    "listings, MSI files and tables of angle against level. In HFSS, export the antenna parameters "
    "with element patterns, or a far-field report for each port."
)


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
    return suffix if name in (None, "chamber") and suffix in _OWN_SUFFIXES else name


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


def format_of(kinds: dict[Path, str | None], where: str) -> tuple[str, list[Path]]:
    """The format that most of the files have, and those files."""
    usable = _usable(kinds)
    counts = Counter(kind for kind in usable.values() if kind)
    if not counts:
        for path in [path for path, kind in kinds.items() if kind == "other report"][:1]:
            next(report.read(path))  # raises, naming what the report holds
        raise InputError(f"{where} holds no element patterns. {HOW_TO_EXPORT}")
    (kind, count), *others = counts.most_common()
    if others and others[0][1] == count:
        names = " and ".join(READERS[name].NAME for name in counts)
        raise InputError(f"{where} holds {names} files. Pick the files of one format.")
    return kind, [path for path in usable if usable[path] == kind]
