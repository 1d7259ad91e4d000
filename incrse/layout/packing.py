"""Packing nested discs so that linked ones lie close, and none overlaps another that exists at the same time.

Each disc gets one place for the whole run. The outermost discs stay there. The parts of a disc leave theirs only when
they fill it badly, to close up. Points are complex numbers here, and an epoch is a frame, or several of a long run.
"""

from math import inf, isnan, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.jit import helper, kernel
from incrse.layout.regions import Forest, between_siblings, depths, families, layers
from incrse.static.nesting import NONE

SPACING = 17.0
"""The unit of the map. Seat i of a large disc lies SPACING · √i from its centre."""

_ASPECT = 1.6  # of the whole map, since screens are wide
_TRIES = 4000  # placings of a disc that are spent on finding a good order, for the top and for all the rest
_FULL = 0.45  # parts that cover this share of their parent stay where they are
_WORTH_MOVING = 0.88  # and so do others, unless their parent's radius would shrink to this share of itself


class Slides(NamedTuple):
    """Each change of a disc's place, in the order of time."""

    epoch: Ints
    disc: Ints
    offset: Any  # from the centre of its parent


class Packing(NamedTuple):
    """By disc, but for the slides."""

    offsets: Any  # from the centre of its parent, until it first slides
    slides: Slides
    radii: Floats  # at their largest
    margins: Floats  # between a disc's rim and what it holds


class _Discs(NamedTuple):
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


