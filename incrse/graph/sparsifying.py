"""Keeping only the strong pairs: those above a weight, or each node's nearest neighbours."""

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.graph.boundaries import Boundaries
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.lifetimes import first_snapshots, pairs_of
from incrse.graph.pair_weights import next_of_pair

_SLACK = 1e-12  # of the terms of a sum, so that 0.1 + 0.2 is not above 0.3


def are_instantaneous(events: Events) -> bool:
    """Whether each row belongs to one span. Otherwise rows last, and only the snapshots say what a span holds."""
    ends_at_once = events.end is None or np.array_equal(events.end, np.asarray(events.time))
    return ends_at_once and events.removes is None and events.owner is None


def heavy_rows(events: Events, cuts: Boundaries, least: float, directed: bool, report: ImportReport) -> Events:
    """The rows of the pairs that weigh more than `least` within their span."""
    keys = pairs_of(events, directed) * (len(cuts.labels) + 1) + first_snapshots(events, cuts)
    keys, which = np.unique(keys, return_inverse=True)
    weight = events.edges.weight
    sums = np.bincount(which, weight - _SLACK * np.abs(weight)) if events.weighted else np.ones(len(keys))
    _count_light(least, int((sums <= least).sum()), len(keys), len(cuts.labels), report)
    return events.take(sums[which] > least)


def heavy_totals(pair: Ints, snapshot: Ints, totals: Floats, count: int, least: float, report: ImportReport) -> Floats:
    """The weights of a list of changes, in order of pair and snapshot, with 0 for those not above `least`."""
    lasts = (next_of_pair(pair, snapshot, count) - snapshot) * (totals != 0)
    light = totals * (1 - _SLACK) <= least
    _count_light(least, lasts[light].sum(), lasts.sum(), count, report)
    return np.where(light, 0.0, totals)


def _count_light(least: float, dropped: int, pairs: int, snapshots: int, report: ImportReport) -> None:
    each = ", counted once in each span" * (snapshots > 1)
    report.remark(f"--min-weight {least:g} dropped {dropped:,} of {pairs:,} pairs{each}.")


def nearest_pairs(graph: DynamicGraph, count: int, report: ImportReport) -> DynamicGraph:
    """The graph in which a pair stays if it is among the `count` strongest of either of its nodes."""
    pairs = dropped = tied = 0

    def strongest(edges: Edges) -> Edges:
        nonlocal pairs, dropped, tied
        kept, ties = _strongest(edges, count, graph.directed)
        pairs, dropped, tied = pairs + len(kept), dropped + int((~kept).sum()), tied + ties
        return edges.take(kept)

    snapshots = range(len(graph))
    result = graph.with_snapshots(map(strongest, map(graph.edges, snapshots)), directed=graph.directed)
    each = ", counted once in each snapshot" * (len(graph) > 1)
    report.remark(f"--nearest {count} dropped {dropped:,} of {pairs:,} pairs{each}.")
    if tied:
        tell = report.warn if 2 * tied > dropped else report.remark
        tell(
            f"--nearest {count} dropped {tied:,} pairs that are as strong as one that a node of theirs kept: "
            "of equals, the first by name stays."
        )
    if (faded := graph.without_hindsight) is not None:
        result.without_hindsight = nearest_pairs(faded, count, ImportReport())
    return result


def _strongest(edges: Edges, count: int, directed: bool) -> tuple[np.ndarray, int]:
    """Which edges stay, and how many go although they tie with one that stays. Arcs out and in count apart."""
    u, v, weight = edges
    node, weight = np.r_[2 * u, 2 * v + directed], np.tile(weight, 2)
    order = np.lexsort((np.r_[v, u], -weight, node))
    first = np.searchsorted(node[order], node[order])
    rank = np.arange(len(order)) - first
    kept, tied = np.zeros((2, len(order)), bool)
    kept[order] = rank < count
    tied[order] = weight[order] == weight[order[first + np.minimum(rank, count - 1)]]
    kept, tied = kept[: len(u)] | kept[len(u) :], tied[: len(u)] | tied[len(u) :]
    return kept, int(np.count_nonzero(tied & ~kept))
