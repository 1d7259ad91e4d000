"""The compiled loops that put sibling discs side by side. Points are complex numbers."""

from math import inf, isnan, sqrt
from typing import Any, NamedTuple

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import helper, kernel

_FULL = 0.45  # parts that cover this share of their parent stay where they are
_WORTH_MOVING = 0.88  # and so do others, unless their parent's radius would shrink to this share of itself


class Discs(NamedTuple):
    at: Any  # the centre, from that of the parent
    anchor: Any
    reach: Floats  # by disc and epoch: the radius and half the gap, or −∞ while it is not in use
    first: Ints
    last: Ints
    start: Ints  # of each disc's links to its siblings, in the next two
    sibling: Ints
    weight: Floats
    placed: Any
    rivals: Ints  # working space: the discs in the way of one, and how far from each it must keep
    clearance: Floats
    present: Ints  # working space: the discs of one epoch, with their rank, reach and earlier place
    ranks: Floats
    sizes: Floats
    before: Any


@helper
def _square(x: float) -> float:
    """Uncompiled, `x ** 2` now and then rounds otherwise, and the layout would not be the same."""
    return x * x


@kernel
def place_all(discs: Discs, order: Ints, stretch: float) -> float:
    """Put each disc near the middle, and near those before it that it is linked to. Gives the mean length of a link."""
    for disc in order:
        discs.placed[disc] = False
    middle, area, length, total = 0j, 0.0, 0.0, 0.0
    for count, disc in enumerate(order):
        rivals, pull, strength = 0, 0j, 0.0
        for other in order[:count]:
            clearance, first = 0.0, max(discs.first[disc], discs.first[other])
            for epoch in range(first, min(discs.last[disc], discs.last[other]) + 1):
                clearance = max(clearance, discs.reach[disc, epoch] + discs.reach[other, epoch])
            if clearance > 0:
                discs.rivals[rivals], discs.clearance[rivals], rivals = other, clearance, rivals + 1
        for link in range(discs.start[disc], discs.start[disc + 1]):
            weight = discs.placed[discs.sibling[link]] * _square(discs.weight[link])
            pull, strength = pull + weight * discs.at[discs.sibling[link]], strength + weight
        target = 0.6 * middle + 0.4 * pull / strength if strength > 0 else middle
        if not isnan(discs.anchor[disc].real):
            target = discs.anchor[disc]
        discs.at[disc], discs.placed[disc] = nearest_free(discs, rivals, target, stretch), True
        own = 0.0
        for epoch in range(discs.first[disc], discs.last[disc] + 1):
            own += _square(max(discs.reach[disc, epoch], 0.0))
        area += own
        middle += (discs.at[disc] - middle) * (own / area)
        for link in range(discs.start[disc], discs.start[disc + 1]):
            weight = discs.placed[discs.sibling[link]] * discs.weight[link]
            length, total = length + weight * abs(discs.at[discs.sibling[link]] - discs.at[disc]), total + weight
    return length / total if total > 0 else 0.0


@kernel
def slide(discs: Discs, family: Ints, offsets: Any) -> None:
    """Fill in the `offsets` of a family after each epoch. Column 0 has those from before the first."""
    present, ranks, reach, enough = discs.present, discs.ranks, discs.sizes, _FULL
    for epoch in range(offsets.shape[1] - 1):
        count, changed = 0, False
        for disc in family:
            before = discs.reach[disc, epoch - 1] if epoch else -inf
            changed |= discs.reach[disc, epoch] != before
            if discs.reach[disc, epoch] > 0:  # sorted from the centre outwards, with new discs last
                rank, at, count = abs(discs.at[disc]) + 1e9 * (before < 0), count, count + 1
                while at and ranks[at - 1] > rank:
                    present[at], ranks[at], reach[at], at = present[at - 1], ranks[at - 1], reach[at - 1], at - 1
                present[at], ranks[at], reach[at] = disc, rank, discs.reach[disc, epoch]
        if changed and count:
            enough = _close_up(discs, present[:count], reach[:count], enough)
        for number in range(len(family)):
            offsets[number, epoch + 1] = discs.at[family[number]]


@helper
def _close_up(discs: Discs, order: Ints, reach: Floats, enough: float) -> float:
    """Pack discs afresh, each in its old direction, if they overlap or cover less than `enough` of their circle.

    Gives the share that is enough from now on.
    """
    before, area, middle, extent, apart = discs.before, 0.0, 0j, 0.0, True
    for count, disc in enumerate(order):
        before[count], area = discs.at[disc], area + _square(reach[count])
        middle, extent = middle + before[count] * _square(reach[count]), max(extent, abs(before[count]) + reach[count])
        for other in range(count):
            discs.rivals[other], discs.clearance[other] = order[other], reach[other] + reach[count]
        apart = apart and _is_free(discs, count, before[count])
    if apart and area >= enough * _square(extent):
        return enough
    filled, centroid = 0.0, 0j
    for count, disc in enumerate(order):
        for other in range(count):
            discs.rivals[other], discs.clearance[other] = order[other], reach[other] + reach[count]
        way = before[count] - middle / area
        # Aimed at those placed so far, or three in a row would stay in a row.
        target = centroid + way * min(0.5 * sqrt(filled) / (abs(way) + 1e-9), 1.0)
        discs.at[disc] = nearest_free(discs, count, target, 1.0)
        filled += _square(reach[count])
        centroid += (discs.at[disc] - centroid) * _square(reach[count]) / filled
    radius = centre_family(discs.at, order, reach)
    if apart and radius > _WORTH_MOVING * extent:
        for count, disc in enumerate(order):
            discs.at[disc] = before[count]
    return area * _square(_WORTH_MOVING / radius)


@kernel
def nearest_free(discs: Discs, rivals: int, target: complex, stretch: float) -> complex:
    """The free spot nearest to `target`: that itself, or one that touches one rival or two."""
    if _is_free(discs, rivals, target):
        return target
    best, found = inf, target
    for one in range(rivals):
        origin, near = discs.at[discs.rivals[one]], discs.clearance[one]
        for other in range(one + 1):
            way, far = discs.at[discs.rivals[other]] - origin, discs.clearance[other]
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
                if cost < best and _is_free(discs, rivals, spot):
                    best, found = cost, spot
    return found


@helper
def _is_free(discs: Discs, rivals: int, spot: complex) -> bool:
    for rival in range(rivals):
        way = spot - discs.at[discs.rivals[rival]]
        if _square(way.real) + _square(way.imag) < 0.9999 * _square(discs.clearance[rival]):
            return False
    return True


@kernel
def centre_family(at: Any, family: Ints, reach: Floats) -> float:
    """Move the discs so that a small circle around 0 holds them, by ever shorter steps to the farthest point."""
    centre, radius = at[family[0]] + 1e-6, 0.0
    for step in range(2, 120):
        radius, farthest = 0.0, 0j
        for number in range(len(family)):
            way = at[family[number]] - centre
            distance = sqrt(_square(way.real) + _square(way.imag)) + 1e-9
            if distance + reach[number] > radius:
                radius = distance + reach[number]
                farthest = way * (radius / distance)
        centre += farthest / step
    for disc in family:
        at[disc] -= centre
    return radius
