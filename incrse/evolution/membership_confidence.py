"""The confidence that each node of one snapshot belongs to its group.

A node's effective partners are taken as a sample. Its confidence is the posterior probability, from a flat prior,
that its own group really draws it more than the second best does. A group draws it by the bits that their edges save.
For most nodes that is near 1, so the last tenth goes by how much of its group a node has edges with.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, sum_pairs
from incrse.evolution.emissions import Contacts, contacts_of
from incrse.static.encoding_tree import NONE

UNSURE = 0.75
"""A node with less confidence than this is called unsure. One with a single edge always is."""

_FOR_COVERAGE = 0.1


class Confidence(NamedTuple):
    """By node number."""

    confidence: Floats  # from 0 to 1; NaN for an absent node
    second: Ints  # the other group that draws it most, or NONE


def confidence_of(edges: Edges, membership: Ints) -> Confidence:
    from scipy.special import betainc

    found = Confidence(np.full(len(membership), np.nan), np.full(len(membership), NONE))
    if not len(edges.u):
        return found
    contacts = contacts_of(edges)
    groups, label = np.unique(membership[contacts.nodes], return_inverse=True)
    volume = np.bincount(label, contacts.degree).astype(np.float64)
    ties = sum_pairs(contacts.node, label[contacts.partner], contacts.share)
    is_own = ties.v == label[ties.u]
    inside, others = np.bincount(ties.u[is_own], ties.weight[is_own], len(label)), ties.take(~is_own)

    bits = _bits(volume[others.v] + contacts.degree[others.u])
    pull, strongest = others.weight * bits, np.zeros(len(label))
    np.maximum.at(strongest, others.u, pull)
    best = np.flatnonzero(pull == strongest[others.u])
    best = best[np.diff(others.u[best], prepend=-1) != 0]
    node = others.u[best]
    found.second[contacts.nodes[node]] = groups[others.v[best]]

    # The two draw a node alike when the second has the share `even` of its weight into either.
    outside, even, own_bits = np.zeros(len(label)), np.full(len(label), 0.5), _bits(volume[label[node]])
    outside[node], even[node] = others.weight[best], own_bits / (own_bits + bits[best])
    leads = betainc(1 + contacts.draws * outside, 1 + contacts.draws * inside, even)
    found.confidence[contacts.nodes] = leads * (1 - _FOR_COVERAGE * (1 - _coverage(contacts, label, volume)))
    return found


def _bits(volume: Floats) -> Floats:
    """What an edge saves inside a group with this share of all the volume."""
    return -np.log2(np.clip(volume, 1e-300, 1 - 1e-9))


def _coverage(contacts: Contacts, label: Ints, volume: Floats) -> Floats:
    """The overlap (Bhattacharyya's) of how a node shares out its weight with how its group shares out its volume."""
    part = contacts.degree / np.maximum(volume[label], 1e-300)
    is_inside = label[contacts.node] == label[contacts.partner]
    return contacts.total(is_inside * np.sqrt(contacts.share * part[contacts.partner]))
