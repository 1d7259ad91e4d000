"""Array types, and the edge list that the layers hand to each other."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]


class Edges(NamedTuple):
    """Edges as parallel arrays of node numbers. In a batch of changes, a weight of 0 removes the edge."""

    u: Ints
    v: Ints
    weight: Floats

    def take(self, which: Any) -> "Edges":
        """The edges picked by a mask, a slice or an array of positions."""
        return Edges(self.u[which], self.v[which], self.weight[which])

    def degrees(self, nodes: int) -> Floats:
        """The weighted degree of each of the nodes 0 to `nodes` − 1."""
        ends, weights = np.concatenate([self.u, self.v]), np.tile(self.weight, 2)
        return np.bincount(ends, weights, nodes).astype(np.float64, copy=False)


def make_edges(u: Any = (), v: Any = (), weight: Any = 1.0) -> Edges:
    """Edges with the array types that the kernels are compiled for."""
    sources = np.array(u, np.int32)
    return Edges(sources, np.array(v, np.int32), np.full(len(sources), weight, np.float64))


def join_edges(parts: Iterable[Edges]) -> Edges:
    return make_edges(*map(np.concatenate, zip(*parts, strict=True)))


def pair_keys(u: Ints, v: Ints) -> Ints:
    """One integer for each ordered pair of numbers that are at least 0; the keys sort as the pairs do."""
    return (u.astype(np.int64) << 32) | v


def pair_ends(keys: Ints) -> tuple[Ints, Ints]:
    """The two numbers that each of some `pair_keys` was made of."""
    return (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)


def sum_pairs(u: Ints, v: Ints, weight: Any = 1.0) -> Edges:
    """Each distinct ordered pair once, in order, with its weights added."""
    keys = pair_keys(u, v)
    if (keys[1:] > keys[:-1]).all():
        return make_edges(u, v, weight)
    keys, position = np.unique(keys, return_inverse=True)
    total = np.bincount(position, np.broadcast_to(weight, len(u)), len(keys))
    return make_edges(*pair_ends(keys), total)


def lower_end_first(edges: Edges) -> Edges:
    """The same edges, each with its lower number first."""
    return Edges(np.minimum(edges.u, edges.v), np.maximum(edges.u, edges.v), edges.weight)


def simple_graph(edges: Edges) -> Edges:
    """The simple undirected graph of some arcs: no self-loops, and the weights of a pair added."""
    return sum_pairs(*lower_end_first(edges.take(edges.u != edges.v)))


def ranges(first: Ints, lengths: Ints) -> Ints:
    """For each of some numbers, so many whole numbers from it on, all in one array."""
    return np.repeat(first - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
