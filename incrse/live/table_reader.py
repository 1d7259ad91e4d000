"""From lines to rows. The top of a table settles how it is read, and a row that does not fit is left out."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.base.node_index import MAX_WEIGHT, MIN_WEIGHT
from incrse.graph.import_report import ImportReport
from incrse.live.read_position import UNREADABLE
from incrse.live.rows import RowBlock, TimedRows
from incrse.live.time_reader import TimeReader
from incrse.reading.magic_bytes import EVENT_FILE_MARK
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells import row_rules
from incrse.reading.tables.cells.node_names import number_nodes
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.cells.times import looks_like_time
from incrse.reading.tables.columns.doubts import doubts_about
from incrse.reading.tables.columns.roles import find_roles, konect_words
from incrse.reading.tables.edge_table import is_bipartite, read_table, time_cells
from incrse.reading.tables.grid import Grid, as_mask
from incrse.reading.tables.header_row import with_header
from incrse.reading.tables.parsers.delimited import read_delimited, split_line
from incrse.reading.tables.where import rows_where
from incrse.reading.text_encoding import decode
from incrse.reading.unpacking import File


@dataclass
class TableReader:
    """Reads the later lines of a table as its top was read. Columns are numbered from 0."""

    separator: str
    header: list[str] | None
    source: int
    target: int
    time: list[int]
    end: int | None
    weight: int | None
    sign: int | None
    bipartite: bool
    decimal: str | None  # of the weights, from the first that shows it
    hashtags: bool = False  # some node's name has begun with #, so lines that do are rows and no comments

    def continues_in(self, line: str) -> bool:
        """Whether the first line of another file is this table's header, or one of its rows."""
        cells = split_line(line, self.separator)
        return cells == self.header or looks_like_time("".join(cells[self.time[0] : self.time[0] + 1]))

    def time_cells(self, grid: Grid) -> Any:
        columns = [_column(grid, at) for at in self.time]
        header = self.header and [self.header[at] for at in self.time]
        return time_cells(replace(grid, columns=columns, header=header), list(range(len(columns))))

    def read(
        self, name: str, text: str, first: int, times: TimeReader, options: ReadOptions, report: ImportReport
    ) -> Iterator[RowBlock]:
        """The rows in some lines, numbered from `first`. `report.rows` counts what --where drops."""
        prefix = f"{name} line"
        text, unreadable = _without_unreadable(text, self.separator)
        report.leave_out("not a row", prefix, [first + line for line in unreadable])
        try:
            grid = self._grid(name, text)
        except InputError:  # find the bad line by halving
            lines = text.splitlines(keepends=True)
            if half := len(lines) // 2:
                yield from self.read(name, "".join(lines[:half]), first, times, options, report)
                yield from self.read(name, "".join(lines[half:]), first + half, times, options, report)
            else:
                report.leave_out("not a row", prefix, [first])
            return
        if "#" in text or "%" in text:
            marked = [at for at, line in enumerate(text.split("\n"), 1) if line.lstrip().startswith(("#", "%"))]
            report.leave_out("comment", prefix, (np.setdiff1d(marked, grid.lines).astype(int) + first - 1).tolist())
        grid = replace(grid, lines=grid.lines.astype(np.int64) + first - 1)
        if self.header and len(grid.lines):  # it may come again, where files were joined
            titles = (pc.equal(_column(grid, at), self.header[at]) for at in (self.source, self.target, self.time[0]))
            grid = grid.take(~np.logical_and.reduce([as_mask(flags) for flags in titles]))
        if options.where:
            wanted = self._wanted(grid, options)
            grid, report.rows = grid.take(wanted), report.rows + int((~wanted).sum())
        if len(grid.lines):
            yield self._block(grid, times, report)

    def _wanted(self, grid: Grid, options: ReadOptions) -> np.ndarray:
        columns = [_column(grid, at) for at in range(len(self.header or grid.columns))]
        try:
            return rows_where(replace(grid, columns=columns, header=self.header), options, ImportReport())
        except InputError:  # these rows are too short to have the column
            return np.zeros(len(grid.lines), bool)

    def _grid(self, name: str, text: str) -> Grid:
        """With hashtags, a first row that has them is put in, so that they are known in these lines too."""
        if not self.hashtags:
            return read_delimited(name, text, self.separator, ImportReport())
        grid = read_delimited(name, f"#a{self.separator}#b\n{text}", self.separator, ImportReport())
        return replace(grid, lines=grid.lines - 1).take(grid.lines > 1)

    def _block(self, grid: Grid, times: TimeReader, report: ImportReport) -> RowBlock:
        count, sources, targets = len(grid.lines), _column(grid, self.source), _column(grid, self.target)
        faults = {"a node is missing": row_rules.is_missing(sources) | row_rules.is_missing(targets)}
        self.hashtags = self.hashtags or bool(pc.any(pc.starts_with(targets, "#")).as_py())
        if self.bipartite:
            targets = row_rules.second_side_names(targets)
        names, numbers = number_nodes(pa.concat_arrays([sources, targets]), ImportReport())
        u, v = numbers.reshape(2, -1)

        time = times.read(self.time_cells(grid), grid.locate)
        end, removes = np.full(count, np.nan), np.zeros(count, bool)
        faults["no time like the others"] = ~np.isfinite(time)
        if self.end is not None:
            cells = _column(grid, self.end)
            unending = row_rules.is_unending(pa.array(times.examples), cells)
            end = np.where(unending, np.inf, times.read(cells, grid.locate))
            faults["no end at or after its start"] = ~(end >= time)
            if self.header and row_rules.is_exclusive_end(self.header[self.end]):
                end = row_rules.last_moments(time, end)
        if self.sign is not None:
            removes, faults["neither + nor -"] = row_rules.read_signs(_column(grid, self.sign))
        weight = np.ones(count) if self.weight is None else np.where(removes, 1.0, self._weights(grid, self.weight))
        faults["self-loop"], faults["weight 0"] = u == v, weight == 0
        faults["no usable weight"] = ~((weight >= MIN_WEIGHT) & (weight <= MAX_WEIGHT))

        good = np.ones(count, bool)
        for reason, bad in faults.items():
            report.leave_out(reason, grid.prefix, grid.lines[bad & good].tolist())
            good &= ~bad
        return RowBlock(names, TimedRows(u, v, weight, time, end, removes, grid.lines).take(good))

    def _weights(self, grid: Grid, column: int) -> Floats:
        cells = _column(grid, column)
        if self.decimal is None:
            points, commas = (as_mask(pc.match_substring_regex(cells, rf"^[\d.,]*[{mark}]\d+$")).sum() for mark in ".,")
            if points or commas:
                read_numbers(cells, grid.locate, None, self.separator)  # which refuses a mark that could be either
                self.decimal = "comma" if commas > points else "point"
        return read_numbers(cells, grid.locate, self.decimal or "point")


