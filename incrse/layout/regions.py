"""The regions of the map: the groups of the encoding tree, gathered into larger ones where they are too many."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from incrse.base.arrays import Edges, Floats, Ints, fold, make_edges
from incrse.static.aggregation import LEAST, level_of
from incrse.static.nesting import NONE
from incrse.static.optimiser import compact, optimise

MOST_REGIONS = 30
"""How many regions are seen at a time from afar. A region may hold twice as many."""

_ENOUGH_REGIONS = 22  # regions for the drawing are taken apart again while the top has room for their parts
_TINY = 0.01  # of all seats: a smaller component goes to the corner
_MOST_COMPONENTS = 12  # that stay out of the corner, whatever the sizes of the others


class Forest(NamedTuple):
    """By region. Those that hold nodes are the leaves."""

    parent: Ints
    size: Floats  # seats
    volume: Floats
    first: Ints  # the first and last epoch of the run in which it is in use
    last: Ints

    def summed(self) -> "Forest":
        """With each region's figures worked out from those of its leaves."""
        forest = Forest._make(column.copy() for column in self)
        for regions in layers(self.parent)[:0:-1]:
            for column, combine in zip(forest[1:], (np.add, np.add, np.minimum, np.maximum), strict=True):
                combine.at(column, self.parent[regions], column[regions])
        return forest


def lifetimes(radii: Floats) -> tuple[Ints, Ints]:
    """The first and last epoch in which each disc has a radius. For one that never has, the first is the later."""
    used, epochs = np.isfinite(radii), np.arange(radii.shape[1])
    return np.where(used, epochs, len(epochs)).min(axis=1), (used * epochs).max(axis=1)


def depths(parent: Ints) -> Ints:
    depth, above = np.zeros(len(parent), np.int64), parent.copy()
    while (inner := above != NONE).any():
        depth += inner
        above[inner] = parent[above[inner]]
    return depth


def layers(parent: Ints) -> list[Ints]:
    """The regions at each depth, from the top."""
    depth = depths(parent)
    return [np.flatnonzero(depth == at) for at in range(depth.max(initial=0) + 1)]


def families(parent: Ints, regions: Ints) -> Iterator[tuple[int, Ints]]:
    """Some regions, sorted into their parents."""
    regions = regions[np.argsort(parent[regions], kind="stable")]
    parents, starts = np.unique(parent[regions], return_index=True)
    return zip(parents.tolist(), np.split(regions, starts[1:]), strict=False)


def between_siblings(parent: Ints, links: Edges) -> Edges:
    """Each link, moved up to the two regions where its ends part."""
    u, v, depth = links.u.copy(), links.v.copy(), depths(parent)
    while len(apart := np.flatnonzero(parent[u] != parent[v])):
        lower = depth[u[apart]] - depth[v[apart]]
        for ends, rows in ((u, apart[lower >= 0]), (v, apart[lower <= 0])):
            ends[rows] = parent[ends[rows]]
    return fold(Edges(u, v, links.weight))


def gather(forest: Forest, links: Edges) -> tuple[Ints, int]:
    """New parents, with regions for the drawing alone added at the end; and the corner of tiny components, or −1."""
    parent, links = forest.parent.tolist(), between_siblings(forest.parent, links)

    def enclose(regions: Ints) -> int:
        parent.append(parent[regions[0]])
        for region in regions.tolist():
            parent[region] = len(parent) - 1
        return len(parent) - 1

    def nest(names: Ints, units: Forest, links: Edges, top: bool) -> None:
        """Gather `names` until they are few. Position i of `units` and `links` stands for `names[i]`."""
        most = MOST_REGIONS if top else 2 * MOST_REGIONS
        while _most_at_once(units) > most:
            label = _by_entropy(units, links)
            if label.max() > 0.9 * len(label) or not label.any():
                label = _by_size(units, most)
            elif top:
                label = _loosened(units, label)
            outer = list[int]()
            for _, part in families(label, np.arange(len(label))):
                outer.append(enclose(names[part]) if len(part) > 1 else names[part[0]])
                if len(part) > 2 * MOST_REGIONS:
                    nest(names[part], *_among(units, links, part), False)
            names, units = np.array(outer), _merged(units, label)
            links = fold(make_edges(label[links.u], label[links.v], links.weight))

    corner = NONE
    for above, family in families(forest.parent, np.arange(len(parent))):
        if above == NONE and len(tiny := family[_in_tiny_components(*_among(forest, links, family))]):
            corner, family = enclose(tiny), np.setdiff1d(family, tiny)
            nest(tiny, *_among(forest, links, tiny), False)
        if len(family) > MOST_REGIONS:
            nest(family, *_among(forest, links, family), above == NONE)
    return np.array(parent, np.int64), corner


def _among(forest: Forest, links: Edges, regions: Ints) -> tuple[Forest, Edges]:
    number = np.full(len(forest.parent), NONE)
    number[regions] = np.arange(len(regions))
    inside = links.take((number[links.u] != NONE) & (number[links.v] != NONE))
    units = Forest._make(column[regions] for column in forest)
    return units, make_edges(number[inside.u], number[inside.v], inside.weight)


def _merged(units: Forest, label: Ints) -> Forest:
    first, last = np.full(label.max() + 1, units.first.max()), np.zeros(label.max() + 1, np.int64)
    np.minimum.at(first, label, units.first)
    np.maximum.at(last, label, units.last)
    sums = (np.bincount(label, column) for column in (units.size, units.volume))
    return Forest._make([np.full(len(first), NONE), *sums, first, last])


def _most_at_once(units: Forest) -> int:
    begun = np.arange(1, len(units.first) + 1)
    return int((begun - np.searchsorted(np.sort(units.last), np.sort(units.first))).max())


def _in_tiny_components(units: Forest, links: Edges) -> np.ndarray:
    """None, if there is only one such component, or if they make up most of the graph."""
    matrix = coo_array((np.ones(len(links.u)), (links.u, links.v)), shape=(len(units.size),) * 2)
    component = connected_components(matrix, directed=False)[1]
    sizes = np.bincount(component, units.size)
    tiny = (sizes < _TINY * sizes.sum()) | (np.argsort(np.argsort(-sizes)) >= _MOST_COMPONENTS)
    return (tiny & (tiny.sum() > 1) & (sizes[tiny].sum() < sizes.sum() / 2))[component]


def _by_entropy(units: Forest, links: Edges) -> Ints:
    """The level above `units` that the optimiser of encoding trees would choose."""
    if not len(links.u):
        return np.arange(len(units.size))
    shares = np.maximum(units.volume / units.volume.sum(), LEAST)
    return compact(optimise(level_of(links, len(shares))._replace(volume=shares), np.random.default_rng(0))[0])[0]


def _by_size(units: Forest, most: int) -> Ints:
    """For regions that nothing links: equal batches, so that each level above them gets about as many."""
    count = len(units.size)
    batch = np.ceil(count ** (1 / np.ceil(np.log(count) / np.log(most))))
    return np.argsort(np.argsort(-units.size, kind="stable")) // int(batch)


def _loosened(units: Forest, label: Ints) -> Ints:
    for group in np.argsort(-np.bincount(label, units.size) / np.bincount(label)):
        looser = np.where(label == group, label.max() + 1 + np.arange(len(label)), label)
        if _most_at_once(_merged(units, compact(looser)[0])) > _ENOUGH_REGIONS:
            break
        label = looser
    return compact(label)[0]
