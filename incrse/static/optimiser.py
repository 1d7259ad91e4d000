"""A multilevel optimiser of two-dimensional structural entropy.

It has the shape of the Leiden algorithm (Traag, Waltman and van Eck, 2019): move nodes, cut each community
into well-knit pieces, make each piece one node, and go on with the smaller graph. Pieces that move split,
merge and trade between communities. Small groups are also scattered where that pays, which frees a pair of
hubs that cling to each other. Every change lowers the entropy.
"""

from math import log

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.static.aggregation import AggregateGraph, Scratch, aggregate, new_scratch, sort_by
from incrse.static.connectivity import pin_links
from incrse.static.local_moving import add_inner_volumes, dissolve, move_nodes, refine

ENOUGH = 3e-4
"""From scratch, passes go on until one saves less than this many nats."""

_SMALL_GROUP = 8  # nodes of a level; scattering a larger group node by node hardly ever pays


def with_coarseness(level: AggregateGraph, coarseness: float) -> AggregateGraph:
    """The top level of a tree whose root is taken to be larger by so many bits, so that every share is smaller."""
    factor = 2.0 ** (coarseness - level.coarseness)
    return level._replace(volume=level.volume / factor, toll=level.toll * factor, coarseness=float(coarseness))


def optimise(
    level: AggregateGraph, random: np.random.Generator, start: Ints | None = None, pins: Ints | None = None
) -> tuple[Ints, float]:
    """A grouping, from scratch or from `start`, and the cost that it saves against that.

    Nodes with one pin above 0 share a group, and those with different ones do not. A `start` has to agree with that.
    """
    if pins is not None and pins.any():
        level, unit = _anchored(level, pins)
        label, total = optimise(level, random, None if start is None else by_unit(start, unit))
        return label[unit], total
    label = np.arange(len(level.volume), dtype=np.int32) if start is None else start
    small = (level.end - level.start).sum() <= 40_000  # on a small graph, luck is cheap to try again
    scratch, inners, idle, total = new_scratch(len(label)), np.zeros(len(label)), 0, 0.0
    add_inner_volumes(level, label, inners)
    if start is None and level.coarseness > 0:
        # With the coarseness, the first group to form in a dense graph would draw in all the rest.
        before = inners.sum()
        label, total = _pass(with_coarseness(level, 0.0), label, inners, random, scratch)
        total += level.coarseness * log(2) * (inners.sum() - before)
    while idle < (4 if small and start is None else 1):
        label, saved = _pass(level, label, inners, random, scratch)
        idle, total = idle + 1 if saved < ENOUGH else 0, total + saved
    return label, total


def improve(
    level: AggregateGraph, label: Ints, inners: Floats, random: np.random.Generator, pins: Ints | None = None
) -> Ints:
    """A grouping that is no worse than `label`, whose groups have these inner volumes, from one pass."""
    if pins is not None and pins.any():
        level, unit = _anchored(level, pins)
        return improve(level, by_unit(label, unit), inners, random)[unit]
    inners = np.concatenate([inners, np.zeros(len(label) - len(inners))])
    return _pass(level, label, inners, random, new_scratch(len(label)))[0]


def divide(level: AggregateGraph, random: np.random.Generator) -> Ints:
    """Groups from scratch, if they cost less than all the nodes in one group; else that one group.

    With a coarseness, faint parts of a dense group may gain only by leaving whole, which `improve` does not find.
    """
    size = len(level.volume)
    label, inners, scratch = np.arange(size, dtype=np.int32), level.inner.copy(), new_scratch(size)
    for stage in (with_coarseness(level, 0.0), level):
        label, _ = _pass(stage, label, inners, random, scratch)
    groups, whole, together = np.unique(label), np.zeros_like(label), np.zeros(1)
    add_inner_volumes(level, whole, together)
    apart = inners[groups] @ np.log(np.bincount(label, level.volume)[groups])
    return label if apart < together[0] * log(level.volume.sum()) - ENOUGH else whole


