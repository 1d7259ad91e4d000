"""Intervals of time, each of a row or of a node, and where they overlap."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints, ranges
from incrse.base.limits import check_rows
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport


class Intervals(NamedTuple):
    """Each goes from `start` to `end`, both included."""

    owner: Ints
    start: Floats
    end: Floats

    def take(self, which: Ints | np.ndarray | slice) -> "Intervals":
        return Intervals(self.owner[which], self.start[which], self.end[which])

    def or_forever(self, owners: int) -> "Intervals":
        """These, and one that covers all time for each of so many owners that has none."""
        others = np.setdiff1d(np.arange(owners), self.owner)
        forever = np.full(len(others), np.inf)
        return Intervals(np.r_[self.owner, others], np.r_[self.start, -forever], np.r_[self.end, forever])

    def united(self) -> "Intervals":
        """In order, without the empty ones, and with those of one owner that overlap made one."""
        own = self.take(self.start <= self.end)
        own = own.take(np.lexsort((own.start, own.owner)))
        reach = np.maximum.accumulate(_keys(own.owner, own.end))
        first = np.flatnonzero(np.r_[True, _keys(own.owner, own.start)[1:] > reach[:-1]][: len(reach)])
        return own.take(first)._replace(end=reach.imag[np.roll(first, -1) - 1])

    def within(self, allowed: "Intervals", owner: Ints, name: str) -> tuple["Intervals", Ints]:
        """The parts of these that lie in `allowed` ones, and in which. `owner` says whose count for each.

        Those of one owner in `allowed` are apart, and all are in order.
        """
        first = np.searchsorted(_keys(allowed.owner, allowed.end), _keys(owner, self.start))
        counts = np.searchsorted(_keys(allowed.owner, allowed.start), _keys(owner, self.end), "right") - first
        check_rows(name, 4 * counts.sum(), "rows, with an interval of time counted as four")
        own, which = self.take(np.repeat(np.arange(len(counts)), counts)), ranges(first, counts)
        start, end = np.maximum(own.start, allowed.start[which]), np.minimum(own.end, allowed.end[which])
        return Intervals(own.owner, start, end), which


def _keys(owner: Ints, time: Floats) -> np.ndarray:
    """Keys that sort by owner and then by time, as NumPy sorts complex numbers."""
    keys = owner.astype(complex)
    keys.imag = time
    return keys


def while_ends_exist(rows: Intervals, node_intervals: Intervals, events: Events, name: str) -> Intervals:
    """The parts of the rows' intervals in which both ends exist. A node without `node_intervals` always does."""
    node_intervals = node_intervals.or_forever(len(events.nodes)).united()
    for ends in (events.edges.u, events.edges.v):
        rows, _ = rows.within(node_intervals, ends[rows.owner], name)
    return rows


def within_node_intervals(
    events: Events, node_intervals: Intervals, lasting: bool, name: str, report: ImportReport
) -> Events:
    """The rows, cut down to the times at which both ends exist. `lasting` says that rows without an end stay."""
    assert events.time is not None
    count, moments = len(events.time), [events.time, events.end] if events.moments is None else [events.moments]
    end = events.end if events.end is not None else np.full(count, np.inf) if lasting else events.time
    rows, start, end = while_ends_exist(Intervals(np.arange(count), events.time, end), node_intervals, events, name)
    if never := count - len(np.unique(rows)):
        report.lose(never, f"{never:,} rows are in no snapshot: their ends do not both exist then.")
    kept = events.take(rows)
    kept.time, kept.end = start, end if lasting or events.end is not None else None
    kept.owner = rows if events.owner is None and len(rows) > count - never else kept.owner
    kept.moments = np.concatenate([times for times in moments if times is not None])
    return kept
