"""Cutting rows into snapshots as they come, at the places where `graph/cuts.py` would cut them all."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.graph.clock import Clock, Span, read_span
from incrse.graph.cuts import just_after, span_labels, window_openings
from incrse.graph.fading import half_lives
from incrse.graph.import_report import ImportReport
from incrse.graph.options import EACH_TIME, MAX_SNAPSHOTS, Cutting
from incrse.live.table import NO_ROWS, TimedRows, join_rows
from incrse.reading.tables.cells.times import read_moment

_UNITS = (86_400.0, 3600.0, 60.0)  # seconds in a day, an hour and a minute
_PAGE = 128  # cuts that are worked out and named together
_FINEST = 1e-12  # the shortest span, as a share of a time; cuts are kept to 15 digits


class Closed(NamedTuple):
    """A snapshot whose rows have all come."""

    rows: TimedRows
    label: str
    opening: float  # what ended before this is no longer in it
    age: float  # in half-lives since the first snapshot
    last_age: float  # of the snapshot before, even if that was skipped


@dataclass
class Position:
    """Where a timeline stands. Without `--every`, each distinct time is a snapshot."""

    origin: float | None = None  # where the first span begins, or ends with --start; or the first time
    span: int = 0  # the number of the open span, counting those that were skipped
    moment: float = 0.0  # without --every, the time of the open snapshot
    last_moment: float = 0.0
    reach: float | None = None  # the latest end of a row so far
    last_end: float | None = None  # the latest that is finite


class Timeline:
    """`waiting` has the rows of the open snapshot."""

    def __init__(self, cutting: Cutting, clock: Clock, position: Position, waiting: list[TimedRows]) -> None:
        self.position, self.waiting, self._clock, self._skips = position, waiting, clock, cutting.skip_empty
        self.is_by_times = cutting.every in (None, EACH_TIME)
        every = None if self.is_by_times else cutting.every
        self._every, self._window, self._half_life = (
            None if value is None else read_span(value, clock, option)
            for option, value in (("--every", every), ("--window", cutting.window), ("--half-life", cutting.half_life))
        )
        self.span_length = 0.0 if self._every is None else self._every.length
        if cutting.start is not None and self.is_by_times:
            raise InputError("--start can be followed only with --every and a span.")
        self._start = None if cutting.start is None else read_moment(cutting.start, clock)
        self._page: tuple[tuple[float | None, int], list[float], list[str]] = (None, -1), [], []

    def begin(self, time: float) -> None:
        """Open the first snapshot at a time, unless one is open."""
        if self.position.origin is not None:
            return
        if self._every is not None and self._every.length < abs(time) * _FINEST:
            raise InputError("--every is too short for times of this size. Choose a longer span.")
        self.position.origin = time if self._every is None else self._origin(time, self._every)
        self.position.moment = self.position.last_moment = time

    def _origin(self, time: float, every: Span) -> float:
        """With `--start` that is the first cut, or the first of its cuts after a table that begins later."""
        if self._start is None:
            return every.floor(time)
        nearby = max((time - self._start) // every.length - 1, 0) + np.arange(4, dtype=np.float64)
        cuts = every.after(self._start, nearby) if time >= self._start else np.array([self._start])
        return float(cuts[cuts > time].min(initial=cuts[-1]))

    def restart(self) -> TimedRows:
        """Forget the first snapshot, which is still open. Returns its rows."""
        rows, self.waiting, self.position = join_rows(self.waiting), [], Position()
        return rows

    def spans_ahead(self, time: float) -> float:
        """How many spans lie between the open snapshot and a time.

        Without `--every` a span is the last gap between two times, or the mean gap if that is shorter. Before
        there is a gap, it is the unit that the first time is given in.
        """
        position = self.position
        if self._every is not None:
            return (time - self.limit()) / self._every.length
        mean = (position.moment - (position.origin or 0.0)) / max(position.span, 1)
        gap = min(position.moment - position.last_moment, mean)
        if not gap:
            gap = next((unit for unit in _UNITS if self._clock.dates and not position.moment % unit), 1.0)
        return min((time - position.moment) / gap - 1, 1 / _FINEST)

    def can_reach(self, time: float) -> bool:
        return self.spans_ahead(time) <= 1 / _FINEST

    def finish(self) -> Iterator[Closed]:
        """The open snapshot as it is now, and those up to the last end of a row."""
        position = self.position
        if position.origin is None:
            return
        if self._every is not None and position.last_end is not None:
            furthest = self.limit() + MAX_SNAPSHOTS * self._every.length
            yield from self._close_spans(min(position.last_end, furthest), self._every, self._skips)
        yield self._close()

    def keep(self, rows: TimedRows) -> TimedRows:
        """Take in rows from before the `limit`. Returns those that are late."""
        position, every = self.position, self._every
        if every is not None and self._start is None and position.span == 0 and rows.time.min() < self.opening():
            # The first row to come need not be the earliest. The span begins at that, if it then holds them all.
            top = max(part.time.max() for part in [*self.waiting, rows] if len(part.time))
            origin = every.floor(float(rows.time[rows.time > top - every.length].min(initial=top)))
            if origin < self.opening() and top < every.after(origin, 1)[0]:
                position.origin = origin
        late = NO_ROWS
        if (is_late := rows.time < self.opening()).any():
            late, rows = rows.take(is_late), rows.take(~is_late)
        self.waiting.append(rows)
        if len(self.waiting) > 100:
            self.waiting = [join_rows(self.waiting)]
        if len(rows.end) and not np.isnan(rows.end[0]):
            ends = np.r_[rows.end, rows.time[0] if position.reach is None else position.reach]
            finite = np.r_[
                rows.end[rows.end < np.inf], rows.time[0] if position.last_end is None else position.last_end
            ]
            position.reach, position.last_end = float(ends.max()), float(finite.max())
        return late

    def close_until(self, time: float, report: ImportReport) -> Iterator[Closed]:
        """Close snapshots until the open one holds a time, which lies beyond the `limit`."""
        position = self.position
        if self._every is None:
            yield self._close()
            position.last_moment, position.moment, position.span = position.moment, time, position.span + 1
            return
        if (spans := self.spans_ahead(time)) > MAX_SNAPSHOTS and not self._skips:
            report.remark(f"Skipped a gap of about {spans:,.0f} empty snapshots.")
        yield from self._close_spans(time, self._every, self._skips or spans > MAX_SNAPSHOTS)

    def _close_spans(self, time: float, every: Span, skip: bool) -> Iterator[Closed]:
        position, is_first = self.position, True
        while self.limit() <= time:
            if is_first or not skip or (position.reach is not None and position.reach >= self.opening()):
                yield self._close()
            elif (gap := int((time - self.limit()) / every.length * 0.9)) > 1:
                position.span += gap - 1  # not all the way, since months differ in length
            position.span, is_first = position.span + 1, False

    def _close(self) -> Closed:
        rows, self.waiting, moments, opening = join_rows(self.waiting), [], self._moments(), self.opening()
        if self._every is None:
            label = self._clock.name(np.unique(moments))[-1]
        else:
            label = self._page[2][self.position.span % _PAGE + 1]
        if self._window is not None:
            opening = float(window_openings(self._window, moments[2:], self.is_by_times)[0])
        return Closed(rows, label, opening, *self.ages())

    def ages(self) -> tuple[float, float]:
        """In half-lives, of the open snapshot and of the one before it."""
        if self._half_life is None or self.position.origin is None:
            return 0.0, 0.0
        moments = self._moments()
        _, last_age, age = half_lives(moments - moments[0], self._half_life.length).tolist()
        return age, last_age

    def _moments(self) -> Floats:
        """The times of the first snapshot, of the one before the open one, and of that."""
        position = self.position
        if self._every is None:
            return np.array([position.origin, position.last_moment, position.moment])
        return np.array([self._limit(span) for span in (0, max(position.span - 1, 0), position.span)])

    def opening(self) -> float:
        """The first time of the open span."""
        position = self.position
        if self._every is None:
            return position.moment
        if position.span or self._start is not None:
            return -np.inf if (position.span, position.origin) == (0, self._start) else self._limit(position.span - 1)
        return position.origin or 0.0

    def limit(self) -> float:
        """The first time after the open span."""
        return self._limit(self.position.span)

    def _limit(self, span: int) -> float:
        """The first time after a span. The page that is kept has the open span, and the one before it."""
        position, every = self.position, self._every
        if every is None:
            return float(just_after(np.array(position.moment)))
        first = position.span - position.span % _PAGE - 1
        lead = int(self._start is None)  # spans from the origin to the first cut
        if self._page[0] != (position.origin, first):
            limits = every.after(position.origin or 0.0, first + lead + np.arange(_PAGE + 1, dtype=np.float64))
            self._page = (position.origin, first), limits.tolist(), span_labels(limits, self._clock)
        if span < first:
            return float(every.after(position.origin or 0.0, span + lead)[0])
        return self._page[1][span - first]
