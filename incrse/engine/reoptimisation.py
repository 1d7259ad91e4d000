"""The part of `adaptive` that lets groups split, merge and trade their children, on every level.

A group's *wear* is the weight of the edges that have changed in it, and of the nodes that came or went, since it was
last optimised. The groups of one level that are worn enough are handed, together, to the static optimiser, with their
neighbouring groups as anchors that may be joined. That costs a group's volume, and comes after a set share of that
volume has changed, so over time the work is in proportion to the changes.
"""

from math import log

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import kernel
from incrse.engine.group_moves import GroupMoves, children_of, group_moves_to, holders
from incrse.engine.settings import Settings
from incrse.engine.state import Changes, Moves, State
from incrse.engine.structural_data import StructuralData
from incrse.engine.subgraph import subgraph_of
from incrse.static.aggregation import aggregate_lower_level, with_coarseness
from incrse.static.optimiser import divide_from_scratch, improve

WORN = 0.05
"""A group is due to be optimised again once its wear reaches this share of its volume."""

SMALL_JOB = 4000
"""Other touched groups are optimised too, the most worn first, as long as they have fewer links than this in all."""

MERGE_PENALTY = 0.25
"""A group at the top of a tree ends only to save this many bits for each unit of its share of W.

Two such groups side by side and the same two merged often cost nearly the same, once the levels below have adapted.
Without a penalty they would merge and split on every ripple.
"""


def add_wear(data: StructuralData, changes: Changes, shifts: Moves) -> list[Ints]:
    """Count changed edges and moves against their groups, and return the ids of those on each level, top first."""
    state = data.state
    nodes, sources, targets, _ = shifts
    ends = state.membership[np.concatenate([changes.u, changes.v])]
    change, touched = np.abs(changes.new - changes.old), []
    for groups, left, entered in zip(data.paths(ends), data.paths(sources), data.paths(targets), strict=True):
        carried = state.nodes["degree"][nodes] * (left != entered)
        count = _wear(
            state, np.concatenate([groups, left, entered]), np.concatenate([change, change, carried, carried])
        )
        touched.append(np.sort(state.candidates[:count]))
    return touched


@kernel
def _wear(state: State, groups: Ints, amounts: Floats) -> int:
    """Add to the wear of the groups that still exist, and list those in `state.candidates`."""
    count = 0
    for row in range(len(groups)):
        if state.communities[groups[row]].size > 0:
            state.communities[groups[row]].wear += amounts[row]
            state.candidates[count] = groups[row]
            count += 1 - state.tallies[groups[row]].listed
            state.tallies[groups[row]].listed = 1
    for position in range(count):
        state.tallies[state.candidates[position]].listed = 0
    return count


def reoptimise(
    data: StructuralData, level: int, touched: Ints, newcomers: Ints, settings: Settings
) -> GroupMoves | None:
    """The moves that one pass of the optimiser finds for those of the touched groups of a level that are due."""
    state, due = data.state, _due(data, touched)
    if len(due) == 0:
        return None
    state.communities["wear"][due] = 0
    nodes = data.members(due)
    graph, anchors = subgraph_of(data, nodes, data.paths(state.membership.take(nodes))[level])
    children, child, sizes = children_of(data, level, nodes, newcomers)
    if level < data.height - 2:
        supernode = np.concatenate([child, len(children) + np.arange(len(anchors))]).astype(np.int32)
        graph = aggregate_lower_level(graph, supernode)._replace(merge_penalty=MERGE_PENALTY * log(2) * (level == 0))
    pins = None
    if level == 0:
        graph = with_coarseness(graph, settings.coarseness)
    if level == 0 and settings.fixed:
        pins = np.zeros(len(children), np.int32)
        np.maximum.at(pins, child, state.nodes["pin"][nodes])

    ids, place = np.concatenate([due, anchors]), state.candidates
    place[ids] = np.arange(len(ids))
    start = place.take(np.concatenate([holders(data, level)[children], anchors]))
    inners = state.communities["inner"][ids] / data.statistics.weight
    random = np.random.default_rng([settings.seed, len(nodes)])
    groups = improve(graph, start, inners, random, pins)
    if graph.coarseness > 0 and len(ids) == 1 and np.ptp(groups) == 0 and (pins is None or not pins.any()):
        groups = divide_from_scratch(graph._replace(merge_penalty=0.0), random)  # it is one group that no edge leaves
    return group_moves_to(data, level, children, sizes, anchors, groups)


def _due(data: StructuralData, touched: Ints) -> Ints:
    """The groups that are `WORN`, and the others that fit in a `SMALL_JOB`."""
    communities, totals = data.state.communities, data.totals
    volume = communities["volume"][touched]
    worn = np.round(np.minimum(communities["wear"][touched], volume) / volume, 9)  # so that scale decides no tie
    order = np.argsort(-worn, kind="stable")
    links = np.round(volume[order] / totals["weight"] * 2 * totals["edges"], 3)
    fits = np.cumsum(np.where(links <= SMALL_JOB, links, 0)) <= SMALL_JOB
    return np.sort(touched[order][(worn[order] >= WORN) | (fits & (links <= SMALL_JOB))])
