"""The best partition of a small graph, by trying all."""

from math import log2

import numpy as np

from incrse.base.arrays import Edges, Ints
from incrse.base.errors import whole_number


def best_partition(edges: Edges, nodes: int) -> Ints:
    """The partition with the lowest entropy. Communities save bits independently, so it takes 3ⁿ steps."""
    whole_number("The number of nodes to search through", nodes, 1, 13)
    member = (np.arange(1 << nodes)[:, None] >> np.arange(nodes)) & 1
    volumes = member @ edges.degrees(nodes)
    inners = 2 * (member[:, edges.u] & member[:, edges.v]) @ edges.weight
    saving = [
        inner * log2(volumes[-1] / volume) if inner else 0.0 for volume, inner in zip(volumes, inners, strict=True)
    ]
    best, first = [0.0] * len(saving), [0] * len(saving)
    for subset in range(1, len(saving)):
        lowest, best[subset] = subset & -subset, -1.0
        community = subset
        while community:  # every community of the lowest node, with the best for the rest
            if community & lowest and saving[community] + best[subset ^ community] > best[subset]:
                best[subset], first[subset] = saving[community] + best[subset ^ community], community
            community = (community - 1) & subset
    membership, rest = np.zeros(nodes, np.int32), len(saving) - 1
    for label in range(nodes):
        membership[member[first[rest]] > 0] = label
        rest ^= first[rest]
    return membership
