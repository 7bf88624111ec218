"""The three files of a beamformer's table. In each, a beam's name is text that does nothing."""

from __future__ import annotations

import math
import re
from pathlib import Path

from pgui.formats.beamformer.table import BeamformerTable, BitField
from pgui.formats.tables.table import csv_bytes

_HEX_CODES = ("amplitude_code", "phase_code")
_PLAIN = re.compile(r"[A-Za-z0-9 _.,:;()+=#-]")
"""Characters that mean nothing in a C string or a Verilog comment."""
_WORDS_IN_LINE = 16


def matrix_csv(table: BeamformerTable, hexadecimal: bool = False) -> bytes:
    """One header row, and a row for each beam: its index from 0, its name, and every channel."""
    header = ["index", "name", *(f"{c}_{name}" for c in table.labels for name in table.values)]
    columns = []
    for name, values in table.values.items():
        cells = values.tolist()
        if hexadecimal and name in _HEX_CODES:  # without 0x, a spreadsheet reads 1E3 as 1000
            digits = max(len(f"{int(values.max()):X}"), 2)
            cells = [[f"0x{code:0{digits}X}" for code in row] for row in cells]
        columns.append(cells)
    rows = (
        [index, name, *(cell for channel in zip(*parts, strict=True) for cell in channel)]
        for index, (name, *parts) in enumerate(zip(table.names, *columns, strict=True))
    )
    return csv_bytes(header, rows)


def _quoted(name: str) -> str:
    """A C string of the name's UTF-8 bytes. It can end no comment and start no trigraph."""
    escaped = (
        letter if _PLAIN.fullmatch(letter) else "".join(f"\\{byte:03o}" for byte in letter.encode())
        for letter in name
    )
    return f'"{"".join(escaped)}"'


def _word_bits(fields: list[BitField]) -> int:
    return sum(field.bits for field in fields)


def _layout_lines(table: BeamformerTable, fields: list[BitField]) -> list[str]:
    wiring = zip(table.labels, table.ports, strict=True)
    return [
        f"Written by pgui. Beams: {len(table.names)}. Channels: {len(table.labels)}.",
        f"Each channel is one word of {_word_bits(fields)} bits:",
        *(f"  {field.span:<8} {field.name}: {field.meaning}" for field in reversed(fields)),
        "The channels, from 0:",
        *(f"  {n}: {label}, element {port}" for n, (label, port) in enumerate(wiring)),
    ]


def _word_lines(table: BeamformerTable, prefix: str, joint: str) -> list[list[str]]:
    """Each beam's words in hexadecimal, as a few lines."""
    digits = math.ceil(_word_bits(table.bit_fields()) / 4)
    beams = [[f"{prefix}{word:0{digits}X}" for word in row] for row in table.words().tolist()]
    starts = range(0, len(table.labels), _WORDS_IN_LINE)
    return [[joint.join(words[n : n + _WORDS_IN_LINE]) for n in starts] for words in beams]


def readmemh_text(table: BeamformerTable) -> bytes:
    """For Verilog's ``$readmemh``: a word for each channel of each beam."""
    fields, channels = table.bit_fields(), len(table.labels)
    memory = f"reg [{_word_bits(fields) - 1}:0] words [0:{len(table.names) * channels - 1}];"
    remarks = [
        *_layout_lines(table, fields),
        f"The address is beam * {channels} + channel, both from 0. Read the file into",
        f"  {memory}",
    ]
    lines = [f"// {remark}" for remark in remarks]
    for index, words in enumerate(_word_lines(table, "", " ")):
        lines += [f"// beam {index}: {_quoted(table.names[index])}", *words]
    return "".join(f"{line}\n" for line in lines).encode("ascii")


def c_header_text(table: BeamformerTable, path: Path) -> bytes:
    """For C or C++. Its identifiers follow the file's name, so that several can be included."""
    stem = "_".join(["pgui", *re.findall(r"[a-z0-9]+", path.stem.lower())])
    macro, fields = stem.upper(), table.bit_fields()
    size = next(bits for bits in (8, 16, 32, 64) if bits >= _word_bits(fields))
    lines = ["/*", *(f" * {remark}" for remark in _layout_lines(table, fields)), " */"]
    lines += [f"#ifndef {macro}_H", f"#define {macro}_H", "", "#include <stdint.h>", ""]
    lines += [f"#define {macro}_COUNT {len(table.names)}"]
    lines += [f"#define {macro}_CHANNELS {len(table.labels)}", ""]
    for field in fields:
        value = f"(((word) >> {field.shift}) & 0x{2**field.bits - 1:X}u)"
        lines += [f"#define {macro}_{field.name.upper()}(word) {value}"]
    lines += ["", f"static const uint{size}_t {stem}_words[{macro}_COUNT][{macro}_CHANNELS] = {{"]
    for index, words in enumerate(_word_lines(table, "0x", ", ")):
        lines += [f"    /* {index} */ {{" + ",\n        ".join(words) + "},"]
    lines += ["};", "", "/* The beams' names, in UTF-8. */"]
    lines += [f"static const char *const {stem}_names[{macro}_COUNT] = {{"]
    lines += [*(f"    {_quoted(name)}," for name in table.names), "};", "", "#endif"]
    return "".join(f"{line}\n" for line in lines).encode("ascii")


MEMORY_SUFFIXES, HEADER_SUFFIXES = (".mem", ".memh", ".hex"), (".h", ".hpp")


def file_bytes(table: BeamformerTable, path: Path, hexadecimal: bool = False) -> bytes:
    """The kind of file that the suffix of ``path`` names. Any other suffix gives the matrix."""
    if path.suffix.lower() in MEMORY_SUFFIXES:
        return readmemh_text(table)
    if path.suffix.lower() in HEADER_SUFFIXES:
        return c_header_text(table, path)
    return matrix_csv(table, hexadecimal)
