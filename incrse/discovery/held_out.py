"""Held-out bits: how well groups found without some pairs predict the rows of those pairs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from incrse.base.arrays import Edges, Floats, Ints, join_edges, pair_keys
from incrse.discovery.edge_memory import Memory
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ImportReport
from incrse.graph.sparsifying import nearest_pairs
from incrse.static.encoding_tree import NONE

FOLDS = 5
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, however many are taken


class Trial(NamedTuple):
    """A snapshot, and the pairs that are hidden at all times while its groups are found."""

    snapshot: int
    hidden: np.ndarray
    tests: list[Ints]  # for each span that it is scored on, the rows of the hidden pairs


class SpanTable:
    """The weight that each span brought to each pair. `positions` are the spans' times, counted in spans."""

    def __init__(
        self,
        spans: Sequence[Edges],
        positions: Floats,
        nodes: int,
        seed: int,
        neighbours: int = 1,
        nearest: int | None = None,
    ) -> None:
        """A trial is scored on so many `neighbours` on each side of its span too. `nearest` is as for `load`."""
        rows = join_edges(spans)
        keys, self.pair = np.unique(pair_keys(rows.u, rows.v), return_inverse=True)
        self.u, self.v = (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)
        self.weight = rows.weight / rows.weight.max()
        self.offsets = np.cumsum([0, *(len(span.u) for span in spans)])
        self.positions, self.nodes, self.seed, self.neighbours = positions, nodes, seed, neighbours
        self.nearest = nearest
        self.has_weights = bool(self.weight.min() < 1 - 1e-9)

        shape = (len(keys), len(spans))
        self._weighted = csc_array((self.weight, self.pair, self.offsets), shape)
        self._plain = csc_array((np.ones(len(self.pair)), self.pair, self.offsets), shape)
        sizes = np.diff(self.offsets)
        self._typical = np.flatnonzero(sizes >= np.median(sizes[sizes > 0]) / 2)
        self._trials: dict[int, Trial] = {}

    def trial(self, number: int) -> Trial:
        """Trials spread over the snapshots that are not nearly empty, and every five of them hide each pair once."""
        if number not in self._trials:
            snapshot = int(self._typical[int((0.5 + number * _GOLDEN) % 1 * len(self._typical))])
            folds = np.random.default_rng([self.seed, number // FOLDS]).permutation(len(self.u)) % FOLDS
            hidden = folds == number % FOLDS
            seen = self._has_edges(self._plain @ (self.positions <= self.positions[snapshot]) * ~hidden)
            testable = hidden & seen[self.u] & seen[self.v]
            near = range(max(snapshot - self.neighbours, 0), min(snapshot + self.neighbours + 1, len(self.positions)))
            spans = (np.arange(*self.offsets[span : span + 2]) for span in near)
            tests = [rows[testable[self.pair[rows]]] for rows in spans]
            self._trials[number] = Trial(snapshot, hidden, [rows for rows in tests if len(rows)])
        return self._trials[number]

    def training_edges(self, trial: Trial, memory: Memory, weighted: bool) -> Edges:
        """The trial's snapshot under a memory, without the hidden pairs."""
        ago = self.positions[trial.snapshot] - self.positions
        shares = memory.shares(ago)
        weight = (self._weighted if weighted else self._plain) @ shares * ~trial.hidden
        if memory.hindsight:
            present = self._has_edges(self._plain @ (shares * (ago >= 0)))
            weight *= present[self.u] & present[self.v]
        if memory.half_life is None and not weighted:
            weight = np.sign(weight)
        edges = Edges(self.u, self.v, weight).take(np.flatnonzero(weight))
        return edges if self.nearest is None else _nearest(edges, self.nodes, self.nearest)

    def bits(self, trial: Trial, groupings: Ints) -> Floats:
        """The held-out bits of each row of `groupings`, which gives the group of each node."""
        scores = [_bits(weight @ inside.T, chance) for _, weight, inside, chance in self._tests(trial, groupings)]
        return np.mean(scores, axis=0) if scores else np.zeros(len(groupings))

    def excess(self, trial: Trial, grouping: Ints) -> Floats:
        """For each pair, by how much its hidden weight falls inside groups more than chance would have it.

        There is one row that counts the weights, if they differ, and one that does not.
        """
        total = np.zeros((1 + self.has_weights, len(self.u)))
        for at, (pairs, weight, inside, chance) in enumerate(self._tests(trial, grouping[None])):
            total[at % len(total), pairs] += weight * (inside[0] - chance[0])
        return total

    def _tests(self, trial: Trial, groupings: Ints) -> Iterator[tuple[Ints, Floats, np.ndarray, Floats]]:
        """Hidden pairs, their shares of the weight, whether they lie inside a group, and chance's share of that."""
        for rows in trial.tests:
            pairs = self.pair[rows]
            ends = np.concatenate([self.u[pairs], self.v[pairs]])
            # A node that this memory has forgotten is a group by itself.
            groups = np.where(groupings[:, ends] == NONE, self.nodes + ends, groupings[:, ends])
            inside = groups[:, : len(rows)] == groups[:, len(rows) :]
            for weight in [self.weight[rows]] * self.has_weights + [np.ones(len(rows))]:
                share = weight / weight.sum()
                halves = np.tile(share / 2, 2)
                # Chance joins two ends at random, but never a node to itself.
                loops = np.square(np.bincount(ends, halves)).sum()
                alike = np.array([np.square(np.bincount(row, halves)).sum() for row in groups])
                yield pairs, share, inside, (alike - loops) / (1 - loops)

    def _has_edges(self, weight: Floats) -> np.ndarray:
        return Edges(self.u, self.v, weight).degrees(self.nodes) > 0


def _nearest(edges: Edges, nodes: int, count: int) -> Edges:
    graph = nearest_pairs(DynamicGraph(range(nodes), edges, np.zeros_like(edges.u), [""]), count, ImportReport())
    number, (u, v, weight) = np.array(graph.nodes, np.int32), graph.edges(0)
    return Edges(number[u], number[v], weight)


def _bits(inside: Floats, chance: Floats) -> Floats:
    """The bits for each edge by which a share `inside` beats the share that chance would put inside groups."""
    q, e = np.clip([inside, chance], 1e-12, 1 - 1e-12)
    return np.where(q > e + 1e-12, q * np.log2(q / e) + (1 - q) * np.log2((1 - q) / (1 - e)), 0.0)
