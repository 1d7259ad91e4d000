"""Tracking a small graph at once, where the engine has yet to be compiled."""

from typing import Any

from incrse.base.compiling import interpreting, is_cached, is_compiling
from incrse.engine import batch
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.run import Run, track

MOST_CHANGES = 10_000
"""Of all snapshots together. Plain Python tracks so many in about two seconds."""


def track_uncompiled(graph: DynamicGraph, **options: Any) -> Run | None:
    """The run of `track`, but that its `seconds` are not the engine's. None if there is nothing to gain by that."""
    if is_cached(batch.apply) and not is_compiling():
        return None
    if sum(len(graph.batch(snapshot).u) for snapshot in range(len(graph))) > MOST_CHANGES:
        return None
    with interpreting() as allowance:
        run = track(graph, **options)
    return run if allowance.seconds else None  # or it has been compiled after all, and can be timed properly
