"""Keeping a second process from writing the same file."""

import sys
from pathlib import Path
from typing import IO

from incrse.base.errors import InputError
from incrse.storage.atomic_write import write_error


def locked(path: Path, refusal: str) -> IO[bytes]:
    """Lock a file's name until the result is closed, or the process ends in whatever way.

    The file itself is swapped at each write, so the lock is on an empty one beside it, which stays.
    """
    target = path.resolve()
    try:
        lock = (target.parent / f".{target.name}.lock").open("ab")
    except OSError as error:
        raise write_error(path, error) from None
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
