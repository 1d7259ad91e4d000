"""A few rows as they were understood, so that a wrong reading is seen at a glance."""

import numpy as np
import pandas as pd

from incrse.graph.events import Events

_SHOWN = 3


def examples_of(events: Events) -> list[str]:
    """The first, the middle and the last row, each like "Ana – Ben, 31 January 2024, weight 2"."""
    count = len(events.edges.u)
    return [_in_words(events, row) for row in np.unique(np.linspace(0, count - 1, min(count, _SHOWN), dtype=int))]


def _in_words(events: Events, row: int) -> str:
    ends = (events.nodes[column[row]] for column in (events.edges.u, events.edges.v))
    parts = [" – ".join(str(events.attributes.get("name", {}).get(node, node))[:60] for node in ends)]
    if events.time is not None:
        start, end = events.time[row], events.time[row] if events.end is None else events.end[row]
        first, last = (_moment(events, time) for time in (start, end))
        bounds = [f"{word} {text}" for word, text in (("from", first), ("to" if first else "until", last)) if text]
        parts.append(first if first == last else " ".join(bounds))
    if events.removes is not None and events.removes[row]:
        parts.append("removed")
    elif events.weighted:
        parts.append(f"weight {events.edges.weight[row]:g}")
    return ", ".join(filter(None, parts))


def _moment(events: Events, time: float) -> str:
    if not np.isfinite(time):
        return ""
    if events.labels is not None:
        return events.labels[int(np.ceil(time))]
    name = events.clock.name(np.array([time]))[0]
    if events.clock.names or events.clock.years:
        return name
    if not events.clock.dates:
        return f"time {name}"
    stamp = pd.Timestamp(round(time), unit="s")
    clock = f", {stamp.hour:02}:{stamp.minute:02}" if round(time) % 86_400 else ""
    return f"{stamp.day} {stamp.month_name()} {stamp.year}{clock}"
