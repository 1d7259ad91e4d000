"""The tree of discs: one for each group of the encoding tree, and virtual discs around siblings that are too many.

A virtual disc is there for the drawing alone, and stands for no group. A root is a disc without a parent.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from incrse.base.arrays import Edges, Floats, Ints, make_edges, simple_graph
from incrse.static.aggregation import LEAST_SHARE, graph_of_edges
from incrse.static.encoding_tree import NONE
from incrse.static.membership import consecutive
from incrse.static.optimiser import optimise

MOST_SIBLINGS = 30
"""How many roots may be in use at a time. Any other disc may hold twice as many."""

_ENOUGH_ROOTS = 22  # virtual roots are dissolved again, as long as that leaves at most this many roots
_TINY = 0.01  # of all slots: a smaller component goes to the corner
_MOST_COMPONENTS = 12  # that stay out of the corner, whatever the sizes of the others


class DiscTree(NamedTuple):
    """By disc. Those that hold nodes are the leaves."""

    parent: Ints
    size: Floats  # slots for nodes
    volume: Floats
    first: Ints  # the first and last epoch of the run in which it is in use
    last: Ints

    def summed(self) -> "DiscTree":
        """With each disc's figures worked out from those of its leaves."""
        tree = DiscTree._make(column.copy() for column in self)
        for discs in by_depth(self.parent)[:0:-1]:
            for column, combine in zip(tree[1:], (np.add, np.add, np.minimum, np.maximum), strict=True):
                combine.at(column, self.parent[discs], column[discs])
        return tree


def epochs_alive(radii: Floats) -> tuple[Ints, Ints]:
    """The first and last epoch in which each disc has a radius. For one that never has, the first is the later."""
    used, epochs = np.isfinite(radii), np.arange(radii.shape[1])
    return np.where(used, epochs, len(epochs)).min(axis=1), (used * epochs).max(axis=1)


def depths(parent: Ints) -> Ints:
    depth, above = np.zeros(len(parent), np.int64), parent.copy()
    while (inner := above != NONE).any():
        depth += inner
        above[inner] = parent[above[inner]]
    return depth


def by_depth(parent: Ints) -> list[Ints]:
    """The discs at each depth, from the roots."""
    depth = depths(parent)
    return [np.flatnonzero(depth == at) for at in range(depth.max(initial=0) + 1)]


def by_parent(parent: Ints, discs: Ints) -> Iterator[tuple[int, Ints]]:
    """Each parent of some discs, with its children among them."""
    discs = discs[np.argsort(parent[discs], kind="stable")]
    parents, starts = np.unique(parent[discs], return_index=True)
    return zip(parents.tolist(), np.split(discs, starts[1:]), strict=False)


def between_siblings(parent: Ints, links: Edges) -> Edges:
    """Each link, moved up to the two discs where its ends part."""
    u, v, depth = links.u.copy(), links.v.copy(), depths(parent)
    while len(apart := np.flatnonzero(parent[u] != parent[v])):
        lower = depth[u[apart]] - depth[v[apart]]
        for ends, rows in ((u, apart[lower >= 0]), (v, apart[lower <= 0])):
            ends[rows] = parent[ends[rows]]
    return simple_graph(Edges(u, v, links.weight))


