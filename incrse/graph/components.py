"""Connected components."""

import numpy as np

from incrse.base.arrays import Edges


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
