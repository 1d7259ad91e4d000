"""Whole lines from a file that grows or from a pipe, and a place in them that can be found again."""

import bz2
import gzip
import lzma
import os
import queue
import sys
import threading
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from incrse.base.errors import InputError

Remark = Callable[[str], None]

UNREADABLE = b"\0"
"""Stands for a line that cannot be a row."""

_BLOCK = 1 << 20  # bytes read at a time, and so the longest line
_KNOWN = 1024  # bytes by which the top of a file, and a place in it, are known again
_WAIT = 0.05
_PACKED: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


class Lines(NamedTuple):
    content: bytes
    first: int  # the number of the first, from 1


@dataclass
class Bookmark:
    """How much has been read, how that began, and how it ended."""

    offset: int = 0
    lines: int = 0
    head: bytes = b""
    tail: bytes = b""

    def advance(self, data: bytes, is_last: bool = False) -> Lines | None:
        """Go past the whole lines in the data that come next, if there are any. The last needs no line end."""
        stop = len(data) if is_last else data.rfind(b"\n") + 1 or (len(data) if len(data) >= _BLOCK else 0)
        if not stop:
            return None
        taken = content = data[:stop]
        if not taken.endswith(b"\n") and not is_last:
            content = b""
        elif self.tail[-1:] not in (b"", b"\n"):  # the end of a line that was too long, or was taken for the last
            remainder, end, others = taken.partition(b"\n")
            content = UNREADABLE * (bool(remainder.strip()) or b"\n" not in self.tail) + end + others
        lines = Lines(content, self.lines + 1)
        self.offset, self.lines = self.offset + stop, self.lines + taken.count(b"\n")
        self.head, self.tail = (self.head + taken[:_KNOWN])[:_KNOWN], (self.tail + taken[-_KNOWN:])[-_KNOWN:]
        return lines


class Stream(ABC):
    """`rest` is the unfinished line, and `ended` says that there is no more to read."""

    can_grow = False
    _file: Any = None

    def __init__(self, name: str, place: Bookmark, remark: Remark) -> None:
        self.name, self.place, self.remark = name, place, remark
        self.rest, self.ended = b"", False

    @abstractmethod
    def read(self) -> Lines | None:
        """The next lines, or None if there are still none after a moment."""

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def open_stream(path: str, place: Bookmark, remark: Remark, once: bool) -> Stream:
    try:
        if path == "-":
            return _Pipe("standard input", place, remark, partial(os.read, sys.stdin.fileno()))
        if opener := _PACKED.get(Path(path).suffix.lower()):
            return _Pipe(Path(path).name, place, remark, opener(path).read1)
        if not Path(path).is_file():
            return _Pipe(Path(path).name, place, remark, Path(path).open("rb", buffering=0).read)
        return _File(Path(path), place, remark, once)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from None


class _File(Stream):
    """A file is known by its contents, so a longer copy that takes its place is simply read on."""

    can_grow = True

    def __init__(self, path: Path, place: Bookmark, remark: Remark, once: bool) -> None:
        super().__init__(path.name, place, remark)
        self._path, self._file = path, path.open("rb", buffering=0)
        self._once, self._end = once, path.stat().st_size if once else sys.maxsize

    def read(self) -> Lines | None:
        place = self.place
        data = self._at(place.offset - len(place.tail), len(place.tail) + max(min(_BLOCK, self._end - place.offset), 0))
        if not data.startswith(place.tail) or self._at(0, len(place.head)) != place.head:
            self.remark(f"{self.name} was truncated or replaced, so it is read from the top.")
            self.place = Bookmark()
            return self.read()
        data = data[len(place.tail) :]
        if lines := place.advance(data):
            return lines
        self.rest, self.ended = data, self._once
        if not self.ended:
            time.sleep(_WAIT)
            self._reopen()
        return None

    def _at(self, offset: int, size: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(size)

    def _reopen(self) -> None:
        """Turn to a new file of the same name, once the old one has been read to its end."""
        try:
            new, old = self._path.stat(), os.fstat(self._file.fileno())
            if not os.path.samestat(new, old) and new.st_size and old.st_size <= self.place.offset + len(self.rest):
                self._file, last = self._path.open("rb", buffering=0), self._file
                last.close()
        except OSError:  # it has been moved away, and the next one is yet to come
            pass


class _Pipe(Stream):
    """What can be read only once. If it begins as it did before, the part that has been read is passed over."""

    def __init__(self, name: str, place: Bookmark, remark: Remark, read: Callable[[int], bytes]) -> None:
        super().__init__(name, place, remark)
        self._chunks: queue.Queue[bytes | Exception] = queue.Queue(16)
        self._passed = 0  # of the bytes that were read before
        self._is_drained = False
        threading.Thread(target=self._pump, args=(read,), daemon=True).start()

    def _pump(self, read: Callable[[int], bytes]) -> None:
        try:
            while chunk := read(_BLOCK // 16):
                self._chunks.put(chunk)
            self._chunks.put(b"")
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            self._chunks.put(error)

    def read(self) -> Lines | None:
        parts = [self.rest]
        while not self._is_drained and sum(map(len, parts)) < _BLOCK:
            try:
                chunk = self._chunks.get(len(parts) == 1, _WAIT)
            except queue.Empty:
                break
            if isinstance(chunk, Exception):
                raise InputError(f"{self.name}: it is cut off or cannot be read ({chunk}).")
            parts.append(chunk)
            self._is_drained = not chunk
        self.rest = b"".join(parts)
        if self._passed < self.place.offset and not self._catch_up():
            return None
        lines = self.place.advance(self.rest)
        self.rest, self._passed = self.rest[self.place.offset - self._passed :], self.place.offset
        self.ended = self._is_drained and not lines
        return lines

    def _catch_up(self) -> bool:
        """Whether the place that was reached before has been found, or this has turned out to be other data."""
        place = self.place
        if not self._passed and not place.head.startswith(self.rest[: len(place.head)]):
            self.remark(f"{self.name} does not begin as it did before, so all its rows count as new.")
            self.place = Bookmark()
            return True
        ahead = place.offset - self._passed
        if len(self.rest) >= ahead:
            if not self.rest[:ahead].endswith(place.tail):
                raise InputError(f"{self.name} begins as it did for the checkpoint, but goes on differently.")
            self.rest, self._passed = self.rest[ahead:], place.offset
            return True
        if self._is_drained:
            self.remark(f"{self.name} ended before the place that the checkpoint had reached.")
            self.rest, self.ended = b"", True
        elif len(self.rest) > 2 * _KNOWN:
            self.rest, self._passed = self.rest[-_KNOWN:], self._passed + len(self.rest) - _KNOWN
        return False
