"""2d-SEM, the paper's static baseline: merge the best pair of communities for as long as that saves bits."""

import heapq
from math import log

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints
from incrse.base.jit import allocating_kernel, helper, int64
from incrse.static.aggregation import TOLERANCE, AggregateGraph, graph_of_edges, with_coarseness

TINY_SHARE = 1e-3
"""A partner with less than this share of a community's volume hardly changes that community's other savings.

A hub would look at all its neighbours again after each such partner, at a cost of their number squared. So with one
it takes others that save within 1% as much, until they add up to this share.
"""


def greedy_merge(edges: Edges, nodes: int, coarseness: float = 0.0) -> Ints:
    return _merge(with_coarseness(graph_of_edges(edges, nodes), coarseness))


@helper
def _cost(volume: Floats, inner: Floats, one: int, other: int, between: float) -> float:
    cost = (inner[one] + inner[other] + 2 * between) * log(volume[one] + volume[other])
    return cost - (inner[one] * log(volume[one]) + inner[other] * log(volume[other]))


@allocating_kernel
def _merge(graph: AggregateGraph) -> Ints:
    """The heap holds each community's best partner, as of when it last looked.

    The saving of a pair changes only when one of the two does, and that one then looks again. So an entry
    at the top whose two communities are unchanged is the best pair of all.
    """
    size, volume, inner = graph.free, graph.volume, graph.inner
    parent, changed_at, k = np.arange(size), np.zeros(size, np.int64), np.zeros(size)
    others = [graph.neighbour[graph.start[node] : graph.end[node]] for node in range(size)]
    weights = [graph.weight[graph.start[node] : graph.end[node]] for node in range(size)]
    heap = [(-np.inf, node, node, -1) for node in range(size)]  # cost, the pair, when
    merges = 0
    while heap:
        least, own, partner, when = heapq.heappop(heap)
        if when >= 0 and changed_at[own] > when:
            continue
        near, weight = others[own], weights[own]
        if when >= 0 and changed_at[partner] <= when:
            joining, room = [partner], TINY_SHARE * volume[own] - volume[partner]
            for at in range(len(near) if room > 0 else 0):
                other = int64(near[at])
                fits = other != partner and changed_at[other] <= when and volume[other] <= room
                if fits and _cost(volume, inner, own, other, weight[at]) <= 0.99 * least:
                    joining.append(other)
                    room -= volume[other]
            merges += 1
            count = total = len(near)
            for other in joining:
                total += len(others[other])
            near, weight = np.empty(total, np.int32), np.empty(total)
            near[:count], weight[:count], changed_at[own] = others[own], weights[own], merges
            for other in joining:
                parent[other], changed_at[other] = own, merges
                volume[own] += volume[other]
                inner[own] += inner[other]
                for at in range(len(others[other])):
                    near[count], weight[count] = others[other][at], weights[other][at]
                    count += 1
                others[other], weights[other] = graph.neighbour[:0], graph.weight[:0]
        elif parent[own] != own:
            continue

        count = 0
        for at in range(len(near)):
            other = int64(near[at])
            while parent[other] != other:
                parent[other] = parent[parent[other]]
                other = parent[other]
            if other == own:
                inner[own] += weight[at]
            else:
                near[count] = other
                count += k[other] == 0
                k[other] += weight[at]
        best, best_cost = -1, 0.0
        for at in range(count):
            other = int64(near[at])
            weight[at], k[other] = k[other], 0.0
            if volume[own] < TINY_SHARE * volume[other] and changed_at[other] > changed_at[own]:
                continue  # the hub has looked at this pair since
            cost = _cost(volume, inner, own, other, weight[at])
            if cost < best_cost - TOLERANCE:
                best, best_cost = other, cost
        others[own], weights[own] = near[:count], weight[:count]
        if best >= 0:
            heapq.heappush(heap, (best_cost, own, int64(best), merges))

    for node in range(size):
        while parent[parent[node]] != parent[node]:
            parent[node] = parent[parent[node]]
    return parent
