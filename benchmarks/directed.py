"""An iteration of Local Propagation against one of Global Aggregation, on a cycle of a million nodes."""

import numpy as np

from benchmarks.common import timed
from incrse.directed.iteration import Aggregation, Propagation
from incrse.directed.stationary import Walk
from incrse.experiments.on_generated import cycle, with_changes

NODES = 1_000_000


def main() -> None:
    random = np.random.default_rng(0)
    arcs = cycle(NODES, random)
    old, new = Walk.on(arcs, NODES), Walk.on(with_changes(arcs, NODES, 500, random), NODES)
    seconds = []
    for kind in (Aggregation, Propagation):
        runner = kind(old, np.full(NODES, 1 / NODES))
        runner.change(new)
        seconds.append(np.median([timed(runner.iterate)[1] for _ in range(50)]))
    print(
        f"With 500 changed arcs, the median of 50 iterations is {seconds[0] * 1000:.2f} ms for Global Aggregation and "
        f"{seconds[1] * 1000:.3f} ms for Local Propagation: {seconds[0] / seconds[1]:.0f}× faster."
    )
