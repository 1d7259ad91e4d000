"""An optimiser of encoding trees, which chooses one level at a time.

Between a fixed level above and a fixed one below, choosing a level is the two-dimensional problem again: the
groups below are the nodes, edges between different parents are left out, and a volume counts as a share of its
parent's. Here a level is the group of each node, numbered from 0, and a tree is a list of levels, top first.
"""

import numpy as np

from incrse.base.arrays import Ints
from incrse.static.aggregation import AggregateGraph, aggregate_lower_level, with_coarseness, within_parents
from incrse.static.membership import by_supernode, consecutive
from incrse.static.optimiser import optimise

ROUNDS = 3
"""How often every level is chosen again, once all are there."""


def optimise_tree(
    graph: AggregateGraph, height: int, top: Ints | None, coarseness: float, random: np.random.Generator
) -> list[Ints]:
    """Insert each level where it saves most, then choose each again. A given `top` level stays as it is."""
    fixed = int(top is not None)
    levels = [optimise(with_coarseness(graph, coarseness), random)[0] if top is None else top]
    while len(levels) < height - 1:
        gaps = range(fixed, len(levels) + 1)
        options = [_choose(graph, levels[:gap], None, levels[gap:], coarseness, random) for gap in gaps]
        best = int(np.argmax([saved for _, saved in options]))
        levels.insert(gaps[best], options[best][0])
    for _ in range(ROUNDS if len(levels) - fixed > 1 else 0):
        for at in reversed(range(fixed, len(levels))):
            levels[at] = _choose(graph, levels[:at], levels[at], levels[at + 1 :], coarseness, random)[0]
    return levels


def _choose(
    graph: AggregateGraph,
    above: list[Ints],
    start: Ints | None,
    below: list[Ints],
    coarseness: float,
    random: np.random.Generator,
) -> tuple[Ints, float]:
    """The level between others, improved from `start` if there is one, and the cost that this saved."""
    supernode = below[0] if below else np.arange(graph.free, dtype=np.int32)
    graph = aggregate_lower_level(graph, supernode) if below else graph
    graph = within_parents(graph, by_supernode(above[-1], supernode)) if above else with_coarseness(graph, coarseness)
    membership, saved = optimise(graph, random, None if start is None else by_supernode(start, supernode))
    return consecutive(membership)[0][supernode], saved
