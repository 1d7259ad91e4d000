"""The memories and weights to try on one cut of the data, and the table of spans that they are tried on."""

import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from incrse.discovery.edge_memory import AS_GIVEN, Memory, Timescale, memories_for
from incrse.discovery.held_out import SpanTable
from incrse.graph.clock import read_span
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.hindsight import hindsight_fits, hindsight_size
from incrse.graph.options import Cutting
from incrse.reading.dispatch import ParsedInput
from incrse.reading.load import build_graph

MOST_HINDSIGHT = 3_500_000
"""The edges, over all snapshots, up to which hindsight is chosen. `load` allows more than the player can show."""

_SAMPLED_EDGES, _SAMPLED_SNAPSHOTS = 3_000_000, 20  # of a graph whose snapshots are taken as they are


@dataclass
class SearchSpace:
    table: SpanTable
    memories: list[Memory]
    weighings: dict[bool, dict[str, Any]]  # whether weights count, and the options of `load` that make it so
    past_hindsight: bool = False  # some memory goes without hindsight because of its limit


def search_space(
    parsed: ParsedInput, given: dict[str, Any], cutting: Cutting, hindsight: bool, seed: int
) -> SearchSpace | None:
    """None if there are no edges to try. `given` are the user's options, and `cutting` has the cut as well."""
    events = parsed.events
    weighings = _weighings(parsed, given)
    parsed = replace(parsed, events=replace(events, weighted=True)) if len(weighings) > 1 else parsed
    if events.stored is None and events.removes is None and events.time is not None:
        space = _of_spans(parsed, cutting, hindsight, seed, "start" in given)
    else:
        space = None
    space = space or _of_snapshots(build_graph(parsed, cutting).undirected(), cutting, hindsight, seed)
    if space and len(weighings) > 1:
        space.weighings = weighings if space.table.has_weights else {events.weighted: {}}
    elif space and events.stored is None:
        space.weighings = weighings
    return space


def _weighings(parsed: ParsedInput, given: dict[str, Any]) -> dict[bool, dict[str, Any]]:
    """Weights may be ignored, and rows without any may be counted, unless that changes which pairs are edges."""
    events = parsed.events
    settled = given.keys() & {"weights", "min_weight", "nearest", "project"} or "weight 0" in parsed.report.left_out
    if settled or events.stored is not None or events.removes is not None:
        return {events.weighted or "project" in given: {}}
    if events.weighted:
        return {True: {}, False: {"weights": "none"}}
    return {False: {}, True: {"weights": "count"}} if events.owner is None else {False: {}}


def _of_spans(parsed: ParsedInput, cutting: Cutting, hindsight: bool, seed: int, has_start: bool) -> SearchSpace | None:
    """For rows with times, which any memory can be made from. None if they all fall in one span."""
    events = parsed.events
    times = _finite_times(events)
    if len(times) < 2:
        return None
    instant = (times[-1] - times[0]) * 1e-9  # as a half-life, it leaves each span alone and tells its time
    alone = replace(cutting, half_life=instant * events.clock.per_second, window=None, skip_empty=True)
    spans = build_graph(parsed, replace(alone, largest_component=False, nearest=None)).undirected()
    if len(spans) < 2 or not spans.nodes:
        return None
    assert spans.ages is not None
    elapsed = spans.ages * instant
    regular = cutting.span is not None
    span = read_span(cutting.every or 1, events.clock, "--every").length if regular else np.median(np.diff(elapsed))
    has_units = events.labels is None and (events.clock.dates or (regular and str(cutting.every)[-1].isalpha()))
    scale = Timescale(float(span), events.clock, has_units and not events.clock.years)

    if has_start or cutting.snapshots or cutting.equal_events:
        own_window = None
    elif regular:
        own_window = cutting.every
    else:  # where each time is a snapshot, any window up to the least gap will do
        own_window = scale.within(np.diff(times).min()) if len(times) == len(spans) else None
    memories = memories_for(events, cutting, scale, elapsed[-1] / scale.span, own_window)
    rows = [spans.span_rows(at) for at in range(len(spans))]
    table = SpanTable(rows, elapsed / scale.span, len(spans.nodes), seed, nearest=cutting.nearest)
    space = SearchSpace(table, memories, {True: {}})
    for at, memory in enumerate(memories if hindsight else []):
        if memory.half_life is not None:
            faded = copy.copy(spans)
            faded.ages = table.positions / memory.half_life
            _add_hindsight(space, at, faded)
    return space


def _of_snapshots(graph: DynamicGraph, cutting: Cutting, hindsight: bool, seed: int) -> SearchSpace | None:
    """For a graph that says itself what each snapshot holds."""
    busy = np.unique(graph.spells().start)
    if not len(busy):
        return None
    size = max(len(graph.edges(at).u) for at in busy[[0, len(busy) // 2, -1]])
    count = min(len(busy), _SAMPLED_SNAPSHOTS, max(_SAMPLED_EDGES // size, 1))
    sample = busy[((np.arange(count) + 0.5) * len(busy) / count).astype(int)]
    table = SpanTable([graph.edges(at) for at in sample], sample.astype(float), len(graph.nodes), seed, neighbours=0)
    space = SearchSpace(table, [AS_GIVEN], {True: {}})
    if hindsight and cutting.half_life is not None:
        _add_hindsight(space, 0, graph)
    return space


def _add_hindsight(space: SearchSpace, at: int, faded: DynamicGraph) -> None:
    if hindsight_size(faded) <= MOST_HINDSIGHT and hindsight_fits(faded):
        space.memories[at] = replace(space.memories[at], options=space.memories[at].options | {"hindsight": True})
    else:
        space.past_hindsight = True


def _finite_times(events: Events) -> np.ndarray:
    columns = [column for column in (events.time, events.end) if column is not None]
    return np.unique(np.concatenate([column[np.isfinite(column)] for column in columns]))
