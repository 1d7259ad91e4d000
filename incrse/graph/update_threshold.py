"""The update threshold: changes are held back until there are enough of them."""

from itertools import pairwise
from numbers import Real

import numpy as np

from incrse.base.arrays import Ints, pair_keys
from incrse.base.errors import InputError
from incrse.graph.dynamic import DynamicGraph


def hold_back(graph: DynamicGraph, threshold: float) -> tuple[DynamicGraph, list[int]]:
    """The graph in which a held snapshot repeats the last applied one, and the numbers of the held ones.

    A snapshot is applied when the edges in which it differs from the last applied one exceed `threshold`
    times the edges of that one, so an edge that comes and goes meanwhile counts for nothing. The last
    snapshot is always applied.
    """
    if not isinstance(threshold, Real) or not 0 <= threshold <= 1:
        raise InputError(f"The threshold must be a share from 0 to 1, such as 0.05 for 5%, not {threshold!r}.")
    if threshold == 0:
        return graph, []
    shown, numbers = _last_applied(graph, threshold), np.arange(len(graph))
    return graph.only(numbers, shown), np.flatnonzero(shown != numbers).tolist()


def _last_applied(graph: DynamicGraph, threshold: float) -> Ints:
    """For each snapshot, itself or the one that it repeats. Each change is looked at twice."""
    changes, start = graph.changes()
    distinct, pair = np.unique(pair_keys(changes.u, changes.v), return_inverse=True)
    # Where weights fade, every renewal is a change, so a row's number stands for its weight.
    value = changes.weight if graph.ages is None else np.arange(1.0, len(pair) + 1) * (changes.weight > 0)
    offsets = np.searchsorted(start, np.arange(len(graph) + 1))
    applied, present = np.zeros((2, len(distinct)))
    shown, pending, differing, edges, applied_edges = np.zeros(len(graph), int), 0, 0, 0, 0
    for number, (first, stop) in enumerate(pairwise(offsets)):
        pairs, new = pair[first:stop], value[first:stop]
        differing += int(np.count_nonzero(new != applied[pairs]) - np.count_nonzero(present[pairs] != applied[pairs]))
        edges += int(np.count_nonzero(new) - np.count_nonzero(present[pairs]))
        present[pairs] = new
        if differing > round(threshold * applied_edges, 6) or number in (0, len(graph) - 1):
            applied[pair[pending:stop]] = present[pair[pending:stop]]
            shown[number], pending, differing, applied_edges = number, stop, 0, edges
    return np.maximum.accumulate(shown)
