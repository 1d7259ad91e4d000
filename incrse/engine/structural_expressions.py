"""Kernels that keep degrees, volumes and the Structural Expressions in step with edges and moves (AIUA)."""

from math import inf, log2

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.jit import helper, int32, kernel
from incrse.engine.adjacency import prefetch_links, weight_at
from incrse.engine.state import Fields, State
from incrse.engine.tree_traversal import attach_child, common_ancestor, detach_child, first_member, next_member
from incrse.static.encoding_tree import NONE

COLLAPSE = 1e-7
"""A degree or a volume that falls below this share of its peak is added up afresh."""


@helper
def two_sum(high: float, low: float, value: float) -> tuple[float, float]:
    """Add to a number kept as two floats, of which the second gathers what rounding takes (Knuth's two-sum)."""
    total = high + value
    part = total - high
    return total, low + ((high - (total - part)) + (value - part))


@helper
def _replace(high: float, low: float, old: float, new: float) -> tuple[float, float]:
    """Replace one term of a sum."""
    high, low = two_sum(high, low, -old)
    high, low = two_sum(high, low, new)
    return two_sum(high, 0.0, low)


@helper
def _adjust(state: State, number: int, volume: float, inner: float) -> None:
    """Add to a community's volume and inner volume, and leave its terms for `refresh`."""
    community, totals = state.communities[number], state.totals[0]
    community.volume, community.volume_low = two_sum(community.volume, community.volume_low, volume)
    community.inner, community.inner_low = two_sum(community.inner, community.inner_low, inner)
    community.peak = max(community.peak, community.volume)
    if not community.dirty:
        community.dirty = 1
        state.dirty[totals.dirty] = number
        totals.dirty += 1


@helper
def count_edge(state: State, u: int, v: int, weight: float) -> None:
    """Count an edge in the statistics; a negative weight takes it out."""
    totals, met = state.totals[0], common_ancestor(state, state.membership[u], state.membership[v])
    totals.weight, totals.weight_low = two_sum(totals.weight, totals.weight_low, 2 * weight)
    totals.peak = max(totals.peak, totals.weight)
    for end in (u, v):
        node, group = state.nodes[end], state.membership[end]
        node.degree, node.degree_low = two_sum(node.degree, node.degree_low, weight)
        node.peak = max(node.peak, node.degree)
        while group != NONE:
            _adjust(state, group, weight, weight if group == met else 0.0)
            group = state.communities[group].parent


@helper
def refresh_node(state: State, number: int) -> None:
    """Replace a node's term in S_N."""
    node, totals = state.nodes[number], state.totals[0]
    if node.degree + node.degree_low < COLLAPSE * node.peak:
        node.degree = node.degree_low = 0.0
        for at in range(node.start, node.start + node.count):
            weight = weight_at(state, at, totals.weighted_edges > 0)
            node.degree, node.degree_low = two_sum(node.degree, node.degree_low, weight)
        node.peak = node.degree
    node.degree, node.degree_low = two_sum(node.degree, 0.0, node.degree_low)
    term = node.degree * log2(node.degree) if node.degree > 0 else 0.0
    totals.node_terms, totals.node_terms_low = _replace(totals.node_terms, totals.node_terms_low, node.term, term)
    node.term = term


@helper
def _recount(state: State, number: int) -> None:
    """Add up a dirty community's volume and inner volume from its members' edges."""
    community = state.communities[number]
    community.volume = community.volume_low = community.inner = community.inner_low = community.peak = 0.0
    member = first_member(state, number)
    while member != NONE:
        node = state.nodes[member]
        for at in range(node.start, node.start + node.count):
            weight = weight_at(state, at, state.totals[0].weighted_edges > 0)
            met = common_ancestor(state, state.membership[member], state.membership[state.ends[at]])
            _adjust(state, number, weight, weight if met == number else 0.0)
        member = next_member(state, number, member)


