"""How far a stream of lines has been read. A fingerprint of its bytes finds the place again in a changed file."""

from dataclasses import dataclass
from typing import IO, NamedTuple

UNREADABLE = b"\0"
"""Stands for a line that cannot be a row."""

BLOCK = 1 << 20  # bytes read at a time, and so the longest line
FINGERPRINT = 1024  # bytes by which the top of a file, and a place in it, are known again


class Lines(NamedTuple):
    content: bytes
    first: int  # the number of the first, from 1


@dataclass
class ReadPosition:
    """The bytes and lines that have been read. `head` has the first of those bytes, and `tail` the last."""

    offset: int = 0
    lines: int = 0
    head: bytes = b""
    tail: bytes = b""
    inode: int = 0  # by which a file is found under any new name
    rowless_since: int = 0  # when a checkpoint saved it, in nanoseconds, if no row of the file had been read by then

    def advance(self, data: bytes, is_last: bool = False) -> Lines | None:
        """Go past the whole lines in the data that come next, if there are any. The last needs no line end."""
        stop = len(data) if is_last else data.rfind(b"\n") + 1 or (len(data) if len(data) >= BLOCK else 0)
        if not stop:
            return None
        taken = content = data[:stop]
        if not taken.endswith(b"\n") and not is_last:
            content = b""
        elif self.tail[-1:] not in (b"", b"\n"):  # the end of a line that was too long, or was taken for the last
            remainder, end, others = taken.partition(b"\n")
            content = UNREADABLE * (bool(remainder.strip()) or b"\n" not in self.tail) + end + others
        lines = Lines(content, self.lines + 1)
        self._pass(taken)
        return lines

    def _pass(self, data: bytes) -> None:
        self.offset, self.lines = self.offset + len(data), self.lines + data.count(b"\n")
        self.head, self.tail = (
            (self.head + data[:FINGERPRINT])[:FINGERPRINT],
            (self.tail + data[-FINGERPRINT:])[-FINGERPRINT:],
        )

    def is_in(self, file: IO[bytes]) -> bool:
        """Whether a file holds what has been read, at the same offset."""
        parts = (0, self.head), (self.offset - len(self.tail), self.tail)
        return all(read_at(file, offset, len(part)) == part for offset, part in parts)

    def after_trimming(self, file: IO[bytes], least: int) -> "ReadPosition | None":
        """The same place in a file that has lost lines at its head, if at least `least` that were read are left."""
        offset = self._after_last_lines(file, least) or self._after_tail(file)
        if not 0 < offset < self.offset:
            return None
        found = ReadPosition()
        while found.offset < offset and (data := read_at(file, found.offset, min(BLOCK, offset - found.offset))):
            found._pass(data)
        return found if found.lines < self.lines else None

    def _after_last_lines(self, file: IO[bytes], least: int) -> int:
        """Where the last lines end, if the file begins with them. A header, or part of a line, may come first."""
        top, lines = read_at(file, 0, 64 * FINGERPRINT), self.tail.splitlines(keepends=True)
        for first in range(1, len(lines) - least + 1):
            kept = b"".join(lines[first:])
            for start in (0, top.find(b"\n") + 1):
                if kept.strip() and top.startswith(kept, start):
                    return start + len(kept)
        return 0

    def _after_tail(self, file: IO[bytes]) -> int:
        for start in range(0, self.offset, BLOCK):
            if not (data := read_at(file, start, BLOCK + FINGERPRINT)):
                break
            if (at := data.find(self.tail)) >= 0:
                return start + at + len(self.tail)
        return 0


def read_at(file: IO[bytes], offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size)
