"""Packing nested discs so that linked ones lie close, and none overlaps another that exists at the same time.

Each disc gets one place for the whole run. The outermost discs stay there. The parts of a disc leave theirs only when
they fill it badly, to close up. Points are complex numbers here, and an epoch is a frame, or several of a long run.
"""

from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from incrse.base.arrays import Edges, Floats, Ints
from incrse.layout.circles import Discs, centre_family, nearest_free, place_all, slide
from incrse.layout.regions import Forest, between_siblings, depths, families, layers
from incrse.static.nesting import NONE

SPACING = 17.0
"""The unit of the map. Seat i of a large disc lies SPACING · √i from its centre."""

_ASPECT = 1.9  # of the whole map: about that of its pane on a projector, and of a still
_TRIES = 4000  # placings of a disc that are spent on finding a good order, for the top and for all the rest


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


def pack(forest: Forest, radii: Floats, links: Edges, corner: int, anchors: Any, sliding: bool) -> Packing:
    """`radii` has those of the leaves in each epoch, or −∞. So a disc can grow into room that another gives up.

    `anchors` has for each outermost disc the point near which it should lie, in units of their `extent_of`; or NaN.
    """
    parent, count, radii, random = forest.parent, len(radii), radii.copy(), np.random.default_rng(0)
    u, v, weight = between_siblings(parent, links)
    ties = csr_array((np.r_[weight, weight], (np.r_[u, v], np.r_[v, u])), shape=(count, count))
    discs = Discs(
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
                slide(discs._replace(at=discs.at.copy()), family, offsets)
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


def _arrange(discs: Discs, family: Ints, aspect: float, tries: int, random: np.random.Generator) -> None:
    """Large and lasting discs go first. Of several such orders, the least extent and shortest links win."""
    best, places, reach = inf, None, discs.reach[family].max(axis=1)
    bulk = reach * (discs.last[family] - discs.first[family] + 1) ** 0.25
    for attempt in range(max(tries, 1) if len(family) > 1 else 0):
        sizes = bulk * (random.lognormal(0, 0.5, len(family)) if attempt else 1)
        length = place_all(discs, family[np.argsort(-sizes, kind="stable")], aspect**2)
        if aspect == 1:
            extent = centre_family(discs.at, family, reach)
        else:
            at = discs.at[family]
            extent = max(np.ptp(np.r_[x - reach, x + reach]) * by for x, by in ((at.real, 1), (at.imag, aspect))) / 2
        astray = np.abs(discs.at[family] - discs.anchor[family])
        if (cost := extent + length + 2 * np.nansum(astray) / len(family)) < best:
            best, places = cost, discs.at[family]
    if places is not None:
        discs.at[family] = places


def _put_in_corner(discs: Discs, others: Ints, corner: int) -> None:
    at, reach, own = discs.at[others], discs.reach[others].max(axis=1), discs.reach[corner].max()
    discs.rivals[: len(others)], discs.clearance[: len(others)] = others, reach + own
    target = complex((at.real + reach).max() - own, (at.imag + reach).max() - own)
    discs.at[corner] = nearest_free(discs, len(others), target, 1.0)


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
