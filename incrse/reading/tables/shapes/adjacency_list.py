"""A row for each node: its name, then its neighbours."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.times import looks_like_time
from incrse.reading.tables.columns.roles import column_number
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid, is_among, is_empty, matches, trim
from incrse.reading.tables.where import rows_where

REFUSES = ("target", "end", "members", "weights")
_NOBODY = ("", "NA", "N/A", "n/a", "NaN", "nan", "-")


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Rows of many lengths, one for each node, in which the later cells name nodes too."""
    if grid.header is not None or options.given("source", "time", "split", "header", *REFUSES):
        return False
    if len(grid.columns) < 3:
        return False
    if matches(grid.columns[0][:1000], r"^[^:]+:(\s|$)").all():  # "Ana: Ben, Cy"
        return len(grid.columns[0].unique()) == len(grid.lines) and not matches(grid.columns[1], r":(\s|$)").any()
    some = grid.drawn()
    lengths = np.sum([~is_empty(column) for column in some.columns], 0)
    ragged = len(np.unique(lengths)) > 2 or (np.median(lengths) == 1 and lengths.max() > 3)
    if not ragged or len(some.columns[0].unique()) < len(lengths):
        return False
    if any(
        header_words.find_ends(row) or {*map(header_words.word, row)} & header_words.ROLE_WORDS for row in grid.rows(5)
    ):
        return False
    nodes = {name.removesuffix(":") for column in grid.columns[:2] for name in column.unique().to_pylist()}
    for column in some.columns[2:4]:
        names = set(column.unique().to_pylist()) - {""}
        if len(names & nodes) < 0.6 * len(names):
            return False
    return not any((pc.equal(a, some.columns[0]).to_numpy(False)).mean() > 0.02 for a in some.columns[1:4])


def read(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    if grid.header is None and (options.header or (options.header is None and _has_header(grid, options))):
        grid = replace(grid.take(np.arange(len(grid.lines)) > 0), header=grid.whole_row(0))
    grid, options = grid.take(rows_where(grid, options, report)), replace(options, where=None)
    if not len(grid.lines):
        return read_table(grid, options, report)
    words = [header_words.word(title) for title in grid.header or []][: len(grid.columns)]
    times = [at for at, title in enumerate(words) if title in header_words.ROLE_WORDS | header_words.LOOSE_TIME_WORDS][
        :1
    ]
    if options.time not in (None, "none"):
        times = [column_number(grid, options.time, "--time")]
    source = (
        int(times == [0] and len(grid.columns) > 1)
        if options.source is None
        else column_number(grid, options.source, "--source")
    )
    grid = _without_colons(grid) if source == 0 else grid

    listing = [at for at in range(source + 1, grid.width) if at not in times]
    stems = [title.rstrip("0123456789") for title in words]
    series = [
        at for at in listing[: len(words)] if at < len(words) and stems[at] != words[at] and stems.count(stems[at]) > 1
    ]
    rows, _, names = grid.cells(_NOBODY, only=series or listing)  # under friend1, friend2 and age, only the friends
    timed = bool(times) and options.time != "none" and not timeless
    long = replace(grid, columns=[grid.columns[at] for at in (source, *times[:timed])], comments=[]).repeat(rows)
    long.columns.insert(1, names.cast(long.columns[0].type))
    long.header = [grid.titles[source], "the cells after it", *(grid.titles[at] for at in times[:timed])]
    report.positions = report.positions or {"source": [source], "target": series or listing, "time": times[:timed]}
    return read_table(
        long, replace(options, source="column 1", target="column 2", time="column 3" if timed else "none"), report
    )


def _has_header(grid: Grid, options: ReadOptions) -> bool:
    """Whether the first row has words such as name, friend1 and friend2, which come nowhere else."""
    row = [cell for cell in grid.whole_row(0) if cell]
    if any(map(looks_like_time, row)) or any(is_among(column[1:], row).any() for column in grid.columns):
        return False
    known = (
        header_words.NODE_WORDS
        | header_words.ROLE_WORDS
        | {"source", "target", "targets", "ego", "alter", "from", "to"}
    )
    second = {part for cell in grid.whole_row(min(1, len(grid.lines) - 1)) for part in header_words.parts_of(cell)}
    named = (isinstance(options.time, str) and options.time in row) or (
        isinstance(options.source, str) and options.source in row
    )
    stems = [cell.rstrip("0123456789") for cell in row]
    series = len(row) > 2 and stems[-1] == stems[-2] != stems[0] and not {*header_words.parts_of(stems[-1])} & second
    return named or series or bool({part for cell in row for part in header_words.parts_of(cell)} & known - second)


def _without_colons(grid: Grid) -> Grid:
    """Parts "Ana: Ben" and "Ana -> Ben" at the start of every row into two cells."""
    first = grid.columns[0]
    if not matches(first, r"(:|->)(\s|$)").all():
        arrows = len(grid.columns) > 1 and is_among(grid.columns[1], [":", "->"]).all()
        return replace(grid, columns=[first, *grid.columns[2:]]) if arrows else grid
    parts = pc.extract_regex(first, r"(?s)^(?P<node>.*?)(?::|->)(?P<first>\s.*|)$").flatten()
    return replace(grid, columns=[*map(trim, parts), *grid.columns[1:]])
