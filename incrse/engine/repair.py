"""The part of `adaptive` that lets groups split, merge and trade their children, on every level.

Each change wears the groups that it touches. Those of one level that are worn enough are handed, together, to the
multilevel optimiser, with their neighbouring groups as fixed anchors that may be joined. A repair costs a group's
volume and comes after a set share of that volume has changed, so over time the work is in proportion to the changes.
"""

from math import log

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import kernel
from incrse.engine.region import region
from incrse.engine.regrouping import Regrouping, inherit_ids
from incrse.engine.state import NO_MOVES, NONE, Changes, Moves, State
from incrse.engine.store import Store
from incrse.static.nesting import Parents
from incrse.static.optimiser import improve, with_coarseness
from incrse.static.tree_optimiser import as_units

WORN = 0.05
"""A group is due for repair once the changes in it add up to this share of its volume."""

SMALL_JOB = 4000
"""While a repair has fewer links than this, it takes on other touched groups too, the most worn first."""

TOLL = 0.25
"""A group at the top of a tree ends only to save this many bits for each unit of its share of W.

Two such groups side by side and the same two merged often cost nearly the same, once the levels below have adapted.
Without a toll they would merge and split on every ripple.
"""


def add_wear(store: Store, changes: Changes, rounds: list[Moves]) -> list[Ints]:
    """Count changed edges and moves against their groups, and return the ids of those on each level, top first."""
    state = store.state
    nodes, sources, targets, _ = map(np.concatenate, zip(NO_MOVES, *rounds, strict=True))
    ends = state.membership[np.concatenate([changes.u, changes.v])]
    change, touched = np.abs(changes.new - changes.old), []
    for groups, left, entered in zip(store.paths(ends), store.paths(sources), store.paths(targets), strict=True):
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


def repair(store: Store, level: int, touched: Ints, newcomers: Ints, seed: int) -> Regrouping | None:
    """What mends those of the touched groups of a level that are due."""
    state, due = store.state, _due(store, touched)
    if len(due) == 0:
        return None
    state.communities["wear"][due] = 0
    nodes = store.members(due)
    paths = store.paths(state.membership.take(nodes))
    graph, anchors = region(store, nodes, paths[level])
    state.marks[newcomers] = 1
    sizes = 1 - state.marks.take(nodes)
    state.marks[newcomers] = 0
    children, lowest = nodes, level == len(paths) - 1
    if not lowest:
        children, child = np.unique(paths[level + 1], return_inverse=True)
        graph = as_units(graph, np.concatenate([child, len(children) + np.arange(len(anchors))]).astype(np.int32))
        sizes = np.bincount(child, sizes)
        graph = graph._replace(toll=TOLL * log(2) * (level == 0))
    if level == 0:
        graph = with_coarseness(graph, store.coarseness)
    holder = state.membership if lowest else state.communities["parent"]

    count, old = len(children), np.concatenate([holder[children], anchors])
    ids, place = np.concatenate([due, anchors]), state.candidates
    place[ids] = np.arange(len(ids))
    inners = state.communities["inner"][ids] / store.figures.weight
    groups = improve(graph, place.take(old), inners, np.random.default_rng([seed, len(nodes)]))
    sizes = np.concatenate([sizes, state.communities["size"][anchors]])
    new = inherit_ids(old, groups, sizes == 0, sizes, store.next_id).take(groups)
    if np.array_equal(new, old):
        return None

    # An anchor that a larger group has joined takes that group's id.
    renamed = count + np.flatnonzero(new[count:] != anchors)
    followers = store.members(old[renamed])
    if not lowest:
        followers = np.unique(store.paths(state.membership[followers])[level + 1])
    moved = np.flatnonzero(new[:count] != old[:count])
    movers = np.concatenate([children[moved], followers])
    targets = np.concatenate([new[moved], new[renamed][np.searchsorted(old[renamed], holder[followers])]])

    fresh, first = np.unique(targets, return_index=True)
    founded = Parents(fresh, state.communities["parent"][holder[movers[first]]])
    founded = Parents._make(column[(fresh >= store.next_id) & (founded.parent != NONE)] for column in founded)
    if lowest:
        return Regrouping(movers, targets, founded)
    parents = Parents(np.concatenate([founded.group, movers]), np.concatenate([founded.parent, targets]))
    return Regrouping(nodes[:0], nodes[:0], parents)


def _due(store: Store, touched: Ints) -> Ints:
    communities, totals = store.state.communities, store.totals
    volume = communities["volume"][touched]
    worn = np.round(np.minimum(communities["wear"][touched], volume) / volume, 9)  # so that scale decides no tie
    order = np.argsort(-worn, kind="stable")
    links = np.round(volume[order] / totals["weight"] * 2 * totals["edges"], 3)
    fits = np.cumsum(np.where(links <= SMALL_JOB, links, 0)) <= SMALL_JOB
    return np.sort(touched[order][(worn[order] >= WORN) | (fits & (links <= SMALL_JOB))])
