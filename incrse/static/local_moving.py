"""The optimiser's kernels, which move the nodes of a level between groups.

Their inner loops have no branches, which a processor would guess badly, and use unsigned indices, which spare
Numba a test for negative ones.
"""

from math import log
from typing import Any

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import helper, int64, kernel
from incrse.static.aggregation import NEARLY_ZERO, TOLERANCE, AggregateGraph, Scratch, prefetch_links

_PATIENCE = 1000  # turns for each node, after which moving stops even if rounding should keep it going


@helper
def _change(group: Any, volume: float, inner: float, size: int) -> None:
    group.size += size
    group.volume += volume
    group.inner += inner
    if group.size == 0 or group.volume <= 0:
        group.volume = group.inner = group.log_volume = 0.0
    else:
        group.log_volume = log(group.volume)


@helper
def _best(scratch: Scratch, count: int, volume: float, inner: float, cost: float) -> tuple[int, float, float]:
    """The candidate that a node joins for less than `cost` (or −1), its cost, and the node's edges into it."""
    best, best_k = -1, 0.0
    for position in range(count):
        other = np.uint32(scratch.candidates[position])
        group, k, scratch.pulls[other] = scratch.groups[other], scratch.pulls[other], 0.0
        brought, joint = 2 * k + inner, group.volume + volume
        # ln(1 + x) ≥ x / (1 + x) rules out most candidates without a logarithm.
        if (group.inner + brought) * volume < (cost - brought * group.log_volume) * joint:
            joining = (group.inner + brought) * log(joint) - group.inner * group.log_volume
            if joining < cost - TOLERANCE:
                best, best_k, cost = scratch.candidates[position], k, joining
    return best, cost, best_k


@helper
def _look_around(level: AggregateGraph, label: Ints, node: int, scratch: Scratch) -> tuple[int, float, float]:
    """Lists a node's other groups. Returns how many there are, its edges into its own, and the cost of staying."""
    own, pulls, count = label[node], scratch.pulls, int64(0)
    pulls[own] = NEARLY_ZERO  # not 0, so that it is not listed
    for at in range(level.start[node], level.end[node]):
        other = np.uint32(label[np.uint32(level.neighbour[np.uint64(at)])])
        scratch.candidates[np.uint64(count)] = other
        count += pulls[other] == 0
        pulls[other] += level.weight[np.uint64(at)]
    home, k, pulls[own] = scratch.groups[own], pulls[own], 0.0
    staying = home.inner * home.log_volume
    if home.size > 1 and home.volume > level.volume[node]:
        staying -= (home.inner - 2 * k - level.inner[node]) * log(home.volume - level.volume[node])
    return count, k, staying


@kernel
def add_inner_volumes(level: AggregateGraph, label: Ints, inner: Floats) -> None:
    """Add each group's inner volume to `inner`."""
    for node in range(len(label)):
        own, total = label[node], level.inner[node]
        for at in range(level.start[node], level.end[node]):
            other = np.uint32(level.neighbour[np.uint64(at)])
            # An anchor lists no links, so a link to one counts for both ends.
            total += level.weight[np.uint64(at)] * ((label[other] == own) << (other >= level.free))
        inner[own] += total


