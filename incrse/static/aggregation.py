"""The graph that the optimiser works on, and aggregation: making a smaller one with a node for each group.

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
"""A smaller share counts as this much. So no logarithm is infinite, and a `weight_to` of 0 means no edge."""

NEARLY_ZERO = 1e-300  # not 0, and too little to count

GROUP = np.dtype([("volume", "f8"), ("inner", "f8"), ("log_volume", "f8"), ("size", "i8")])


class AggregateGraph(NamedTuple):
    """Adjacency lists of nodes that may each stand for many, and so have a `volume` and an `inner` volume.

    The nodes from `free` on are *anchors*: others may join them, but they never move, and list no links of their own.
    """

    start: Ints  # a node's links are neighbour[start:end] and weight[start:end]
    end: Ints
    neighbour: Ints
    weight: Floats
    volume: Floats
    inner: Floats
    free: int
    merge_penalty: float = 0.0  # what a move must save, for each unit of volume, to end a group
    coarseness: float = 0.0  # the volumes have been divided by 2 to this power


class Scratch(NamedTuple):
    """Working space, with one place more than the graph has nodes."""

    groups: Any
    weight_to: Floats  # by group, the edges of a node into it; all 0 between nodes
    candidates: Ints
    unused: Ints
    queue: Ints
    queued: Ints


def new_scratch(nodes: int) -> Scratch:
    return Scratch(np.zeros(nodes + 1, GROUP), np.zeros(nodes + 1), *(np.zeros(nodes + 1, np.int32) for _ in range(4)))


def graph_of_edges(edges: Edges, nodes: int) -> AggregateGraph:
    """The graph before any aggregation. Every node must have edges."""
    degrees = edges.degrees(nodes)
    counts = np.bincount(edges.u, minlength=nodes) + np.bincount(edges.v, minlength=nodes)
    start, size = np.cumsum(counts) - counts, 2 * len(edges.u)
    volume = np.maximum(degrees / degrees.sum(), LEAST_SHARE)
    graph = AggregateGraph(
        start, start.copy(), np.empty(size, np.int32), np.empty(size), volume, np.zeros(nodes), nodes
    )
    _fill_from_edges(graph, edges._replace(weight=np.maximum(edges.weight / degrees.sum(), LEAST_SHARE)))
    return graph


@kernel
def _fill_from_edges(graph: AggregateGraph, edges: Edges) -> None:
    for row in range(len(edges.u)):
        for near, far in ((edges.u[row], edges.v[row]), (edges.v[row], edges.u[row])):
            graph.neighbour[graph.end[near]], graph.weight[graph.end[near]] = far, edges.weight[row]
            graph.end[near] += 1


def with_coarseness(graph: AggregateGraph, coarseness: float) -> AggregateGraph:
    """The graph with the root's volume taken as 2^coarseness W, so that every volume is a smaller share."""
    factor = 2.0 ** (coarseness - graph.coarseness)
    volume, penalty = graph.volume / factor, graph.merge_penalty * factor
    return graph._replace(volume=volume, merge_penalty=penalty, coarseness=float(coarseness))


def within_parents(graph: AggregateGraph, parent: Ints) -> AggregateGraph:
    """The graph without the links between different parents, and with volumes as shares of the parent's."""
    shares = np.maximum(graph.volume / np.bincount(parent, graph.volume)[parent], LEAST_SHARE)
    start, end, size = graph.start.copy(), graph.end.copy(), len(graph.weight)
    kept = AggregateGraph(start, end, np.empty(size, np.int32), np.empty(size), shares, graph.inner, graph.free)
    _fill_within(graph, parent, kept)
    return kept


