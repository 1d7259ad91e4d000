"""Where each node lies in the disc of its lowest group.

A disc has a pattern of numbered slots: a ring if they are few, so that no edge runs through a node, and otherwise a
sunflower spiral. A node keeps its slot until it leaves, or until the group's size has changed so much that the pattern
is too empty. Then the disc gets a new pattern, and the nodes in the outermost slots move in.
"""

import heapq
from collections import Counter
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.layout.membership_log import UNPLACED, MembershipLog
from incrse.layout.packing import SPACING
from incrse.static.encoding_tree import NONE

_RING = 9  # the most slots in a ring
_FILLED = 0.7  # the share of a pattern's slots that must be taken, less one slot
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Slots(NamedTuple):
    """A log's rows, with one more for each node that stays in its group through a change of pattern."""

    row: Ints  # of the log
    pattern: Ints  # for an unplaced node, that which it will join; negative for an absent one
    slot: Ints  # −1 for a node that is absent or unplaced
    ends: Ints  # by frame
    disc: Ints  # by pattern. Pattern i is the first of disc i
    capacity: Ints  # by pattern

    def positions(self, wide_rings: bool) -> tuple[Any, Floats]:
        """Each row's point, from the centre of its disc, and the radius that the disc needs for it, or −∞."""
        slots, unplaced = np.maximum(np.r_[self.capacity, 1, 1][self.pattern], 1), self.slot == NONE
        tight = 0.85 / np.sin(np.pi / np.maximum(slots, 2))
        ring = np.where(slots > 1, 1.1 + 0.16 * slots if wide_rings else tight, 0.0)
        distance = np.where(slots <= _RING, ring, np.sqrt(np.where(unplaced, slots, self.slot) + 0.5))
        angle = np.where(slots <= _RING, 2 * np.pi * (self.slot + 0.3) / slots, self.slot * _GOLDEN_ANGLE)
        angle = np.where(unplaced, np.arange(len(angle)) * _GOLDEN_ANGLE, angle)
        points = SPACING * (distance + 1.6 * unplaced) * np.exp(1j * angle)  # the unplaced lie outside the rim
        return points, np.where(unplaced, -np.inf, SPACING * (distance + 1))


def assign_slots(log: MembershipLog, disc_by_row: Ints, count: int, nodes: int, closes_gaps: bool) -> Slots:
    """In each frame the nodes that leave free their slots, and then each arrival takes the innermost free one.

    Without `closes_gaps`, each of the `count` discs has one pattern for the whole run.
    """
    discs, node_by_row, ends = disc_by_row.tolist(), log.node.tolist(), list[int]()
    patterns, slots, row_of = discs.copy(), [NONE] * len(discs), [NONE] * nodes  # as each row was first assigned
    reassigned = list[tuple[int, int, int, int]]()  # the row before which, the row for which, the pattern and the slot
    pattern_of, disc_of, capacity, fewest = list(range(count)), list(range(count)), [0] * count, [nodes] * count
    occupied, free = [dict[int, int]() for _ in range(count)], [list[int]() for _ in range(count)]  # slots by row

    def new_pattern(disc: int, size: int, begin: int) -> None:
        free[disc] = sorted(set(range(size)) - set(occupied[disc].values()))
        pattern_of[disc], fewest[disc] = len(capacity), size
        disc_of.append(disc)
        capacity.append(size)
        for row, slot in sorted(occupied[disc].items(), key=itemgetter(1)):
            occupied[disc][row] = slot if slot < size else heapq.heappop(free[disc])
            reassigned.append((begin, row, pattern_of[disc], occupied[disc][row]))

    for begin, end in pairwise([0, *log.ends.tolist()]):
        before = [row_of[node] for node in node_by_row[begin:end]]
        leavers = [row for row in before if row != NONE and slots[row] != NONE]
        for row in leavers:
            heapq.heappush(free[discs[row]], occupied[discs[row]].pop(row))
        if closes_gaps:
            arriving = Counter(disc for disc in discs[begin:end] if disc >= 0)
            for disc in {*arriving, *(discs[row] for row in leavers)}:
                if size := len(occupied[disc]) + arriving[disc]:
                    fewest[disc], room = min(fewest[disc], size), max(capacity[pattern_of[disc]], size)
                    # A spiral grows at its rim, but a ring has all its slots from the start.
                    if (fewest[disc] if fewest[disc] < _RING else size) < _FILLED * room - 1:
                        new_pattern(disc, size, begin)
        for row, old in enumerate(before, begin):
            disc, row_of[node_by_row[row]] = discs[row], row
            if disc < 0:
                continue
            patterns[row] = pattern = pattern_of[disc]
            if free[disc]:
                slots[row] = occupied[disc][row] = heapq.heappop(free[disc])
            else:
                slots[row] = occupied[disc][row] = capacity[pattern]
                capacity[pattern] += 1
            if old != NONE and patterns[old] == UNPLACED:
                patterns[old] = pattern
        ends.append(end + len(reassigned))
    at, *more = np.array(reassigned, np.int64).reshape(-1, 4).T
    columns = (np.arange(len(discs)), np.array(patterns, np.int64), np.array(slots, np.int64))
    rows = [np.insert(column, at, values) for column, values in zip(columns, more, strict=True)]
    return Slots._make([*rows, *(np.array(values, np.int64) for values in (ends, disc_of, capacity))])
