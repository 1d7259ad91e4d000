"""Tables that go by node, with the names and attributes that a reader knows the nodes by."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from incrse.base.arrays import Ints, sum_pairs
from incrse.evolution.group_names import group_column
from incrse.evolution.membership_confidence import confidence_of
from incrse.evolution.membership_spells import changes_by_node, membership_spells, replay_changes
from incrse.evolution.node_names import name_column, node_column, node_number
from incrse.evolution.node_switches import switches_of
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import Recording, membership_at
from incrse.static.encoding_tree import NONE


def nodes(run: Recording) -> pd.DataFrame:
    """A row for each `node`: its `name`, the top-level `community` that it is in longest, and that `share` of its time.

    `switches` counts its rows in `switches(run)`. `flexibility` counts flicker too: it is the share of the steps with
    the node on both sides in which its group changes. `first` and `last` are snapshots. The node's attributes follow,
    as they are at `last`.

    >>> import incrse
    >>> table = nodes(incrse.track(incrse.generate("defect")))
    >>> table.query("switches > 0")[["node", "flexibility", "first", "last"]].round(2).to_numpy().tolist()
    [['16', 0.08, 0, 12]]
    """
    spells, count = membership_spells(run), len(run.graph.nodes)
    numbers, firsts, counts = np.unique(spells.node, return_index=True, return_counts=True)
    time = sum_pairs(spells.node, spells.group, spells.end - spells.start)
    main = time.take(np.lexsort((-time.weight, time.u))[np.searchsorted(time.u, numbers)])
    present = np.bincount(time.u, time.weight)[numbers]
    arrives = (np.diff(spells.node, prepend=-1) != 0) | (spells.start != np.roll(spells.end, 1))
    steps = present - np.bincount(spells.node, arrives)[numbers]
    columns = {
        "node": node_column(run.graph, numbers),
        "name": name_column(run.graph, numbers),
        "community": main.v,
        "community_name": group_column(run, main.v),
        "share": main.weight / present,
        "switches": np.bincount(switches_of(run).node, minlength=count)[numbers],
        "flexibility": changes_by_node(run)[numbers] / np.maximum(steps, 1),
        "first": spells.start[firsts],
        "last": spells.end[firsts + counts - 1] - 1,
    }
    table = pd.DataFrame(columns)
    return _with_attributes(table, run.graph, numbers, table["last"].to_numpy())


def confidence(run: Recording, snapshot: int = -1, *, level: int = 0) -> pd.DataFrame:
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


def history(run: Recording, node: Hashable, *, level: int = 0) -> pd.DataFrame:
    """One node in each snapshot that has it: its `community` and that community's `size`."""
    number = node_number(run.graph, node)
    rows = [
        (snapshot, int(membership[number]), int(sizes[membership[number]]))
        for snapshot, (_, membership, sizes) in enumerate(replay_changes(run, level))
        if membership[number] != NONE
    ]
    return pd.DataFrame(rows, columns=["snapshot", "community", "size"])


def most_changing_node(run: Recording, level: int = 0) -> Hashable:
    """The node that is in the most different communities in turn."""
    return run.graph.nodes[int(np.argmax(changes_by_node(run, level)))]


def with_names(run: Recording, memberships: pd.DataFrame) -> pd.DataFrame:
    """A table of `Run.memberships`, followed by the names of the node and its groups, and the node's attributes."""
    number = {node: at for at, node in enumerate(run.graph.nodes)}
    numbers = np.array([number[node] for node in memberships["node"]], int)
    levels = memberships.columns.drop(["snapshot", "node"])
    names = {f"{level}_name": group_column(run, memberships[level].to_numpy()) for level in levels}
    table = memberships.assign(name=name_column(run.graph, numbers), **names)
    return _with_attributes(table, run.graph, numbers, table["snapshot"].to_numpy())


def _with_attributes(table: pd.DataFrame, graph: DynamicGraph, numbers: Ints, snapshots: Ints) -> pd.DataFrame:
    """An attribute that is called like a column gets "node_" in front. Known groups without a title are one too."""
    groupings, known = dict(graph.groupings), graph.groups
    if known and not any(
        known.names == other.names and np.array_equal(known.codes, other.codes) for other in groupings.values()
    ):
        groupings.setdefault("known_group", known)
    for title, groups in groupings.items():
        codes = groups.codes[np.minimum(snapshots, len(groups.codes) - 1), numbers]
        table[_free_title(title, table)] = pd.Series(np.array([*groups.names, None], object)[codes], dtype="str")
    for title, values in graph.attributes.items():
        table[_free_title(title, table)] = _typed(values).array.take(numbers)
    return table


def _free_title(title: str, table: pd.DataFrame) -> str:
    return _free_title(f"node_{title}", table) if title in table else title


def _typed(values: list[str | None]) -> pd.Series:
    """Numbers, if that loses nothing: not from "007", nor from more digits than a float holds."""
    texts = pd.Series(values, dtype="str")
    is_number = texts.dropna().str.fullmatch(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?").all()
    return pd.to_numeric(texts) if is_number else texts
