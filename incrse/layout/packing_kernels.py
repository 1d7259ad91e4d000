"""The compiled loops that put sibling discs side by side. Points are complex numbers."""

from math import inf, isnan, sqrt
from typing import Any, NamedTuple

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import helper, kernel

_FULL = 0.45  # children that cover this share of their parent stay where they are
_WORTH_MOVING = 0.88  # and so do others, unless their parent's radius would shrink to this share of itself


class PackingState(NamedTuple):
    """Arrays by disc, unless they are working space."""

    at: Any  # the centre, from that of the parent
    anchor: Any  # the point near which it should lie, or NaN
    reach: Floats  # by disc and epoch: the radius and half the gap, or −∞ while it is not in use
    first: Ints
    last: Ints
    start: Ints  # of each disc's links to its siblings, in the next two
    sibling: Ints
    weight: Floats
    placed: Any
    obstacles: Ints  # working space: the discs in the way of one, and how far from each it must keep
    clearance: Floats
    present: Ints  # working space: the discs of one epoch, with their rank, reach and earlier position
    ranks: Floats
    sizes: Floats
    before: Any


@helper
def _square(x: float) -> float:
    """Uncompiled, `x ** 2` now and then rounds otherwise, and the layout would not be the same."""
    return x * x


@kernel
def place_siblings(state: PackingState, order: Ints, stretch: float) -> float:
    """Put each disc near the middle, and near those before it that it is linked to. Gives the mean length of a link."""
    for disc in order:
        state.placed[disc] = False
    middle, area, length, total = 0j, 0.0, 0.0, 0.0
    for count, disc in enumerate(order):
        obstacles, pull, strength = 0, 0j, 0.0
        for other in order[:count]:
            clearance, first = 0.0, max(state.first[disc], state.first[other])
            for epoch in range(first, min(state.last[disc], state.last[other]) + 1):
                clearance = max(clearance, state.reach[disc, epoch] + state.reach[other, epoch])
            if clearance > 0:
                state.obstacles[obstacles], state.clearance[obstacles], obstacles = other, clearance, obstacles + 1
        for link in range(state.start[disc], state.start[disc + 1]):
            weight = state.placed[state.sibling[link]] * _square(state.weight[link])
            pull, strength = pull + weight * state.at[state.sibling[link]], strength + weight
        target = 0.6 * middle + 0.4 * pull / strength if strength > 0 else middle
        if not isnan(state.anchor[disc].real):
            target = state.anchor[disc]
        state.at[disc], state.placed[disc] = nearest_free(state, obstacles, target, stretch), True
        own = 0.0
        for epoch in range(state.first[disc], state.last[disc] + 1):
            own += _square(max(state.reach[disc, epoch], 0.0))
        area += own
        middle += (state.at[disc] - middle) * (own / area)
        for link in range(state.start[disc], state.start[disc + 1]):
            weight = state.placed[state.sibling[link]] * state.weight[link]
            length, total = length + weight * abs(state.at[state.sibling[link]] - state.at[disc]), total + weight
    return length / total if total > 0 else 0.0


@kernel
def close_gaps(state: PackingState, siblings: Ints, offsets: Any) -> None:
    """Fill in the `offsets` of some siblings after each epoch. Column 0 has those from before the first."""
    present, ranks, reach, enough = state.present, state.ranks, state.sizes, _FULL
    for epoch in range(offsets.shape[1] - 1):
        count, changed = 0, False
        for disc in siblings:
            before = state.reach[disc, epoch - 1] if epoch else -inf
            changed |= state.reach[disc, epoch] != before
            if state.reach[disc, epoch] > 0:  # sorted from the centre outwards, with new discs last
                rank, at, count = abs(state.at[disc]) + 1e9 * (before < 0), count, count + 1
                while at and ranks[at - 1] > rank:
                    present[at], ranks[at], reach[at], at = present[at - 1], ranks[at - 1], reach[at - 1], at - 1
                present[at], ranks[at], reach[at] = disc, rank, state.reach[disc, epoch]
        if changed and count:
            enough = _repack(state, present[:count], reach[:count], enough)
        for number in range(len(siblings)):
            offsets[number, epoch + 1] = state.at[siblings[number]]


