"""The cost of a batch of 100 edges on a small graph and on a huge one, and the memory that the huge one takes.

Both have a mean degree of 20 and communities of 50 nodes, with 80% of the edges inside them. At height 3,
twenty communities make a group of the top level.
"""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np

import incrse
from benchmarks.common import in_new_process, markdown
from incrse.base.choices import STRATEGIES

SIZE, BATCHES = 50, 200


def draw(nodes: int, count: int, random: np.random.Generator) -> np.ndarray:
    u = random.integers(nodes, size=count)
    v = np.where(
        random.random(count) < 0.8, u - u % SIZE + random.integers(SIZE, size=count), random.integers(nodes, size=count)
    )
    return np.column_stack([np.minimum(u, v), np.maximum(u, v)])[u != v].astype(np.int32)


def planted(edges: int) -> np.ndarray:
    random = np.random.default_rng(0)
    keys = np.unique(draw(edges // 10, edges * 3 // 2, random).view(np.int64))
    return random.permutation(keys)[:edges].view(np.int32).reshape(-1, 2)


def measure(path: Path, strategy: str, height: int) -> float:
    """The mean seconds for a batch, with the reoptimising that was put off."""
    edges, random = np.load(path), np.random.default_rng(1)
    nodes = len(edges) // 10
    levels = [{node: node // size for node in range(nodes)} for size in (20 * SIZE, SIZE)[3 - height :]]
    tracker = incrse.Tracker(edges, incrse.Tree(levels), strategy)
    seconds = np.mean([tracker.update(draw(nodes, 110, random)[:100]).seconds for _ in range(BATCHES)])
    return float(seconds)


def main() -> None:
    rows: list[dict[str, object]] = []
    with tempfile.TemporaryDirectory() as folder:
        paths = {edges: Path(folder) / f"{edges}.npy" for edges in (100_000, 10_000_000)}
        for edges, path in paths.items():
            np.save(path, planted(edges))
        for height, strategy in product((2, 3), STRATEGIES):
            (small, _), (huge, memory) = (in_new_process(measure, path, strategy, height) for path in paths.values())
            times = {"100,000 edges, ms": f"{small * 1000:.2f}", "10 million, ms": f"{huge * 1000:.2f}"}
            rows.append(
                {
                    "strategy": strategy,
                    "height": height,
                    **times,
                    "ratio": f"{huge / small:.1f}",
                    "peak GB": f"{memory:.2f}",
                }
            )
    markdown(rows)
