"""Tables whose titles are not understood, which may be patterns once the user has mapped them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pgui.common import InputError
from pgui.formats.patterns.detection import HOW_TO_EXPORT, detect
from pgui.formats.patterns.listing import files_in
from pgui.formats.patterns.readers import chamber
from pgui.formats.patterns.readers.chamber_columns import Title, parse_titles
from pgui.formats.patterns.readers.chamber_mapping import mapping_in, unclear
from pgui.formats.patterns.readers.chamber_matrix import Matrix
from pgui.formats.patterns.readers.chamber_values import with_roles
from pgui.formats.tables.choices import PATTERN_PREFIX, TableChoices
from pgui.formats.tables.table import Table
from pgui.formats.touchstone import is_touchstone

_UNKNOWN_KINDS = (None, "other report", "workbook")
_TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".tab", ".dat", ".prn", ".asc", ".xlsx", ".xlsm", "")
"""In a folder, only such files are opened in search of a table."""
_FEWEST_ROWS = 3
_MOST_SAMPLED = 8
"""So many files are enough to tell the patterns from what else a folder holds."""


def _table_in(path: Path, choices: TableChoices) -> Table | None:
    try:
        layouts = chamber.layouts_in(path, choices, any_table=True)
    except InputError:
        return None
    tables = [each.table if isinstance(each, Matrix) else each for each in layouts.values()]
    return next((t for t in tables if len(t.rows) >= _FEWEST_ROWS and len(t.titles) > 1), None)


def alike_tables(paths: Iterable[Path], choices: TableChoices) -> dict[Path, Table]:
    """The files that hold tables of one width: the most of them, or else the longest table."""
    paths = [path for path in paths if not path.name.startswith((".", "~$"))]
    by_width: dict[int, dict[Path, Table]] = defaultdict(dict)
    for path in paths:
        is_likely = len(paths) == 1 or path.suffix.lower() in _TABLE_SUFFIXES
        if is_likely and (table := _table_in(path, choices)):
            by_width[len(table.titles)][path] = table

    def size(tables: dict[Path, Table]) -> tuple[int, int]:
        return len(tables), sum(len(table.rows) for table in tables.values())

    return max(by_width.values(), key=size, default={})


@dataclass(frozen=True)
class Sample:
    """One table of an import, as it stands in the file at ``path``, for the user to map.

    ``titles`` say how its columns are read unaided; a matrix's numbered columns have none.
    ``sheets`` are those of its workbook that hold a table.
    """

    path: Path
    table: Table
    titles: list[Title]
    sheets: tuple[str, ...]


def sample_of(picked: Sequence[Path], choices: TableChoices) -> Sample | None:
    """The first table among these files and folders, if they hold no simulator's patterns."""
    paths = [path for each in picked for path in (files_in(each) if each.is_dir() else [each])]
    kinds = {path: detect(path) for path in paths[:_MOST_SAMPLED] if not is_touchstone(path)}
    if any(kind not in (*_UNKNOWN_KINDS, "chamber") for kind in kinds.values()):
        return None
    known = [path for path, kind in kinds.items() if kind == "chamber"]
    if (path := next(iter(alike_tables(known or kinds, choices)), None)) is None:
        return None
    layout = next(iter(chamber.layouts_in(path, choices, any_table=True).values()))
    table, count = (layout.table, layout.first) if isinstance(layout, Matrix) else (layout, None)
    sheets = tuple(chamber.layouts_in(path, replace(choices, sheet=None), any_table=True))
    return Sample(path, table, with_roles(table, parse_titles(table.titles))[:count], sheets)


def with_mapped_tables(
    kinds: dict[Path, str | None], where: str, choices: TableChoices
) -> dict[Path, str | None]:
    """Where no file is a known pattern, the tables that the user has mapped; or else a question."""
    is_mapped = mapping_in(choices).names_columns
    if is_mapped:  # three bare columns begin as an ffd does
        bare = [p for p, kind in kinds.items() if kind == "ffd" and p.suffix.lower() != ".ffd"]
        kinds = kinds | dict.fromkeys(bare)
    if any(kind not in _UNKNOWN_KINDS for kind in kinds.values()):
        return kinds
    if any(kind == "workbook" and chamber.in_workbook(path) for path, kind in kinds.items()):
        return kinds
    tables = alike_tables(kinds, choices)
    if is_mapped:  # a lone file goes to the reader, which says what is wrong with it
        return kinds | dict.fromkeys(kinds if len(kinds) == 1 else tables, "chamber")
    if not tables or "other report" in kinds.values():
        return kinds
    path, table = next(iter(tables.items()))
    prefix = PATTERN_PREFIX * bool(choices.contested & {"gain", "angle"})
    raise unclear(
        f"{where} holds no element patterns that are understood. {path.name} has the columns "
        f"{table.listed_titles}. If it is a pattern, say which is which "
        f"(--columns {prefix}angle=1,{prefix}gain=2). {HOW_TO_EXPORT}"
    )
