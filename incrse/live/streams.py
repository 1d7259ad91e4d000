"""Whole lines from a file that grows, or from a pipe."""

import os
import queue
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from incrse.base.errors import InputError
from incrse.base.words import listing
from incrse.live.read_position import BLOCK, FINGERPRINT, Lines, ReadPosition, read_at
from incrse.live.rotation import PACKED, READ_ERRORS, missing_numbers, open_unpacked, rotated_files, rotated_since

Remark = Callable[[str], None]

_WAIT = 0.05
_MOST_WAITS = 20  # for a file that is being written anew


class Stream(ABC):
    """`rest` is the unfinished line, and `ended` says that there is no more to read."""

    can_grow = False

    def __init__(self, name: str, position: ReadPosition, remark: Remark) -> None:
        self.name, self.position, self.remark = name, position, remark
        self.rest, self.ended = b"", False

    @abstractmethod
    def read(self) -> Lines | None:
        """The next lines, or None if there are still none after a moment."""

    def close(self) -> None:  # noqa: B027
        """A pipe needs no closing."""


def open_stream(path: str, position: ReadPosition, remark: Remark, once: bool) -> Stream:
    try:
        if path == "-":
            return _Pipe("standard input", position, remark, partial(os.read, sys.stdin.fileno()))
        if opener := PACKED.get(Path(path).suffix.lower()):
            return _Pipe(Path(path).name, position, remark, opener(path).read1)
        if not Path(path).is_file():
            return _Pipe(Path(path).name, position, remark, Path(path).open("rb", buffering=0).read)
        return _GrowingFile(Path(path), position, remark, once)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from None


class _GrowingFile(Stream):
    """A file is known by its contents, so a longer copy that takes its place is simply read on.

    If it was rotated, the files that it became are read first. `_later` has those still to come, by name.
    The position leaves a file only for one that has rows, since a header alone could not be told from any other.
    """

    can_grow = True

    def __init__(self, path: Path, position: ReadPosition, remark: Remark, once: bool) -> None:
        super().__init__(path.name, position, remark)
        self._path, self._once, self._file = path, once, open_unpacked(path)
        self._later: list[tuple[str, IO[bytes]]] = []
        self._last_opened = 0, 0, 0  # so that a new file without rows is looked at once
        self._missing: list[int] = []  # the rotations that were last warned of
        self._turn_to(path.name, self._file, position)
        if position.rowless_since and position.is_in(self._file):
            self._warn_of_unread_rotations()

    def read(self) -> Lines | None:
        position = self.position
        data = read_at(self._file, position.offset, max(min(BLOCK, self._end - position.offset), 0))
        if not position.is_in(self._file):
            self._find_place()
            return None
        position.inode = os.fstat(self._file.fileno()).st_ino
        if lines := position.advance(data):
            return lines
        self.rest = data
        if self._later or self._open_successors():
            return self._move_on()
        self.ended = self._once
        time.sleep(0 if self.ended else _WAIT)
        return None

    def close(self) -> None:
        for file in (self._file, *(file for _, file in self._later)):
            file.close()

    def _size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def _turn_to(self, name: str, file: IO[bytes], position: ReadPosition) -> None:
        if file is not self._file:
            self._file.close()
        self.name, self._file, self.position, self.rest = name, file, position, b""
        self._end = self._size() if self._once else sys.maxsize

    def _warn_of_unread_rotations(self) -> None:
        """A header alone is found in the new file too, so the position cannot show that the log was rotated."""
        head, unread = read_at(self._file, 0, BLOCK), []
        for path in rotated_since(self._path, self.position.rowless_since):
            with suppress(InputError), open_unpacked(path) as file:
                if _has_no_rows(file, head):
                    continue
            unread.append(path.name)
        if unread:
            self.remark(
                f"Warning: {self.name} was rotated before any of its rows had been read. Rows may be missing, "
                f"since these are not read: {', '.join(unread)}."
            )

    def _rotated_files(self) -> list[Path]:
        paths = rotated_files(self._path, self.position)
        missing = missing_numbers(self._path, paths)
        if untold := [number for number in missing if number not in self._missing]:
            self.remark(
                f"Warning: {self._path.name} lacks the {listing(untold, 'rotation')}, which would come "
                f"after {paths[0].name}. Rows may be missing."
            )
        self._missing = missing
        return paths

    def _turn_to_rotated(self) -> bool:
        if not (paths := self._rotated_files()):
            return False
        self.remark(f"{self.name} was rotated, so the rest of {', '.join(path.name for path in paths)} is read first.")
        first, *self._later = ((path.name, open_unpacked(path)) for path in paths)
        self._turn_to(*first, self.position)
        return True

    def _find_place(self) -> None:
        """The file no longer holds what was read. Find where that has gone, once the file has stopped changing."""
        for _ in range(_MOST_WAITS):
            size = self._size()
            time.sleep(_WAIT)
            if size == self._size():
                break
        name, file, position = self.name, self._file, self.position
        # A single line in common may be a new row that repeats the last, so a rotated file counts for more.
        if position.is_in(file) or (not (found := position.after_trimming(file, 2)) and self._turn_to_rotated()):
            return
        if found := found or position.after_trimming(file, 1):
            self.remark(f"{name} was trimmed at its head, so it is read on from line {found.lines + 1:,}.")
            self._turn_to(name, file, found)
        elif self._once or not _has_no_rows(file, position.head):
            self.remark(
                f"Warning: {name} was truncated or replaced, so it is read from the top. Rows may be missing, if "
                f"the old file went on after line {position.lines:,}; it was not found beside the new one."
            )
            self._turn_to(name, file, ReadPosition())

    def _open_successors(self) -> bool:
        """Whether there is a new file of the same name, and the old one has been read to its end."""
        with suppress(OSError):  # it has been moved away, and the next one is yet to come
            new, old = self._path.stat(), os.fstat(self._file.fileno())
            is_read = min(old.st_size, self._end) <= self.position.offset + len(self.rest)
            mark = new.st_ino, new.st_size, new.st_mtime_ns
            if is_read and new.st_size and not os.path.samestat(new, old) and mark != self._last_opened:
                between = self._rotated_files()[1:]
                self._later = [(path.name, open_unpacked(path)) for path in (*between, self._path)]
                self._last_opened = mark
        return bool(self._later)

    def _move_on(self) -> Lines | None:
        """Turn to the next file. First comes the last line of this one, if that has no line end."""
        (name, file), position = self._later[0], self.position
        found = position if position.lines > 1 and position.is_in(file) else position.after_trimming(file, 2)
        if found is None and self.rest.strip():
            return position.advance(self.rest, is_last=True)
        del self._later[0]
        if _has_no_rows(file, position.head):
            file.close()
            return None
        if found is None and self.name == self._path.name:
            self.remark(f"{self.name} was rotated or replaced, so the new file is read from the top.")
        self._turn_to(name, file, found or ReadPosition())
        return None


