"""The largest strongly connected component of a changing graph, by searches around each change."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from incrse.base.arrays import Edges, Ints, join_edges, make_edges
from incrse.base.jit import kernel
from incrse.directed.out_arcs import OutArcs, distinct, patched
from incrse.graph.components import largest_component

_SEARCH = 1000  # arcs that a batch may always search; beyond that, a share of all


class StrongComponent:
    """`inside` marks its nodes. All the graph is searched only if it may have split or been overtaken, or if a
    quarter of the arcs changed.
    """

    def __init__(self, forward: OutArcs) -> None:
        nodes = len(forward.starts)
        self.forward, self.backward = forward, OutArcs(nodes)
        self.inside, self._size = np.zeros(nodes, bool), 0
        self._seen, self._queues = np.zeros(nodes, np.int8), np.zeros((2, nodes), np.int32)
        self._still_connected(make_edges())  # these two only compile
        self._reached_outside(forward, make_edges().u)

    def update(self, added: Edges, removed: Edges) -> Ints:
        """Follow a change that `forward` has had already. Returns the nodes that came or went."""
        u, v, weight = join_edges([added, removed])
        heads = distinct(v)
        self.backward.replace(heads, patched(self.backward.of(heads), Edges(v, u, weight)))
        cut = removed.take(self.inside[removed.u] & self.inside[removed.v])
        flipped = self._joining(added) if len(u) <= self.forward.size / 4 and self._still_connected(cut) else None
        if flipped is None:
            inside = np.zeros_like(self.inside)
            inside[largest_component(self.forward.all(), len(inside), strong=True).u] = True
            flipped = np.flatnonzero(inside != self.inside)
        self.inside[flipped] ^= True
        self._size += 2 * int(self.inside[flipped].sum()) - len(flipped)
        return flipped

    def _still_connected(self, removed: Edges) -> bool:
        """Whether a short search finds another path from the tail of each removed arc to its head."""
        rows, budget = (self.forward.links, self.backward.links), _SEARCH + self.forward.size // 4
        return _all_reach(rows, removed.u, removed.v, budget, self._seen, self._queues)

    def _joining(self, added: Edges) -> Ints | None:
        """The nodes that new arcs bring in; None if they make another component as large, or reach far.

        A new cycle goes through a new arc, so outside the component it lies ahead of a head or behind a tail.
        """
        near = distinct(self._reached_outside(self.forward, added.v), self._reached_outside(self.backward, added.u))
        if len(near) == 0:
            return near
        if self.forward.counts[near].sum() > _SEARCH + self.forward.size // 8:
            return None
        back = self.backward.of(near)
        arcs = join_edges([self.forward.of(near), Edges(back.v, back.u, back.weight).take(self.inside[back.v])])
        arcs = arcs.take(self.inside[arcs.v] | np.isin(arcs.v, near, kind="sort"))
        u, v = (np.where(self.inside[ends], len(near), np.searchsorted(near, ends)) for ends in arcs[:2])
        matrix = sparse.coo_array((np.ones(len(u)), (u, v)), (len(near) + 1,) * 2)  # the last node is the component
        label = csgraph.connected_components(matrix, connection="strong")[1]
        joins = label[:-1] == label[-1]
        rival = np.bincount(label[:-1][~joins], minlength=1).max()
        return near[joins] if rival < max(self._size, 2) else None

    def _reached_outside(self, rows: OutArcs, seeds: Ints) -> Ints:
        count = _search_outside(rows.links, seeds, self.inside, self._seen, self._queues[0])
        return self._queues[0, :count].copy()


@kernel
def _search_outside(links: tuple, seeds: Ints, inside: np.ndarray, seen: Ints, queue: Ints) -> int:
    """Put in `queue` what the seeds reach without entering the component, and return how many that is."""
    starts, counts, heads = links
    count = done = 0
    found = seeds
    while True:
        for node in found:
            if not inside[node] and not seen[node]:
                seen[node], queue[count] = 1, node
                count += 1
        if done == count:
            break
        found = heads[starts[queue[done]] : starts[queue[done]] + counts[queue[done]]]
        done += 1
    for node in queue[:count]:
        seen[node] = 0
    return count


@kernel
def _all_reach(rows: tuple, sources: Ints, targets: Ints, budget: int, seen: Ints, queues: Ints) -> bool:
    """Whether each source is found to reach its target within a budget of arcs, searching from both ends in turn."""
    for pair in range(len(sources)):
        queues[0, 0], queues[1, 0] = sources[pair], targets[pair]
        seen[sources[pair]], seen[targets[pair]] = 1, 2
        ahead, behind, turn, met = 1, 1, 0, False
        while not met and budget > 0 and turn // 2 < (behind if turn % 2 else ahead):
            side = turn % 2
            starts, counts, heads = rows[side]
            node, count = queues[side, turn // 2], behind if side else ahead
            budget -= counts[node]
            for other in heads[starts[node] : starts[node] + counts[node]]:
                met |= seen[other] == 2 - side
                if seen[other] == 0:
                    seen[other], queues[side, count] = 1 + side, other
                    count += 1
            ahead, behind = (ahead, count) if side else (count, behind)
            turn += 1
        for node in queues[0, :ahead]:
            seen[node] = 0
        for node in queues[1, :behind]:
            seen[node] = 0
        if not met:
            return False
    return True
