"""Directed streams with weights far apart, against exact fractions. Run as a module, with Numba's bounds checks on."""

import random
import sys
from fractions import Fraction
from math import log2

import networkx as nx

import incrse
from incrse.base.choices import DIRECTED_METHODS


def by_fractions(graph, teleport=0.0):
    """The entropy of the walk, by Gauss-Jordan elimination without rounding."""
    nodes, jump = list(graph), Fraction(teleport)
    if not graph.size():
        return 0.0

    def chance(u, v):
        out = sum(Fraction(arc["weight"]) for arc in graph[u].values())
        step = Fraction(graph[u][v]["weight"]) / out if v in graph[u] else 0
        return (1 - jump) * step + jump / len(nodes) if out else Fraction(1, len(nodes))

    rows = [[chance(u, v) - (u == v) for u in nodes] + [0] for v in nodes[1:]] + [[Fraction(1)] * (len(nodes) + 1)]
    for at in range(len(nodes)):
        pivot = rows.pop(next(row for row in range(at, len(nodes)) if rows[row][at]))
        pivot = [value / pivot[at] for value in pivot]
        rows = [[value - row[at] * other for value, other in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(at, pivot)
    return -sum(share * log2(share) for row in rows if (share := float(row[-1])))


def core_of(graph):
    return graph.subgraph(
        max(nx.strongly_connected_components(graph), key=lambda part: (len(part), -min(map(int, part))))
    )


def check(seed):
    """Returns how many values were compared."""
    draw = random.Random(seed)
    weights = draw.choice([[1e15, 1e-3], [1e-300, 1e290, 1.0], [10 ** draw.uniform(-20, 20) for _ in range(9)]])
    teleport, graphs, graph = draw.choice([0, 0, 0, 0.15, 1e-18]), [], nx.DiGraph()
    for changes in (14, 1, 2, 1, 3):
        graph = graph.copy()
        graph.remove_edges_from(draw.sample(sorted(graph.edges), min(draw.randrange(2), graph.size())))
        graph.add_weighted_edges_from((*draw.sample(range(6), 2), draw.choice(weights)) for _ in range(changes))
        graph.remove_nodes_from(list(nx.isolates(graph)))
        graphs.append(graph)
    right, compared = [by_fractions(graph if teleport else core_of(graph), teleport) for graph in graphs], 0
    for method in DIRECTED_METHODS:
        table = incrse.track_directed(incrse.load(graphs, directed=True), method, teleport=teleport, max_iterations=200)
        for row, entropy in zip(table.itertuples(), right, strict=True):
            if row.status == "settled":
                assert abs(row.entropy_1d - entropy) < (1e-9 if method == "exact" else 1e-6), (seed, method, row)
                compared += 1
    return compared


if __name__ == "__main__":
    print(sum(map(check, range(int(sys.argv[1])))))
