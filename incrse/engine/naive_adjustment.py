"""The paper's naive adjustment (NAGA): a new node joins the community of its first placed neighbour.

Every step starts from this, whatever its strategy, since it defines the Local Difference.
"""

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.jit import helper, int32, int64, kernel
from incrse.engine.state import Changes, Moves, State, join_moves
from incrse.engine.structural_data import StructuralData
from incrse.static.encoding_tree import NO_PARENTS, NONE, Parents


def place_new_nodes(
    data: StructuralData, changes: Changes, new_nodes: int, fixed: Ints
) -> tuple[Moves, Moves, Parents]:
    """The new nodes that join a group as the naive strategy has it, those that have no choice, and new groups' parents.

    Those that have no choice are put in their groups: the `fixed` among the new nodes, and the founders of components.
    """
    settled, parents = _place_fixed(data, fixed) if len(fixed) else ([], [])
    planned = placements(*np.empty((2, new_nodes - len(fixed)), np.int32))
    joined = _plan_placements(data.state, changes, data.next_id, planned) if len(planned.node) else 0
    placed, founders = planned.take(slice(joined)), planned.take(slice(joined, None))
    if (levels := data.height - 1) > 1 and len(founders.node):
        # A new component gets a group on every level, one inside the other.
        component = founders.target - data.next_id
        ids = data.next_id + np.arange((component.max() + 1) * levels, dtype=np.int32).reshape(-1, levels)
        founders = founders._replace(target=ids[component, -1])
        parents.append(Parents(ids[:, 1:].ravel(), ids[:, :-1].ravel()))
        data.set_parents(parents[-1])
    data.move(founders.node, founders.target)
    every = Parents._make(map(np.concatenate, zip(*parents, strict=True))) if parents else NO_PARENTS
    return placed, join_moves([*settled, founders]) if settled else founders, every


def placements(nodes: Ints, targets: Ints) -> Moves:
    """The moves of nodes that had no group, and so expect no gain."""
    return Moves(nodes, np.full(len(nodes), NONE, np.int32), targets, np.full(len(nodes), np.nan))


def _place_fixed(data: StructuralData, nodes: Ints) -> tuple[list[Moves], list[Parents]]:
    """Each joins the lowest group that it has most edges into, among those that its label allows.

    A label that has a top-level group allows that one, and a label that has none allows any without a label. Where
    no neighbour is in such a group, the node founds the groups that it lacks.
    """
    pins, present = data.state.nodes["pin"], data.fixed_nodes()
    top_of = dict(zip(pins[present].tolist(), data.paths(data.state.membership[present])[0].tolist(), strict=True))
    parents = []
    for node, pin in zip(nodes.tolist(), pins[nodes].tolist(), strict=True):
        ends, weights = data.neighbours(node)
        tops, lowest = data.paths(data.state.membership[ends])[[0, -1]]
        allowed = tops == top_of[pin] if pin in top_of else ~np.isin(tops, [NONE, *top_of.values()])
        if allowed.any():
            groups, group = np.unique(lowest[allowed], return_inverse=True)
            pull = np.bincount(group, weights[allowed])
            target = groups[[np.round(pull / pull.max(), 9).argmax()]]  # so that scale decides no tie
        else:
            known = [top_of[pin]] if pin in top_of else []
            path = np.array([*known, *range(data.next_id, data.next_id + data.height - 1 - len(known))], np.int32)
            parents.append(Parents(path[1:], path[:-1]))
            data.set_parents(parents[-1])
            target = path[-1:]
        data.move(np.array([node]), target)
        top_of[pin] = int(data.paths(target)[0, 0])
    return [placements(nodes, data.state.membership[nodes])], parents


@kernel
def _plan_placements(state: State, changes: Changes, next_id: int, placed: Moves) -> int:
    """Fill `placed` with where the naive strategy puts each new node; change nothing.

    Returns the row from which the nodes found communities, whose ids count from `next_id`.
    """
    membership, count = state.membership, int64(0)
    for row in range(len(changes.u)):
        u, v = changes.u[row], changes.v[row]
        if changes.old[row] != 0:
            continue
        if membership[u] == NONE and membership[v] == NONE:
            state.nodes[u].seen += 1
            state.nodes[v].seen += 1
        elif membership[u] == NONE or membership[v] == NONE:
            new, old = (u, v) if membership[u] == NONE else (v, u)
            count = _spread(state, new, membership[old], placed, count)
    joined = count
    for row in range(len(changes.u)):
        if changes.old[row] == 0 and membership[changes.u[row]] == NONE:
            count = _spread(state, changes.u[row], int32(next_id), placed, count)
            next_id += 1
    for row in range(count):
        membership[placed.node[row]] = NONE
        state.nodes[placed.node[row]].seen = 0
    return joined


@helper
def _spread(state: State, number: int, community: int, placed: Moves, count: int) -> int:
    """Place a node for now, and every unplaced one that it reaches by edges that have been seen."""
    state.membership[number], placed.node[count], placed.target[count] = community, number, community
    done, count = count, count + 1
    while done < count:
        node = state.nodes[placed.node[done]]
        done += 1
        for at in range(node.start, node.start + node.seen):  # a new node's links are in batch order
            other = state.ends[at]
            if state.membership[other] == NONE:
                state.membership[other], placed.node[count], placed.target[count] = community, other, community
                count += 1
    return count
