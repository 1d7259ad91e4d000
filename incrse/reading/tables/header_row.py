"""Finding a table's header, and the title above it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.dates import looks_like_time_of_day
from incrse.reading.tables.cells.times import looks_like_time, looks_like_year_or_date
from incrse.reading.tables.grid import Grid, as_mask, is_among, is_empty, join_cells, sample_of
from incrse.reading.tables.header_words import (
    LOOSE_TIME_WORDS,
    NODE_WORDS,
    RELATION_WORDS,
    ROLE_WORDS,
    find_ends,
    names_an_edge,
    pairing,
    parts_of,
    periods_in,
    word,
)
from incrse.reading.tables.parsers.delimited import split_line

_TITLE_ROWS = 30  # how far down a header may be
_TITLE_WORDS = ROLE_WORDS | LOOSE_TIME_WORDS | RELATION_WORDS
_FRONT = 12  # how many columns tell a header from data


def with_header(grid: Grid, options: ReadOptions, report: ImportReport) -> Grid:
    """The grid with its header set, and without the title above it."""
    if grid.header is not None or not len(grid.lines):
        return grid
    columns = (options.source, options.target, options.time, options.end, options.weights, options.members)
    given = (*columns, *(options.where or ()))
    named = [n for n in given if isinstance(n, str) and not re.fullmatch(r"auto|none|count|(column )?\d+", n)]
    top = _FirstRows(grid)
    first = next((at for at in range(len(top.rows)) if options.header is not False and top.is_header(at, named)), None)
    has_header = first is not None
    if first is None:
        first = top.first_table_row(options.header is False or options.layout == "adjacency-list")
        has_header = top.stands_out(first) if options.header is None else options.header
    if first:
        report.remark(f"Skipped the title above {grid.locate(first)}.")
    if doubtful := [
        at
        for at in range(first)
        if top.is_like_data(at) or (not has_header and (top.may_be_data(at) or 2 * first > len(grid.lines)))
    ]:
        report.warn(
            f"{grid.locate(doubtful[0])} was skipped as a title, but it looks like data. "
            "Move it below the header, or use --no-header to read every row."
        )
    body = np.arange(len(grid.lines)) >= first + has_header
    if not has_header:
        if options.header is None and top.is_stray(first):
            report.warn(
                f"{grid.locate(first)} was read as an edge, but no other row has its names, so it may be a header. "
                "Say which with --header or --no-header."
            )
        return replace(grid.take(body), header=None if options.header is False else commented_header(grid))

    again = body.copy()
    for column, title in zip(grid.columns, top.rows[first], strict=True):
        again &= as_mask(pc.equal(column, title))
    report.rows += int(again.sum())
    report.leave_out("the header again", grid.prefix, grid.lines[again].tolist())
    return _fit_header(grid.take(body & ~again), grid.whole_row(first), options.layout == "adjacency-list")


class _FirstRows:
    """The first rows of a grid, set against the whole of it."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.rows = grid, grid.rows(_TITLE_ROWS)
        self.counts = [sum(map(bool, row)) for row in self.rows]
        counts = Counter(np.sum([~is_empty(column) for column in grid.drawn().columns], 0).tolist())
        self.usual = max(counts, key=lambda count: (count > 1, counts[count], count))

    def recurs(self, at: int, cells: list[str]) -> bool:
        """Whether one of some cells of a row comes again below it, in a row that is no copy of that one."""
        below = [column[at + 1 :] for column in self.grid.columns[:_FRONT]]
        found = np.flatnonzero(np.logical_or.reduce([is_among(column, [*filter(None, cells)]) for column in below]))
        same = (as_mask(pc.equal(column.take(found), cell)) for column, cell in zip(below, self.rows[at], strict=False))
        return not all(mask.all() for mask in same)

    def is_header(self, at: int, named: list[str]) -> bool:
        """Whether a row has the titles that were asked for, or titles that name two ends."""
        row = self.rows[at]
        if named and self.counts[at] >= min(self.usual, 2) and {*map(word, named)} <= {*map(word, row)}:
            return True
        if (ends := find_ends(row)) is None:
            return False
        periods = periods_in(row)
        if any(looks_like_time(cell) for n, cell in enumerate(row) if n not in periods):
            return False
        return not self.recurs(at, [row[end] for end in ends])  # "u v" or "node1 node2" may be an edge

    def is_like_data(self, at: int) -> bool:
        names = [cell for cell in self.rows[at][:3] if cell and not looks_like_time(cell)]
        numbers = self.counts[at] > 1 and all(map(looks_like_time, self.rows[at][:2]))
        words = self.grid.separator == " " and self.counts[at] > self.usual + 1  # a sentence
        return numbers or (self.counts[at] > 1 and not words and bool(names) and self.recurs(at, names))

    def is_stray(self, at: int) -> bool:
        """Whether a row begins with two words that never come again, as nearly all others do."""
        cells = self.rows[at][:2]
        if len(cells) < 2 or len(self.grid.lines) < 20 or not all(word(cell).isalpha() for cell in cells):
            return False
        counts = Counter(name for column in self.grid.drawn().columns[:2] for name in column.to_pylist())
        return sum(count == 1 for count in counts.values()) <= 2 + len(counts) / 20 and not self.recurs(at, cells)

    def may_be_data(self, at: int) -> bool:
        cells = [cell for cell in self.rows[at] if cell]
        below = self.rows[-1][:2]
        return (
            1 < len(cells) <= self.usual + 1
            and not any(" " in cell for cell in cells)
            and not all(map(looks_like_time, below))
        )

    def first_table_row(self, every_row: bool) -> int:
        """Skips rows with a single cell, and rows of words whose width is not that of the table."""
        for at, (row, count) in enumerate(zip(self.rows, self.counts, strict=True)):
            indexed = not row[0] and count == self.usual - 1  # a header over an unnamed index column
            if count == self.usual or indexed or self.is_like_data(at) or (every_row and self.may_be_data(at)):
                return at
            # Some cells of most rows are empty, and this is the header or a full row, unless a header follows.
            wider = count > self.usual and (self.grid.separator != " " or self.counts[at + 1 : at + 2] == [count])
            if wider and at + 1 < len(self.rows) and not self.stands_out(at + 1):
                return at
        return 0

    def stands_out(self, at: int) -> bool:
        """Whether a row is made of words that are unlike the cells below them."""
        row, periods = self.rows[at], periods_in(self.rows[at])
        if at + 1 == len(self.grid.lines) or self.recurs(at, row[:2]):
            return False
        if any(looks_like_time(cell) for n, cell in enumerate(row) if n not in periods or n < 2):
            return False
        below = self.grid.take(np.arange(len(self.grid.lines)) > at).drawn()

        def is_numeric(column: int) -> bool:
            cells = sample_of(below.columns[column])
            return bool(cells) and all(map(looks_like_time, cells))

        if any(looks_like_time(row[n]) for n in periods):  # years over amounts, and not over other years
            cells = [cell for n in list(periods)[:_FRONT] for cell in sample_of(below.columns[n])]
            alike = sum(map(looks_like_year_or_date, cells))
            return all(map(looks_like_year_or_date, periods.values())) and alike < len(cells) / 2
        return (
            any(len(cell) > 2 and word(cell) in _TITLE_WORDS and not self.recurs(at, [cell]) for cell in row)
            or any(cell and is_numeric(n) for n, cell in enumerate(row[:_FRONT]))
            or _are_titles(row[:2], [name for column in below.columns[:2] for name in sample_of(column)])
        )