def decode_lines(name: str, content: bytes, encoding: str | None) -> str:
    """The text of some lines. One that cannot be decoded does not spoil the others."""
    is_wide = (encoding or "").lower().replace("-", "").startswith(("utf16", "utf32"))
    if is_wide or content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"{name}: UTF-16 and UTF-32 cannot be followed. Write the table as UTF-8.")
    try:
        return content.decode(encoding or "utf-8").removeprefix("\ufeff")
    except (UnicodeError, LookupError):
        decode(File(name, b"-"), encoding, ImportReport())  # which refuses an encoding that does not exist
        return "\n".join(_decode_line(line, encoding) for line in content.split(b"\n"))


def _decode_line(line: bytes, encoding: str | None) -> str:
    for attempt in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
        with suppress(UnicodeError):
            return line.decode(attempt)
    return UNREADABLE.decode()


def first_lines(text: str, most: int) -> list[str]:
    """The first lines that are neither blank nor comments."""
    return [line[0] for line in islice(re.finditer(r"(?m)^[ \t]*[^\s#%].*", text), most)]


def read_top(name: str, text: str, options: ReadOptions, report: ImportReport) -> tuple[TableReader | None, Grid]:
    """How to read a table that begins with this text, if it has rows yet, and those rows."""
    if EVENT_FILE_MARK.match(text) or text.lstrip().startswith(("<", "{", "PK\x03", "PAR1")) or "\0" in text[:20]:
        raise InputError(f"{name}: only a plain table of text, with a row on each line, can be followed.")
    text = _without_unreadable(text, options.separator if len(options.separator or "") == 1 else ",;| ")[0]
    grid = with_header(read_delimited(name, text, options.separator, report), options, report)
    if not len(grid.lines):
        return None, grid
    wanted = rows_where(grid, options, asked := ImportReport())
    report.warnings += [f"So far, in {fault}" for fault in asked.unmatched.values() if fault]
    roles = find_roles(grid.take(wanted) if wanted.any() else grid, options)
    if not roles.time or roles.time_sets:
        raise InputError(f"{name}: to be followed, each row needs one time. Name its column with --time.")
    if roles.sign is not None and konect_words(grid)[:1] == ["asym"]:
        raise InputError(f"{name}: removals of single arcs cannot be followed. Use incrse run.")
    report.columns = {role: " and ".join(grid.titles[at] for at in columns) for role, columns in roles.used.items()}
    try:
        read_table(grid, options, trial := ImportReport())
        report.warnings += trial.warnings
    except InputError:  # a bad row, which is left out later
        report.warnings += doubts_about(grid, roles, options, set(), False)
    table = TableReader(
        str(grid.separator), grid.header, roles.source, roles.target, roles.time, roles.end, roles.weight, roles.sign,
        is_bipartite(grid, roles), options.decimal,
    )  # fmt: skip
    return table, grid


def _without_unreadable(text: str, separators: str | None) -> tuple[str, list[int]]:
    """Blanks the lines with a zero byte, or with a quote that would swallow the next lines; and lists them."""
    if "\0" not in text and '"' not in text:
        return text, []
    lines, opening = text.split("\n"), re.compile(rf'(^|[\t{re.escape(separators or "")}]) {{0,9}}"')
    bad = [at for at, line in enumerate(lines) if "\0" in line or (line.count('"') % 2 and opening.search(line))]
    for at in bad:
        lines[at] = ""
    return "\n".join(lines), bad


def _column(grid: Grid, at: int) -> Any:
    """A block of short rows may lack it."""
    return grid.columns[at] if at < len(grid.columns) else pa.array([""] * len(grid.lines), grid.columns[0].type)
