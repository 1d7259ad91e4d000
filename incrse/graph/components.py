"""Connected components."""

import numpy as np

from incrse.base.arrays import Edges, join_edges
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
    count, snapshots, directed = len(graph.nodes), range(len(graph)), graph.directed

    def largest(snapshot: int) -> Edges:
        return largest_component(graph.edges(snapshot), count)

    result = graph.with_snapshots(map(largest, snapshots), directed=directed)
    if (faded := graph.without_hindsight) is not None:
        inside = (_on_nodes_of(largest(snapshot), faded.edges(snapshot), count) for snapshot in snapshots)
        result.without_hindsight = faded.with_snapshots(inside, directed=directed)
    return result


def _on_nodes_of(component: Edges, edges: Edges, nodes: int) -> Edges:
    """The edges within a component. A node that has none there, as --nearest can cause, keeps the component's."""
    inside = component.degrees(nodes) > 0
    edges = edges.take(inside[edges.u] & inside[edges.v])
    alone = edges.degrees(nodes) == 0
    return join_edges([edges, component.take(alone[component.u] | alone[component.v])])
