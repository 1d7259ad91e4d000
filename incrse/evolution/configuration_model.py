"""The configuration model, by double edge swaps: each node keeps its number of neighbours and its weighted degree.

Edges trade ends only with edges of about their own weight. So the few heavy edges that make up most of some nodes'
degrees stay single edges, and in a complete graph the heavy pairs can still change places with the light ones.
"""

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Ints, lower_end_first, pair_keys

_CLASSES = 4  # of weight, to each doubling
_SWAPS, _ROUNDS = 3, 60  # each edge is swapped about this often, if that many rounds are enough
_RESCALINGS = 20
_NO_EDGE = -1


def rewired(edges: Edges, random: np.random.Generator) -> Edges:
    """A simple graph in which each node has as many edges as before in each class of weight."""
    size = np.log2(edges.weight)
    classes = np.rint(_CLASSES * (size - size.min())).astype(np.int16)
    u, v, _ = lower_end_first(edges)
    swaps = 0
    for _ in range(_ROUNDS):
        swaps += _swap(u, v, classes, random)
        if 2 * swaps >= _SWAPS * len(u):
            break
    weight = np.empty(len(u))
    weight[_shuffled(classes, random)] = edges.weight[_shuffled(classes, random)]
    return _rescaled(Edges(u, v, weight), edges)


def _shuffled(classes: Ints, random: np.random.Generator) -> Ints:
    """The rows by class, and within a class in random order."""
    rows = random.permutation(len(classes))
    return rows[np.argsort(classes[rows], kind="stable")]


def _swap(u: Ints, v: Ints, classes: Ints, random: np.random.Generator) -> int:
    """One round, in place, in which the edges pair off and a–b and c–d become a–d and c–b. Gives how many pairs did.

    Those two places must both be empty, or hold edges of one class, which then go the other way.
    """
    rows = _shuffled(classes, random)[random.integers(2) :]
    one, other = rows[: len(rows) // 2 * 2].reshape(-1, 2).T
    flip = random.random(len(other)) < 0.5
    a, b, c, d = u[one], v[one], np.where(flip, v[other], u[other]), np.where(flip, u[other], v[other])
    places = np.array([_place(a, b), _place(c, d), _place(a, d), _place(c, b)])
    holders = pd.Index(pair_keys(u, v)).get_indexer(places[2:].ravel()).reshape(2, -1)
    held = np.where(holders == _NO_EDGE, _NO_EDGE, classes[holders])
    fit = (classes[one] == classes[other]) & (held[0] == held[1]) & (held[0] != classes[one]) & (a != d) & (c != b)
    swaps = np.flatnonzero(fit)
    # Of the swaps that touch one place, only the first may happen.
    swaps = swaps[~pd.Index(places.T[swaps].ravel()).duplicated().reshape(-1, 4).any(axis=1)]
    movers, goals = np.array([*holders, one, other])[:, swaps], places[:, swaps]
    movers, goals = movers[movers != _NO_EDGE], goals[movers != _NO_EDGE]
    u[movers], v[movers] = goals >> 32, goals & 0xFFFFFFFF
    return len(swaps)


def _place(a: Ints, b: Ints) -> Ints:
    return pair_keys(np.minimum(a, b), np.maximum(a, b))


def _rescaled(edges: Edges, model: Edges) -> Edges:
    """Iterative proportional fitting to the weighted degrees of the `model`, which the classes keep only roughly."""
    nodes = int(edges.v.max()) + 1
    wanted = model.degrees(nodes)
    for _ in range(_RESCALINGS):
        factor = np.sqrt(np.divide(wanted, edges.degrees(nodes), out=np.ones(nodes), where=wanted > 0))
        if np.allclose(factor, 1, atol=1e-3):
            break
        edges = edges._replace(weight=edges.weight * factor[edges.u] * factor[edges.v])
    return edges
