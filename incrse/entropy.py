"""The structural entropy of one graph, directed or not."""

from typing import Any

from incrse.base.graph_input import Partition, read_arcs, read_graph
from incrse.static.entropy import shannon, tree_entropy
from incrse.static.tree import Tree, read_tree


def structural_entropy(G: Any, partition: Partition | Tree | None = None) -> float:
    """The structural entropy of a networkx graph, in bits.

    With `d` a node's weighted degree and `W` the sum of all degrees, the one-dimensional entropy is

        H1 = −Σ (d/W) log(d/W)

    A partition, given as a list of sets or a node-to-label mapping, gives the two-dimensional entropy

        H = H1 − Σ (I/W) log(W/V)

    where `V` is a community's volume and `I` the part of it that stays inside. With a `Tree`, the sum is over the
    groups of every level, and each has its parent's volume in place of the `W` in the logarithm.
    Self-loops are left out.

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
    node_index, edges = read_graph(G)
    if partition is None:
        return shannon(edges.degrees(len(node_index.names)))
    return tree_entropy(edges, read_tree(partition, node_index.names, edges)[0])
