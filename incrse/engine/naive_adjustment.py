"""The first placing of new nodes, before the strategy runs."""

import numpy as np

from incrse.base.arrays import Ints
from incrse.engine.state import Changes, Moves, join_moves
from incrse.engine.structural_data import StructuralData, blank_moves
from incrse.static.encoding_tree import NO_PARENTS, NONE, Parents


def place(data: StructuralData, changes: Changes, new_nodes: int, fixed: Ints) -> tuple[Moves, Moves, Parents]:
    """The new nodes that join a group as the naive strategy has it, those that have no choice, and new groups' parents.

    Those that have no choice are put in their groups: the `fixed` among the new nodes, and the founders of components.
    """
    settled, parents = _place_fixed(data, fixed) if len(fixed) else ([], [])
    placed, founders = data.plan_placements(changes, new_nodes - len(fixed))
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
    return blank_moves(len(nodes))._replace(node=nodes, target=targets)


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
