"""The directed entropy over the snapshots of a graph, and how one change spreads."""

import time
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, make_edges, pair_keys
from incrse.base.choices import DIRECTED_METHODS, check_choice
from incrse.base.errors import InputError, whole_number
from incrse.base.progress import Progress, reporting
from incrse.base.words import count_of
from incrse.directed.dynamic_walk import DynamicWalk, RunningEntropy
from incrse.directed.iteration import GlobalAggregation, LocalPropagation
from incrse.directed.out_arcs import distinct
from incrse.directed.stationary import RandomWalk, solve
from incrse.graph.changes import difference
from incrse.graph.components import largest_component
from incrse.graph.dynamic import DynamicGraph
from incrse.static.entropy import shannon

SETTLED = 1e-10
"""An iteration has settled when the next would move less than this much probability."""

_LEAST_OVERLAP = 1e-6  # so much of the old distribution must lie on the new graph, to go on from it
_MOST_ERROR = 1e-8  # an iteration that is checked, and is out by this much probability, gives way to the exact solution


def track_directed(
    graph: DynamicGraph,
    method: str = "exact",
    *,
    teleport: float = 0.0,
    max_iterations: int = 3000,
    progress: Progress = False,
) -> pd.DataFrame:
    """The one-dimensional entropy of each snapshot of a graph that was loaded with `directed=True`.

    `method` is "exact", "aggregation" (Global Aggregation) or "propagation" (Local Propagation); the last two
    go on from the snapshot before, and may end as "unsettled". Each snapshot is cut down to its largest
    strongly connected component, and `nodes_left_out` and `edges_left_out` say what that loses. With a
    `teleport` such as 0.15 the walk jumps to a random node with that chance, and nothing is left out.
    """
    check_choice("method", method, DIRECTED_METHODS)
    whole_number("The number of iterations", max_iterations, 1)
    _check(graph, teleport)
    tracker, rows = _WalkTracker(len(graph.nodes), method, float(teleport), max_iterations), []
    with reporting(progress) as report:
        for number, label in enumerate(graph.labels):
            report(number / len(graph), f"snapshot {number} of {len(graph) - 1}")
            row = tracker.step(graph.batch(number), 0.0 if graph.ages is None else graph.ages[number])
            rows.append({"snapshot": number, **row, "label": label})
    return pd.DataFrame(rows)


class _WalkTracker:
    """One method, from batch to batch. Local Propagation sees the whole graph only to start, or to be checked."""

    def __init__(self, nodes: int, method: str, teleport: float, max_iterations: int) -> None:
        self._method, self._max_iterations = method, max_iterations
        self._walk = DynamicWalk(nodes, teleport)
        self._running = RunningEntropy(self._walk)
        self._solver: GlobalAggregation | LocalPropagation
        self._start(RandomWalk.on(make_edges(), nodes), np.zeros(nodes))

    def step(self, batch: Edges, age: float) -> dict[str, object]:
        began, walk, running, solver = time.perf_counter(), self._walk, self._running, self._solver
        changed, iterations = walk.advance(batch, age), 0
        running.count(solver.x, distinct(changed.nodes, changed.flipped))
        if self._method == "exact" or running.total <= _LEAST_OVERLAP:
            self._start(whole := walk.whole(), solve(whole))
        else:
            if isinstance(solver, LocalPropagation):
                solver.update(changed)
            else:
                solver.change(walk.whole())
            while iterations < self._max_iterations and self._residual() > SETTLED:
                solver.iterate()
                iterations += 1
            running.count(solver.x, solver.moved() if isinstance(solver, LocalPropagation) else None)
            if running.may_mislead(self._residual() <= SETTLED):
                exact = solve(whole := walk.whole())
                if np.abs(_distribution(exact, whole) - _distribution(solver.x, whole)).sum() > _MOST_ERROR:
                    self._start(whole, exact)
        return {
            "nodes": walk.nodes,
            "edges": walk.arcs,
            "nodes_left_out": walk.left_out[0],
            "edges_left_out": walk.left_out[1],
            "entropy_1d": running.entropy,
            "iterations": iterations,
            "residual": (residual := self._residual()),
            "status": "settled" if residual <= SETTLED else "unsettled",
            "seconds": time.perf_counter() - began,
        }

    def _start(self, walk: RandomWalk, x: Floats) -> None:
        self._solver = (LocalPropagation if self._method == "propagation" else GlobalAggregation)(walk, x)
        self._running.count(x)

    def _residual(self) -> float:
        return self._solver.pending() / (self._solver.total or 1)