def _are_titles(cells: list[str], names: list[str]) -> bool:
    """Whether two cells are words such as person and friend, p1 and p2, or x and y, over names of another kind."""
    if len(cells) < 2 or not all(cells) or not names:
        return False
    first, second = ({part for part in parts_of(cell) if part.isalpha()} for cell in cells)
    if any((first | second) & {*parts_of(name)} for name in names):  # nodes may be called user1 and user2
        return False
    paired = max(pairing(*cells), pairing(*cells[::-1])) >= (1 if "_" in cells[0] else 3)
    twins = paired or (cells[0].endswith("1") and cells[1] == cells[0][:-1] + "2")
    letters = len(cells[0] + cells[1]) == 2 and min(map(len, names)) > 1 and "".join(cells).lower() in "ab xy"
    coded = all(map(str.isalpha, cells)) and len(names) > 5 and all(re.search(r"\d", name) for name in names)
    return twins or letters or coded or bool(first & NODE_WORDS and second & NODE_WORDS)


def _fit_header(grid: Grid, header: list[str], ragged: bool) -> Grid:
    """Sets a header that may be narrower than the rows."""
    width = max((at + 1 for at, title in enumerate(header) if title), default=0)
    if ragged or width > len(grid.columns):
        return replace(grid, header=header[:width])
    surplus = ~np.logical_and.reduce([is_empty(column) for column in grid.columns[width:]], initial=True)
    if grid.rest is not None:
        surplus |= pc.list_value_length(grid.rest).to_numpy() > 0
    if not np.any(surplus):
        return replace(grid, columns=grid.columns[:width], header=header[:width])
    if not surplus.all():
        raise InputError(
            f"{grid.locate(int(surplus.argmax()))}: this row has more cells than the header. "
            "A cell that holds the separator needs quotes around it."
        )
    columns, first = list(grid.columns), grid.rows(1)[0]
    for at in reversed(range(1, len(columns)) if grid.separator == " " else ()):
        if looks_like_time_of_day(first[at]) or first[at].upper() in ("AM", "PM"):  # cut off from its date
            columns[at - 1 : at + 1] = [join_cells(*columns[at - 1 : at + 1])]
    row_names = len(columns) == width + 1 and len(columns[0].unique()) == len(columns[0])  # as R writes them
    row_names = row_names and bool(is_among(columns[0], ["0", "1"]).any())
    return replace(grid, columns=columns, header=([""] * row_names + header)[: len(columns)])


def commented_header(grid: Grid, wanted: Callable[[list[str]], bool] = names_an_edge) -> list[str] | None:
    """A header written as a comment, such as "# source target time"."""
    for comment in reversed(grid.comments):
        for separator in (grid.separator or " ", " ", ","):
            row = split_line(comment[:10_000], separator)
            if len(row) == len(grid.columns) and wanted(row):
                return row
    return None
