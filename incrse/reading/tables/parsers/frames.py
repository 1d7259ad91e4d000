"""From tables in memory to a grid: pandas, Polars, Arrow and lists of tuples."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.grid import Grid, grid_of_cells
from incrse.reading.tables.parsers.arrow_columns import BATCH, grid_of_columns
from incrse.reading.tables.parsers.workbooks import cell_text
from incrse.reading.unpacking import File


def is_table(data: Any) -> bool:
    """Whether this is a table in memory: a frame, an array, columns by title, or rows."""
    if isinstance(data, Mapping):
        return all(isinstance(title, str) for title in data) and header_words.find_ends(list(data)) is not None
    if isinstance(data, list | tuple):
        return len(data) > 0 and all(map(_is_row, data))
    lazy = hasattr(data, "collect_schema")
    return lazy or hasattr(data, "__arrow_c_stream__") or isinstance(data, pd.DataFrame | np.ndarray)


def _is_row(item: Any) -> bool:
    if isinstance(item, list) and all(isinstance(cell, tuple) for cell in item):  # the edges of one snapshot
        return False
    return isinstance(item, tuple | list | Mapping) and not isinstance(item, File)


def read_object(data: Any, options: ReadOptions, report: ImportReport) -> Grid:
    """The grid of something that `is_table`."""
    if isinstance(data, list | tuple):
        return _read_rows(data, options, report)
    try:
        if isinstance(data, pd.Series):
            data = data.to_frame("weight" if data.name is None else data.name)
        if isinstance(data, Mapping | np.ndarray):
            data = pd.DataFrame(data)
        if isinstance(data, pd.DataFrame):
            return read_frame(data, options, report)
        table = pa.table(data.collect() if hasattr(data, "collect") else data)
    except InputError:
        raise
    except (pa.ArrowException, ValueError, TypeError) as error:
        raise InputError(f"This {type(data).__name__} is no table: {str(error)[:200]}") from None
    unnamed = table.column_names == [f"column_{at}" for at in range(table.num_columns)]
    grid = grid_of_columns("table", table.schema, len(table), lambda at, _: table.column(at).chunks, options, report)
    grid.header = None if unnamed else grid.header
    return grid


def _read_rows(rows: Any, options: ReadOptions, report: ImportReport) -> Grid:
    """Tuples are read as the lines of a file. Named ones, and mappings, bring their titles."""
    limits.check_rows("list", len(rows))
    if not any(
        isinstance(row, Mapping) or hasattr(row, "_asdict") or (row and isinstance(row[-1], Mapping)) for row in rows
    ):
        grid = grid_of_cells("list row", [list(map(cell_text, row)) for row in rows], np.arange(1, len(rows) + 1))
        grid.counts_from = 0
        return grid

    def titled(row: Any) -> Mapping[Any, Any]:
        if isinstance(row, Mapping) or hasattr(row, "_asdict"):
            return row if isinstance(row, Mapping) else row._asdict()
        values = row[-1] if row and isinstance(row[-1], Mapping) else {}  # as networkx lists its edges
        return {**dict(zip(("source", "target"), row, strict=False)), **values}

    frame = pd.DataFrame(list(map(titled, rows)), dtype=object)
    if "weight" in frame and not isinstance(rows[0], Mapping):
        frame["weight"] = frame["weight"].where(frame["weight"].notna(), 1)
    return read_frame(frame, options, report, "list")


def read_frame(frame: Any, options: ReadOptions, report: ImportReport, name: str = "DataFrame") -> Grid:
    titles = [cell_text(title[-1] if isinstance(title, tuple) else title) for title in frame.columns]
    unnamed = titles == list(map(str, range(len(titles))))
    series = [frame.iloc[:, at] for at in range(len(titles))]
    index = frame.index
    levels = [pd.Series(index.get_level_values(level)) for level in range(index.nlevels)]
    labels = ["" if label is None else str(label) for label in index.names]
    numeric = all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
    if header_words.find_ends(titles):
        timed = any(header_words.word(title) in header_words.ROLE_WORDS - header_words.WEIGHT_WORDS for title in titles)
        if not timed and isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
            titles, series = [*titles, labels[0] or "time"], [*series, levels[0]]
        elif any(labels) and not timed and not {*labels} & {*titles}:
            titles, series = titles + labels, series + levels
    elif index.nlevels > 1:
        titles, series, unnamed = (
            [label or f"level {at}" for at, label in enumerate(labels)] + titles,
            levels + series,
            False,
        )
    elif not (unnamed and index.equals(pd.RangeIndex(len(index)))):
        square = len(index) == len(titles) and {*map(cell_text, index)} == {*titles}
        if (
            (square and not (unnamed and len(titles) < 5))
            or (numeric and not unnamed and index.inferred_type == "string")
            or (options.layout == "matrix" and numeric)
        ):
            titles, series, unnamed = ["", *titles], levels + series, False
        elif (
            labels[0] and labels[0] not in titles and (len(titles) < 2 or header_words.find_ends([labels[0], *titles]))
        ):
            titles, series, unnamed = labels + titles, levels + series, False
    kinds = [pa.timestamp("s") if column.dtype.kind in "mM" else pa.null() for column in series]
    schema = pa.schema(zip(titles, kinds, strict=True))
    grid = grid_of_columns(name, schema, len(frame), lambda at, _: _pieces_of(series[at]), options, report)
    grid.header, grid.counts_from = None if unnamed else titles, 0
    for title, column in zip(titles, series, strict=True):
        if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
            grid.orders[title] = list(map(cell_text, column.dtype.categories))
    return grid


def _pieces_of(series: Any) -> Iterator[Any]:
    for start in range(0, len(series), BATCH):
        part = series.iloc[start : start + BATCH]
        try:
            array = pa.array(part, from_pandas=True)
        except (pa.ArrowException, OverflowError, TypeError, UnicodeError):  # mixed types
            array = pa.array(part.astype(object).map(cell_text, na_action="ignore"), pa.string(), from_pandas=True)
        yield from array.chunks if isinstance(array, pa.ChunkedArray) else [array]
