"""A run's memberships as changes and as spells, so that a table costs what changed and not nodes times snapshots."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Ints, pair_keys
from incrse.evolution.caching import once_per_run
from incrse.runs.recording import Recording, record_of, trees
from incrse.static.encoding_tree import NONE, level_number


class MembershipChange(NamedTuple):
    """The nodes whose group differs from that in the snapshot before. An absent node's is NONE."""

    node: Ints
    before: Ints
    after: Ints


class MembershipSpells(NamedTuple):
    """Each *spell* is a time in which a node has one group: from snapshot `start` to just before `end`.

    They are in order of node and start.
    """

    node: Ints
    group: Ints
    start: Ints
    end: Ints

    def take(self, which: Any) -> "MembershipSpells":
        return MembershipSpells(*(column[which] for column in self))


def group_count(run: Recording) -> int:
    """How many ids the run gave out, on all levels."""
    return record_of(run.steps[-1]).next_id


def changes_of(run: Recording, level: int = 0) -> list[MembershipChange]:
    """One for each snapshot."""
    level = level_number(level, run.height)
    return once_per_run(run, ("changes", level), lambda: list(_changes(run, level)))


def _changes(run: Recording, level: int) -> Iterator[MembershipChange]:
    held, known_ids = np.full(len(run.graph.nodes), NONE, np.int32), 0
    for step, tree in zip(run.steps, trees(run), strict=True):
        record = record_of(step)
        touched = [record.left, record.founders.node, *(round_.moves.node for round_ in record.rounds)]
        adopted = np.concatenate([record.parents.group, *(round_.parents.group for round_ in record.rounds)])
        if (adopted < known_ids).any():  # a group with a new parent takes its members along
            touched.append(np.flatnonzero(held != NONE))
        nodes = np.unique(np.concatenate(touched))
        groups = tree._replace(membership=tree.membership[nodes]).level(level)
        changed = groups != held[nodes]
        yield MembershipChange(nodes[changed], held[nodes[changed]], groups[changed])
        held[nodes], known_ids = groups, record.next_id


def replay_changes(run: Recording, level: int = 0) -> Iterator[tuple[MembershipChange, Ints, Ints]]:
    """Each snapshot's change, and after it the group of each node and the size of each group, changed in place."""
    membership, sizes = np.full(len(run.graph.nodes), NONE, np.int32), np.zeros(group_count(run), int)
    for change in changes_of(run, level):
        membership[change.node] = change.after
        np.subtract.at(sizes, change.before[change.before != NONE], 1)
        np.add.at(sizes, change.after[change.after != NONE], 1)
        yield change, membership, sizes


def changes_by_node(run: Recording, level: int = 0) -> Ints:
    """How often each node is in another group than in the snapshot before."""
    node, before, after = map(np.concatenate, zip(*changes_of(run, level), strict=True))
    return np.bincount(node[(before != NONE) & (after != NONE)], minlength=len(run.graph.nodes))


def membership_spells(run: Recording, level: int = 0) -> MembershipSpells:
    changes = changes_of(run, level)
    node, _, group = map(np.concatenate, zip(*changes, strict=True))
    start = np.repeat(np.arange(len(run)), [len(change.node) for change in changes])
    order = np.argsort(node, kind="stable")
    node, group, start = node[order], group[order], start[order]
    end = np.where(np.diff(node, append=-1) == 0, np.roll(start, -1), len(run))
    return MembershipSpells(node, group, start, end).take(group != NONE)


def group_lifetimes(spells: MembershipSpells) -> Iterator[tuple[int, MembershipSpells, int, Ints]]:
    """Each group with its spells, its first snapshot, and its sizes from then until it is 0 for good."""
    order = np.argsort(spells.group, kind="stable")
    groups, firsts = np.unique(spells.group[order], return_index=True)
    for group, rows in zip(groups.tolist(), np.split(order, firsts[1:]), strict=False):
        own = spells.take(rows)
        first = int(own.start.min())
        leaving = np.bincount(own.end - first)
        yield group, own, first, np.cumsum(np.bincount(own.start - first, minlength=len(leaving)) - leaving)


class GroupLookup:
    """Looks up the groups of nodes at any snapshot."""

    def __init__(self, spells: MembershipSpells) -> None:
        self._spells, self._keys = spells, pair_keys(spells.node, spells.start)
        self._ends = pair_keys(spells.node, spells.end)

    def at(self, nodes: Ints, snapshot: Any) -> Ints:
        spell = self._spells.take(np.searchsorted(self._keys, pair_keys(nodes, snapshot), side="right") - 1)
        return np.where((spell.node == nodes) & (spell.start <= snapshot) & (snapshot < spell.end), spell.group, NONE)

    def last(self, nodes: Ints, snapshot: Any) -> Ints:
        """For a node that is absent then, the group that it was last in."""
        spell = self._spells.take(np.searchsorted(self._keys, pair_keys(nodes, np.maximum(snapshot, 0)), "right") - 1)
        return np.where((spell.node == nodes) & (spell.start <= snapshot), spell.group, NONE)

    def next(self, nodes: Ints, snapshot: Any) -> Ints:
        """For a node that is absent then, the group that it is next in."""
        rows = np.searchsorted(self._ends, pair_keys(nodes, snapshot), "right")
        spell = self._spells.take(np.minimum(rows, len(self._ends) - 1))
        return np.where((spell.node == nodes) & (snapshot < spell.end), spell.group, NONE)
