"""What the rows of one span say about each node's group.

The model is a planted partition: a node picks a partner from its own group with the probability `cohesion`, and
otherwise from all nodes, in proportion to their degrees.
"""

from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, sum_pairs
from incrse.static.nesting import NONE


class Contacts(NamedTuple):
    """Edges as each of their ends sees them. `node` points into `nodes`, and `partner` too."""

    nodes: Ints
    node: Ints
    partner: Ints
    share: Floats  # of the node's degree
    degree: Floats  # by node, as a share of all
    draws: Floats  # by node, its effective number of partners: one heavy edge among light ones counts as about 1


def contacts_of(edges: Edges) -> Contacts:
    nodes, node = np.unique(np.r_[edges.u, edges.v], return_inverse=True)
    weight = np.tile(edges.weight, 2)
    degree = np.bincount(node, weight)
    share = weight / degree[node]
    partner = np.roll(node, len(edges.u))
    return Contacts(nodes, node, partner, share, degree / degree.sum(), 1 / np.bincount(node, share**2))


def _shares(contacts: Contacts, groups: Ints) -> tuple[Floats, Floats]:
    """The share of each node's degree that stays in its group, and the share that chance would put there."""
    label = np.unique(groups, return_inverse=True)[1]
    inside = np.bincount(contacts.node, contacts.share * (label[contacts.node] == label[contacts.partner]))
    return inside, np.bincount(label, contacts.degree)[label]


def cohesion_of(contacts: Contacts, groups: Ints) -> float:
    """Estimated from the nodes that have a group. `groups` go by `contacts.nodes`."""
    inside, chance = _shares(contacts, groups)
    draws = contacts.draws * (groups != NONE)
    return max(float(draws @ (inside - chance) / (draws @ (1 - chance) + 2)), 0.0)  # 2 keeps few rows from certainty


def independent_draws(contacts: Contacts, groups: Ints) -> Floats:
    """Each node's draws, fewer where nodes differ more in their share inside than the model allows (overdispersion)."""
    inside, chance = _shares(contacts, groups)
    expected, draws = chance + cohesion_of(contacts, groups) * (1 - chance), contacts.draws
    excess = draws @ (inside - expected) ** 2 - expected @ (1 - expected)
    correlation = np.clip(excess / ((draws - 1) @ (expected * (1 - expected)) + 1), 0, 1)
    return draws / (1 + correlation * (draws - 1))


def evidence_of(contacts: Contacts, groups: Ints, cohesion: float) -> tuple[Edges, Floats]:
    """Log-likelihoods, against being in a group that the node has no row with.

    First for each node `u` and each group `v` that it has a row with; then for each node's being in no group.
    """
    draws = independent_draws(contacts, groups)
    ids, label = np.unique(groups, return_inverse=True)
    ties = sum_pairs(contacts.node, label[contacts.partner], contacts.share)
    chance = np.bincount(label, contacts.degree)[ties.v] + (ties.v != label[ties.u]) * contacts.degree[ties.u]
    favour = draws[ties.u] * ties.weight * np.log1p(cohesion / (1 - cohesion) / np.maximum(chance, 1e-12))
    return Edges(ties.u, ids[ties.v], favour).take(ids[ties.v] != NONE), -draws * np.log1p(-cohesion)
