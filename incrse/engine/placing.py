"""The first placing of new nodes, before the strategy runs."""

import numpy as np

from incrse.base.arrays import Ints
from incrse.engine.state import NONE, Changes, Moves, join_moves
from incrse.engine.store import Store, blank_moves
from incrse.static.nesting import NO_PARENTS, Parents


def place(store: Store, changes: Changes, new_nodes: int, fixed: Ints) -> tuple[Moves, Moves, Parents]:
    """The new nodes that join a group as the naive strategy has it, those that have no choice, and new groups' parents.

    Those that have no choice are put in their groups: the `fixed` among the new nodes, and the founders of components.
    """
    settled, parents = _place_fixed(store, fixed) if len(fixed) else ([], [])
    placed, founders = store.plan_placements(changes, new_nodes - len(fixed))
    if (levels := store.height - 1) > 1 and len(founders.node):
        # A new component gets a group on every level, one inside the other.
        component = founders.target - store.next_id
        ids = store.next_id + np.arange((component.max() + 1) * levels, dtype=np.int32).reshape(-1, levels)
        founders = founders._replace(target=ids[component, -1])
        parents.append(Parents(ids[:, 1:].ravel(), ids[:, :-1].ravel()))
        store.set_parents(parents[-1])
    store.move(founders.node, founders.target)
    every = Parents._make(map(np.concatenate, zip(*parents, strict=True))) if parents else NO_PARENTS
    return placed, join_moves([*settled, founders]) if settled else founders, every


def placements(nodes: Ints, targets: Ints) -> Moves:
    return blank_moves(len(nodes))._replace(node=nodes, target=targets)


def _place_fixed(store: Store, nodes: Ints) -> tuple[list[Moves], list[Parents]]:
    """Each joins the lowest group that it has most edges into, among those that its label allows.

    A label that has a top-level group allows that one, and a label that has none allows any without a label. Where
    no neighbour is in such a group, the node founds the groups that it lacks.
    """
    pins, present = store.state.nodes["pin"], store.fixed_nodes()
    top_of = dict(zip(pins[present].tolist(), store.paths(store.state.membership[present])[0].tolist(), strict=True))
    parents = []
    for node, pin in zip(nodes.tolist(), pins[nodes].tolist(), strict=True):
        ends, weights = store.neighbours(node)
        tops, lowest = store.paths(store.state.membership[ends])[[0, -1]]
        allowed = tops == top_of[pin] if pin in top_of else ~np.isin(tops, [NONE, *top_of.values()])
        if allowed.any():
            groups, group = np.unique(lowest[allowed], return_inverse=True)
            pull = np.bincount(group, weights[allowed])
            target = groups[[np.round(pull / pull.max(), 9).argmax()]]  # so that scale decides no tie
        else:
            known = [top_of[pin]] if pin in top_of else []
            path = np.array([*known, *range(store.next_id, store.next_id + store.height - 1 - len(known))], np.int32)
            parents.append(Parents(path[1:], path[:-1]))
            store.set_parents(parents[-1])
            target = path[-1:]
        store.move(np.array([node]), target)
        top_of[pin] = int(store.paths(target)[0, 0])
    return [placements(nodes, store.state.membership[nodes])], parents
