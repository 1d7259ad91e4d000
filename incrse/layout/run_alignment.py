"""Which snapshots and groups of one run stand for those of another, which may be cut differently."""

from collections.abc import Iterator

import numpy as np

from incrse.base.arrays import Ints, join_edges, sum_pairs
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.span_names import span_times
from incrse.runs.recording import replay
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE


def matching_snapshots(graph: DynamicGraph, other: DynamicGraph) -> Ints:
    """For each snapshot, the other graph's that holds its time. Without common times, the one as far through."""
    if graph.labels == other.labels[: len(graph)]:
        return np.arange(len(graph))
    own, theirs = span_times(graph), span_times(other)
    if own is None or theirs is None or own.dtype != theirs.dtype or own[-1] < theirs[0] or theirs[-1] < own[0]:
        return np.arange(len(graph)) * len(other) // len(graph)
    # The time of a span called "before …" is its start, and that of any other its end.
    starts = other.labels[-1].startswith("before ")
    return np.clip(np.searchsorted(theirs, own, "right" if starts else "left") - starts, 0, len(other) - 1)


def shared_memberships(run: Run, other: Run) -> Iterator[tuple[Ints, Ints]]:
    """For each snapshot of `run`, the top-level groups in both runs of the nodes that both have at that time."""
    numbers = {str(node): number for number, node in enumerate(other.graph.nodes)}
    twin = np.array([numbers.get(str(node), NONE) for node in run.graph.nodes], np.int64)
    others, reached, theirs = replay(other), -1, twin
    for own, wanted in zip(replay(run), matching_snapshots(run.graph, other.graph), strict=True):
        while reached < wanted:
            reached, theirs = reached + 1, np.append(next(others), NONE)[twin]
        both = (own != NONE) & (theirs != NONE)
        yield own[both], theirs[both]


def matching_groups(run: Run, other: Run) -> dict[int, tuple[int, bool]]:
    """For the other run's top-level groups: the one of `run` that shares most members, and whether that is mutual."""
    overlaps = sum_pairs(*join_edges(sum_pairs(*pair) for pair in shared_memberships(run, other)))
    own, theirs, _ = overlaps.take(np.argsort(overlaps.weight, kind="stable"))
    best_for_own, best_for_theirs = (
        dict(zip(a.tolist(), b.tolist(), strict=True)) for a, b in ((own, theirs), (theirs, own))
    )
    return {group: (match, best_for_own[match] == group) for group, match in best_for_theirs.items()}
