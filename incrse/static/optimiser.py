"""A multilevel optimiser of two-dimensional structural entropy.

It is the Leiden algorithm (Traag, Waltman and van Eck, 2019) with the entropy as its objective. A pass repeats local
moving, refinement and aggregation on ever smaller graphs, where moving one supernode can split or merge communities.
Small groups are also dissolved where that pays, which frees a pair of hubs that cling to each other. Every change
lowers the entropy.
"""

from math import log

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.static.aggregation import AggregateGraph, Scratch, aggregate, new_scratch, sorted_by_group, with_coarseness
from incrse.static.fixed_nodes import pin_links
from incrse.static.local_moving import add_inner_volumes, dissolve_small_groups, move_nodes
from incrse.static.membership import by_supernode, consecutive
from incrse.static.refinement import refine

LEAST_SAVING = 3e-4
"""From scratch, passes go on until one saves less than this many nats."""


def optimise(
    graph: AggregateGraph, random: np.random.Generator, start: Ints | None = None, pins: Ints | None = None
) -> tuple[Ints, float]:
    """A grouping, from scratch or from `start`, and the cost that it saves against that.

    Nodes with one pin above 0 share a group, and those with different ones do not. A `start` has to agree with that.
    """
    if pins is not None and pins.any():
        graph, supernode = _contract_fixed_nodes(graph, pins)
        membership, total = optimise(graph, random, None if start is None else by_supernode(start, supernode))
        return membership[supernode], total
    membership = np.arange(len(graph.volume), dtype=np.int32) if start is None else start
    small = (graph.end - graph.start).sum() <= 40_000  # on a small graph, luck is cheap to try again
    scratch, inners, idle, total = new_scratch(len(membership)), np.zeros(len(membership)), 0, 0.0
    add_inner_volumes(graph, membership, inners)
    if start is None and graph.coarseness > 0:
        # With the coarseness, the first group to form in a dense graph would draw in all the rest.
        before = inners.sum()
        membership, total = _leiden_pass(with_coarseness(graph, 0.0), membership, inners, random, scratch)
        total += graph.coarseness * log(2) * (inners.sum() - before)
    while idle < (4 if small and start is None else 1):
        membership, saved = _leiden_pass(graph, membership, inners, random, scratch)
        idle, total = idle + 1 if saved < LEAST_SAVING else 0, total + saved
    return membership, total


def improve(
    graph: AggregateGraph, membership: Ints, inners: Floats, random: np.random.Generator, pins: Ints | None = None
) -> Ints:
    """A grouping that is no worse than `membership`, whose groups have these inner volumes, from one pass."""
    if pins is not None and pins.any():
        graph, supernode = _contract_fixed_nodes(graph, pins)
        return improve(graph, by_supernode(membership, supernode), inners, random)[supernode]
    inners = np.concatenate([inners, np.zeros(len(membership) - len(inners))])
    return _leiden_pass(graph, membership, inners, random, new_scratch(len(membership)))[0]


def divide_from_scratch(graph: AggregateGraph, random: np.random.Generator) -> Ints:
    """Groups from scratch, if they cost less than all the nodes in one group; else that one group.

    With a coarseness, faint parts of a dense group may gain only by leaving whole, which `improve` does not find.
    """
    size = len(graph.volume)
    membership, inners, scratch = np.arange(size, dtype=np.int32), graph.inner.copy(), new_scratch(size)
    for stage in (with_coarseness(graph, 0.0), graph):
        membership, _ = _leiden_pass(stage, membership, inners, random, scratch)
    groups, whole, together = np.unique(membership), np.zeros_like(membership), np.zeros(1)
    add_inner_volumes(graph, whole, together)
    apart = inners[groups] @ np.log(np.bincount(membership, graph.volume)[groups])
    return membership if apart < together[0] * log(graph.volume.sum()) - LEAST_SAVING else whole


def _contract_fixed_nodes(graph: AggregateGraph, pins: Ints) -> tuple[AggregateGraph, Ints]:
    """The graph in which the free nodes with one pin have become one anchor, and what each node has become."""
    size, (fixed, first) = len(graph.volume), pin_links(pins)
    supernode = np.arange(size)
    supernode[fixed] = size + first
    supernode[graph.free :] += 2 * size
    supernode, count = consecutive(supernode)
    coarse, free = aggregate(graph, supernode, count, new_scratch(size)), graph.free - len(fixed)
    coarse.end[free:] = coarse.start[free:]
    return coarse._replace(free=free), supernode


def _leiden_pass(
    graph: AggregateGraph, membership: Ints, inners: Floats, random: np.random.Generator, scratch: Scratch
) -> tuple[Ints, float]:
    """Returns the new groups and the cost saved. `inners`, the inner volume of each group, is kept up to date."""
    saved, trail = 0.0, []
    while True:
        order = random.permutation(graph.free).astype(np.int32)
        saved += move_nodes(graph, membership, inners, order, scratch)
        saved += dissolve_small_groups(graph, membership, scratch)
        inners[: len(membership)] = scratch.groups["inner"][: len(membership)]
        supernode, count = refine(graph, membership, sorted_by_group(membership, order, scratch), scratch)
        if count == len(supernode):
            break
        coarse_membership = np.empty(count, np.int32)
        coarse_membership[supernode] = membership
        membership, groups = consecutive(coarse_membership)
        inners[membership] = inners[coarse_membership]
        inners[groups:] = 0
        trail.append(supernode)
        graph = aggregate(graph, supernode, count, scratch)

    for supernode in reversed(trail):
        membership = membership.take(supernode)
    return membership, saved
