"""What the debugger in a notebook cell is given. It has no kernel to ask, so the scores are worked out beforehand."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from incrse.debugging.diagnosis import Diagnosis
from incrse.debugging.trace import Trace
from incrse.evolution.node_names import node_names
from incrse.view.scene import step_scene

MOST_TABLES = 400
"""How many tables of scores a cell holds: first the moves, then the choices to stay, then the nodes not asked."""

_MOST_CANDIDATES, _MOST_NAMED = 8, 12


def debugger_data(diagnosis: Diagnosis) -> dict[str, Any]:
    trace = diagnosis._trace
    shown, frames = trace.focus(), range(len(trace.rounds) + 1)
    return {
        "scene": step_scene([trace], [trace.run.title])[0],
        "status": diagnosis.status,
        "sentences": diagnosis._sentences,
        "iterations": diagnosis.iterations().to_dict("records"),
        "cycleStart": diagnosis.cycle_start,
        "coarseness": trace.run.coarseness,
        "first": next(iter(trace.movers()), None),
        "wakes": [_wakes(trace, frame, shown) for frame in frames],
        "scores": {f"{frame} {node}": _scores(trace, frame, node) for frame, node in _worth_scoring(trace, shown)},
    }


def outlook(
    trace: Trace, frame: int, node: int, table: pd.DataFrame, called: Callable[[int], str] = "community {}".format
) -> str:
    """What a node does with its table of scores, in words."""
    if not table["winner"].any():
        return "It has no placed neighbour at this frame, so it has nothing to choose from."
    best, ended = table[table["winner"]].iloc[0], frame == len(trace.rounds)
    if table.attrs["fixed"] and len(table) == 1:
        return f"It is fixed, so it stays in {called(best['community'])}."
    if trace.run.title == "naive":
        return f"Naive does not score. The best community for it would be {called(best['community'])}."
    if not ended and trace.rounds[frame].kind != "regroup" and node in trace.rounds[frame].involved:
        return f"In iteration {frame + 1} it " + ("stays." if best["own"] else f"goes to {called(best['community'])}.")
    wish = "stay" if best["own"] else f"go to {called(best['community'])}"
    return f"{'The step is over' if ended else 'It is not involved next'}. If it were asked, it would {wish}."


def _worth_scoring(trace: Trace, shown: np.ndarray) -> list[tuple[int, int]]:
    nodes = np.flatnonzero(shown & (trace.edges.degrees(len(shown)) > 0))
    worth = np.zeros((len(trace.rounds) + 1, len(nodes)))
    for frame, round_ in enumerate(trace.rounds):
        worth[frame] += 2 * np.isin(nodes, round_.moves.node) + np.isin(nodes, round_.involved)
    worth += 3 * np.isin(nodes, trace.movers()[:1])  # it is selected at first
    best = np.sort(np.argsort(-worth.ravel(), kind="stable")[:MOST_TABLES])
    return [(at // len(nodes), int(nodes[at % len(nodes)])) for at in best.tolist()]


def _scores(trace: Trace, frame: int, node: int) -> dict[str, Any]:
    table = trace.scores(frame, node)
    rows = sorted(table.to_dict("records"), key=lambda row: (not row["winner"], row["score"]))
    kept = [row for rank, row in enumerate(rows) if rank < _MOST_CANDIDATES or row["own"]]
    columns = ["community", "own", "winner", "k", "V", "g", "score", "entropy_change", "coarseness_term"]
    return {
        "text": f"d = {table.attrs['d']:.6g}, of W = {table.attrs['W']:.6g}. {outlook(trace, frame, node, table)}",
        "rows": [[row.get(column, 0) for column in columns] for row in kept],
        "more": len(rows) - len(kept),
    }


def _wakes(trace: Trace, frame: int, shown: np.ndarray) -> dict[int, list[str]]:
    """For each drawn node that was woken, who did it: also those who are not drawn."""
    wakers: dict[int, list[str]] = {}
    arcs, shown_as = trace.wakers(frame), node_names(trace.run.graph)
    for u, v in zip(*(ends.tolist() for ends in arcs.take(shown[arcs.v])[:2]), strict=True):
        wakers.setdefault(v, []).append(shown_as[u])
    more = {node: [f"{len(all_) - _MOST_NAMED:,} more"] for node, all_ in wakers.items() if len(all_) > _MOST_NAMED}
    return {node: names[:_MOST_NAMED] + more.get(node, []) for node, names in wakers.items()}
