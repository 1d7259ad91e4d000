"""The random walk on a changing graph, and the entropy of where it is. Both cost only what a batch touches."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.directed.out_arcs import OutArcs, distinct, overlay, patched
from incrse.directed.stationary import RandomWalk
from incrse.directed.strong_component import StrongComponent

# Past these, a small residual proves little: a settled iteration is checked against the exact solution where the flow
# along an arc is weak, and an unsettled one too where a chance is tiny.
_WEAK_FLOW = 1e-4  # of the mean flow along an arc
_TINY_CHANCE = 1e-6  # as the chance of a step


class ArcChanges(NamedTuple):
    """What a batch did to the walk."""

    nodes: Ints  # those whose arcs out may have changed
    transitions: Edges  # all the arcs out of them, with chances as weights
    flipped: Ints  # the nodes that joined or left the walk
    inflow: Floats  # by how much the inflow of each of those changed


class DynamicWalk:
    """`present` marks the nodes that the walk visits: with teleportation all that have arcs, or else a component."""

    def __init__(self, nodes: int, teleport: float) -> None:
        self.teleport, self._rows = teleport, OutArcs(nodes)
        self._component = None if teleport else StrongComponent(self._rows)
        self.present = self._component.inside if self._component else np.zeros(nodes, bool)
        self.least_chance = np.ones(nodes)  # each node's smallest chance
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
        return ArcChanges(tails, self._transitions(tails), flipped, self.teleport * signs.astype(float))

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

    def _transitions(self, nodes: Ints) -> Edges:
        u, v, weight = self._walked(self._rows.of(nodes))
        counts = np.diff(np.searchsorted(u, nodes), append=len(u))
        row = np.repeat(np.arange(len(nodes)), counts)
        chance = (1 - self.teleport) * (weight / np.bincount(row, weight)[row])
        self.arcs += len(u) - int(self._used[nodes].sum())
        self._used[nodes], self.least_chance[nodes] = counts, 1.0
        np.minimum.at(self.least_chance, u, chance)
        return Edges(u, v, chance)


class RunningEntropy:
    """The entropy of a walk's distribution, from sums in which only the terms of changed nodes are replaced."""

    def __init__(self, walk: DynamicWalk) -> None:
        self._walk = walk
        self._terms = np.zeros((4, len(walk.present)))  # x; x log x; whether a flow is weak; whether a chance is tiny
        self._sums = np.zeros(4)
        self._since, self._peak, self._weak_flow = 0, 0.0, 0.0

    def count(self, x: Floats, nodes: Ints | None = None) -> None:
        """Count some nodes again, or all. Now and then all are counted anyway, so that no rounding piles up."""
        if nodes is not None and self._since + len(nodes) < len(x):
            terms = self._terms_of(x, nodes)
            self._sums += (terms - self._terms[:, nodes]).sum(axis=1)
            self._terms[:, nodes], self._since = terms, self._since + len(nodes)
            self._peak = max(self._peak, self.total)
            if self.total >= self._peak / 2:
                return
        self._weak_flow = _WEAK_FLOW * x.sum() / (self._walk.arcs or 1)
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
            return self._walk.teleport < (10 * _WEAK_FLOW if settled else _TINY_CHANCE)
        return bool(self._sums[3] or (settled and self._sums[2]))

    def _terms_of(self, x: Floats, nodes: Ints | slice) -> Floats:
        present, least_chance = self._walk.present[nodes], self._walk.least_chance[nodes]
        share = np.where(present, np.maximum(x[nodes], 0.0), 0.0)
        bits = share * np.log2(np.where(share > 0, share, 1.0))
        return np.array([share, bits, present & (share * least_chance < self._weak_flow), least_chance < _TINY_CHANCE])
