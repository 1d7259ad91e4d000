"""Cutting rows into snapshots, which is also called temporal aggregation. The stages, each with its module:

1. `boundaries`: where time is cut.
2. `projection` and `sparsifying`: other rows in the place of the given ones, for --project and --min-weight.
3. `lifetimes`: the snapshots that each row is in.
4. `pair_weights`: the sums of those rows, faded if there is a half-life.
5. `hindsight`, `sparsifying` and `components`: a graph from that graph, for --hindsight, --nearest and
   --largest-component.
"""

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, pair_keys
from incrse.base.errors import InputError
from incrse.base.words import count_of
from incrse.graph.boundaries import Boundaries, snapshot_boundaries
from incrse.graph.changes import oriented
from incrse.graph.clock import as_dates, read_span
from incrse.graph.components import largest_components
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.fading import ages_at
from incrse.graph.hindsight import with_hindsight
from incrse.graph.import_report import Activity, ImportReport
from incrse.graph.lifetimes import are_separate, lifetimes, nonempty_snapshots, pairs_of
from incrse.graph.options import Cutting
from incrse.graph.pair_weights import fade, renewals, starts_and_stops, weights_over_time
from incrse.graph.projection import project, suggest_projection
from incrse.graph.recutting import stored_graph, stored_rows
from incrse.graph.sparsifying import are_instantaneous, heavy_rows, heavy_totals, nearest_pairs


def cut(events: Events, cutting: Cutting, name: str, report: ImportReport) -> DynamicGraph:
    """The dynamic graph of some events. The report gains the counts of pairs and repeats."""
    if events.stored is None:
        graph = _cut_events(events, cutting, name, report)
    elif cutting.project is not None:
        raise InputError(f"{name} holds a whole graph, so --project cannot be used. Load the original table.")
    elif cutting.recuts:
        graph = _cut_events(stored_rows(events.stored, cutting.directed), cutting, name, report)
        events.stored.pass_on_nodes(graph)
    else:
        graph = stored_graph(events.stored, cutting, name)
    if cutting.min_weight is not None and not graph.nodes:
        cure = "" if events.weighted else " Without weights each pair weighs 1; --weights count counts its rows."
        raise InputError(f"{name}: no pair weighs more than --min-weight {cutting.min_weight:g} within a span.{cure}")
    if cutting.nearest is not None:
        graph = nearest_pairs(graph, cutting.nearest, report)
    if (cutting.project, cutting.min_weight, cutting.nearest) != (None, None, None):
        report.pairs = _distinct(pair_keys(*graph.changes()[0][:2]))
    if cutting.largest_component:
        graph = largest_components(graph)
    graph.report = report
    return graph


def _cut_events(events: Events, cutting: Cutting, name: str, report: ImportReport) -> DynamicGraph:
    if cutting.min_weight is None:
        events.refuse_negative()
    cuts, rows = snapshot_boundaries(events, cutting), events
    _count_pairs(events, cutting.directed, report)
    if cutting.project is not None:
        rows = project(events, cuts, cutting, name, report)
    else:
        suggest_projection(events, report)
    if cutting.min_weight is not None and not rows.weighted:
        report.warn("There are no weights, so --min-weight drops nothing. Name their column with --weights.")
    if cutting.min_weight is not None and are_instantaneous(rows):
        rows = heavy_rows(rows, cuts, cutting.min_weight, cutting.directed, report)
    graph, kept = _aggregate(rows, cuts, cutting, name, report)
    if events.time is not None and np.isfinite(events.time).any():
        times = events.time[np.isfinite(events.time)]
        counts, bins = np.histogram(times - times.min(), 120)
        middles = times.min() + (bins[1:] + bins[:-1]) / 2
        report.activity = Activity(middles, counts, cuts.times[kept], events.clock.dates)
    return graph


def _aggregate(
    events: Events, cuts: Boundaries, cutting: Cutting, name: str, report: ImportReport
) -> tuple[DynamicGraph, Ints]:
    """The graph, and which of the cuts are its snapshots."""
    count, ages = len(cuts.labels), _ages(events, cuts, cutting, report)
    first, last = lifetimes(events, cuts, cutting, report)
    nonempty = nonempty_snapshots(events, cuts, first) if cutting.skip_empty else np.arange(count)
    separate = are_separate(events, cuts, cutting, first, last)
    points, totals = weights_over_time(*starts_and_stops(events, cutting.directed, first, last, count, report))
    del first, last  # here and below, so that ten million rows fit in memory
    snapshot, pair = (points % (count + 1)).astype(np.int32), points // (count + 1)
    del points
    if cutting.min_weight is not None and not are_instantaneous(events):
        totals = heavy_totals(pair, snapshot, totals, count, cutting.min_weight, report)
    elif events.negative:  # a window may hold only the negative part of a span
        totals = np.maximum(totals, 0.0)
    if ages is not None:
        renewed = renewals(name, pair, snapshot, totals, count)
        pair, snapshot, totals = fade(*renewed, ages)
    changes = _edges_of(events, pair, totals)
    del pair, totals
    graph = DynamicGraph(events.nodes, changes, snapshot, cuts.labels, name=name, directed=cutting.directed, ages=ages)
    del changes, snapshot
    graph.separate = separate
    graph.opening = float(cuts.openings[0]) if -np.inf < cuts.openings[0] < cuts.times[0] else None
    if events.clock.dates and events.labels is None:
        graph.dates = as_dates(cuts.times)
    if 0 < len(nonempty) < count:
        report.remark(f"Skipped {count_of(count - len(nonempty), 'snapshot')} without rows.")
        graph = graph.only(nonempty)
    if cutting.hindsight:
        pair, snapshot, totals = renewed
        rows = _renumbered(_edges_of(events, pair, totals), events, graph)
        graph = with_hindsight(graph, rows, np.searchsorted(nonempty, snapshot))
    return graph, nonempty


def _count_pairs(events: Events, directed: bool, report: ImportReport) -> None:
    pairs = pairs_of(events, directed)
    added = pairs if events.removes is None else pairs[~events.removes]
    report.pairs = _distinct(added)
    report.merged = max(report.rows - report.rows_left_out - (len(pairs) - len(added)) - report.pairs, 0)


def _distinct(keys: Ints) -> int:
    """How many different keys there are. They are sorted in place."""
    keys.sort()
    return int(np.count_nonzero(keys[1:] != keys[:-1])) + bool(len(keys))


def _edges_of(events: Events, pair: Ints, weight: Floats) -> Edges:
    nodes = max(len(events.nodes), 1)
    return Edges((pair // nodes).astype(np.int32), (pair % nodes).astype(np.int32), weight)


def _renumbered(edges: Edges, events: Events, graph: DynamicGraph) -> Edges:
    """Edges by position among a graph's nodes, from those by position among the events'."""
    position = {node: at for at, node in enumerate(graph.nodes)}
    number = np.array([position.get(node, -1) for node in events.nodes], np.int32)
    return oriented(Edges(number[edges.u], number[edges.v], edges.weight), graph.directed)


def _ages(events: Events, cuts: Boundaries, cutting: Cutting, report: ImportReport) -> Floats | None:
    """The half-lives from the first cut to each, if the graph fades."""
    if cutting.half_life is None:
        return None
    if events.labels is not None and str(cutting.half_life).strip()[-1:].isalpha():
        raise InputError(f"--half-life {cutting.half_life} needs times, and these are snapshots: give their number.")
    if events.removes is not None:
        report.remark("With a half-life, only additions renew an edge, and what a removal leaves of it fades away.")
    return ages_at(cuts.times, read_span(cutting.half_life, events.clock, "--half-life").length)
