"""The files that a command names: which are inputs, and what their wildcards stand for."""

from __future__ import annotations

import glob
from argparse import Namespace
from pathlib import Path

from pgui.common import InputError, list_some
from pgui.formats.files import natural_key

_FILES_AS_TEXT = ("element", "second_element")
"""Flags that take a file's name among other words, and so are not parsed as paths."""


def _is_output(flag: str) -> bool:
    return flag in ("out", "save", "edit_sources") or flag.endswith("_out")


def _named(options: Namespace, flag: str) -> list[Path]:
    value = getattr(options, flag)
    if flag in _FILES_AS_TEXT and value:
        return [Path(value)]
    return [
        each for each in (value if isinstance(value, list) else [value]) if isinstance(each, Path)
    ]


def outputs(options: Namespace) -> dict[str, Path]:
    """All that the command writes, by flag."""
    flags = filter(_is_output, vars(options))
    return {flag: path for flag in flags for path in _named(options, flag)}


def input_flags(options: Namespace) -> list[str]:
    """Those that name a file to read, but for the saved design."""
    flags = [flag for flag in vars(options) if not _is_output(flag) and flag != "design"]
    return [flag for flag in flags if _named(options, flag)]


def inputs(options: Namespace) -> list[Path]:
    """All that the command reads, but for the saved design."""
    return [path for flag in input_flags(options) for path in _named(options, flag)]


def _expanded(path: Path) -> list[Path]:
    """Only * and ? are wildcards, as on Windows. Brackets are common in CST's file names."""
    if not set("*?") & set(str(path)) or path.exists():
        return [path]
    found = glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207 (takes absolute patterns)
    if not found:
        raise InputError(f"No file matches {path}.")
    return [Path(name) for name in sorted(found, key=natural_key)]


def expand_wildcards(options: Namespace) -> None:
    """Do for the inputs what a Unix shell does, and cmd and PowerShell leave to the program."""
    for flag, value in vars(options).items():
        given = [] if _is_output(flag) else _named(options, flag)
        found = [match for path in given for match in _expanded(path)]
        if found == given:
            continue
        if isinstance(value, list):
            setattr(options, flag, found)
        elif len(found) == 1:
            setattr(options, flag, type(value)(found[0]))
        else:
            names = list_some([path.name for path in found])
            raise InputError(f"{value} matches {names}, where one file is needed.")
