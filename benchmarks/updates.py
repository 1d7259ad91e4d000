"""Updates against recomputing from scratch, on real graphs.

Each time is the median over the snapshots from 1 on, of the best of five tries. The methods take turns, so that a slow
spell of the machine falls on all alike. An update is a call of `Tracker.update` with arrays, edge insertion included.
The peers' times leave out building their graphs.
"""

from functools import partial
from itertools import starmap

import networkit
import numpy as np

import incrse
from benchmarks.common import DATA, markdown, real_graphs, timed
from incrse.base.arrays import Edges
from incrse.base.choices import STRATEGIES
from incrse.static.encoding_tree import tree_of_levels
from incrse.static.entropy import tree_entropy
from incrse.static.from_scratch import FoundTree, tree_from_scratch

TRIES = 5

Measured = list[tuple[float, float]]  # the entropy and the seconds of each update


def updates(graph: incrse.DynamicGraph, strategy: str) -> Measured:
    first, *batches = (np.column_stack([b.u, b.v, b.weight > 0]) for b in map(graph.batch, range(len(graph))))
    partition = graph.partition and {at: graph.partition[n] for at, n in enumerate(graph.nodes) if n in graph.partition}
    changes = [(batch[batch[:, 2] > 0, :2], batch[batch[:, 2] == 0, :2]) for batch in batches]
    tracker = incrse.Tracker(first[:, :2], partition, strategy)
    return [(step.entropy, step.seconds) for step in starmap(tracker.update, changes)]


def single_edges(graph: incrse.DynamicGraph) -> Measured:
    """Whole calls of `Tracker.update`, each with one new edge of the middle snapshot."""
    middle = len(graph) // 2
    batch = graph.batch(middle)
    rows = np.random.default_rng(0).permutation(np.column_stack(batch[:2])[batch.weight > 0])[:3000].tolist()
    tracker = incrse.Tracker(np.column_stack(graph.edges(middle - 1)[:2]), strategy="sequential")
    return [(np.nan, timed(partial(tracker.update, [(u, v)]))[1]) for u, v in rows]


def plm(edges: Edges, nodes: int) -> FoundTree:
    graph = networkit.GraphFromCoo((edges.u.astype(np.uint64), edges.v.astype(np.uint64)), n=nodes)
    method = networkit.community.PLM(graph)
    seconds = timed(method.run)[1]
    return FoundTree(tree_of_levels([np.array(method.getPartition().getVector())]), seconds)


def from_scratch(graph: incrse.DynamicGraph, method: str) -> Measured:
    results, nodes = [], len(graph.nodes)
    for edges in map(graph.edges, range(1, len(graph))):
        found = plm(edges, nodes) if method == "PLM" else tree_from_scratch(edges, nodes, method, 0, 2)
        results.append((tree_entropy(edges, found.tree), found.seconds))
    return results


def compare(name: str, graph: incrse.DynamicGraph) -> None:
    ways = {f"{method} from scratch": partial(from_scratch, graph, method) for method in ("leiden", "PLM", "entropy")}
    ways |= {strategy: partial(updates, graph, strategy) for strategy in STRATEGIES}
    ways["sequential, one edge"] = partial(single_edges, graph)
    if name == "Cit-HepPh":
        for start, strategy in (("infomap", "naive"), ("infomap", "shift"), ("leiden", "adaptive")):
            given = incrse.load(DATA / "cit-hepph/edges.csv.gz", partition=DATA / f"cit-hepph/initial-{start}.csv")
            ways[f"{strategy}, from initial-{start}.csv"] = partial(updates, given, strategy)
    tries = [{way: measure() for way, measure in ways.items()} for _ in range(TRIES)]
    best = {way: (np.array(tries[0][way])[:, 0], np.min([each[way] for each in tries], axis=0)[:, 1]) for way in ways}
    results = {way: (bits.mean(), np.median(seconds)) for way, (bits, seconds) in best.items()}
    leiden, fastest = results["leiden from scratch"][1], results["PLM from scratch"][1]
    markdown(
        [
            {name: method, "mean bits": f"{bits:.3f}", "ms": f"{seconds * 1000:.3g}"}
            | {"× faster than Leiden": f"{leiden / seconds:.1f}", "than PLM": f"{fastest / seconds:.1f}"}
            for method, (bits, seconds) in results.items()
        ]
    )
    (bits, seconds), (peer_bits, peer_seconds) = best["entropy from scratch"], best["leiden from scratch"]
    print(
        f"Last snapshot from scratch: entropy {bits[-1]:.3f} bits in {seconds[-1] / peer_seconds[-1]:.2f}× "
        f"the time of Leiden ({peer_bits[-1]:.3f} bits, {peer_seconds[-1] * 1000:.0f} ms).\n"
    )


def main() -> None:
    print(f"PLM runs on {networkit.getMaxNumberOfThreads()} threads, and all else on one.\n")
    for name, graph in real_graphs().items():
        compare(name, graph)
