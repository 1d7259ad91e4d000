"""A graph that changes over time, stored as its changes."""

from __future__ import annotations

import copy
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, pair_keys
from incrse.base.errors import InputError, whole_number
from incrse.graph.changes import canonical, changes_between, undirected_changes, weight_increases
from incrse.graph.fading import faded
from incrse.graph.import_report import ImportReport
from incrse.graph.known_groups import Groups

if TYPE_CHECKING:
    import networkx as nx


class Spells(NamedTuple):
    """Each interval in which an edge has one weight: from snapshot `start` up to, but not including, `end`.

    In a graph that fades, that is its weight at `start`.
    """

    edges: Edges
    start: Ints
    end: Ints


class DynamicGraph:
    """A sequence of snapshots of one graph. Get one from `incrse.load`, `incrse.sample` or `incrse.generate`.

    `len(graph)` is the number of snapshots and `graph.snapshot(t)` one of them. `nodes` lists every node
    that ever has an edge, `labels` names the snapshots, and `report` says what an import did.

    Where the file has them, `dates` gives the moment of each snapshot, `display` a name to show for each node,
    and `groupings` the known groups on offer, of which `groups` is the chosen one. `attributes` holds
    the nodes' other attributes, as text by title. In a graph that fades, `ages` gives the half-lives from
    snapshot 0 to each snapshot, and fading alone is no change.

    Nodes and changes are kept in one canonical order, so equal sequences of snapshots give equal runs,
    whatever order their rows came in.
    """

    without_hindsight: DynamicGraph | None = None  # of a graph with hindsight: the faded one, with the same nodes
    opening: float | None = None  # when the first span opens, if it has a start; a date is in seconds
    origin: Any = None  # of a graph that piles up: what `load` read and how it cut that, so that it can be cut anew
    separate = False  # each snapshot holds the rows of its own span and no others

    def __init__(
        self,
        nodes: Sequence[Hashable],
        changes: Edges,
        snapshots: Ints,
        labels: Sequence[str],
        *,
        name: str = "graph",
        directed: bool = False,
        ages: Floats | None = None,
    ) -> None:
        """Row i of `changes` gives an edge its weight from `snapshots[i]` on; 0 removes it.

        Of several rows for one edge and snapshot the last counts. Self-loops and rows that change nothing
        are dropped.
        """
        self.name = name
        self.labels = list(labels)
        self.directed = directed
        self.ages = ages
        self.dates: np.ndarray | None = None
        self.display: list[str] | None = None
        self.partition: dict[Hashable, Hashable] | None = None
        self.groups: Groups | None = None
        self.groupings: dict[str, Groups] = {}
        self.attributes: dict[str, list[str | None]] = {}
        self.report: ImportReport | None = None

        self.nodes, self._changes, self._start, self._end = canonical(
            nodes, changes, np.asarray(snapshots, np.int32), len(labels), directed, ages
        )
        self._offsets = np.searchsorted(self._start, np.arange(len(labels) + 1))

    @classmethod
    def from_edges(
        cls, nodes: Sequence[Hashable], snapshots: Iterable[Edges], labels: Sequence[str], **details: Any
    ) -> DynamicGraph:
        """The graph whose snapshots have exactly these edges, each listed once a snapshot."""
        return cls(nodes, *changes_between(snapshots, details.get("ages")), labels, **details)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        kind = "arcs" if self.directed else "edges"
        return (
            f"<DynamicGraph {self.name!r}: {len(self)} snapshots, {len(self.nodes):,} nodes, "
            f"{len(self.edges(0).u):,} to {len(self.edges(-1).u):,} {kind}>"
        )

    def _repr_html_(self) -> str:
        from incrse.view.html_reprs import graph_html

        return graph_html(self)

    def position(self, snapshot: int) -> int:
        """The number of a snapshot that may be counted from the end."""
        if not -len(self) <= snapshot < len(self):
            raise InputError(f"There is no snapshot {snapshot}: they go from 0 to {len(self) - 1}.")
        return snapshot % len(self)

    def batch(self, snapshot: int) -> Edges:
        """The changes that lead to a snapshot, by position in `nodes`. Batch 0 is the first graph."""
        snapshot = self.position(snapshot)
        return self._changes.take(slice(*self._offsets[snapshot : snapshot + 2]))

    def edges(self, snapshot: int) -> Edges:
        """The edges of a snapshot, in order, by position in `nodes`."""
        snapshot = self.position(snapshot)
        keyframes, rows_at = self._keyframes
        at = bisect_right(keyframes, snapshot) - 1
        rows = self._still_there(rows_at[at], keyframes[at], snapshot)
        edges = faded(self._changes.take(rows), self.ages, self._start[rows], snapshot)
        return edges.take(np.argsort(pair_keys(edges.u, edges.v), kind="stable"))

    def _still_there(self, rows: Ints, since: int, snapshot: int) -> Ints:
        """The changes that make up a snapshot, from those that make up an earlier one."""
        later = slice(self._offsets[since + 1], self._offsets[snapshot + 1])
        added = later.start + np.flatnonzero((snapshot < self._end[later]) & (self._changes.weight[later] > 0))
        return np.concatenate([rows[snapshot < self._end[rows]], added], dtype=np.int32)

    @cached_property
    def _keyframes(self) -> tuple[list[int], list[Ints]]:
        """Some snapshots, and the changes that make up each, so that no snapshot needs a search of its whole past.

        The next is taken when more has changed than the last one holds, which keeps their size in proportion.
        """
        keyframes, rows_at = [-1], [np.zeros(0, np.int32)]
        for snapshot in range(len(self) - 1):
            if self._offsets[snapshot + 1] - self._offsets[keyframes[-1] + 1] > len(rows_at[-1]):
                rows_at.append(self._still_there(rows_at[-1], keyframes[-1], snapshot))
                keyframes.append(snapshot)
        return keyframes, rows_at

    def span_rows(self, snapshot: int) -> Edges:
        """What a snapshot's own span brought: each pair once, in order, by position in `nodes`.

        Where edges pile up or a window holds several spans, that is the weight which each pair gained.
        """
        if self.without_hindsight is not None:
            return self.without_hindsight.span_rows(snapshot)
        if self.separate:
            return self.edges(snapshot)
        snapshot = self.position(snapshot)
        increase = self._increases[self._offsets[snapshot] : self._offsets[snapshot + 1]]
        return self.batch(snapshot)._replace(weight=increase).take(increase > 0)

    @cached_property
    def _increases(self) -> Floats:
        return weight_increases(self._changes, self._start, self.ages)

    def changes(self) -> tuple[Edges, Ints]:
        """All the batches in one list, and the snapshot of each row."""
        return self._changes, self._start

    def spells(self) -> Spells:
        present = self._changes.weight > 0
        return Spells(self._changes.take(present), self._start[present], self._end[present])

    def snapshot(self, snapshot: int) -> nx.Graph:
        """A snapshot as a new networkx graph, with `weight` on its edges."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        u, v, weight = self.edges(snapshot)
        name = self.nodes.__getitem__
        graph.add_nodes_from(map(name, np.union1d(u, v)))
        graph.add_weighted_edges_from(zip(map(name, u), map(name, v), weight.tolist(), strict=True))
        return graph

    def with_groups(self, *groups: Mapping[Any, Any]) -> DynamicGraph:
        """A copy with known groups: one node-to-group mapping for all time, or one for each snapshot."""
        other = copy.copy(self)
        other.groups = Groups.of(groups, self.nodes)
        return other

    def head(self, count: int) -> DynamicGraph:
        """The first `count` snapshots."""
        if whole_number("The number of snapshots", count, 1) >= len(self):
            return self
        return self.only(np.arange(count))

    def only(self, kept: Ints, shown: Ints | None = None) -> DynamicGraph:
        """The graph of some snapshots, given in order. With `shown`, they have the edges of those instead."""
        shown = kept if shown is None else shown
        rows = slice(self._offsets[shown[-1] + 1])
        start = np.searchsorted(shown, self._start[rows])
        changes = faded(self._changes.take(rows), self.ages, self._start[rows], shown[start])
        ages = None if self.ages is None else self.ages[shown] - self.ages[shown[0]]
        labels = [self.labels[number] for number in kept]
        other = self._pass_on(DynamicGraph(self.nodes, changes, start, labels, directed=self.directed, ages=ages), kept)
        other.without_hindsight = self.without_hindsight and self.without_hindsight.only(kept, shown)
        return other

    def with_snapshots(self, snapshots: Iterable[Edges], *, directed: bool) -> DynamicGraph:
        """A graph with other edges in each snapshot, and all else as in this one."""
        other = self.from_edges(self.nodes, snapshots, self.labels, directed=directed, ages=self.ages)
        return self._pass_on(other, np.arange(len(self)))

    def with_changes(self, changes: Edges, snapshots: Ints, directed: bool, ages: Floats | None) -> DynamicGraph:
        """A graph with other changes, and all else as in this one."""
        other = DynamicGraph(self.nodes, changes, snapshots, self.labels, directed=directed, ages=ages)
        return self._pass_on(other, np.arange(len(self)))

    def undirected(self) -> DynamicGraph:
        """The graph with both directions of a pair as one edge, their weights added."""
        if not self.directed:
            return self
        other = self.with_changes(*undirected_changes(*self.changes(), self.ages), False, self.ages)
        other.without_hindsight = self.without_hindsight and self.without_hindsight.undirected()
        return other

    def _pass_on(self, other: DynamicGraph, snapshots: Ints) -> DynamicGraph:
        """Give what is known beside the edges to a graph that has some of these nodes and snapshots."""
        other.name, other.partition, other.report = self.name, self.partition, self.report
        other.separate, other.opening = self.separate, self.opening if snapshots[0] == 0 else None
        other.dates = None if self.dates is None else self.dates[snapshots]
        self.pass_on_nodes(other, snapshots)
        return other

    def pass_on_nodes(self, other: DynamicGraph, snapshots: Ints | None = None) -> None:
        """Give another graph the known groups, display names and attributes of its nodes.

        `snapshots` says which of these snapshots it has; without that, known groups that change are left out. If it
        has nodes that this graph lacks, those are in no known group, and it keeps its own names and attributes.
        """
        if not (self.groups or self.groupings or self.display or self.attributes):
            return
        column = {node: number for number, node in enumerate(self.nodes)}
        nodes = np.array([column.get(node, -1) for node in other.nodes], int)
        other.groups = self.groups and self.groups.take(snapshots, nodes)
        groupings = {title: groups.take(snapshots, nodes) for title, groups in self.groupings.items()}
        other.groupings = {title: groups for title, groups in groupings.items() if groups}
        if (nodes >= 0).all():
            other.display = self.display and [self.display[number] for number in nodes]
            other.attributes = {title: [values[at] for at in nodes] for title, values in self.attributes.items()}
