"""Each node's likeliest sequence of groups, given its own rows in each span: a hidden Markov model, decoded by Viterbi.

A node's states are the run's top-level groups, and being in none. In each span in which it has rows, it keeps its
state or, rarely, picks one afresh as it did at its start: a group by its size, or none. Going along with a merge or
a split counts as keeping it.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints, pair_keys, sum_pairs
from incrse.evolution.evidence import Span
from incrse.evolution.stays import walk
from incrse.runs.recording import Recording
from incrse.static.nesting import NONE

RARITY = float(np.log(1 / 50))
"""The log of the probability that a node picks its state afresh in a span."""

_BEAM = 4  # how many states are kept for each node


class Layer(NamedTuple):
    """The best states of one span: a row for each of its nodes, the best state first."""

    group: Ints
    origin: Ints  # the column that it came from, in the node's span before
    switched: np.ndarray  # whether it was picked afresh


class Decoded(NamedTuple):
    """For each node of one span."""

    group: Ints
    switched: np.ndarray


class Lineage:
    """When one group split from another, making up most of its members, or ended with most of its own in another."""

    def __init__(self, run: Recording) -> None:
        found = [(np.array([-1]), np.array([0]))]  # no pair has this key, and every search finds something
        for snapshot, (change, _, sizes) in enumerate(walk(run)):
            moved = (change.before != NONE) & (change.after != NONE)
            source, target, count = sum_pairs(change.before[moved], change.after[moved])
            splits = 2 * count > sizes[target] - _count(change.after[~moved], target)
            merges = (2 * count > _count(change.before[moved], source)) & (sizes[source] == 0)
            keys = pair_keys(source, target)[splits | merges]
            found.append((keys, np.full(len(keys), snapshot)))
        pairs, snapshots = map(np.concatenate, zip(*found, strict=True))
        self._pairs, pair = np.unique(pairs, return_inverse=True)
        self._events = np.sort(pair_keys(pair[1:], snapshots[1:]))

    def links(self, source: Ints, target: Ints, since: Ints, until: int) -> np.ndarray:
        """Whether that happened after the snapshots `since`, and by `until`."""
        keys = np.maximum(pair_keys(source, target), -1)
        pair = np.searchsorted(self._pairs, keys, side="right") - 1
        linked = (self._pairs[pair] == keys) & (pair > 0)
        pair, since = pair[linked], np.broadcast_to(since, keys.shape)[linked]
        before = np.searchsorted(self._events, pair_keys(pair, since), side="right")
        linked[linked] = before < np.searchsorted(self._events, pair_keys(pair, np.array(until)), side="right")
        return linked


def _count(values: Ints, wanted: Ints) -> Ints:
    values = np.sort(values)
    return np.searchsorted(values, wanted, side="right") - np.searchsorted(values, wanted)


def decode(spans: list[Span], lineage: Lineage, nodes: int) -> list[Decoded]:
    groups, scores = np.full((nodes, _BEAM), NONE), np.full((nodes, _BEAM), -np.inf)
    last_seen, layers = np.full(nodes, -1), []
    for span in spans:
        own = span.nodes
        scores[own], layer = _advance(span, groups[own], scores[own], last_seen[own], lineage)
        groups[own], last_seen[own] = layer.group, span.snapshot
        layers.append(layer)

    columns, decoded = np.zeros(nodes, int), []
    for span, layer in zip(reversed(spans), reversed(layers), strict=True):
        best = np.arange(len(span.nodes)), columns[span.nodes]
        decoded.append(Decoded(layer.group[best], layer.switched[best]))
        columns[span.nodes] = layer.origin[best]
    return decoded[::-1]


def _advance(span: Span, groups: Ints, scores: Floats, last_seen: Ints, lineage: Lineage) -> tuple[Floats, Layer]:
    """One step of Viterbi, from the states that the span's nodes were left with."""
    # The candidates are the groups of the span, and those that the node may have been in, which it can only keep.
    held = np.nonzero(np.isfinite(scores))
    keys = np.r_[pair_keys(span.node, span.group + 1), pair_keys(held[0], groups[held] + 1)]
    keys, first = np.unique(keys, return_index=True)
    node, group = keys >> 32, (keys & 0xFFFFFFFF)[:, None] - 1
    fit = np.r_[span.fit, np.zeros(len(held[0]))][first]
    prior = np.r_[span.prior, np.full(len(held[0]), -np.inf)][first, None]

    is_new = last_seen[node] < 0
    keeps = (groups[node] == group) | lineage.links(groups[node], group, last_seen[node, None], span.snapshot)
    ways = np.where(is_new[:, None], prior, scores[node] + np.where(keeps, 0.0, RARITY + prior))
    each, origin = np.arange(len(node)), ways.argmax(axis=1)
    score, switched = ways[each, origin] + fit, ~keeps[each, origin] & ~is_new

    # Sorting by node first leaves `node` as it is, so a candidate's rank is its distance from the node's first.
    rank = each - np.searchsorted(node, node)
    kept, places = np.lexsort((-score, node))[rank < _BEAM], (node[rank < _BEAM], rank[rank < _BEAM])
    scores = np.full(groups.shape, -np.inf)
    layer = Layer(np.full(groups.shape, NONE, np.int32), np.zeros(groups.shape, np.int8), np.zeros(groups.shape, bool))
    for table, column in zip((scores, *layer), (score, group[:, 0], origin, switched), strict=True):
        table[places] = column[kept]
    return scores, layer
