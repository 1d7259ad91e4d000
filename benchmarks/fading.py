"""How well the groups match known ones when edges fade, against other ways of cutting time.

A score is the mean adjusted Rand index over the snapshots in whose own span more than 50 nodes have an edge, on
those nodes. Each is the mean over some seeds, with the lowest beside it.
"""

from collections.abc import Callable
from functools import partial

import igraph
import leidenalg
import numpy as np

import incrse
from benchmarks.common import DATA, Labels, markdown, score
from benchmarks.planted import planted
from incrse.runs.recording import replay

SEEDS = range(5)
FEWEST = 51  # active nodes in a span that is scored


def adaptive(graph: incrse.DynamicGraph, height: int, seed: int) -> Labels:
    return replay(incrse.track(graph, strategy="adaptive", height=height, seed=seed))


def leiden(graph: incrse.DynamicGraph, seed: int) -> Labels:
    return replay(incrse.recompute(graph, "leiden", seed))


def multislice(spans: incrse.DynamicGraph, kind: type, coupling: float, seed: int) -> Labels:
    """It sees the whole run at once, the future too."""
    slices = [igraph.Graph(len(spans.nodes), np.column_stack(spans.edges(at)[:2])) for at in range(len(spans))]
    for each in slices:
        each.vs["id"] = range(len(spans.nodes))
    return map(np.array, leidenalg.find_partition_temporal(slices, kind, interslice_weight=coupling, seed=seed)[0])


def methods(load: Callable[..., incrse.DynamicGraph], span: object, half_life: object) -> dict[str, Callable]:
    spans, piled, faded = load(window=span), load(), load(half_life=half_life)
    assert spans.nodes == piled.nodes == faded.nodes
    return {
        "Windows, adaptive": partial(adaptive, spans, 2),
        "Windows, Leiden": partial(leiden, spans),
        "Piling up, adaptive": partial(adaptive, piled, 2),
        "Fading, Leiden": partial(leiden, faded),
        "Fading, adaptive": partial(adaptive, faded, 2),
        "Fading, adaptive, top level at height 3": partial(adaptive, faded, 3),
    }


def contacts(rows: str, groups: str, span: str, half_life: str) -> dict[str, list[float]]:
    load = partial(incrse.load, DATA / "contacts" / rows, groups=DATA / "contacts" / groups, every=span)
    spans = load(window=span)
    return {
        name: [score(spans, find(seed), FEWEST) for seed in SEEDS]
        for name, find in methods(load, span, half_life).items()
    }


def reshuffles() -> dict[str, list[float]]:
    """180 nodes in 6 groups, with 1.5 contacts a node in each of 36 spans; half change groups at 12, and at 24."""
    scores: dict[str, list[float]] = {}
    for seed in SEEDS:
        load = planted(180, 6, 1.5, (12, 24), times=36, share=0.5, seed=seed).load
        spans, ways = load(window=1), methods(load, 1, 3)
        # The first divides each slice by its edges, which makes a coupling of 1 very strong. The second does not.
        for kind, couplings in (("Modularity", [1.0]), ("RBConfiguration", [0.3, 1, 3])):
            method = partial(multislice, spans, getattr(leidenalg, f"{kind}VertexPartition"))
            ways |= {f"Multislice, {kind}, coupling {weight:g}": partial(method, weight) for weight in couplings}
        for name, find in ways.items():
            scores.setdefault(name, []).append(score(spans, find(seed), FEWEST))
    return scores


def main() -> None:
    columns = {"Two reshuffles": reshuffles()}
    if DATA.is_dir():
        columns["Primary school"] = contacts("primaryschool.csv.gz", "primaryschool_metadata.txt", "1h", "1d")
        columns["Workplace"] = contacts("workplace_InVS_tij.dat.zip", "workplace_InVS_metadata.txt", "1d", "3d")

    def cell(scores: list[float] | None) -> str:
        return f"{np.mean(scores):.2f} ({min(scores):.2f})" if scores else ""

    rows = columns["Two reshuffles"]
    markdown([{"": name} | {title: cell(column.get(name)) for title, column in columns.items()} for name in rows])
