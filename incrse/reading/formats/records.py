"""Edges and nodes whose attributes are Python values, as in JSON and networkx, where a time may be a list."""

import datetime
from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base.errors import InputError
from incrse.reading.formats.network import TIME_WORDS, Network, as_text
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.times import read_times
from incrse.reading.tables.header_words import word

_LISTS = (list, tuple, set, frozenset, np.ndarray)
_LISTED_TIMES = {*TIME_WORDS, "times", "dates", "years", "spells", "intervals"}
_FEW_TITLES = 16  # up to which a pass over the edges for each title is the quicker way


def add_records(
    network: Network, ends: list[Hashable], both_ways: bool, records: list[Mapping[Any, Any]], options: ReadOptions
) -> None:
    """Add all the edges of a Python graph, each with two `ends`: a column at a time, unless some list their times."""
    titles = list(dict.fromkeys(chain.from_iterable(records)))
    times = [title for title in titles if _is_time(str(title), options)]
    if len(titles) > _FEW_TITLES or any(isinstance(each.get(title), _LISTS) for title in times for each in records):
        for row, values in enumerate(records):
            add_record(network, ends[2 * row], ends[2 * row + 1], row + 1, both_ways, values, options)
        return
    columns = {
        as_text(title): {row: values[title] for row, values in enumerate(records) if title in values}
        for title in titles
    }
    network.add_edges(ends, both_ways, columns)


def add_record(
    network: Network,
    u: Hashable,
    v: Hashable,
    line: int,
    both_ways: bool,
    values: Mapping[Any, Any],
    options: ReadOptions,
) -> None:
    """Add an edge. A list of times makes a row for each, and a list of pairs says when it exists."""
    title = None
    for key, value in values.items():
        if isinstance(value, _LISTS) and _is_time(str(key), options):
            title, network.time_title = key, as_text(key)
    if title is None:
        network.add_edge(u, v, line, both_ways, values)
    elif any(isinstance(item, _LISTS) for item in values[title]):
        row = network.add_edge(u, v, line, both_ways, {key: values[key] for key in values if key != title})
        network.spells += spells_of(values[title], row, f"{network.prefix} {line}")
    else:
        for time in list(values[title]) or [None]:
            network.add_edge(u, v, line, both_ways, {**values, title: time})


def spells_of(pairs: Any, row: int, place: str) -> list[Spell]:
    if not isinstance(pairs, _LISTS) or not all(isinstance(pair, _LISTS) and len(pair) == 2 for pair in pairs):
        raise InputError(f"{place}: spells must be pairs of a start and an end.")
    return [Spell(row, as_text(start) or "-inf", as_text(end) or "inf") for start, end in pairs]


def _is_time(title: str, options: ReadOptions) -> bool:
    return word(title) in _LISTED_TIMES if options.time is None else word(title) == word(str(options.time))


def take_value_as_weight(network: Network) -> None:
    """In GML and in D3's JSON the strength of an edge is its `value`, if those are positive numbers."""
    with suppress(ValueError, TypeError, OverflowError):
        if all(0 < float(value) < np.inf for value in network.values.get("value", {0: 0}).values()):
            network.weight_words += ("value",)


def in_time_order(keys: list[Any], options: ReadOptions) -> dict[Any, str]:
    """A label for each key of a mapping by time, earliest first. Keys that are no times keep their order."""
    texts = list(map(as_text, keys))
    try:
        times, clock = read_times(pa.array(texts, pa.string()), lambda at: f"The key {texts[at][:60]!r}", options)
    except InputError:
        if all(map(looks_like_date, texts)):
            raise
        return dict(zip(keys, texts, strict=True))
    if all(isinstance(key, datetime.date | np.datetime64) for key in keys):
        texts = clock.name(times)
    return {keys[at]: texts[at] for at in np.argsort(times, kind="stable")}
