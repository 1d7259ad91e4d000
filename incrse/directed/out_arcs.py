"""The arcs out of each node, kept so that changing some nodes' arcs costs only those arcs."""

import numpy as np

from incrse.base.arrays import Edges, Ints, join_edges, pair_keys, ranges


class OutArcs:
    """A node's arcs lie together in one pool, in the order of their heads.

    A changed row is written anew at the end. The pool is repacked when it fills up, at a cost that is spread over
    the changes.
    """

    def __init__(self, nodes: int) -> None:
        self.starts, self.counts = np.zeros(nodes, np.int64), np.zeros(nodes, np.int32)
        self.heads, self.values = np.zeros(0, np.int32), np.zeros(0)
        self.size = self._used = 0

    @property
    def links(self) -> tuple[Ints, Ints, Ints]:
        """For kernels: where each row starts, how long it is, and the heads."""
        return self.starts, self.counts, self.heads

    def of(self, nodes: Ints) -> Edges:
        places = ranges(self.starts[nodes], self.counts[nodes])
        return Edges(np.repeat(nodes, self.counts[nodes]).astype(np.int32), self.heads[places], self.values[places])

    def all(self) -> Edges:
        return self.of(np.flatnonzero(self.counts))

    def replace(self, nodes: Ints, arcs: Edges) -> None:
        """Give some nodes exactly these arcs. Both come in order."""
        self.size -= int(self.counts[nodes].sum())
        self.counts[nodes] = 0
        if self._used + len(arcs.u) > len(self.heads):
            self._repack(len(arcs.u))
        first = np.searchsorted(arcs.u, nodes)
        self.starts[nodes], self.counts[nodes] = self._used + first, np.diff(first, append=len(arcs.u))
        end = self._used + len(arcs.u)
        self.heads[self._used : end], self.values[self._used : end] = arcs.v, arcs.weight
        self.size, self._used = self.size + len(arcs.u), end

    def _repack(self, more: int) -> None:
        kept, room = self.all(), 2 * (self.size + more) + len(self.starts)
        self.heads, self.values = np.zeros(room, np.int32), np.zeros(room)
        self.heads[: self.size], self.values[: self.size] = kept.v, kept.weight
        self.starts, self._used = np.cumsum(self.counts, dtype=np.int64) - self.counts, self.size


def overlay(old: Edges, new: Edges) -> tuple[Edges, Edges]:
    """Every arc of either list, in order: with its weight in the one, and in the other. An absent arc has 0."""
    both = join_edges([old, new])
    order = np.argsort(keys := pair_keys(both.u, both.v), kind="stable")
    first = np.diff(keys[order], prepend=-1) != 0
    weights = np.zeros((2, np.count_nonzero(first)))
    weights[(order >= len(old.u)).astype(np.intp), np.cumsum(first) - 1] = both.weight[order]
    u, v, _ = both.take(order[first])
    return Edges(u, v, weights[0]), Edges(u, v, weights[1])


def patched(old: Edges, changes: Edges) -> Edges:
    """Some arcs after a batch, in order."""
    before, after = overlay(old, changes._replace(weight=np.where(changes.weight > 0, changes.weight, -1.0)))
    weight = np.where(after.weight == 0, before.weight, after.weight)
    return after._replace(weight=weight).take(weight > 0)


def distinct(*parts: Ints) -> Ints:
    """The nodes in any of some lists, in order."""
    nodes = np.sort(np.concatenate(parts)).astype(np.int32)
    return nodes[np.diff(nodes, prepend=-1) != 0]
