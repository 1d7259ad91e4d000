"""Keeping only the rows that have some values, as --where asks."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.columns.roles import column_number
from incrse.reading.tables.grid import Grid, is_among


def rows_where(grid: Grid, options: ReadOptions, report: ImportReport) -> np.ndarray:
    """Which rows have one of the wanted values in each column of `options.where`. The others are counted as left out.

    A value that no row has may yet be in another file, so it is only noted, for `refuse_unmatched`.
    """
    keep = np.ones(len(grid.lines), bool)
    for name, wanted in (options.where or {}).items() if len(keep) else ():
        at = column_number(grid, name, "--where")
        values = list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes) else [wanted]
        if not values:
            raise InputError(f"--where needs at least one value for {name!r}.")
        cells = grid.columns[at].unique().to_pylist()
        spellings: dict[str, list[str]] = {}
        for cell in cells:
            spellings.setdefault(_as_compared(cell), []).append(cell)
        some = ", ".join(repr(cell[:40]) for cell in sorted(cells)[:12]) + ", …" * (len(cells) > 12)
        for value in map(_as_compared, values):
            if value in spellings:
                report.unmatched[name, value] = ""
            fault = (
                f"{grid.name}: no row has {value[:60]!r} under {grid.titles[at]!r}, as --where asks. It has: {some}."
            )
            report.unmatched.setdefault((name, value), fault)
        keep &= is_among(
            grid.columns[at], [cell for value in values for cell in spellings.get(_as_compared(value), [])]
        )
    report.rows += int((~keep).sum())
    report.leave_out("not asked for by --where", grid.prefix, grid.lines[~keep].tolist())
    return keep


def refuse_unmatched(report: ImportReport) -> None:
    """Call this when all files are read."""
    for fault in filter(None, report.unmatched.values()):
        raise InputError(fault)


def _as_compared(value: Any) -> str:
    """A value as text. A file may write the number 7 as 7.0, True as TRUE, and a day with its midnight."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").astype(datetime.datetime)
    text = "" if value is None else plain_name(str(value).strip())
    day, _, clock = text.partition(" ")
    if clock.startswith("00:00:00") and not clock.strip("0:."):
        return day
    if text.lower() in ("true", "false"):
        return text.lower()
    return text[:-2] if text.endswith(".0") and text[:-2].lstrip("-").isdecimal() else text
