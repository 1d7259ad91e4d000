"""Edges that list the times at which they exist, as in GEXF, Pajek and Gephi's time sets."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Floats, Ints
from incrse.base.errors import InputError
from incrse.graph.clock import LATEST, Clock
from incrse.graph.events import Events
from incrse.reading.intervals import Intervals, while_ends_exist
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.times import read_times
from incrse.reading.tables.grid import Locator


class BadTime(InputError):
    """A spell whose times cannot be read, or are in the wrong order."""


class Spell(NamedTuple):
    """An interval of time in which the edge of some row exists, or has some weight."""

    row: int
    start: str = "-inf"
    end: str = "inf"
    start_open: bool = False
    end_open: bool = False
    weight: float | None = None


_Weighed = tuple[float, float, float | None]
"""The first moment, the last, and the weight meanwhile."""


def with_spells(
    events: Events,
    spells: Sequence[Spell],
    prefix: str,
    lines: Ints,
    options: ReadOptions,
    weights: Sequence[Spell] = (),
    node_spells: Sequence[tuple[int, Spell]] = (),
) -> tuple[Events, Ints]:
    """The events with one row for each interval in which an edge exists with one weight, and the line of each.

    A row without `spells` always exists.
    `weights` say what an edge weighs for a while, and never extend it; at other times it has its row's weight.
    `node_spells` are a line and a spell whose `row` is a node. An edge exists only while both its ends do.
    """
    listed = [*spells, *weights, *(spell for _, spell in node_spells)]
    first_of_nodes = len(spells) + len(weights)

    def locate(at: int) -> str:
        return f"{prefix} {lines[listed[at].row] if at < first_of_nodes else node_spells[at - first_of_nodes][0]}"

    try:
        everything, times, clock = read_spells(listed, locate, options)
    except InputError as error:
        raise BadTime(str(error)) from None
    if (backwards := times[1] < times[0]).any():
        at = int(backwards.argmax())
        raise BadTime(f"{locate(at)}: the {'edge' if at < first_of_nodes else 'node'} ends before it starts.")
    name = prefix.rpartition(" ")[0]
    rows = everything.take(slice(len(spells))).or_forever(len(lines)).united()
    if node_spells:
        rows = while_ends_exist(rows, everything.take(slice(first_of_nodes, None)), events, name)
    weight = events.edges.weight[rows.owner]
    if weights:
        steps, values = _steps(everything.take(slice(len(spells), first_of_nodes)), weights, events.edges.weight)
        rows, which = rows.within(steps, rows.owner, name)
        weight = values[which]

    owner, first, last = rows
    events = events.take(owner)
    events.edges.weight[:] = weight
    events.time, events.end, events.owner, events.clock = first, last, owner, clock
    events.moments = np.r_[times[:, : len(spells)].ravel(), _touching(times[:, len(spells) :].ravel(), first, last)]
    return events, lines[owner]


def read_spells(spells: Sequence[Spell], locate: Locator, options: ReadOptions) -> tuple[Intervals, Floats, Clock]:
    """The interval of each spell, their starts and ends as written in two rows, and the kind of those times."""
    texts = pa.array([spell.start for spell in spells] + [spell.end for spell in spells], pa.string())
    times, clock = read_times(texts, lambda at: locate(at % len(spells)), options)
    times = times.reshape(2, -1)
    is_open = np.array([[spell.start_open for spell in spells], [spell.end_open for spell in spells]], bool)
    starts, ends = np.where(is_open & np.isfinite(times), np.nextafter(times, [[np.inf], [-np.inf]]), times)
    return Intervals(np.array([spell.row for spell in spells], np.int64), starts, ends), times, clock


def check_order(events: Events, locate: Locator) -> None:
    if events.time is not None and events.end is not None and (events.end < events.time).any():
        raise InputError(f"{locate(int((events.end < events.time).argmax()))}: the edge ends before it starts.")


def _steps(intervals: Intervals, weights: Sequence[Spell], usual: Floats) -> tuple[Intervals, Floats]:
    """For every row, intervals that cover all time once, and what it weighs in each."""
    given: list[list[_Weighed]] = [[] for _ in usual]
    for spell, start, end in zip(weights, intervals.start.tolist(), intervals.end.tolist(), strict=True):
        given[spell.row] += [(start, end, spell.weight)] if start <= end else []
    steps = [
        (row, start, end, usual[row] if weight is None else weight)
        for row, own in enumerate(given)
        for start, end, weight in _steps_of_row(sorted(own, key=itemgetter(0)))
    ]
    rows, starts, ends, values = np.array(steps, np.float64).reshape(-1, 4).T
    return Intervals(rows.astype(np.int64), starts, ends), values


def _steps_of_row(weights: list[_Weighed]) -> list[_Weighed]:
    """A later weight takes over from an earlier one.

    A weight holds until the next if both are time stamps, or if they lie one apart, as [1, 2] and [3, 4] do.
    """
    steps: list[_Weighed] = []
    free = -math.inf  # the first moment that no step covers yet
    for at, (start, end, weight) in enumerate(weights):
        if at + 1 < len(weights):
            following, until, _ = weights[at + 1]
            if following <= end or (following == end + 1 and not end % 1) or (start == end and following == until):
                end = math.nextafter(following, -math.inf)
        steps += [(free, math.nextafter(start, -math.inf), None)] * (free < start) + [(start, end, weight)]
        free = math.nextafter(end, math.inf)
    steps += [(free, math.inf, None)] * (free < math.inf)
    return [step for step in steps if step[0] <= step[1]]


def _touching(times: Floats, *bounds: Floats) -> Floats:
    """Those of the times at which something begins or ends, be the bound open or closed."""
    used = np.unique(np.concatenate(bounds))
    used = used[np.abs(used) <= LATEST]
    return times[np.isin(times, np.r_[used, np.nextafter(used, np.inf), np.nextafter(used, -np.inf)])]
