"""Rows that lie far ahead in time. One mistyped year would make all that follows late, so they are held back.

A row is held if there is a gap of a whole span between the open snapshot and it. The gap is confirmed when the next
rows lie beyond it too: one row, and one more for each power of ten in its spans. Rows of one time may share one typo,
so until they have moved on by a span it takes a row for each ten spans, up to a hundred. The gap is refuted when a row
belongs to the open snapshot. Its row then stays held, and joins its own snapshot if the stream ever gets there.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from incrse.base.words import count_of
from incrse.graph.import_report import ImportReport
from incrse.live.cutting import ClosedSnapshot, OnlineCutter
from incrse.live.rows import NO_ROWS, TimedRows, join_rows

_MOST_HELD = 10_000  # rows
_NEAR = 10  # spans: so short a gap is mere disorder, and the row counts even if the input ends before its time
_FAR = 1000  # spans: so long a gap before the last rows is not shown while there may be more to come
_AHEAD = "far ahead of the rest"


class OutlierGuard:
    """Passes rows on to a cutter. `held` is in order of arrival, and the last `undecided` of it are not yet refuted.

    The very first rows may be the outliers. So until a snapshot closes, rows from before it are held too, and if
    they outnumber its own, the cutter begins again with them.
    """

    def __init__(self, cutter: OnlineCutter) -> None:
        self.cutter, self.held, self.undecided = cutter, NO_ROWS, 0
        self._prefix, self._report = "line", ImportReport()

    def add(self, rows: TimedRows, prefix: str, report: ImportReport) -> Iterator[ClosedSnapshot]:
        """Take in some rows, and yield the snapshots that they close. What is left out goes into the report."""
        self._prefix, self._report = prefix, report
        yield from self._feed([rows])

    def finish(self, prefix: str, report: ImportReport, will_resume: bool) -> Iterator[ClosedSnapshot]:
        """The input has ended, so a gap that nothing has refuted counts."""
        self._prefix, self._report = prefix, report
        while self.undecided:
            at, spans = self._nearest_gap()
            if spans > _FAR and not self._is_followed(at, spans):
                fate = "is held for next time" if will_resume else "was taken as it is"
                report.remark(f"{prefix} {self.held.line[at]} leaps far ahead with too few rows after it, and {fate}.")
                if will_resume:
                    break
            yield from self._feed([(yield from self._confirm(at))])
        self._release()
        while len(self.held.time) and self.cutter.spans_ahead(time := self.held.time.min()) < _NEAR:
            yield from self._advance(time)
        if not will_resume:
            self._leave_out(self.held)
        elif count := len(self.held.time):
            report.remark(f"The checkpoint keeps {count_of(count, 'held row')} for next time.")

    def _feed(self, stack: list[TimedRows]) -> Iterator[ClosedSnapshot]:
        """Work off a stack of rows, on to which those go back that must be looked at again."""
        cutter = self.cutter
        while stack:
            if not len((rows := stack.pop()).time):
                continue
            cutter.begin(time := float(rows.time[0]))
            is_beyond = np.append(rows.time >= cutter.limit(), True)
            if stop := int(is_beyond.argmax()):
                stack += [rows.take(slice(stop, None)), self._keep(rows.take(slice(stop)))]
            elif cutter.spans_ahead(time) < 1:
                yield from self._advance(time)
                stack.append(rows)
            else:
                stack.append(rows.take(slice(1, None)))
                if (at := self._hold(rows.take(slice(1)))) is not None:
                    stack.append((yield from self._confirm(at)))

    def _keep(self, rows: TimedRows) -> TimedRows:
        """Take rows that close no snapshot. Returns those that must be fed again."""
        cutter = self.cutter
        late = cutter.keep(rows)
        if len(late.time) < len(rows.time):
            self._refute()
        if cutter.state.span or not len(late.time):
            self._leave_out(late)
            return NO_ROWS
        self._refute()
        held = join_rows([self.held, late])
        is_early = held.time < cutter.opening()
        if is_early.sum() <= sum(len(part.time) for part in cutter.waiting):
            self._set_held(held)
            return NO_ROWS
        first = cutter.restart()
        self._report.remark(f"{self._prefix} {first.line[0]} lies ahead of the rows after it, and is held.")
        self._set_held(join_rows([held.take(~is_early), first]))
        return held.take(is_early)

    def _hold(self, row: TimedRows) -> int | None:
        """Returns the position in `held` of the row whose gap this one confirms, if it does."""
        if not self.cutter.can_reach(float(row.time[0])):
            self._leave_out(row)
            return None
        self.undecided += 1
        self._set_held(join_rows([self.held, row]))
        at, spans = self._nearest_gap()
        times = self.held.time[at:]
        is_no_typo = times.max() > times[0] + self.cutter.span_length or len(times) > min(spans, _FAR) / _NEAR
        return at if is_no_typo and self._is_followed(at, spans) else None

    def _is_followed(self, at: int, spans: float) -> bool:
        """Whether enough rows have come after a held one, for a gap of so many spans."""
        return len(self.held.time) - 1 - at > math.log10(spans)

    def _nearest_gap(self) -> tuple[int, float]:
        """The position of the earliest undecided row, and the gap before it, in spans."""
        first = len(self.held.time) - self.undecided
        at = first + int(self.held.time[first:].argmin())
        return at, max(self.cutter.spans_ahead(float(self.held.time[at])), 1)

    def _confirm(self, at: int) -> Generator[ClosedSnapshot, None, TimedRows]:
        """Go on to the time of a held row. Returns that row and those after it, which must be fed again."""
        again, passed = self.held.take(slice(at, None)), self.held.take(slice(-self.undecided, at))
        self.held, self.undecided = self.held.take(slice(at)), 0
        yield from self._advance(float(again.time[0]))
        self._name_if_far(passed)
        return again

    def _refute(self) -> None:
        if self.undecided:
            self._name_if_far(self.held.take(slice(-self.undecided, None)))
            self.undecided = 0

    def _name_if_far(self, refuted: TimedRows) -> None:
        for time, line in zip(refuted.time.tolist(), refuted.line, strict=True):
            if self.cutter.spans_ahead(time) >= _NEAR:
                self._report.remark(f"{self._prefix} {line} lies far ahead of the rows after it, and is held.")

    def _advance(self, time: float) -> Iterator[ClosedSnapshot]:
        """Close snapshots until the open one holds a time. Held rows join theirs on the way."""
        self._refute()
        self._release()
        while self.cutter.limit() <= time:
            yield from self.cutter.close_until(float(self.held.time.min(initial=time)), self._report)
            self._release()

    def _release(self) -> None:
        """Pass on the held rows whose time has come."""
        if len(self.held.time) and (is_due := self.held.time < self.cutter.limit()).any():
            self._leave_out(self.cutter.keep(self.held.take(is_due)))
            self.held = self.held.take(~is_due)

    def _set_held(self, rows: TimedRows) -> None:
        self._leave_out(rows.take(slice(-_MOST_HELD)))
        self.held, self.undecided = rows.take(slice(-_MOST_HELD, None)), min(self.undecided, _MOST_HELD)

    def _leave_out(self, rows: TimedRows) -> None:
        if len(rows.time):
            is_late = rows.time < self.cutter.opening()
            self._report.leave_out("late", self._prefix, rows.line[is_late].tolist())
            self._report.leave_out(_AHEAD, self._prefix, rows.line[~is_late].tolist())