def pack(forest: Forest, radii: Floats, links: Edges, corner: int, anchors: Any, sliding: bool) -> Packing:
    """`radii` has those of the leaves in each epoch, or −∞. So a disc can grow into room that another gives up.

    `anchors` has for each outermost disc the point near which it should lie, in units of their `extent_of`; or NaN.
    """
    parent, count, radii, random = forest.parent, len(radii), radii.copy(), np.random.default_rng(0)
    u, v, weight = between_siblings(parent, links)
    ties = csr_array((np.r_[weight, weight], (np.r_[u, v], np.r_[v, u])), shape=(count, count))
    discs = _Discs(
        np.zeros(count, complex), np.full(count, np.nan, complex), radii.copy(), forest.first, forest.last,
        ties.indptr.astype(np.int64), ties.indices.astype(np.int64), ties.data.astype(float),
        np.zeros(count, bool), np.zeros(count, np.int64), np.zeros(count),
        np.zeros(count, np.int64), np.zeros(count), np.zeros(count), np.zeros(count, complex),
    )  # fmt: skip
    margins, slides = np.full(count, SPACING), [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, complex))]
    for regions in reversed(layers(parent)):
        for above, family in families(parent, regions):
            typical = sqrt(np.square(radii[family].max(axis=1)).sum() / len(family))
            if above == NONE:
                discs.reach[family] = radii[family] + max(0.19 * typical, (1.5 if len(family) <= 4 else 1) * SPACING)
                discs.anchor[family] = anchors[family] * extent_of(radii[family].max(axis=1))
                _arrange(discs, family[family != corner], _ASPECT, min(_TRIES // len(family), 150), random)
                if corner != NONE:
                    _put_in_corner(discs, family[family != corner], corner)
                continue
            discs.reach[family] = radii[family] + 0.1 * SPACING + 0.035 * typical
            _arrange(discs, family, 1.0, min(_TRIES // count, 3 * len(family) - 6), random)
            margins[above] = 0.2 * SPACING + 0.05 * typical * (len(family) > 1)
            offsets = discs.at[family][:, None]
            if sliding and len(family) > 1:
                offsets = np.repeat(offsets, radii.shape[1] + 1, axis=1)
                _slide(discs._replace(at=discs.at.copy()), family, offsets)
                moved, epochs = np.nonzero(np.diff(offsets))
                offsets = offsets[:, 1:]
                slides.append((epochs, family[moved], offsets[moved, epochs]))
            radii[above] = (np.abs(offsets) + radii[family]).max(axis=0) + margins[above]
    turns, (epoch, disc, offset) = _turns(parent, discs.at, links), map(np.concatenate, zip(*slides, strict=True))
    order = np.argsort(epoch, kind="stable")
    moves = Slides(epoch[order], disc[order], (offset * turns[disc])[order])
    return Packing(discs.at * turns, moves, radii.max(axis=1), margins)


def extent_of(radii: Floats) -> float:
    """The side of a square with the area of these discs."""
    return sqrt(np.pi * np.square(radii).sum())


def _arrange(discs: _Discs, family: Ints, aspect: float, tries: int, random: np.random.Generator) -> None:
    """Large and lasting discs go first. Of several such orders, the least extent and shortest links win."""
    best, places, reach = inf, None, discs.reach[family].max(axis=1)
    bulk = reach * (discs.last[family] - discs.first[family] + 1) ** 0.25
    for attempt in range(max(tries, 1) if len(family) > 1 else 0):
        sizes = bulk * (random.lognormal(0, 0.5, len(family)) if attempt else 1)
        length = _place_all(discs, family[np.argsort(-sizes, kind="stable")], aspect**2)
        if aspect == 1:
            extent = _centre(discs.at, family, reach)
        else:
            at = discs.at[family]
            extent = max(np.ptp(np.r_[x - reach, x + reach]) * by for x, by in ((at.real, 1), (at.imag, aspect))) / 2
        astray = np.abs(discs.at[family] - discs.anchor[family])
        if (cost := extent + length + 2 * np.nansum(astray) / len(family)) < best:
            best, places = cost, discs.at[family]
    if places is not None:
        discs.at[family] = places


def _put_in_corner(discs: _Discs, others: Ints, corner: int) -> None:
    at, reach, own = discs.at[others], discs.reach[others].max(axis=1), discs.reach[corner].max()
    discs.rivals[: len(others)], discs.clearance[: len(others)] = others, reach + own
    target = complex((at.real + reach).max() - own, (at.imag + reach).max() - own)
    discs.at[corner] = _nearest_free(discs, len(others), target, 1.0)


def _turns(parent: Ints, offsets: Any, links: Edges) -> Any:
    """A factor for each offset, which turns each region so that its parts face what they are linked to outside it."""
    centres, depth, factors = offsets.copy(), depths(parent), np.ones(len(parent), complex)
    above = [np.arange(len(parent))]  # for each depth, the region there that holds each region
    for at in range(depth.max(initial=0), 0, -1):
        above.insert(0, np.where(depth[above[0]] == at, parent[above[0]], above[0]))
    u, v, weight = np.r_[links.u, links.v], np.r_[links.v, links.u], np.tile(links.weight, 2)
    for outer, inner, regions in zip(above, above[1:], layers(parent)[1:], strict=False):
        way = centres[outer[v]] - centres[outer[u]]
        pulls = weight * offsets[inner[u]].conj() * way / np.maximum(np.abs(way), SPACING)
        turn = np.arctan2(*(np.bincount(outer[u], part, len(parent)) for part in (pulls.imag, pulls.real)))
        # Pairs within pairs would all fall into one line, so such a pair stands across the way to its parent.
        pairs = regions[(np.bincount(parent[regions])[parent[regions]] == 2) & (depth[regions] > 1)]
        across = np.angle(1j * (centres[parent[pairs]] - centres[parent[parent[pairs]]]) * offsets[pairs].conj())
        turn[parent[pairs]] = across + np.pi * (np.cos(across - turn[parent[pairs]]) < 0)
        factors[regions] = np.exp(1j * turn[parent[regions]])
        centres[regions] = centres[parent[regions]] + offsets[regions] * factors[regions]
    return factors


@kernel
def _place_all(discs: _Discs, order: Ints, stretch: float) -> float:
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
            weight = discs.placed[discs.sibling[link]] * discs.weight[link] ** 2
            pull, strength = pull + weight * discs.at[discs.sibling[link]], strength + weight
        target = 0.6 * middle + 0.4 * pull / strength if strength > 0 else middle
        if not isnan(discs.anchor[disc].real):
            target = discs.anchor[disc]
        discs.at[disc], discs.placed[disc] = _nearest_free(discs, rivals, target, stretch), True
        own = 0.0
        for epoch in range(discs.first[disc], discs.last[disc] + 1):
            own += max(discs.reach[disc, epoch], 0.0) ** 2
        area += own
        middle += (discs.at[disc] - middle) * (own / area)
        for link in range(discs.start[disc], discs.start[disc + 1]):
            weight = discs.placed[discs.sibling[link]] * discs.weight[link]
            length, total = length + weight * abs(discs.at[discs.sibling[link]] - discs.at[disc]), total + weight
    return length / total if total > 0 else 0.0


@kernel
def _slide(discs: _Discs, family: Ints, offsets: Any) -> None:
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
def _close_up(discs: _Discs, order: Ints, reach: Floats, enough: float) -> float:
    """Pack discs afresh, each in its old direction, if they overlap or cover less than `enough` of their circle.

    Gives the share that is enough from now on.
    """
    before, area, middle, extent, apart = discs.before, 0.0, 0j, 0.0, True
    for count, disc in enumerate(order):
        before[count], area = discs.at[disc], area + reach[count] ** 2
        middle, extent = middle + before[count] * reach[count] ** 2, max(extent, abs(before[count]) + reach[count])
        for other in range(count):
            discs.rivals[other], discs.clearance[other] = order[other], reach[other] + reach[count]
        apart = apart and _is_free(discs, count, before[count])
    if apart and area >= enough * extent**2:
        return enough
    filled = 0.0
    for count, disc in enumerate(order):
        for other in range(count):
            discs.rivals[other], discs.clearance[other] = order[other], reach[other] + reach[count]
        way = before[count] - middle / area
        discs.at[disc] = _nearest_free(discs, count, way * min(sqrt(filled) / (abs(way) + 1e-9), 1.0), 1.0)
        filled += reach[count] ** 2
    radius = _centre(discs.at, order, reach)
    if apart and radius > _WORTH_MOVING * extent:
        for count, disc in enumerate(order):
            discs.at[disc] = before[count]
    return area * (_WORTH_MOVING / radius) ** 2


@kernel
def _nearest_free(discs: _Discs, rivals: int, target: complex, stretch: float) -> complex:
    """The free spot nearest to `target`: that itself, or one that touches one rival or two."""
    if _is_free(discs, rivals, target):
        return target
    best, found = inf, target
    for one in range(rivals):
        origin, near = discs.at[discs.rivals[one]], discs.clearance[one]
        for other in range(one + 1):
            way, far = discs.at[discs.rivals[other]] - origin, discs.clearance[other]
            square = way.real**2 + way.imag**2
            if other == one:
                way = target - origin + 1e-6
                step, aside = way * (near / abs(way)), 0j
            elif (near - far) ** 2 < square < (near + far) ** 2:
                along = (near**2 - far**2 + square) / (2 * square)
                step, aside = way * along, way * 1j * sqrt(max(near**2 / square - along**2, 0.0))
            else:
                continue
            for spot in (origin + step + aside, origin + step - aside):
                cost = (spot - target).real ** 2 + stretch * (spot - target).imag ** 2
                if cost < best and _is_free(discs, rivals, spot):
                    best, found = cost, spot
    return found


@helper
def _is_free(discs: _Discs, rivals: int, spot: complex) -> bool:
    for rival in range(rivals):
        way = spot - discs.at[discs.rivals[rival]]
        if way.real**2 + way.imag**2 < 0.9999 * discs.clearance[rival] ** 2:
            return False
    return True


@kernel
def _centre(at: Any, family: Ints, reach: Floats) -> float:
    """Move the discs so that a small circle around 0 holds them, by ever shorter steps to the farthest point."""
    centre, radius = at[family[0]] + 1e-6, 0.0
    for step in range(2, 120):
        radius, farthest = 0.0, 0j
        for number in range(len(family)):
            way = at[family[number]] - centre
            distance = sqrt(way.real**2 + way.imag**2) + 1e-9
            if distance + reach[number] > radius:
                radius = distance + reach[number]
                farthest = way * (radius / distance)
        centre += farthest / step
    for disc in family:
        at[disc] -= centre
    return radius
