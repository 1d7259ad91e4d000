"""Bounds on the Local Difference: the paper's, when they apply, and general ones. docs/method.md states both.

Why the general ones hold. With the root's volume held at the new W', W' ΔL is the change in F = Σ 2w log V_lca − S_N.
Go from the old weights to the new in two straight lines, first down and then up; T caps every volume on the way. The
derivative of F by the weight of an edge u–v has three parts:

    the edge's own term          2 log V_lca
    the two degrees              −log d_u − log d_v − 2 log e
    the volumes above its ends   (I/V) log e for each group over each end: from 0 to 2(h − 1) log e, as I ≤ V

A group that holds both ends has V ≥ d_u + d_v ≥ 2√(d_u d_v), so the first two add up to at least 2(1 − log e); for the
root, whose volume is held, log(W'/T) makes up the difference. That gives `least`. For `most`, take V_lca ≤ T. The
integral of −log d is largest when the k degrees start at 0 and share the weight equally.
"""

from math import e, log2

import numpy as np

from incrse.base.arrays import pair_keys
from incrse.engine.state import Changes
from incrse.engine.statistics import Statistics
from incrse.engine.structural_data import AppliedBatch


def why_no_bounds(before: Statistics, applied: AppliedBatch, height: int, faded: bool) -> str | None:
    """Why the paper proves nothing for this batch, or None if its bounds hold."""
    if height > 2:
        return "the tree has several levels, and the bounds are proved only for a partition"
    if applied.removes:
        return "edges were removed, and the bounds are proved only for additions"
    if faded or before.weighted_edges or applied.weighted:
        return "edges have weights, and the bounds are proved only without them"
    return None


def local_difference_bounds(before: Statistics, n: int, founds_community: bool) -> tuple[float, float]:
    """The least and the most that the Local Difference can be when `n` edges are added."""
    if n == 0:
        return 0.0, 0.0
    m, degree = before.edges, before.max_degree
    volume = 0.0 if founds_community else before.smallest_volume
    lower = degree * log2(degree or 1) - (degree + n) * log2(degree + n) + n * log2(volume + 2)
    upper = n * log2(m + n) + 2.5 * n
    return lower / (m + n), upper / (m + n)


def general_bounds(changes: Changes, before: float, after: float, height: int) -> tuple[float, float]:
    """The least and the most that the Local Difference can be, for any batch that takes W from `before` to `after`."""
    keys = pair_keys(changes.u, changes.v)
    first, last = np.unique(keys, return_index=True)[1], len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1]
    change = changes.new[last] - changes.old[first]  # a batch may set an edge twice

    def effect(rows: np.ndarray, total: float) -> tuple[float, float]:
        """The least and the most that raising these edges adds to ΔL, while W stays under `total`."""
        weight = 2 * float(np.abs(change[rows]).sum())
        if weight == 0:
            return 0.0, 0.0
        ends = 1 + np.count_nonzero(np.diff(np.sort(np.concatenate([changes.u[first[rows]], changes.v[first[rows]]]))))
        least = 1 - log2(e) + log2(after) - log2(total)
        most = log2(total) + log2(ends) - log2(weight) + (height - 1) * log2(e)
        return weight / after * least, weight / after * most

    raised, lowered = effect(change > 0, after), effect(change < 0, max(before, after))
    return raised[0] - lowered[1], raised[1] - lowered[0]
