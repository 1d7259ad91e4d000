"""The paper's artificial datasets: a planted partition, grown by a Hawkes process."""

from math import exp
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, make_edges
from incrse.base.progress import Reporter
from incrse.datasets.generators.node2vec import DIMENSIONS, embed
from incrse.graph.dynamic import DynamicGraph

NEW_NODE = 0.05
"""The chance that an event brings a new node."""

CANDIDATES = 100
"""How many nodes are drawn as possible partners in an event, instead of scoring all."""

_FORGOTTEN = 37  # exp(−37) is below the precision of a float, so older history adds nothing
_PAPER_SIZES = [800, 1000, 1200, 1400, 1600]
_PAPER_GROWTH = {"random": 20_365, "gaussian": 11_942, "sbm": 11_942}


def hawkes_dataset(name: str, size: str, random: np.random.Generator, report: Reporter) -> DynamicGraph:
    import networkx as nx

    # The classroom has a fortieth of the nodes, and likelier edges so that its groups still hold together.
    shrink, inside, across = (1, 1, 1) if size == "paper" else (40, 6, 8)
    sizes, seed = [count // shrink for count in _PAPER_SIZES], int(random.integers(2**31))
    if name == "random":
        first = nx.random_partition_graph(sizes, 0.05 * inside, 0.001 * across, seed=seed)
    elif name == "gaussian":
        first = nx.gaussian_random_partition_graph(
            sum(sizes), 1000 / shrink, 100, 0.05 * inside, 0.001 * across, seed=seed
        )
    else:
        chances = np.triu(random.uniform(0.001, 0.005, (5, 5)), 1) * (1 if size == "paper" else 2)
        chances += chances.T + np.diag(random.uniform(0.01, 0.05, 5) * (1 if size == "paper" else 9))
        first = nx.stochastic_block_model(sizes, chances.tolist(), seed=seed)
    edges, groups = edges_and_groups(first)
    growth, refreshes = (_PAPER_GROWTH[name], 4) if size == "paper" else (len(edges.u) // 12, 2)
    return grow(edges, groups, [growth] * 20, refreshes, random, report)


def edges_and_groups(graph: Any) -> tuple[Edges, Ints]:
    """The edges and the groups of one of networkx's planted partition graphs."""
    blocks = graph.graph["partition"]
    edges = make_edges(*np.array(list(graph.edges)).T)
    return edges, np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])


def grow(
    first: Edges,
    groups: Ints,
    batches: list[int],
    refreshes: int,
    random: np.random.Generator,
    report: Reporter,
) -> DynamicGraph:
    """Add `batches[i]` edges in snapshot i + 1. The embedding is made `refreshes` times, evenly spaced.

    A new node has its neighbour's group, and its neighbour's vector until the next refresh.
    """
    process = HawkesProcess(first, groups, sum(batches), random)
    for number, count in enumerate(batches):
        if number * refreshes % len(batches) < refreshes:
            report(number / len(batches), "embedding the nodes")
            process.vectors[: len(process.groups)] = embed(process.edges(), len(process.groups), random)
        report(number / len(batches), f"growing snapshot {number + 1} of {len(batches)}")
        for _ in range(count):
            process.add_edge()
    nodes = [str(number) for number in range(len(process.groups))]
    snapshots = np.repeat(np.arange(len(batches) + 1), [len(first.u), *batches])
    graph = DynamicGraph(nodes, process.edges(), snapshots, [str(number) for number in range(len(batches) + 1)])
    return graph.with_groups(dict(zip(nodes, process.groups, strict=True)))


class HawkesProcess:
    """Time counts events. The first graph's edges are too old to matter."""

    def __init__(self, first: Edges, groups: Ints, events: int, random: np.random.Generator) -> None:
        self.first, self.groups, self.random = first, groups.tolist(), random
        self.vectors = np.zeros((len(groups) + events, DIMENSIONS))
        self.history: list[tuple[int, int]] = []
        self.neighbours: list[set[int]] = [set() for _ in groups]
        for u, v in zip(first.u.tolist(), first.v.tolist(), strict=True):
            self.neighbours[u].add(v)
            self.neighbours[v].add(u)

    def edges(self) -> Edges:
        u, v = np.array(self.history, np.int32).reshape(-1, 2).T
        return make_edges(np.r_[self.first.u, u], np.r_[self.first.v, v])

    def intensity(self, x: int, candidates: list[int]) -> Floats:
        """Λ(y | x) = −‖e_x − e_y‖² − Σ_h ‖e_h − e_y‖² exp(−δ (t − t_h)), where δ is the degree of x."""
        vectors, discount = self.vectors[candidates], max(len(self.neighbours[x]), 1)
        total = -np.square(vectors - self.vectors[x]).sum(axis=1)
        for age in range(1, min(_FORGOTTEN // discount, len(self.history)) + 1):
            u, v = self.history[-age]
            if x in (u, v):
                total -= np.square(vectors - self.vectors[u + v - x]).sum(axis=1) * exp(-discount * age)
        return total

    def add_edge(self) -> None:
        count = len(self.groups)
        x, *drawn = self.random.integers(count, size=CANDIDATES + 1).tolist()
        candidates = sorted(set(drawn) - self.neighbours[x] - {x})
        if candidates and self.random.random() >= NEW_NODE:
            # The largest of Λ plus Gumbel noise is a draw from the softmax of Λ.
            y = candidates[(self.intensity(x, candidates) + self.random.gumbel(size=len(candidates))).argmax()]
        else:
            y = count
            self.groups.append(self.groups[x])
            self.neighbours.append(set())
            self.vectors[y] = self.vectors[x]
        self.neighbours[x].add(y)
        self.neighbours[y].add(x)
        self.history.append((x, y))
