"""How much of a run is drawn, given its size. The player and the stills both go by this."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from incrse.runs.recording import record_of
from incrse.runs.run import Run

SMALL = 600
"""A graph that never has more nodes than this shows them all from the start."""

_MOST_FORCE_NODES, _MOST_FORCE_EDGES = 5000, 60_000
_FEW_NODES, _FEW_EDGES = 200, 1200  # up to these, the edges between discs are lines, and not bands
_CHURN = 0.2  # the share of the edges that a usual step removes


class LevelOfDetail(NamedTuple):
    small: bool  # nodes are drawn without zooming in
    banded: bool = False  # the edges between two discs are drawn as one band
    churns: bool = False  # so many edges come and go, as in a short window, that those are not marked
    force_layout: bool = False  # the player offers one


def level_of_detail(run: Run) -> LevelOfDetail:
    nodes, edges = max(step.nodes for step in run.steps), max(step.edges for step in run.steps)
    steps = [(before.edges, record_of(step).changes) for before, step in pairwise(run.steps) if before.edges]
    removed = [np.count_nonzero(changes.new == 0) / count for count, changes in steps]
    churns = bool(removed and np.median(removed) > _CHURN)
    return LevelOfDetail(
        nodes <= SMALL,
        nodes > _FEW_NODES or edges > _FEW_EDGES or (edges > _FEW_NODES and churns),
        churns,
        nodes <= _MOST_FORCE_NODES and edges <= _MOST_FORCE_EDGES and len(run.graph.nodes) <= 2 * _MOST_FORCE_NODES,
    )
