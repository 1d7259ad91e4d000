"""Which top-level groups of a run went over into which, by a split or a merge."""

import numpy as np

from incrse.base.arrays import Ints, pair_keys, sum_pairs
from incrse.evolution.membership_spells import replay_changes
from incrse.runs.recording import Recording
from incrse.static.encoding_tree import NONE


class Lineage:
    """A split is a flow that makes up most of its target. A merge is most of its source, and that group's end."""

    def __init__(self, run: Recording) -> None:
        found = [(np.array([-1]), np.array([0]))]  # no pair has this key, and every search finds something
        self._founders: set[tuple[int, int]] = set()
        for snapshot, (change, _, sizes) in enumerate(replay_changes(run)):
            moved = (change.before != NONE) & (change.after != NONE)
            source, target, count = sum_pairs(change.before[moved], change.after[moved])
            splits = 2 * count > sizes[target] - _count(change.after[~moved], target)
            merges = (2 * count > _count(change.before[moved], source)) & (sizes[source] == 0)
            keys = pair_keys(source, target)[splits | merges]
            found.append((keys, np.full(len(keys), snapshot)))
            ways = pair_keys(change.before[moved], change.after[moved])
            is_new = sizes[target] == _count(change.after, target)
            along = np.isin(ways, pair_keys(source, target)[splits & is_new])
            self._founders.update(zip(change.node[moved][along].tolist(), ways[along].tolist(), strict=True))
        pairs, snapshots = map(np.concatenate, zip(*found, strict=True))
        self._pairs, pair = np.unique(pairs, return_inverse=True)
        self._events = np.sort(pair_keys(pair[1:], snapshots[1:]))

    def founded(self, nodes: Ints, source: Ints, target: Ints) -> np.ndarray:
        """Whether each node was among those with which `target` began, as a split from `source`."""
        pairs = zip(nodes.tolist(), pair_keys(source, target).tolist(), strict=True)
        return np.array([pair in self._founders for pair in pairs], bool)

    def links(self, source: Ints, target: Ints, since: Ints, until: int) -> np.ndarray:
        """Whether a split or a merge led from `source` to `target` after the snapshots `since`, and by `until`."""
        keys = np.maximum(pair_keys(source, target), -1)
        pair = np.searchsorted(self._pairs, keys, side="right") - 1
        linked = (self._pairs[pair] == keys) & (pair > 0)
        pair, since = pair[linked], np.broadcast_to(since, keys.shape)[linked]
        before = np.searchsorted(self._events, pair_keys(pair, since), side="right")
        linked[linked] = before < np.searchsorted(self._events, pair_keys(pair, np.array(until)), side="right")
        return linked


def _count(values: Ints, wanted: Ints) -> Ints:
    values = np.sort(values)
    return np.searchsorted(values, wanted, side="right") - np.searchsorted(values, wanted)
