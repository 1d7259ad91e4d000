"""Some groups of one level, with their neighbouring groups, as a graph that the optimiser can work on."""

import numpy as np

from incrse.base.arrays import Floats, Ints
from incrse.base.jit import kernel
from incrse.engine.adjacency import prefetch_links, weight_at
from incrse.engine.state import State
from incrse.engine.structural_data import StructuralData
from incrse.engine.tree_traversal import group_of
from incrse.static.aggregation import LEAST_SHARE, AggregateGraph
from incrse.static.encoding_tree import NONE


def subgraph_of(data: StructuralData, nodes: Ints, groups: Ints) -> tuple[AggregateGraph, Ints]:
    """The graph of some nodes, followed by one anchor for each other group that they could join; and those groups.

    `groups` has the group of each node, all on one level and all whole. Edges that leave a group's parent are left
    out, and a volume counts as a share of the parent's. The order of the links depends on the graph alone, not on
    the order in which its edges arrived.
    """
    state, total = data.state, data.statistics.weight
    counts = state.nodes["count"][nodes].astype(np.int64)
    starts, size = np.cumsum(counts) - counts, int(counts.sum())
    parents = state.communities["parent"][groups]
    inside = AggregateGraph(
        starts, starts.copy(), np.empty(size, np.int32), np.full(size, 1 / total), np.empty(0), np.empty(0), len(nodes)
    )
    outward = np.empty((size + 1, 2), np.int32), np.empty(size + 1)
    rise = int(state.communities["rise"][groups[0]])
    anchors = np.sort(state.candidates[: _link_nodes(state, nodes, parents, rise, inside, *outward)])
    _link_anchors(state, anchors, inside, *outward)

    fixed, padding = state.communities[anchors], np.zeros(len(anchors), np.int64)
    parents = np.concatenate([parents, fixed["parent"]])
    whole = np.where(parents == NONE, total, state.communities["volume"][parents])
    graph = inside._replace(
        start=np.concatenate([inside.start, padding]),
        end=np.concatenate([inside.end, padding]),
        volume=np.maximum(np.concatenate([state.nodes["degree"][nodes], fixed["volume"]]) / whole, LEAST_SHARE),
        inner=np.concatenate([np.zeros(len(nodes)), fixed["inner"] / total]),
    )
    return graph, anchors


@kernel
def _link_nodes(
    state: State, nodes: Ints, parents: Ints, rise: int, graph: AggregateGraph, rows: Ints, weights: Floats
) -> int:
    """Write the links among the nodes, list the anchors in `state.candidates`, and return how many there are.

    Each of `rows` is a node with edges into an anchor, and that anchor's row before. Row 0 stands for
    none, and an anchor's last row is noted in its tally.
    """
    scale, deep, tallies = 1 / state.totals[0].weight, state.totals[0].levels > 1, state.tallies
    for position in range(len(nodes)):
        state.marks[nodes[position]] = position + 1
    anchors, count, weighted = 0, 1, state.totals[0].weighted_edges > 0
    for position in range(len(nodes)):
        prefetch_links(state, nodes, position)
        node, first = state.nodes[nodes[position]], count
        for at in range(node.start, node.start + node.count):
            other, weight = state.ends[at], weight_at(state, at, weighted) * scale
            row = state.marks[other] - 1
            if row >= 0:  # written at the far end, so that each row fills in order
                if not deep or parents[row] == parents[position]:
                    graph.neighbour[graph.end[row]] = position
                    if weighted:  # else it is there already, which halves the waiting for memory
                        graph.weight[graph.end[row]] = max(weight, LEAST_SHARE)
                    graph.end[row] += 1
                continue
            anchor = group_of(state, other, rise)
            if deep and state.communities[anchor].parent != parents[position]:
                continue
            last = tallies[anchor].listed
            if last >= first:
                weights[last] += weight
                continue
            state.candidates[anchors] = anchor
            anchors += last == 0
            rows[count, 0], rows[count, 1], weights[count], tallies[anchor].listed = position, last, weight, count
            count += 1
    for number in nodes:
        state.marks[number] = 0
    return anchors


@kernel
def _link_anchors(state: State, anchors: Ints, graph: AggregateGraph, rows: Ints, weights: Floats) -> None:
    for position in range(len(anchors)):
        tally = state.tallies[anchors[position]]
        while tally.listed:
            row = rows[tally.listed, 0]
            graph.neighbour[graph.end[row]] = graph.free + position
            graph.weight[graph.end[row]] = max(weights[tally.listed], LEAST_SHARE)
            graph.end[row] += 1
            tally.listed = rows[tally.listed, 1]
