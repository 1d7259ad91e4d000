"""Each node's likeliest sequence of groups, given its own rows in each span: a hidden Markov model, decoded by Viterbi.

A node's states are the run's top-level groups, and being in none. In each span in which it has rows, it keeps its
state or, rarely, picks one afresh as it did at its start: a group by its size, or none. Going along with a merge or
a split counts as keeping it.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints, pair_keys
from incrse.base.progress import Reporter
from incrse.evolution.emissions import Contacts, Likelihoods, likelihoods_of, z_scores_of
from incrse.evolution.lineage import Lineage
from incrse.runs.recording import Recording
from incrse.static.encoding_tree import NONE

_PASSES = 2  # the second takes the partners' groups from the first, which has no flicker
_BEAM = 4  # how many states are kept for each node (beam search)


class Layer(NamedTuple):
    """One span of the trellis: a row for each of its nodes, with its best states, the best first."""

    group: Ints
    origin: Ints  # the column that it came from, in the node's span before
    switched: np.ndarray  # whether it was picked afresh


class ViterbiPath(NamedTuple):
    """The decoded groups, with a row for each node and each span in which it has rows, in that order."""

    node: Ints
    snapshot: Ints
    group: Ints
    segment: Ints  # numbers the stretches from one change of state to the next
    z_score: Floats  # see `z_scores_of`

    def rows(self, nodes: Ints, snapshots: Ints) -> Ints:
        return np.searchsorted(pair_keys(self.node, self.snapshot), pair_keys(nodes, snapshots))

    def beside(self, changes: Ints, rows: Ints, *, after: bool) -> tuple[np.ndarray, Ints]:
        """Which `rows` lie on the segment before one of the `changes`, or after one, and the number of that change."""
        number = np.full(len(self.segment), -1)
        number[self.segment[changes] - (not after)] = np.arange(len(changes))
        number = number[self.segment[rows]]
        return number >= 0, number[number >= 0]


def decode_groups(
    run: Recording, contacts: dict[int, Contacts], lineage: Lineage, report: Reporter
) -> tuple[list[Likelihoods], ViterbiPath]:
    """The likelihoods of the `contacts` of some snapshots, and the likeliest path through them."""
    groups: dict[int, Ints] = {}
    for number in range(_PASSES):
        report(number / _PASSES, "looking for switches")
        spans = list(likelihoods_of(run, contacts, groups))
        decoded = _viterbi(spans, lineage, len(run.graph.nodes))
        groups = {at: group for at, (group, _) in zip(contacts, decoded, strict=True)}
    parts = [
        (own.nodes, np.full(len(group), at), group, switched, z_scores_of(own, group))
        for (at, own), (group, switched) in zip(contacts.items(), decoded, strict=True)
    ]
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    node, snapshot, group, switched, z_score = (column[order] for column in columns)
    segment = np.cumsum(switched | (np.diff(node, prepend=-1) != 0)) - 1
    return spans, ViterbiPath(node, snapshot, group, segment, z_score)


def _viterbi(spans: list[Likelihoods], lineage: Lineage, nodes: int) -> list[tuple[Ints, np.ndarray]]:
    """For the nodes of each span: the state, and whether it was picked afresh."""
    groups, scores = np.full((nodes, _BEAM), NONE), np.full((nodes, _BEAM), -np.inf)
    last_seen, trellis = np.full(nodes, -1), []
    for span in spans:
        own = span.nodes
        scores[own], layer = _advance(span, groups[own], scores[own], last_seen[own], lineage)
        groups[own], last_seen[own] = layer.group, span.snapshot
        trellis.append(layer)

    columns, decoded = np.zeros(nodes, int), []
    for span, layer in zip(reversed(spans), reversed(trellis), strict=True):
        best = np.arange(len(span.nodes)), columns[span.nodes]
        decoded.append((layer.group[best], layer.switched[best]))
        columns[span.nodes] = layer.origin[best]
    return decoded[::-1]


def _advance(
    span: Likelihoods, groups: Ints, scores: Floats, last_seen: Ints, lineage: Lineage
) -> tuple[Floats, Layer]:
    """One step of Viterbi, from the states that the span's nodes were left with."""
    # The candidates are the groups of the span, and those that the node may have been in, which it can only keep.
    held = np.nonzero(np.isfinite(scores))
    keys = np.r_[pair_keys(span.node, span.group + 1), pair_keys(held[0], groups[held] + 1)]
    keys, first = np.unique(keys, return_index=True)
    node, group = keys >> 32, (keys & 0xFFFFFFFF)[:, None] - 1
    log_likelihood = np.r_[span.log_likelihood, np.zeros(len(held[0]))][first]
    log_prior = np.r_[span.log_prior, np.full(len(held[0]), -np.inf)][first, None]

    is_new = last_seen[node] < 0
    keeps = (groups[node] == group) | lineage.links(groups[node], group, last_seen[node, None], span.snapshot)
    ways = np.where(is_new[:, None], log_prior, scores[node] + np.where(keeps, 0.0, span.log_switch_rate + log_prior))
    each, origin = np.arange(len(node)), ways.argmax(axis=1)
    score, switched = ways[each, origin] + log_likelihood, ~keeps[each, origin] & ~is_new

    # Sorting by node first leaves `node` as it is, so a candidate's rank is its distance from the node's first.
    rank = each - np.searchsorted(node, node)
    kept, places = np.lexsort((-score, node))[rank < _BEAM], (node[rank < _BEAM], rank[rank < _BEAM])
    scores = np.full(groups.shape, -np.inf)
    layer = Layer(np.full(groups.shape, NONE, np.int32), np.zeros(groups.shape, np.int8), np.zeros(groups.shape, bool))
    for table, column in zip((scores, *layer), (score, group[:, 0], origin, switched), strict=True):
        table[places] = column[kept]
    return scores, layer
