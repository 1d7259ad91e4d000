"""A row and a column for each node, with or without labels. Several matrices without labels may follow each other."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import make_edges
from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.matrices import Matrix, read_matrices
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.cells.numbers import looks_like_number, read_numbers
from incrse.reading.tables.grid import Grid, is_among, sample_of
from incrse.reading.tables.header_words import find_ends, word

REFUSES = ("source", "target", "time", "end", "split", "members", "weights", "where")
_BLANKS = ("", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "-", "–", "—", ".")
_ZEROS = ("0", "0.0", "0,0", "0.00", "0.000000000000000000e+00", "FALSE", "False", "false")
NO_EDGE = (*_BLANKS, *_ZEROS)
_TOTALS = ("total", "totals", "sum", "all", "grandtotal")
_TICKS = ("TRUE", "True", "true", "x", "X")


def is_amount(cell: str) -> bool:
    return cell in NO_EDGE or cell in _TICKS or looks_like_number(cell)


def amounts(cells: Any) -> Any:
    return pc.if_else(is_among(cells, _TICKS), pa.scalar("1", cells.type), cells)


class _Labelled(NamedTuple):
    """Where the values of a matrix are, and its labels. `sure` says that it can hardly be anything else."""

    body: Grid
    rows: list[str] | None
    columns: list[str] | None
    sure: bool


def recognises(grid: Grid, options: ReadOptions) -> bool:
    if len(grid.lines) > 20_000 and len(grid.columns) < 20:
        return False
    table = _find_labels(grid, options.header, forced=False)
    if table is None or not table.sure or (options.given(*REFUSES) and not (table.rows and table.columns)):
        return False
    if table.rows and table.columns and len({*table.rows} & {*table.columns}) > 3:
        return True
    columns = table.body.drawn().columns[table.rows is not None :][:12]
    cells = [cell for column in columns for cell in sample_of(column)]
    return sum(map(is_amount, cells)) > 0.9 * len(cells)


def _find_labels(grid: Grid, header: bool | None, forced: bool) -> _Labelled | None:
    """The first reading that fits, below a title if there is one. `forced` lets it be a matrix of two kinds."""
    for skipped in range(min(len(grid.lines), 6) if grid.header is None else 1):
        below = grid.take(np.arange(len(grid.lines)) >= skipped)
        tables = [_with_head(below, forced or bool(header))] * (header is not False)
        tables += [_without_head(below)] * (header is not True and grid.header is None)
        found = max(filter(None, tables), key=lambda table: table.sure, default=None)
        if found and (found.sure or (forced and sum(map(bool, below.whole_row(0))) > 1)):
            return found
        if all(map(is_amount, below.whole_row(0)[1:])) and any(below.whole_row(0)[1:]):
            break
    return None


def _with_head(grid: Grid, forced: bool) -> _Labelled | None:
    head, body = grid.header, grid
    if head is None:
        head, body = grid.whole_row(0), grid.take(np.arange(len(grid.lines)) > 0)
    head = head[: max((at + 1 for at, title in enumerate(head) if title), default=0)]
    height, width = len(body.lines), body.width
    if height < 2 or len(head) < 2 or (not forced and head[0] and height > 2 * max(width, len(head))):
        return None
    labels = body.columns[0].to_pylist()
    rows = {word(label) or label for label in labels}
    worded = not all(map(is_amount, labels[:300]))
    columns = head if len(head) == width - 1 else head[1:]  # R leaves out the corner
    if len(rows) == height and (columns is head or not looks_like_number(head[0])) and all(columns):
        names = {word(label) or label for label in columns}
        generic = [word(label).lstrip("vx") for label in columns] == [str(at + 1) for at in range(height)]
        alike = len(rows & names) >= max(2, 0.6 * max(height, len(columns)))
        if (alike and (worded or len(rows & names) == height == len(columns))) or (
            generic and (worded or not head[0] or columns is head)
        ):
            return _Labelled(body, labels, labels if generic and not alike else columns, not find_ends(head) or alike)
        ticks = worded and not head[0] and height > 2 and not find_ends(head) and _is_binary(body.rows(100), 1)
        if ticks or (forced and (worded or not head[0])):
            return _Labelled(body, labels, columns, ticks)
    if height == width == len(head) == len(set(head)) and all(head) and not worded:
        numbered = head == [str(at + int(head[0] == "1")) for at in range(height)]
        if numbered or not all(map(is_amount, head)):
            return _Labelled(body, None, head, _is_hollow(body, height) and not (find_ends(head) and height < 5))
    return _Labelled(body, labels, columns, False) if forced and worded else None


def _without_head(grid: Grid) -> _Labelled | None:
    height, width = len(grid.lines), grid.width
    if height == width - 1 > 1 and not all(map(is_amount, labels := grid.columns[0].to_pylist())):
        shifted = replace(grid, columns=grid.columns[1:])
        return _Labelled(grid, labels, labels, len(set(labels)) == height and _is_hollow(shifted, height))
    if not all(map(is_amount, grid.whole_row(0))):
        return None
    if height == width and _is_a_list(grid):
        return _Labelled(grid, None, None, False)
    square = height == width > 2 or (width > 4 and height % width == 0)
    return _Labelled(grid, None, None, square and _is_hollow(grid, width))


def _is_a_list(grid: Grid) -> bool:
    """Whether rows begin with different whole numbers and stop short, but not as those of a triangle do."""
    lengths = [sum(map(bool, row)) for row in grid.rows(100)]
    firsts = grid.columns[0].to_pylist()
    ragged = len(set(lengths)) > 1 and set(np.diff(lengths).tolist()) not in ({1}, {-1})
    return ragged and len(set(firsts)) == len(firsts) and all(map(str.isdecimal, firsts))


def _is_binary(rows: list[list[str]], start: int = 0) -> bool:
    return {cell for row in rows for cell in row[start:]} <= {*NO_EDGE, *_TICKS, "1", "1.0"}


def _is_hollow(grid: Grid, size: int) -> bool:
    """Whether square blocks of numbers look like matrices: small ones need an empty diagonal and more."""
    top = grid.rows(2 * size if size < 100 else 100)
    diagonal = {row[at % size] for at, row in enumerate(top) if at % size < len(row)}
    block = [row[: len(top)] for row in top[: min(size, len(top[0]))]]
    cells = [cell for row in block for cell in row]
    symmetric = block == [list(column) for column in zip(*block, strict=True)]
    binary = _is_binary(block)
    if size < 5:
        return (diagonal <= {*NO_EDGE} and (binary or size == 4)) or (symmetric and len(diagonal) == 1)
    single = len(grid.lines) == size
    sparse = sum(cell in NO_EDGE for cell in cells) > len(cells) / 3
    return diagonal <= {*NO_EDGE} or (single and (symmetric or binary or sparse or size > 20))


def read(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    table = _find_labels(grid, options.header, forced=True)
    if table is None:
        raise InputError(
            f"{grid.name}: this is no matrix. That has a row and a column of numbers for each node, "
            "and perhaps their names above and in front. Choose another --layout."
        )
    table, sums = _without_totals(table, report)
    body, labelled = table.body, table.rows is not None
    height, width = len(body.lines), body.width - labelled - sums
    rows, columns, cells = body.cells(NO_EDGE, only=range(labelled, width + labelled))
    columns -= labelled
    if table.columns is not None and (beyond := columns >= len(table.columns)).any():
        raise InputError(f"{body.locate(rows[beyond.argmax()])}: this row has more cells than the header.")
    weights = read_numbers(amounts(cells), lambda at: body.locate(rows[at]), options.decimal, body.separator)
    if np.isnan(weights).any():
        at = int(np.isnan(weights).argmax())
        raise InputError(f"{body.locate(rows[at])}: {cells[at].as_py()[:60]!r} in this matrix is not a number.")
    stacked = (
        table.columns is None and height > width and height % width == 0 and (table.sure or _is_hollow(body, width))
    )
    size = width if stacked else height
    nodes, row_node, column_node = _nodes(table, size, width, report)
    u, v = row_node[rows % size], column_node[columns]
    two_kinds = not set(row_node.tolist()) & set(column_node.tolist())
    half = two_kinds or _is_half(body, labelled, size, u, v)
    order = np.argsort(rows, kind="stable")
    blocks = np.split(order, np.searchsorted(rows[order], np.arange(size, height, size)))
    matrices = [
        Matrix(nodes, make_edges(u[at], v[at], weights[at]), body.prefix, body.lines[rows[at]], half) for at in blocks
    ]
    labels = [str(number + 1) for number in range(len(blocks))] if stacked else None
    return read_matrices(grid.name, matrices, labels, options, report)


def _without_totals(table: _Labelled, report: ImportReport) -> tuple[_Labelled, bool]:
    """The table without a last row of sums, and whether it had such a column, whose label is then gone too."""
    last_row, last_column = (bool(labels and word(labels[-1]) in _TOTALS) for labels in (table.rows, table.columns))
    if last_row or last_column:
        report.remark("The totals at the edge of the matrix were left out.")
    body = table.body.take(np.arange(len(table.body.lines)) < len(table.body.lines) - last_row)
    rows, columns = (
        table.rows and table.rows[: -last_row or None],
        table.columns and table.columns[: -last_column or None],
    )
    return _Labelled(body, rows, columns, table.sure), last_column


def _nodes(table: _Labelled, height: int, width: int, report: ImportReport) -> tuple[list[Any], np.ndarray, np.ndarray]:
    """The nodes, and which of them each row and each column is."""
    first = table.body.counts_from
    rows = table.rows or table.columns or [str(at + first) for at in range(height)]
    columns = table.columns or [str(at + first) for at in range(width)]
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns) or not all(rows) or not all(columns):
        raise InputError(f"{table.body.name}: each row and each column of a matrix needs a name of its own.")
    spelling = {word(label) or label: label for label in rows} | {
        f"x{label}": label for label in rows if label[0].isdigit()
    }
    known = set(rows)  # R writes "Ana Bell" as Ana.Bell above the columns, and 7 as X7
    columns = [label if label in known else spelling.get(word(label), label) for label in columns]
    if len(rows) != len(columns) and all(label.isdecimal() for label in (*rows, *columns)):
        report.remark("The two sides of this bipartite graph are numbered apart; the second's names begin with R.")
        columns = [f"R{label}" for label in columns]
    rows, columns = list(map(plain_name, rows)), list(map(plain_name, columns))
    unlike = [pair for pair in zip(rows, columns, strict=False) if pair[0] != pair[1]]
    if len(rows) == len(columns) > 3 * len(unlike) and unlike and unlike[0][0] not in columns:
        report.warn(
            f"{table.body.name}: the row {unlike[0][0][:40]!r} and the column {unlike[0][1][:40]!r} are two nodes. "
            "If they are one, spell them alike."
        )
    number = {name: at for at, name in enumerate(dict.fromkeys([*rows, *columns]))}
    return list(number), np.array([number[name] for name in rows]), np.array([number[name] for name in columns])


def _is_half(body: Grid, labelled: bool, size: int, u: np.ndarray, v: np.ndarray) -> bool:
    """Whether one triangle is left blank, and not filled with zeros, so that the other speaks for both."""
    if not ((u >= v).all() or (u <= v).all()):
        return False
    zeros = sum(int(is_among(column, _ZEROS).sum()) for column in body.columns[labelled:])
    blanks = sum(int(is_among(column, _BLANKS).sum()) for column in body.columns[labelled:])
    return blanks >= min(size, len(body.columns)) * (size - 1) / 2 and zeros > 0
