"""Tables as CSV and xlsx, in which users' text stays text."""

import io
import re
from typing import Any

import pandas as pd

from incrse import evolution
from incrse.base.choices import TABLES, check_choice
from incrse.base.formula_guard import guard
from incrse.runs.run import Run

_SHEET_ROWS = 1_048_575  # Excel's limit, less the header


def table_of(run: Run, name: str, level: int | None = None) -> pd.DataFrame:
    """`level` applies to the memberships."""
    check_choice("table", name, TABLES)
    if name == "memberships":
        return run.memberships(level=level)
    if name == "turning-points":
        return evolution.turning_points(run)
    return run.moves() if name == "moves" else run.to_frame()


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]


def guarded(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its text made safe for a CSV file that a spreadsheet may open."""
    return table.assign(**{name: table[name].map(guard, na_action="ignore") for name in _text_columns(table)})


def csv_bytes(table: pd.DataFrame) -> bytes:
    return guarded(table).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def xlsx_bytes(tables: dict[str, pd.DataFrame]) -> bytes:
    """One sheet for each table, and further ones where it is longer than a sheet can be."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def text_cell(sheet: Any, value: object) -> Any:
        # XML cannot hold control characters; this is the spreadsheets' own way to write them.
        cell = WriteOnlyCell(
            sheet, re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", lambda c: f"_x{ord(c[0]):04X}_", str(value))
        )
        cell.data_type = "s"
        return cell

    for title, table in tables.items():
        is_text = [name in _text_columns(table) for name in table]
        for part, first in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
            sheet = book.create_sheet(title if part == 1 else f"{title} {part}")
            sheet.freeze_panes = "A2"
            sheet.append(list(table))
            for row in table[first : first + _SHEET_ROWS].itertuples(index=False):
                cells = zip(row, is_text, strict=True)
                sheet.append([text_cell(sheet, v) if text else None if pd.isna(v) else v for v, text in cells])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
