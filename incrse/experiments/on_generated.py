"""The experiments that make their own graphs."""

import time
from math import log2

import numpy as np
import pandas as pd

from incrse.base.arrays import Edges, Ints, join_edges, make_edges, pair_keys, sum_pairs
from incrse.base.choices import PRESETS, check_choice
from incrse.base.errors import whole_number
from incrse.base.progress import Progress, part, reporting
from incrse.datasets.generators.hawkes import edges_and_groups, grow
from incrse.directed.iteration import GlobalAggregation, LocalPropagation
from incrse.directed.stationary import RandomWalk
from incrse.engine.engine import Engine
from incrse.engine.settings import Settings
from incrse.runs.baseline import recompute
from incrse.runs.run import track
from incrse.static.encoding_tree import tree_of_levels


def noise(*, preset: str = "quick", seed: int = 0, progress: Progress = False) -> pd.DataFrame:
    """The robustness study: `p_ac` from 0.01 to 0.05, with `p_in` set to keep the number of edges.

    Each graph triples by the Hawkes process. One row for each `p_ac`, `method` and `snapshot`, with the
    `entropy` and the number of `communities`. The "quick" preset has a fifth of the nodes and half the snapshots.
    """
    import networkx as nx

    random = _checked_random(preset, seed)
    shrink, snapshots, refreshes = (1, 20, 4) if preset == "paper" else (5, 10, 1)
    sizes = [size // shrink for size in (100, 100, 200, 200, 200)]
    edges, inside = 37_357 // shrink**2, sum(size * (size - 1) // 2 for size in sizes)
    across = sum(sizes) * (sum(sizes) - 1) // 2 - inside
    tables = []
    with reporting(progress) as report:
        for at, p_ac in enumerate((0.01, 0.02, 0.03, 0.04, 0.05)):
            growing, recomputing = (part(report, 2 * at + half, 10, f"p_ac = {p_ac}") for half in (0, 1))
            p_in = (edges - p_ac * across) / inside
            first = nx.random_partition_graph(sizes, p_in, p_ac, seed=int(random.integers(2**31)))
            graph = grow(*edges_and_groups(first), [2 * edges // snapshots] * snapshots, refreshes, random, growing)
            offline = recompute(graph, "infomap", seed, progress=recomputing)
            start = list(offline.communities(0).values())
            for run in (track(graph, start, "naive"), track(graph, start, "shift"), offline):
                table = run.to_frame()[["snapshot", "edges", "communities", "entropy"]]
                tables.append(pd.DataFrame({"p_ac": p_ac, "p_in": p_in, "method": run.title, **table}))
    return pd.concat(tables, ignore_index=True)


def convergence(*, preset: str = "quick", seed: int = 0, progress: Progress = False) -> pd.DataFrame:
    """The Local Difference of 30 batches of about 100 edges, on graphs of 480 to 24,000 `edges`.

    The graphs have five equal communities and a mean degree of 8. One row for each graph: the `mean`, `std`,
    `least` and `most` of the Local Difference, the mean `lower_bound` and `upper_bound`, how many batches fell
    `outside` their own bounds, and a `reference` curve (log m)/m through the last mean. The "quick" preset
    takes 9 of the 50 sizes.
    """
    random = _checked_random(preset, seed)
    factors = range(1, 51) if preset == "paper" else (1, 2, 3, 5, 8, 13, 20, 32, 50)
    rows = []
    with reporting(progress) as report:
        for at, factor in enumerate(factors):
            report(at / len(factors), f"{480 * factor:,} edges")
            groups = np.arange(120 * factor, dtype=np.int32) % 5
            edges = _draw_edges(make_edges(), len(groups), 480 * factor, 0.9, 0.1, random)
            steps = []
            for _ in range(30):
                count = max(round(random.normal(100, 10)), 1)
                batch = _draw_edges(edges, len(groups), count, random.uniform(0, 0.8), random.uniform(0, 0.1), random)
                membership = np.where(edges.degrees(len(groups)) > 0, groups, -1)
                engine = Engine(edges, range(len(groups) + count), tree_of_levels([membership]), Settings("naive"))
                steps.append(engine.step_changes(batch))
            values = np.array([step.local_difference for step in steps])
            lower, upper = np.array([step.bounds for step in steps]).T
            outside = np.count_nonzero((values < lower) | (values > upper))
            rows.append(
                (
                    len(edges.u),
                    values.mean(),
                    values.std(),
                    values.min(),
                    values.max(),
                    lower.mean(),
                    upper.mean(),
                    outside,
                )
            )
    table = pd.DataFrame(
        rows, columns=["edges", "mean", "std", "least", "most", "lower_bound", "upper_bound", "outside"]
    )
    curve = table["edges"].map(lambda m: log2(m) / m)
    return table.assign(reference=curve * table["mean"].iloc[-1] / curve.iloc[-1])


def _draw_edges(old: Edges, nodes: int, count: int, inside: float, across: float, random: np.random.Generator) -> Edges:
    """New edges inside a community (a node's is its number modulo 5), across two, or else to a new node."""
    kind, u = random.random(4 * count), random.integers(nodes, size=4 * count)
    offset = 5 * random.integers(1, nodes // 5, len(u)) + np.where(kind < inside, 0, random.integers(1, 5, len(u)))
    arrives = kind >= inside + across
    v = np.where(arrives, nodes + np.cumsum(arrives) - 1, (u + offset) % nodes)
    u, v = np.minimum(u, v), np.maximum(u, v)
    rows: Ints = np.sort(np.unique(pair_keys(u, v), return_index=True)[1])
    rows = rows[~np.isin(pair_keys(u[rows], v[rows]), pair_keys(old.u, old.v), assume_unique=True)][:count]
    return make_edges(u[rows], v[rows])


def propagation(*, preset: str = "quick", seed: int = 0, progress: Progress = False) -> pd.DataFrame:
    """The `seconds` and the `edges_touched` of each `iteration` of Global Aggregation and Local Propagation.

    The `graph` is ER with a mean out-degree of 10, or Cycle, with weights from 1 to 10; 500 to 10,000 arcs are
    `changed`. The paper gives no sizes: "paper" has 100,000 nodes in ER and a million in Cycle, "quick" a fifth.
    """
    random = _checked_random(preset, seed)
    rows = []
    with reporting(progress) as report:
        for at, (name, nodes) in enumerate((("ER", 100_000), ("Cycle", 1_000_000))):
            nodes //= 1 if preset == "paper" else 5
            arcs = random_arcs(nodes, 10 * nodes, random) if name == "ER" else cycle(nodes, random)
            old = RandomWalk.on(arcs, nodes)
            start = GlobalAggregation(old, np.full(nodes, 1 / nodes))
            for _ in range(50):
                start.iterate()
            for step, changed in enumerate((500, 2000, 5000, 10_000)):
                report((4 * at + step) / 8, f"{name}, {changed:,} changed arcs")
                walk = RandomWalk.on(with_changes(arcs, nodes, changed, random), nodes)
                for method, kind in (
                    ("Global Aggregation", GlobalAggregation),
                    ("Local Propagation", LocalPropagation),
                ):
                    runner = kind(old, start.x)
                    runner.change(walk)
                    for iteration in range(1, 21):
                        began = time.perf_counter()
                        touched = runner.iterate()
                        rows.append((name, changed, method, iteration, time.perf_counter() - began, touched))
    return pd.DataFrame(rows, columns=["graph", "changed", "method", "iteration", "seconds", "edges_touched"])


def cycle(nodes: int, random: np.random.Generator) -> Edges:
    return make_edges(np.arange(nodes), np.arange(1, nodes + 1) % nodes, random.integers(1, 11, nodes))


def random_arcs(nodes: int, count: int, random: np.random.Generator) -> Edges:
    u = random.integers(nodes, size=count)
    u, v, _ = sum_pairs(u, (u + random.integers(1, nodes, count)) % nodes)
    return make_edges(u, v, random.integers(1, 11, len(u)))


def with_changes(arcs: Edges, nodes: int, count: int, random: np.random.Generator) -> Edges:
    """The arcs with `count` random ones added, or given another weight if they are there."""
    changes = random_arcs(nodes, count, random)
    kept = arcs.take(~np.isin(pair_keys(arcs.u, arcs.v), pair_keys(changes.u, changes.v), assume_unique=True))
    return join_edges([kept, changes])


def _checked_random(preset: str, seed: int) -> np.random.Generator:
    check_choice("preset", preset, PRESETS)
    return np.random.default_rng(whole_number("The seed", seed, 0))
