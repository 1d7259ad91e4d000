"""One iteration of the paper's node-shifting adjustment (NSGA). To *wake* a node is to make it involved in the next."""

from math import log2

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import helper, int64, kernel
from incrse.engine.adjacency import prefetch_links
from incrse.engine.optimal_preference import preferred_community
from incrse.engine.state import NO_MOVES, Fields, Moves, State
from incrse.engine.statistics import statistics_of
from incrse.engine.structural_data import StructuralData
from incrse.engine.structural_expressions import move, move_all, refresh
from incrse.static.encoding_tree import NONE

# Moves take effect together, and wake by the communities before them or after them; or they take effect one by one.
WAKE_BEFORE, WAKE_AFTER, ONE_BY_ONE = range(3)


def iterate(data: StructuralData, involved: Ints, mode: int) -> tuple[Moves, Ints]:
    """Let the involved nodes choose and move. Returns the moves and the nodes that they woke, in order."""
    state = data.state
    moves, woken = _choose(data, involved, mode == ONE_BY_ONE)
    if len(moves.node):
        if mode == WAKE_BEFORE:
            woken = _wake_all(state, moves)
        if mode != ONE_BY_ONE:
            move_all(tuple(state), moves.node, moves.target)
        if mode == WAKE_AFTER:
            woken = _wake_all(state, moves)
        data.statistics = statistics_of(state)
    return moves, data.queued(woken)


def preferred_moves(data: StructuralData, involved: Ints) -> Moves:
    """The moves that some nodes would make, each if it moved alone."""
    return _choose(data, involved, False)[0]


def _choose(data: StructuralData, involved: Ints, one_by_one: bool) -> tuple[Moves, int]:
    rows, gains = np.empty((3, len(involved)), np.int32), np.empty(len(involved))
    count, woken = _choose_all(tuple(data.state), involved, one_by_one, data.coarseness, rows, gains)
    return (Moves._make([*rows[:, :count].copy(), gains[:count].copy()]) if count else NO_MOVES), woken


@helper
def _wake(state: State, number: int, target: int, woken: int) -> int:
    """Queue a mover's neighbours that are not in `target`."""
    node = state.nodes[number]
    for at in range(node.start, node.start + node.count):
        other = np.uint32(state.ends[np.uint64(at)])
        state.queue[np.uint64(woken)] = other
        wakes = (state.membership[other] != target) & (state.marks[other] == 0)
        state.marks[other] |= wakes
        woken += wakes
    return woken


@helper
def _unmark(state: State, woken: int) -> None:
    for position in range(woken):
        state.marks[state.queue[position]] = 0


@kernel
def _choose_all(
    fields: Fields, involved: Ints, one_by_one: bool, coarseness: float, rows: Ints, gains: Floats
) -> tuple:
    """Let the involved nodes choose. Returns how many move, and how many woken are in `state.queue`.

    `rows` gets the nodes, their sources and their targets. Unless they move `one_by_one`, this changes only scratch
    and wakes nobody.
    """
    state = State(*fields)
    count = woken = int64(0)
    root = state.tallies[NONE]
    root.score, root.reach, root.coarseness = 0.0, state.totals[0].weight, coarseness
    root.log_reach = log2(root.reach) + coarseness
    for position in range(len(involved)):
        prefetch_links(state, involved, position)
        number = involved[position]
        source = state.membership[number]
        target, gain = preferred_community(state, number)
        if target == source:
            continue
        rows[0, count], rows[1, count], rows[2, count], gains[count] = number, source, target, gain
        count += 1
        if one_by_one:
            woken = _wake(state, number, target, woken)
            move(state, number, target)
            refresh(state)
    _unmark(state, woken)
    return count, woken


@kernel
def _wake_all(state: State, moves: Moves) -> int:
    """List in `state.queue` the movers' neighbours that are outside their targets, and return how many there are."""
    woken = int64(0)
    for row in range(len(moves.node)):
        prefetch_links(state, moves.node, row)
        woken = _wake(state, moves.node[row], moves.target[row], woken)
    _unmark(state, woken)
    return woken
