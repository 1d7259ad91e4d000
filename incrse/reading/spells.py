"""Edges that list the times at which they exist, as in GEXF, Pajek and Gephi's time sets."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Floats, Ints
from incrse.base.errors import InputError
from incrse.base.limits import check_rows
from incrse.graph.clock import LATEST
from incrse.graph.events import Events
from incrse.reading.options import Reading
from incrse.reading.tables.values import Place, read_times


class Spell(NamedTuple):
    """A stretch of time in which the edge of some row exists, or has some weight."""

    row: int
    start: str = "-inf"
    end: str = "inf"
    start_open: bool = False
    end_open: bool = False
    weight: float | None = None


Stretch = tuple[float, float, float | None]
"""The first moment, the last, and the weight meanwhile."""


def with_spells(
    events: Events,
    spells: Sequence[Spell],
    prefix: str,
    lines: Ints,
    reading: Reading,
    weights: Sequence[Spell] = (),
    lives: Sequence[tuple[int, Spell]] = (),
) -> tuple[Events, Ints]:
    """The events with one row for each stretch in which an edge exists with one weight, and the line of each.

    `weights` say what an edge weighs for a while, and never extend it; at other times it has its row's weight.
    `lives` are a line and a spell whose `row` is a node. An edge exists only while both its ends do.
    """
    listed = [*spells, *weights, *(spell for _, spell in lives)]
    edge_spells = len(spells) + len(weights)

    def place(at: int) -> str:
        at %= len(listed)
        return f"{prefix} {lines[listed[at].row] if at < edge_spells else lives[at - edge_spells][0]}"

    texts = pa.array([spell.start for spell in listed] + [spell.end for spell in listed], pa.string())
    times, clock = read_times(texts, place, reading)
    times = times.reshape(2, -1)
    if (backwards := times[1] < times[0]).any():
        at = int(backwards.argmax())
        raise InputError(f"{place(at)}: the {'edge' if at < edge_spells else 'node'} ends before it starts.")
    is_open = np.array([[spell.start_open for spell in listed], [spell.end_open for spell in listed]], bool)
    starts, ends = np.where(is_open & np.isfinite(times), np.nextafter(times, [[np.inf], [-np.inf]]), times)

    present, weighed, alive = (
        _by_row(listed[part], starts[part], ends[part])
        for part in (slice(len(spells)), slice(len(spells), edge_spells), slice(edge_spells, None))
    )
    alive = {node: _united(stretches) for node, stretches in alive.items()}
    u, v, usual = (column.tolist() for column in events.edges)
    pieces: list[tuple[int, float, float, float]] = []
    made = 0
    for row, stretches in present.items():
        bounds = [alive[node] for node in (u[row], v[row]) if node in alive]
        bounds += [_steps(weighed[row])] if row in weighed else []
        for allowed in bounds:
            stretches = list(_within(_united(stretches), allowed))
            made += len(stretches)  # many edges at a node with many spells come to far more than the file
            check_rows(prefix.rpartition(" ")[0], 4 * made, "rows, with a spell counted as four")
        pieces += [(row, start, end, usual[row] if own is None else own) for start, end, own in stretches]

    rows, first, last, weight = np.array(pieces, np.float64).reshape(-1, 4).T
    events = events.take(owner := rows.astype(np.int64))
    events.edges.weight[:] = weight
    events.time, events.end, events.owner, events.clock = first, last, owner, clock
    events.moments = np.r_[times[:, : len(spells)].ravel(), _touching(times[:, len(spells) :].ravel(), first, last)]
    return events, lines[owner]


def check_order(events: Events, place: Place) -> None:
    if events.time is not None and events.end is not None and (events.end < events.time).any():
        raise InputError(f"{place(int((events.end < events.time).argmax()))}: the edge ends before it starts.")


def _by_row(spells: Sequence[Spell], starts: Floats, ends: Floats) -> dict[int, list[Stretch]]:
    """The stretches of each row, in order."""
    rows = defaultdict[int, list[Stretch]](list)
    for spell, start, end in zip(spells, starts.tolist(), ends.tolist(), strict=True):
        rows[spell.row] += [(start, end, spell.weight)] if start <= end else []
    return {row: sorted(stretches, key=itemgetter(0)) for row, stretches in rows.items()}


def _united(stretches: list[Stretch]) -> list[Stretch]:
    united: list[Stretch] = []
    for start, end, _ in stretches:
        if united and start <= united[-1][1]:
            start, earlier_end, _ = united.pop()
            end = max(end, earlier_end)
        united.append((start, end, None))
    return united


def _steps(weights: list[Stretch]) -> list[Stretch]:
    """Stretches that cover all time once. A later weight takes over from an earlier one.

    A weight holds until the next if both are time stamps, or if they lie one apart, as [1, 2] and [3, 4] do.
    """
    steps: list[Stretch] = []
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


def _within(stretches: Iterable[Stretch], allowed: list[Stretch]) -> Iterator[Stretch]:
    """The parts of some stretches that lie in others, which are in order and apart, with those others' weights."""
    for start, end, _ in stretches:
        at = bisect_left(allowed, start, key=itemgetter(1))
        while at < len(allowed) and allowed[at][0] <= end:
            first, last, weight = allowed[at]
            yield max(start, first), min(end, last), weight
            at += 1


def _touching(times: Floats, *bounds: Floats) -> Floats:
    """Those of the times at which something begins or ends, be the bound open or closed."""
    used = np.unique(np.concatenate(bounds))
    used = used[np.abs(used) <= LATEST]
    return times[np.isin(times, np.r_[used, np.nextafter(used, np.inf), np.nextafter(used, -np.inf)])]
