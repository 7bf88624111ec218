"""A compiled reader for rows of numbers. It is strict, so that damage is seen, not guessed at."""

from __future__ import annotations

import numpy as np

from pgui.common import Ints, Real
from pgui.native import compiled

_POWERS = 10.0 ** np.arange(-300, 301)
_NEWLINE, _PLUS, _COMMA, _MINUS, _POINT = b"\n+,-."
_GAPS = tuple(b' \t";|')
_COMMENT_MARKS = tuple(b"#!%/")
_DIGIT, _EXPONENT = ord("0"), ord("e")


@compiled
def scan_rows(
    data: Ints, at: int, out: Real, decimal_comma: bool, marks_cells: int
) -> tuple[int, int]:
    """Fill ``out`` (rows, columns) from the lines that start at byte ``at``.

    Returns the rows read, and the start of the first line that is neither empty nor exactly that
    many numbers, with or without a comment after them. ``marks_cells`` is the delimiter, if any,
    that must stand once between numbers.
    """
    size, rows, columns = data.size, 0, out.shape[1]
    while at < size and rows < out.shape[0]:
        i, column, marks = at, 0, 0
        while i < size and data[i] != _NEWLINE:
            c = data[i]
            if c in _GAPS or (c == _COMMA and not decimal_comma):
                marks += c == marks_cells
                i += 1
                continue
            if column == columns and c in _COMMENT_MARKS:
                while i < size and data[i] != _NEWLINE:
                    i += 1
                break
            if column == columns or (marks_cells and marks != column):
                return rows, at
            negative = c == _MINUS
            i += negative or c == _PLUS
            mantissa, digits, exponent, fraction = 0, 0, 0, False
            while i < size:
                c = data[i]
                if _DIGIT <= c <= _DIGIT + 9:
                    digits += 1
                    if mantissa < 10**17:
                        mantissa = 10 * mantissa + (c - _DIGIT)
                        exponent -= fraction
                    else:
                        exponent += not fraction
                elif not fraction and c == (_COMMA if decimal_comma else _POINT):
                    fraction = True
                else:
                    break
                i += 1
            if i + 1 < size and data[i] | 32 == _EXPONENT:
                sign = -1 if data[i + 1] == _MINUS else 1
                i += 2 if sign < 0 or data[i + 1] == _PLUS else 1
                first, power = i, 0
                while i < size and i < first + 3 and _DIGIT <= data[i] <= _DIGIT + 9:
                    power = 10 * power + (data[i] - _DIGIT)
                    i += 1
                digits *= i > first
                exponent += sign * power
            end = data[i] if i < size else _NEWLINE
            ended = end == _NEWLINE or end in _GAPS
            if not digits or exponent > 30 or not (ended or (end == _COMMA and not decimal_comma)):
                return rows, at
            value = mantissa * _POWERS[300 + max(exponent, -300)]
            out[rows, column] = -value if negative else value
            column += 1
        if 0 < column < columns:
            return rows, at
        rows += column > 0
        at = i + 1
    return rows, min(at, size)
