"""Structural entropy by its definition, and groups' volumes and cuts, on numbered nodes. Logarithms are base 2."""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.static.encoding_tree import EncodingTree


def shannon(amounts: Floats) -> float:
    """The entropy of the distribution that is in proportion to some amounts."""
    return float(code_length(amounts, amounts, amounts.sum()).sum() / amounts.sum()) if amounts.any() else 0.0


def tree_entropy(edges: Edges, tree: EncodingTree) -> float:
    """Each group saves its inner volume times log(its parent's volume / its own), against H1."""
    degrees = edges.degrees(len(tree.membership))
    if not degrees.any():
        return 0.0
    volume, inner = tree_volumes(edges, tree)
    whole = np.append(volume, degrees.sum())[tree.parent[:-1]]
    return shannon(degrees) - float(code_length(inner, volume, whole).sum() / degrees.sum())


class Volumes(NamedTuple):
    """By group id. `inner` is the part of a volume that stays inside, so the cut is `volume − inner`."""

    volume: Floats
    inner: Floats


def partition_volumes(edges: Edges, membership: Ints) -> Volumes:
    slots = membership.max(initial=-1) + 2  # the first slot takes the nodes that are in no community
    u, v = membership[edges.u] + 1, membership[edges.v] + 1
    volume = Edges(u, v, edges.weight).degrees(slots)
    return Volumes(volume[1:], Edges(u, v, edges.weight).take(u == v).degrees(slots)[1:])


def tree_volumes(edges: Edges, tree: EncodingTree) -> Volumes:
    """As `partition_volumes`, for the groups of every level."""
    sums = Volumes(np.zeros(tree.ids), np.zeros(tree.ids))
    for level in tree.paths():
        for total, part in zip(sums, partition_volumes(edges, level), strict=True):
            total[: len(part)] += part
    return sums


def code_length(weight: Floats, part: Floats, whole: Floats | float) -> Floats:
    """The terms `weight · log(whole / part)`, which are 0 where the part is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(part > 0, weight * (np.log2(whole) - np.log2(part)), 0.0)
