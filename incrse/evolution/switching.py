"""Who really changed group, and when."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Floats, Ints, pair_keys
from incrse.base.progress import Progress, Report, reporting
from incrse.evolution import decoding
from incrse.evolution.caching import once
from incrse.evolution.decoding import Path, Span, decode, spans_of
from incrse.evolution.naming import group_column, name_column, node_column
from incrse.evolution.stays import Whereabouts, stays_of
from incrse.runs.recording import Recording
from incrse.static.nesting import NONE


class Switches(NamedTuple):
    node: Ints
    snapshot: Ints
    source: Ints
    target: Ints
    confidence: Floats


def switches(run: Recording, *, progress: Progress = False) -> pd.DataFrame:
    """A row for each real change of top-level group, in order of time.

    The `node` leaves `source` and joins `target` at `snapshot`, with a `confidence` from 0 to 1. `name` is the
    node's, and `when` that of the span. Flicker is left out, and so is being carried along by a merge or a split.

    >>> import incrse
    >>> switches(incrse.track(incrse.generate("defect")))[["node", "source_name", "target_name"]].to_numpy().tolist()
    [['16', 'C', 'D']]
    """
    found, graph = switches_of(run, progress), run.graph
    columns = {
        "node": node_column(graph, found.node),
        "snapshot": found.snapshot,
        "label": pd.Series([graph.labels[at] for at in found.snapshot], dtype=str),
        "source": found.source,
        "source_name": group_column(run, found.source),
        "target": found.target,
        "target_name": group_column(run, found.target),
        "confidence": found.confidence,
        "name": name_column(graph, found.node),
        "when": pd.Series([graph.labels[at] for at in found.snapshot], dtype=str),
    }
    return pd.DataFrame(columns)


def switches_of(run: Recording, progress: Progress = False) -> Switches:
    with reporting(progress) as report:
        return once(run, "switches", lambda: _find(run, report))


def _find(run: Recording, report: Report) -> Switches:
    spans = list(spans_of(run, report))
    path = decode(run, spans, decoding.COST)
    # A leg is the part of a node's path from one paid change to the next.
    begins = path.switched | (np.diff(path.node, prepend=-1) != 0)
    leg = np.cumsum(begins) - 1
    rows = np.flatnonzero(path.switched & (path.group != NONE) & (np.roll(path.group, 1) != NONE))
    odds = _log_odds(spans, path, leg, rows) - decoding.COST
    found = Switches(
        path.node[rows], path.snapshot[rows], path.group[rows - 1], path.group[rows], 1 / (1 + np.exp(-odds))
    )
    real = np.flatnonzero(~_is_carried(run, path, leg, rows))
    real = real[np.argsort(found.snapshot[real], kind="stable")]
    return Switches(*(column[real] for column in found))


def _sides(leg: Ints, rows: Ints) -> list[tuple[Ints, Ints]]:
    """For the legs before some changes, and for those after: their rows of the path, and the change that each is by."""
    sides = []
    for legs in (leg[rows] - 1, leg[rows]):
        change = np.full(len(leg), -1)
        change[legs] = np.arange(len(rows))
        own = np.flatnonzero(change[leg] >= 0)
        sides.append((own, change[leg[own]]))
    return sides


def _log_odds(spans: list[Span], path: Path, leg: Ints, rows: Ints) -> Floats:
    """How much better the path fits than the group joined would before, or the group left would after: the lesser."""
    if not len(rows):
        return np.zeros(0)
    visits = pair_keys(path.node, path.snapshot)
    keys = np.concatenate(
        [pair_keys(np.searchsorted(visits, pair_keys(nodes[found.u], at)), found.v + 1) for at, nodes, found in spans]
    )
    favour = pd.Series(np.concatenate([span.evidence.weight for span in spans]), keys)

    def fit(own: Ints, groups: Ints) -> Floats:
        return favour.reindex(pair_keys(own, groups + 1), fill_value=0.0).to_numpy()

    rivals = path.group[rows], path.group[rows - 1]
    leads = [
        np.bincount(change, fit(own, path.group[own]) - fit(own, rival[change]))
        for (own, change), rival in zip(_sides(leg, rows), rivals, strict=True)
    ]
    return np.minimum(*leads)


def _is_carried(run: Recording, path: Path, leg: Ints, rows: Ints) -> np.ndarray:
    """Whether those who went the same way outweigh the partners that the node left behind, or those that it found."""
    whereabouts, carried = Whereabouts(stays_of(run)), np.zeros(len(rows), bool)
    if not len(rows):
        return carried
    switcher = np.zeros(len(run.graph.nodes), bool)
    switcher[path.node[rows]] = True
    parts = []
    for snapshot in range(len(run)):
        u, v, weight = run.graph.span_rows(snapshot)
        parts += [
            (pair_keys(a[switcher[a]], snapshot), b[switcher[a]], weight[switcher[a]]) for a, b in ((u, v), (v, u))
        ]
    keys, partners, weights = map(np.concatenate, zip(*parts, strict=True))
    visit = np.searchsorted(pair_keys(path.node, path.snapshot), keys)
    for side, (own, changes) in enumerate(_sides(leg, rows)):
        change = np.full(len(leg), -1)
        change[own] = changes
        near = change[visit] >= 0
        change, partner, weight = change[visit[near]], partners[near], weights[near]
        row = rows[change]
        was_there = whereabouts.last(partner, path.snapshot[row - 1]) == path.group[row - 1]
        is_here = whereabouts.next(partner, path.snapshot[row]) == path.group[row]
        fellows = np.bincount(change, weight * (was_there & is_here), len(rows))
        company = np.bincount(change, weight * (is_here if side else was_there), len(rows))
        carried |= 2 * fellows >= company
    return carried
