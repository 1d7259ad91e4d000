"""Tables of sizes, confidence, flows, events and agreement."""

from collections import Counter
from collections.abc import Hashable
from operator import itemgetter

import numpy as np
import pandas as pd

from incrse.base.arrays import Ints, sum_pairs
from incrse.base.errors import InputError
from incrse.evolution.group_names import group_column, name_column, names_of_groups, node_column, node_number
from incrse.evolution.membership_confidence import confidence_of
from incrse.evolution.membership_spells import (
    GroupLookup,
    changes_by_node,
    changes_of,
    group_count,
    group_lifetimes,
    membership_spells,
    replay_changes,
)
from incrse.runs.recording import membership_at, tree_at
from incrse.runs.run import Run
from incrse.static.encoding_tree import NONE, level_number
from incrse.static.entropy import code_length, tree_volumes


def communities(run: Run, snapshot: int = -1, *, level: int = 0) -> pd.DataFrame:
    """Each community of a snapshot: `size`, `volume`, `cut`, its `bits` of the entropy, their `share`, and its `name`.

    The bits are those of the community and of all that is inside it, so those of the top level add up to the entropy.
    `firmness` is the mean `confidence` of its members.
    """
    table = groups(run, snapshot)
    table = table[table["level"] == level_number(level, run.height)].reset_index(drop=True)
    members = confidence(run, snapshot, level=level).groupby("community")["confidence"]
    table["firmness"] = table["community"].map(members.mean())
    return table[["community", "size", "volume", "cut", "bits", "share", "name", "firmness"]]


def groups(run: Run, snapshot: int = -1) -> pd.DataFrame:
    """As `communities`, for all levels at once, with each group's `level`, `parent` (−1 on top) and `own_bits`."""
    tree, edges = tree_at(run, snapshot), run.graph.edges(snapshot)
    present = tree.membership != NONE
    degrees, paths = edges.degrees(len(present))[present], tree.paths()[:, present]
    volume, inner = tree_volumes(edges, tree)
    cut, total, parent = np.maximum(volume - inner, 0), degrees.sum() or 1, tree.parent[:-1]
    own = code_length(cut, volume, np.append(volume, total)[parent]) / total
    bits = own + np.bincount(paths[-1], code_length(degrees, degrees, volume[paths[-1]]), tree.ids) / total
    level = np.zeros(tree.ids, int)
    for at in range(len(paths) - 1, 0, -1):
        ids = np.unique(paths[at])
        level[ids] = at
        np.add.at(bits, parent[ids], bits[ids])
    size, names = np.bincount(paths.ravel(), minlength=tree.ids), names_of_groups(run)
    ids = np.argsort(-size, kind="stable")[: np.count_nonzero(size)]
    columns = {"size": size, "volume": volume, "cut": cut, "bits": bits}
    columns |= {
        "share": bits / (bits[np.unique(paths[0])].sum() or 1),
        "level": level,
        "parent": parent,
        "own_bits": own,
    }
    table = pd.DataFrame({"community": ids} | {name: column[ids] for name, column in columns.items()})
    return table.assign(name=[names[group] for group in ids.tolist()])


def confidence(run: Run, snapshot: int = -1, *, level: int = 0) -> pd.DataFrame:
    """Each `node` of a snapshot: its `community`, its `confidence` there from 0 to 1, and its `second` choice.

    `second` is missing for a node without an edge into another group. The last columns hold the names.
    """
    membership = membership_at(run, snapshot, level)
    found, present = confidence_of(run.graph.edges(snapshot), membership), np.flatnonzero(membership != NONE)
    columns = {
        "node": node_column(run.graph, present),
        "community": membership[present],
        "confidence": found.confidence[present],
        "second": pd.Series(found.second[present], dtype="Int64").mask(found.second[present] == NONE),
        "name": name_column(run.graph, present),
        "community_name": group_column(run, membership[present]),
        "second_name": group_column(run, found.second[present]),
    }
    return pd.DataFrame(columns)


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


def events(run: Run, *, level: int = 0) -> pd.DataFrame:
    """The births, splits, merges and endings: `snapshot`, `event`, `community`, the `other` one, and `nodes`.

    `name` and `other_name` are those of the two communities.
    A new community is a split if most of its members come from one community. One that disappears has merged
    if most of the members that it had before it began to shrink are now in one community.
    """
    stays = membership_spells(run, level)
    whereabouts = GroupLookup(stays)
    beginnings, ends = [], []
    for community, own, first, sizes in group_lifetimes(stays):
        growth = np.diff(sizes, prepend=0)
        for born in first + np.flatnonzero((sizes > 0) & (growth == sizes)):
            if born:
                members = own.node[own.start == born]
                parent = _majority(whereabouts.at(members, born - 1))
                beginnings.append((born, "birth" if parent is None else "split", community, parent, len(members)))
        for gone in first + np.flatnonzero((sizes == 0) & (growth < 0)):
            if gone < len(run):
                last_growth = np.flatnonzero(growth[: gone - first] > 0)[-1]
                fullest = first + last_growth + np.argmax(growth[last_growth:] < 0) - 1
                members = own.node[(own.start <= fullest) & (fullest < own.end)]
                heir = _majority(whereabouts.at(members, gone))
                ends.append((gone, "ending" if heir is None else "merge", community, heir, len(members)))
    rows = sorted(beginnings + ends, key=itemgetter(0))
    table = pd.DataFrame(rows, columns=["snapshot", "event", "community", "other", "nodes"]).astype({"other": "Int64"})
    names = names_of_groups(run)
    return table.assign(name=table["community"].map(names), other_name=table["other"].map(names))


def history(run: Run, node: Hashable, *, level: int = 0) -> pd.DataFrame:
    """One node in each snapshot that has it: its `community` and that community's `size`."""
    number = node_number(run.graph, node)
    rows = [
        (snapshot, int(membership[number]), int(sizes[membership[number]]))
        for snapshot, (_, membership, sizes) in enumerate(replay_changes(run, level))
        if membership[number] != NONE
    ]
    return pd.DataFrame(rows, columns=["snapshot", "community", "size"])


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


def largest_ever(run: Run, level: int = 0) -> list[int]:
    """The ids of a level, by the most members that each ever has."""
    peak = np.zeros(group_count(run), int)
    for change, _, sizes in replay_changes(run, level):
        grown = change.after[change.after != NONE]
        peak[grown] = np.maximum(peak[grown], sizes[grown])
    return np.argsort(-peak, kind="stable")[: np.count_nonzero(peak)].tolist()


def most_changing_node(run: Run, level: int = 0) -> Hashable:
    """The node that is in the most different communities in turn."""
    return run.graph.nodes[int(np.argmax(changes_by_node(run, level)))]


def _majority(communities: Ints) -> int | None:
    community, count = Counter(communities.tolist()).most_common(1)[0]
    return community if community != NONE and 2 * count > len(communities) else None
