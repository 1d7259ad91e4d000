"""Lists of changes, in which a row gives an edge its weight from some snapshot on, and 0 removes it."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, join_edges, lower_end_first, make_edges, pair_keys
from incrse.graph.fading import ROUNDING, faded
from incrse.graph.node_order import in_name_order


def undirected_changes(arcs: Edges, start: Ints, ages: Floats | None) -> tuple[Edges, Ints]:
    """The changes of the undirected graph in which an edge weighs as much as its two arcs."""
    edges = lower_end_first(arcs)
    order = np.lexsort((start, pair_keys(edges.u, edges.v)))
    edges, start, forward = edges.take(order), start[order], (arcs.u < arcs.v)[order]
    keys, total = pair_keys(edges.u, edges.v), np.zeros(len(order))
    for direction in (forward, ~forward):
        latest = np.maximum.accumulate(np.where(direction, np.arange(len(order)), -1))
        rows = np.flatnonzero((latest >= 0) & (keys[latest] == keys))
        total[rows] += faded(edges.take(latest[rows]), ages, start[latest[rows]], start[rows]).weight
    return edges._replace(weight=total), start


def oriented(edges: Edges, directed: bool) -> Edges:
    """Arcs as they are, and undirected edges with their lower end first."""
    return edges if directed or (edges.u <= edges.v).all() else lower_end_first(edges)


def canonical(
    nodes: Sequence[Hashable], changes: Edges, start: Ints, count: int, directed: bool, ages: Floats | None
) -> tuple[list[Hashable], Edges, Ints, Ints]:
    """The one form that a graph's history has, whatever order its nodes and rows came in.

    That is the nodes that ever have an edge, in name order; the changes by snapshot and then by pair; and the
    snapshots at which each takes effect and is replaced.
    """
    changes, start, end = _real_changes(changes, start, count, directed, ages)
    seen = np.zeros(len(nodes), bool)
    seen[changes.u] = seen[changes.v] = True
    used = in_name_order(np.flatnonzero(seen).tolist(), nodes)
    if used != list(range(len(nodes))):
        rank = np.zeros(len(nodes), np.int32)
        rank[used] = np.arange(len(used))
        changes = oriented(Edges(rank[changes.u], rank[changes.v], changes.weight), directed)
    if used != sorted(used):
        order = np.argsort(pair_keys(changes.u, changes.v), kind="stable")
        changes, start, end = changes.take(order), start[order], end[order]
    order = np.argsort(start.astype(np.min_scalar_type(count)), kind="stable")  # a radix sort
    columns: list[Any] = [*changes, start, end]
    del changes, start, end
    for at in range(len(columns)):  # one at a time, to need less memory
        columns[at] = columns[at][order]
    return [nodes[number] for number in used], Edges(*columns[:3]), columns[3], columns[4]


def _real_changes(
    changes: Edges, start: Ints, count: int, directed: bool, ages: Floats | None
) -> tuple[Edges, Ints, Ints]:
    """The rows that change something, with the snapshots at which each takes effect and is replaced."""
    changes = Edges._make(map(np.asarray, changes, (np.int32, np.int32, np.float64)))
    changes = oriented(changes, directed)
    keys = (changes.u.astype(np.int64) * (changes.v.max(initial=0) + 1) + changes.v) * count + start
    if (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        changes, start, keys = changes.take(order), start[order], keys[order]

    def keep(rows: np.ndarray) -> tuple[Edges, Ints]:
        return (changes, start) if rows.all() else (changes.take(rows), start[rows])

    def same_edge_follows() -> np.ndarray:
        return (np.diff(changes.u, append=np.int32(-1)) == 0) & (np.diff(changes.v, append=np.int32(-1)) == 0)

    changes, start = keep(np.r_[keys[1:] != keys[:-1], True][: len(keys)] & (changes.u != changes.v))
    del keys
    before = np.roll(changes.weight, 1)
    before[~np.roll(same_edge_follows(), 1)] = 0
    if ages is not None:  # the same weight again makes up for what has faded
        before[(before > 0) & (ages[start] != ages[np.roll(start, 1)])] = np.nan
    changes, start = keep(changes.weight != before)
    del before
    return changes, start, np.where(same_edge_follows(), np.roll(start, -1), count)


def difference(before: Edges, after: Edges, tolerance: float = 0.0) -> Edges:
    """The changes that turn one list of edges into another: the removals, then the new weights."""
    _, old, new = np.intersect1d(pair_keys(*before[:2]), pair_keys(*after[:2]), True, return_indices=True)
    gone, changed = np.ones(len(before.u), bool), np.ones(len(after.u), bool)
    gone[old] = False
    changed[new] = np.abs(before.weight[old] - after.weight[new]) > tolerance * after.weight[new]
    removals = make_edges(before.u[gone], before.v[gone], 0.0)
    return join_edges([removals, after.take(changed)])


def changes_between(snapshots: Iterable[Edges], ages: Floats | None) -> tuple[Edges, Ints]:
    """The changes that lead from no edges through each of some lists of edges, and the snapshot of each."""
    parts, times, previous = [make_edges()], [np.zeros(0, np.int32)], make_edges()
    for number, edges in enumerate(snapshots):
        previous = faded(previous, ages, max(number - 1, 0), number)
        parts.append(difference(previous, edges, 0.0 if ages is None else ROUNDING))
        times.append(np.full(len(parts[-1].u), number, np.int32))
        previous = edges
    return join_edges(parts), np.concatenate(times)


def weight_increases(changes: Edges, start: Ints, ages: Floats | None) -> Floats:
    """For each change, by how much it raises its edge above what was left of it. They are in order of snapshot."""
    keys = pair_keys(changes.u, changes.v)
    order = np.argsort(keys, kind="stable")
    again = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    earlier, later = order[again], order[again + 1]
    increase = changes.weight.copy()
    increase[later] -= faded(changes.take(earlier), ages, start[earlier], start[later]).weight
    return np.where(increase > ROUNDING * changes.weight, increase, 0.0)
