"""Finding the files that a log was rotated into, such as log.csv.1, log.csv.2.gz or log-20240131.csv."""

import bz2
import gzip
import lzma
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from incrse.base.errors import InputError
from incrse.live.read_position import ReadPosition

PACKED: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
READ_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)
_MOST_DIGITS = 3  # of a rotation's number; more are a date


def rotated_files(path: Path, position: ReadPosition) -> list[Path]:
    """The file beside a log that holds the position, if any does, and then those that were rotated after it."""
    with suppress(OSError):  # the folder cannot be listed, or is being rotated right now
        others = [other for other in path.parent.iterdir() if other.is_file() and not other.samefile(path)]
        others.sort(key=_age)
        for at, other in reversed(list(enumerate(others))):
            is_related = path.name.lstrip(".").split(".")[0] in other.name
            is_same = other.stat().st_ino == position.inode
            # One line may be a mere header, which every file of the log holds.
            is_likely = (is_related or is_same) if position.lines > 1 else (is_related and is_same)
            if is_likely and _holds(other, position):
                return [later for later in others[at:] if _series(later, path) == _series(other, path)]
    return []


def rotated_since(path: Path, time_ns: int) -> list[Path]:
    """The rotations of a log that have been written since a time. A name such as sensor_2.csv is another log's."""
    sibling = re.compile(rf"{re.escape(path.stem)}_\d{{1,{_MOST_DIGITS}}}{re.escape(path.suffix)}")
    with suppress(OSError):
        rotations = (other for other in path.parent.iterdir() if _stamp(other, path))
        newer = (other for other in rotations if other.stat().st_mtime_ns > time_ns)
        return sorted((other for other in newer if not sibling.fullmatch(other.name)), key=_age)
    return []


def missing_numbers(path: Path, rotated: list[Path]) -> list[int]:
    """The numbers that are left out between the first of some `rotated_files` and the log. Dates show no such gap."""
    with suppress(OSError):
        numbers = _numbers(rotated, path)
        if numbers and len(numbers) == len(rotated):
            series = _series(rotated[0], path)
            present = _numbers((other for other in path.parent.iterdir() if _series(other, path) == series), path)
            # Mostly the newest rotation is number 1. Where they may count up, nothing says how many have followed.
            counts_down = numbers[0] > numbers[-1] or max(present) > max(numbers) or present == [2]
            return sorted(set(range(1 if counts_down else min(numbers), max(numbers))) - set(present))
    return []


def open_unpacked(path: Path) -> IO[bytes]:
    """A file in which seeking is quick."""
    try:
        if (opener := PACKED.get(path.suffix.lower())) is None:
            return path.open("rb", buffering=0)
        with opener(path) as packed:
            shutil.copyfileobj(packed, copy := tempfile.TemporaryFile())  # noqa: SIM115
        copy.flush()
        return copy
    except READ_ERRORS as error:
        raise InputError(f"{path}: it is cut off or cannot be read ({error}).") from None


def _holds(path: Path, position: ReadPosition) -> bool:
    with suppress(*READ_ERRORS), PACKED.get(path.suffix.lower(), open)(path, "rb") as file:
        return position.is_in(file) or position.after_trimming(file, 2) is not None
    return False


def _series(path: Path, log: Path) -> list[str]:
    """What the names of the rotations of one log have in common.

    Digits in the log's own name must stay as they are, or sensor2.csv.1 would be a sequel of sensor1.csv.1.
    """
    return [re.sub(r"\d+", "0", part) for part in _unpacked_name(path).split(log.stem, 1)]


def _stamp(path: Path, log: Path) -> str:
    """The number or date by which a name is that of a log's rotation, or "" if it is not."""
    stem, suffix = re.escape(log.stem), re.escape(log.suffix)
    found = re.fullmatch(rf"{stem}(?:{suffix})?[._-](\d[\dT._-]*)(?:{suffix})?", _unpacked_name(path))
    return found[1] if found else ""


def _numbers(paths: Iterable[Path], log: Path) -> list[int]:
    """Two digits with a leading zero are an hour or a day."""
    stamps = (_stamp(path, log) for path in paths)
    return [int(stamp) for stamp in stamps if re.fullmatch(rf"(?!0\d$)\d{{1,{_MOST_DIGITS}}}", stamp)]


def _unpacked_name(path: Path) -> str:
    return path.stem if path.suffix.lower() in PACKED else path.name


def _age(path: Path) -> tuple[int, list[int]]:
    """Sorts the oldest first. Of two that were written at once, that has the earlier date or the higher number."""
    numbers = re.findall(r"\d+", path.name)
    sign = 1 if any(len(number) > _MOST_DIGITS for number in numbers) else -1
    return path.stat().st_mtime_ns, [sign * int(number) for number in numbers]
