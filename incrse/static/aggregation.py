"""The graph that the optimiser works on, and the kernels that make one from another.

Weights are shares of W. Up to a constant the entropy is then Σ I ln V over the communities, and that sum is
the cost that the kernels lower.
"""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.jit import helper, kernel, prefetch

TOLERANCE = 1e-13
"""The least fall in cost that counts, well above rounding, so that moving always ends."""

LEAST_SHARE = 1e-30
"""A smaller share counts as this much. So no logarithm is infinite, and a group whose pull is 0 has not been seen."""

NEARLY_ZERO = 1e-300  # not 0, and too little to count

GROUP = np.dtype([("volume", "f8"), ("inner", "f8"), ("log_volume", "f8"), ("size", "i8")])


class AggregateGraph(NamedTuple):
    """A graph whose nodes may stand for many. Those from `free` on are anchors: they can only be joined."""

    start: Ints
    end: Ints
    neighbour: Ints
    weight: Floats
    volume: Floats
    inner: Floats
    free: int
    toll: float = 0.0  # what a move must save, for each unit of volume, to end a group
    coarseness: float = 0.0  # the volumes have been divided by 2 to this power


class Scratch(NamedTuple):
    """Working space, with one place more than the level has nodes."""

    groups: Any
    pulls: Floats  # by group, the edges of a node into it; all 0 between nodes
    candidates: Ints
    unused: Ints
    queue: Ints
    queued: Ints


def new_scratch(nodes: int) -> Scratch:
    return Scratch(np.zeros(nodes + 1, GROUP), np.zeros(nodes + 1), *(np.zeros(nodes + 1, np.int32) for _ in range(4)))


def graph_of_edges(edges: Edges, nodes: int) -> AggregateGraph:
    """The level for a whole graph in which every node has edges."""
    degrees = edges.degrees(nodes)
    counts = np.bincount(edges.u, minlength=nodes) + np.bincount(edges.v, minlength=nodes)
    start, size = np.cumsum(counts) - counts, 2 * len(edges.u)
    volume = np.maximum(degrees / degrees.sum(), LEAST_SHARE)
    level = AggregateGraph(
        start, start.copy(), np.empty(size, np.int32), np.empty(size), volume, np.zeros(nodes), nodes
    )
    _fill(level, edges._replace(weight=np.maximum(edges.weight / degrees.sum(), LEAST_SHARE)))
    return level


@kernel
def _fill(level: AggregateGraph, edges: Edges) -> None:
    for row in range(len(edges.u)):
        for near, far in ((edges.u[row], edges.v[row]), (edges.v[row], edges.u[row])):
            level.neighbour[level.end[near]], level.weight[level.end[near]] = far, edges.weight[row]
            level.end[near] += 1


@kernel
def keep_within(level: AggregateGraph, parent: Ints, kept: AggregateGraph) -> None:
    """Fill `kept` with the links whose ends have the same parent."""
    size = 0
    for node in range(level.free):
        kept.start[node] = size
        for at in range(level.start[node], level.end[node]):
            kept.neighbour[size], kept.weight[size] = level.neighbour[at], level.weight[at]
            size += parent[level.neighbour[at]] == parent[node]
        kept.end[node] = size


@helper
def prefetch_links(level: AggregateGraph, node: int) -> None:
    """Ask for a node's links some turns ahead. Nodes come in no order, and waiting for memory is most of the work."""
    start = level.start[node]
    for offset in (0, 16):
        prefetch(level.neighbour, start + offset)
    for offset in (0, 8, 16, 24):
        prefetch(level.weight, start + offset)


@kernel
def sort_by(label: Ints, nodes: Ints, places: Ints, result: Ints) -> None:
    """Fill `result` with the nodes, label after label. `places` is scratch, one longer than there are labels."""
    places[:] = 0
    for node in nodes:
        places[label[node] + 1] += 1
    for number in range(1, len(places)):
        places[number] += places[number - 1]
    for node in nodes:
        result[places[label[node]]] = node
        places[label[node]] += 1


@kernel
def aggregate(level: AggregateGraph, piece: Ints, by_piece: Ints, pulls: Floats, coarse: AggregateGraph) -> None:
    """Fill `coarse` with one node for each piece. `by_piece` lists the nodes, piece after piece."""
    size = 0
    for position in range(len(by_piece)):
        prefetch_links(level, by_piece[min(position + 4, len(by_piece) - 1)])
        node = by_piece[position]
        own = piece[node]
        if position == 0 or own != piece[by_piece[position - 1]]:
            coarse.start[own], pulls[own] = size, NEARLY_ZERO
        coarse.volume[own] += level.volume[node]
        coarse.inner[own] += level.inner[node]
        for at in range(level.start[node], level.end[node]):
            other = np.uint32(piece[np.uint32(level.neighbour[np.uint64(at)])])
            coarse.neighbour[np.uint64(size)] = other
            size += pulls[other] == 0
            pulls[other] += level.weight[np.uint64(at)]
        if position + 1 == len(by_piece) or own != piece[by_piece[position + 1]]:
            coarse.end[own] = size
            coarse.inner[own] += pulls[own]
            pulls[own] = 0.0
            for at in range(coarse.start[own], size):
                other = np.uint32(coarse.neighbour[np.uint64(at)])
                coarse.weight[np.uint64(at)], pulls[other] = pulls[other], 0.0
