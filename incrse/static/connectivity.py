"""The connected components of groups. Cutting a group into its components never raises the entropy."""

import numpy as np

from incrse.base.arrays import Edges, Ints
from incrse.static.fixed_nodes import pin_links


def components_within(edges: Edges, membership: Ints, pins: Ints | None = None) -> Ints:
    """Each node's component, by the edges inside groups alone, numbered from 0. Nodes with one pin stay together."""
    from scipy.sparse import coo_matrix, csgraph

    inside = membership[edges.u] == membership[edges.v]
    u, v = edges.u[inside], edges.v[inside]
    if pins is not None:
        u, v = np.concatenate([(u, v), pin_links(pins)], axis=1)
    links = coo_matrix((np.ones(len(u)), (u, v)), (len(membership), len(membership)))
    return csgraph.connected_components(links, directed=False)[1]


def disconnected_groups(edges: Edges, membership: Ints) -> Ints:
    """The ids of the groups that are not connected. Nodes in no group have −1."""
    if len(edges.u) == 0:
        return membership[:0]
    component = components_within(edges, membership)
    group = np.empty(component.max() + 1, np.int32)
    group[component] = membership
    return np.flatnonzero(np.bincount(group[group >= 0]) > 1).astype(np.int32)
