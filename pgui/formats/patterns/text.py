"""A cursor over a pattern file, which knows its place for messages."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pgui.common import InputError, Real
from pgui.formats import files
from pgui.formats.patterns.scanner import scan_rows
from pgui.formats.tables.table import parse_number

CUT_NUMBER = (
    "the last number is shorter than the others and the line has no end, so the file seems cut "
    "short. If it is whole, add a line end."
)
_DECIMAL_COMMA = re.compile(rb"\d,\d+(?:[eE][-+]?\d+)?\"?[ \t;|]+\"?[-+]?\d")
_COMMENT = re.compile(r"(?:\s[#!%]|//).*")
_TOKEN = re.compile(r"[^\s;|\"]+")


class PatternText:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.data = files.read_text(path)
        self._bytes = np.frombuffer(self.data, np.uint8)
        self.at = self._line_start = 0

    def error(self, cause: str, at: int | None = None) -> InputError:
        """A message about the line last read, or the one that starts at byte ``at``."""
        line = self.data.count(b"\n", 0, self._line_start if at is None else at) + 1
        return InputError(f"{self.path}, line {line}: {cause}")

    def line(self) -> str | None:
        """The next line that is not empty, or None at the end."""
        while self.at < len(self.data):
            end = self.data.find(b"\n", self.at)
            end = len(self.data) if end < 0 else end
            self._line_start, self.at = self.at, end + 1
            text = files.decode(self.data[self._line_start : end])
            if text.strip(' \t,;"'):
                return text
        return None

    def peek(self) -> str | None:
        place = self.at, self._line_start
        text = self.line()
        self.at, self._line_start = place
        return text

    def skip(self, passed_over: Callable[[str], bool]) -> None:
        while (text := self.peek()) is not None and passed_over(text):
            self.line()

    def numbers(self, count: int, what: str) -> list[float]:
        """The next line, which must be ``count`` numbers."""
        text = self.line()
        if text is None:
            raise InputError(f"{self.path} ends before {what}. It is cut short.")
        values = numbers_in(text, count)
        if values is None:
            raise self.error(f"expected {what}, found {text.strip()[:60]!r}.")
        return values

    def rows(self, columns: int, count: int | None = None, delimiter: str = " ") -> Real:
        """``count`` rows of numbers, or with None as many as follow."""
        most = (len(self.data) - self.at) // (2 * columns) + 1
        if count is None:
            most = min(most, self.data.count(b"\n", self.at) + 1)
        out = np.empty((most if count is None else min(count, most), columns))
        head = self.data[self.at : self.at + 100_000]
        comma = delimiter != "," and b"." not in head and bool(_DECIMAL_COMMA.search(head))
        comma |= delimiter in ";\t|" and b"," in head and b"." not in head
        marks = 0 if delimiter == " " else ord(delimiter)
        found, self.at = scan_rows(self._bytes, self.at, out, comma, marks)
        if count is not None and found < count:
            if self.peek() is None:
                raise InputError(
                    f"{self.path} ends after {found:,} of the {count:,} rows that its header "
                    "announces. It is cut short: export or copy it again."
                )
            raise self.bad_row(columns)
        if found and self.at >= len(self.data) and not self.data.endswith(b"\n"):
            self._refuse_cut_number(out[:found, -1])
        return out[:found]

    def bad_row(self, columns: int) -> InputError:
        text = (self.line() or "").strip()
        cut = " The file may be cut short." if self.peek() is None else ""
        return self.error(f"expected {columns} finite numbers, found {text[:80]!r}.{cut}")

    def end(self) -> None:
        if (text := self.line()) is not None:
            raise self.error(f"more data than the header announces: {text.strip()[:60]!r}.")

    def _refuse_cut_number(self, column: Real) -> None:
        """A file that stops inside its last number would otherwise read as whole."""
        if column.size > 3 and abs(np.diff(column[-4:], 3)[0]) <= 1e-3 * np.abs(column).max():
            return  # it continues its column, however few its digits
        lines = self.data[-8000:].split(b"\n")[1:]
        ends = [
            re.search(rb"(\d*)\.?(\d*)([eE][-+]?\d+)?[\"\s,;]*\Z", line[-60:]) for line in lines
        ]
        shapes = [(len(m[1] + m[2]), len(m[3] or b"")) for m in ends if m and m[1] + m[2]]
        if len(shapes) < 4 or (not self.data[-1:].isdigit() and self.data[-1:] != b"."):
            return
        *others, (digits, exponent) = shapes[-40:]
        lost_exponent = exponent < min(shape[1] for shape in others)
        if lost_exponent or digits < min(min(shape[0] for shape in others), 5):
            raise self.error(CUT_NUMBER, len(self.data))


def without_comment(line: str) -> str:
    return _COMMENT.sub("", line)


def numbers_in(text: str, count: int) -> list[float] | None:
    """The line as exactly ``count`` numbers, with commas as separators or as decimal marks."""
    text = without_comment(text)
    for tokens in (_TOKEN.findall(text.replace(",", " ")), _TOKEN.findall(text)):
        values = [value for token in tokens if (value := parse_number(token)) is not None]
        if len(values) == len(tokens) == count:
            return values
    return None
