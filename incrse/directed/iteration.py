"""The paper's two ways to approach a new stationary distribution from the old one, by power iteration."""

from collections.abc import Callable

import numpy as np

from incrse.base.arrays import Floats, Ints, make_edges
from incrse.base.jit import kernel
from incrse.directed.dynamic_walk import ArcChanges
from incrse.directed.out_arcs import OutArcs, distinct, overlay
from incrse.directed.stationary import RandomWalk

_SWEEP_FROM = 0.2  # the share of the nodes with a pending change from which `_sweep` is the faster


class GlobalAggregation:
    """Global Aggregation: every node gathers from all its predecessors, as one sparse product."""

    def __init__(self, walk: RandomWalk, x: Floats) -> None:
        self.x = x.copy()
        self.change(walk)

    @property
    def total(self) -> float:
        return float(self.x.sum())

    def change(self, walk: RandomWalk) -> None:
        """Go on with another graph."""
        self._gather, self._inflow = walk.transitions.T.tocsr(), walk.inflow if walk.teleport else None
        self._coming: Floats | None = None

    def _next(self) -> Floats:
        if self._coming is None:
            gathered = self._gather @ self.x
            self._coming = gathered if self._inflow is None else gathered + self._inflow
        return self._coming

    def iterate(self) -> int:
        """Returns the arcs touched."""
        self.x, self._coming = self._next(), None
        return int(self._gather.nnz)

    def pending(self) -> float:
        """By how much the next iteration would change `x`, in all."""
        return float(np.abs(self._next() - self.x).sum())


class LocalPropagation:
    """Local Propagation: only the changes travel. `nodes` are about to change by `amounts`.

    `x` is taken to solve the first walk. What is still pending when the graph changes is carried over, so
    `x` equals that of `GlobalAggregation` at every iteration.
    """

    def __init__(self, walk: RandomWalk, x: Floats) -> None:
        self.x, self.total = x.copy(), float(x.sum())
        self.nodes, self.amounts = np.zeros(0, np.int32), np.zeros(0)
        self._rows, self._inflow = OutArcs(len(x)), np.zeros(len(x))
        self._rows.replace(*self._changes_to(walk)[:2])
        self._inflow += walk.inflow
        self._moved: list[Ints] = []
        self._moves = 0
        # Filled, so that the first iteration does not pay for fetching their memory.
        self._slots, self._next_nodes, self._next_amounts = (np.full(len(x), 0, kind) for kind in ("i4", "i4", "f8"))
        self._send(_push)  # nothing is pending, so these only compile
        self._send(_sweep)

    def change(self, walk: RandomWalk) -> int:
        """Go on with another graph, given whole. Returns the arcs whose chances differ."""
        return self.update(self._changes_to(walk))

    def update(self, changed: ArcChanges) -> int:
        """As `change`, given only what differs."""
        old, new = overlay(self._rows.of(changed.nodes), changed.transitions)
        self._rows.replace(changed.nodes, changed.transitions)
        self._inflow[changed.flipped] += changed.inflow
        u, v, more = new._replace(weight=new.weight - old.weight).take(new.weight != old.weight)
        nodes, place = np.unique(np.concatenate([v, changed.flipped, self.nodes]), return_inverse=True)
        amounts = np.bincount(place, np.concatenate([self.x[u] * more, changed.inflow, self.amounts]), len(nodes))
        self.nodes, self.amounts = nodes[amounts != 0].astype(np.int32), amounts[amounts != 0].astype(float)
        return len(u)

    def iterate(self) -> int:
        """Returns the arcs touched."""
        self.total += float(self.amounts.sum())
        self._moves += len(self.nodes)
        if self._moves < len(self.x):
            self._moved.append(self.nodes)
        return self._send(_sweep if len(self.nodes) > _SWEEP_FROM * len(self.x) else _push)

    def pending(self) -> float:
        return float(np.abs(self.amounts).sum())

    def moved(self) -> Ints | None:
        """The nodes whose value has changed since this was last asked; None if it may as well be all."""
        nodes = distinct(self.nodes[:0], *self._moved) if self._moves < len(self.x) else None
        self._moved, self._moves = [], 0
        return nodes

    def _changes_to(self, walk: RandomWalk) -> ArcChanges:
        transitions, flipped = walk.transitions.tocoo(), np.flatnonzero(walk.inflow != self._inflow)
        arcs = make_edges(transitions.row, transitions.col, transitions.data)
        return ArcChanges(np.arange(len(self.x)), arcs, flipped, (walk.inflow - self._inflow)[flipped])

    def _send(self, how: Callable[..., tuple[int, int]]) -> int:
        nodes, amounts, rows = self._next_nodes, self._next_amounts, self._rows
        count, touched = how(rows.links, rows.values, self.x, (self.nodes, self.amounts), (nodes, amounts), self._slots)
        self.nodes, self.amounts = nodes[:count].copy(), amounts[:count].copy()
        return touched


@kernel
def _push(links: tuple, chances: Floats, x: Floats, now: tuple, following: tuple, slots: Ints) -> tuple[int, int]:
    """Apply the changes `now` and send them along the arcs. Returns how many are `following`, and the arcs."""
    (starts, counts, heads), (nodes, amounts), (next_nodes, next_amounts) = links, now, following
    count = touched = 0
    for position in range(len(nodes)):
        node = nodes[position]
        x[node] += amounts[position]
        touched += counts[node]
        for arc in range(starts[node], starts[node] + counts[node]):
            head = heads[arc]
            if slots[head] == 0:
                next_nodes[count], next_amounts[count] = head, 0.0
                count += 1
                slots[head] = count
            next_amounts[slots[head] - 1] += amounts[position] * chances[arc]
    for position in range(count):
        slots[next_nodes[position]] = 0
    return count, touched


@kernel
def _sweep(links: tuple, chances: Floats, x: Floats, now: tuple, following: tuple, _: Ints) -> tuple[int, int]:
    """As `_push`, with a place for every node, which is faster once the changes are nearly everywhere."""
    (starts, counts, heads), (nodes, amounts), (next_nodes, next_amounts) = links, now, following
    count = touched = 0
    next_amounts[:] = 0.0
    for position in range(len(nodes)):
        node, amount = nodes[position], amounts[position]
        x[node] += amount
        touched += counts[node]
        for arc in range(np.uint64(starts[node]), np.uint64(starts[node] + counts[node])):  # unsigned: no sign tests
            next_amounts[np.uint32(heads[arc])] += amount * chances[arc]
    for node in range(len(x)):
        if next_amounts[node] != 0:
            next_nodes[count], next_amounts[count] = node, next_amounts[node]
            count += 1
    return count, touched
