"""From the lines of a table to a row of figures for each snapshot."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from incrse.base.arrays import Edges
from incrse.base.errors import InputError
from incrse.engine.settings import Settings
from incrse.evolution.change_points.online import OnlineDetector
from incrse.graph.import_report import ImportReport
from incrse.graph.options import Cutting
from incrse.live.cutting import ClosedSnapshot, CutterState, OnlineCutter
from incrse.live.graph import LiveGraph
from incrse.live.pair_weights import NO_ENTRIES, Entries, PairWeights
from incrse.live.read_position import Lines
from incrse.live.rows import NO_ROWS, RowBlock, TimedRows
from incrse.live.streams import Remark
from incrse.live.table_reader import TableReader, decode_lines, first_lines, read_top
from incrse.live.time_outliers import OutlierGuard
from incrse.live.time_reader import TimeReader
from incrse.reading.options import ReadOptions
from incrse.runs.run import row_of

SnapshotRow = dict[str, Any]

_TOP_LINES = 4  # lines that a title, a header and a first row may take


class Follower:
    """Turns the lines of a table into a row of figures for each snapshot that they close.

    The stages below exist once it `has_begun`, which is when the top of the table has shown how to read it.
    """

    table: TableReader
    times: TimeReader
    cutter: OnlineCutter
    guard: OutlierGuard
    graph: LiveGraph

    def __init__(self, read_options: ReadOptions, cutting: Cutting, settings: Settings, remark: Remark) -> None:
        self.read_options, self.cutting, self.settings, self.remark = read_options, cutting, settings, remark
        self.has_begun, self.detector = False, OnlineDetector()
        self.snapshots = self.rows = self.left_out = 0
        self.first_row = ""  # of the latest file that has rows
        self.is_new_file = True  # no row of the present file has been read yet
        self.top: str | None = None  # the first lines of a file, until they show how to read it

    def begin(
        self, table: TableReader, times: TimeReader, state: CutterState, waiting: list[TimedRows], *entries: Entries
    ) -> None:
        """Set up the stages, empty or as a checkpoint had them."""
        cutting = self.cutting
        if table.end is not None and cutting.span is None:
            raise InputError("Rows with a start and an end can be followed only with --every.")
        self.table, self.times, self.has_begun = table, times, True
        self.cutter = OnlineCutter(cutting, times.clock, state, waiting)
        self.guard = OutlierGuard(self.cutter)
        weighted = table.weight is not None or self.read_options.weights == "count"
        self.graph = LiveGraph(self.settings, PairWeights(cutting, weighted, *entries))

    def read(self, name: str, lines: Lines, is_last: bool = False) -> Iterator[SnapshotRow]:
        """Read some lines, and yield a row for each snapshot that they close."""
        report, text, first = ImportReport(), decode_lines(name, lines.content, self.read_options.encoding), lines.first
        if first == 1 and self.top:  # the last file had too few lines to go by, and there will be no more
            with suppress(InputError):
                yield from self.read(name, Lines(b"", 2), is_last=True)
        if first == 1 or self.top is not None:
            self.is_new_file = True
            self.top = text = (self.top if self.top and first > 1 else "") + text
            if (skipped := self._read_top(name, text, is_last)) is None:
                return
            self.top, text, first = None, "".join(text.split("\n", skipped)[skipped:]), skipped + 1
        if not text.strip():
            return
        for block in self.table.read(name, text, first, self.times, self.read_options, report):
            self.rows += len(block.rows.line) + report.rows_left_out
            self._flush_report(report)
            if self.is_new_file and len(block.rows.line):
                self._note_first_row(block)
            rows = self.graph.number_rows(block, self.guard)
            for closed in self.guard.add(rows, f"{name} line", report):
                yield self._row(closed, True)
            self._flush_report(report)
        self.rows += report.rows_left_out + report.rows
        self.left_out += report.rows  # by --where, which are too many to name
        self._flush_report(report)

    def finish(self, name: str, will_resume: bool = False) -> Iterator[SnapshotRow]:
        """The snapshots that are still open, as they stand. After this the follower cannot go on."""
        if self.has_begun:
            for closed in self.guard.finish(f"{name} line", report := ImportReport(), will_resume):
                yield self._row(closed, not will_resume)
            self._flush_report(report)
            yield from (self._row(closed, False) for closed in self.cutter.finish())

    def _row(self, closed: ClosedSnapshot, is_closed: bool) -> SnapshotRow:
        step = self.graph.step(closed)
        self.snapshots += 1
        added = closed.rows.take(~closed.rows.removes)
        score, is_change_point = self.detector.add(Edges(added.u, added.v, added.weight), self.graph.hashes)
        row = row_of(self.snapshots - 1, step, closed.label)
        return row | {"score": score, "turning_point": is_change_point, "closed": is_closed}

    def _read_top(self, name: str, text: str, is_last: bool) -> int | None:
        """How many lines come before the first row, or None if that cannot be told yet."""
        lines, report = first_lines(text, _TOP_LINES), ImportReport()
        if self.has_begun and lines and self.table.continues_in(lines[0]):
            return 0
        if len(lines) < (1 if is_last else 2):
            return None
        try:
            table, grid = read_top(name, text, self.read_options, report)
            if table is None:
                return None
            if not self.has_begun:
                times = TimeReader.of(table.time_cells(grid), self.read_options, table.separator, grid.locate)
        except InputError:
            if len(lines) < _TOP_LINES and not is_last:
                return None
            raise
        if not self.has_begun:
            self.begin(table, times, CutterState(), [], NO_ENTRIES, NO_ENTRIES)
        elif (table.weight is None, table.end is None) != (self.table.weight is None, self.table.end is None):
            raise InputError(f"{name} now has other kinds of columns than it had, so it cannot be followed on.")
        self.table = table
        self.remark(report.columns_line())
        self._flush_report(report)
        return int(grid.lines[0]) - 1

    def _note_first_row(self, block: RowBlock) -> None:
        """A file that begins with the same row as the last is that one written again, not its sequel."""
        names, rows = block
        first_row = repr((names[rows.u[0]], names[rows.v[0]], float(rows.time[0])))
        if first_row == self.first_row:
            self.remark("It begins as it did before, so the open snapshot is read afresh, and earlier rows are late.")
            self.rows -= sum(len(part.line) for part in (self.guard.held, *self.cutter.waiting))
            self.cutter.waiting, self.guard.held, self.guard.undecided = [], NO_ROWS, 0
        self.first_row, self.is_new_file = first_row, False

    def _flush_report(self, report: ImportReport) -> None:
        """Count and say what a report has gathered, and empty it."""
        self.left_out += report.rows_left_out
        for text in report.remark_lines() + report.warning_lines():
            self.remark(text)
        report.left_out, report.remarks, report.warnings = {}, [], []
