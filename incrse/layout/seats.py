"""Where each node sits in the disc of its lowest group.

A few seats stand in a ring, so that no edge runs through a node, and more lie on a sunflower's spiral. A node keeps
its seat until it leaves, or until the group's size has changed so much that the seats no longer suit it. Then the
disc gets a new seating plan, in which those on the outermost seats move in.
"""

import heapq
from collections import Counter
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.layout.packing import SPACING
from incrse.layout.script import UNPLACED, Script
from incrse.static.nesting import NONE

_RING = 9  # the most seats in a ring
_FILLED = 0.7  # the share of a plan's seats that must be taken, less one seat
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Seating(NamedTuple):
    """A script's rows, with one more for each node that stays in its group through a change of plan."""

    row: Ints  # of the script
    plan: Ints  # for an unplaced node, that which it will join; negative for an absent one
    seat: Ints  # −1 for a node that is absent or unplaced
    ends: Ints  # by frame
    disc: Ints  # by plan. Plan i is the first of disc i
    capacity: Ints  # by plan

    def places(self, roomy: bool) -> tuple[Any, Floats]:
        """Each row's point, from the centre of its disc, and the radius that the disc needs for it, or −∞."""
        seats, waiting = np.maximum(np.r_[self.capacity, 1, 1][self.plan], 1), self.seat == NONE
        tight = 0.85 / np.sin(np.pi / np.maximum(seats, 2))
        ring = np.where(seats > 1, 1.1 + 0.16 * seats if roomy else tight, 0.0)
        distance = np.where(seats <= _RING, ring, np.sqrt(np.where(waiting, seats, self.seat) + 0.5))
        angle = np.where(seats <= _RING, 2 * np.pi * (self.seat + 0.3) / seats, self.seat * _GOLDEN_ANGLE)
        angle = np.where(waiting, np.arange(len(angle)) * _GOLDEN_ANGLE, angle)
        points = SPACING * (distance + 1.6 * waiting) * np.exp(1j * angle)  # those who wait stand outside the rim
        return points, np.where(waiting, -np.inf, SPACING * (distance + 1))


def seat(script: Script, disc_by_row: Ints, count: int, nodes: int, refit: bool) -> Seating:
    """In each frame the leavers get up, and then each arrival takes the innermost free seat.

    Without `refit`, each of the `count` discs has one plan for the whole run.
    """
    discs, names, ends = disc_by_row.tolist(), script.node.tolist(), list[int]()
    plans, seats, row_of = discs.copy(), [NONE] * len(discs), [NONE] * nodes  # as each row was first seated
    reseated = list[tuple[int, int, int, int]]()  # the row before which, the row for which, the plan and the seat
    plan_of, disc_of, capacity, fewest = list(range(count)), list(range(count)), [0] * count, [nodes] * count
    seated, free = [dict[int, int]() for _ in range(count)], [list[int]() for _ in range(count)]  # seats by row

    def new_plan(disc: int, size: int, begin: int) -> None:
        free[disc] = sorted(set(range(size)) - set(seated[disc].values()))
        plan_of[disc], fewest[disc] = len(capacity), size
        disc_of.append(disc)
        capacity.append(size)
        for row, place in sorted(seated[disc].items(), key=itemgetter(1)):
            seated[disc][row] = place if place < size else heapq.heappop(free[disc])
            reseated.append((begin, row, plan_of[disc], seated[disc][row]))

    for begin, end in pairwise([0, *script.ends.tolist()]):
        before = [row_of[node] for node in names[begin:end]]
        leavers = [row for row in before if row != NONE and seats[row] != NONE]
        for row in leavers:
            heapq.heappush(free[discs[row]], seated[discs[row]].pop(row))
        if refit:
            arriving = Counter(disc for disc in discs[begin:end] if disc >= 0)
            for disc in {*arriving, *(discs[row] for row in leavers)}:
                if size := len(seated[disc]) + arriving[disc]:
                    fewest[disc], room = min(fewest[disc], size), max(capacity[plan_of[disc]], size)
                    # A spiral grows at its rim, but a ring has all its seats from the start.
                    if (fewest[disc] if fewest[disc] < _RING else size) < _FILLED * room - 1:
                        new_plan(disc, size, begin)
        for row, old in enumerate(before, begin):
            disc, row_of[names[row]] = discs[row], row
            if disc < 0:
                continue
            plans[row] = plan = plan_of[disc]
            if free[disc]:
                seats[row] = seated[disc][row] = heapq.heappop(free[disc])
            else:
                seats[row] = seated[disc][row] = capacity[plan]
                capacity[plan] += 1
            if old != NONE and plans[old] == UNPLACED:
                plans[old] = plan
        ends.append(end + len(reseated))
    at, *more = np.array(reseated, np.int64).reshape(-1, 4).T
    columns = (np.arange(len(discs)), np.array(plans, np.int64), np.array(seats, np.int64))
    rows = [np.insert(column, at, values) for column, values in zip(columns, more, strict=True)]
    return Seating._make([*rows, *(np.array(values, np.int64) for values in (ends, disc_of, capacity))])
