"""Reading text in whatever encoding it was saved, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import contextlib
import errno
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, TypeAlias

from pgui.common import InputError
from pgui.formats import drafts

MAX_FILE_BYTES = 2**31
Writer: TypeAlias = Callable[[IO[bytes]], object]


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """The file, or its first ``most`` bytes."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, where a file is needed.")
        if most is None and (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(f"{path} holds {size / 2**30:.1f} GiB; the limit is 2 GiB a file.")
        with path.open("rb") as file:
            return file.read(most)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def read_text(path: Path, most: int | None = None) -> bytes:
    """The file as bytes in which ASCII is ASCII: no byte-order mark, no UTF-16, lines end in LF."""
    data = read_bytes(path, most)
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if not data.isascii():  # the typographic minus, and spaces that do not break
        data = data.replace("−".encode(), b"-").replace("\u00a0".encode(), b" ")
    if b"\r" in data:
        data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def decode(data: bytes) -> str:
    """UTF-8, or else Windows-1252. Numbers and keywords read the same in every code page."""
    return data.decode() if is_utf8(data) else data.decode("cp1252", "replace").replace("\xa0", " ")


def natural_key(name: str) -> list[tuple[int, int, str]]:
    """Sorts 2 before 10, in any letter case."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [(0, int(part), "") if i % 2 else (1, 0, part) for i, part in enumerate(parts)]


@contextlib.contextmanager
def _naming_faults(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
        kept = " The file that was there is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113
        raise InputError(f"{path} cannot be written: {error.strerror}.{hint}{kept}") from None


def read_only_folder(path: Path) -> str:
    """Why no file can be made beside this one."""
    return f"its folder, {path.resolve().parent}, is read-only for you. Choose another folder"


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which is written in place."""
    return path.exists() and not (path.is_file() or path.is_dir())


@contextlib.contextmanager
def _spare_name(target: Path) -> Iterator[Path]:
    """A name beside ``target``, under which nothing is left afterwards."""
    spare = drafts.new_name(target.parent)
    try:
        yield spare
    finally:
        with contextlib.suppress(OSError):
            spare.unlink()


@contextlib.contextmanager
def _drafting(draft: Path, target: Path) -> Iterator[IO[bytes]]:
    if target.is_file() and not os.access(target, os.W_OK):
        raise OSError(errno.EROFS, "it is read-only")
    drafts.clear_abandoned(target.parent)
    try:
        opened = draft.open("xb")
    except OSError as error:
        if isinstance(error, PermissionError) or error.errno == errno.EROFS:
            raise OSError(errno.EROFS, read_only_folder(target)) from None
        raise
    with opened as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
    if target.is_file():
        shutil.copymode(target, draft)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of ``path`` once it is written in full."""
    target = path.resolve()
    with _naming_faults(path), _spare_name(target) as draft:
        if _is_stream(path):
            with path.open("wb") as stream:
                yield stream
            return
        with _drafting(draft, target) as file:
            yield file
        draft.replace(target)


def _keep(target: Path, old: Path) -> None:
    """A link is quick. But on Windows it shares a lock on the file, and could not be removed."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # FAT and some network drives have no links
            return os.link(target, old)
    shutil.copy2(target, old)


@contextlib.contextmanager
def _put_in_place(draft: Path, target: Path) -> Iterator[None]:
    """If the block fails, what was at ``target`` before is put back."""
    with _spare_name(target) as old:
        if existed := target.is_file():
            _keep(target, old)
        draft.replace(target)
        try:
            yield
        except BaseException:
            with _naming_faults(target):
                if existed:
                    old.replace(target)
                else:
                    target.unlink()
            raise


def write_together(outputs: Sequence[tuple[Path, Writer]]) -> None:
    """All the files or none. A lock shows only when a file is replaced, so that can be undone."""
    with contextlib.ExitStack() as undo:
        written = []
        for path, writer in outputs:
            with _naming_faults(path):
                if not _is_stream(path):
                    draft = undo.enter_context(_spare_name(path.resolve()))
                    with _drafting(draft, path.resolve()) as file:
                        writer(file)
                    written.append((path, draft))
        for path, draft in written:
            with _naming_faults(path):
                undo.enter_context(_put_in_place(draft, path.resolve()))
        for path, writer in outputs:
            if _is_stream(path):  # last, since a pipe cannot be taken back
                with replacing(path) as stream:
                    writer(stream)


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)
