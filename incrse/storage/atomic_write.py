"""Writing a file so that neither a crash nor a second writer can spoil it, and so that it opens again."""

import gzip
import os
import shutil
import sys
import uuid
from pathlib import Path
from typing import IO

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.reading.signatures import is_saved
from incrse.reading.unpacking import saved_size


def gzipped(content: bytes) -> bytes:
    """Saved work that would pack as tightly as a bomb does, and so be refused, is not compressed."""
    packed = gzip.compress(content, mtime=0)
    if is_saved(content) and len(packed) < limits.least_file_size(saved_size(content)):
        return gzip.compress(content, 0, mtime=0)
    return packed


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the file and then swap it in, so that it is never left half written."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: could not be written ({error.strerror or error}).") from error
    finally:
        if draft.exists():
            draft.unlink()


def locked(path: Path, refusal: str) -> IO[bytes]:
    """Lock a file's name until the result is closed, or the process ends in whatever way.

    The file itself is swapped at each write, so the lock is on an empty one beside it, which stays.
    """
    target = path.resolve()
    try:
        lock = (target.parent / f".{target.name}.lock").open("ab")
    except OSError as error:
        raise InputError(f"{path}: could not be written ({error.strerror or error}).") from None
    try:
        _lock(lock.fileno())
    except (BlockingIOError, PermissionError):
        lock.close()
        raise InputError(refusal) from None
    except OSError:  # the file system has no locks
        pass
    return lock


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
