"""The part of `adaptive` that splits a disconnected group into its components, on every level.

A connected group comes apart only where something has changed: each component then has an end of a removed edge, or a
neighbour of a node that left. A node that moves alone joins a neighbour. Nodes that the optimiser moves may not, so
they are looked at too, with an earlier member of the group that they go to. So searching from these nodes is enough.

A breadth-first search starts from each, and keeps to its group. All advance in turn, and two that meet become one (by
union-find). One that runs out of nodes has found a component. When a group has one search left, that need not go on.
So a group that is still connected is seldom read whole.
"""

from collections.abc import Iterator

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.jit import helper, int64, kernel
from incrse.engine.group_moves import GroupMoves, children_of, group_moves_to
from incrse.engine.state import NO_MOVES, Changes, Fields, Moves, State
from incrse.engine.step import Round
from incrse.engine.structural_data import StructuralData
from incrse.engine.tree_traversal import group_of
from incrse.static.encoding_tree import NONE
from incrse.static.fixed_nodes import pin_links

_NOBODY = NO_MOVES.node


class ConnectivityCheck:
    """Gathers, as a step goes on, the nodes to search from; and at its end gives the `splits`."""

    def __init__(self, data: StructuralData, changes: Changes, shifts: Moves) -> None:
        self._data, removed = data, changes.new == 0
        self._starts, self._leavers, self._sources = [changes.u[removed], changes.v[removed]], [_NOBODY], [_NOBODY]
        for left, entered in zip(data.paths(shifts.source), data.paths(shifts.target), strict=True):
            changed = left != entered
            self._leavers.append(shifts.node[changed])
            self._sources.append(left[changed])

    def add_groups(self, groups: Ints) -> None:
        """Look at these groups whole."""
        self._starts.append(self._data.members(groups))

    def before_group_moves(self, change: GroupMoves, level: int) -> None:
        """Look at one present member of each group that is about to be joined."""
        data = self._data
        groups = np.concatenate([change.targets, change.parents.parent])
        groups = groups[groups < data.next_id]
        first = groups[data.state.communities["rise"][groups] == data.height - 2 - level]
        for _ in range(data.height - 1 - level):
            first = data.state.communities["first"][first]
        self._starts.append(first)

    def after_group_moves(self, round_: Round) -> None:
        for moves in (round_.moves, round_.carried):
            self._starts.append(moves.node)
            self._leavers.append(moves.node)
            self._sources.append(moves.source)

    def splits(self, newcomers: Ints, has_fixed: bool) -> Iterator[GroupMoves | None]:
        """What splits the groups of each level, lowest first. Carry out each before asking for the next."""
        data = self._data
        starts, leavers, sources = map(np.concatenate, (self._starts, self._leavers, self._sources))
        for rise in range(data.height - 1):
            level = data.height - 2 - rise
            if level == 0 and has_fixed:  # the group of a label may have been disconnected already
                starts = np.concatenate([starts, data.fixed_nodes()])
            if not len(starts) and not len(leavers):
                continue
            communities = data.state.communities
            here = (communities["rise"][sources] == rise) & (communities["size"][sources] > 0)
            nodes, _, ended = _search(data, rise, starts, leavers[here], sources[here])
            if ended.any():
                broken = np.unique(data.paths(data.state.membership[nodes[ended]])[level])
                yield _split(data, level, broken, newcomers)


def _search(
    data: StructuralData, rise: int, starts: Ints, leavers: Ints, sources: Ints
) -> tuple[Ints, Ints, np.ndarray]:
    """The nodes that were reached, the search that reached each, and whether that one ran out of nodes."""
    searches = np.empty((2, len(data.state.nodes)), np.int32)
    starts, leavers, sources = (nodes.astype(np.int32, copy=False) for nodes in (starts, leavers, sources))
    count = _interleaved_search(tuple(data.state), rise, starts, leavers, sources, searches)
    return data.state.queue[:count].copy(), searches[0, :count], searches[1].take(searches[0, :count]) == 0


def _split(data: StructuralData, level: int, groups: Ints, newcomers: Ints) -> GroupMoves | None:
    nodes = data.members(groups)
    component = _search(data, data.height - 2 - level, nodes, _NOBODY, _NOBODY)[1]
    if level == 0:
        fixed, first = pin_links(data.state.nodes["pin"][nodes])
        united = np.arange(len(nodes))
        united[component[fixed]] = component[first]
        component = united[component]
    _, first, component = np.unique(component, return_index=True, return_inverse=True)
    children, child, sizes = children_of(data, level, nodes, newcomers)
    membership = np.empty(len(children), np.int32)
    membership[child] = first[
        component
    ]  # a component goes by its first node, so the order of the links does not matter
    return group_moves_to(data, level, children, sizes, _NOBODY, membership)


@kernel
def _interleaved_search(fields: Fields, rise: int, starts: Ints, leavers: Ints, sources: Ints, searches: Ints) -> int:
    """Search from `starts`, and from the neighbours that `leavers` have in `sources`, `rise` levels above the lowest.

    Returns how many nodes were reached. They are in `state.queue`, the starts first. For each, `searches[0]` has
    its search, and for each search `searches[1]` has the number of nodes that it has yet to look from.
    """
    state, count = State(*fields), int64(0)
    joined, waiting = searches[0], searches[1]
    for number in starts:
        count = _start_search(state, number, group_of(state, number, rise), searches, count)
    for row in range(len(leavers)):
        node = state.nodes[leavers[row]]
        for at in range(node.start, node.start + node.count):
            if group_of(state, state.ends[at], rise) == sources[row]:
                count = _start_search(state, state.ends[at], sources[row], searches, count)

    position = int64(0)
    while position < count:
        node, group = state.nodes[state.queue[position]], group_of(state, state.queue[position], rise)
        own, tally = _find_root(joined, position), state.tallies[group]  # `listed` counts the group's searches
        position += 1
        if tally.listed == 1:
            continue
        for at in range(node.start, node.start + node.count):
            other = state.ends[np.uint64(at)]
            if group_of(state, other, rise) != group:
                continue
            if not state.marks[other]:
                state.queue[count], state.marks[other], joined[count] = other, count + 1, own
                waiting[own] += 1
                count += 1
                continue
            met = _find_root(joined, int64(state.marks[other] - 1))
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
        state.tallies[group_of(state, state.queue[row], rise)].listed = 0
        joined[row] = _find_root(joined, row)
    return count


@helper
def _start_search(state: State, number: int, group: int, searches: Ints, count: int) -> int:
    if group == NONE or state.marks[number]:
        return count
    state.queue[count], state.marks[number], searches[0, count], searches[1, count] = number, count + 1, count, 1
    state.tallies[group].listed += 1
    return count + 1


@helper
def _find_root(joined: Ints, search: int) -> int:
    while joined[search] != search:
        joined[search] = joined[joined[search]]
        search = int64(joined[search])
    return search
