"""From paths and uploads to plain bytes: folders, .gz, .bz2, .xz, .zip and .tar, within a limit on size."""

import bz2
import copy
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.magic_bytes import is_incrse_archive, is_saved, is_workbook

_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DEEPEST = 3  # archives within archives
_BYSTANDER = re.compile(r"(^|/)(\.|__MACOSX/|~\$|(readme|licen[cs]e|thumbs\.db|desktop\.ini)[^/]*$)", re.IGNORECASE)
_ARCHIVE_ERRORS = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, ValueError)


class File(NamedTuple):
    name: str
    content: bytes


def open_files(inputs: list[Any]) -> list[File]:
    """The unpacked files of some paths, folders or open files, in the natural order of their names."""
    files, budget = [], _Budget()
    for given in inputs:
        for file in _read(given):
            budget.given += len(file.content)
            files += _unpack(file, budget, 0)
    return sorted(files, key=lambda file: natural_order(file.name))


def natural_order(name: str) -> list[Any]:
    """Sorts "day2" before "day10"."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d{1,100})", name.casefold()))]


class _Budget:
    """What an import has come to so far. Saved work is allowed more, by the size of the files that were `given`."""

    def __init__(self) -> None:
        self.bytes = self.files = self.given = 0

    def check(self, name: str, size: int, files: int = 1, saved: bool = False) -> None:
        limits.check_bytes(name, self.bytes + size, self.given if saved else 0)
        if self.files + files > MAX_SNAPSHOTS:
            raise InputError(f"{name}: there are more than {MAX_SNAPSHOTS:,} files, which is the limit.")

    def spend(self, name: str, size: int, saved: bool = False) -> None:
        self.check(name, size, saved=saved)
        self.bytes, self.files = self.bytes + size, self.files + 1


def _read(given: Any) -> list[File]:
    if isinstance(given, File):
        return [given]
    if hasattr(given, "read"):
        content = given.getvalue() if hasattr(given, "getvalue") else given.read(limits.max_bytes() + 1)
        if not hasattr(given, "getvalue") and isinstance(content, bytes) and is_saved(content):
            content += given.read()
        name = Path(str(getattr(given, "name", "data"))).name
        return [File(name, content.encode() if isinstance(content, str) else content)]
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Cannot load this {type(given).__name__}: give a path, a table, a matrix or graphs.")
    path = Path(given)
    try:
        paths = [path]
        if path.is_dir():
            paths = [item for item in path.iterdir() if item.is_file() and not _BYSTANDER.search(item.name)]
            if not paths:
                raise InputError(f"{path}: the folder holds no files.")
        size = sum(item.stat().st_size for item in paths)
        if size <= limits.max_bytes() or not _holds_saved_work(path):
            _Budget().check(str(path), size, len(paths))
        return [File(item.name, item.read_bytes()) for item in paths]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from None


def _holds_saved_work(path: Path) -> bool:
    with suppress(*_ARCHIVE_ERRORS), (gzip.open if path.suffix.lower() == ".gz" else open)(path, "rb") as file:
        return is_saved(file.read(100))
    return False


def _unpack(file: File, budget: _Budget, depth: int) -> list[File]:
    name, content = file
    opener = next((opener for magic, opener in _STREAMS.items() if content.startswith(magic)), None)
    if opener is bz2.open and not re.match(rb"BZh\d(1AY&SY|\x17rE8P)", content):  # text, such as "BZh,x"
        opener = None
    is_tar = content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]
    if is_incrse_archive(content) or not (opener or is_tar or content.startswith((b"PK\x03\x04", b"PK\x05\x06"))):
        if not content or content.isspace():
            raise InputError(f"{name}: the file is empty.")
        saved = is_saved(content)
        budget.spend(name, saved_size(content) if saved else len(content), saved)
        return [file]
    if depth == _DEEPEST:
        raise InputError(f"{name}: archives are nested more than {_DEEPEST} deep.")
    try:
        if is_tar:
            return _untar(file, budget, depth)
        if opener is not None:
            with opener(io.BytesIO(content)) as stream:
                inner = File(re.sub(r"\.(gz|bz2|xz)$", "", name), _drain(stream, name, budget))
            return _unpack(inner, budget, depth + 1)
        return _unzip(file, budget, depth)
    except InputError:
        raise
    except (*_ARCHIVE_ERRORS, tarfile.TarError) as error:
        cause = "needs a password" if "password" in str(error) else "is cut off or damaged"
        raise InputError(f"{name}: the archive {cause}.") from None


def _drain(stream: Any, name: str, budget: _Budget) -> bytes:
    buffer, saved = io.BytesIO(), False
    while chunk := stream.read(1 << 14):
        saved = saved if buffer.tell() else is_saved(chunk)
        budget.check(name, buffer.tell() + len(chunk), saved=saved)
        buffer.write(chunk)
    return buffer.getvalue()


def _unzip(file: File, budget: _Budget, depth: int) -> list[File]:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        budget.check(file.name, size := sum(member.file_size for member in archive.infolist()))
        if is_workbook(file.content):
            if any(member.compress_type > zipfile.ZIP_DEFLATED for member in archive.infolist()):
                raise zipfile.BadZipFile
            budget.spend(file.name, size)
            return [file]
        if {"mimetype", "[Content_Types].xml"} & set(archive.namelist()):
            raise InputError(f"{file.name}: this kind of office document cannot be read. Save it as xlsx or CSV.")
        members = [(member.filename, member) for member in archive.infolist() if not member.is_dir()]
        return _unpack_members(file.name, members, partial(_member, archive), budget, depth)


def _untar(file: File, budget: _Budget, depth: int) -> list[File]:
    """Only plain files count: links are never followed."""
    with tarfile.open(fileobj=io.BytesIO(file.content), mode="r:", errors="replace") as archive:
        members = []
        for count, member in enumerate(archive, 1):
            budget.check(file.name, member.size, count)
            members += [(str(PurePosixPath(member.name)), member)] * member.isfile()
        if not file.content.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):  # tarfile stops there in silence
            raise tarfile.ReadError
        return _unpack_members(file.name, members, archive.extractfile, budget, depth)


def _unpack_members(
    name: str, members: list[tuple[str, Any]], opener: Callable[[Any], Any], budget: _Budget, depth: int
) -> list[File]:
    """The data files among an archive's members, which come with their paths."""
    members = [(path, member) for path, member in members if not _BYSTANDER.search(path)]
    if not members:
        raise InputError(f"{name}: the archive holds no data files.")
    budget.check(name, 0, len(members))
    names = [PurePosixPath(path).name for path, _ in members]
    if len(set(names)) < len(names):
        names = [path for path, _ in members]
    return [
        inner
        for own, (_, member) in zip(names, members, strict=True)
        for inner in _unpack(File(own, _drain(opener(member), own, budget)), budget, depth + 1)
    ]


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    """A stream of one member. zipfile unpacks bzip2 without a bound, so that is handed to it as plain bytes."""
    if member.compress_type != zipfile.ZIP_BZIP2:
        return archive.open(member)
    packed = copy.copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    del packed.CRC  # bzip2 has its own
    return bz2.open(archive.open(packed))


def saved_size(content: bytes) -> int:
    """What an archive comes to unpacked, or what the rows of an event file count for."""
    if not is_incrse_archive(content):
        return max(len(content), limits.ROW_BYTES * max(content.count(b"\n"), content.count(b"\r")))
    with suppress(*_ARCHIVE_ERRORS), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return max(len(content), sum(member.file_size for member in archive.infolist()))
    return len(content)