def _has_no_rows(file: IO[bytes], head: bytes) -> bool:
    """Whether a file holds at most the header, which is the first line of `head`."""
    header = head.partition(b"\n")[0] + b"\n"
    return header.startswith(read_at(file, 0, len(header) + 1))


class _Pipe(Stream):
    """What can be read only once. If it begins as it did before, the part that has been read is passed over."""

    def __init__(self, name: str, position: ReadPosition, remark: Remark, read: Callable[[int], bytes]) -> None:
        super().__init__(name, position, remark)
        self._chunks: queue.Queue[bytes | Exception] = queue.Queue(16)
        self._passed = 0  # of the bytes that were read before
        self._is_drained = False
        threading.Thread(target=self._pump, args=(read,), daemon=True).start()

    def _pump(self, read: Callable[[int], bytes]) -> None:
        try:
            while chunk := read(BLOCK // 16):
                self._chunks.put(chunk)
            self._chunks.put(b"")
        except READ_ERRORS as error:
            self._chunks.put(error)

    def read(self) -> Lines | None:
        parts = [self.rest]
        while not self._is_drained and sum(map(len, parts)) < BLOCK:
            try:
                chunk = self._chunks.get(len(parts) == 1, _WAIT)
            except queue.Empty:
                break
            if isinstance(chunk, Exception):
                raise InputError(f"{self.name}: it is cut off or cannot be read ({chunk}).")
            parts.append(chunk)
            self._is_drained = not chunk
        self.rest = b"".join(parts)
        if self._passed < self.position.offset and not self._catch_up():
            return None
        lines = self.position.advance(self.rest)
        self.rest, self._passed = self.rest[self.position.offset - self._passed :], self.position.offset
        self.ended = self._is_drained and not lines
        return lines

    def _catch_up(self) -> bool:
        """Whether the place that was reached before has been found, or this has turned out to be other data."""
        position = self.position
        if not self._passed and not position.head.startswith(self.rest[: len(position.head)]):
            self.remark(f"{self.name} does not begin as it did before, so all its rows count as new.")
            self.position = ReadPosition()
            return True
        ahead = position.offset - self._passed
        if len(self.rest) >= ahead:
            if not self.rest[:ahead].endswith(position.tail):
                raise InputError(f"{self.name} begins as it did for the checkpoint, but goes on differently.")
            self.rest, self._passed = self.rest[ahead:], position.offset
            return True
        if self._is_drained:
            self.remark(f"{self.name} ended before the place that the checkpoint had reached.")
            self.rest, self.ended = b"", True
        elif len(self.rest) > 2 * FINGERPRINT:
            self.rest, self._passed = self.rest[-FINGERPRINT:], self._passed + len(self.rest) - FINGERPRINT
        return False
