"""The paper's Structural Data: the graph and its tree with their degrees, volumes and cuts, on numbered nodes.

Each node's links lie together in one pool, which is repacked when it fills up, at a cost that is spread over the
insertions. A histogram of degrees and a tournament tree of volumes give the bounds their extremes without a pass over
the graph. Groups of all levels share one array and one series of ids, and a partition is the tree with one level.
Nodes and ids that have gone keep a small record each, which `incrse follow` clears away.

Results do not depend on the order of a node's links, which is why cases and saved trackers go on exactly. They do
depend on the order of the nodes, so `live` keeps them in the same order as a whole run does.
"""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, make_edges, pair_keys
from incrse.engine import adjacency, batch, structural_expressions, tree_traversal
from incrse.engine.state import COMMUNITY, LINK, NO_MOVES, NODE, OUTWARD, TALLY, TOTALS, Changes, State
from incrse.engine.statistics import statistics_of
from incrse.static.encoding_tree import NONE, EncodingTree, Parents

_COLLAPSE = 1e-13  # once W is this share of its peak, what rounding left of the peak could be seen


class AppliedBatch(NamedTuple):
    """What a batch did."""

    changes: Changes
    involved: Ints
    left: Ints  # the nodes that lost their last edge
    new_nodes: int
    removes: bool
    weighted: bool  # it sets a weight other than 1, or changes one


class AbsentEdgeError(Exception):
    """A removal of an edge that is not there. Its argument is the removal's row."""


