"""A whole tree from one that the user brings, which may leave nodes out or disagree with the fixed nodes.

Each label takes the group that holds most of its nodes, and the optimiser shares out a group that two labels need.
"""

import numpy as np

from incrse.base.arrays import Edges, Ints, sum_pairs
from incrse.static.aggregation import graph_of_edges, with_coarseness, within_parents
from incrse.static.community_matching import match_by_overlap
from incrse.static.connectivity import components_within
from incrse.static.encoding_tree import NONE, EncodingTree, tree_of_paths
from incrse.static.membership import consecutive
from incrse.static.optimiser import optimise


def complete_tree(edges: Edges, start: EncodingTree, pins: Ints, coarseness: float, seed: int) -> EncodingTree:
    """Fixed nodes go to their label's group, and the optimiser places those left out. The rest stay, and keep ids."""
    present, paths = edges.degrees(len(pins)) > 0, start.paths()
    top = _with_fixed_nodes(paths[0], pins * present, start.ids)
    if np.array_equal(top, paths[0]) and (top[present] != NONE).all():
        return start
    paths[1:, top != paths[0]], paths[0] = NONE, top
    ids, graph, random = max(start.ids, top.max() + 1), graph_of_edges(edges, len(pins)), np.random.default_rng(seed)
    for at, groups in enumerate(paths):
        level_graph = (
            within_parents(graph, consecutive(paths[at - 1] + 1)[0]) if at else with_coarseness(graph, coarseness)
        )
        placed = groups != NONE
        membership = components_within(edges, optimise(level_graph, random, pins=groups + 1)[0], groups + 1)
        id_of = np.full(membership.max() + 1, NONE, np.int32)
        id_of[membership[placed]] = groups[placed]
        founded = np.setdiff1d(membership[present], membership[placed])
        id_of[founded], ids = ids + np.arange(len(founded)), ids + len(founded)
        groups[present] = id_of[membership[present]]
    return tree_of_paths(paths, ids)


def _with_fixed_nodes(top: Ints, pins: Ints, next_id: int) -> Ints:
    """Each label takes the group that has most of its nodes, if no other label has more there.

    A label that is left without starts a new group. The groups that it was in are left to be placed again, so that
    they are shared out.
    """
    fixed, placed = pins > 0, (pins > 0) & (top != NONE)
    group_of = match_by_overlap(sum_pairs(top[placed], pins[placed]), pins.max(initial=0) + 1)
    without = fixed & (group_of[pins] == NONE)
    labels = np.unique(pins[without])
    group_of[labels] = next_id + np.arange(len(labels))
    return np.where(fixed, group_of[pins], np.where(np.isin(top, top[without]), NONE, top))