@helper
def refresh(state: State) -> None:
    """Replace the terms of the dirty communities in S_C and S_G."""
    totals, tree = state.totals[0], state.volume_minima
    for position in range(totals.dirty):
        number = state.dirty[position]
        community = state.communities[number]
        alive = community.size > 0
        if not alive or community.volume + community.volume_low < COLLAPSE * community.peak:
            _recount(state, number)
        community.volume, community.volume_low = two_sum(community.volume, 0.0, community.volume_low)
        community.inner, community.inner_low = two_sum(community.inner, 0.0, community.inner_low)
        community.log_volume = log2(community.volume) if alive else 0.0
        term = community.inner * community.log_volume
        totals.community_terms, totals.community_terms_low = _replace(
            totals.community_terms, totals.community_terms_low, community.term, term
        )
        totals.inner, totals.inner_low = _replace(totals.inner, totals.inner_low, community.counted, community.inner)
        community.term, community.counted, community.dirty = term, community.inner, 0

        at, volume = len(state.communities) + number, community.volume if alive else inf
        while at > 0 and tree[at] != volume:
            tree[at] = volume
            volume = volume if volume < tree[at ^ 1] else tree[at ^ 1]
            at >>= 1
    totals.dirty = 0
    totals.weight, totals.weight_low = two_sum(totals.weight, 0.0, totals.weight_low)


@helper
def _fingerprint(node: int, community: int) -> np.uint64:
    """A hash of one membership (the SplitMix64 mixer). Their XOR tells partitions apart."""
    mixed = np.uint64((node << 32) + community + 1)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@helper
def _leave(state: State, number: int, group: int) -> None:
    """Take a node out of a lowest group and those above it. A group that is left empty leaves its parent."""
    node, communities = state.nodes[number], state.communities
    detach_child(state.nodes, number, communities[group])
    while group != NONE:
        communities[group].volume_low -= node.degree_low
        _adjust(state, group, -node.degree, 0.0)
        communities[group].size -= 1
        parent = communities[group].parent
        if communities[group].size == 0:
            if parent == NONE:
                state.totals[0].communities -= 1
            else:
                detach_child(communities, group, communities[parent])
        group = parent


@helper
def _enter(state: State, number: int, group: int) -> None:
    node, communities, rise = state.nodes[number], state.communities, 0
    attach_child(state.nodes, number, communities[group])
    while group != NONE:
        communities[group].volume_low += node.degree_low
        _adjust(state, group, node.degree, 0.0)
        parent = communities[group].parent
        if communities[group].size == 0:
            communities[group].rise = rise
            if parent == NONE:
                state.totals[0].communities += 1
            else:
                attach_child(communities, group, communities[parent])
        communities[group].size += 1
        group, rise = parent, rise + 1


@helper
def move(state: State, number: int, target: int) -> None:
    """Put a node in another lowest group, or in none."""
    node, source, communities = state.nodes[number], state.membership[number], state.communities
    for at in range(node.start, node.start + node.count):
        other = state.membership[state.ends[at]]
        left, joined = common_ancestor(state, other, source), common_ancestor(state, other, target)
        if left != joined:  # both are on the node's paths, which `_leave` and `_enter` mark as dirty
            both_ends = 2 * weight_at(state, at, state.totals[0].weighted_edges > 0)
            for group, weight in ((left, -both_ends), (joined, both_ends)):
                if group != NONE:
                    community = communities[group]
                    community.inner, community.inner_low = two_sum(community.inner, community.inner_low, weight)
    if source != NONE:
        _leave(state, number, source)
    if target != NONE:
        _enter(state, number, target)
    state.membership[number] = target
    state.totals[0].fingerprint ^= _fingerprint(number, source) ^ _fingerprint(number, target)


@kernel
def move_all(fields: Fields, nodes: Ints, targets: Ints) -> None:
    state = State(*fields)
    for row in range(len(nodes)):
        prefetch_links(state, nodes, row)
        move(state, nodes[row], targets[row])
    refresh(state)


@kernel
def count_nodes(state: State) -> None:
    """Work out all degrees, W and S_N, in a state whose sums are 0 and whose nodes are unplaced."""
    weighted = state.totals[0].weighted_edges > 0
    for number in range(len(state.nodes)):
        node, totals = state.nodes[number], state.totals[0]
        for at in range(node.start, node.start + node.count):
            node.degree, node.degree_low = two_sum(node.degree, node.degree_low, weight_at(state, at, weighted))
        totals.weight, totals.weight_low = two_sum(totals.weight, totals.weight_low + node.degree_low, node.degree)
        node.peak, totals.peak = node.degree, totals.weight
        refresh_node(state, int32(number))
