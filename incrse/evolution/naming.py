"""What to call nodes and groups. A group has one name for its whole life, chosen from all of that life."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, pair_keys, sum_pairs
from incrse.base.words import shortened
from incrse.evolution.caching import once
from incrse.graph.dynamic import DynamicGraph
from incrse.runs.recording import Recording, nestings, record_of
from incrse.static.nesting import NONE

LONGEST = 26
"""Characters in a group's name."""

_DOMINANT = 0.6  # the share of a group that one known group must make up to give it its name
_DOMINANT_PAIR = 0.8  # and that two must


class _Stays(NamedTuple):
    """Each stretch of snapshots for which a node has one group, on one level, and one known group."""

    node: Ints
    group: Ints
    known: Ints
    length: Ints


def node_names(graph: DynamicGraph) -> list[str]:
    """The text to show for each node."""
    return graph.display or list(map(str, graph.nodes))


def names_of_groups(run: Recording) -> dict[int, str]:
    """A name for every id of every level: after the known group that dominates it, or its leading members."""
    return once(run, "names", lambda: _names(run))


def titled(run: Recording, group: int) -> str:
    """A group's name with its id, such as "Jon & Sam (#4)"."""
    return f"{names_of_groups(run)[group]} (#{group})"


def _names(run: Recording) -> dict[int, str]:
    graph = run.graph
    names = {group: f"group {group}" for group in range(record_of(run.steps[-1]).next_id)}
    edges, start, end = graph.spells()
    strength = edges._replace(weight=edges.weight / edges.weight.max(initial=0) * (end - start)).degrees(
        len(graph.nodes)
    )
    shown = graph.display or graph.nodes
    for stays in _stays(run):
        titles = _known_titles(stays, graph.groups.names) if graph.groups else {}
        for group, nodes in _leaders(stays, strength):
            title, whole = titles.get(group, ("", False))
            leaders = [str(shown[node]) for node in nodes]
            if not title:
                both = " & ".join(leaders)
                names[group] = shortened(both if len(both) <= LONGEST else f"{leaders[0]} & co.", LONGEST)
            elif whole:
                names[group] = shortened(title, LONGEST)
            else:
                names[group] = shortened(f"{shortened(title, LONGEST // 2)}: {leaders[0]}", LONGEST)
    return names


def _stays(run: Recording) -> Iterator[_Stays]:
    """Those of each level."""
    count, groups = len(run.graph.nodes), run.graph.groups
    paths, since = np.full((run.height - 1, count), NONE), np.zeros((run.height - 1, count), np.int32)
    known, parts = np.full(count, NONE), []

    def close(ended: np.ndarray, snapshot: int) -> None:
        level, node = np.divmod(np.flatnonzero(ended & (paths != NONE)), max(count, 1))
        parts.append((level, node, paths[level, node], known[node], snapshot - since[level, node]))
        since[ended] = snapshot

    for snapshot, nesting in enumerate(nestings(run)):
        new_paths, new_known = nesting.paths(), groups.at(snapshot) if groups else known
        close((new_paths != paths) | (new_known != known), snapshot)
        paths, known = new_paths, new_known
    close(paths != NONE, len(run))
    level, *columns = map(np.concatenate, zip(*parts, strict=True))
    return (_Stays(*(column[level == at] for column in columns)) for at in np.unique(level))


def _leaders(stays: _Stays, strength: Floats) -> Iterator[tuple[int, list[int]]]:
    """Each group with the two members that bring it the most weight over time."""
    share = stays.length / np.bincount(stays.node, stays.length)[stays.node]
    members = sum_pairs(stays.group, stays.node, share * strength[stays.node])
    return ((group, members.v[rows].tolist()) for group, rows in _top_two(members))


def _known_titles(stays: _Stays, known_names: list[str]) -> dict[int, tuple[str, bool]]:
    """For each group that known groups dominate: their names, and whether it is the one to stand for them."""
    totals = np.bincount(stays.group, stays.length)
    stays = _Stays(*(column[stays.known != NONE] for column in stays))
    shares = sum_pairs(stays.group, stays.known, stays.length)
    # Of each known group, how many nodes were ever in a group, and how many there are.
    row = np.searchsorted(pair_keys(shares.u, shares.v), pair_keys(stays.group, stays.known))
    held = np.bincount(sum_pairs(row, stays.node).u)
    holds_most = 2 * held > np.bincount(sum_pairs(stays.known, stays.node).u)[shares.v]

    titles, taken = {}, set()
    for group, rows in sorted(_top_two(shares), key=lambda item: -shares.weight[item[1][0]]):
        parts = shares.weight[rows] / totals[group]
        if parts.sum() >= _DOMINANT_PAIR and len(rows) == 2 and parts[1] > 0.25 and holds_most[rows].all():
            title = " + ".join(known_names[code] for code in sorted(shares.v[rows]))
        elif parts[0] >= _DOMINANT:
            title = known_names[shares.v[rows[0]]]
        else:
            continue
        # A bare number would pass for a node or an id.
        title = f"class {title}" if title.replace(" + ", "").isdigit() else title
        whole = bool(holds_most[rows[0]]) and title not in taken
        titles[group] = title, whole
        if whole:
            taken.add(title)
    return titles


def _top_two(pairs: Edges) -> Iterator[tuple[int, Ints]]:
    """Each `u` with its one or two heaviest rows."""
    order = np.lexsort((-pairs.weight, pairs.u))
    owners, firsts, counts = np.unique(pairs.u, return_index=True, return_counts=True)
    for owner, first, count in zip(owners.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        yield owner, order[first : first + min(count, 2)]