@kernel
def _fill_within(graph: AggregateGraph, parent: Ints, kept: AggregateGraph) -> None:
    """Fill `kept` with the links whose ends have the same parent."""
    size = 0
    for node in range(graph.free):
        kept.start[node] = size
        for at in range(graph.start[node], graph.end[node]):
            kept.neighbour[size], kept.weight[size] = graph.neighbour[at], graph.weight[at]
            size += parent[graph.neighbour[at]] == parent[node]
        kept.end[node] = size


def aggregate(graph: AggregateGraph, supernode: Ints, count: int, scratch: Scratch) -> AggregateGraph:
    """The graph in which each node has gone into its `supernode`, of `count`. Anchors must stay alone, and last."""
    size, anchors = len(graph.neighbour) + 1, len(supernode) - graph.free
    start, end = np.empty(count, np.int64), np.empty(count, np.int64)
    coarse = graph._replace(
        start=start, end=end, neighbour=np.empty(size, np.int32), weight=np.empty(size),
        volume=np.zeros(count), inner=np.zeros(count), free=count - anchors,
    )  # fmt: skip
    order = sorted_by_group(supernode, np.arange(len(supernode), dtype=np.int32), scratch)
    _fill_aggregate(graph, supernode, order, scratch.weight_to, coarse)
    return coarse


def aggregate_lower_level(graph: AggregateGraph, supernode: Ints) -> AggregateGraph:
    """As `aggregate`, for the groups of a tree's next level down. The edges inside them are costed on that level."""
    coarse = aggregate(graph, supernode, int(supernode.max()) + 1, new_scratch(len(supernode)))
    coarse.inner[: coarse.free] = 0
    return coarse


@kernel
def _fill_aggregate(
    graph: AggregateGraph, supernode: Ints, order: Ints, weight_to: Floats, coarse: AggregateGraph
) -> None:
    """Fill `coarse` with the supernodes. `order` lists the nodes of one supernode after another."""
    size = 0
    for position in range(len(order)):
        prefetch_links(graph, order[min(position + 4, len(order) - 1)])
        node = order[position]
        own = supernode[node]
        if position == 0 or own != supernode[order[position - 1]]:
            coarse.start[own], weight_to[own] = size, NEARLY_ZERO
        coarse.volume[own] += graph.volume[node]
        coarse.inner[own] += graph.inner[node]
        for at in range(graph.start[node], graph.end[node]):
            other = np.uint32(supernode[np.uint32(graph.neighbour[np.uint64(at)])])
            coarse.neighbour[np.uint64(size)] = other
            size += weight_to[other] == 0
            weight_to[other] += graph.weight[np.uint64(at)]
        if position + 1 == len(order) or own != supernode[order[position + 1]]:
            coarse.end[own] = size
            coarse.inner[own] += weight_to[own]
            weight_to[own] = 0.0
            for at in range(coarse.start[own], size):
                other = np.uint32(coarse.neighbour[np.uint64(at)])
                coarse.weight[np.uint64(at)], weight_to[other] = weight_to[other], 0.0


def sorted_by_group(membership: Ints, nodes: Ints, scratch: Scratch) -> Ints:
    result = np.empty_like(nodes)
    _counting_sort(membership, nodes, scratch.unused[: len(membership) + 1], result)
    return result


@kernel
def _counting_sort(membership: Ints, nodes: Ints, places: Ints, result: Ints) -> None:
    """Fill `result` with the nodes, group after group. `places` is scratch, one longer than there are groups."""
    places[:] = 0
    for node in nodes:
        places[membership[node] + 1] += 1
    for number in range(1, len(places)):
        places[number] += places[number - 1]
    for node in nodes:
        result[places[membership[node]]] = node
        places[membership[node]] += 1


@helper
def prefetch_links(graph: AggregateGraph, node: int) -> None:
    """Ask for a node's links some turns ahead. Nodes come in no order, and waiting for memory is most of the work."""
    start = graph.start[node]
    for offset in (0, 16):
        prefetch(graph.neighbour, start + offset)
    for offset in (0, 8, 16, 24):
        prefetch(graph.weight, start + offset)
