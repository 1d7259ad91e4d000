"""How large an import may be. One environment variable scales every limit.

Saved work is often many times larger than the input that it came from, and must open under the same limit. So it may
also come to `GROWTH` times the size of its file. It is never written smaller than that, while a bomb is far smaller.
"""

import os

from incrse.base.errors import InputError

SETTING = "INCRSE_MAX_MB"
GROWTH = 32
ROW_BYTES = 50  # what a row counts for
_LEAST_BYTES = 1_000_000  # the lowest limit that can be set
_DEFAULT_MB = 1000
_CELLS_PER_ROW = 10


def max_bytes() -> int:
    """The most that one import may come to, unpacked and decoded."""
    value = os.environ.get(SETTING, "").strip() or str(_DEFAULT_MB)
    if not value.isdecimal() or len(value) > 9 or not int(value):
        raise InputError(f"{SETTING} must be a whole number of megabytes above 0, not {value!r}.")
    return int(value) * 1_000_000


def max_rows() -> int:
    """The most rows of one import. Whatever a reader expands into edges counts too."""
    return max_bytes() // ROW_BYTES


def least_file_size(size: int) -> int:
    """How large a file must be for saved work that comes to `size` bytes to open under any limit."""
    return size // GROWTH + 1 if size > _LEAST_BYTES else 0


def check_bytes(name: str, size: float, file_size: int = 0) -> None:
    """`file_size` is given for saved work alone."""
    if size > max(max_bytes(), GROWTH * file_size):
        raise _beyond(name, f"this comes to more than {max_bytes() // 1_000_000:,} MB unpacked")


def check_rows(name: str, count: float, what: str = "rows") -> None:
    """Call this before making the rows, or as they are made."""
    if count > max_rows():
        raise _beyond(name, f"this comes to more than {max_rows():,} {what}")


def check_cells(name: str, count: float) -> None:
    if count > _CELLS_PER_ROW * max_rows():
        raise _beyond(name, f"this comes to more than {_CELLS_PER_ROW * max_rows():,} cells")


def _beyond(name: str, fault: str) -> InputError:
    return InputError(f"{name}: {fault}, which is the limit ({SETTING} sets it).")