@helper
def _repack(state: PackingState, order: Ints, reach: Floats, enough: float) -> float:
    """Pack discs afresh, each in its old direction, if they overlap or cover less than `enough` of their circle.

    Gives the share that is enough from now on.
    """
    before, area, middle, extent, apart = state.before, 0.0, 0j, 0.0, True
    for count, disc in enumerate(order):
        before[count], area = state.at[disc], area + _square(reach[count])
        middle, extent = middle + before[count] * _square(reach[count]), max(extent, abs(before[count]) + reach[count])
        for other in range(count):
            state.obstacles[other], state.clearance[other] = order[other], reach[other] + reach[count]
        apart = apart and _is_free(state, count, before[count])
    if apart and area >= enough * _square(extent):
        return enough
    filled, centroid = 0.0, 0j
    for count, disc in enumerate(order):
        for other in range(count):
            state.obstacles[other], state.clearance[other] = order[other], reach[other] + reach[count]
        way = before[count] - middle / area
        # Aimed at those placed so far, or three in a row would stay in a row.
        target = centroid + way * min(0.5 * sqrt(filled) / (abs(way) + 1e-9), 1.0)
        state.at[disc] = nearest_free(state, count, target, 1.0)
        filled += _square(reach[count])
        centroid += (state.at[disc] - centroid) * _square(reach[count]) / filled
    radius = centre_siblings(state.at, order, reach)
    if apart and radius > _WORTH_MOVING * extent:
        for count, disc in enumerate(order):
            state.at[disc] = before[count]
    return area * _square(_WORTH_MOVING / radius)


@kernel
def nearest_free(state: PackingState, obstacles: int, target: complex, stretch: float) -> complex:
    """The free spot nearest to `target`: that itself, or one that touches one of the first `obstacles` or two."""
    if _is_free(state, obstacles, target):
        return target
    best, found = inf, target
    for one in range(obstacles):
        origin, near = state.at[state.obstacles[one]], state.clearance[one]
        for other in range(one + 1):
            way, far = state.at[state.obstacles[other]] - origin, state.clearance[other]
            square = _square(way.real) + _square(way.imag)
            if other == one:
                way = target - origin + 1e-6
                step, aside = way * (near / abs(way)), 0j
            elif _square(near - far) < square < _square(near + far):
                along = (_square(near) - _square(far) + square) / (2 * square)
                step, aside = way * along, way * 1j * sqrt(max(_square(near) / square - _square(along), 0.0))
            else:
                continue
            for spot in (origin + step + aside, origin + step - aside):
                cost = _square((spot - target).real) + stretch * _square((spot - target).imag)
                if cost < best and _is_free(state, obstacles, spot):
                    best, found = cost, spot
    return found


@helper
def _is_free(state: PackingState, obstacles: int, spot: complex) -> bool:
    for obstacle in range(obstacles):
        way = spot - state.at[state.obstacles[obstacle]]
        if _square(way.real) + _square(way.imag) < 0.9999 * _square(state.clearance[obstacle]):
            return False
    return True


@kernel
def centre_siblings(at: Any, siblings: Ints, reach: Floats) -> float:
    """Move the discs so that a small circle around 0 holds them, by ever shorter steps to the farthest point."""
    centre, radius = at[siblings[0]] + 1e-6, 0.0
    for step in range(2, 120):
        radius, farthest = 0.0, 0j
        for number in range(len(siblings)):
            way = at[siblings[number]] - centre
            distance = sqrt(_square(way.real) + _square(way.imag)) + 1e-9
            if distance + reach[number] > radius:
                radius = distance + reach[number]
                farthest = way * (radius / distance)
        centre += farthest / step
    for disc in siblings:
        at[disc] -= centre
    return radius
