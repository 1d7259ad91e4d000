"""A two-sample test of whether new edges give the nodes other partners than old ones. docs/findings.md has the method.

Each node gets a position on a sphere, near the nodes that it is well linked with. A node has moved as far as the mean
position of its partners has shifted, so one that swaps partners within its group has not.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LEAST_SCORE = 0.01
"""A lower score is too slight to be called a change, however far it is beyond chance."""

DEVIATIONS = 4
"""A score is beyond chance from this many standard deviations."""

NO_EDGES = Edges(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

_DIMENSIONS, _SMOOTHINGS = 16, 6
_LOOSENING = 0.4  # groups that all loosen by more than this share at once have fallen apart
_FEW = 4  # nodes, which make no change point by themselves


class Comparison(NamedTuple):
    """The arrays have a row for each of `nodes`."""

    score: float  # about the mean of `moved`
    deviation: float  # the score's standard deviation, were there no change
    nodes: Ints
    positions: np.ndarray
    origin: np.ndarray  # the mean position of a node's old partners
    shift: np.ndarray  # from there to that of its new ones
    distance: Floats  # the shift's squared length, less what chance adds to it
    moved: Floats  # the distance, times the node's evidence

    @property
    def is_significant(self) -> bool:
        return self.score > max(DEVIATIONS * self.deviation, LEAST_SCORE)

    def reached(self, edges: Edges) -> float:
        """How far along their shifts some edges take the nodes that moved: 0 at the old partners, 1 at the new.

        It is NaN if most of those nodes have no edge there.
        """
        ends = pd.Index(self.nodes).get_indexer(np.r_[edges.u, edges.v]).reshape(2, -1)
        links = _adjacency(Edges(ends[0], ends[1], edges.weight).take((ends >= 0).all(axis=0)), len(self.nodes))
        moved = self.moved.clip(0) * (np.diff(links.indptr) > 0)
        if moved.sum() <= self.moved.clip(0).sum() / 2:
            return np.nan
        travelled = _shares(links) @ self.positions - self.origin
        return float(moved @ _dots(travelled, self.shift) / (moved @ self.distance))


def compare(old: Edges, new: Edges, later: Edges = NO_EDGES) -> Comparison | None:
    """None if no node has two partners in both. `later` edges only help to position the nodes.

    Nodes may have any integers as their numbers, and a pair may have several rows.
    """
    nodes, (before, after, beyond) = _adjacencies(old, new, later)
    judged = (np.diff(before.indptr) > 1) & (np.diff(after.indptr) > 1)
    if not judged.any():
        return None
    both = before + after
    degrees, positions = both.sum(axis=1), _positions(both)
    if len(later.u):
        # The halves of a group that has just split lie together in `both`, and apart in what comes later.
        positions = np.hstack([positions, _positions(beyond + both / 20)]) * np.float32(0.5**0.5)
    both, before, after = map(_shares, (both, before, after))
    evidence = judged * (_diversity(before) * _diversity(after)).astype(float) ** 2

    change, centre = after - before, both @ positions
    shift = change @ positions
    tightening = float(evidence @ _dots(shift, centre) / max(evidence @ _dots(centre, centre), 1e-30))
    shift -= max(tightening, -_LOOSENING) * centre

    # Each partner adds to the squared shift by itself. Only what different partners add together tells of a change.
    node = np.repeat(np.arange(len(nodes)), np.diff(change.indptr))
    offsets = positions[change.indices] - centre[node]
    alone = change.data**2 * _dots(offsets, offsets) / np.maximum(_diversity(both), 1e-6)[node]
    noise = np.bincount(node, alone, len(nodes))
    distance = _dots(shift, shift) - noise
    moved, active = evidence * distance, int(np.count_nonzero(degrees))
    ceiling = np.sort(moved[judged])[-1 - min(_FEW, active // 20) :][0]  # the few that moved most count as the next
    score = np.minimum(moved[judged], ceiling).sum() / active

    # Were the signs of the changes drawn at random, the products of different partners would vary so much.
    mean_squared_cosine = np.sum(((positions.T * (degrees / degrees.sum())) @ positions) ** 2)
    variance = 2 * mean_squared_cosine * evidence**2 @ (noise**2 - np.bincount(node, alone**2, len(nodes)))
    deviation = max(variance, 0) ** 0.5 / active
    return Comparison(float(score), float(deviation), nodes, positions, before @ positions, shift, distance, moved)


def _positions(links: csr_array) -> np.ndarray:
    """Random vectors, averaged along the links a few times and scaled to length 1."""
    degrees, shares = links.sum(axis=1), _shares(links)
    positions = np.random.default_rng(0).random((len(degrees), _DIMENSIONS), np.float32) - np.float32(0.5)
    for _ in range(_SMOOTHINGS):
        # A node keeps some of its own position, or the two sides of a bipartite graph would swap for ever.
        positions = positions / 5 + shares @ positions
        positions -= degrees @ positions / degrees.sum()
    positions /= np.sqrt(np.maximum(_dots(positions, positions), 1e-30))[:, None]
    return positions


def _adjacencies(*graphs: Edges) -> tuple[Ints, list[csr_array]]:
    """The nodes of all the graphs, and the matrix of each with a row for each of those."""
    numbers, nodes = pd.factorize(np.concatenate([ends for edges in graphs for ends in (edges.u, edges.v)]))
    matrices = []
    for edges in graphs:
        u, v, numbers = np.split(numbers, [len(edges.u), 2 * len(edges.u)])
        matrices.append(_adjacency(Edges(u, v, edges.weight), len(nodes)))
    return nodes, matrices


def _adjacency(edges: Edges, nodes: int) -> csr_array:
    from scipy.sparse import csr_array  # slow to import

    ends = np.concatenate([edges.u, edges.v]), np.concatenate([edges.v, edges.u])
    return csr_array((np.tile(edges.weight.astype(np.float32), 2), ends), shape=(nodes, nodes))


def _shares(links: csr_array) -> csr_array:
    """Each row over its sum."""
    shares = links.copy()
    shares.data /= np.repeat(links.sum(axis=1), np.diff(links.indptr))
    return shares


def _diversity(shares: csr_array) -> np.ndarray:
    """For each node, the chance that two partners drawn by their shares differ."""
    diversity: np.ndarray = 1 - shares.power(2).sum(axis=1)
    return diversity


def _dots(first: np.ndarray, second: np.ndarray) -> Floats:
    dots: Floats = np.einsum("ij,ij->i", first, second).astype(float)
    return dots
