"""Numbers as people write them: with a decimal point or comma, and perhaps with marks between the thousands."""

import re
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.reading.tables.cells.dates import LONGEST, looks_like_date
from incrse.reading.tables.grid import Locator, as_mask

_PLAIN = r"^[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|(?i:inf|infinity))$"
_SPACING = "[ '’\u00a0\u202f]"
_NUMBER = rf"[+−-]?([.,]?\d[\d.,]*|\d{{1,3}}({_SPACING}\d{{3}})+([.,]\d+)?)([eE][+-]?\d+)?"


def looks_like_number(cell: str) -> bool:
    return len(cell) <= LONGEST and re.fullmatch(_NUMBER, cell) is not None and not looks_like_date(cell)


def read_numbers(cells: Any, locate: Locator, decimal: str | None = None, separator: str | None = None) -> Floats:
    """The numbers in some cells, with NaN for what is not one."""
    if decimal != "comma" and (decimal or separator != ";" or not _any(cells, r"\.\d{3}$")):
        try:
            return pc.cast(cells, pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            pass
    cells = pc.replace_substring(pc.replace_substring_regex(cells, rf"{_SPACING}(\d{{3}})", r"\1"), "−", "-")
    decimal = decimal or _decimal_mark(cells, locate, separator)
    grouping, mark = (r"\.", ",") if decimal == "comma" else (",", r"\.")
    grouped = pc.match_substring_regex(cells, rf"^[+-]?\d{{1,3}}({grouping}\d{{3}})+({mark}\d*)?$")
    cells = pc.if_else(grouped, pc.replace_substring_regex(cells, grouping, ""), cells)
    if decimal == "comma":
        cells = pc.replace_substring(cells, ",", ".")
    numbers = pc.if_else(pc.match_substring_regex(cells, _PLAIN), cells, pa.scalar("nan", cells.type))
    return pc.cast(numbers, pa.float64()).to_numpy()


def _decimal_mark(cells: Any, locate: Locator, separator: str | None) -> str:
    """Which mark is the decimal one. "1,234" alone does not say, nor does "1.234" between semicolons."""
    doubtful = pc.match_substring_regex(cells, r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$")
    sure = cells.filter(pc.invert(doubtful))
    if _any(sure, r"^[+-]?[\d.]*,\d+([eE][+-]?\d+)?$|^[+-]?\d{1,3}(\.\d{3}){2,}$"):
        return "comma"
    if not _any(sure, r"^[+-]?[\d,]*\.\d+([eE][+-]?\d+)?$|^[+-]?\d{1,3}(,\d{3}){2,}$"):
        unclear = as_mask(pc.and_(doubtful, pc.match_substring_regex(cells, "[.,]" if separator == ";" else ",")))
        if unclear.any():
            row = int(unclear.argmax())
            raise InputError(
                f"{locate(row)}: {cells[row].as_py()!r} may have decimals or thousands. "
                "Say which mark is the decimal one with --decimal point or --decimal comma."
            )
    return "point"


def _any(cells: Any, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())
