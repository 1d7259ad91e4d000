"""The boundaries between snapshots: where time is cut, and where a window opens."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.graph.clock import Clock, Moment, Span, read_span
from incrse.graph.events import Events
from incrse.graph.options import EACH_TIME, MAX_SNAPSHOTS, Cutting

MOST_DISTINCT_TIMES = 50
DEFAULT_SNAPSHOTS = 20


class Boundaries(NamedTuple):
    """Snapshot i is taken at `times[i]`. Its span is from `openings[i]` up to, but not including, `limits[i]`."""

    times: Floats
    limits: Floats
    openings: Floats
    labels: list[str]


def snapshot_boundaries(events: Events, cutting: Cutting) -> Boundaries:
    ends = events.written_times()
    if events.labels is not None and not cutting.moves_cuts:
        return _at_moments(np.arange(float(len(events.labels))), events.labels)
    if not sum(map(len, ends)):
        if (cutting.moves_cuts and cutting.snapshots != 1) or not cutting.accumulates:
            raise InputError("There are no times to cut. Name a column with --time, or use --replay.")
        return _at_moments(np.zeros(1), ["all edges"])

    times = np.sort(np.concatenate(ends))
    start = cutting.start
    assert start is None or isinstance(start, Moment), "the start must be read first, as `build_graph` does"
    if start is not None:
        if not times[0] < start <= times[-1]:
            first, last = events.clock.name(times[[0, -1]])
            raise InputError(f"--start must lie after the first time and not after the last: {first} to {last}.")
        times = times[np.searchsorted(times, start) :]
    cuts = _cuts_of(times, start, cutting, events.clock)
    if start is None:
        return cuts
    return Boundaries(
        np.r_[start, cuts.times],
        np.r_[start, cuts.limits],
        np.r_[-np.inf, cuts.openings],
        span_labels(np.array([start]), events.clock) + cuts.labels,
    )


def _cuts_of(times: Floats, start: float | None, cutting: Cutting, clock: Clock) -> Boundaries:
    """The cuts for sorted times, which begin at `start` if there is an initial graph."""
    low, high = times[0] if start is None else start, times[-1]
    if cutting.span is not None:
        span = read_span(cutting.span, clock, "--every")
        low = span.floor(low) if start is None else low
        estimate = (high - low) / span.length
        if estimate >= MAX_SNAPSHOTS - 1:
            raise InputError(
                f"--every {cutting.every} makes about {estimate + 1:,.0f} snapshots, and the limit is "
                f"{MAX_SNAPSHOTS:,}. Choose a longer span."
            )
        limits = span.after(low, np.arange(1.0, estimate + 4))
        limits = limits[: np.searchsorted(limits, high, "right") + 1]
        return Boundaries(limits, limits, np.r_[low, limits[:-1]], span_labels(limits, clock))

    count = (cutting.snapshots or DEFAULT_SNAPSHOTS) - (start is not None)
    if count < 1:
        raise InputError("--start makes one snapshot by itself, so --snapshots must be at least 2.")
    distinct = times[np.r_[True, times[1:] != times[:-1]]]
    if cutting.equal_events:
        points = np.unique(times[np.ceil(np.arange(1, count + 1) * len(times) / count).astype(int) - 1])
        limits = just_after(points)
    elif cutting.every == EACH_TIME and len(distinct) + (start is not None) > MAX_SNAPSHOTS:
        raise InputError(
            f"--every time makes {len(distinct):,} snapshots, and the limit is {MAX_SNAPSHOTS:,}. Choose a span."
        )
    elif low == high or cutting.every or (cutting.snapshots is None and len(distinct) <= MOST_DISTINCT_TIMES):
        return _at_moments(distinct, clock.name(distinct))
    else:
        points = np.r_[low + (high - low) * np.arange(1, count) / count, high]
        limits = np.r_[points[:-1], just_after(high)]
    return Boundaries(points, limits, np.r_[low, limits[:-1]], [f"up to {name}" for name in clock.name(points)])


def _at_moments(times: Floats, labels: list[str]) -> Boundaries:
    return Boundaries(times, just_after(times), times, labels)


def just_after(times: Floats) -> Floats:
    return np.nextafter(times, np.inf)


def span_labels(limits: Floats, clock: Clock) -> list[str]:
    return [f"before {name}" for name in clock.name(limits)]


def window_openings(window: Span, times: Floats, includes: np.ndarray | bool) -> Floats:
    """Where each snapshot's window opens. One that includes its own moment leaves out the moment a window earlier."""
    openings = window.after(times, -1)
    return np.where(includes, just_after(openings), openings)
