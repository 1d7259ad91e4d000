"""The one reader behind `incrse.load`, the command line and the Data page."""

import copy
import warnings
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from incrse.graph.clock import Moment
from incrse.graph.cutting import cut
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ReadingWarning
from incrse.graph.options import Cutting
from incrse.reading.dispatch import ParsedInput, read
from incrse.reading.intervals import within_node_intervals
from incrse.reading.node_metadata import add_node_attributes, with_partition_and_groups
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.times import read_moment

_MOST_ROWS_KEPT = 1_000_000  # beside a graph, as its `origin`


def load(
    data: Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    time: str | int | None = None,
    end: str | int | None = None,
    weights: str | int = "auto",
    snapshots: int | None = None,
    every: str | float | None = None,
    equal_events: bool = False,
    start: object = None,
    window: str | float | None = None,
    largest_component: bool = False,
    replay: bool = False,
    directed: bool = False,
    partition: Any = None,
    groups: Any = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    half_life: str | float | None = None,
    skip_empty: bool = False,
    layout: str | None = None,
    split: str | None = None,
    members: str | int | None = None,
    merge_names: bool = False,
    hindsight: bool = False,
    where: Mapping[Any, Any] | None = None,
    project: str | None = None,
    min_weight: float | None = None,
    nearest: int | None = None,
    as_written: bool = False,
) -> DynamicGraph:
    """Read a dynamic graph, and cut its time into snapshots.

    `data` is a path, a folder, an open file or a list of those; a pandas, Polars or Arrow table or a list of
    tuples; a networkx or igraph graph or a matrix; or a list of tables or graphs, or a dict of them by time.
    A table's `layout` and columns are found by its headers or its contents, unless `source`, `target`, `time`,
    `end` or `weights` name them (by header, or by number from 1).

    By default snapshots accumulate: one for each distinct time if there are at most 50, and else 20 equal
    spans. `partition` and `groups` are second tables, mappings, or the title of one of the data's own `groupings`.
    docs/formats.md explains every option. The result's `report` says what was used and what was left out, and
    its `warnings` why the reading may be wrong. Bad input raises `InputError`.

    >>> import pandas as pd
    >>> load(pd.DataFrame({"from": list("abc"), "to": list("bca"), "year": [2001, 2001, 2004]})).labels
    ['2001', '2004']
    """
    options, cutting = split_options(locals())
    origin = read(data, options)
    graph = with_partition_and_groups(build_graph(origin, cutting), partition, groups, encoding)
    events = origin.events
    if cutting.accumulates and events.stored is None and len(events.edges.u) <= _MOST_ROWS_KEPT:
        graph.origin = origin, cutting
    warn_of_doubts(graph, stacklevel=2)
    return graph


def split_options(keywords: Mapping[str, Any]) -> tuple[ReadOptions, Cutting]:
    """Those of `load`'s keywords that say how to read, and those that say how to cut. Others are passed over."""
    options, cutting = (
        {field.name: keywords[field.name] for field in fields(kind) if field.name in keywords}
        for kind in (ReadOptions, Cutting)
    )
    return replace(ReadOptions(**options), two_mode=keywords.get("project") is not None), Cutting(**cutting)


def warn_of_doubts(graph: DynamicGraph, stacklevel: int) -> None:
    """Raises the warnings of a graph's report. `stacklevel` is what the caller would give to `warnings.warn`."""
    for text in graph.report.warnings if graph.report else ():
        warnings.warn(text, ReadingWarning, stacklevel=stacklevel + 1)


def build_graph(parsed: ParsedInput, cutting: Cutting) -> DynamicGraph:
    """Cuts what was read into snapshots. `parsed` is left as it is, and can be cut again."""
    events, report = parsed.events, copy.deepcopy(parsed.report)
    if cutting.start is not None and events.time is not None:
        cutting = replace(cutting, start=Moment(read_moment(cutting.start, events.clock)))
    if parsed.node_intervals is not None:
        events = within_node_intervals(events, parsed.node_intervals, cutting.accumulates, parsed.name, report)
    graph = cut(events.as_arcs() if cutting.directed else events, cutting, parsed.name, report)
    if events.stored is not None:
        return graph
    add_node_attributes(graph, events.attributes)
    if cutting.moves_cuts or cutting.window is not None or cutting.skip_empty:  # the file's own snapshots are gone
        return graph.with_groups(*events.groups) if events.groups and len(events.groups) == 1 else graph
    graph.partition = events.partition
    return graph.with_groups(*events.groups) if events.groups else graph
