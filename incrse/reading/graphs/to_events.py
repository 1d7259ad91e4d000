"""From parsed graphs to events.

Every graph gets its nodes and its weights in the same way. Then its times are read in one of three:

- If edges, weights or nodes have spells, `times.with_graph_spells` reads those.
- If an edge attribute may hold times, `times.read_as_table` hands all attributes to the reader of tables.
- Otherwise there are none. The reader of tables would take up to twice as long to find that out.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from incrse.base.arrays import make_edges
from incrse.base.node_index import NodeIndex
from incrse.graph.events import Events, as_snapshots, join, keep_edges
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs import nodes, times
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_snapshots
from incrse.reading.graphs.weights import read_weights, weight_title
from incrse.reading.options import ReadOptions
from incrse.reading.tables.grid import Grid, trim
from incrse.reading.tables.where import rows_where


def events_of_graphs(
    graphs: list[ParsedGraph], labels: list[str], options: ReadOptions, report: ImportReport, timeless: bool
) -> Events:
    """Several graphs in one file are a snapshot each, unless --time names an attribute of their edges."""
    if len(graphs) == 1:
        return events_of_graph(graphs[0], options, report, timeless)
    check_snapshots(graphs[0].name, len(graphs))
    if options.time in (None, "none"):
        report.remark(f"Each of the {len(graphs):,} graphs is one snapshot.")
        if options.time is None and not timeless and any(graph.edge_spells or graph.node_spells for graph in graphs):
            report.warn(
                f"{graphs[0].name}: each of the {len(graphs):,} graphs is one snapshot, so the times within them "
                "were dropped. To use those, load one graph by itself; to say that this is right, use --time none."
            )
        return as_snapshots([events_of_graph(graph, options, report, True) for graph in graphs], labels)
    parts = [events_of_graph(graph, options, report, False) for graph in graphs]
    return join([part for part in parts if len(part.edges.u)] or parts[:1])


def events_of_graph(graph: ParsedGraph, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    """`timeless` says that the graph is one snapshot of several, so that its own times are not wanted."""
    graph = _edges_where(graph, options, report)
    if not graph.lines:
        return Events([], make_edges())
    options = replace(options, where=None, time="none" if timeless else options.time)

    index = NodeIndex()
    ends = index.number(graph.ends)
    names, label = nodes.choose_names(graph, index.names)
    nodes.report_on_listing(graph, index.names, report)
    if (weight := weight_title(graph, options)) is None:
        options = options.without(f"{graph.name} has no weights", report, "weights")
    edges = make_edges(ends[0::2], ends[1::2], 1.0 if weight is None else read_weights(graph, weight, options))
    events = Events(names, edges, weight is not None or options.weights == "count")
    events.both_ways = None if options.as_written else np.array(graph.both_ways, bool)

    options = times.settle_options(graph, options, report)
    if not (by_spells := times.uses_spells(graph, options)):
        for spell in graph.weight_spells:  # the last of an edge's changing weights stands for all
            edges.weight[spell.row] = spell.weight or edges.weight[spell.row]
    if not by_spells and times.may_be_attributes(graph, weight, options):
        events = times.read_as_table(graph, events, weight, options, report)
    else:
        lines, used = np.array(graph.lines, np.int64), {"source": "source", "target": "target", "weight": weight}
        report.rows += len(lines)
        if by_spells:
            spells, bounds = times.edge_spells(graph, options)
            events, lines = times.with_graph_spells(graph, events, spells, index.names, options, report)
            used |= bounds
        _report_on_attributes(graph, used, report, events.time is None and options.time is None)
        events = keep_edges(events, graph.prefix, lines, report, options.two_mode)
    events.attributes = nodes.attributes_of(graph, dict(zip(index.names, names, strict=True)), label)
    return events


def _edges_where(graph: ParsedGraph, options: ReadOptions, report: ImportReport) -> ParsedGraph:
    """The graph with only the edges that --where asks for."""
    if not options.where or not graph.lines:
        return graph
    columns = [trim(pa.array(graph.column(graph.require(name, "--where")), pa.string())) for name in options.where]
    grid = Grid(graph.prefix, columns, np.array(graph.lines, np.int64), list(map(str, options.where)))
    return graph.take(rows_where(grid, options, report))


def _report_on_attributes(
    graph: ParsedGraph, used: dict[str, str | None], report: ImportReport, lacks_times: bool
) -> None:
    """Says which edge attributes were `used` for each role, and which were not."""
    report.columns |= {role: title for role, title in used.items() if title}
    if spare := [title for title in graph.values if title not in used.values()]:
        report.remark(f"Edge attributes not used: {', '.join(spare[:12])}{', …' * (len(spare) > 12)}.")
    if lacks_times and (title := next(filter(times.sounds_like_time, spare), None)):
        report.warn(
            f"{graph.name}: the edge attribute {title[:60]!r} is not used, but it looks like time. "
            f"Use --time {title[:60]}, or --time none."
        )
