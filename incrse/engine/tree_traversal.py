"""Kernels that traverse the encoding tree, and keep each group's linked list of children."""

from typing import Any

from incrse.base.arrays import Ints
from incrse.base.jit import helper, int32, kernel
from incrse.engine.state import State
from incrse.static.encoding_tree import NONE


@helper
def group_of(state: State, number: int, rise: int) -> int:
    """The group that holds a node, `rise` levels above its lowest."""
    group = state.membership[number]
    for _ in range(rise):
        group = state.communities[group].parent
    return group


@helper
def common_ancestor(state: State, one: int, other: int) -> int:
    """The lowest common ancestor of two lowest groups, or NONE for the root. An edge between them *meets* there."""
    for _ in range(state.totals[0].levels - 1):
        if one == other:
            break
        one, other = state.communities[one].parent, state.communities[other].parent
    return one if one == other else int32(NONE)


@helper
def attach_child(items: Any, number: int, holder: Any) -> None:
    """Put a node, or a group, first among the children of the group that is to hold it."""
    items[number].previous, items[number].next = NONE, holder.first if holder.size else NONE
    if holder.size:
        items[holder.first].previous = number
    holder.first = number


@helper
def detach_child(items: Any, number: int, holder: Any) -> None:
    item = items[number]
    if item.previous == NONE:
        holder.first = item.next
    else:
        items[item.previous].next = item.next
    if item.next != NONE:
        items[item.next].previous = item.previous


@helper
def first_member(state: State, group: int) -> int:
    if state.communities[group].size == 0:
        return int32(NONE)
    while state.communities[group].rise:
        group = state.communities[group].first
    return state.communities[group].first


@helper
def next_member(state: State, group: int, member: int) -> int:
    """The node that follows a member of a group of any level, or NONE."""
    if state.nodes[member].next != NONE:
        return state.nodes[member].next
    inside = state.membership[member]
    while inside != group:
        if state.communities[inside].next != NONE:
            return first_member(state, state.communities[inside].next)
        inside = state.communities[inside].parent
    return int32(NONE)


@kernel
def list_members(state: State, groups: Ints) -> int:
    """List in `state.queue` the nodes of some groups, each once, and return how many there are."""
    count = 0
    for group in groups:
        member = first_member(state, group)
        while member != NONE:
            state.queue[count] = member
            count += 1 - state.marks[member]
            state.marks[member] = 1
            member = next_member(state, group, member)
    for position in range(count):
        state.marks[state.queue[position]] = 0
    return count
