"""Cutting rows into snapshots as they come, at the places where `graph/boundaries.py` would cut them all."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.graph.boundaries import just_after, span_labels, window_openings
from incrse.graph.clock import Clock, Span, read_span
from incrse.graph.fading import ages_at
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS, Cutting
from incrse.live.rows import NO_ROWS, TimedRows, join_rows
from incrse.reading.tables.cells.times import read_moment

_UNITS = (86_400.0, 3600.0, 60.0)  # seconds in a day, an hour and a minute
_PAGE = 128  # cuts that are worked out and named together
_FINEST = 1e-12  # the shortest span, as a share of a time; cuts are kept to 15 digits


class ClosedSnapshot(NamedTuple):
    """A snapshot whose rows have all come."""

    rows: TimedRows
    label: str
    opening: float  # what ended before this is no longer in it
    age: float  # in half-lives since the first snapshot
    last_age: float  # of the snapshot before, even if that was skipped


@dataclass
class CutterState:
    """How far an `OnlineCutter` has come. Without `--every`, each distinct time is a snapshot."""

    origin: float | None = None  # where the first span begins, or ends with --start; or the first time
    span: int = 0  # the number of the open span, counting those that were skipped
    moment: float = 0.0  # without --every, the time of the open snapshot
    last_moment: float = 0.0
    reach: float | None = None  # the latest end of a row so far
    last_end: float | None = None  # the latest that is finite


class OnlineCutter:
    """One snapshot is open at a time: it spans the times from `opening()` up to `limit()`, and has the rows `waiting`.

    Rows from before it are late. A row from beyond it closes it, unless the `OutlierGuard` holds that back.
    """

    def __init__(self, cutting: Cutting, clock: Clock, state: CutterState, waiting: list[TimedRows]) -> None:
        self.state, self.waiting, self._clock, self._skips = state, waiting, clock, cutting.skip_empty
        self.cuts_each_time = cutting.span is None
        spans = {"--every": cutting.span, "--window": cutting.window, "--half-life": cutting.half_life}
        self._every, self._window, self._half_life = (
            None if value is None else read_span(value, clock, option) for option, value in spans.items()
        )
        self.span_length = 0.0 if self._every is None else self._every.length
        if cutting.start is not None and self.cuts_each_time:
            raise InputError("--start can be followed only with --every and a span.")
        self._start = None if cutting.start is None else read_moment(cutting.start, clock)
        # The origin and first span of a page of cuts, their times, and their labels
        self._page: tuple[tuple[float | None, int], list[float], list[str]] = (None, -1), [], []

    def begin(self, time: float) -> None:
        """Open the first snapshot at a time, unless one is open."""
        if self.state.origin is not None:
            return
        if self._every is not None and self._every.length < abs(time) * _FINEST:
            raise InputError("--every is too short for times of this size. Choose a longer span.")
        self.state.origin = time if self._every is None else self._origin(time, self._every)
        self.state.moment = self.state.last_moment = time

    def _origin(self, time: float, every: Span) -> float:
        """With `--start` that is the first cut, or the first of its cuts after a table that begins later."""
        if self._start is None:
            return every.floor(time)
        nearby = max((time - self._start) // every.length - 1, 0) + np.arange(4, dtype=np.float64)
        cuts = every.after(self._start, nearby) if time >= self._start else np.array([self._start])
        return float(cuts[cuts > time].min(initial=cuts[-1]))

    def restart(self) -> TimedRows:
        """Forget the first snapshot, which is still open. Returns its rows."""
        rows, self.waiting, self.state = join_rows(self.waiting), [], CutterState()
        return rows

    def spans_ahead(self, time: float) -> float:
        """How many spans lie between the open snapshot and a time.

        Without `--every` a span is the last gap between two times, or the mean gap if that is shorter. Before
        there is a gap, it is the unit that the first time is given in.
        """
        state = self.state
        if self._every is not None:
            return (time - self.limit()) / self._every.length
        mean = (state.moment - (state.origin or 0.0)) / max(state.span, 1)
        gap = min(state.moment - state.last_moment, mean)
        if not gap:
            gap = next((unit for unit in _UNITS if self._clock.dates and not state.moment % unit), 1.0)
        return min((time - state.moment) / gap - 1, 1 / _FINEST)

    def can_reach(self, time: float) -> bool:
        """Whether the spans up to a time are few enough to be told apart."""
        return self.spans_ahead(time) <= 1 / _FINEST

    def finish(self) -> Iterator[ClosedSnapshot]:
        """The open snapshot as it is now, and those up to the last end of a row."""
        state = self.state
        if state.origin is None:
            return
        if self._every is not None and state.last_end is not None:
            furthest = self.limit() + MAX_SNAPSHOTS * self._every.length
            yield from self._close_spans(min(state.last_end, furthest), self._every, self._skips)
        yield self._close()

    def keep(self, rows: TimedRows) -> TimedRows:
        """Take in rows from before the `limit`. Returns those that are late."""
        state, every = self.state, self._every
        if every is not None and self._start is None and state.span == 0 and rows.time.min() < self.opening():
            # The first row to come need not be the earliest. The span begins at that, if it then holds them all.
            top = max(part.time.max() for part in [*self.waiting, rows] if len(part.time))
            origin = every.floor(float(rows.time[rows.time > top - every.length].min(initial=top)))
            if origin < self.opening() and top < every.after(origin, 1)[0]:
                state.origin = origin
        late = NO_ROWS
        if (is_late := rows.time < self.opening()).any():
            late, rows = rows.take(is_late), rows.take(~is_late)
        self.waiting.append(rows)
        if len(self.waiting) > 100:
            self.waiting = [join_rows(self.waiting)]
        if len(rows.end) and not np.isnan(rows.end[0]):
            ends = np.r_[rows.end, rows.time[0] if state.reach is None else state.reach]
            finite = np.r_[rows.end[rows.end < np.inf], rows.time[0] if state.last_end is None else state.last_end]
            state.reach, state.last_end = float(ends.max()), float(finite.max())
        return late

    def close_until(self, time: float, report: ImportReport) -> Iterator[ClosedSnapshot]:
        """Close snapshots until the open one holds a time, which lies beyond the `limit`."""
        state = self.state
        if self._every is None:
            yield self._close()
            state.last_moment, state.moment, state.span = state.moment, time, state.span + 1
            return
        if (spans := self.spans_ahead(time)) > MAX_SNAPSHOTS and not self._skips:
            report.remark(f"Skipped a gap of about {spans:,.0f} empty snapshots.")
        yield from self._close_spans(time, self._every, self._skips or spans > MAX_SNAPSHOTS)

    def _close_spans(self, time: float, every: Span, skip: bool) -> Iterator[ClosedSnapshot]:
        """With `skip`, the spans in which no row falls or lasts are passed over."""
        state, is_first = self.state, True
        while self.limit() <= time:
            if is_first or not skip or (state.reach is not None and state.reach >= self.opening()):
                yield self._close()
            elif (gap := int((time - self.limit()) / every.length * 0.9)) > 1:
                state.span += gap - 1  # not all the way, since months differ in length
            state.span, is_first = state.span + 1, False

    def _close(self) -> ClosedSnapshot:
        rows, self.waiting, moments, opening = join_rows(self.waiting), [], self._moments(), self.opening()
        if self._every is None:
            label = self._clock.name(np.unique(moments))[-1]
        else:
            label = self._page[2][self.state.span % _PAGE + 1]
        if self._window is not None:
            opening = float(window_openings(self._window, moments[2:], self.cuts_each_time)[0])
        return ClosedSnapshot(rows, label, opening, *self.ages())

    def ages(self) -> tuple[float, float]:
        """In half-lives, of the open snapshot and of the one before it."""
        if self._half_life is None or self.state.origin is None:
            return 0.0, 0.0
        _, last_age, age = ages_at(self._moments(), self._half_life.length).tolist()
        return age, last_age

    def _moments(self) -> Floats:
        """The times of the first snapshot, of the one before the open one, and of that."""
        state = self.state
        if self._every is None:
            return np.array([state.origin, state.last_moment, state.moment])
        return np.array([self._limit(span) for span in (0, max(state.span - 1, 0), state.span)])

    def opening(self) -> float:
        """The first time of the open span."""
        state = self.state
        if self._every is None:
            return state.moment
        if state.span or self._start is not None:
            return -np.inf if (state.span, state.origin) == (0, self._start) else self._limit(state.span - 1)
        return state.origin or 0.0

    def limit(self) -> float:
        """The first time after the open span."""
        return self._limit(self.state.span)

    def _limit(self, span: int) -> float:
        """The first time after a span. The page that is kept has the open span, and the one before it."""
        state, every = self.state, self._every
        if every is None:
            return float(just_after(np.array(state.moment)))
        first = state.span - state.span % _PAGE - 1
        lead = int(self._start is None)  # spans from the origin to the first cut
        if self._page[0] != (state.origin, first):
            limits = every.after(state.origin or 0.0, first + lead + np.arange(_PAGE + 1, dtype=np.float64))
            self._page = (state.origin, first), limits.tolist(), span_labels(limits, self._clock)
        if span < first:
            return float(every.after(state.origin or 0.0, span + lead)[0])
        return self._page[1][span - first]
