"""Moves of many nodes, or of whole groups, at once: splits, merges and trades. Their round has the kind "regroup"."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Ints, pair_ends, pair_keys
from incrse.engine.state import Moves
from incrse.engine.step import Round
from incrse.engine.structural_data import StructuralData
from incrse.static.community_matching import inherit_ids
from incrse.static.encoding_tree import NONE, Parents


class GroupMoves(NamedTuple):
    """Nodes with the lowest groups that they go to, and groups with the parents that they go to."""

    nodes: Ints
    targets: Ints
    parents: Parents


def children_of(data: StructuralData, level: int, nodes: Ints, newcomers: Ints) -> tuple[Ints, Ints, np.ndarray]:
    """The children of the groups of a level that some nodes make up; each node's place among them; and their sizes.

    On the lowest level the children are the nodes. A size does not count the `newcomers`.
    """
    state = data.state
    state.marks[newcomers] = 1
    sizes = 1 - state.marks.take(nodes)
    state.marks[newcomers] = 0
    if level == data.height - 2:
        return nodes, np.arange(len(nodes)), sizes
    children, child = np.unique(data.paths(state.membership.take(nodes))[level + 1], return_inverse=True)
    return children, child, np.bincount(child, sizes)


def holders(data: StructuralData, level: int) -> Ints:
    """The group on a level that holds each child."""
    return data.state.membership if level == data.height - 2 else data.state.communities["parent"]


def group_moves_to(
    data: StructuralData, level: int, children: Ints, sizes: np.ndarray, anchors: Ints, groups: Ints
) -> GroupMoves | None:
    """What takes some children, and the whole groups that follow them as `anchors`, into `groups` of a level."""
    state, holder, count, lowest = data.state, holders(data, level), len(children), level == data.height - 2
    old, sizes = (
        np.concatenate([holder[children], anchors]),
        np.concatenate([sizes, state.communities["size"][anchors]]),
    )
    new = inherit_ids(old, groups, sizes == 0, sizes, data.next_id).take(groups)
    if np.array_equal(new, old):
        return None

    # An anchor that a larger group has joined takes that group's id.
    renamed = count + np.flatnonzero(new[count:] != anchors)
    followers = data.members(old[renamed])
    if not lowest:
        followers = np.unique(data.paths(state.membership[followers])[level + 1])
    moved = np.flatnonzero(new[:count] != old[:count])
    movers = np.concatenate([children[moved], followers])
    targets = np.concatenate([new[moved], new[renamed][np.searchsorted(old[renamed], holder[followers])]])

    fresh, first = np.unique(targets, return_index=True)
    founded = Parents(fresh, state.communities["parent"][holder[movers[first]]])
    founded = Parents._make(column[(fresh >= data.next_id) & (founded.parent != NONE)] for column in founded)
    if lowest:
        return GroupMoves(movers, targets, founded)
    parents = Parents(np.concatenate([founded.group, movers]), np.concatenate([founded.parent, targets]))
    return GroupMoves(movers[:0], movers[:0], parents)


def move_groups(data: StructuralData, change: GroupMoves) -> Moves:
    """Carry out the moves. Returns, for the levels above the lowest, who changed group there."""
    nodes, targets, parents = change
    membership = data.state.membership
    lifted = data.members(parents.group[parents.group < data.next_id])
    affected = np.union1d(nodes, lifted) if len(lifted) else nodes
    lowest = membership[affected]
    before = data.paths(lowest)[:-1]
    # A group changes its parent while it is empty, so all its sums follow from those of moving nodes.
    data.move(lifted, np.full(len(lifted), NONE))
    data.set_parents(parents)
    lowest[np.searchsorted(affected, nodes) if len(lifted) else slice(None)] = targets
    data.move(affected, lowest)
    after = data.paths(lowest)[:-1]
    levels, at = np.nonzero(before != after)
    return Moves(affected[at], before[levels, at], after[levels, at], np.full(len(at), np.nan))


def move_as_round(data: StructuralData, change: GroupMoves) -> Round:
    """Carry out the moves as one round, and name what each lot of nodes that went from one group to another did."""
    nodes, targets, parents = change
    first_new = data.next_id
    moves = Moves(nodes, data.state.membership[nodes], targets, np.full(len(nodes), np.nan))
    carried = move_groups(data, change)
    keys = np.unique(np.concatenate([pair_keys(each.source, each.target) for each in (moves, carried)]))
    (source, target), size = pair_ends(keys), data.state.communities["size"]
    kinds = np.where(size[source] == 0, "merge", "trade")
    kinds = np.where(target >= first_new, np.where(size[target] == 1, "alone", "split"), kinds)
    operations = list(zip(kinds.tolist(), source.tolist(), target.tolist(), strict=True))
    return Round("regroup", nodes[:0], moves, data.entropy, operations, parents, carried)
