"""Local moving: nodes go one at a time to the neighbouring group that lowers the cost most.

The kernels' inner loops have no branches, which a processor would guess badly, and use unsigned indices, which
spare Numba a test for negative ones.
"""

from math import log
from typing import Any

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import helper, int64, kernel
from incrse.static.aggregation import NEARLY_ZERO, TOLERANCE, AggregateGraph, Scratch, prefetch_links, sorted_by_group

_PATIENCE = 1000  # turns for each node, after which moving stops even if rounding should keep it going
_SMALL_GROUP = 8  # nodes; dissolving a larger group node by node hardly ever pays


@helper
def add_to_group(group: Any, volume: float, inner: float, size: int) -> None:
    """Negative amounts take a node out."""
    group.size += size
    group.volume += volume
    group.inner += inner
    if group.size == 0 or group.volume <= 0:
        group.volume = group.inner = group.log_volume = 0.0
    else:
        group.log_volume = log(group.volume)


@helper
def best_group(scratch: Scratch, count: int, volume: float, inner: float, cost: float) -> tuple[int, float, float]:
    """The candidate that a node joins for less than `cost` (or −1), its cost, and the node's edges into it."""
    best, best_k = -1, 0.0
    for position in range(count):
        other = np.uint32(scratch.candidates[position])
        group, k, scratch.weight_to[other] = scratch.groups[other], scratch.weight_to[other], 0.0
        brought, joint = 2 * k + inner, group.volume + volume
        # ln(1 + x) ≥ x / (1 + x) rules out most candidates without a logarithm.
        if (group.inner + brought) * volume < (cost - brought * group.log_volume) * joint:
            joining = (group.inner + brought) * log(joint) - group.inner * group.log_volume
            if joining < cost - TOLERANCE:
                best, best_k, cost = scratch.candidates[position], k, joining
    return best, cost, best_k


@helper
def _neighbouring_groups(
    graph: AggregateGraph, membership: Ints, node: int, scratch: Scratch
) -> tuple[int, float, float]:
    """Lists a node's other groups. Returns how many there are, its edges into its own, and the cost of staying."""
    own, weight_to, count = membership[node], scratch.weight_to, int64(0)
    weight_to[own] = NEARLY_ZERO  # not 0, so that it is not listed
    for at in range(graph.start[node], graph.end[node]):
        other = np.uint32(membership[np.uint32(graph.neighbour[np.uint64(at)])])
        scratch.candidates[np.uint64(count)] = other
        count += weight_to[other] == 0
        weight_to[other] += graph.weight[np.uint64(at)]
    home, k, weight_to[own] = scratch.groups[own], weight_to[own], 0.0
    staying = home.inner * home.log_volume
    if home.size > 1 and home.volume > graph.volume[node]:
        staying -= (home.inner - 2 * k - graph.inner[node]) * log(home.volume - graph.volume[node])
    return count, k, staying


@kernel
def add_inner_volumes(graph: AggregateGraph, membership: Ints, inner: Floats) -> None:
    """Add each group's inner volume to `inner`."""
    for node in range(len(membership)):
        own, total = membership[node], graph.inner[node]
        for at in range(graph.start[node], graph.end[node]):
            other = np.uint32(graph.neighbour[np.uint64(at)])
            # An anchor lists no links, so a link to one counts for both ends.
            total += graph.weight[np.uint64(at)] * ((membership[other] == own) << (other >= graph.free))
        inner[own] += total