@kernel
def move_nodes(level: AggregateGraph, label: Ints, inners: Floats, order: Ints, scratch: Scratch) -> float:
    """Move nodes, starting with those in `order`, to other groups or to empty ones. Returns the cost saved.

    `inners` has the groups' inner volumes at the start. At the end, `scratch.groups` describes the groups.
    """
    groups, queue, queued, size = scratch.groups, scratch.queue, scratch.queued, len(label)
    for number in range(size):
        groups[number].volume, groups[number].inner, groups[number].size = 0.0, inners[number], 0
    for node in range(size):
        groups[label[node]].volume += level.volume[node]
        groups[label[node]].size += 1
    unused = 0
    for number in range(size):
        _change(groups[number], 0.0, 0.0, int64(0))
        scratch.unused[unused] = number
        unused += groups[number].size == 0

    head, tail, saved = 0, len(order), 0.0
    for position in range(tail):
        queue[position], queued[order[position]] = order[position], 1
    for _ in range(_PATIENCE * size):
        if head == tail:
            break
        if head + 4 < tail or tail < head < size - 4:
            prefetch_links(level, queue[head + 4])
        node, head = queue[head], head + 1 if head < size else 0
        queued[node] = 0
        own, volume, inner = label[node], level.volume[node], level.inner[node]
        home = groups[own]
        count, k, staying = _look_around(level, label, node, scratch)
        staying -= level.toll * volume * (home.size == 1)
        alone = inner * log(volume) if inner > 0 else 0.0
        leaves = home.size > 1 and alone < staying - TOLERANCE
        target, cost, target_k = _best(scratch, count, volume, inner, alone if leaves else staying)
        if target < 0 and not leaves:
            continue
        if target < 0:
            unused -= 1
            target = scratch.unused[unused]
        saved += staying - cost
        label[node] = target
        _change(home, -volume, -2 * k - inner, int64(-1))
        _change(groups[target], volume, 2 * target_k + inner, int64(1))
        scratch.unused[unused] = own
        unused += home.size == 0
        for at in range(level.start[node], level.end[node]):
            other = np.uint32(level.neighbour[np.uint64(at)])
            wakes = (other < level.free) & (label[other] != target) & (queued[other] == 0)
            queue[np.uint64(tail)] = other  # the place at the tail is always free
            queued[other] |= wakes
            tail += wakes
            tail = tail if tail <= size else 0
    return saved


@kernel
def dissolve(level: AggregateGraph, label: Ints, members: Ints, scratch: Scratch, undo: Floats) -> float:
    """Scatter each group whose nodes gain by all leaving, though none would alone. Returns the cost saved.

    It follows `move_nodes`. `members` lists some whole groups, one after another, and `undo` has a row for each node.
    """
    groups, saved, end = scratch.groups, 0.0, 0
    while end < len(members):
        first, own = end, label[members[end]]
        while end < len(members) and label[members[end]] == own:
            end += 1
        gain, done = -level.toll * groups[own].volume, first
        while done < end:
            node = members[done]
            volume, inner = level.volume[node], level.inner[node]
            count, k, staying = _look_around(level, label, node, scratch)
            target, cost, target_k = _best(scratch, count, volume, inner, np.inf)
            if target < 0:
                break
            undo[done, 0], undo[done, 1], label[node] = 2 * k + inner, 2 * target_k + inner, target
            _change(groups[own], -volume, -undo[done, 0], int64(-1))
            _change(groups[target], volume, undo[done, 1], int64(1))
            gain += staying - cost
            done += 1
        if done == end and gain > TOLERANCE:
            saved += gain
            continue
        for at in range(first, done):
            node = members[at]
            _change(groups[label[node]], -level.volume[node], -undo[at, 1], int64(-1))
            _change(groups[own], level.volume[node], undo[at, 0], int64(1))
            label[node] = own
    return saved


@kernel
def refine(level: AggregateGraph, label: Ints, order: Ints, scratch: Scratch, piece: Ints) -> None:
    """Cut each group into well-knit pieces: a node that is still alone joins the best piece of its group.

    `order` has the nodes group after group, so that the pieces in play stay at hand in the processor's cache.
    """
    groups, pulls = scratch.groups, scratch.pulls
    for node in range(len(piece)):
        piece[node] = node
        groups[node].volume = groups[node].inner = 0.0
        groups[node].size = 0
        _change(groups[node], level.volume[node], level.inner[node], int64(1))
    for position in range(len(order)):
        prefetch_links(level, order[min(position + 4, len(order) - 1)])
        node = order[position]
        home, own, count = groups[node], label[node], int64(0)
        if home.size > 1:
            continue
        pulls[node] = NEARLY_ZERO  # links that leave the group are counted here, and forgotten
        for at in range(level.start[node], level.end[node]):
            other = np.uint32(level.neighbour[np.uint64(at)])
            inside = (label[other] == own) & (other < level.free)
            other = np.uint32(node + inside * (piece[other] - node))
            scratch.candidates[np.uint64(count)] = other
            count += pulls[other] == 0
            pulls[other] += level.weight[np.uint64(at)]
        pulls[node] = 0.0
        target, _, k = _best(scratch, count, home.volume, home.inner, home.inner * home.log_volume)
        if target >= 0:
            piece[node] = target
            _change(groups[target], home.volume, 2 * k + home.inner, int64(1))
