"""The experiments that run on any dynamic graph."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from incrse.base.choices import METHODS, PRESETS, STRATEGIES, check_choice
from incrse.base.errors import InputError
from incrse.base.progress import Progress, part, reporting
from incrse.evolution import turnover
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.baseline import offline_title, recompute
from incrse.runs.run import Run, track

# What a quick preset may cost, in edges summed over the snapshots, and in snapshots.
_QUICK_EDGES, _QUICK_SNAPSHOTS = {"baselines": 600_000, "iterations": 8_000_000, "threshold": 3_000_000}, 60
_QUICK_SLOW_METHODS = 100_000  # above this, a quick comparison leaves out Infomap and 2d-SEM


def baselines(
    graph: DynamicGraph,
    *,
    preset: str = "paper",
    methods: Sequence[str] | None = None,
    initial: str = "entropy",
    seed: int = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """Every strategy against recomputing from scratch (TOA) with each of `methods`, by default all.

    One row for each `method` and `snapshot`: `entropy`, the same less that of naive (`above_naive`), `seconds`,
    the `speedup` over Leiden from scratch (or over the first of `methods` if Leiden is not one), and the nodes
    that `changed` community. The "quick" preset keeps to the first snapshots, and the faster methods, of a
    large graph.
    """
    graph, cost = _within_preset(graph, preset, "baselines")
    if methods is None:
        slow = ("infomap", "sem") if preset == "quick" and cost > _QUICK_SLOW_METHODS else ()
        methods = [method for method in METHODS if method not in slow]
    for method in methods:
        check_choice("method", method, METHODS)
    calls = {name: partial(track, graph, strategy=name, initial=initial, seed=seed) for name in STRATEGIES}
    calls |= {offline_title(method): partial(recompute, graph, method, seed) for method in methods}
    return _covering(_baseline_table(_run_all(calls, progress)), graph)


def _baseline_table(runs: dict[str, Run]) -> pd.DataFrame:
    frames = {name: run.to_frame() for name, run in runs.items()}
    offline = [name for name in (offline_title("leiden"), *runs) if name in runs and name not in STRATEGIES]
    reference = frames[offline[0]]["seconds"] if offline else np.nan
    tables = [
        frame[["snapshot", "entropy", "communities", "seconds"]].assign(
            above_naive=frame["entropy"] - frames["naive"]["entropy"],
            speedup=(reference / frame["seconds"]).where(frame["snapshot"] > 0),
            changed=turnover(runs[name])["changed"],
        )
        for name, frame in frames.items()
    ]
    return pd.concat(tables, keys=frames, names=["method"]).reset_index(0).reset_index(drop=True)


def iterations(
    graph: DynamicGraph,
    *,
    preset: str = "paper",
    initial: str = "entropy",
    seed: int = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """`shift` with N = 3, 5, 7 and 9: the mean `entropy` and `seconds` of the updates, and how many `converged`."""
    graph, _ = _within_preset(graph, preset, "iterations")
    limits, start = (3, 5, 7, 9), _first_partition(graph, initial, seed)
    calls = {f"N = {n}": partial(track, graph, start, initial=initial, max_iterations=n, seed=seed) for n in limits}
    rows = []
    for limit, run in zip(limits, _run_all(calls, progress).values(), strict=True):
        updates = run.to_frame()[1:]
        converged = int((updates["status"] == "converged").sum())
        rows.append((limit, updates["entropy"].mean(), updates["seconds"].mean(), converged, len(updates)))
    return _covering(pd.DataFrame(rows, columns=["iterations", "entropy", "seconds", "converged", "updates"]), graph)


def threshold(
    graph: DynamicGraph,
    *,
    preset: str = "paper",
    initial: str = "entropy",
    seed: int = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """`naive` and `shift` with θ from 0 to 20%: the `updates` made, their total `seconds`, and the final `entropy`."""
    graph, _ = _within_preset(graph, preset, "threshold")
    start = _first_partition(graph, initial, seed)
    trials = [(strategy, share) for strategy in ("naive", "shift") for share in (0.0, 0.05, 0.1, 0.15, 0.2)]
    calls = {
        f"{strategy}, θ = {share:.0%}": partial(track, graph, start, strategy, initial, seed=seed, threshold=share)
        for strategy, share in trials
    }
    rows = []
    for trial, run in zip(trials, _run_all(calls, progress).values(), strict=True):
        applied = [step for step in run.steps[1:] if step.status != "held"]
        rows.append((*trial, len(applied), sum(step.seconds for step in applied), applied[-1].entropy))
    return _covering(pd.DataFrame(rows, columns=["strategy", "threshold", "updates", "seconds", "entropy"]), graph)


def _covering(table: pd.DataFrame, graph: DynamicGraph) -> pd.DataFrame:
    """Notes how many snapshots a table covers, which a quick preset may have cut down."""
    table.attrs["snapshots"] = len(graph)
    return table


def _first_partition(graph: DynamicGraph, initial: str, seed: int) -> Any:
    """Found once for all trials, as Infomap can take many times longer than they do."""
    return graph.partition or list(track(graph.head(1), initial=initial, seed=seed).communities().values())


def _run_all(calls: dict[str, Any], progress: Progress) -> dict[str, Run]:
    with reporting(progress) as report:
        return {
            name: call(progress=part(report, at, len(calls), name)) for at, (name, call) in enumerate(calls.items())
        }


def _within_preset(graph: DynamicGraph, preset: str, experiment: str) -> tuple[DynamicGraph, int]:
    """The snapshots that a preset covers, and their edges in all."""
    check_choice("preset", preset, PRESETS)
    if len(graph) < 2:
        raise InputError("An experiment needs at least two snapshots, and this graph has one.")
    graph = graph.undirected()
    _, start, end = graph.spells()
    sizes = np.cumsum(np.bincount(start, minlength=len(graph) + 1) - np.bincount(end, minlength=len(graph) + 1))
    costs, count = np.cumsum(sizes[:-1]), len(graph)
    if preset == "quick":
        count = max(min(int(np.searchsorted(costs, _QUICK_EDGES[experiment], "right")), _QUICK_SNAPSHOTS), 2)
    return graph.head(count), int(costs[count - 1])
