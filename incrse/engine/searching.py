"""The kernel that finds the pieces of a group that has come apart.

A search starts from each of some nodes and keeps to its group. All advance in turn, and two that meet become one. A
search that runs out of nodes has found a piece. When a group has one search left, that one need not go on. So a group
that still holds together is seldom read whole.
"""

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.jit import helper, int64, kernel
from incrse.engine.state import Parts, State
from incrse.static.encoding_tree import NONE


@helper
def _group_of(state: State, number: int, rise: int) -> int:
    group = state.membership[number]
    for _ in range(rise):
        group = state.communities[group].parent
    return group


@helper
def _leader(joined: Ints, search: int) -> int:
    while joined[search] != search:
        joined[search] = joined[joined[search]]
        search = int64(joined[search])
    return search


@helper
def _start(state: State, number: int, group: int, searches: Ints, count: int) -> int:
    if group == NONE or state.marks[number]:
        return count
    state.queue[count], state.marks[number], searches[0, count], searches[1, count] = number, count + 1, count, 1
    state.tallies[group].listed += 1
    return count + 1


@kernel
def search(parts: Parts, rise: int, starts: Ints, leavers: Ints, sources: Ints, searches: Ints) -> int:
    """Search from `starts`, and from the neighbours that `leavers` have in `sources`, `rise` levels above the lowest.

    Returns how many nodes were reached. They are in `state.queue`, the starts first. For each, `searches[0]` has
    its search, and for each search `searches[1]` has the number of nodes that it has yet to look from.
    """
    state, count = State(*parts), int64(0)
    joined, waiting = searches[0], searches[1]
    for number in starts:
        count = _start(state, number, _group_of(state, number, rise), searches, count)
    for row in range(len(leavers)):
        node = state.nodes[leavers[row]]
        for at in range(node.start, node.start + node.count):
            if _group_of(state, state.ends[at], rise) == sources[row]:
                count = _start(state, state.ends[at], sources[row], searches, count)

    position = int64(0)
    while position < count:
        node, group = state.nodes[state.queue[position]], _group_of(state, state.queue[position], rise)
        own, tally = _leader(joined, position), state.tallies[group]  # `listed` counts the group's searches
        position += 1
        if tally.listed == 1:
            continue
        for at in range(node.start, node.start + node.count):
            other = state.ends[np.uint64(at)]
            if _group_of(state, other, rise) != group:
                continue
            if not state.marks[other]:
                state.queue[count], state.marks[other], joined[count] = other, count + 1, own
                waiting[own] += 1
                count += 1
                continue
            met = _leader(joined, int64(state.marks[other] - 1))
            if met != own:
                joined[own] = met
                waiting[met] += waiting[own]
                own = met
                tally.listed -= 1
        if tally.listed > 1:
            waiting[own] -= 1
            tally.listed -= waiting[own] == 0

    for row in range(count):
        state.marks[state.queue[row]] = 0
        state.tallies[_group_of(state, state.queue[row], rise)].listed = 0
        joined[row] = _leader(joined, row)
    return count
