"""What a run recorded. The later layers look inside runs and steps through these functions alone."""

from bisect import bisect_right
from collections import deque
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints, pair_keys
from incrse.engine.engine import MOST_FADE
from incrse.engine.settings import Settings
from incrse.engine.step import Step, names_of, record_of
from incrse.graph.dynamic import DynamicGraph
from incrse.static.encoding_tree import NONE, EncodingTree

__all__ = [
    "Recording",
    "fade_of",
    "fixed_labels",
    "frames",
    "membership_at",
    "names_of",
    "record_of",
    "replay",
    "settings_of",
    "tree_at",
    "trees",
    "wear_at",
]

_FRAME_COST = 500  # replaying a frame takes about as long as replaying this many moves more


class _Keyframe(NamedTuple):
    """The tree after a snapshot, without the nodes and groups that are absent then."""

    snapshot: int
    nodes: Ints
    paths: Ints


class Recording:
    """A dynamic graph, and one step for each of its snapshots."""

    def __init__(self, graph: DynamicGraph, steps: list[Step], settings: Settings, title: str) -> None:
        self.graph, self.steps, self.title = graph, steps, title
        self._settings = settings

    @property
    def height(self) -> int:
        """The height of the encoding tree; 2 for a partition."""
        return self._settings.height

    @property
    def coarseness(self) -> float:
        """The coarseness in bits, as it was given or as `k` picked it."""
        return self._settings.coarseness

    def __len__(self) -> int:
        return len(self.steps)

    # These two are made when first needed, and never change. So threads can share a run.

    @cached_property
    def _keyframes(self) -> list[_Keyframe]:
        """The tree after some snapshots. One is kept whenever replaying from the last would cost more than copying."""
        kept, cost = [], np.inf
        for snapshot, tree in enumerate(trees(self)):
            record = record_of(self.steps[snapshot])
            cost += sum(len(moves.node) + _FRAME_COST for moves in (record.founders, *(r.moves for r in record.rounds)))
            if cost >= self.steps[snapshot].nodes:
                nodes = np.flatnonzero(tree.membership != NONE).astype(np.int32)
                kept.append(_Keyframe(snapshot, nodes, tree._replace(membership=tree.membership[nodes]).paths()))
                cost = 0
        return kept

    @cached_property
    def _wear(self) -> tuple[Ints, Floats, Floats]:
        """Each wear that was recorded, in the order of its key (group, snapshot); and each snapshot's total fading."""
        groups, amounts = zip(*(record_of(step).wear for step in self.steps), strict=True)
        keys = pair_keys(np.concatenate(groups), np.repeat(np.arange(len(self)), list(map(len, groups))))
        order, ages = np.argsort(keys), np.cumsum([0.0, *(fade_of(self.graph, at) for at in range(1, len(self)))])
        return np.r_[-1, keys[order]], np.r_[0.0, np.concatenate(amounts)[order]], ages


def settings_of(run: Recording) -> Settings:
    return run._settings


def frames(run: Recording) -> Iterator[tuple[int, int, EncodingTree]]:
    """The snapshot, the frame and the tree: frame 0 is the batch, and each later frame one round of moves.

    It is one tree, changed in place.
    """
    tree = _empty_tree(run)
    for snapshot, step in enumerate(run.steps):
        for frame in record_of(step).play(tree):
            yield snapshot, frame, tree


def _empty_tree(run: Recording) -> EncodingTree:
    ids = record_of(run.steps[-1]).next_id
    return EncodingTree(np.full(len(run.graph.nodes), NONE, np.int32), np.full(ids + 1, NONE, np.int32), run.height)


def trees(run: Recording) -> Iterator[EncodingTree]:
    """The tree after each snapshot. It is one tree, changed in place."""
    return (tree for at, frame, tree in frames(run) if frame == len(record_of(run.steps[at]).rounds))


def tree_at(run: Recording, snapshot: int) -> EncodingTree:
    """The tree after a snapshot, as a copy of its own."""
    snapshot = run.graph.position(snapshot)
    kept, nodes, paths = run._keyframes[bisect_right(run._keyframes, snapshot, key=lambda each: each.snapshot) - 1]
    tree = _empty_tree(run)
    tree.membership[nodes], tree.parent[paths[1:]] = paths[-1], paths[:-1]
    for step in run.steps[kept + 1 : snapshot + 1]:
        deque(record_of(step).play(tree), 0)
    return tree


def replay(run: Recording, level: int = 0) -> Iterator[Ints]:
    """The group of each node on one level, after each snapshot. The array may be changed in place."""
    return (tree.level(level) for tree in trees(run))


def membership_at(run: Recording, snapshot: int, level: int = 0) -> Ints:
    return tree_at(run, snapshot).level(level)


def fixed_labels(run: Recording) -> list[dict[int, Hashable]]:
    """For each snapshot, the label of each top-level group that holds a fixed node, by id."""
    fixed = run._settings.fixed
    if not fixed:
        return [{} for _ in run.steps]
    numbers = [number for number, node in enumerate(run.graph.nodes) if node in fixed]
    labels = [fixed[run.graph.nodes[number]] for number in numbers]
    tops = (tree._replace(membership=tree.membership[numbers]).level(0).tolist() for tree in trees(run))
    return [{group: label for group, label in zip(top, labels, strict=True) if group != NONE} for top in tops]


def wear_at(run: Recording, snapshot: int, groups: Ints) -> Floats:
    """The wear with which some groups enter the step to a snapshot."""
    keys, amounts, ages = run._wear
    last = np.searchsorted(keys, pair_keys(groups, np.full(len(groups), snapshot))) - 1
    found = keys[last] >> 32 == groups
    return found * amounts[last] * 2.0 ** (ages[np.where(found, keys[last] & 0xFFFFFFFF, 0)] - ages[snapshot])


def fade_of(graph: DynamicGraph, snapshot: int) -> float:
    """The half-lives by which the engine fades the graph on the way to a snapshot."""
    ages = graph.ages
    return 0.0 if ages is None else min(float(ages[snapshot] - ages[snapshot - 1]), MOST_FADE)
