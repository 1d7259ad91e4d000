"""Kernels that find a node's optimal preference community (OPC).

Take the node out of the tree, and put it into a group α, whose parent has the volume P with the node in it. With `k`
the weight of the node's edges into α, and `I` that of the edges which meet in α and no lower, counted at both ends,

    score(α) = score(parent) + I log((V + d) / V) + 2k log((V + d) / P)

The root has the score 0 and the volume W. In a partition I = V − g, and this is the paper's score.
A coarseness β takes the root's volume as 2^β W, which adds −2kβ to the score of a top-level group.
"""

from math import e, inf, log1p, log2
from typing import Any

import numpy as np

from incrse.base.jit import helper, int64, kernel
from incrse.engine.adjacency import weight_at
from incrse.engine.state import State
from incrse.engine.tree_traversal import common_ancestor
from incrse.static.encoding_tree import NONE

TOLERANCE = 1e-10
"""Scores closer than this times the node's degree are tied. Rounding is some thousand times smaller."""

LOG2_E = log2(e)
_TINY = 1e-100


@kernel
def score_terms(volume: float, inner: float, k: float, degree: float, total: float) -> tuple[float, float]:
    """The two terms that a group adds to a score: I log((V + d) / V) and 2k log((V + d) / P)."""
    # Weights may differ by more than a float can say, so a ratio that is out of range takes the limit's form.
    crowding = 0.0
    if inner > 0 and degree < volume * _TINY:
        crowding = inner / volume * degree * LOG2_E
    elif inner > 0 and volume > degree * _TINY:
        crowding = inner * log1p(degree / volume) * LOG2_E
    if k <= 0:
        return crowding, 0.0
    share = (volume + degree) / total
    return crowding, 2 * k * (log2(share) if share > _TINY else log2(volume + degree) - log2(total))


@helper
def _score(above: Any, volume: float, inner: float, k: float, degree: float) -> float:
    """The score of a group whose parent has the tally `above`."""
    crowding, pull = score_terms(volume, inner, k, degree, above.reach)
    return above.score + crowding + pull - 2 * k * above.coarseness


@helper
def _without(group: Any, node: Any, met: float) -> tuple[float, float]:
    """V and I of a group of the node's own with the node taken out. `met` is its edges that meet there."""
    rest = group.volume - node.degree + (group.volume_low - node.degree_low)
    if group.size == 1 or rest <= 0:
        return 0.0, 0.0
    inner = group.inner - 2 * met
    return rest, inner if inner < rest else rest


@helper
def _score_above(state: State, node: Any, own: int, k: float, count: int) -> None:
    """Tally the groups above the node's own, where its edges weigh `k`, and above those of its `count` other links."""
    communities, tallies, listed, weight_to = state.communities, state.tallies, state.candidates, state.weight_to
    begin = end = 0
    for position in range(count + (own != NONE)):
        child, weight = (state.away[position].group, state.away[position].weight) if position < count else (own, k)
        if child == NONE:
            continue
        parent = communities[child].parent
        if not tallies[parent].listed:
            listed[end], tallies[parent].listed, tallies[parent].below = parent, 1, -1.0
            end += 1
        weight_to[parent] += weight
    if own != NONE:
        tallies[communities[own].parent].below = k
    while begin < end and communities[listed[begin]].parent != NONE:  # level after level
        child, parent = listed[begin], communities[listed[begin]].parent
        if not tallies[parent].listed:
            listed[end], tallies[parent].listed, tallies[parent].below = parent, 1, -1.0
            end += 1
        weight_to[parent] += weight_to[child]
        if tallies[child].below >= 0:
            tallies[parent].below = weight_to[child]
        begin += 1
    for position in range(end - 1, -1, -1):  # parents before their children
        number = listed[position]
        group, tally, above = communities[number], tallies[number], tallies[communities[number].parent]
        volume, inner = group.volume, group.inner
        if tally.below >= 0:
            volume, inner = _without(group, node, weight_to[number] - tally.below)
        tally.score = _score(above, volume, inner, weight_to[number], node.degree)
        tally.reach, tally.listed = volume + node.degree, 0
        tally.log_reach, weight_to[number] = log2(tally.reach), 0.0


