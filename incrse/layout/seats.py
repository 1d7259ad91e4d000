"""Where each node sits in the disc of its lowest group.

A few seats stand in a ring, so that no edge runs through a node, and more lie on a sunflower's spiral. A node keeps
its seat until it leaves, or until the group's size has changed so much that the seats no longer suit it. Then the
disc gets a new seating plan, in which those on the outermost seats move in.
"""

import heapq
from collections import Counter
from itertools import pairwise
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
    rows, plans, seats, latest = list[int](), list[int](), list[int](), [NONE] * nodes
    plan_of, disc_of, capacity, fewest = list(range(count)), list(range(count)), [0] * count, [nodes] * count
    members, free = [set[int]() for _ in range(count)], [list[int]() for _ in range(count)]

    def add(row: int, plan: int, place: int) -> None:
        latest[names[row]] = len(rows)
        rows.append(row)
        plans.append(plan)
        seats.append(place)

    def new_plan(disc: int, size: int) -> None:
        stayers = sorted((latest[node] for node in members[disc]), key=seats.__getitem__)
        free[disc] = sorted(set(range(size)) - {seats[old] for old in stayers})
        plan_of[disc], fewest[disc] = len(capacity), size
        disc_of.append(disc)
        capacity.append(size)
        for old in stayers:
            add(rows[old], plan_of[disc], seats[old] if seats[old] < size else heapq.heappop(free[disc]))

    for begin, end in pairwise([0, *script.ends.tolist()]):
        arriving = Counter(discs[begin:end])
        for node in names[begin:end]:
            if (old := latest[node]) != NONE and seats[old] != NONE:
                disc = discs[rows[old]]
                heapq.heappush(free[disc], seats[old])
                members[disc].remove(node)
                arriving.setdefault(disc, 0)
        for disc, more in arriving.items():
            if refit and disc >= 0 and (size := len(members[disc]) + more):
                fewest[disc], room = min(fewest[disc], size), max(capacity[plan_of[disc]], size)
                # A spiral grows at its rim, but a ring has all its seats from the start.
                if (fewest[disc] if fewest[disc] < _RING else size) < _FILLED * room - 1:
                    new_plan(disc, size)
        for row in range(begin, end):
            if (disc := discs[row]) < 0:
                add(row, disc, NONE)
                continue
            plan, old = plan_of[disc], latest[names[row]]
            if old != NONE and plans[old] == UNPLACED:
                plans[old] = plan
            if not free[disc]:
                free[disc].append(capacity[plan])
                capacity[plan] += 1
            members[disc].add(names[row])
            add(row, plan, heapq.heappop(free[disc]))
        ends.append(len(rows))
    return Seating._make(np.array(values, np.int64) for values in (rows, plans, seats, ends, disc_of, capacity))
