"""A run as a list of changes of group, frame by frame."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Ints
from incrse.runs.recording import frames, record_of
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE

ABSENT, UNPLACED = -1, -2  # in place of a group: not in the graph; in it, and yet to be given a group


class MembershipLog(NamedTuple):
    """Every change of a node's groups in one run, in order. Frame i is the rows up to `ends[i]`.

    A snapshot has one frame for its batch, and one more for each round. When a group gets a new parent, all
    its members get a row.
    """

    node: Ints
    paths: Ints  # by level and row: the node's group, or ABSENT, or UNPLACED
    ends: Ints
    snapshots: Ints  # of each frame

    def spans(self) -> tuple[Ints, Ints]:
        """The first and the last frame for which each row holds."""
        first = np.repeat(np.arange(len(self.ends)), np.diff(self.ends, prepend=0))
        last, order = np.full(len(first), len(self.ends) - 1), np.argsort(self.node, kind="stable")
        followed = self.node[order[1:]] == self.node[order[:-1]]
        last[order[:-1][followed]] = first[order[1:][followed]] - 1
        return first, last

    def last_frame(self, snapshot: int) -> int:
        return int(np.searchsorted(self.snapshots, snapshot, "right") - 1)

    def end_of(self, snapshot: int) -> int:
        return int(self.ends[self.last_frame(snapshot)])


def membership_log(run: Run, shown: np.ndarray | None) -> MembershipLog:
    """`shown` is a mask of the nodes to follow, if not all."""
    snapshots, nodes, paths = zip(*_changes(run, shown), strict=True)
    return MembershipLog(np.concatenate(nodes), np.hstack(paths), np.cumsum(list(map(len, nodes))), np.array(snapshots))


def _changes(run: Run, shown: np.ndarray | None) -> Iterator[tuple[int, Ints, Ints]]:
    edges, count = run.graph.spells().edges, len(run.graph.nodes)
    spell_counts = np.bincount(edges.u, minlength=count) + np.bincount(edges.v, minlength=count)
    known = np.full((run.height - 1, count), ABSENT, np.int32)
    for snapshot, frame, tree in frames(run):
        record = record_of(run.steps[snapshot])
        if frame:
            moved, parents = [record.rounds[frame - 1].moves.node], record.rounds[frame - 1].parents
        else:
            waiting = [round_.moves.node[round_.moves.source == NONE] for round_ in record.rounds]
            moved, parents = [record.left, record.founders.node, *waiting], record.parents
        if len(parents.group):
            moved.append(np.flatnonzero(np.isin(known, parents.group).any(axis=0)))
        nodes = np.unique(np.concatenate(moved))
        nodes = nodes[np.argsort(-spell_counts[nodes], kind="stable")]  # hubs get the inner slots
        paths = tree._replace(membership=tree.membership[nodes]).paths()
        if not frame:
            paths[:, (paths[-1] == NONE) & ~np.isin(nodes, record.left)] = UNPLACED
        real = (paths != known[:, nodes]).any(axis=0) & (True if shown is None else shown[nodes])
        known[:, nodes] = paths
        yield snapshot, nodes[real], paths[:, real]
