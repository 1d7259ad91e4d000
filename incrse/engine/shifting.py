"""Kernels that find a node's optimal preference community, and run one iteration of shifts (NSGA)."""

from math import e, inf, log1p, log2

import numpy as np

from incrse.arrays import Ints
from incrse.engine.state import NONE, Moves, State
from incrse.engine.sums import move, refresh
from incrse.jit import helper, kernel, prefetch

TOLERANCE = 1e-10
"""Scores closer than this times the node's degree are tied. Rounding is some ten thousand times smaller."""

LOG2_E = log2(e)

# When moves take effect and whom they wake.
WAKE_BEFORE, WAKE_AFTER, ONE_BY_ONE = range(3)


@kernel
def score_terms(volume: float, inner: float, k: float, degree: float, total: float) -> tuple[float, float]:
    """The two terms of a score: (g − V) log(V / (V + d)) and 2k log((V + d) / W)."""
    crowding = inner * log1p(degree / volume) * LOG2_E if volume > 0 and inner > 0 else 0.0
    return crowding, 2 * k * log2((volume + degree) / total) if k > 0 else 0.0


@helper
def choose(state: State, number: int, log_total: float) -> tuple[int, float]:
    """The community that a node likes best, and the bits that it would gain there."""
    node, own, communities = state.nodes[number], state.membership[number], state.communities
    degree, total = node.degree, state.totals[0].weight
    count, k = 0, 0.0
    for at in range(node.start, node.start + node.count):
        other = state.membership[state.links[at].node]
        if other == own:
            k += state.links[at].weight
        elif other != NONE:
            state.candidates[count] = other
            count += communities[other].k == 0
            communities[other].k += state.links[at].weight
    if count == 0:
        return own, 0.0

    staying, tolerance = 0.0, TOLERANCE * degree
    if own != NONE and communities[own].size > 1:
        home = communities[own]
        rest = home.volume - degree + (home.volume_low - node.degree_low)
        inner = home.inner - 2 * k
        crowding, pull = score_terms(rest, inner if inner < rest else rest, k, degree, total)
        staying = crowding + pull

    best = inf if own == NONE else staying
    for position in range(count):
        rival = communities[state.candidates[position]]
        # A floor under the score, free of logarithms, rules out most candidates.
        floor = rival.inner * (LOG2_E * degree / (rival.volume + degree))
        floor += 2 * rival.k * (rival.log_volume - log_total)
        rival.score = inf
        if floor <= best + 2 * tolerance:
            crowding, pull = score_terms(rival.volume, rival.inner, rival.k, degree, total)
            rival.score = crowding + pull
            best = rival.score if rival.score < best else best
        rival.k = 0.0
    if own != NONE and staying <= best + tolerance:
        return own, 0.0

    winner = np.int32(len(communities))
    for position in range(count):
        other = state.candidates[position]
        if other < winner and communities[other].score <= best + tolerance:
            winner = other
    return winner, (staying - communities[winner].score) / total


@helper
def _wake(state: State, number: int, target: int, woken: int) -> int:
    """Queue a mover's neighbours that are not in `target`."""
    node = state.nodes[number]
    for at in range(node.start, node.start + node.count):
        other = state.links[at].node
        state.queue[woken] = other
        wakes = (state.membership[other] != target) & (state.marks[other] == 0)
        state.marks[other] |= wakes
        woken += wakes
    return woken


@kernel
def iterate(state: State, involved: Ints, mode: int, moves: Moves) -> tuple[int, int]:
    """Let the involved nodes choose and move. Returns the rows of `moves`, and the woken in `state.queue`."""
    count = woken = np.int64(0)
    log_total = log2(state.totals[0].weight)
    for position in range(len(involved)):
        if position + 4 < len(involved):
            prefetch(state.nodes, involved[position + 4])
            soon = state.nodes[involved[position + 2]]
            for offset in range(0, 32 if soon.count > 32 else soon.count + 3, 4):
                prefetch(state.links, soon.start + offset)
        number = involved[position]
        source = state.membership[number]
        target, gain = choose(state, number, log_total)
        if target == source:
            continue
        moves.node[count], moves.source[count], moves.target[count] = number, source, target
        moves.gain[count] = gain
        count += 1
        if mode != WAKE_AFTER:
            woken = _wake(state, number, target, woken)
        if mode == ONE_BY_ONE:
            move(state, number, target)
            refresh(state)

    if mode != ONE_BY_ONE:
        for row in range(count):
            move(state, moves.node[row], moves.target[row])
        refresh(state)
    if mode == WAKE_AFTER:
        for row in range(count):
            woken = _wake(state, moves.node[row], moves.target[row], woken)
    for position in range(woken):
        state.marks[state.queue[position]] = 0
    return count, woken
