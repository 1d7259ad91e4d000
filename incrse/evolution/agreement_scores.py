"""The agreement of a run with known groups (ground truth): NMI and the adjusted Rand index."""

import numpy as np
import pandas as pd

from incrse.base.errors import InputError
from incrse.evolution.membership_spells import replay_changes
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE


def agreement(run: Run, *, level: int = 0, grouping: str | None = None) -> pd.DataFrame:
    """`nmi` and `ari` against the known groups, over the `nodes` that have both a group and a community.

    `grouping` names one of the graph's `groupings` to take in place of its `groups`.
    """
    from igraph import compare_communities

    if grouping is not None and grouping not in run.graph.groupings:
        offered = ", ".join(run.graph.groupings) or "none"
        raise InputError(f"There is no grouping {grouping!r}. This graph has: {offered}.")
    truth = run.graph.groups if grouping is None else run.graph.groupings[grouping]
    if truth is None:
        raise InputError("This graph has no known groups: load it with groups=...")
    rows, present = [], np.zeros(0, int)
    for snapshot, (change, membership, _) in enumerate(replay_changes(run, level)):
        present = np.r_[present[membership[present] != NONE], change.node[change.before == NONE]]
        known = truth.at(snapshot)
        both = present[known[present] != NONE]
        ours, theirs = (np.unique(labels[both], return_inverse=True)[1].tolist() for labels in (membership, known))
        scores = [compare_communities(ours, theirs, m) if len(ours) > 1 else np.nan for m in ("nmi", "adjusted_rand")]
        # ARI is 0/0 when both put all nodes together, or all apart; they then agree.
        rows.append((snapshot, len(ours), scores[0], scores[0] if np.isnan(scores[1]) else scores[1]))
    return pd.DataFrame(rows, columns=["snapshot", "nodes", "nmi", "ari"])
