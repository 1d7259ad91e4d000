"""The part of `adaptive` that splits a group when it has come apart, on every level.

A connected group comes apart only where something has changed: each of its pieces then has an end of a removed edge,
or a neighbour of a node that left. A node that moves alone joins a neighbour. Nodes that a repair moves may not, so
they are looked at too, with an earlier member of the group that they go to. So searching from these nodes is enough.
"""

from collections.abc import Iterator

import numpy as np

from incrse.base.arrays import Ints
from incrse.engine.group_moves import GroupMoves, children_of, group_moves_to
from incrse.engine.searching import search
from incrse.engine.state import NO_MOVES, Changes, Moves
from incrse.engine.step import Round
from incrse.engine.structural_data import StructuralData
from incrse.static.connectivity import pin_links

_NOBODY = NO_MOVES.node


class Suspects:
    """Gathers, as a step goes on, the places where groups may have come apart."""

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

    def before_regrouping(self, change: GroupMoves, level: int) -> None:
        data = self._data
        groups = np.concatenate([change.targets, change.parents.parent])
        groups = groups[groups < data.next_id]
        first = groups[data.state.communities["rise"][groups] == data.height - 2 - level]
        for _ in range(data.height - 1 - level):
            first = data.state.communities["first"][first]
        self._starts.append(first)

    def after_regrouping(self, round_: Round) -> None:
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
            if level == 0 and has_fixed:  # the group of a label may have been in pieces already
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
    count = search(tuple(data.state), rise, starts, leavers, sources, searches)
    return data.state.queue[:count].copy(), searches[0, :count], searches[1].take(searches[0, :count]) == 0


def _split(data: StructuralData, level: int, groups: Ints, newcomers: Ints) -> GroupMoves | None:
    nodes = data.members(groups)
    piece = _search(data, data.height - 2 - level, nodes, _NOBODY, _NOBODY)[1]
    if level == 0:
        fixed, first = pin_links(data.state.nodes["pin"][nodes])
        united = np.arange(len(nodes))
        united[piece[fixed]] = piece[first]
        piece = united[piece]
    _, first, piece = np.unique(piece, return_index=True, return_inverse=True)
    children, child, sizes = children_of(data, level, nodes, newcomers)
    label = np.empty(len(children), np.int32)
    label[child] = first[piece]  # a piece goes by its first node, so the order of the links does not matter
    return group_moves_to(data, level, children, sizes, _NOBODY, label)
