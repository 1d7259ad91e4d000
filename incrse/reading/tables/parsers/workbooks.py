"""From workbooks to a grid."""

import datetime
import io
import itertools
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading import unpacking
from incrse.reading.tables.grid import Grid, as_block, grid_of_blocks
from incrse.reading.tables.header_words import names_an_edge

_LAST_ROW = 1 << 20


def read_workbook(file: unpacking.File, sheet: str | None, report: ImportReport, wanted: Any = names_an_edge) -> Grid:
    """The named sheet; or else the first with a row that is `wanted` as a header; or else the first in use."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
            if sheet is not None and sheet not in book.sheetnames:
                raise InputError(f"{file.name} has no sheet {sheet!r}; it has {', '.join(book.sheetnames)}.")
            sheets = [book[sheet]] if sheet is not None else book.worksheets
            tops = {page.title: list(_sheet_rows(file.name, page, 30)) for page in sheets}
            title = max(tops, key=lambda title: (any(map(wanted, tops[title])), any(map(any, tops[title]))))
            rows = _sheet_rows(file.name, book[title], None)
            blocks = [as_block([]), *map(as_block, iter(lambda: list(itertools.islice(rows, 1000)), []))]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{file.name}: the workbook is damaged ({type(error).__name__}).") from None
    if len(tops) > 1:
        report.remark(f"{file.name}: read the sheet {title!r}. Choose another with --sheet.")
    return grid_of_blocks(f"{file.name} row", blocks, np.arange(1, sum(map(len, blocks)) + 1))


def _sheet_rows(name: str, page: Any, most: int | None) -> Iterator[list[str]]:
    """A text that many cells share is stored once, and empty cells not at all, so sizes are counted here."""
    page.reset_dimensions()  # some programs write a wrong size
    cells, size, most_cells, most_bytes = 0, 0, limits.max_rows(), limits.max_bytes()
    for count, values in enumerate(page.iter_rows(max_row=most, values_only=True), 1):
        row = [cell_text(_unescape(value) if isinstance(value, str) else value) for value in values]
        cells, size = cells + len(row) + 1, size + sum(map(len, row))
        if count > _LAST_ROW:
            raise InputError(f"{name}: the workbook is damaged: a sheet has at most {_LAST_ROW:,} rows.")
        if cells > most_cells or size > most_bytes:
            limits.check_rows(name, cells, "cells")
            limits.check_bytes(name, size)
        yield [] if row and row[0].startswith(("# ", "% ")) and not any(row[1:]) else row


def _unescape(text: str) -> str:
    """A carriage return is stored as _x000D_, and the name _x0041_ as _x005F_x0041_.

    Other codes stay: openpyxl may have undone one escape already, and pandas writes tile_x1024_y2048 with none.
    """
    return re.sub("_x(000D|005F)_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def cell_text(value: Any) -> str:
    if isinstance(value, float | np.floating) and (value.is_integer() or np.isnan(value)):
        return "" if np.isnan(value) else str(int(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, list | set | np.ndarray):
        return ";".join(map(cell_text, value))
    return "" if value is None else str(value).encode(errors="replace").decode()
