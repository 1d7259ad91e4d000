"""How firmly each node of one snapshot belongs to its group."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, sum_pairs
from incrse.static.nesting import NONE

UNSURE = 0.5
"""A node with less confidence than this is called unsure."""


class Firmness(NamedTuple):
    """By node number."""

    confidence: Floats  # from 0 to 1; NaN for an absent node
    second: Ints  # the other group that draws it most, or NONE


def firmness_of(edges: Edges, membership: Ints) -> Firmness:
    count = len(membership)
    ties = sum_pairs(np.r_[edges.u, edges.v], membership[np.r_[edges.v, edges.u]], np.tile(edges.weight, 2))
    own = ties.v == membership[ties.u]
    second = np.full(count, NONE)
    others = ties.take(~own)
    others = others.take(np.argsort(others.weight, kind="stable"))
    second[others.u] = others.v
    with np.errstate(invalid="ignore"):
        return Firmness(np.bincount(ties.u[own], ties.weight[own], count) / edges.degrees(count), second)
