"""The random walk on a changing graph, and the entropy of where it is. Both cost only what a batch touches."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.directed.out_arcs import OutArcs, distinct, overlay, patched
from incrse.directed.stationary import RandomWalk
from incrse.directed.strong_component import StrongComponent

# Past these, a small residual proves little: a settled iteration is checked against the exact solution where an arc is
# faint, and an unsettled one too where a chance is tiny.
_FAINT = 1e-4  # of the mean flow along an arc
_TINY = 1e-6  # as the chance of a step


class ArcChanges(NamedTuple):
    """`nodes` now have the arcs `steps`, with chances as weights. `flipped` came or went, and `inflow` is by how much
    the inflow of each of those changed.
    """

    nodes: Ints
    steps: Edges
    flipped: Ints
    inflow: Floats


class DynamicWalk:
    """`present` marks the nodes that the walk visits: with teleportation all that have arcs, or else a component."""

    def __init__(self, nodes: int, teleport: float) -> None:
        self.teleport, self._rows = teleport, OutArcs(nodes)
        self._component = None if teleport else StrongComponent(self._rows)
        self.present = self._component.inside if self._component else np.zeros(nodes, bool)
        self.least = np.ones(nodes)  # each node's smallest chance
        self._ends, self._used = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)  # its arcs: all, and walked on
        self._ages = np.zeros(nodes)  # when a row's weights were true; fading them all alike changes no chance
        self.nodes = self.arcs = self._all_nodes = 0

    @property
    def left_out(self) -> tuple[int, int]:
        """The nodes and the arcs that the walk does not use."""
        return self._all_nodes - self.nodes, self._rows.size - self.arcs

    def advance(self, batch: Edges, age: float = 0.0) -> ArcChanges:
        """Apply a batch, `age` half-lives after the first."""
        tails = distinct(batch.u)
        old = self._rows.of(tails)
        new = patched(old._replace(weight=old.weight * np.exp2(self._ages[old.u] - age)), batch)
        self._rows.replace(tails, new)
        self._ages[tails] = age
        before, after = overlay(old, new)
        added, removed = after.take(before.weight == 0), after.take(after.weight == 0)
        flipped = self._count_ends(added, removed)
        if self._component:
            flipped = self._component.update(added, removed)
            tails = distinct(tails, flipped, self._component.backward.of(flipped).v)
        else:
            self.present[flipped] ^= True
        signs = np.where(self.present[flipped], 1, -1)
        self.nodes += int(signs.sum())
        return ArcChanges(tails, self._steps(tails), flipped, self.teleport * signs.astype(float))

    def whole(self) -> RandomWalk:
        return RandomWalk.on(self._walked(self._rows.all()), len(self.present), self.teleport)

    def _count_ends(self, added: Edges, removed: Edges) -> Ints:
        """Returns the nodes that got their first arc or lost their last."""
        nodes = distinct(*added[:2], *removed[:2])
        had = self._ends[nodes] > 0
        np.add.at(self._ends, np.concatenate(added[:2]), 1)
        np.add.at(self._ends, np.concatenate(removed[:2]), -1)
        has = self._ends[nodes] > 0
        self._all_nodes += int(has.sum() - had.sum())
        return nodes[had != has]

    def _walked(self, arcs: Edges) -> Edges:
        return arcs.take(self.present[arcs.u] & self.present[arcs.v]) if self._component else arcs

    def _steps(self, nodes: Ints) -> Edges:
        u, v, weight = self._walked(self._rows.of(nodes))
        counts = np.diff(np.searchsorted(u, nodes), append=len(u))
        row = np.repeat(np.arange(len(nodes)), counts)
        chance = (1 - self.teleport) * (weight / np.bincount(row, weight)[row])
        self.arcs += len(u) - int(self._used[nodes].sum())
        self._used[nodes], self.least[nodes] = counts, 1.0
        np.minimum.at(self.least, u, chance)
        return Edges(u, v, chance)


class RunningEntropy:
    """Sums over the nodes of a walk, each as it was when last counted."""

    def __init__(self, walk: DynamicWalk) -> None:
        self._walk = walk
        self._terms = np.zeros((4, len(walk.present)))  # x; x log x; whether a flow is faint; whether a chance is tiny
        self._sums = np.zeros(4)
        self._since, self._peak, self._faint = 0, 0.0, 0.0

    def count(self, x: Floats, nodes: Ints | None = None) -> None:
        """Count some nodes again, or all. Now and then all are counted anyway, so that no rounding piles up."""
        if nodes is not None and self._since + len(nodes) < len(x):
            terms = self._terms_of(x, nodes)
            self._sums += (terms - self._terms[:, nodes]).sum(axis=1)
            self._terms[:, nodes], self._since = terms, self._since + len(nodes)
            self._peak = max(self._peak, self.total)
            if self.total >= self._peak / 2:
                return
        self._faint = _FAINT * x.sum() / (self._walk.arcs or 1)
        self._terms = self._terms_of(x, slice(None))
        self._sums = self._terms.sum(axis=1)
        self._since, self._peak = 0, self.total

    @property
    def total(self) -> float:
        return float(self._sums[0])

    @property
    def entropy(self) -> float:
        return max(float(np.log2(self.total) - self._sums[1] / self.total), 0.0) if self._walk.nodes else 0.0

    def may_mislead(self, settled: bool) -> bool:
        """Whether an iteration can be far out for the weights' sake.

        Where little flows between two parts, the wrong split between them moves too slowly to show in the residual.
        Where a chance is tiny, no number of iterations is enough. Teleportation cures both, unless it is rare itself.
        """
        if self._walk.teleport:
            return self._walk.teleport < (10 * _FAINT if settled else _TINY)
        return bool(self._sums[3] or (settled and self._sums[2]))

    def _terms_of(self, x: Floats, nodes: Ints | slice) -> Floats:
        present, least = self._walk.present[nodes], self._walk.least[nodes]
        share = np.where(present, np.maximum(x[nodes], 0.0), 0.0)
        bits = share * np.log2(np.where(share > 0, share, 1.0))
        return np.array([share, bits, present & (share * least < self._faint), least < _TINY])
