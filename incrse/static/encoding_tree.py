"""An encoding tree on numbered nodes. A partition is the tree with one level of groups."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.errors import InputError, whole_number

NONE = -1
"""The group of a node that is absent or unplaced, and the parent of a group of the top level."""


class Parents(NamedTuple):
    """Groups, each with the group above it."""

    group: Ints
    parent: Ints


NO_PARENTS = Parents(np.zeros(0, np.int32), np.zeros(0, np.int32))


class EncodingTree(NamedTuple):
    """No two groups share an id, whatever their levels. Level 0 is the top, and level −1 the lowest."""

    membership: Ints  # the lowest group of each node
    parent: Ints  # by id, with a last place that holds NONE, so that NONE is its own parent
    height: int

    def level(self, level: int) -> Ints:
        """The group of each node on one level."""
        groups = self.membership
        for _ in range(self.height - 2 - level_number(level, self.height)):
            groups = self.parent[groups]
        return groups

    def paths(self) -> Ints:
        """A row for each level, top first, with the group of each node."""
        rows = [self.membership]
        for _ in range(self.height - 2):
            rows.append(self.parent[rows[-1]])
        return np.array(rows[::-1])

    @property
    def ids(self) -> int:
        """How many ids have been given out."""
        return len(self.parent) - 1

    def parents(self) -> Parents:
        """Every group that has a parent."""
        groups = np.flatnonzero(self.parent != NONE).astype(np.int32)
        return Parents(groups, self.parent[groups])

    def check(self) -> None:
        """Raises `InputError` unless this is a tree of its height. For what comes from a file."""
        sound = all(((ids >= NONE) & (ids < self.ids)).all() for ids in (self.membership, self.parent))
        if sound and self.parent[NONE] == NONE:
            levels = [np.unique(level[self.membership != NONE]) for level in self.paths()]
            groups = np.concatenate(levels)
            if NONE not in groups and (self.parent[levels[0]] == NONE).all() and len(np.unique(groups)) == len(groups):
                return
        raise InputError(f"Its groups do not make a tree of height {self.height}.")

    def copy(self) -> "EncodingTree":
        return EncodingTree(self.membership.copy(), self.parent.copy(), self.height)


def tree_of_levels(levels: Sequence[Ints]) -> EncodingTree:
    """The tree of levels that nest, top first. Each level's ids go on from where those of the one above end."""
    firsts = np.cumsum([0, *(level.max(initial=NONE) + 1 for level in levels)])
    paths = [np.where(level == NONE, NONE, level + first) for level, first in zip(levels, firsts, strict=False)]
    return tree_of_paths(paths, firsts[-1])


def tree_of_paths(paths: Sequence[Ints] | Ints, ids: int) -> EncodingTree:
    """The inverse of `EncodingTree.paths`, for groups whose ids are below `ids`."""
    parent = np.full(ids + 1, NONE, np.int32)
    for upper, lower in pairwise(paths):
        parent[lower] = upper
    return EncodingTree(paths[-1].astype(np.int32), parent, len(paths) + 1)


def level_number(level: int, height: int) -> int:
    """The number from the top of a level that may be counted from the end."""
    return whole_number(f"At height {height}, the level", level, 1 - height, height - 2) % (height - 1)
