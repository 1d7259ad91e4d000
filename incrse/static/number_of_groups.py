"""A wanted number of groups: the coarseness that comes nearest, and the merges that make it exact."""

from collections.abc import Callable
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, simple_graph
from incrse.base.choices import MOST_COARSENESS
from incrse.base.errors import InputError, whole_number
from incrse.base.words import count_of
from incrse.static.connectivity import components_within
from incrse.static.entropy import code_length, partition_volumes
from incrse.static.membership import consecutive

HALVINGS = 8
"""How often the search halves the range of coarseness in which the wanted number lies."""

_MERGES_AT_ONCE = 1 / 16  # of those still needed, before the costs are worked out again


def read_k(k: Any, coarseness: float) -> int:
    if coarseness:
        raise InputError("Give k or a coarseness, not both: k picks the coarseness.")
    return whole_number("k", k, 1)


def search_coarseness(count_at: Callable[[float], float], k: int) -> dict[float, float]:
    """The number of groups at each coarseness that was tried on the way to `k`. A hit ends the search."""
    counts = {0.0: count_at(0.0)}
    way = float(np.sign(counts[0.0] - k))  # too many groups call for more coarseness
    near, far = 0.0, way
    while way and abs(far) <= MOST_COARSENESS:
        counts[far] = count_at(far)
        if np.sign(counts[far] - k) != way:
            break
        near, far = far, 2 * far
    for _ in range(HALVINGS):
        if far not in counts or counts[far] == k:
            break
        middle = (near + far) / 2
        counts[middle] = count_at(middle)
        near, far = (middle, far) if np.sign(counts[middle] - k) == way else (near, middle)
    return counts


def partition_into_k(k: int, edges: Edges, pins: Ints, partition_at: Callable[[float, Ints | None], Ints]) -> Ints:
    """`k` connected groups of a graph whose nodes all have edges.

    `partition_at(coarseness, start)` gives groups that are numbered from 0. Where no coarseness gives `k` of them,
    those of the nearest finer one are merged.
    """
    finest = _check_range(k, edges, pins)
    found: dict[float, Ints] = {}

    def count_at(coarseness: float) -> int:
        found[coarseness] = partition_at(coarseness, None)
        return int(found[coarseness].max()) + 1

    search_coarseness(count_at, k)
    enough = [at for at, membership in found.items() if membership.max() + 1 >= k]
    coarseness = min(enough, key=lambda at: (found[at].max(), -at), default=-float(MOST_COARSENESS))
    membership = found[coarseness] if enough else finest
    if membership.max() + 1 == k:
        return membership
    while membership.max() + 1 > k:
        membership = _merge_cheapest(edges, membership, pins, coarseness, int(membership.max()) + 1 - k)
    improved = partition_at(coarseness, membership)
    return improved if improved.max() + 1 == k else membership


def _check_range(k: int, edges: Edges, pins: Ints) -> Ints:
    """Raises `InputError` unless there can be `k` groups. Returns the partition that has most."""
    labels, component = len(np.unique(pins[pins > 0])), components_within(edges, np.zeros_like(pins))
    least, most = labels + len(np.setdiff1d(component, component[pins > 0])), labels + np.count_nonzero(pins == 0)
    if not least <= k <= most:
        cause = f"{count_of(int(component.max()) + 1, 'component')} and {count_of(len(pins), 'node')} with edges"
        cause += f", and {count_of(labels, 'fixed label')}" * (labels > 0)
        raise InputError(f"k must be from {least:,} to {most:,}, not {k:,}: the graph has {cause}.")
    return components_within(edges, np.arange(len(pins)), pins)


def _merge_cheapest(edges: Edges, membership: Ints, pins: Ints, coarseness: float, excess: int) -> Ints:
    """Merge some of the neighbouring groups for which that costs least."""
    volume, inner = partition_volumes(edges, membership)
    u, v, between = simple_graph(Edges(membership[edges.u], membership[edges.v], edges.weight))
    alone = code_length(inner, volume, volume.sum())
    together = code_length(inner[u] + inner[v] + 2 * between, volume[u] + volume[v], volume.sum())
    order = np.argsort(alone[u] + alone[v] - together - 2 * between * coarseness, kind="stable")
    has_label, into, wanted = (
        np.bincount(membership, pins) > 0,
        np.arange(len(volume)),
        max(1, excess * _MERGES_AT_ONCE),
    )

    def final(group: int) -> int:
        while into[group] != group:
            into[group] = into[into[group]]
            group = into[group]
        return group

    for pair in order:
        one, other = final(u[pair]), final(v[pair])
        if one != other and not (has_label[one] and has_label[other]):
            into[other], has_label[one], wanted = one, has_label[one] or has_label[other], wanted - 1
            if wanted < 1:
                break
    return consecutive(np.array([final(group) for group in range(len(into))]))[0][membership]
