"""The snapshots at which the structure of a run's graph really changed."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.progress import Progress, Report, reporting
from incrse.base.words import listing
from incrse.engine.step import record_of
from incrse.evolution.caching import once
from incrse.evolution.change_points.history import LEAST_SCORE, Memory, Reading, _observed, keys_of
from incrse.evolution.change_points.lasting import lasting
from incrse.evolution.change_points.online import Scores
from incrse.evolution.naming import node_names, titled
from incrse.runs.recording import Recording, replay
from incrse.static.nesting import NONE

__all__ = ["LEAST_SCORE", "change_scores", "turning_points"]

_NAMED = 3  # groups, and nodes


class Involved(NamedTuple):
    nodes: Ints  # the most involved first
    moved: Floats


class Survey(NamedTuple):
    scores: Floats  # for each snapshot; NaN where there was too little to judge by
    turns: dict[int, Involved]


def turning_points(run: Recording, *, progress: Progress = False) -> pd.DataFrame:
    """A row for each snapshot where the structure really changed: `snapshot`, `score`, `summary`, `label`, `lasting`.

    The score says how far the nodes' new edges take them from their former company. It must be beyond chance, and
    well above what is usual in this run. That depends on the graph alone; the run gives the summary its groups.

    >>> import incrse
    >>> turning_points(incrse.track(incrse.generate("term")))["snapshot"].tolist()
    [10, 20]
    """
    scores, turns = survey(run, progress)
    snapshots = list(turns)
    table = {
        "snapshot": np.array(snapshots, int),
        "score": scores[snapshots],
        "summary": pd.Series(once(run, "summaries", lambda: _summaries(run, turns)), dtype=str),
        "label": pd.Series([run.graph.labels[at] for at in snapshots], dtype=str),
        "lasting": np.array(once(run, "lasting", lambda: _lasting(run, snapshots)), bool),
    }
    return pd.DataFrame(table)


def change_scores(run: Recording) -> Floats:
    """The score of each snapshot; NaN where there was too little to judge by."""
    return survey(run).scores


def _lasting(run: Recording, snapshots: list[int]) -> list[bool]:
    keys, spans = keys_of(range(len(run.graph.nodes))).take, [run.graph.edges(0)]
    for u, v, old, new in (record_of(step).changes for step in run.steps[1:]):
        spans.append(Edges(u, v, new - old).take(new > old))
    return lasting(snapshots, [_observed(span, keys) for span in spans]) if snapshots else []


def survey(run: Recording, progress: Progress = False) -> Survey:
    with reporting(progress) as report:
        return once(run, "survey", lambda: _survey(run, report))


def _survey(run: Recording, report: Report) -> Survey:
    graph, memory, usual = run.graph, Memory(), Scores()
    keys, scores = keys_of(range(len(graph.nodes))), np.full(len(run), np.nan)
    order, sure, judged = np.argsort(keys), {}, 0
    for snapshot, step in enumerate(run.steps):
        report(snapshot / len(run), f"looking for turning points in snapshot {snapshot}")
        reading = memory.read(
            step, partial(graph.edges, snapshot), keys.take, thorough=True, fades=graph.ages is not None
        )
        usual.add(reading, step)
        at = judged if reading.late and judged not in sure else snapshot
        scores[at], judged = reading.score, judged if np.isnan(reading.score) else snapshot
        if reading.is_sure:
            sure[at] = _involved(reading)

    turns: dict[int, Involved] = {}
    for at, reading in sure.items():
        # A change within a span shows in two snapshots. The weaker echo is left out.
        if usual.stands_out(reading) and not (at - 1 in turns and scores[at - 1] > scores[at]):
            turns[at] = Involved(order[np.searchsorted(keys, reading.nodes, sorter=order)], reading.involvement)
    return Survey(scores, turns)


def _involved(reading: Reading) -> Reading:
    """With only the nodes that moved most: those above a fifth of the leaders' involvement, and above chance."""
    order = np.argsort(-reading.involvement, kind="stable")
    moved = reading.involvement[order]
    count = max(np.count_nonzero(moved > max(moved[:_NAMED].mean() / 5, -moved[-_NAMED:].mean())), 1)
    return reading._replace(nodes=reading.nodes[order[:count]], involvement=moved[:count])


def _summaries(run: Recording, turns: dict[int, Involved]) -> list[str]:
    """Each names the top groups that the involved nodes were last in, and the leading nodes."""
    if not turns:
        return []
    names, homes, summaries = node_names(run.graph), np.full(len(run.graph.nodes), NONE), []
    for snapshot, membership in zip(range(max(turns) + 1), replay(run), strict=False):
        if snapshot in turns:
            nodes, moved = turns[snapshot]
            groups = np.where(homes[nodes] == NONE, membership[nodes], homes[nodes])
            weights = np.bincount(groups[groups != NONE], moved[groups != NONE])
            leading = np.argsort(-weights, kind="stable")[:_NAMED]
            titles = [titled(run, group) for group in leading.tolist() if weights[group] > weights.max() / 4]
            who = listing([names[node] for node in nodes.tolist()], "node", _NAMED)
            where = f", most of all in {listing(titles, 'group').partition(' ')[2]}" if titles else ""
            summaries.append(f"New company for {who}{where}.")
        np.copyto(homes, membership, where=membership != NONE)
    return summaries
