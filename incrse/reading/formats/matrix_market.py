"""Matrix Market files of real values."""

import re

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Edges
from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.matrices import each_pair_once, is_symmetric
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.parsers.delimited import read_delimited

_ENDS = ("source", "target", "1", "2")
ALLOWED = {"separator": ("space",), "layout": ("edges", "matrix"), "source": _ENDS, "target": _ENDS}


def recognises(name: str, text: str) -> bool:
    return re.match(r"(?i)\s*+%++\s*+MatrixMarket", text) is not None


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    """The entries are edges. Their values are weights, unless the banner says "pattern"."""
    banner = text.lstrip()[:200].splitlines()[0].lower().split()
    if not {"coordinate", "array"} & set(banner) or "complex" in banner:
        raise InputError(f"{name} line 1: only Matrix Market files of real values can be read.")
    grid = read_delimited(name, text, " ", report)
    size = (grid.rows(1)[0] if len(grid.lines) else [])[: 2 if "array" in banner else 3]
    if len(size) < 3 - ("array" in banner) or not all(re.fullmatch("[0-9]{1,12}", cell) for cell in size):
        raise InputError(f"{name}: the line with the numbers of rows, columns and entries is missing.")
    height, width, half = int(size[0]), int(size[1]), bool({"symmetric", "hermitian"} & set(banner))
    skew = "skew-symmetric" in banner
    in_an_array = height * (height + 1) // 2 - height * skew if half or skew else height * width
    promised = int(size[2]) if size[2:] else in_an_array
    if promised != len(grid.lines) - 1:
        raise InputError(
            f"{grid.locate(0)}: {promised} entries are promised and {len(grid.lines) - 1} follow; is it cut off?"
        )
    grid = grid.take(np.arange(len(grid.lines)) > 0)
    if "array" in banner and promised:
        grid = _with_coordinates(grid, height, half, skew)
    grid.header = ["source", "target", "weight"][: 2 if "pattern" in banner else 3]
    grid.columns = grid.columns[: len(grid.header)]
    grid.comments = ["bip"] if height != width else []  # rows and columns are then different nodes
    events = read_table(grid, options, report)
    if skew:
        report.warn(
            f"{name} is skew-symmetric, so each pair has one positive and one negative entry. "
            "The positive one was taken for its edge."
        )
        u, v, weight = events.edges
        events.edges = Edges(np.where(weight < 0, v, u), np.where(weight < 0, u, v), np.abs(weight))
        events.negative = ""
    elif options.as_written:
        return events
    elif half or height != width:
        events.both_ways = np.ones(len(events.edges.u), bool)
    elif events.time is None and is_symmetric(events.edges):
        report.remark("The matrix is symmetric, so each pair counts once.")
        events = each_pair_once(events)
    return events


def _with_coordinates(grid: Grid, height: int, half: bool, skew: bool) -> Grid:
    """An array lists every value, column by column; a symmetric one from the diagonal down, a skew one below it."""
    columns, rows = (
        np.triu_indices(height, int(skew)) if half or skew else np.divmod(np.arange(len(grid.lines)), height)
    )
    values = grid.columns[0]
    grid.columns = [pa.array(numbers + 1).cast(values.type) for numbers in (rows, columns)] + [values]
    return grid.take(read_numbers(values, grid.locate, "point") != 0)
