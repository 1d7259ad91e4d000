"""The life cycle of communities: their births, splits, merges and endings, and the flows of nodes between them."""

from collections import Counter
from operator import itemgetter

import numpy as np
import pandas as pd

from incrse.base.arrays import Ints, sum_pairs
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.membership_spells import (
    GroupLookup,
    changes_of,
    group_lifetimes,
    membership_spells,
    replay_changes,
)
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE


def events(run: Run, *, level: int = 0) -> pd.DataFrame:
    """The births, splits, merges and endings: `snapshot`, `event`, `community`, the `other` one, and `nodes`.

    `name` and `other_name` are those of the two communities.
    A new community is a split if most of its members come from one community. One that disappears has merged
    if most of the members that it had before it began to shrink are now in one community.
    """
    spells = membership_spells(run, level)
    lookup = GroupLookup(spells)
    beginnings, ends = [], []
    for community, own, first, sizes in group_lifetimes(spells):
        growth = np.diff(sizes, prepend=0)
        for born in first + np.flatnonzero((sizes > 0) & (growth == sizes)):
            if born:
                members = own.node[own.start == born]
                parent = _majority(lookup.at(members, born - 1))
                beginnings.append((born, "birth" if parent is None else "split", community, parent, len(members)))
        for gone in first + np.flatnonzero((sizes == 0) & (growth < 0)):
            if gone < len(run):
                last_growth = np.flatnonzero(growth[: gone - first] > 0)[-1]
                fullest = first + last_growth + np.argmax(growth[last_growth:] < 0) - 1
                members = own.node[(own.start <= fullest) & (fullest < own.end)]
                heir = _majority(lookup.at(members, gone))
                ends.append((gone, "ending" if heir is None else "merge", community, heir, len(members)))
    rows = sorted(beginnings + ends, key=itemgetter(0))
    table = pd.DataFrame(rows, columns=["snapshot", "event", "community", "other", "nodes"]).astype({"other": "Int64"})
    names = names_of_groups(run)
    return table.assign(name=table["community"].map(names), other_name=table["other"].map(names))


def _majority(communities: Ints) -> int | None:
    community, count = Counter(communities.tolist()).most_common(1)[0]
    return community if community != NONE and 2 * count > len(communities) else None


def flows(run: Run, *, level: int = 0) -> pd.DataFrame:
    """How many `nodes` go from the community `source` to `target` on the way to each snapshot; −1 is absent."""
    parts, alive = [], np.zeros(0, int)
    for snapshot, (change, _, sizes) in enumerate(replay_changes(run, level)):
        arrived = change.after[change.after != NONE]
        alive = np.union1d(alive[sizes[alive] > 0], arrived)
        # All members of a group stayed, less those that arrived.
        source, target = np.r_[change.before, alive, arrived], np.r_[change.after, alive, arrived]
        counts = np.r_[np.ones(len(change.node)), sizes[alive], -np.ones(len(arrived))]
        found = sum_pairs(source + 1, target + 1, counts)
        source, target, nodes = found.take(found.weight > 0)
        parts.append((np.full(len(nodes), snapshot), source - 1, target - 1, nodes.astype(int)))
    columns = map(np.concatenate, zip(*parts, strict=True))
    return pd.DataFrame(dict(zip(("snapshot", "source", "target", "nodes"), columns, strict=True)))


def turnover(run: Run, *, level: int = 0) -> pd.DataFrame:
    """Of the nodes that are in a snapshot and in the one before, how many `changed` community, and their `share`."""
    rows = []
    for snapshot, (_, before, after) in enumerate(changes_of(run, level)):
        changed = np.count_nonzero((before != NONE) & (after != NONE))
        in_both = run.steps[snapshot].nodes - np.count_nonzero(before == NONE)
        rows.append((snapshot, changed, changed / (in_both or 1)))
    return pd.DataFrame(rows, columns=["snapshot", "changed", "share"])
