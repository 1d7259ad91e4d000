"""Cutting rows into snapshots."""

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.errors import InputError
from incrse.base.jit import kernel
from incrse.base.words import count_of
from incrse.graph.changes import oriented
from incrse.graph.clock import read_span
from incrse.graph.components import largest_components
from incrse.graph.cuts import Cuts, plan_cuts
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.fading import fade, half_lives, renewals
from incrse.graph.hindsight import with_hindsight
from incrse.graph.import_report import Activity, ImportReport
from incrse.graph.lifetimes import are_separate, busy_snapshots, lifetimes, pairs_of
from incrse.graph.options import Cutting
from incrse.graph.recutting import pass_on_lasting, stored_graph, stored_rows


def cut(events: Events, cutting: Cutting, name: str, report: ImportReport) -> DynamicGraph:
    """The dynamic graph of some events. The report gains the counts of pairs and repeats."""
    if events.stored is None:
        graph = _cut_rows(events, cutting, name, report)
    elif cutting.moves_cuts or cutting.window is not None or cutting.half_life is not None:
        graph = _cut_rows(stored_rows(events.stored, cutting.directed), cutting, name, report)
        pass_on_lasting(events.stored, graph)
    else:
        graph = stored_graph(events.stored, cutting, name)
    if cutting.largest_component:
        graph = largest_components(graph)
    graph.report = report
    return graph


def _cut_rows(events: Events, cutting: Cutting, name: str, report: ImportReport) -> DynamicGraph:
    cuts = plan_cuts(events, cutting)
    count, ages = len(cuts.labels), _ages(events, cuts, cutting, report)
    first, last = lifetimes(events, cuts, cutting, report)
    busy = busy_snapshots(events, cuts, first) if cutting.skip_empty else np.arange(count)
    separate = are_separate(events, cuts, cutting, first, last)
    points, totals = _weights_over_time(*_stretches(events, cutting.directed, first, last, count, report))
    del first, last  # here and below, so that ten million rows fit in memory
    snapshot, pair = (points % (count + 1)).astype(np.int32), points // (count + 1)
    del points
    if ages is not None:
        brought = renewals(name, pair, snapshot, totals, count)
        pair, snapshot, totals = fade(*brought, ages)
    changes = _edges_of(events, pair, totals)
    del pair, totals
    graph = DynamicGraph(events.nodes, changes, snapshot, cuts.labels, name=name, directed=cutting.directed, ages=ages)
    del changes, snapshot
    graph.separate = separate
    if events.clock.dates and events.labels is None:
        graph.dates = np.round(cuts.times * 1000).astype("datetime64[ms]")
    if 0 < len(busy) < count:
        report.remark(f"Skipped {count_of(count - len(busy), 'snapshot')} without rows.")
        graph = graph.only(busy)
    if cutting.hindsight:
        pair, snapshot, totals = brought
        rows = _renumbered(_edges_of(events, pair, totals), events, graph)
        graph = with_hindsight(graph, rows, np.searchsorted(busy, snapshot))
    if events.time is not None and np.isfinite(events.time).any():
        times = events.time[np.isfinite(events.time)]
        counts, bins = np.histogram(times - times.min(), 120)
        middles = times.min() + (bins[1:] + bins[:-1]) / 2
        report.activity = Activity(middles, counts, cuts.times[busy], events.clock.dates)
    return graph


def _edges_of(events: Events, pair: Ints, weight: Floats) -> Edges:
    nodes = max(len(events.nodes), 1)
    return Edges((pair // nodes).astype(np.int32), (pair % nodes).astype(np.int32), weight)


def _renumbered(edges: Edges, events: Events, graph: DynamicGraph) -> Edges:
    """Edges by position among a graph's nodes, from those by position among the events'."""
    position = {node: at for at, node in enumerate(graph.nodes)}
    number = np.array([position.get(node, -1) for node in events.nodes], np.int32)
    return oriented(Edges(number[edges.u], number[edges.v], edges.weight), graph.directed)


def _ages(events: Events, cuts: Cuts, cutting: Cutting, report: ImportReport) -> Floats | None:
    """The half-lives from the first cut to each, if the graph fades."""
    if cutting.half_life is None:
        return None
    if events.labels is not None and str(cutting.half_life).strip()[-1:].isalpha():
        raise InputError(f"--half-life {cutting.half_life} needs times, and these are snapshots: give their number.")
    if events.removes is not None:
        report.remark("With a half-life, only additions renew an edge, and what a removal leaves of it fades away.")
    return half_lives(cuts.times - cuts.times[0], read_span(cutting.half_life, events.clock, "--half-life").length)


def _stretches(
    events: Events, directed: bool, first: Ints, last: Ints, count: int, report: ImportReport
) -> tuple[Ints, Ints, np.ndarray, Floats | None]:
    """For each row that is in a snapshot: the points at which it starts and stops, if it does, and its weight."""
    pairs = pairs_of(events, directed)
    adds = np.ones(len(pairs), bool) if events.removes is None else ~events.removes
    distinct = pairs[adds]
    distinct.sort()
    report.pairs = int(np.count_nonzero(distinct[1:] != distinct[:-1])) + bool(len(distinct))
    del distinct
    report.merged = max(
        report.rows - sum(e.count for e in report.left_out.values()) - int((~adds).sum()) - report.pairs, 0
    )
    if events.owner is None and (unseen := np.count_nonzero(adds & (first >= last))):
        report.remark(f"{unseen:,} rows are in no snapshot: they come and go between two cuts.")
    rows = adds & (first < last)
    pairs = pairs[rows] * (count + 1)
    weight = events.edges.weight[rows] if events.weighted else None
    return pairs + first[rows], pairs + last[rows], last[rows] < count, weight


def _weights_over_time(starts: Ints, stops: Ints, expires: np.ndarray, weight: Floats | None) -> tuple[Ints, Floats]:
    """Each point at which a row starts or expires, and the weight from there on. A point is a pair and a snapshot."""
    points = np.concatenate([starts, stops[expires]])
    points.sort()
    points = points[np.r_[True, points[1:] != points[:-1]][: len(points)]]
    if weight is None:
        if not expires.any():
            return points, np.ones(len(points))
        begun, ended = (np.searchsorted(np.sort(keys), points, "right") for keys in (starts, stops))
        return points, (begun > ended).astype(float)
    order = np.lexsort((weight, starts))  # so that row order cannot change a sum
    for column in (starts, stops, weight):
        column[:] = column[order]
    totals = np.empty(len(points))
    _add_up(starts, stops, weight, points, totals)
    return points, totals


@kernel
def _add_up(starts: Ints, stops: Ints, weight: Floats, points: Ints, totals: Floats) -> None:
    """At each point, the sum of the weights with start ≤ point < stop; `starts` and `points` are in order.

    When a row stops, the rest are added up again: subtracting would leave rounding behind.
    """
    oldest, newest, total, first_stop = 0, 0, 0.0, -1
    for at in range(len(points)):
        point, begin = points[at], newest
        while newest < len(starts) and starts[newest] <= point:
            newest += 1
        if first_stop <= point:
            while oldest < newest and stops[oldest] <= point:
                oldest += 1
            begin, total, first_stop = oldest, 0.0, 2**62
        for row in range(begin, newest):
            if stops[row] > point:
                total += weight[row]
                first_stop = stops[row] if stops[row] < first_stop else first_stop
        totals[at] = total
