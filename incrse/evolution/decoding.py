"""Each node's likeliest sequence of groups, given its own rows in each span: a hidden Markov model, decoded by Viterbi.

A node's states are the run's top-level groups, and being in none. Each change of state has a cost, unless it goes
along with a merge or a split. A node is looked at only in the spans in which it has rows.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Ints, pair_keys, sum_pairs
from incrse.base.progress import Report
from incrse.evolution.evidence import cohesion_of, contacts_of, evidence_of
from incrse.evolution.stays import Whereabouts, stays_of, walk
from incrse.runs.recording import Recording
from incrse.static.nesting import NONE

COST = 5.0
OPT = {"none": True, "held": True, "nonecost": 1.0}
_BEAM = 4  # states kept for each node


class Span(NamedTuple):
    """The evidence of one snapshot."""

    snapshot: int
    nodes: Ints
    evidence: Edges  # `u` points into `nodes`, `v` is a group or NONE, and the weight is a log-likelihood


class Path(NamedTuple):
    """A row for each node and each span in which it has rows, in that order."""

    node: Ints
    snapshot: Ints
    group: Ints
    switched: np.ndarray  # whether it paid to get there


def spans_of(run: Recording, report: Report) -> Iterator[Span]:
    whereabouts = Whereabouts(stays_of(run))
    for snapshot in range(len(run)):
        report(snapshot / len(run), f"looking for switches in snapshot {snapshot}")
        rows = run.graph.span_rows(snapshot)
        if not len(rows.u):
            continue
        contacts = contacts_of(rows)
        groups = whereabouts.at(contacts.nodes, snapshot)
        # Groups fit the rows that they were found from even where all is noise, so those of a neighbour are judged.
        others = (whereabouts.last(contacts.nodes, snapshot - 1), whereabouts.next(contacts.nodes, snapshot + 1))
        cohesion = max(cohesion_of(contacts, each) for each in (others if OPT["held"] else [groups]))
        ties, unattached = evidence_of(contacts, groups, cohesion)
        everyone = np.arange(len(groups))
        node, group = np.r_[ties.u, everyone, everyone], np.r_[ties.v, groups, np.full(len(groups), NONE)]
        found = sum_pairs(node, group + 1, np.r_[ties.weight, np.zeros(len(groups)), unattached * OPT["none"]])
        yield Span(snapshot, contacts.nodes, found._replace(v=found.v - 1))


class Lineage:
    """When one group last gave another most of its own members, or most of the other's."""

    def __init__(self, run: Recording) -> None:
        found = [(np.array([-1]), np.array([-1]))]
        for snapshot, (change, _, sizes) in enumerate(walk(run)):
            moved = (change.before != NONE) & (change.after != NONE)
            source, target, count = sum_pairs(change.before[moved], change.after[moved])
            had = sizes[source] + _count(change.before[moved], source) - _count(change.after, source)
            has = sizes[target] - _count(change.after[~moved], target)
            keys = pair_keys(source, target)[2 * count > np.minimum(had, has)]
            found.append((keys, np.full(len(keys), snapshot)))
        pairs, snapshots = map(np.concatenate, zip(*found, strict=True))
        self._pairs, pair = np.unique(pairs, return_inverse=True)
        self._events = np.sort(pair_keys(pair[1:], snapshots[1:]))

    def links(self, source: Ints, target: Ints, since: Ints, until: int) -> np.ndarray:
        """Whether that happened after the snapshots `since`, and by `until`."""
        keys = pair_keys(source, target)
        pair = np.searchsorted(self._pairs, keys, side="right") - 1
        linked = (self._pairs[pair] == keys) & (pair > 0)
        pair, since = pair[linked], np.broadcast_to(since, keys.shape)[linked]
        before, by_now = (np.searchsorted(self._events, pair_keys(pair, at), side="right") for at in (since, until))
        linked[linked] = before < by_now
        return linked


def _count(values: Ints, wanted: Ints) -> Ints:
    values = np.sort(values)
    return np.searchsorted(values, wanted, side="right") - np.searchsorted(values, wanted)


def decode(run: Recording, spans: list[Span], cost: float) -> Path:
    count, lineage = len(run.graph.nodes), Lineage(run)
    groups, scores = np.full((count, _BEAM), NONE), np.full((count, _BEAM), -np.inf)
    last_seen, trellis = np.full(count, -1), []
    for snapshot, nodes, evidence in spans:
        # The candidates are the groups that there is evidence for, and those that the node might have been in.
        row, slot = np.nonzero(np.isfinite(scores[nodes]))
        held = groups[nodes[row], slot]
        row, group, favour = sum_pairs(
            np.r_[evidence.u, row], np.r_[evidence.v, held] + 1, np.r_[evidence.weight, np.zeros(len(row))]
        )
        node, group = nodes[row], group - 1
        since = last_seen[node, None]
        free = (groups[node] == group[:, None]) | lineage.links(groups[node], group[:, None], since, snapshot)
        price = np.where((groups[node] == NONE) | (group[:, None] == NONE), cost * OPT["nonecost"], cost)
        arrivals = np.where(since < 0, 0.0, scores[node] - price * ~free)
        origin = arrivals.argmax(axis=1)
        each = np.arange(len(node))
        score, paid = arrivals[each, origin] + favour, ~free[each, origin] & (since[:, 0] >= 0)

        order = np.lexsort((-score, row))
        rank = each - np.searchsorted(row, row)
        kept, place = order[rank < _BEAM], (row[rank < _BEAM], rank[rank < _BEAM])
        layer = [np.full((len(nodes), _BEAM), fill, kind) for fill, kind in _LAYER]
        for table, column in zip(layer, (score, group, origin, paid), strict=True):
            table[place] = column[kept]
        scores[nodes], groups[nodes], last_seen[nodes] = layer[0], layer[1], snapshot
        trellis.append(layer[1:])

    slots, parts = np.zeros(count, int), [(np.zeros(0, int),) * 3 + (np.zeros(0, bool),)]
    for (snapshot, nodes, _), layer in zip(spans[::-1], trellis[::-1], strict=True):
        group, slots[nodes], paid = (table[np.arange(len(nodes)), slots[nodes]] for table in layer)
        parts.append((nodes, np.full(len(nodes), snapshot), group, paid))
    node, snapshots, *rest = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((snapshots, node))
    return Path(*(column[order] for column in (node, snapshots, *rest)))


_LAYER = ((-np.inf, np.float64), (NONE, np.int32), (0, np.int8), (False, bool))
