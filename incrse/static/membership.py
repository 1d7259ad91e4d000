"""Renumbering and matching the groups of membership arrays, which hold the group of each node."""

import numpy as np

from incrse.base.arrays import Edges, Ints, sum_pairs
from incrse.static.encoding_tree import NONE


def consecutive(membership: Ints) -> tuple[Ints, int]:
    """The same groups numbered from 0, in the same order, and how many there are."""
    numbers = np.cumsum(np.bincount(membership) > 0, dtype=np.int32)
    return numbers.take(membership) - np.int32(1), int(numbers[-1])


def largest_first(membership: Ints) -> Ints:
    """The same groups numbered from 0 by size. Of equals, the one with the lowest node comes first."""
    _, first, membership, sizes = np.unique(membership, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[membership]


def by_supernode(membership: Ints, supernode: Ints) -> Ints:
    """The group of each supernode, where the nodes of a supernode all have the same."""
    result = np.empty(supernode.max() + 1, np.int32)
    result[supernode] = membership
    return result


def match_by_overlap(overlaps: Edges, count: int) -> Ints:
    """A one-to-one matching, made greedily, heaviest pair first: for each `v` below `count`, its `u` or NONE."""
    order = np.argsort(-overlaps.weight, kind="stable")
    partners, taken = dict[int, int](), set[int]()
    for u, v in zip(overlaps.u[order].tolist(), overlaps.v[order].tolist(), strict=True):
        if v not in partners and u not in taken:
            partners[v] = u
            taken.add(u)
    result = np.full(count, NONE, np.int32)
    result[list(partners)] = list(partners.values())
    return result


def inherit_ids(old: Ints, groups: Ints, new: np.ndarray, size: np.ndarray | int, next_id: int) -> Ints:
    """The id for each group number, where item i was in community `old[i]` and is now in `groups[i]`.

    An item stands for `size` nodes. Ids go to the largest overlaps first, so the larger part of a split or
    of a merge keeps its id; nodes that are `new` in this step only break ties. Groups left over get fresh
    ids from `next_id` on.
    """
    overlaps = sum_pairs(old, groups, np.where(new, 2.0**-30, size))
    ids = match_by_overlap(overlaps, groups.max(initial=NONE) + 1)
    fresh = np.unique(overlaps.v[ids[overlaps.v] == NONE])
    ids[fresh] = np.arange(next_id, next_id + len(fresh))
    return ids
