"""The baseline: the paper's traditional offline algorithm (TOA), which starts afresh at every snapshot."""

import dataclasses
import time
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats
from incrse.base.choices import METHODS, read_coarseness
from incrse.base.progress import Progress, Reporter
from incrse.base.timing import without_gc
from incrse.engine import strategies
from incrse.engine.group_moves import GroupMoves
from incrse.engine.settings import Settings
from incrse.engine.step import Outcome
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import settings_of
from incrse.runs.run import Run, track_steps
from incrse.static.community_matching import inherit_ids
from incrse.static.encoding_tree import NONE, Parents
from incrse.static.entropy import tree_entropy
from incrse.static.from_scratch import FoundTree, tree_from_scratch

_SLOW_EDGES_A_SECOND = 5000

# A wait for another thread can be many times a short measurement, so such a one is the best of several.
_SHORT_SECONDS, _TRIES = 0.1, 3


def recompute(
    graph: DynamicGraph,
    method: str = "leiden",
    seed: int = 0,
    *,
    height: int = 2,
    coarseness: float = 0.0,
    progress: Progress = False,
) -> Run:
    """Partition every snapshot from scratch with a method of `find_communities`.

    The result is a run like any other. Each community takes the id of the one that it overlaps most in the
    snapshot before. `seconds` counts only the method and the entropy by its definition. Above `height` 2,
    another method than "entropy" makes the top level, and the entropy optimiser those under it. A `coarseness` is a
    term of the entropy, so it needs `method="entropy"` or "sem".
    """
    graph, settings = graph.undirected(), Settings("naive", method, seed=seed, height=height, coarseness=coarseness)
    read_coarseness(coarseness, method)
    steps = track_steps(graph, None, settings, progress, _from_scratch)
    return Run(graph, steps, settings, offline_title(method))


class Timings(NamedTuple):
    """Seconds to recompute each snapshot from scratch; NaN where it was not tried."""

    title: str
    seconds: Floats


def time_from_scratch(run: Run, budget: float, report: Reporter = lambda done, doing: None) -> Timings:
    """Time the run's initial method on as many snapshots as fit in `budget` seconds, spread over the run.

    Leiden stands in where Infomap or 2d-SEM would need the whole budget for one snapshot.
    """
    graph, method = run.graph, settings_of(run).initial
    if method in ("infomap", "sem") and max(step.edges for step in run.steps) > _SLOW_EDGES_A_SECOND * budget:
        method = "leiden"
    seconds, deadline = np.full(len(graph), np.nan), time.perf_counter() + budget
    # The last, then the middle, the quarters and so on.
    order = sorted(range(1, len(graph)), key=lambda at: (at != len(graph) - 1, -(at & -at)))
    for snapshot in order * _TRIES:
        if seconds[snapshot] > _SHORT_SECONDS:
            continue
        report(1 - (deadline - time.perf_counter()) / budget, f"snapshot {snapshot}")
        found = _measure(graph.edges(snapshot), len(graph.nodes), dataclasses.replace(settings_of(run), initial=method))
        seconds[snapshot] = np.fmin(seconds[snapshot], found.seconds)
        if time.perf_counter() > deadline:
            break
    return Timings(offline_title(method), seconds)


@without_gc()
def _measure(edges: Edges, nodes: int, settings: Settings) -> FoundTree:
    """A tree from scratch, and the time for it and its entropy."""
    found = tree_from_scratch(
        edges, nodes, settings.initial, settings.seed, settings.height, coarseness=settings.coarseness
    )
    began = time.perf_counter()
    tree_entropy(edges, found.tree)
    return found._replace(seconds=found.seconds + time.perf_counter() - began)


def offline_title(method: str) -> str:
    return f"{METHODS[method]} from scratch"


def _from_scratch(step: strategies.OpenStep) -> Outcome:
    strategies.naive(step)
    data = step.data
    old = data.tree()
    found, step.seconds = _measure(data.edges(), len(old.membership), step.settings)
    nodes = np.flatnonzero(old.membership != NONE).astype(np.int32)
    is_new, next_id, levels = np.isin(nodes, step.placed.node), data.next_id, []
    for before, groups in zip(old.paths()[:, nodes], found.paths()[:, nodes], strict=True):
        levels.append(inherit_ids(before, groups, is_new, 1, next_id)[groups])
        next_id = max(next_id, levels[-1].max(initial=NONE) + 1)
    paths = np.array(levels)
    groups, first = np.unique(paths[1:], return_index=True)
    parents = paths[:-1].ravel()[first]
    changed, moved = parents != old.parent[np.minimum(groups, old.ids)], paths[-1] != old.membership[nodes]
    step.regroup(GroupMoves(nodes[moved], paths[-1][moved], Parents(groups[changed], parents[changed])))
    return "converged"
