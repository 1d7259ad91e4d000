"""The state of a tracker: all that it needs to go on, as plain arrays."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, pair_keys
from incrse.base.errors import InputError
from incrse.base.graph_input import Partition
from incrse.base.node_index import MAX_WEIGHT
from incrse.static.encoding_tree import NONE, EncodingTree
from incrse.static.tree import Tree, read_tree


class TrackerState(NamedTuple):
    edges: Edges  # with u < v, in order
    tree: EncodingTree
    wear: Floats  # by id, for all that have been given out

    def check(self) -> None:
        """Raises `InputError` unless the kernels can safely work on this. For what comes from a file."""
        (u, v, weight), (membership, parent, _), wear = self
        sound = (
            all(column.ndim == 1 and column.dtype == np.int32 for column in (u, v, membership, parent))
            and len(u) == len(v) == len(weight)
            and len(wear) == len(parent) - 1
            and ((u >= 0) & (u < v) & (v < len(membership))).all()
            and (np.diff(pair_keys(u, v)) > 0).all()
            and ((weight > 0) & (weight <= 1e3 * MAX_WEIGHT)).all()
            and (np.isfinite(wear) & (wear >= 0)).all()
        )
        if not sound:
            raise InputError("Its edges, weights or wear are out of range.")
        if not np.array_equal(membership != NONE, self.edges.degrees(len(membership)) > 0):
            raise InputError("The nodes that have groups are not those that have edges.")
        self.tree.check()

    def without_ended_ids(self) -> "TrackerState":
        """The same, with the groups that exist numbered from 0 in the same order. That changes no later move."""
        membership, parent, height = self.tree
        alive = np.unique(self.tree.paths()[:, membership != NONE])
        new = np.full(len(parent), NONE, np.int32)
        new[alive] = np.arange(len(alive))
        return TrackerState(
            self.edges, EncodingTree(new[membership], new[parent[np.append(alive, NONE)]], height), self.wear[alive]
        )


def read_start(
    partition: Partition | Tree | None, names: Sequence[Hashable], edges: Edges, height: int | None
) -> tuple[EncodingTree | None, int]:
    """The groups that a tracker is to start from, and its height."""
    start, is_tree = (None, False) if partition is None else read_tree(partition, names, edges, partial=True)
    if start is None or not is_tree:
        return start, 2 if height is None else height
    if height not in (None, start.height):
        raise InputError(f"The tree has height {start.height}, and the height asked for is {height!r}: leave that out.")
    return start, start.height
