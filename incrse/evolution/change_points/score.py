"""A two-sample test of whether new edges give the nodes other partners than old ones. docs/findings.md has the method.

Each node gets a position on a sphere, near the nodes that it is well linked with. A node has moved as far as the mean
position of its partners has, so one that swaps partners within its group has not.
"""

from __future__ import annotations

import copy
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Floats, Ints

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LEAST_SCORE = 0.01
"""A lower score is too slight to be called a change, however far it is beyond chance."""

NO_EDGES = Edges(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

_DEVIATIONS = 4  # standard deviations, from which a score is beyond chance
_DIMENSIONS = 16  # with 8, fewer merges are found; more only steady the borderline cases
_SMOOTHINGS = 6  # with 2, dense groups do not yet lie apart; with 10, only the coarsest do
_SELF_LOOP = 0.2  # the weight of a node's own position, beside 1 for its neighbours'
_BACKGROUND = 0.05  # the weight of the compared edges among the later ones, for the nodes that have left by then
_LOOSENING = 0.4  # by this share groups may all loosen, as they do where only new pairs count; by more, they dissolve
_FEW = 3  # nodes, which make no change point by themselves, unless they are over a twentieth of all


class Comparison(NamedTuple):
    """`positions` and `judged` have a row for each of `nodes`, and the arrays after them for each that is judged."""

    score: float  # about the mean of `moved`
    deviation: float  # the score's standard deviation, were there no change
    nodes: Ints
    positions: np.ndarray
    judged: np.ndarray  # whether a node has two partners in both
    origin: np.ndarray  # the mean position of a node's old partners
    displacement: np.ndarray  # from there to that of its new ones
    distance: Floats  # the displacement's squared length, less what chance adds to it
    moved: Floats  # the distance, times the node's evidence

    @property
    def is_significant(self) -> bool:
        return self.score > max(_DEVIATIONS * self.deviation, LEAST_SCORE)

    def reached(self, edges: Edges) -> float:
        """How far along their displacements some edges take the nodes that moved: 0 at the old partners, 1 at the new.

        It is NaN if most of those nodes have no edge there.
        """
        ends = pd.Index(self.nodes).get_indexer(np.r_[edges.u, edges.v]).reshape(2, -1)
        links = _adjacency(Edges(ends[0], ends[1], edges.weight).take((ends >= 0).all(axis=0)), len(self.nodes))
        links = links[self.judged]
        moved = self.moved.clip(0) * (np.diff(links.indptr) > 0)
        if moved.sum() <= self.moved.clip(0).sum() / 2:
            return np.nan
        travelled = _weighted(links, _shares(_rows(links), links.data)) @ self.positions - self.origin
        return float(moved @ _dots(travelled, self.displacement) / (moved @ self.distance))


def compare(old: Edges, new: Edges, later: Edges = NO_EDGES) -> Comparison | None:
    """None if no node has two partners in both. `later` edges only help to position the nodes.

    Nodes may have any integers as their numbers, and a pair may have several rows.
    """
    numbers, nodes = pd.factorize(np.concatenate([old.u, old.v, new.u, new.v, later.u, later.v]))
    ends = np.split(numbers, np.cumsum([len(old.u), len(old.u), len(new.u), len(new.u), len(later.u)]))
    # Making a sparse matrix is slow, so one holds both: the old weights as real numbers, and the new as imaginary.
    weights: np.ndarray = np.concatenate([old.weight, new.weight * 1j], dtype=np.complex64)
    links = _adjacency(Edges(np.concatenate(ends[0:4:2]), np.concatenate(ends[1:4:2]), weights), len(nodes))
    weights, node = links.data, _rows(links)
    judged = np.minimum(*(np.bincount(node, part > 0, len(nodes)) for part in (weights.real, weights.imag))) > 1
    if not judged.any():
        return None
    links.data = weights.real + weights.imag
    positions, activity = _positions(links)
    if len(later.u):
        # The halves of a group that has just split lie together in `links`, and apart in what comes later.
        beyond = _adjacency(Edges(ends[4], ends[5], later.weight.astype(np.float32)), len(nodes))
        positions = np.hstack([positions, _positions(beyond + links * _BACKGROUND)[0]]) * np.float32(0.5**0.5)

    # Only the judged nodes' rows are needed from here on, and in a short span those are few.
    weights, links = weights[judged[node]], links[judged]
    node = _rows(links)
    total = partial(np.bincount, node, minlength=links.shape[0])
    before, after, both = (_shares(node, part) for part in (weights.real, weights.imag, links.data))
    evidence = ((1 - total(before**2)) * (1 - total(after**2))) ** 2  # the chances that two partners drawn differ

    change = after - before
    origin, centre, displacement = (_weighted(links, shares) @ positions for shares in (before, both, change))
    # If all groups have only grown tighter, or a little looser, nobody has changed sides.
    tightening = float(evidence @ _dots(displacement, centre)) / max(float(evidence @ _dots(centre, centre)), 1e-30)
    displacement -= max(tightening, -_LOOSENING) * centre

    # Each partner adds to the squared length by itself. Only what different partners add together tells of a change.
    offsets = positions.take(links.indices, axis=0) - centre.take(node, axis=0)
    alone = change**2 * _dots(offsets, offsets) / np.maximum(1 - total(both**2), 1e-6)[node]
    noise = total(alone)
    distance = _dots(displacement, displacement) - noise
    moved, active = evidence * distance, int(np.count_nonzero(activity))
    ceiling = np.sort(moved)[-1 - min(_FEW, active // 20) :][0]  # the few that moved most count as the next
    score = np.minimum(moved, ceiling).sum() / active

    # Were the signs of the changes drawn at random, the products of different partners would vary so much.
    mean_squared_cosine = np.sum(((positions.T * activity) @ positions) ** 2)
    variance = 2 * mean_squared_cosine * evidence**2 @ (noise**2 - total(alone**2))
    deviation = max(variance, 0) ** 0.5 / active
    return Comparison(float(score), float(deviation), nodes, positions, judged, origin, displacement, distance, moved)


def _positions(links: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Random vectors, averaged along the links a few times and scaled to length 1; and each node's activity."""
    node = _rows(links)
    activity = np.bincount(node, links.data / links.data.sum(), links.shape[0]).astype(np.float32)
    shares = _weighted(links, _shares(node, links.data))
    positions = np.random.default_rng(0).random((len(activity), _DIMENSIONS), np.float32) - np.float32(0.5)
    for _ in range(_SMOOTHINGS):
        positions = _SELF_LOOP * positions + shares @ positions
        positions -= activity @ positions
    positions /= np.sqrt(np.maximum(_dots(positions, positions), 1e-30), dtype=np.float32)[:, None]
    return positions, activity


def _adjacency(edges: Edges, nodes: int) -> csr_array:
    from scipy.sparse import csr_array  # slow to import

    ends = np.concatenate([edges.u, edges.v], dtype=np.int32), np.concatenate([edges.v, edges.u], dtype=np.int32)
    return csr_array((np.concatenate([edges.weight, edges.weight]), ends), shape=(nodes, nodes))


def _rows(links: csr_array) -> Ints:
    """That of each entry."""
    return np.repeat(np.arange(links.shape[0]), np.diff(links.indptr))


def _shares(rows: Ints, weights: np.ndarray) -> np.ndarray:
    """Each entry over the sum of its row."""
    return weights / np.bincount(rows, weights).astype(np.float32)[rows]


def _weighted(links: csr_array, weights: np.ndarray) -> csr_array:
    twin = copy.copy(links)
    twin.data = weights
    return twin


def _dots(first: np.ndarray, second: np.ndarray) -> Floats:
    dots: Floats = np.einsum("ij,ij->i", first, second).astype(float)
    return dots
