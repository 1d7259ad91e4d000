"""Connected components."""

import numpy as np

from incrse.base.arrays import Edges
from incrse.graph.dynamic import DynamicGraph


def largest_component(edges: Edges, nodes: int, *, strong: bool = False) -> Edges:
    """The edges inside the component with the most nodes; of equals, the one with the lowest node."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if len(edges.u) == 0:
        return edges
    matrix = coo_array((np.ones(len(edges.u)), (edges.u, edges.v)), (nodes, nodes))
    _, label = connected_components(matrix, connection="strong" if strong else "weak")
    inside = label == label[np.bincount(label)[label].argmax()]
    return edges.take(inside[edges.u] & inside[edges.v])


def largest_components(graph: DynamicGraph) -> DynamicGraph:
    """The graph of each snapshot's largest component."""
    count, snapshots = len(graph.nodes), range(len(graph))

    def inside(part: DynamicGraph, snapshot: int) -> Edges:
        largest = largest_component(graph.edges(snapshot), count)
        if part is graph:
            return largest
        edges = part.edges(snapshot)
        return edges.take(largest.degrees(count)[edges.u] > 0)

    twin = graph.with_snapshots((inside(graph, t) for t in snapshots), directed=graph.directed)
    if (faded := graph.without_hindsight) is not None:
        twin.without_hindsight = faded.with_snapshots((inside(faded, t) for t in snapshots), directed=graph.directed)
    return twin
