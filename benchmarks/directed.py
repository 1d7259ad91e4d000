"""Local Propagation against the other two methods: one iteration, and whole snapshots."""

import numpy as np

import incrse
from benchmarks.common import markdown, timed
from incrse.base.arrays import make_edges
from incrse.base.choices import DIRECTED_METHODS
from incrse.directed.iteration import GlobalAggregation, LocalPropagation
from incrse.directed.stationary import RandomWalk
from incrse.experiments.on_generated import cycle, with_changes

NODES = 1_000_000


def main() -> None:
    one_iteration()
    cases = [(f"Ring road, {nodes:,} nodes", ring_road(nodes), 0.15) for nodes in (NODES // 100, NODES // 10, NODES)]
    messages = incrse.sample("collegemsg", directed=True)
    rows = []
    for name, graph, teleport in [*cases, ("CollegeMsg", messages, 0.15), ("CollegeMsg", messages, 0.0)]:
        row: dict[str, object] = {"Median snapshot, ms": name, "Teleport": teleport}
        entropies = []
        for method, title in DIRECTED_METHODS.items():
            table = incrse.track_directed(graph, method, teleport=teleport)
            row[title] = f"{1000 * table['seconds'][1:].median():.1f}"
            entropies.append(table["entropy_1d"])
        rows.append(row | {"Largest difference, bits": f"{np.ptp(entropies, axis=0).max():.0e}"})
    markdown(rows)


def ring_road(nodes: int, snapshots: int = 8, changes: int = 10) -> incrse.DynamicGraph:
    """Each node leads to the next two, and each snapshot adds some shortcuts."""
    random, around = np.random.default_rng(0), np.arange(nodes)
    starts = random.choice(nodes, changes * (snapshots - 1), replace=False)
    u, v = np.r_[around, around, starts], np.r_[around + 1, around + 2, starts + random.integers(3, 999, len(starts))]
    times = np.r_[0 * around, 0 * around, 1 + np.arange(len(starts)) // changes]
    arcs = make_edges(u, v % nodes, random.integers(1, 11, len(u)))
    return incrse.DynamicGraph(range(nodes), arcs, times, list(map(str, range(snapshots))), directed=True)


def one_iteration() -> None:
    random = np.random.default_rng(0)
    arcs = cycle(NODES, random)
    old, new = RandomWalk.on(arcs, NODES), RandomWalk.on(with_changes(arcs, NODES, 500, random), NODES)
    seconds = []
    for kind in (GlobalAggregation, LocalPropagation):
        runner = kind(old, np.full(NODES, 1 / NODES))
        runner.change(new)
        seconds.append(np.median([timed(runner.iterate)[1] for _ in range(50)]))
    print(
        f"With 500 changed arcs, the median of 50 iterations is {seconds[0] * 1000:.2f} ms for Global Aggregation and "
        f"{seconds[1] * 1000:.3f} ms for Local Propagation: {seconds[0] / seconds[1]:.0f}× faster.\n"
    )
