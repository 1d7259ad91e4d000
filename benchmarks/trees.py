"""Encoding trees on real graphs: from scratch, and kept up to date by `adaptive`. Times are the best of three tries."""

import numpy as np

import incrse
from benchmarks.common import markdown, real_graphs
from incrse.static.entropy import tree_entropy
from incrse.static.from_scratch import tree_from_scratch

TRIES = 3


def from_scratch(graph: incrse.DynamicGraph, snapshot: int, height: int, tries: int = TRIES) -> tuple[float, float]:
    """The bits and the seconds."""
    edges = graph.edges(snapshot)
    found = [tree_from_scratch(edges, len(graph.nodes), "entropy", 0, height) for _ in range(tries)]
    return tree_entropy(edges, found[0].tree), min(each.seconds for each in found)


def main() -> None:
    last: list[dict[str, object]] = []
    updates: list[dict[str, object]] = []
    for name, graph in real_graphs().items():
        found = {height: from_scratch(graph, -1, height) for height in (2, 3, 4)}
        last.append(
            {"last snapshot": name}
            | {f"bits at height {height}": f"{bits:.3f}" for height, (bits, _) in found.items()}
            | {f"time of {height} against 2": f"{found[height][1] / found[2][1]:.1f}" for height in (3, 4)}
        )
        bits, seconds = np.array([from_scratch(graph, at, 3, 2) for at in range(1, len(graph))]).T
        runs = [incrse.track(graph, strategy="adaptive", height=3).to_frame()[1:] for _ in range(TRIES)]
        ours, fastest = runs[0]["entropy"].mean(), np.median(np.min([run["seconds"] for run in runs], axis=0))
        updates.append(
            {"height 3": name, "adaptive, mean bits": f"{ours:.3f}", "from scratch": f"{bits.mean():.3f}"}
            | {"adaptive, ms": f"{fastest * 1000:.3g}", "× faster": f"{np.median(seconds) / fastest:.1f}"}
        )
    markdown(last)
    markdown(updates)
