"""Random streams whose weights differ by hundreds of orders of magnitude. Run as a script, with a number of seeds."""

import random
import sys

import networkx as nx

import incrse
from incrse.base.choices import STRATEGIES
from tests import reference

RANGES = [(-20, 20), (-150, 150), (-300, 0), (-300, 290), (-300, -290), (280, 290)]


def check(seed, strategy):
    rng = random.Random(seed)
    powers, nodes = RANGES[seed % len(RANGES)], rng.choice([5, 9, 16])

    def draw(count):
        return [(*rng.sample(range(nodes), 2), 10 ** rng.uniform(*powers)) for _ in range(count)]

    graph = nx.Graph()
    reference.apply(graph, draw(2 * nodes))
    height, coarseness = rng.choice([2, 2, 3, 5]), rng.choice([0, 0, 2, -3, 256, -256])
    fixed = {node: node % 3 for node in range(rng.choice([0, 0, 4, nodes]))}
    tracker = incrse.Tracker(graph, strategy=strategy, seed=seed, height=height, coarseness=coarseness, fixed=fixed)
    for _ in range(20):
        heavy_first = sorted(graph.edges, key=lambda edge: -graph.edges[edge]["weight"])
        remove = rng.choice([heavy_first[: rng.randint(0, 4)], [edge for edge in graph.edges if rng.random() < 0.3]])
        add = draw(rng.randint(0, 5))
        step = tracker.update(add, remove)
        reference.apply(graph, add, remove)
        label = reference.paths(tracker.tree)
        assert set(label) == set(graph), (seed, strategy)
        assert abs(step.entropy - reference.entropy(graph, label)) < 1e-9, (seed, strategy)
        assert abs(step.entropy_1d - reference.entropy(graph, {})) < 1e-9, (seed, strategy)
        assert strategy != "adaptive" or not reference.apart(graph, tracker.tree, fixed), seed
        assert step.status == "converged" or strategy == "shift", (seed, strategy)


if __name__ == "__main__":
    streams = [check(seed, strategy) for seed in range(int(sys.argv[1])) for strategy in STRATEGIES]
    print(len(streams))
