"""The likelihood of each node's edges in one span, for each group that it may be in: the emissions of `viterbi.py`.

The model is a planted partition: with a probability called the cohesion a node picks a partner from its own group,
and otherwise from all nodes, in proportion to how active they are. A node in no group picks all its partners so.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, sum_pairs
from incrse.evolution.membership_spells import GroupLookup, membership_spells, replay_changes
from incrse.runs.recording import Recording
from incrse.static.encoding_tree import NONE

_LEAST_RATE = 1 / 50  # the probability that a node picks its group afresh in a span, unless many plainly do
_LEAST_DEVIATION = 0.1  # in a share; where nearly all members keep all their rows inside, one stray row is no sign


class Contacts(NamedTuple):
    """Edges as each of their ends sees them. `node` and `partner` point into `nodes`."""

    nodes: Ints
    node: Ints
    partner: Ints
    share: Floats  # of the node's degree
    degree: Floats  # by node, as a share of all
    draws: Floats  # by node, its effective number of partners: one heavy edge among light ones counts as about 1

    def total(self, amounts: Floats) -> Floats:
        """For each node, the sum over its contacts."""
        return np.bincount(self.node, amounts).astype(np.float64, copy=False)


class Likelihoods(NamedTuple):
    """Those of one snapshot's span. The last four have a row for each node and each group that it may be in."""

    snapshot: int
    log_switch_rate: float  # of the probability that a node picks its group afresh
    nodes: Ints  # those with rows
    node: Ints  # points into `nodes`
    group: Ints  # NONE for being in none
    log_likelihood: Floats  # against being in a group that the node has no row with
    log_prior: Floats  # of the group's share of the nodes; 0 for NONE


def contacts_of(edges: Edges) -> Contacts:
    nodes, node = np.unique(np.r_[edges.u, edges.v], return_inverse=True)
    weight = np.tile(edges.weight, 2)
    degree = np.bincount(node, weight)
    share = weight / degree[node]
    partner = np.roll(node, len(edges.u))
    return Contacts(nodes, node, partner, share, degree / degree.sum(), 1 / np.bincount(node, share**2))


def likelihoods_of(run: Recording, contacts: dict[int, Contacts], decoded: dict[int, Ints]) -> Iterator[Likelihoods]:
    """One for each snapshot with `contacts`. Partners are in the `decoded` groups, or else in those of the run."""
    lookup = GroupLookup(membership_spells(run))
    for snapshot, (_, membership, sizes) in enumerate(replay_changes(run)):
        if (own := contacts.get(snapshot)) is None:
            continue
        shown, present = membership[own.nodes], max(run.steps[snapshot].nodes, len(own.nodes))
        groups = decoded.get(snapshot, shown)
        groups = np.where((groups == NONE) | (sizes[groups] > 0), groups, shown)
        chance = _activity_share(own, np.where(groups == NONE, shown, groups), sizes, present)
        # Groups fit the rows that they were found from even where all is noise, by about 1 / √partners. Those of the
        # snapshots on either side do not. If they fit worse even so, many nodes have moved: an edge needs both ends.
        others = lookup.last(own.nodes, snapshot - 1), lookup.next(own.nodes, snapshot + 1)
        kept = max(_cohesion(own, each, chance, (each != NONE) & (groups != NONE)) for each in others)
        cohesion = max(_cohesion(own, groups, chance, groups != NONE) - own.draws.mean() ** -0.5, kept)
        rate = max(1 - np.sqrt(kept / cohesion) if cohesion else 0, _LEAST_RATE)
        node, group, log_likelihood = _log_likelihoods(own, groups, shown, chance, cohesion)
        log_prior = np.where(group == NONE, 0.0, np.log(np.maximum(sizes[group], 1) / present))
        yield Likelihoods(snapshot, np.log(rate), own.nodes, node, group, log_likelihood, log_prior)


def z_scores_of(contacts: Contacts, groups: Ints) -> Floats:
    """By how many standard deviations each node's share inside its group exceeds that of the groups' members."""
    inside, draws = _share_inside(contacts, groups), contacts.draws * (groups != NONE)
    lead = (inside - draws @ inside / (draws.sum() or 1)) * np.sqrt(draws)
    deviation = np.sqrt(lead @ lead / max(np.count_nonzero(draws), 1))
    z_score: Floats = lead / np.maximum(deviation, _LEAST_DEVIATION * np.sqrt(contacts.draws))
    return z_score


def _activity_share(contacts: Contacts, groups: Ints, sizes: Ints, present: int) -> Floats:
    """For each node, the share of all activity that is its group's. Nodes without rows count as average ones."""
    _, label, active = np.unique(groups, return_inverse=True, return_counts=True)
    idle = np.maximum(sizes[groups] - active[label], 0)
    return np.clip((np.bincount(label, contacts.degree)[label] * len(groups) + idle) / present, 1e-12, 1)


def _share_inside(contacts: Contacts, groups: Ints) -> Floats:
    """The share of each node's degree that stays in its group."""
    return contacts.total(contacts.share * (groups[contacts.node] == groups[contacts.partner]))


def _cohesion(contacts: Contacts, groups: Ints, chance: Floats, members: np.ndarray) -> float:
    """Two draws that go by chance are added to those of the `members`, so that it stays below 1."""
    draws = contacts.draws * members
    return max(float(draws @ (_share_inside(contacts, groups) - chance) / (draws @ (1 - chance) + 2)), 0.0)


def _independent_draws(contacts: Contacts, groups: Ints, chance: Floats) -> Floats:
    """Fewer draws where the members differ more in their share inside than the model allows (overdispersion).

    A node that is plainly in the wrong group is no measure of that: it is what the draws are to find.
    """
    inside, draws = _share_inside(contacts, groups), contacts.draws
    ties = sum_pairs(contacts.node, groups[contacts.partner] + 1, contacts.share)
    members = groups != NONE
    members[ties.u[(ties.v != NONE + 1) & (ties.weight > inside[ties.u] + 0.5)]] = False
    expected = chance + _cohesion(contacts, groups, chance, members) * (1 - chance)
    variance = expected * (1 - expected) * members
    excess = (draws * members) @ (inside - expected) ** 2 - variance.sum()
    correlation = np.clip(excess / ((draws - 1) @ variance + 1), 0, 1)
    return draws / (1 + correlation * (draws - 1))


def _log_likelihoods(contacts: Contacts, groups: Ints, shown: Ints, chance: Floats, cohesion: float) -> Edges:
    """For the groups of each node's partners, for the one that the run shows it in, and for none."""
    draws, everyone = _independent_draws(contacts, groups, chance), np.arange(len(groups))
    favour = np.log1p(cohesion / (1 - cohesion) / chance) * (groups != NONE)
    parts = [
        (contacts.node, groups[contacts.partner], draws[contacts.node] * contacts.share * favour[contacts.partner]),
        (everyone, shown, np.zeros(len(groups))),
        (everyone, np.full(len(groups), NONE), -draws * np.log1p(-cohesion)),
    ]
    node, group, log_likelihood = map(np.concatenate, zip(*parts, strict=True))
    found = sum_pairs(node, group + 1, log_likelihood)
    return found._replace(v=found.v - 1)
