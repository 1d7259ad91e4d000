"""Packing nested discs so that linked ones lie close, and none overlaps another that exists at the same time.

Each disc gets one position for the whole run. The roots stay there. The children of a disc leave theirs only when they
fill it badly, to close the gaps. An epoch is the unit of time here: a frame, or several frames of a long run.
"""

from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from incrse.base.arrays import Edges, Floats, Ints
from incrse.layout.disc_tree import DiscTree, between_siblings, by_depth, by_parent, depths
from incrse.layout.packing_kernels import PackingState, centre_siblings, close_gaps, nearest_free, place_siblings
from incrse.static.encoding_tree import NONE

SPACING = 17.0
"""The unit of the map. Slot i of a large disc lies SPACING · √i from its centre."""

_ASPECT = 1.9  # of the whole map: about that of its pane on a projector, and of a still
_TRIES = 4000  # placings of a disc that are spent on finding a good order, for the top and for all the rest


class DiscMoves(NamedTuple):
    """Each change of a disc's position, in the order of time."""

    epoch: Ints
    disc: Ints
    offset: Any  # from the centre of its parent


class Packing(NamedTuple):
    """By disc, but for the moves."""

    offsets: Any  # from the centre of its parent, until it first moves
    moves: DiscMoves
    radii: Floats  # at their largest
    margins: Floats  # between a disc's rim and what it holds