def add_virtual_discs(tree: DiscTree, links: Edges) -> tuple[Ints, int]:
    """The new parents, with virtual discs added at the end; and the corner disc of tiny components, or −1."""
    parent, links = tree.parent.tolist(), between_siblings(tree.parent, links)

    def enclose(discs: Ints) -> int:
        parent.append(parent[discs[0]])
        for disc in discs.tolist():
            parent[disc] = len(parent) - 1
        return len(parent) - 1

    def nest(members: Ints, units: DiscTree, links: Edges, top: bool) -> None:
        """Cluster `members` until they are few. Position i of `units` and `links` stands for `members[i]`."""
        most = MOST_SIBLINGS if top else 2 * MOST_SIBLINGS
        while _most_at_once(units) > most:
            label = _by_entropy(units, links)
            if label.max() > 0.9 * len(label) or not label.any():
                label = _by_size(units, most)
            elif top:
                label = _dissolve_some(units, label)
            outer = list[int]()
            for _, part in by_parent(label, np.arange(len(label))):
                outer.append(enclose(members[part]) if len(part) > 1 else members[part[0]])
                if len(part) > 2 * MOST_SIBLINGS:
                    nest(members[part], *_among(units, links, part), False)
            members, units = np.array(outer), _merged(units, label)
            links = simple_graph(make_edges(label[links.u], label[links.v], links.weight))

    corner = NONE
    for above, siblings in by_parent(tree.parent, np.arange(len(parent))):
        if above == NONE and len(tiny := siblings[_in_tiny_components(*_among(tree, links, siblings))]):
            corner, siblings = enclose(tiny), np.setdiff1d(siblings, tiny)
            nest(tiny, *_among(tree, links, tiny), False)
        if len(siblings) > MOST_SIBLINGS:
            nest(siblings, *_among(tree, links, siblings), above == NONE)
    return np.array(parent, np.int64), corner


def _among(tree: DiscTree, links: Edges, discs: Ints) -> tuple[DiscTree, Edges]:
    number = np.full(len(tree.parent), NONE)
    number[discs] = np.arange(len(discs))
    inside = links.take((number[links.u] != NONE) & (number[links.v] != NONE))
    units = DiscTree._make(column[discs] for column in tree)
    return units, make_edges(number[inside.u], number[inside.v], inside.weight)


def _merged(units: DiscTree, label: Ints) -> DiscTree:
    first, last = np.full(label.max() + 1, units.first.max()), np.zeros(label.max() + 1, np.int64)
    np.minimum.at(first, label, units.first)
    np.maximum.at(last, label, units.last)
    sums = (np.bincount(label, column) for column in (units.size, units.volume))
    return DiscTree._make([np.full(len(first), NONE), *sums, first, last])


def _most_at_once(units: DiscTree) -> int:
    begun = np.arange(1, len(units.first) + 1)
    return int((begun - np.searchsorted(np.sort(units.last), np.sort(units.first))).max())


def _in_tiny_components(units: DiscTree, links: Edges) -> np.ndarray:
    """None, if there is only one such component, or if they make up most of the graph."""
    matrix = coo_array((np.ones(len(links.u)), (links.u, links.v)), shape=(len(units.size),) * 2)
    component = connected_components(matrix, directed=False)[1]
    sizes = np.bincount(component, units.size)
    tiny = (sizes < _TINY * sizes.sum()) | (np.argsort(np.argsort(-sizes)) >= _MOST_COMPONENTS)
    return (tiny & (tiny.sum() > 1) & (sizes[tiny].sum() < sizes.sum() / 2))[component]


def _by_entropy(units: DiscTree, links: Edges) -> Ints:
    """The level above `units` that the optimiser of encoding trees would choose."""
    if not len(links.u):
        return np.arange(len(units.size))
    shares = np.maximum(units.volume / units.volume.sum(), LEAST_SHARE)
    graph = graph_of_edges(links, len(shares))._replace(volume=shares)
    return consecutive(optimise(graph, np.random.default_rng(0))[0])[0]


def _by_size(units: DiscTree, most: int) -> Ints:
    """For discs that nothing links: equal batches, so that each level above them gets about as many."""
    count = len(units.size)
    batch = np.ceil(count ** (1 / np.ceil(np.log(count) / np.log(most))))
    return np.argsort(np.argsort(-units.size, kind="stable")) // int(batch)


def _dissolve_some(units: DiscTree, label: Ints) -> Ints:
    """Undo the clusters with the largest parts, while there is room for more roots."""
    for group in np.argsort(-np.bincount(label, units.size) / np.bincount(label)):
        looser = np.where(label == group, label.max() + 1 + np.arange(len(label)), label)
        if _most_at_once(_merged(units, consecutive(looser)[0])) > _ENOUGH_ROOTS:
            break
        label = looser
    return consecutive(label)[0]
