"""Adding edges whose time may be a list, as in JSON, GML and networkx: `[1, 3]`, or spells as `[(1, 3), (5, 8)]`."""

from collections.abc import Hashable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.reading.graphs.parsed_graph import TIME_TITLES, ParsedGraph, as_text
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell
from incrse.reading.tables.header_words import word

_LISTS = (list, tuple, set, frozenset, np.ndarray)
_LISTED_TIMES = {*TIME_TITLES, "times", "dates", "years", "spells", "intervals"}
_FEW_TITLES = 16  # up to which a pass over the edges for each title is the quicker way


def add_records(
    graph: ParsedGraph, ends: list[Hashable], both_ways: bool, records: list[Mapping[Any, Any]], options: ReadOptions
) -> None:
    """Add all the edges of a Python graph, each with two `ends`: a column at a time, unless some list their times."""
    titles = list(dict.fromkeys(chain.from_iterable(records)))
    times = [title for title in titles if _is_time(str(title), options)]
    if len(titles) > _FEW_TITLES or any(isinstance(each.get(title), _LISTS) for title in times for each in records):
        for row, values in enumerate(records):
            add_record(graph, ends[2 * row], ends[2 * row + 1], row + 1, both_ways, values, options)
        return
    columns = {
        as_text(title): {row: values[title] for row, values in enumerate(records) if title in values}
        for title in titles
    }
    graph.set_edges(ends, both_ways, columns)


def add_record(
    graph: ParsedGraph,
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
            title, graph.time_title = key, as_text(key)
    if title is None:
        graph.add_edge(u, v, line, both_ways, values)
    elif any(isinstance(item, _LISTS) for item in values[title]):
        row = graph.add_edge(u, v, line, both_ways, {key: values[key] for key in values if key != title})
        graph.edge_spells += spells_of(values[title], row, f"{graph.prefix} {line}")
    else:
        for time in list(values[title]) or [None]:
            graph.add_edge(u, v, line, both_ways, {**values, title: time})


def spells_of(pairs: Any, row: int, place: str) -> list[Spell]:
    if not isinstance(pairs, _LISTS) or not all(isinstance(pair, _LISTS) and len(pair) == 2 for pair in pairs):
        raise InputError(f"{place}: spells must be pairs of a start and an end.")
    return [Spell(row, as_text(start) or "-inf", as_text(end) or "inf") for start, end in pairs]


def _is_time(title: str, options: ReadOptions) -> bool:
    return word(title) in _LISTED_TIMES if options.time is None else word(title) == word(str(options.time))
