"""Reading zip files without letting a small one fill the memory.

A zip states each member's size. These sizes are checked before anything is inflated, and no
member is inflated beyond its stated size, so a size that lies gains nothing. Faults are raised as
one of ``DAMAGE``, for the caller to put into a message that names its kind of file.
"""

from __future__ import annotations

import io
import zipfile
import zlib
from typing import IO

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, RuntimeError)
ALWAYS_ALLOWED_BYTES = 2**26
"""Contents this small are harmless, however well they were compressed."""
MAX_INFLATION = 50
"""Measured fields deflate by under 10 and spreadsheets by under 30; padding does by 1000."""
_CHUNK_BYTES = 2**20
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""``zipfile`` inflates bzip2 and LZMA without limit, however little is asked for."""


def check_sizes(archive: zipfile.ZipFile, packed_bytes: int, most_bytes: int | None = None) -> None:
    """Refuse contents out of proportion to the file's ``packed_bytes``, or over ``most_bytes``."""
    members = archive.infolist()
    for member in members:
        if member.compress_type not in _BOUNDED_METHODS:
            raise ValueError(f"{member.filename} is compressed by a method other than deflate")
    allowed = max(ALWAYS_ALLOWED_BYTES, MAX_INFLATION * packed_bytes)
    allowed = allowed if most_bytes is None else min(allowed, most_bytes)
    if (total := sum(member.file_size for member in members)) > allowed:
        largest = max(members, key=lambda member: member.file_size)
        raise ValueError(
            f"{largest.filename} is too large: the contents would take {total / 2**20:,.0f} MiB, "
            f"and the limit for this file is {allowed / 2**20:,.0f} MiB"
        )


def read_exactly(member: IO[bytes], count: int) -> bytearray:
    """The next ``count`` bytes of an open member. Memory is taken only as they arrive."""
    data = bytearray()
    while len(data) < count:
        chunk = member.read(min(_CHUNK_BYTES, count - len(data)))
        if not chunk:
            raise ValueError(f"{member.name} is shorter than it states")
        data += chunk
    return data


def read_member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytearray:
    size = archive.getinfo(name).file_size
    if size > most_bytes:
        raise ValueError(f"{name} is too large")
    with archive.open(name) as member:
        return read_exactly(member, size)


def inflated(packed: bytes, most_bytes: int) -> io.BytesIO:
    """A checked, uncompressed copy of a zip file, safe to hand to a library that trusts it."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(packed)) as source, zipfile.ZipFile(copy, "w") as target:
        check_sizes(source, len(packed), most_bytes)
        for name in dict.fromkeys(source.namelist()):
            target.writestr(name, read_member(source, name, most_bytes))
    copy.seek(0)
    return copy
