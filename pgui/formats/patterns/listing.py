"""The files of an import in port order, and the listing of folders."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from pgui.common import InputError
from pgui.formats import files
from pgui.formats.patterns import index
from pgui.formats.patterns.detection import READERS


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


def files_in(folder: Path) -> list[Path]:
    try:
        return sorted(
            (path for path in folder.iterdir() if path.is_file()),
            key=lambda path: files.natural_key(path.name),
        )
    except OSError as error:
        raise InputError(f"{folder} cannot be listed: {error.strerror}.") from None


def subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir() and path.name[0] != ".")
