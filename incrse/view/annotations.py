"""What the player adds to a scene once it is known: turning points, real switches of group, and unsure nodes."""

from collections import defaultdict
from typing import Any

import numpy as np

from incrse.base.progress import Progress, part, reporting
from incrse.base.words import count_of, listing
from incrse.evolution.change_points.detection import turning_points
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.membership_confidence import UNSURE, confidence_of
from incrse.evolution.node_names import node_names
from incrse.evolution.node_switches import switches_of
from incrse.runs.recording import replay
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE
from incrse.view.scene import packed

MOST_EDGES = 6_000_000
"""Of all snapshots together. A larger run gets its turning points only."""

_GROUPS, _NODES = 6, 3  # that are named in the sentences of one snapshot, and in each sentence


def annotations_of(run: Run, progress: Progress = False, most_edges: int = MOST_EDGES) -> dict[str, dict[str, Any]]:
    """By the snapshot's number as text, since they go to the player as JSON."""
    notes = defaultdict[str, dict[str, Any]](dict)
    with reporting(progress) as report:
        turns = turning_points(run, progress=part(report, 0, 3, "turning points"))
        for snapshot, summary, lasting in turns[["snapshot", "summary", "lasting"]].itertuples(index=False):
            notes[str(snapshot)] |= {"turningPoint": summary, "lasting": bool(lasting)}
        if sum(step.edges for step in run.steps) > most_edges:
            return dict(notes)
        for snapshot, (nodes, sentences) in switches_by_snapshot(run, part(report, 1, 3, "switches")).items():
            notes[str(snapshot)] |= {"switched": nodes, "switches": sentences}
        for snapshot, membership in enumerate(replay(run)):
            report((2 + snapshot / len(run)) / 3, "confidence")
            confidence, second = confidence_of(run.graph.edges(snapshot), membership)
            if len(unsure := np.flatnonzero(confidence < UNSURE)):
                notes[str(snapshot)] |= {"unsure": packed(unsure), "second": packed(second[unsure])}
    return dict(notes)


def switches_by_snapshot(run: Run, progress: Progress = False) -> dict[int, tuple[list[int], list[str]]]:
    """The nodes whose switch of group the map shows at a snapshot, and sentences on those who switched then.

    A run with a long memory shows a switch late, or at its end not at all. The sentence then says so.
    """
    found, names, groups = switches_of(run, progress), node_names(run.graph), names_of_groups(run)
    told, awaited = {}, np.full(len(names), NONE)
    for snapshot, membership in enumerate(replay(run)):
        now, joined = found.snapshot == snapshot, defaultdict[tuple[bool, int], list[str]](list)
        awaited[found.node[now]] = found.target[now]
        shown = np.flatnonzero((awaited == membership) & (awaited != NONE))
        awaited[shown] = NONE
        for node, target in zip(found.node[now].tolist(), found.target[now].tolist(), strict=True):
            joined[membership[node] != target, target].append(names[node])
        ranked = sorted(joined.items(), key=lambda item: (item[0][0], -len(item[1])))
        sentences = [
            f"{_some(movers)} moved to “{groups[target]}”{' (not yet on the map)' if late else ''}."
            for (late, target), movers in ranked[:_GROUPS]
        ]
        if rest := sum(len(movers) for _, movers in ranked[_GROUPS:]):
            sentences.append(f"{count_of(rest, 'more node')} moved elsewhere.")
        if sentences or len(shown):
            told[snapshot] = shown.tolist(), sentences
    return told


def _some(names: list[str]) -> str:
    """Such as "Texas and Oklahoma". A bare number would read as a count, so that gives "Nodes 4 and 7"."""
    noun, _, some = listing(names, "Node", _NODES + (len(names) == _NODES + 1)).partition(" ")
    return f"{noun} {some}" if names[0][:1].isdigit() else some
