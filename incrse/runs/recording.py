"""What a run recorded. The later layers look inside runs and steps through these functions alone."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from incrse.base.arrays import Ints
from incrse.engine.settings import Settings
from incrse.engine.step import Step, names_of, record_of
from incrse.graph.dynamic import DynamicGraph
from incrse.static.nesting import NONE, Nesting

__all__ = [
    "Recording",
    "frames",
    "membership_at",
    "names_of",
    "nesting_at",
    "nestings",
    "record_of",
    "replay",
    "settings_of",
]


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


def settings_of(run: Recording) -> Settings:
    return run._settings


def frames(run: Recording) -> Iterator[tuple[int, int, Nesting]]:
    """The snapshot, the frame and the tree: frame 0 is the batch, and each later frame one round of moves.

    It is one tree, changed in place.
    """
    ids = record_of(run.steps[-1]).next_id
    nesting = Nesting(np.full(len(run.graph.nodes), NONE, np.int32), np.full(ids + 1, NONE, np.int32), run.height)
    for snapshot, step in enumerate(run.steps):
        for frame in record_of(step).play(nesting):
            yield snapshot, frame, nesting


def nestings(run: Recording) -> Iterator[Nesting]:
    """The tree after each snapshot. It is one tree, changed in place."""
    return (tree for at, frame, tree in frames(run) if frame == len(record_of(run.steps[at]).rounds))


def nesting_at(run: Recording, snapshot: int) -> Nesting:
    return next(islice(nestings(run), run.graph.position(snapshot), None))


def replay(run: Recording, level: int = 0) -> Iterator[Ints]:
    """The group of each node on one level, after each snapshot. The array may be changed in place."""
    return (nesting.level(level) for nesting in nestings(run))


def membership_at(run: Recording, snapshot: int, level: int = 0) -> Ints:
    return nesting_at(run, snapshot).level(level)
