"""A first cut for a file, from the rhythm of its own times."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.base.words import count_of
from incrse.graph.clock import Clock, read_span
from incrse.graph.events import Events
from incrse.graph.options import MAX_SNAPSHOTS

_IDEAL, _FEWEST = 24, 4  # snapshots with rows
_ROWS = 20  # fewer in a span show nothing
_REMEMBERED = 3  # spans in a half-life
_NESTING = 50  # nodes, from which groups within groups are worth having
_DAY = 86_400
_SPANS = [(1, "s"), (10, "s"), (1, "min"), (10, "min"), (1, "h"), (1, "d"), (1, "w"), (1, "mo"), (1, "y"), (10, "y")]


class Suggestion(NamedTuple):
    every: str
    half_life: str
    skip_empty: bool
    strategy: str
    height: int
    why: str


class _Option(NamedTuple):
    amount: float
    unit: str
    length: float
    busy: int  # spans with rows
    total: int


def suggest_cut(events: Events) -> Suggestion | None:
    """The round span that gives about two dozen snapshots with rows, and a half-life of three spans.

    Where rows pause at night and a span is shorter than a day, the half-life is a day, so that groups outlast the
    night. None if the file has no times to speak of, or says itself when its edges go.
    """
    clock, said = events.clock, (events.labels, events.end, events.removes, events.stored)
    if events.time is None or clock.names or any(column is not None for column in said):
        return None
    times = np.unique(events.time[np.isfinite(events.time)])
    if len(times) < _FEWEST:
        return None
    nights = not clock.years and _has_nights(times)
    options = [_option(amount, unit, times, clock) for amount, unit in _round_spans(times, clock, nights)]
    options = [option for option in options if option.busy >= _FEWEST and option.total < MAX_SNAPSHOTS - 2]
    if not options:
        return None
    ideal = np.clip(len(events.time) / _ROWS, _FEWEST, _IDEAL)
    span = min(options, key=lambda option: (abs(np.log(option.busy / ideal)), -option.length))

    overnight = nights and span.length < _DAY
    every, half_life = f"{span.amount:g}{span.unit}", "1d" if overnight else f"{_REMEMBERED * span.amount:g}{span.unit}"
    height, empty = 2 + (len(events.nodes) >= _NESTING), span.total - span.busy
    why = (
        f"One snapshot every {every} makes about {span.busy}"
        + f", without {count_of(empty, 'empty span')}" * (empty > 0)
        + f". Edges fade with a half-life of {half_life}"
        + ", so that groups outlast the night" * overnight
        + f", and adaptive follows the groups at height {height}."
    )
    return Suggestion(every, half_life, empty > 0, "adaptive", height, why)


def _has_nights(times: Floats) -> bool:
    """Whether times in seconds go on for over a day, and all but shun four hours of the clock."""
    if not _DAY < times[-1] - times[0] < 1000 * _DAY or len(times) < 200:
        return False
    hours = np.bincount((times % _DAY // 3600).astype(int), minlength=25)[:24]
    return bool(np.sort(hours)[:4].sum() < 0.01 * len(times) and np.count_nonzero(hours) > 2)


def _round_spans(times: Floats, clock: Clock, nights: bool) -> list[tuple[float, str]]:
    """Calendar spans for dates and for what keeps the hours of a day; otherwise 1, 2 and 5 times a power of ten."""
    if clock.dates or nights:
        return [(amount, unit) for amount, unit in _SPANS if clock.dates or unit not in ("mo", "y")]
    top = int(np.floor(np.log10(times[-1] - times[0])))
    amounts = [float(f"{digit}e{power}") for power in range(top - 3, top + 1) for digit in (1, 2, 5)]
    return [(amount, "") for amount in amounts if 1e-4 <= amount < 1e19]


def _option(amount: float, unit: str, times: Floats, clock: Clock) -> _Option:
    span = read_span(f"{amount:g}{unit}", clock, "--every")
    if span.months:
        months = times.astype("datetime64[s]").astype("datetime64[M]").astype(int)
        numbers = months // span.months
    else:
        numbers = np.floor((times - span.floor(times[0])) / span.length + 1e-9)
    busy, total = np.count_nonzero(np.diff(numbers)) + 1, numbers[-1] - numbers[0] + 1
    return _Option(amount, unit, span.length, int(busy), int(total))