@kernel
def move_nodes(graph: AggregateGraph, membership: Ints, inners: Floats, order: Ints, scratch: Scratch) -> float:
    """Move nodes, starting with those in `order`, to other groups or to empty ones. Returns the cost saved.

    `inners` has the groups' inner volumes at the start. At the end, `scratch.groups` describes the groups.
    """
    groups, queue, queued, size = scratch.groups, scratch.queue, scratch.queued, len(membership)
    for number in range(size):
        groups[number].volume, groups[number].inner, groups[number].size = 0.0, inners[number], 0
    for node in range(size):
        groups[membership[node]].volume += graph.volume[node]
        groups[membership[node]].size += 1
    unused = 0
    for number in range(size):
        add_to_group(groups[number], 0.0, 0.0, int64(0))
        scratch.unused[unused] = number
        unused += groups[number].size == 0

    head, tail, saved = 0, len(order), 0.0
    for position in range(tail):
        queue[position], queued[order[position]] = order[position], 1
    for _ in range(_PATIENCE * size):
        if head == tail:
            break
        if head + 4 < tail or tail < head < size - 4:
            prefetch_links(graph, queue[head + 4])
        node, head = queue[head], head + 1 if head < size else 0
        queued[node] = 0
        own, volume, inner = membership[node], graph.volume[node], graph.inner[node]
        home = groups[own]
        count, k, staying = _neighbouring_groups(graph, membership, node, scratch)
        staying -= graph.merge_penalty * volume * (home.size == 1)
        alone = inner * log(volume) if inner > 0 else 0.0
        leaves = home.size > 1 and alone < staying - TOLERANCE
        target, cost, target_k = best_group(scratch, count, volume, inner, alone if leaves else staying)
        if target < 0 and not leaves:
            continue
        if target < 0:
            unused -= 1
            target = scratch.unused[unused]
        saved += staying - cost
        membership[node] = target
        add_to_group(home, -volume, -2 * k - inner, int64(-1))
        add_to_group(groups[target], volume, 2 * target_k + inner, int64(1))
        scratch.unused[unused] = own
        unused += home.size == 0
        for at in range(graph.start[node], graph.end[node]):
            other = np.uint32(graph.neighbour[np.uint64(at)])
            wakes = (other < graph.free) & (membership[other] != target) & (queued[other] == 0)
            queue[np.uint64(tail)] = other  # the place at the tail is always free
            queued[other] |= wakes
            tail += wakes
            tail = tail if tail <= size else 0
    return saved


def dissolve_small_groups(graph: AggregateGraph, membership: Ints, scratch: Scratch) -> float:
    """Scatter each small group whose nodes gain by all leaving, though none would alone. Returns the cost saved.

    It must follow `move_nodes`, which leaves the groups' sums in `scratch`.
    """
    sizes = scratch.groups["size"][: len(membership)]
    small = (sizes > 1) & (sizes <= _SMALL_GROUP)
    small[membership[graph.free :]] = False  # an anchor cannot leave
    members = sorted_by_group(membership, np.flatnonzero(small.take(membership)).astype(np.int32), scratch)
    return _dissolve(graph, membership, members, scratch, np.empty((len(members), 2)))


@kernel
def _dissolve(graph: AggregateGraph, membership: Ints, members: Ints, scratch: Scratch, undo: Floats) -> float:
    """`members` lists some whole groups, one after another, and `undo` has a row for each of them."""
    groups, saved, end = scratch.groups, 0.0, 0
    while end < len(members):
        first, own = end, membership[members[end]]
        while end < len(members) and membership[members[end]] == own:
            end += 1
        gain, done = -graph.merge_penalty * groups[own].volume, first
        while done < end:
            node = members[done]
            volume, inner = graph.volume[node], graph.inner[node]
            count, k, staying = _neighbouring_groups(graph, membership, node, scratch)
            target, cost, target_k = best_group(scratch, count, volume, inner, np.inf)
            if target < 0:
                break
            undo[done, 0], undo[done, 1], membership[node] = 2 * k + inner, 2 * target_k + inner, target
            add_to_group(groups[own], -volume, -undo[done, 0], int64(-1))
            add_to_group(groups[target], volume, undo[done, 1], int64(1))
            gain += staying - cost
            done += 1
        if done == end and gain > TOLERANCE:
            saved += gain
            continue
        for at in range(first, done):
            node = members[at]
            add_to_group(groups[membership[node]], -graph.volume[node], -undo[at, 1], int64(-1))
            add_to_group(groups[own], graph.volume[node], undo[at, 0], int64(1))
            membership[node] = own
    return saved
