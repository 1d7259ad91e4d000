"""The span of a snapshot, from the rhythm of a file's own times."""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.graph.boundaries import MOST_DISTINCT_TIMES
from incrse.graph.clock import Clock, Span, read_span
from incrse.graph.events import Events
from incrse.graph.options import EACH_TIME, MAX_SNAPSHOTS, Cutting
from incrse.reading.tables.cells.times import read_moment

MOST_TIMES = 100
"""Up to this many distinct times, each is a snapshot."""

_IDEAL, _FEWEST, _MOST = 24, 4, 300  # snapshots with rows
_ROWS = 20  # fewer in a span show nothing
_DAY = 86_400
_CALENDAR = ("1s", "10s", "1min", "10min", "1h", "1d", "1w", "1mo", "1y", "10y", "100y")


class _CountedSpan(NamedTuple):
    every: str | float
    span: Span
    busy: int  # spans with rows
    total: int


def cuts_to_try(events: Events, given: Cutting) -> list[dict[str, Any]]:
    """Options of `load` for a cut into about two dozen snapshots, and then for each finer cut that makes sense.

    No span is longer than a window that was given, since rows would fall between the snapshots.
    """
    if events.labels is not None or events.time is None or given.every or given.snapshots or given.equal_events:
        return [{}]
    times = np.unique(np.concatenate(events.written_times()))
    if given.start is not None:
        times = times[times >= read_moment(given.start, events.clock)]
    if len(times) <= MOST_TIMES:
        return [{} if len(times) <= MOST_DISTINCT_TIMES else {"every": EACH_TIME}]
    spans = [_counted(every, times, events.clock) for every in _round_spans(times, events.clock)]
    spans = [each for each in spans if each.busy >= _FEWEST and each.total < MAX_SNAPSHOTS - 2]
    spans = [each for each in spans if each.span.length > 0.9 * np.diff(times).min()]  # the file's own grain
    if given.window is not None and (widest := _counted(given.window, times, events.clock)).total < MAX_SNAPSHOTS - 2:
        spans = [*(each for each in spans if each.span.length < widest.span.length), widest]
    if not spans:
        return [{}]
    ideal = np.clip(len(events.time) / _ROWS, _FEWEST, _IDEAL)
    chosen = [min(spans, key=lambda each: (abs(np.log(each.busy / ideal)), -each.span.length))]
    if events.clock.dates and _quiet(_months(times), 12).sum() >= 2:  # seasons: groups are dealt out between them
        chosen = [each for each in spans if each.every == "1y" and each.busy < chosen[0].busy] or chosen
    for each in reversed(spans):
        if 2 * chosen[-1].busy < each.busy <= min(_MOST, len(events.time) / _ROWS):
            chosen.append(each)
    return [_as_options(each, times, events.clock.dates and given.start is None) for each in chosen]


def _round_spans(times: Floats, clock: Clock) -> list[str] | list[float]:
    """Calendar spans for dates and for what keeps the hours of a day; otherwise 1, 2 and 5 times a power of ten."""
    if clock.dates:
        return list(_CALENDAR)
    if not clock.years and _has_nights(times):
        return list(_CALENDAR[: _CALENDAR.index("1mo")])
    top = int(np.floor(np.log10(times[-1] - times[0])))
    amounts = [float(f"{digit}e{power}") for power in range(top - 3, top + 1) for digit in (1, 2, 5)]
    return [int(amount) if amount >= 1 else amount for amount in amounts if 1e-4 <= amount < 1e19]


def _has_nights(times: Floats) -> bool:
    """Whether times in seconds go on for over a day, and all but shun four hours of the clock."""
    if not _DAY < times[-1] - times[0] < 1000 * _DAY or len(times) < 200:
        return False
    hours = np.bincount((times % _DAY // 3600).astype(int), minlength=25)[:24]
    return bool(np.sort(hours)[:4].sum() < 0.01 * len(times) and np.count_nonzero(hours) > 2)


def _counted(every: str | float, times: Floats, clock: Clock) -> _CountedSpan:
    span = read_span(every, clock, "--window")  # the only span here that may be faulty
    if span.months:
        numbers = _months(times) // span.months
    else:
        numbers = np.floor((times - span.floor(times[0])) / span.length + 1e-9)
    return _CountedSpan(every, span, int(np.count_nonzero(np.diff(numbers))) + 1, int(numbers[-1] - numbers[0]) + 1)


def _as_options(counted: _CountedSpan, times: Floats, may_start: bool) -> dict[str, Any]:
    options: dict[str, Any] = {"every": counted.every}
    if may_start and counted.every in ("1d", "1y") and (start := _first_pause(times, counted.every == "1y")):
        options["start"] = start
    elif counted.busy == counted.total:
        return options
    return options | {"skip_empty": True}


def _first_pause(times: Floats, yearly: bool) -> str | None:
    """Where to begin cutting, if midnight or New Year would cut through the working day or the season."""
    units = _months(times) if yearly else (times // 3600).astype(int)
    period = 12 if yearly else 24
    quiet = _quiet(units, period)
    if quiet[0] or quiet[-1] or not quiet.any():
        return None
    middle = np.flatnonzero(quiet)[np.count_nonzero(quiet) // 2]
    start = np.datetime64(int(units[0] + (middle - units[0] - 1) % period + 1), "M" if yearly else "h")
    return str(start.astype("datetime64[D]" if yearly else "datetime64[m]")).replace("T", " ")


def _quiet(units: np.ndarray, period: int) -> np.ndarray:
    """Which hours of the day, or months of the year, have under a tenth of their share of the times."""
    return np.bincount(units % period, minlength=period) < 0.1 * len(units) / period


def _months(times: Floats) -> np.ndarray:
    return times.astype("datetime64[s]").astype("datetime64[M]").astype(int)