@helper
def _gather(state: State, node: Any, own: int) -> tuple[float, int]:
    """The weight of a node's edges into its own group, and how many of its links go elsewhere.

    Those are listed in `state.away`, with NONE for an unplaced neighbour. This is the engine's busiest loop, and it
    does not ask whether a neighbour is at home: that is a coin toss, which a processor guesses badly. Unsigned indices
    spare Numba a test for negative ones.
    """
    k, count, weighted = 0.0, int64(0), state.totals[0].weighted_edges > 0
    for at in range(node.start, node.start + node.count):
        other, weight = state.membership[np.uint32(state.ends[np.uint64(at)])], weight_at(state, at, weighted)
        state.away[np.uint64(count)].group, state.away[np.uint64(count)].weight = other, weight
        count += other != own
        if weighted:
            k += weight * (other == own)
    return k if weighted else float(node.count - count), count


@helper
def _staying(state: State, node: Any, own: int, k: float) -> float:
    above = state.tallies[state.communities[own].parent]
    volume, inner = _without(state.communities[own], node, k)
    return _score(above, volume, inner, k, node.degree)


@helper
def preferred_community(state: State, number: int) -> tuple[int, float]:
    """The lowest group that a node likes best, and the bits that it would gain there.

    A fixed node chooses within its top-level group.
    Most nodes stay. A ceiling over the score of staying and floors under the others show that without logarithms.
    """
    node, own, communities, tallies = state.nodes[number], state.membership[number], state.communities, state.tallies
    degree, weight_to, deep = node.degree, state.weight_to, state.totals[0].levels > 1
    home, count = _gather(state, node, own)
    if count == 0:
        return own, 0.0
    if deep:
        _score_above(state, node, own, home, count)

    best, tolerance, least = inf, TOLERANCE * degree, 0.0
    if own != NONE:
        above = tallies[communities[own].parent]
        volume, inner = _without(communities[own], node, home)
        best = above.score + 2 * home * (communities[own].log_volume - above.log_reach)
        best += inner / volume * degree * LOG2_E if inner > 0 else 0.0
        log_share = node.term / degree - above.log_reach
        if not deep and log_share < 0:  # a rival needs more edges than would do for a group as small as the node
            least = max(0.0, (best + 2 * tolerance) / (2 * log_share))
            if degree - home <= least:
                return own, 0.0

    for position in range(count):
        weight_to[np.uint32(state.away[position].group + 1)] += state.away[
            position
        ].weight  # + 1 leaves a place for NONE
    contenders = 0
    for position in range(count):
        other = state.away[position].group
        k, weight_to[np.uint32(other + 1)] = weight_to[np.uint32(other + 1)], 0.0
        if k <= least or other == NONE or (node.pin and common_ancestor(state, own, other) == NONE):
            continue
        rival, above = communities[other], tallies[communities[other].parent]
        room = best + 2 * tolerance - above.score - 2 * k * (rival.log_volume - above.log_reach)
        if room >= 0 and rival.inner / (rival.volume + degree) * degree * LOG2_E <= room:
            score = tallies[other].score = _score(above, rival.volume, rival.inner, k, degree)
            best = score if score < best else best
            state.candidates[contenders] = other
            contenders += 1
    staying = _staying(state, node, own, home) if contenders and own != NONE else 0.0
    if contenders == 0 or (own != NONE and staying <= best + tolerance):
        return own, 0.0

    winner = state.candidates[0]
    for position in range(1, contenders):
        other = state.candidates[position]
        if tallies[other].score <= best + tolerance and (other < winner or tallies[winner].score > best + tolerance):
            winner = other
    return winner, (staying - tallies[winner].score) / state.totals[0].weight
