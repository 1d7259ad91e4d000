"""Whether groups hold together. Cutting one into its connected pieces never raises the entropy."""

import numpy as np

from incrse.base.arrays import Edges, Ints


def components_within(edges: Edges, label: Ints, pins: Ints | None = None) -> Ints:
    """The connected piece of its group that each node is in, numbered from 0. Nodes with one pin stay together."""
    from scipy.sparse import coo_matrix, csgraph

    inside = label[edges.u] == label[edges.v]
    u, v = edges.u[inside], edges.v[inside]
    if pins is not None:
        u, v = np.concatenate([(u, v), pin_links(pins)], axis=1)
    links = coo_matrix((np.ones(len(u)), (u, v)), (len(label), len(label)))
    return csgraph.connected_components(links, directed=False)[1]


def pin_links(pins: Ints) -> tuple[Ints, Ints]:
    """The fixed nodes, and for each the first node that has the same pin."""
    nodes = np.flatnonzero(pins)
    _, first, same = np.unique(pins[nodes], return_index=True, return_inverse=True)
    return nodes, nodes[first][same]


def disconnected_groups(edges: Edges, membership: Ints) -> Ints:
    """The ids of the groups that are not connected. Nodes in no group have −1."""
    if len(edges.u) == 0:
        return membership[:0]
    piece = components_within(edges, membership)
    group = np.empty(piece.max() + 1, np.int32)
    group[piece] = membership
    return np.flatnonzero(np.bincount(group[group >= 0]) > 1).astype(np.int32)
