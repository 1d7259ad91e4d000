"""An optimiser of encoding trees, which chooses one level at a time.

Between a fixed level above and a fixed one below, choosing a level is the two-dimensional problem again: the
groups below are the nodes, edges between different parents are left out, and a volume counts as a share of its
parent's. Here a level is the group of each node, numbered from 0, and a tree is a list of levels, top first.
"""

import numpy as np

from incrse.base.arrays import Ints
from incrse.static.aggregation import LEAST_SHARE, AggregateGraph, keep_within, new_scratch
from incrse.static.optimiser import by_unit, coarsen, consecutive, optimise, with_coarseness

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
    unit = below[0] if below else np.arange(graph.free, dtype=np.int32)
    level = as_units(graph, unit) if below else graph
    level = within(level, by_unit(above[-1], unit)) if above else with_coarseness(level, coarseness)
    label, saved = optimise(level, random, None if start is None else by_unit(start, unit))
    return consecutive(label)[0][unit], saved


def as_units(level: AggregateGraph, unit: Ints) -> AggregateGraph:
    """The level whose nodes are groups of a finer one. What is inside them is paid for further down."""
    coarse = coarsen(level, unit, int(unit.max()) + 1, new_scratch(len(unit)))
    coarse.inner[: coarse.free] = 0
    return coarse


def within(level: AggregateGraph, parent: Ints) -> AggregateGraph:
    """The level without the links between different parents, and with volumes as shares of the parent's."""
    shares = np.maximum(level.volume / np.bincount(parent, level.volume)[parent], LEAST_SHARE)
    start, end, size = level.start.copy(), level.end.copy(), len(level.weight)
    kept = AggregateGraph(start, end, np.empty(size, np.int32), np.empty(size), shares, level.inner, level.free)
    keep_within(level, parent, kept)
    return kept
