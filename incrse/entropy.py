"""Structural entropy by its definition. All logarithms are base 2."""

from typing import Any, NamedTuple

import numpy as np

from incrse.arrays import Edges, Floats, Ints
from incrse.numbering import Partition, read_arcs, read_graph, read_partition


def structural_entropy(G: Any, partition: Partition | None = None) -> float:
    """The structural entropy of a networkx graph, in bits.

    With `d` a node's weighted degree and `W` the sum of all degrees, the one-dimensional entropy is

        H1 = −Σ (d/W) log(d/W)

    A partition, given as a list of sets or a node-to-label mapping, gives the two-dimensional entropy

        H = H1 − Σ (I/W) log(W/V)

    where `V` is a community's volume and `I` the part of it that stays inside. Self-loops are left out.

    A directed graph without a partition gives the entropy of its random walk's stationary distribution, and
    must be strongly connected. With a partition, the two directions of a pair count as one edge.

    >>> import networkx as nx
    >>> round(structural_entropy(nx.barbell_graph(3, 0)), 6)
    2.556657
    >>> round(structural_entropy(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}]), 6)
    1.699514
    """
    if partition is None and hasattr(G, "is_directed") and G.is_directed():
        from incrse.directed.stationary import stationary_of_graph

        return shannon(stationary_of_graph(*read_arcs(G)))
    numbering, edges = read_graph(G)
    if partition is None:
        return shannon(edges.degrees(len(numbering.names)))
    return entropy_2d(edges, read_partition(partition, numbering.names, edges))


def shannon(amounts: Floats) -> float:
    """The entropy of the distribution that is in proportion to some amounts."""
    return float(surprise(amounts, amounts, amounts.sum()).sum() / amounts.sum()) if amounts.any() else 0.0


def entropy_2d(edges: Edges, membership: Ints) -> float:
    """The two-dimensional entropy. A node in community −1 counts as a community of its own."""
    degrees = edges.degrees(len(membership))
    if not degrees.any():
        return 0.0
    volume, inner = community_sums(edges, membership)
    return shannon(degrees) - float(surprise(inner, volume, degrees.sum()).sum() / degrees.sum())


class CommunitySums(NamedTuple):
    """By community id."""

    volume: Floats
    inner: Floats


def community_sums(edges: Edges, membership: Ints) -> CommunitySums:
    slots = membership.max(initial=-1) + 2  # the first slot takes the nodes that are in no community
    u, v = membership[edges.u] + 1, membership[edges.v] + 1
    volume = Edges(u, v, edges.weight).degrees(slots)
    return CommunitySums(volume[1:], Edges(u, v, edges.weight).take(u == v).degrees(slots)[1:])


def surprise(weight: Floats, part: Floats, whole: Floats | float) -> Floats:
    """The terms `weight · log(whole / part)`, which are 0 where the part is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(part > 0, weight * (np.log2(whole) - np.log2(part)), 0.0)
