"""The snapshots at which the structure of a run's graph really changed, and whether each change lasts."""

import copy
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.progress import Progress, Reporter, reporting
from incrse.base.words import listing
from incrse.evolution.caching import once_per_run
from incrse.evolution.change_points.score import LEAST_SCORE, Comparison
from incrse.evolution.change_points.window import ReferenceWindow, join_spans, normalised, stands_out
from incrse.evolution.group_names import name_in_sentence
from incrse.evolution.node_names import node_names, some_nodes
from incrse.graph.changes import weight_increases
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import Recording, replay
from incrse.static.encoding_tree import NONE

__all__ = ["LEAST_SCORE", "change_scores", "detect", "turning_points"]

_LATER = 4  # spans that help to position the nodes, without which a group that splits would still look like one
_NEARER = 0.45  # of a change's way, within which a segment is on one side of it; at a half, lasting changes pass
_REACH = 8  # segments on either side of a change that are looked at, which only bounds the work
_NAMED = 3  # groups, and nodes


class Change(NamedTuple):
    nodes: Ints  # those that moved, the farthest first
    moved: Floats
    lasting: bool


class Detection(NamedTuple):
    scores: Floats  # for each snapshot
    changes: dict[int, Change]  # by snapshot


def turning_points(run: Recording, *, progress: Progress = False) -> pd.DataFrame:
    """A row for each change point: its `snapshot`, `score`, `summary` and `label`, and whether it is `lasting`.

    The score says how far a snapshot's own edges take the nodes from their former partners. It must be beyond chance,
    and well above what is usual in this run. A change is not lasting if the groups come back after it, or with it,
    as they do around a school's lunch. All that depends on the graph alone; the run gives the summary its groups.

    >>> import incrse
    >>> turning_points(incrse.track(incrse.generate("term")))[["snapshot", "lasting"]].values.tolist()
    [[10, True], [20, True]]
    """
    scores, changes = _detection(run, progress)
    snapshots = list(changes)
    table = {
        "snapshot": np.array(snapshots, int),
        "score": scores[snapshots],
        "summary": pd.Series(once_per_run(run, "summaries", lambda: _summaries(run, changes)), dtype=str),
        "label": pd.Series([run.graph.labels[at] for at in snapshots], dtype=str),
        "lasting": np.array([change.lasting for change in changes.values()], bool),
    }
    return pd.DataFrame(table)


def change_scores(run: Recording) -> Floats:
    """The score of each snapshot; NaN where there was too little to judge by."""
    return _detection(run, False).scores


def _detection(run: Recording, progress: Progress) -> Detection:
    with reporting(progress) as report:
        return once_per_run(run, "change points", lambda: detect(run.graph, report))


def detect(graph: DynamicGraph, report: Reporter = lambda share, text: None) -> Detection:
    """It reads each span's own rows, so that neither fading nor hindsight smears a change over other snapshots."""
    spans = _spans(graph)
    window, scores, significant = ReferenceWindow(), np.full(len(graph), np.nan), {}
    for at, span in enumerate(spans):
        report(at / len(graph), f"looking for turning points in snapshot {at}")
        if comparison := window.add(span, join_spans(spans[at + 1 : at + 1 + _LATER])):
            scores[at] = comparison.score
            if comparison.is_significant:
                significant[at] = comparison
    found = {at: change for at, change in significant.items() if stands_out(change, np.delete(scores, at))}
    found = _once_each(found, spans)
    lasting = _lasting(found, spans)
    return Detection(scores, {at: Change(*_movers(found[at]), lasts) for at, lasts in zip(found, lasting, strict=True)})


def _spans(graph: DynamicGraph) -> list[Edges]:
    if graph.separate and (weight_increases(*graph.changes(), graph.ages) > 0).all():
        # Snapshots that came one by one, but only ever grow, were piled up by whoever made them.
        graph = copy.copy(graph)
        graph.separate = False
    return [normalised(graph.span_rows(snapshot)) for snapshot in range(len(graph))]


def _once_each(found: dict[int, Comparison], spans: list[Edges]) -> dict[int, Comparison]:
    """A change in the middle of a span goes part of the way in it and the rest in the next. The larger part stays."""
    parts = set()
    for at in found:
        if at - 1 in found:
            smaller = min(at - 1, at, key=lambda snapshot: found[snapshot].score)
            # The two together go at least twice as far as the smaller part, but no farther than a change of its own.
            if found[smaller].reached(spans[at]) - found[smaller].reached(spans[at - 2]) > 1.5:
                parts.add(smaller)
    return {at: change for at, change in found.items() if at not in parts}


def _lasting(found: dict[int, Comparison], spans: list[Edges]) -> list[bool]:
    """A change lasts unless a later segment undoes it, or an earlier one had made it: then it is itself a return.

    The segments are what lies between the change points.
    """
    segments = [join_spans(spans[start:end]) for start, end in pairwise([0, *found, len(spans)])]
    lasting = []
    for number, change in enumerate(found.values(), 1):
        way = change.reached(segments[number])
        undone = any(change.reached(later) < _NEARER * way for later in segments[number + 1 :][:_REACH])
        is_return = any(change.reached(earlier) > (1 - _NEARER) * way for earlier in segments[:number][-_REACH:])
        lasting.append(not (undone or is_return))
    return lasting


def _summaries(run: Recording, changes: dict[int, Change]) -> list[str]:
    """Each names the nodes that moved most, and the top groups that they were last in."""
    if not changes:
        return []
    names, homes, summaries = node_names(run.graph), np.full(len(run.graph.nodes), NONE), []
    for snapshot, membership in zip(range(max(changes) + 1), replay(run), strict=False):
        if snapshot in changes:
            nodes, moved, _ = changes[snapshot]
            groups = np.where(homes[nodes] == NONE, membership[nodes], homes[nodes])
            weights = np.bincount(groups[groups != NONE], moved[groups != NONE])
            leading = np.argsort(-weights, kind="stable")[:_NAMED]
            titles = [name_in_sentence(run, group) for group in leading.tolist() if weights[group] > weights.max() / 4]
            who = some_nodes([names[node] for node in nodes.tolist()], _NAMED)
            where = f", mainly in the {listing(titles, 'group')}" if titles else ""
            summaries.append(f"{who} changed whom they connect with{where.removesuffix('.')}.")
        np.copyto(homes, membership, where=membership != NONE)
    return summaries


def _movers(change: Comparison) -> tuple[Ints, Floats]:
    """The nodes that moved more than a fifth as far as the leaders, and farther than chance took any the other way."""
    order = np.argsort(-change.moved, kind="stable")
    moved = change.moved[order]
    count = max(np.count_nonzero(moved > max(moved[:_NAMED].mean() / 5, -moved[-_NAMED:].mean())), 1)
    return change.nodes[change.judged][order[:count]], moved[:count]
