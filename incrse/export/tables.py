"""Tables as CSV and xlsx, in which users' text stays text."""

import io
import re
from contextlib import suppress
from typing import Any

import pandas as pd

from incrse import evolution
from incrse.base.choices import TABLES, check_choice
from incrse.base.errors import InputError
from incrse.base.formula_guard import guard, with_line_feeds
from incrse.runs.run import Run

_SHEET_ROWS = 1_048_575  # Excel's limit, less the header

# Spreadsheets write a character that XML cannot hold as _x000D_, and so too an underscore that would begin such a code.
_UNFIT = r"\x00-\x08\x0b-\x1f\ufffe\uffff"
_TO_ESCAPE = re.compile(rf"[{_UNFIT}]|_(?=x[0-9A-Fa-f]{{4}}[_{_UNFIT}])")


def table_of(run: Run, name: str, level: int | None = None, snapshot: int = -1) -> pd.DataFrame:
    """`level` applies to the memberships and the confidence, and `snapshot` to the confidence."""
    check_choice("table", name, TABLES)
    makers = {
        "snapshots": run.to_frame,
        "memberships": lambda: run.memberships(level=level),
        "moves": run.moves,
        "turning-points": lambda: evolution.turning_points(run),
        "switches": lambda: evolution.switches(run),
        "nodes": lambda: evolution.nodes(run),
        "confidence": lambda: evolution.confidence(run, snapshot, level=level or 0),
    }
    return makers[name]()


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]


def _guarded(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its text made safe for a CSV file that a spreadsheet may open. Headers can be users' text too."""
    table = table.copy()
    for name in _text_columns(table):
        table[name] = table[name].map(guard, na_action="ignore")
    return table.rename(columns=guard)


def _csv(table: pd.DataFrame) -> str:
    return _guarded(table).to_csv(index=False, lineterminator="\r\n")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """For a file."""
    return _csv(table).encode("utf-8-sig")


def csv_text(table: pd.DataFrame) -> str:
    """For printing."""
    return with_line_feeds(_csv(table))


def xlsx_bytes(tables: dict[str, pd.DataFrame]) -> bytes:
    """One sheet for each table, and further ones where it is longer than a sheet can be."""
    from openpyxl import Workbook

    book, output = Workbook(write_only=True), io.BytesIO()
    try:
        for title, table in tables.items():
            for part, first in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
                _fill(book.create_sheet(title if part == 1 else f"{title} {part}"), table[first : first + _SHEET_ROWS])
        book.save(output)
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        for sheet in book:
            with suppress(Exception):  # left open, it would fail again, and aloud, when it is freed
                sheet.close()
        raise InputError(
            f"The workbook could not be put together in the temporary folder ({error.strerror or error})."
        ) from error
    return output.getvalue()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell

    def text_cell(value: object) -> Any:
        cell = WriteOnlyCell(sheet, _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value)))
        cell.data_type = "s"
        return cell

    is_text = table.columns.isin(_text_columns(table))
    sheet.freeze_panes = "A2"
    sheet.append(list(map(text_cell, table)))
    for row in table.itertuples(index=False):
        cells = zip(row, is_text, strict=True)
        sheet.append([None if pd.isna(value) else text_cell(value) if text else value for value, text in cells])
