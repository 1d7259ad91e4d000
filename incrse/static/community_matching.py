"""Matching the communities of two partitions by their overlap, so that they keep their ids over time."""

import numpy as np

from incrse.base.arrays import Edges, Ints, sum_pairs
from incrse.static.encoding_tree import NONE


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
