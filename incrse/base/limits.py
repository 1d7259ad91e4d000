"""How large an import may be. One environment variable scales every limit."""

import os

from incrse.base.errors import InputError

SETTING = "INCRSE_MAX_MB"
_DEFAULT_MB = 1000
_ROWS_PER_MB = 20_000
_CELLS_PER_ROW = 10


def max_bytes() -> int:
    """The most that one import may come to, unpacked and decoded."""
    value = os.environ.get(SETTING, "").strip() or str(_DEFAULT_MB)
    if not value.isdecimal() or len(value) > 9 or not int(value):
        raise InputError(f"{SETTING} must be a whole number of megabytes above 0, not {value!r}.")
    return int(value) * 1_000_000


def max_rows() -> int:
    """The most rows of one import. Whatever a reader expands into edges counts too."""
    return max_bytes() // 1_000_000 * _ROWS_PER_MB


def check_bytes(name: str, size: float) -> None:
    if size > max_bytes():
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