def pack(tree: DiscTree, radii: Floats, links: Edges, corner: int, anchors: Any, closes_gaps: bool) -> Packing:
    """`radii` has those of the leaves in each epoch, or −∞. So a disc can grow into room that another gives up.

    `anchors` has for each root the point near which it should lie, in units of their `extent_of`; or NaN.
    """
    parent, count, radii, random = tree.parent, len(radii), radii.copy(), np.random.default_rng(0)
    u, v, weight = between_siblings(parent, links)
    adjacency = csr_array((np.r_[weight, weight], (np.r_[u, v], np.r_[v, u])), shape=(count, count))
    state = PackingState(
        np.zeros(count, complex), np.full(count, np.nan, complex), radii.copy(), tree.first, tree.last,
        adjacency.indptr.astype(np.int64), adjacency.indices.astype(np.int64), adjacency.data.astype(float),
        np.zeros(count, bool), np.zeros(count, np.int64), np.zeros(count),
        np.zeros(count, np.int64), np.zeros(count), np.zeros(count), np.zeros(count, complex),
    )  # fmt: skip
    margins, moves = np.full(count, SPACING), [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, complex))]
    for discs in reversed(by_depth(parent)):
        for above, siblings in by_parent(parent, discs):
            typical = sqrt(np.square(radii[siblings].max(axis=1)).sum() / len(siblings))
            if above == NONE:
                half_gap = max(0.19 * typical, (1.5 if len(siblings) <= 4 else 1) * SPACING)
                state.reach[siblings] = radii[siblings] + half_gap
                state.anchor[siblings] = anchors[siblings] * extent_of(radii[siblings].max(axis=1))
                _arrange(state, siblings[siblings != corner], _ASPECT, min(_TRIES // len(siblings), 150), random)
                if corner != NONE:
                    _put_in_corner(state, siblings[siblings != corner], corner)
                continue
            state.reach[siblings] = radii[siblings] + 0.1 * SPACING + 0.035 * typical
            _arrange(state, siblings, 1.0, min(_TRIES // count, 3 * len(siblings) - 6), random)
            margins[above] = 0.2 * SPACING + 0.05 * typical * (len(siblings) > 1)
            offsets = state.at[siblings][:, None]
            if closes_gaps and len(siblings) > 1:
                offsets = np.repeat(offsets, radii.shape[1] + 1, axis=1)
                close_gaps(state._replace(at=state.at.copy()), siblings, offsets)
                moved, epochs = np.nonzero(np.diff(offsets))
                offsets = offsets[:, 1:]
                moves.append((epochs, siblings[moved], offsets[moved, epochs]))
            radii[above] = (np.abs(offsets) + radii[siblings]).max(axis=0) + margins[above]
    epoch, disc, offset = map(np.concatenate, zip(*moves, strict=True))
    order, rotations = np.argsort(epoch, kind="stable"), _rotations(parent, state.at, links)
    in_order = DiscMoves(epoch[order], disc[order], (offset * rotations[disc])[order])
    return Packing(state.at * rotations, in_order, radii.max(axis=1), margins)


def extent_of(radii: Floats) -> float:
    """The side of a square with the area of these discs."""
    return sqrt(np.pi * np.square(radii).sum())


def _arrange(state: PackingState, siblings: Ints, aspect: float, tries: int, random: np.random.Generator) -> None:
    """Large and lasting discs go first. Of several such orders, the least extent and shortest links win."""
    best, positions, reach = inf, None, state.reach[siblings].max(axis=1)
    bulk = reach * (state.last[siblings] - state.first[siblings] + 1) ** 0.25
    for attempt in range(max(tries, 1) if len(siblings) > 1 else 0):
        sizes = bulk * (random.lognormal(0, 0.5, len(siblings)) if attempt else 1)
        length = place_siblings(state, siblings[np.argsort(-sizes, kind="stable")], aspect**2)
        if aspect == 1:
            extent = centre_siblings(state.at, siblings, reach)
        else:
            at = state.at[siblings]
            extent = max(np.ptp(np.r_[x - reach, x + reach]) * by for x, by in ((at.real, 1), (at.imag, aspect))) / 2
        off_anchor = np.abs(state.at[siblings] - state.anchor[siblings])
        if (cost := extent + length + 2 * np.nansum(off_anchor) / len(siblings)) < best:
            best, positions = cost, state.at[siblings]
    if positions is not None:
        state.at[siblings] = positions


def _put_in_corner(state: PackingState, others: Ints, corner: int) -> None:
    at, reach, own = state.at[others], state.reach[others].max(axis=1), state.reach[corner].max()
    state.obstacles[: len(others)], state.clearance[: len(others)] = others, reach + own
    target = complex((at.real + reach).max() - own, (at.imag + reach).max() - own)
    state.at[corner] = nearest_free(state, len(others), target, 1.0)


def _rotations(parent: Ints, offsets: Any, links: Edges) -> Any:
    """A factor for each offset, which rotates each disc so that its children face their neighbours outside it."""
    centres, depth, factors = offsets.copy(), depths(parent), np.ones(len(parent), complex)
    above = [np.arange(len(parent))]  # for each depth, each disc's ancestor there
    for at in range(depth.max(initial=0), 0, -1):
        above.insert(0, np.where(depth[above[0]] == at, parent[above[0]], above[0]))
    u, v, weight = np.r_[links.u, links.v], np.r_[links.v, links.u], np.tile(links.weight, 2)
    for outer, inner, discs in zip(above, above[1:], by_depth(parent)[1:], strict=False):
        way = centres[outer[v]] - centres[outer[u]]
        pulls = weight * offsets[inner[u]].conj() * way / np.maximum(np.abs(way), SPACING)
        angle = np.arctan2(*(np.bincount(outer[u], part, len(parent)) for part in (pulls.imag, pulls.real)))
        # Pairs within pairs would all fall into one line, so such a pair stands across the way to its parent.
        pairs = discs[(np.bincount(parent[discs])[parent[discs]] == 2) & (depth[discs] > 1)]
        across = np.angle(1j * (centres[parent[pairs]] - centres[parent[parent[pairs]]]) * offsets[pairs].conj())
        angle[parent[pairs]] = across + np.pi * (np.cos(across - angle[parent[pairs]]) < 0)
        factors[discs] = np.exp(1j * angle[parent[discs]])
        centres[discs] = centres[parent[discs]] + offsets[discs] * factors[discs]
    return factors
