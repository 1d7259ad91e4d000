"""Refinement, as in the Leiden algorithm: cutting each group into well-connected subcommunities."""

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.jit import int64, kernel
from incrse.static.aggregation import NEARLY_ZERO, AggregateGraph, Scratch, prefetch_links, with_coarseness
from incrse.static.local_moving import add_to_group, best_group
from incrse.static.membership import consecutive


def refine(graph: AggregateGraph, membership: Ints, order: Ints, scratch: Scratch) -> tuple[Ints, int]:
    """The subcommunity of each node, numbered from 0, and how many there are.

    They are made without the coarseness for as long as that joins any nodes. With it, the first one in a dense group
    would draw in all the rest, and a group that ought to split would never be cut.
    """
    refined = np.empty_like(membership)
    if graph.coarseness > 0:
        _merge_singletons(with_coarseness(graph, 0.0), membership, order, scratch, refined)
    if graph.coarseness <= 0 or (refined == np.arange(len(refined))).all():
        _merge_singletons(graph, membership, order, scratch, refined)
    return consecutive(refined)


@kernel
def _merge_singletons(graph: AggregateGraph, membership: Ints, order: Ints, scratch: Scratch, refined: Ints) -> None:
    """Fill `refined`. All start alone, and a node that is still alone joins the best subcommunity of its group.

    `order` has the nodes group after group, so that the subcommunities in play stay in the processor's cache.
    """
    groups, weight_to = scratch.groups, scratch.weight_to
    for node in range(len(refined)):
        refined[node] = node
        groups[node].volume = groups[node].inner = 0.0
        groups[node].size = 0
        add_to_group(groups[node], graph.volume[node], graph.inner[node], int64(1))
    for position in range(len(order)):
        prefetch_links(graph, order[min(position + 4, len(order) - 1)])
        node = order[position]
        home, own, count = groups[node], membership[node], int64(0)
        if home.size > 1:
            continue
        weight_to[node] = NEARLY_ZERO  # links that leave the group are counted here, and forgotten
        for at in range(graph.start[node], graph.end[node]):
            other = np.uint32(graph.neighbour[np.uint64(at)])
            inside = (membership[other] == own) & (other < graph.free)
            other = np.uint32(node + inside * (refined[other] - node))
            scratch.candidates[np.uint64(count)] = other
            count += weight_to[other] == 0
            weight_to[other] += graph.weight[np.uint64(at)]
        weight_to[node] = 0.0
        target, _, k = best_group(scratch, count, home.volume, home.inner, home.inner * home.log_volume)
        if target >= 0:
            refined[node] = target
            add_to_group(groups[target], home.volume, 2 * k + home.inner, int64(1))
