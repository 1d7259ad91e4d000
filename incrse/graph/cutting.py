"""Cutting rows into snapshots."""

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, upright
from incrse.base.errors import InputError
from incrse.base.jit import kernel
from incrse.base.words import count_of
from incrse.graph.clock import read_span
from incrse.graph.components import largest_component
from incrse.graph.cuts import Cuts, just_after, plan_cuts
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.fading import fade, half_lives
from incrse.graph.import_report import Activity, ImportReport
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
        whole = graph
        kept = (largest_component(whole.edges(t), len(whole.nodes)) for t in range(len(whole)))
        graph = whole.with_snapshots(kept, directed=whole.directed)
    graph.report = report
    return graph


def _cut_rows(events: Events, cutting: Cutting, name: str, report: ImportReport) -> DynamicGraph:
    cuts = plan_cuts(events, cutting)
    count, ages = len(cuts.labels), _ages(events, cuts, cutting, report)
    first, last = _lives(events, cuts, cutting, report)
    busy = _busy(events, cuts, first) if cutting.skip_empty else np.arange(count)
    points, totals = _weights_over_time(*_stretches(events, cutting.directed, first, last, count, report))
    del first, last  # here and below, so that ten million rows fit in memory
    snapshot, pair = (points % (count + 1)).astype(np.int32), points // (count + 1)
    del points
    if ages is not None:
        pair, snapshot, totals = fade(name, pair, snapshot, totals, ages)
    nodes = max(len(events.nodes), 1)
    changes = Edges((pair // nodes).astype(np.int32), (pair % nodes).astype(np.int32), totals)
    del pair, totals
    graph = DynamicGraph(events.nodes, changes, snapshot, cuts.labels, name=name, directed=cutting.directed, ages=ages)
    del changes, snapshot
    if events.clock.dates and events.labels is None:
        graph.dates = np.round(cuts.times * 1000).astype("datetime64[ms]")
    if 0 < len(busy) < count:
        report.remark(f"Skipped {count_of(count - len(busy), 'snapshot')} without rows.")
        graph = graph.only(busy)
    if events.time is not None and np.isfinite(events.time).any():
        times = events.time[np.isfinite(events.time)]
        counts, bins = np.histogram(times - times.min(), 120)
        middles = times.min() + (bins[1:] + bins[:-1]) / 2
        report.activity = Activity(middles, counts, cuts.times[busy], events.clock.dates)
    return graph


def _ages(events: Events, cuts: Cuts, cutting: Cutting, report: ImportReport) -> Floats | None:
    """The half-lives from the first cut to each, if the graph fades."""
    if cutting.half_life is None:
        return None
    if events.labels is not None and str(cutting.half_life).strip()[-1:].isalpha():
        raise InputError(f"--half-life {cutting.half_life} needs times, and these are snapshots: give their number.")
    if events.removes is not None:
        report.remark("With a half-life, only additions renew an edge, and what a removal leaves of it fades away.")
    return half_lives(cuts.times - cuts.times[0], read_span(cutting.half_life, events.clock, "--half-life").length)


def _busy(events: Events, cuts: Cuts, first: Ints) -> Ints:
    """The snapshots in whose span a row falls or lasts."""
    size = len(cuts.limits) + 2
    last = first + 1 if events.end is None else np.searchsorted(cuts.openings, events.end, "right")
    rows = np.cumsum(np.bincount(first, minlength=size) - np.bincount(np.maximum(last, first + 1), minlength=size))
    return np.flatnonzero(rows[:-2])


def _pairs(events: Events, directed: bool) -> Ints:
    u, v, _ = events.edges if directed else upright(events.edges)
    return u.astype(np.int64) * len(events.nodes) + v


def _stretches(
    events: Events, directed: bool, first: Ints, last: Ints, count: int, report: ImportReport
) -> tuple[Ints, Ints, np.ndarray, Floats | None]:
    """For each row that is in a snapshot: the points at which it starts and stops, if it does, and its weight."""
    pairs = _pairs(events, directed)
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


def _lives(events: Events, cuts: Cuts, cutting: Cutting, report: ImportReport) -> tuple[Ints, Ints]:
    """For each row, the first snapshot that it is in, and the first after that which it is not in."""
    count = len(cuts.limits)
    if events.time is None:
        return np.zeros(len(events.edges.u), np.int32), np.ones(len(events.edges.u), np.int32)
    first = np.searchsorted(cuts.limits, events.time, "right").astype(np.int32)
    last = np.full(len(first), count) if cutting.half_life is None else np.minimum(first + 1, count)
    if cutting.window is not None:
        openings = read_span(cutting.window, events.clock, "--window").after(cuts.times, -1)
        # A snapshot that includes its own moment leaves out the moment one window earlier.
        includes = (cuts.limits > cuts.times) & (cutting.equal_events | (cuts.openings == cuts.times))
        openings = np.where(includes, just_after(openings), openings)
        last = np.searchsorted(openings, events.time if events.end is None else events.end, "right")
    elif events.end is not None:
        last = np.searchsorted(cuts.openings, events.end, "right")
    if events.removes is not None:
        pairs = _pairs(events, cutting.directed or events.arcs)
        last = np.minimum(last, np.searchsorted(cuts.limits, _removal_times(events, pairs, report), "right"))
    if events.owner is not None:
        # A later spell of an edge takes over from an earlier one that shares a snapshot with it.
        order = np.lexsort((events.time, events.owner))
        shift = events.owner[order].astype(np.int64) * (count + 1)
        reach = np.maximum.accumulate(last[order] + shift)
        last[order] = np.minimum(reach, np.r_[(first[order] + shift)[1:], np.iinfo(np.int64).max]) - shift
    return first, last.astype(np.int32)


def _removal_times(events: Events, pairs: Ints, report: ImportReport) -> Floats:
    """For each row, when its pair is next removed. At one time, removals come before additions."""
    assert events.time is not None and events.removes is not None
    order = np.lexsort((~events.removes, events.time, pairs))
    pair, removes = pairs[order], events.removes[order]
    following = np.minimum.accumulate(np.where(removes, np.arange(len(order)), len(order))[::-1])[::-1]
    same = np.r_[pair, -1][following] == pair
    times = np.empty(len(order))
    times[order] = np.where(same, np.r_[events.time[order], np.inf][following], np.inf)
    present = np.r_[False, (pair[1:] == pair[:-1]) & ~removes[:-1]]
    if idle := np.count_nonzero(removes & ~present):
        report.remark(f"{idle:,} removals name an edge that is not there at that time, and do nothing.")
    return times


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