class StructuralData:
    """Owns the kernels' arrays, and grows them. `statistics` always describe the present state."""

    def __init__(self, edges: Edges, nodes: int, height: int = 2, coarseness: float = 0.0) -> None:
        """Holds distinct edges without self-loops, with all their nodes unplaced."""
        self.next_id, self.height, self.coarseness = 0, height, coarseness
        self.state = State(
            np.zeros(0, NODE), np.zeros(0, "i4"), np.zeros(0, LINK), np.zeros(0, COMMUNITY), np.zeros(1, TOTALS),
            *(np.zeros(0, kind) for kind in ("i4", "i4", "f8", "i4", "f8", TALLY, "i4", "i4", "i4", OUTWARD)),
        )  # fmt: skip
        self.totals["levels"] = height - 1
        self.reserve_nodes(nodes)
        self._reserve_ids(1)
        size = len(self.state.nodes)
        self._repack(np.bincount(edges.u, minlength=size) + np.bincount(edges.v, minlength=size))
        self._connect(edges, with_links=bool((edges.weight != 1).any()))
        self._recount()

    @property
    def totals(self) -> Any:
        return self.state.totals[0]

    @property
    def entropy(self) -> float:
        return self.statistics.entropy

    def neighbours(self, number: int) -> tuple[Ints, Floats]:
        """A node's neighbours, and the weights of its edges to them."""
        node = self.state.nodes[number]
        places = slice(node["start"], node["start"] + node["count"])
        links = self.state.links
        return self.state.ends[places], links["weight"][places] if len(links) else np.ones(node["count"])

    def tree(self) -> EncodingTree:
        """A copy of the tree."""
        parent = np.append(self.state.communities["parent"][: self.next_id], np.int32(NONE))
        return EncodingTree(self.state.membership.copy(), parent, self.height)

    def paths(self, lowest: Ints) -> Ints:
        """A row for each level, top first, with the groups that hold some lowest groups."""
        return EncodingTree(lowest, self.state.communities["parent"], self.height).paths()

    def members(self, ids: Ints) -> Ints:
        """The nodes of some groups of any levels, in order."""
        state = self.state
        if self.height == 2 and 8 * state.communities["size"][ids].sum() > len(state.nodes) + len(state.communities):
            wanted = np.zeros(len(state.communities), bool)  # for so many, a pass is quicker than following the chains
            wanted[ids] = True
            return np.flatnonzero(wanted.take(state.membership)).astype(np.int32)
        return self.queued(tree_traversal.list_members(state, ids.astype(np.int32)) if len(ids) else 0)

    def fixed_nodes(self) -> Ints:
        """The placed nodes that have a pin."""
        return np.flatnonzero((self.state.nodes["pin"] > 0) & (self.state.membership != NONE)).astype(np.int32)

    def edges(self) -> Edges:
        """All the edges, in order."""
        edges = self._unsorted_edges()
        return edges.take(np.argsort(pair_keys(edges.u, edges.v)))

    def apply(self, additions: Edges, removals: Edges) -> AppliedBatch:
        """Apply a batch. The changes have u < v."""
        size = len(additions.u) + len(removals.u)
        room = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size), np.empty(size)
        if not len(self.state.links) and (len(removals.u) or (additions.weight != 1).any()):
            self._connect(self._unsorted_edges(), with_links=True)
        done, count = -1, 0
        while True:
            counts = batch.apply(tuple(self.state), tuple(additions), tuple(removals), room, done, count)
            absent, done, count, removed, weighted, involved, new, gone = counts
            if absent >= 0:
                raise AbsentEdgeError(absent)
            if done == len(additions.u):
                break
            self._repack(self.state.nodes["count"].astype(np.int64))
        self.statistics = statistics = statistics_of(self.state)
        if statistics.edges == 0:
            self._clear_totals()
        elif statistics.weight < _COLLAPSE * statistics.peak:
            self._recount()
        changes = Changes(*(room if count == size else (column[:count] for column in room)))
        return AppliedBatch(changes, self.queued(involved), self.queued(gone, involved), new, removed > 0, weighted > 0)

    def queued(self, count: int, first: int = 0) -> Ints:
        """Nodes that a kernel has listed, in order."""
        if count == 0:
            return NO_MOVES.node
        nodes = self.state.queue[first : first + count].copy()
        nodes.sort()
        return nodes

    def move(self, nodes: Ints, targets: Ints) -> None:
        """Put nodes in other communities, or in none. An id from `next_id` on founds a community."""
        if len(nodes):
            self.use_ids(int(targets.max()) + 1)
            structural_expressions.move_all(tuple(self.state), nodes.astype(np.int32), targets.astype(np.int32))
            self.statistics = statistics_of(self.state)

    def set_parents(self, parents: Parents) -> None:
        """Give parents to groups that have no nodes."""
        if len(parents.group):
            self.use_ids(int(max(parents.group.max(), parents.parent.max())) + 1)
            self.state.communities["parent"][parents.group] = parents.parent

    def assign(self, tree: EncodingTree) -> None:
        """Place all the nodes, of which none is placed yet."""
        self.use_ids(tree.ids)
        self.set_parents(tree.parents())
        placed = np.flatnonzero(tree.membership != NONE)
        self.move(placed, tree.membership[placed])

    def renumber(self, old: Ints) -> None:
        """Let node i be the one that was `old[i]`, or a new one where that is NONE. Those left out have no edges."""
        state = self.state
        known = np.flatnonzero(old != NONE)
        new = np.full(len(state.nodes) + 1, NONE, np.int32)  # the last place keeps NONE as it is
        new[old[known]] = known
        self.state = state._replace(
            nodes=state.nodes[:0], membership=state.membership[:0], degree_histogram=state.degree_histogram[:0]
        )
        self.reserve_nodes(len(old))
        nodes, ends = self.state.nodes, state.ends[: self.totals["links_used"]]
        nodes.view(f"V{NODE.itemsize}")[known] = state.nodes.view(f"V{NODE.itemsize}")[old[known]]  # as plain bytes
        self.state.membership[known] = state.membership[old[known]]
        self.state.degree_histogram[:] = np.bincount(nodes["count"], minlength=len(nodes))
        ends[:] = new.take(ends, mode="clip")  # the gaps in the pool hold anything
        for field in ("next", "previous"):
            nodes[field] = new.take(nodes[field], mode="wrap")
        lowest = np.flatnonzero((state.communities["size"] > 0) & (state.communities["rise"] == 0))
        state.communities["first"][lowest] = new[state.communities["first"][lowest]]

    def use_ids(self, count: int) -> None:
        """Count the ids below `count` as given out."""
        self.next_id = max(self.next_id, count)
        self._reserve_ids(count)

    def reserve_nodes(self, count: int) -> None:
        state = self.state
        if count >= len(state.nodes):  # the kernels write one place ahead in their queues
            size = max(count + count // 8 + 16, 2 * len(state.nodes))
            self.state = state._replace(
                nodes=_extended(state.nodes, size),
                membership=_extended(state.membership, size, NONE),
                degree_histogram=_extended(state.degree_histogram, size),
                queue=np.empty(size, np.int32),
                marks=np.zeros(size, np.int32),
                away=np.empty(size, OUTWARD),
            )

    def _reserve_ids(self, count: int) -> None:
        if count >= len(self.state.communities):
            size = 2 << count.bit_length()
            communities = _extended(self.state.communities, size)
            communities["parent"][len(self.state.communities) :] = NONE
            minima = np.full(2 * size, np.inf)
            minima[size:] = np.where(communities["size"] > 0, communities["volume"], np.inf)
            for level in reversed(range(size.bit_length() - 1)):
                minima[1 << level : 2 << level] = minima[2 << level : 4 << level].reshape(-1, 2).min(axis=1)
            self.state = self.state._replace(
                communities=communities,
                volume_minima=minima,
                dirty=np.empty(size, np.int32),
                weight_to=np.zeros(size),
                tallies=np.zeros(size, TALLY),
                candidates=np.empty(size, np.int32),
            )

    def _repack(self, counts: Ints) -> None:
        """Lay the links out afresh in a pool with as much again to spare, so that this is seldom needed."""
        nodes = self.state.nodes
        rooms = np.where(counts > 0, counts + counts // 4 + 2, 0)
        starts, used = np.cumsum(rooms) - rooms, int(rooms.sum())
        ends, links = self._copy_links(starts, 2 * used + len(nodes) + 64)
        nodes["start"], nodes["room"], self.totals["links_used"] = starts, rooms, used
        self.state = self.state._replace(ends=ends, links=links)

    def _copy_links(self, starts: Ints, size: int) -> tuple[Ints, Any]:
        """A new pool, in which each node's links begin at its place in `starts`."""
        ends, links = np.empty(size, np.int32), np.empty(size if len(self.state.links) else 0, LINK)
        if self.totals["edges"]:
            adjacency.copy_links(self.state, starts, ends, links)
        return ends, links

    def _unsorted_edges(self) -> Edges:
        counts = self.state.nodes["count"]
        ends, links = self._copy_links(np.cumsum(counts) - counts, counts.sum())
        arcs = make_edges(np.repeat(np.arange(len(counts)), counts), ends, links["weight"] if len(links) else 1.0)
        return arcs.take(arcs.u < arcs.v)

    def _connect(self, edges: Edges, *, with_links: bool) -> None:
        """Fill the nodes' places in the pool with all the edges, afresh."""
        self.state = state = self.state._replace(links=np.empty(len(self.state.ends) * with_links, LINK))
        state.nodes["count"] = state.degree_histogram[:] = self.totals["nodes"] = self.totals["edges"] = 0
        adjacency.connect_all(state, edges)

    def _clear_totals(self) -> None:
        for name in ("weight", "node_terms", "community_terms", "inner"):
            self.totals[name] = self.totals[f"{name}_low"] = 0
        self.totals["communities"] = self.totals["peak"] = 0
        self.statistics = statistics_of(self.state)

    def _recount(self) -> None:
        """Work out every sum from the edges and the membership."""
        state = self.state
        tree, wear = self.tree(), state.communities["wear"].copy()
        self._clear_totals()
        state.membership[:], state.volume_minima[:], state.communities[:] = NONE, np.inf, 0
        state.nodes[["degree", "degree_low", "peak", "term"]] = 0
        state.communities["wear"], state.communities["parent"] = wear, NONE
        structural_expressions.count_nodes(state)
        self.statistics = statistics_of(state)
        self.assign(tree)


def _extended(array: Any, size: int, fill: int = 0) -> Any:
    longer = np.zeros(size, array.dtype)
    longer[: len(array)] = array
    if fill:
        longer[len(array) :] = fill
    return longer
