"""What to call groups. A group has one name for its whole life, chosen from all of that life."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints, pair_keys, sum_pairs
from incrse.base.words import shortened
from incrse.evolution.caching import once_per_run
from incrse.evolution.membership_spells import MembershipSpells, group_count, membership_spells
from incrse.graph.known_groups import Groups
from incrse.runs.recording import Recording, fixed_labels
from incrse.static.encoding_tree import NONE

LONGEST = 26
"""Characters in a group's name."""

_DOMINANT = 0.6  # the share of a group that one known group must make up to give it its name
_DOMINANT_PAIR = 0.8  # and that two must


def group_column(run: Recording, groups: Ints) -> pd.Series:
    """The names of some groups; NONE has a missing one."""
    return pd.Series(list(map(names_of_groups(run).get, groups.tolist())), dtype="str")


def names_of_groups(run: Recording) -> dict[int, str]:
    """A name for every id of every level: its fixed label, the known group that dominates it, or its leaders."""
    return once_per_run(run, "names", lambda: _names(run))


def name_with_id(run: Recording, group: int) -> str:
    """A group's name with its id, such as "Jon & Sam (#4)"."""
    return f"{names_of_groups(run)[group]} (#{group})"


def name_in_sentence(run: Recording, group: int) -> str:
    """A group's name for a sentence: with its id only if another group has that name too."""
    name, uses = (
        names_of_groups(run)[group],
        once_per_run(run, "uses of names", lambda: Counter(names_of_groups(run).values())),
    )
    return name if uses[name] == 1 else name_with_id(run, group)


def _names(run: Recording) -> dict[int, str]:
    graph = run.graph
    names = {group: f"group {group}" for group in range(group_count(run))}
    edges, start, end = graph.spells()
    strength = edges._replace(weight=edges.weight / edges.weight.max(initial=0) * (end - start)).degrees(
        len(graph.nodes)
    )
    shown = graph.display or graph.nodes
    for level in range(run.height - 1):
        spells = membership_spells(run, level)
        titles = _known_titles(spells, graph.groups) if graph.groups else {}
        for group, nodes in _leaders(spells, strength, len(run)):
            names[group] = _name([str(shown[node]) for node in nodes], *titles.get(group, ("", False)))
    held = Counter((group, str(label)) for labels in fixed_labels(run) for group, label in labels.items())
    return names | {group: shortened(label, LONGEST) for (group, label), _ in reversed(held.most_common())}


def _name(leaders: list[str], title: str, whole: bool) -> str:
    """From the leading members, the known group that dominates it if any, and whether it stands for all of that."""
    if whole:
        return shortened(title, LONGEST)
    if title:
        title = shortened(title, LONGEST // 2)
        leader = f"node {leaders[0]}" if leaders[0].isdigit() else leaders[0]  # or it would read as a count
        return f"{title} ({shortened(leader, LONGEST - len(title) - len(' ()'))})"
    both = " & ".join(leaders)
    return shortened(both if len(both) <= LONGEST else f"{leaders[0]} & co.", LONGEST)


def _leaders(spells: MembershipSpells, strength: Floats, snapshots: int) -> Iterator[tuple[int, list[int]]]:
    """Each group with the two members that bring it the most weight over time.

    Those that have left it come last, if the final snapshot shows both it and them.
    """
    length, last = spells.end - spells.start, spells.take(spells.end == snapshots)
    home = np.full(len(strength), NONE)
    home[last.node] = last.group
    has_left = np.isin(spells.group, last.group) & (home[spells.node] != NONE) & (home[spells.node] != spells.group)
    share = length / np.bincount(spells.node, length)[spells.node] * np.where(has_left, 1e-9, 1)
    members = sum_pairs(spells.group, spells.node, share * strength[spells.node])
    return ((group, members.v[rows].tolist()) for group, rows in _top_two(members))


def _by_known_group(spells: MembershipSpells, groups: Groups) -> tuple[MembershipSpells, Ints]:
    """The parts of the spells in which the node has one known group, and that group."""
    since, node = np.nonzero(groups.codes[1:] != groups.codes[:-1])
    begins = pair_keys(spells.node, spells.start)
    cuts = np.union1d(begins, pair_keys(node, since + 1))
    parts = spells.take(np.searchsorted(begins, cuts, side="right") - 1)
    start, next_cut = cuts & 0xFFFFFFFF, np.append(cuts[1:], np.iinfo(np.int64).max)
    end = np.minimum(pair_keys(parts.node, parts.end), next_cut) & 0xFFFFFFFF
    inside = (parts.node == cuts >> 32) & (parts.start <= start) & (start < parts.end)
    parts = parts._replace(start=start, end=end).take(inside)
    known = groups.codes[np.minimum(parts.start, len(groups.codes) - 1), parts.node]
    return parts.take(known != NONE), known[known != NONE]


def _known_titles(spells: MembershipSpells, groups: Groups) -> dict[int, tuple[str, bool]]:
    """For each group that known groups dominate: their names, and whether it is the one to stand for them."""
    if not len(spells.node):
        return {}
    totals, known_names = np.bincount(spells.group, spells.end - spells.start), groups.names
    spells, known = _by_known_group(spells, groups)
    shares = sum_pairs(spells.group, known, spells.end - spells.start)
    # Of each known group, how many nodes were ever in a group, and how many there are.
    row = np.searchsorted(pair_keys(shares.u, shares.v), pair_keys(spells.group, known))
    held = np.bincount(sum_pairs(row, spells.node).u)
    holds_most = 2 * held > np.bincount(sum_pairs(known, spells.node).u)[shares.v]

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
