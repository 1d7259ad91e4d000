"""Which snapshots each row is in."""

import numpy as np

from incrse.base.arrays import Floats, Ints, lower_end_first
from incrse.graph.boundaries import Boundaries, window_openings
from incrse.graph.clock import read_span
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.options import Cutting


def first_snapshots(events: Events, cuts: Boundaries) -> Ints:
    """For each row, the snapshot in whose span it begins."""
    if events.time is None:
        return np.zeros(len(events.edges.u), np.int32)
    return np.searchsorted(cuts.limits, events.time, "right").astype(np.int32)


def lifetimes(events: Events, cuts: Boundaries, cutting: Cutting, report: ImportReport) -> tuple[Ints, Ints]:
    """For each row, the first snapshot that it is in, and the first after that which it is not in."""
    count, first = len(cuts.limits), first_snapshots(events, cuts)
    if events.time is None:
        return first, first + 1
    last = np.full(len(first), count) if cutting.half_life is None else np.minimum(first + 1, count)
    if cutting.window is not None:
        includes = (cuts.limits > cuts.times) & (cutting.equal_events | (cuts.openings == cuts.times))
        openings = window_openings(read_span(cutting.window, events.clock, "--window"), cuts.times, includes)
        last = np.searchsorted(openings, events.time if events.end is None else events.end, "right")
    elif events.end is not None:
        last = np.searchsorted(cuts.openings, events.end, "right")
    if events.removes is not None:
        pairs = pairs_of(events, cutting.directed or events.arcs)
        last = np.minimum(last, np.searchsorted(cuts.limits, _removal_times(events, pairs, report), "right"))
    if events.owner is not None:
        # A later spell of an edge takes over from an earlier one that shares a snapshot with it.
        order = np.lexsort((events.time, events.owner))
        shift = events.owner[order].astype(np.int64) * (count + 1)
        reach = np.maximum.accumulate(last[order] + shift)
        last[order] = np.minimum(reach, np.r_[(first[order] + shift)[1:], np.iinfo(np.int64).max]) - shift
    return first, last.astype(np.int32)


def _removal_times(events: Events, pairs: Ints, report: ImportReport) -> Floats:
    """For each row, when its pair is next removed. At one time, removals come before additions."""
    assert events.time is not None and events.removes is not None
    order = np.lexsort((~events.removes, events.time, pairs))
    pair, removes = pairs[order], events.removes[order]
    following = np.minimum.accumulate(np.where(removes, np.arange(len(order)), len(order))[::-1])[::-1]
    same = np.r_[pair, -1][following] == pair
    times = np.empty(len(order))
    times[order] = np.where(same, np.r_[events.time[order], np.inf][following], np.inf)
    present = np.r_[False, (pair[1:] == pair[:-1]) & ~removes[:-1]]
    if idle := np.count_nonzero(removes & ~present):
        report.remark(f"{idle:,} removals name an edge that is not there at that time, and do nothing.")
    return times


def nonempty_snapshots(events: Events, cuts: Boundaries, first: Ints) -> Ints:
    """The snapshots in whose span a row falls or lasts."""
    size = len(cuts.limits) + 2
    last = _own_spans_end(events, cuts, first)
    rows = np.cumsum(np.bincount(first, minlength=size) - np.bincount(np.maximum(last, first + 1), minlength=size))
    return np.flatnonzero(rows[:-2])


def pairs_of(events: Events, directed: bool) -> Ints:
    """A number for each row's pair. Unlike `pair_keys`, it leaves room to add a snapshot."""
    u, v, _ = events.edges if directed else lower_end_first(events.edges)
    return u.astype(np.int64) * len(events.nodes) + v


def are_separate(events: Events, cuts: Boundaries, cutting: Cutting, first: Ints, last: Ints) -> bool:
    """Whether each snapshot holds the rows of its own span and no others."""
    if cutting.half_life is not None or events.removes is not None:
        return False
    if events.end is not None and cutting.window is None:
        return True
    return cutting.window is not None and bool((last <= _own_spans_end(events, cuts, first)).all())


def _own_spans_end(events: Events, cuts: Boundaries, first: Ints) -> Ints:
    """For each row, the first snapshot in whose span it no longer falls or lasts."""
    return first + 1 if events.end is None else np.searchsorted(cuts.openings, events.end, "right")
