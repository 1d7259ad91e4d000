"""Structural entropy by its definition, on numbered nodes. All logarithms are base 2."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.static.nesting import Nesting


def shannon(amounts: Floats) -> float:
    """The entropy of the distribution that is in proportion to some amounts."""
    return float(surprise(amounts, amounts, amounts.sum()).sum() / amounts.sum()) if amounts.any() else 0.0


def tree_entropy(edges: Edges, nesting: Nesting) -> float:
    """Each group saves its inner volume times log(its parent's volume / its own), against H1."""
    degrees = edges.degrees(len(nesting.membership))
    if not degrees.any():
        return 0.0
    volume, inner = group_sums(edges, nesting)
    whole = np.append(volume, degrees.sum())[nesting.parent[:-1]]
    return shannon(degrees) - float(surprise(inner, volume, whole).sum() / degrees.sum())


class CommunitySums(NamedTuple):
    """By community id."""

    volume: Floats
    inner: Floats


def community_sums(edges: Edges, membership: Ints) -> CommunitySums:
    slots = membership.max(initial=-1) + 2  # the first slot takes the nodes that are in no community
    u, v = membership[edges.u] + 1, membership[edges.v] + 1
    volume = Edges(u, v, edges.weight).degrees(slots)
    return CommunitySums(volume[1:], Edges(u, v, edges.weight).take(u == v).degrees(slots)[1:])


def group_sums(edges: Edges, nesting: Nesting) -> CommunitySums:
    """As `community_sums`, for the groups of every level."""
    sums = CommunitySums(np.zeros(nesting.ids), np.zeros(nesting.ids))
    for level in nesting.paths():
        for total, part in zip(sums, community_sums(edges, level), strict=True):
            total[: len(part)] += part
    return sums


def surprise(weight: Floats, part: Floats, whole: Floats | float) -> Floats:
    """The terms `weight · log(whole / part)`, which are 0 where the part is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(part > 0, weight * (np.log2(whole) - np.log2(part)), 0.0)