def _anchored(level: AggregateGraph, pins: Ints) -> tuple[AggregateGraph, Ints]:
    """The level in which the free nodes with one pin have become one anchor, and what each node has become."""
    size, (fixed, first) = len(level.volume), pin_links(pins)
    unit = np.arange(size)
    unit[fixed] = size + first
    unit[level.free :] += 2 * size
    unit, count = consecutive(unit)
    coarse, free = coarsen(level, unit, count, new_scratch(size)), level.free - len(fixed)
    coarse.end[free:] = coarse.start[free:]
    return coarse._replace(free=free), unit


def by_unit(label: Ints, unit: Ints) -> Ints:
    """The label of each unit, where the nodes of a unit all have the same."""
    result = np.empty(unit.max() + 1, np.int32)
    result[unit] = label
    return result


def _pass(
    level: AggregateGraph, label: Ints, inners: Floats, random: np.random.Generator, scratch: Scratch
) -> tuple[Ints, float]:
    """Down the levels and back. `inners`, the inner volume of each group, is kept up to date."""
    saved, trail = 0.0, []
    while True:
        order = random.permutation(level.free).astype(np.int32)
        saved += move_nodes(level, label, inners, order, scratch)
        saved += _dissolve_small(level, label, scratch)
        inners[: len(label)] = scratch.groups["inner"][: len(label)]
        piece, count = _pieces(level, label, _sorted_by(label, order, scratch), scratch)
        if count == len(piece):
            break
        coarse_label = np.empty(count, np.int32)
        coarse_label[piece] = label
        label, groups = consecutive(coarse_label)
        inners[label] = inners[coarse_label]
        inners[groups:] = 0
        trail.append(piece)
        level = coarsen(level, piece, count, scratch)

    for piece in reversed(trail):
        label = label.take(piece)
    return label, saved


def _pieces(level: AggregateGraph, label: Ints, order: Ints, scratch: Scratch) -> tuple[Ints, int]:
    """The well-knit pieces of the groups, numbered from 0, and how many there are.

    They are made without the coarseness for as long as that joins any nodes. With it, the first piece of a dense group
    would draw in all the rest, and a group that ought to split would never be cut.
    """
    piece = np.empty_like(label)
    if level.coarseness > 0:
        refine(with_coarseness(level, 0.0), label, order, scratch, piece)
    if level.coarseness <= 0 or (piece == np.arange(len(piece))).all():
        refine(level, label, order, scratch, piece)
    return consecutive(piece)


def _dissolve_small(level: AggregateGraph, label: Ints, scratch: Scratch) -> float:
    sizes = scratch.groups["size"][: len(label)]
    small = (sizes > 1) & (sizes <= _SMALL_GROUP)
    small[label[level.free :]] = False  # an anchor cannot leave
    members = _sorted_by(label, np.flatnonzero(small.take(label)).astype(np.int32), scratch)
    return dissolve(level, label, members, scratch, np.empty((len(members), 2)))


def _sorted_by(label: Ints, nodes: Ints, scratch: Scratch) -> Ints:
    result = np.empty_like(nodes)
    sort_by(label, nodes, scratch.unused[: len(label) + 1], result)
    return result


def consecutive(label: Ints) -> tuple[Ints, int]:
    """The same groups numbered from 0, in the same order, and how many there are."""
    numbers = np.cumsum(np.bincount(label) > 0, dtype=np.int32)
    return numbers.take(label) - np.int32(1), int(numbers[-1])


def coarsen(level: AggregateGraph, piece: Ints, count: int, scratch: Scratch) -> AggregateGraph:
    """The level with one node for each piece. Anchors stay the last nodes, each a piece of its own."""
    size, anchors = len(level.neighbour) + 1, len(piece) - level.free
    start, end = np.empty(count, np.int64), np.empty(count, np.int64)
    coarse = level._replace(
        start=start, end=end, neighbour=np.empty(size, np.int32), weight=np.empty(size),
        volume=np.zeros(count), inner=np.zeros(count), free=count - anchors,
    )  # fmt: skip
    aggregate(level, piece, _sorted_by(piece, np.arange(len(piece), dtype=np.int32), scratch), scratch.pulls, coarse)
    return coarse
