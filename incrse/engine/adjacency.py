"""Kernels that find, add and remove edges, at the cost of the smaller end's degree at most."""

from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints
from incrse.base.jit import helper, kernel, prefetch
from incrse.engine.state import State


@helper
def find_link(state: State, u: int, v: int) -> int:
    """Where the link from u to v stands, or −1. While `links` is empty, it may be the link from v to u."""
    nodes = state.nodes
    near, far = (u, v) if nodes[u].count <= nodes[v].count else (v, u)
    start = nodes[near].start
    for at in range(start, start + nodes[near].count):
        if state.ends[np.uint64(at)] == far:
            return at if near == u or not len(state.links) else nodes[u].start + state.links[at].twin
    return -1


@helper
def weight_at(state: State, at: int, weighted: bool) -> float:
    """A link's weight, which in a graph without weights is not fetched."""
    return state.links[np.uint64(at)].weight if weighted else 1.0


@helper
def prefetch_links(state: State, nodes: Ints, position: int) -> None:
    """In a loop over nodes, much time goes on waiting for memory. So ask for later ones, and then for their links."""
    if position + 8 < len(nodes):
        prefetch(state.nodes, nodes[position + 8])
        start = state.nodes[nodes[position + 4]].start
        for offset in (0, 16, 32):
            prefetch(state.ends, start + offset)
        if state.totals[0].weighted_edges:
            for offset in (0, 5, 10, 15, 20):
                prefetch(state.links, start + offset)


@helper
def _copy(state: State, node: Any, start: int, ends: Ints, links: Any) -> None:
    for offset in range(node.count):
        source, target = np.uint64(node.start + offset), np.uint64(start + offset)
        ends[target] = state.ends[source]
        if len(links):
            links[target] = state.links[source]


@helper
def make_room(state: State, number: int) -> bool:
    """Make sure that a node can take one more link. False if the pool of links is full."""
    node, totals, links = state.nodes[number], state.totals[0], state.links
    if node.count < node.room:
        return True
    room = 2 * node.room + 4
    if totals.links_used + room > len(state.ends):
        return False
    _copy(state, node, totals.links_used, state.ends, links)
    node.start, node.room = totals.links_used, room
    totals.links_used += room
    return True


@helper
def _set_count(state: State, number: int, count: int) -> None:
    node, totals = state.nodes[number], state.totals[0]
    totals.nodes += (count > 0) - (node.count > 0)
    state.degree_histogram[node.count] -= 1
    state.degree_histogram[count] += 1
    node.count = count
    if count > totals.max_degree or state.degree_histogram[totals.max_degree] == 0:
        totals.max_degree = count


@helper
def connect(state: State, u: int, v: int, weight: float) -> None:
    """Add an edge that is not there, between nodes that have room for it."""
    for near, far in ((u, v), (v, u)):
        at = state.nodes[near].start + state.nodes[near].count
        state.ends[at] = far
        if len(state.links):
            state.links[at].twin, state.links[at].weight = state.nodes[far].count, weight
    for near in (u, v):
        _set_count(state, near, state.nodes[near].count + 1)
    state.totals[0].edges += 1
    state.totals[0].weighted_edges += weight != 1.0


@helper
def disconnect(state: State, u: int, v: int, at: int) -> None:
    """Remove the edge whose link from u stands at `at`. Each end's last link fills the gap."""
    nodes, links = state.nodes, state.links
    state.totals[0].edges -= 1
    state.totals[0].weighted_edges -= links[at].weight != 1.0
    for near, gap in ((u, at), (v, nodes[v].start + links[at].twin)):
        last = nodes[near].start + nodes[near].count - 1
        if gap != last:
            links[gap], state.ends[gap] = links[last], state.ends[last]
            links[nodes[state.ends[gap]].start + links[gap].twin].twin = gap - nodes[near].start
        _set_count(state, near, nodes[near].count - 1)


@kernel
def connect_all(state: State, edges: Edges) -> None:
    for row in range(len(edges.u)):
        connect(state, edges.u[row], edges.v[row], edges.weight[row])


@kernel
def copy_links(state: State, starts: Ints, ends: Ints, links: Any) -> None:
    """Copy each node's links to another pool, from its place in `starts`."""
    for number in range(len(state.nodes)):
        _copy(state, state.nodes[number], starts[number], ends, links)
