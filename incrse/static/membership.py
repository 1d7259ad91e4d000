"""Renumbering the groups of membership arrays, which hold the group of each node."""

import numpy as np

from incrse.base.arrays import Ints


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
