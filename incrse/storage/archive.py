"""The container of ".incrse" files: a zip of one JSON document and flat arrays. `storage/__init__` has the layout."""

import io
import json
import random
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.reading.magic_bytes import ARCHIVE_HEAD, is_incrse_archive
from incrse.reading.unpacking import File

FORMAT, VERSION, SUFFIX = "incrse", 2, ".incrse"
KINDS = {"run": "a saved run", "tracker": "a saved tracker", "checkpoint": "a checkpoint of incrse follow"}

_JSON_GROWTH = 8  # roughly how many bytes of memory a byte of JSON becomes
_NPY = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '(...)', 'fortran_order': False, 'shape': \((\d{1,12}),\), \} *\n", re.S
)
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ArithmeticError,
    LookupError, TypeError, ValueError, AttributeError,
)  # fmt: skip


class DamageError(ValueError):
    """Says, as a clause, what is wrong inside an archive."""


class Archive:
    """`head` holds all that is not an array. Arrays are asked for with their type, such as "<i4"."""

    def __init__(
        self, head: dict[str, Any], arrays: dict[str, np.ndarray] | None = None, file: File | None = None
    ) -> None:
        self.head, self._arrays, self._file = head, arrays or {}, file
        self._version, self._memory = 1, 0

    def needs_version(self, version: int) -> None:
        """Say that it holds something which a reader of earlier versions would get wrong."""
        self._version = max(self._version, version)

    def needs_memory(self, size: int) -> None:
        """Say that opening it makes something of so many bytes. The writer and the reader must both say so."""
        self._memory = max(self._memory, size)
        if self._file is not None:
            limits.check_bytes(self._file.name, size, len(self._file.content))

    def put(self, name: str, kind: str, values: Any) -> None:
        self._arrays[name] = np.asarray(values, kind).ravel()

    def get(self, name: str, kind: str, length: int | None = None, within: tuple[float, float] | None = None) -> Any:
        """An array, if it has that length, and values from the first of `within` up to and including the second."""
        values = self._arrays[name]
        require(values.dtype == kind and length in (None, len(values)), f"{name} has the wrong type or length")
        if within is not None:
            require(((values >= within[0]) & (values <= within[1])).all(), f"{name} has a value out of range")
        return values.astype(values.dtype.newbyteorder("="), copy=False)

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def put_parts(self, name: str, kinds: dict[str, str], parts: Sequence[Iterable[Any]]) -> None:
        """Many tables with the same columns, end to end, and the number of rows in each."""
        tables = [list(part) for part in parts]
        self.put(f"{name}.count", "<i8", [len(table[0]) for table in tables])
        for at, (column, kind) in enumerate(kinds.items()):
            self.put(f"{name}.{column}", kind, np.concatenate([np.zeros(0, kind), *(table[at] for table in tables)]))

    def get_parts(self, name: str, kinds: dict[str, str], count: int) -> list[list[Any]]:
        offsets = np.r_[0, self.get(f"{name}.count", "<i8", count, (0, 2**31)).cumsum()].tolist()
        columns = [self.get(f"{name}.{column}", kind, offsets[-1]) for column, kind in kinds.items()]
        return [[column[first:stop] for column in columns] for first, stop in pairwise(offsets)]

    def to_bytes(self, kind: str, comment: bytes = b"") -> bytes:
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as file:
            file.comment = comment

            def add(name: str, content: bytes) -> None:
                file.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)

            add(ARCHIVE_HEAD, _encoded({"format": FORMAT, "version": self._version, "kind": kind, **self.head}))
            for name, values in self._arrays.items():
                add(f"{name}.npy", _npy(values))
            # A very regular graph packs as tightly as a bomb does, so its file is filled up with noise.
            if (lack := limits.least_file_size(max(self._memory, _unpacked_size(file))) - output.tell()) > 0:
                noise = random.Random(0).randbytes(8 * (lack // 7 + 16))  # with some to spare, since it counts too
                add("padding.npy", _npy(np.frombuffer(noise, "<i8")))
        return output.getvalue()


def _unpacked_size(file: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in file.infolist()) + _JSON_GROWTH * file.getinfo(ARCHIVE_HEAD).file_size


def _npy(values: np.ndarray) -> bytes:
    np.save(buffer := io.BytesIO(), values, allow_pickle=False)
    return buffer.getvalue()


def _encoded(head: dict[str, Any]) -> bytes:
    try:
        return json.dumps(head, ensure_ascii=False).encode()
    except UnicodeEncodeError as error:
        around = error.object[max(error.start - 20, 0) : error.end + 20]
        raise InputError(f"A text that is not valid Unicode cannot be stored, as in {around!a}.") from None


def require(sound: Any, fault: str) -> None:
    """Refuse an archive as damaged, unless something holds."""
    if not sound:
        raise DamageError(fault)


@contextmanager
def open_archive(name: str, content: bytes, kind: str) -> Iterator[Archive]:
    """The archive in a file. Whatever goes wrong while it is taken apart becomes one clear error."""
    if not content.startswith(b"PK\x03\x04"):
        raise InputError(f"{name}: this is not {KINDS[kind]}.")
    try:
        yield _read(name, content, kind)
    except InputError as error:
        if str(error).startswith(name):
            raise
        raise InputError(f"{name}: the file is damaged. {error}") from None
    except _DAMAGE as error:
        detail = f": {error}" if isinstance(error, DamageError) else ""
        raise InputError(f"{name}: the file is damaged or cut off{detail}.") from None


def _read(name: str, content: bytes, kind: str) -> Archive:
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        members = {member.filename: member for member in file.infolist()}
        if ARCHIVE_HEAD not in members and not is_incrse_archive(content):
            raise InputError(f"{name}: this is not {KINDS[kind]}.")
        limits.check_bytes(name, _unpacked_size(file), len(content))

        def read(member: zipfile.ZipInfo) -> bytes:
            require(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED), "it is packed in another way")
            with file.open(member) as stream:
                return stream.read(member.file_size + 1)  # reaching the end checks the checksum

        head = json.loads(read(members.pop(ARCHIVE_HEAD)))
        require(head["format"] == FORMAT and type(head["version"]) is int and head["version"] > 0, "it has no version")
        if head["version"] > VERSION:
            raise InputError(f"{name} is of version {head['version']}; this incrse reads up to {VERSION}. Upgrade it.")
        _encoded(head)  # JSON can spell half a character, which nothing could print
        if head["kind"] != kind:
            raise InputError(f"{name} is {KINDS[head['kind']]}, not {KINDS[kind]}.")
        arrays = {title.removesuffix(".npy"): _array(read(member)) for title, member in members.items()}
    return Archive(head, arrays, File(name, content))


def _array(content: bytes) -> np.ndarray:
    header = _NPY.match(content)
    if header is None or header[1] not in (b"<i4", b"<i8", b"<f8"):
        raise DamageError("one of its parts is no plain array of numbers")
    return np.frombuffer(content, header[1].decode(), int(header[2]), header.end()).copy()


def require_texts(values: Any, length: int | None = None) -> list[str]:
    """A part of the head that must be a list of texts."""
    is_list = isinstance(values, list) and length in (None, len(values))
    require(is_list and all(isinstance(value, str) for value in values), "a list of texts has the wrong form")
    return values