def left_out(table: pd.DataFrame) -> str:
    """What a table from `track_directed` does not cover, in words; or nothing."""
    if not table["nodes_left_out"].any():
        return ""
    if not table["nodes"].any():
        return (
            "No snapshot has a directed cycle, so the walk has no stationary distribution and all is left out. "
            "That is usual for citations, and for an undirected file that lists the smaller node first."
        )
    last = table.iloc[-1]
    return (
        "Only the largest strongly connected component counts. In the last snapshot that leaves out "
        f"{last.nodes_left_out:,} of {last.nodes + last.nodes_left_out:,} nodes and "
        f"{last.edges_left_out:,} of {last.edges + last.edges_left_out:,} arcs."
    )


def unsettled(table: pd.DataFrame) -> str:
    """Which of its values are only approximate, in words; or nothing."""
    if not (count := int((table["status"] == "unsettled").sum())):
        return ""
    return (
        f"{count_of(count, 'snapshot')} had not settled after {table['iterations'].max():,} iterations, so the entropy "
        "there is approximate. The exact method has no such limit."
    )


class Spread(NamedTuple):
    """How the change that leads to one snapshot travels, from the exact distribution before it."""

    names: list[str]
    arcs: Edges
    changed: Edges
    exact: Floats
    waves: list[Floats]  # by how much each node's probability changes in each iteration
    table: pd.DataFrame


def spread(graph: DynamicGraph, snapshot: int, *, teleport: float = 0.0, iterations: int = 40) -> Spread:
    """Run Local Propagation and Global Aggregation side by side on one change."""
    _check(graph, teleport)
    snapshot = whole_number("The snapshot", snapshot, 1, len(graph) - 1)
    old, walk = _walk(graph, snapshot - 1, teleport), _walk(graph, snapshot, teleport)
    start, exact = solve(old), _distribution(solve(walk), walk)
    if start[walk.present].sum() <= _LEAST_OVERLAP:
        raise InputError(
            f"Snapshots {snapshot - 1} and {snapshot} share no node that the walk visits, so nothing spreads."
        )
    local, everywhere = LocalPropagation(old, start), GlobalAggregation(old, start)
    everywhere.change(walk)
    touched, rows, waves = local.change(walk), [], []
    for iteration in range(1, iterations + 1):
        before = local.x.copy()
        next_touched, all_arcs = local.iterate(), everywhere.iterate()
        waves.append((local.x - before) / local.x.sum())
        row: dict[str, float] = {"iteration": iteration, "local_edges": touched, "global_edges": all_arcs}
        for name, solver in (("local", local), ("global", everywhere)):
            row[f"{name}_error"] = abs(shannon(_distribution(solver.x, walk)) - shannon(exact))
        rows.append(row | {"residual": local.pending() / local.x.sum()})
        touched = next_touched
    changed = difference(old.arcs, walk.arcs)
    if graph.ages is not None:  # an arc that only faded has not changed
        renewed = np.isin(keys := pair_keys(*changed[:2]), pair_keys(*graph.batch(snapshot)[:2]))
        changed = changed.take(renewed | (changed.weight == 0) | ~np.isin(keys, pair_keys(*old.arcs[:2])))
    return Spread([str(node) for node in graph.nodes], walk.arcs, changed, exact, waves, pd.DataFrame(rows))


def _check(graph: DynamicGraph, teleport: float) -> None:
    if not isinstance(graph, DynamicGraph) or not graph.directed:
        raise InputError("This needs a dynamic graph with directions: load it with directed=True.")
    if not isinstance(teleport, Real) or not 0 <= teleport < 1:
        raise InputError(f"The teleport chance must be at least 0 and below 1, such as 0.15, not {teleport!r}.")


def _walk(graph: DynamicGraph, snapshot: int, teleport: float) -> RandomWalk:
    arcs, nodes = graph.edges(snapshot), len(graph.nodes)
    return RandomWalk.on(arcs if teleport else largest_component(arcs, nodes, strong=True), nodes, teleport)


def _distribution(x: Floats, walk: RandomWalk) -> Floats:
    kept = np.where(walk.present, np.maximum(x, 0.0), 0.0)
    return kept / (kept.sum() or 1)
