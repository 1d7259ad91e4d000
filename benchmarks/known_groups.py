"""How well `discover` and its peers find the known groups of eight real networks.

A score is the mean adjusted Rand index over the spans, on the nodes that are active in the span and have a known
group, where those are 30 or more. Each is the mean over three seeds.
"""

import random
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import igraph
import leidenalg
import numpy as np
import pandas as pd

import incrse
from benchmarks.common import DATA, Labels, in_new_process, markdown, score, timed
from incrse.base.arrays import Edges
from incrse.discovery.discover import search_cuts
from incrse.discovery.halving import COARSENESSES
from incrse.discovery.options import Options
from incrse.reading.dispatch import read
from incrse.reading.options import ReadOptions
from incrse.runs.recording import replay

SEEDS = range(3)
FEWEST = 30  # active nodes in a span that is scored
MOST_FOR_MULTISLICE = 1000  # nodes; with more it takes many minutes
RESOLUTIONS = dict(zip(COARSENESSES, np.geomspace(16, 1 / 32, len(COARSENESSES)), strict=True))


class Network(NamedTuple):
    data: Any
    cut: dict[str, Any]
    spans: incrse.DynamicGraph  # each snapshot with its own edges alone, and the known groups


def networks() -> dict[str, Network]:
    found = {}
    for name in ("college_football", "world_football", "senate", "travian", "ants", "pubmed"):
        folder = DATA / "known-groups" / name
        rows = pd.read_csv(folder / "edges.csv.gz", dtype={"source": str, "target": str})
        rows["time"] = rows["time"].clip(lower=1990 if name == "pubmed" else None)
        known = pd.read_csv(folder / "groups.csv.gz", dtype=str)
        spans = incrse.load(rows, window=1)
        tables = [known[known["time"] == label] for label in spans.labels] if "time" in known else [known]
        groups = (dict(zip(table["node"], table["group"], strict=True)) for table in tables)
        found[name] = Network(rows, {}, spans.with_groups(*groups))
    for name, rows, metadata, span in (
        ("school", "primaryschool.csv.gz", "primaryschool_metadata.txt", "1h"),
        ("workplace", "workplace_InVS_tij.dat.zip", "workplace_InVS_metadata.txt", "1d"),
    ):
        known = pd.read_csv(DATA / "contacts" / metadata, sep=r"\s+", header=None, dtype=str)
        pupils = {node: group for node, group in zip(known[0], known[1], strict=True) if group != "Teachers"}
        spans = incrse.load(DATA / "contacts" / rows, every=span, window=span)
        found[name] = Network(DATA / "contacts" / rows, {"every": span}, spans.with_groups(pupils))
    return found


def discovered(network: Network, seed: int, hindsight: bool) -> Labels:
    return replay(incrse.discover(network.data, hindsight=hindsight, seed=seed, **network.cut))


def on_windows(network: Network, seed: int, method: str) -> Labels:
    return replay(incrse.recompute(network.spans, method, seed))


def multislice(network: Network, seed: int) -> Labels:
    """leidenalg's temporal partition, with modularity and a coupling of 1. It sees the future too."""
    slices = []
    for snapshot in range(len(network.spans)):
        edges = network.spans.edges(snapshot)
        active, ends = np.unique(np.column_stack(edges[:2]), return_inverse=True)
        attributes = {"vertex_attrs": {"id": active.tolist()}, "edge_attrs": {"weight": edges.weight.tolist()}}
        slices += [igraph.Graph(len(active), ends.reshape(-1, 2), **attributes)] * bool(len(active))
    found = zip(
        slices,
        leidenalg.find_partition_temporal(slices, leidenalg.ModularityVertexPartition, seed=seed)[0],
        strict=True,
    )
    for snapshot in range(len(network.spans)):
        labels = np.full(len(network.spans.nodes), -1)
        if len(network.spans.edges(snapshot).u):
            graph, membership = next(found)
            labels[graph.vs["id"]] = membership
        yield labels


def leiden(edges: Edges, nodes: int, coarsenesses: Sequence[float], height: int, seed: int) -> np.ndarray:
    """Leiden in the place of our optimiser, with a resolution for each coarseness."""
    random.seed(seed)
    graph = igraph.Graph(nodes, np.column_stack(edges[:2]))
    partition = partial(graph.community_leiden, "modularity", edges.weight.tolist())
    return np.array([partition(resolution=RESOLUTIONS[each]).membership for each in coarsenesses])


def leiden_by_our_rule(network: Network, seed: int) -> Labels:
    given = Options(network.cut | {"height": 2}, seed)
    outcome = search_cuts(read(network.data, ReadOptions()), given, [{}], True, lambda *_: None, leiden)
    graph, coarseness = incrse.load(network.data, **network.cut, **outcome.options), outcome.chosen.coarseness
    return (leiden(graph.edges(at), len(graph.nodes), [coarseness], 2, seed)[0] for at in range(len(graph)))


METHODS: dict[str, Callable[[Network, int], Labels]] = {
    "`discover`": partial(discovered, hindsight=True),
    "Without hindsight": partial(discovered, hindsight=False),
    "Leiden": partial(on_windows, method="leiden"),
    "Infomap": partial(on_windows, method="infomap"),
    "Multislice Leiden": multislice,
    "Leiden by our rule": leiden_by_our_rule,
}


def on_cit_hepph(by_hand: bool) -> float:
    """The seconds from the file to the run."""
    incrse.discover(incrse.generate("split"))
    path = DATA / "cit-hepph" / "edges.csv.gz"
    return timed(lambda: incrse.track(incrse.load(path), strategy="adaptive") if by_hand else incrse.discover(path))[1]


def main() -> None:
    if not DATA.is_dir():
        print("This needs the public data sets: set INCRSE_DATA to the folder that holds them.")
        return
    warnings.simplefilter("ignore")
    incrse.discover(incrse.generate("split"))  # so that no compiling is timed
    scores, seconds = {}, {}
    for name, network in networks().items():
        scores[name] = {
            title: np.mean([score(network.spans, find(network, seed), FEWEST) for seed in SEEDS])
            for title, find in METHODS.items()
            if find is not multislice or len(network.spans.nodes) <= MOST_FOR_MULTISLICE
        }
        seconds[name] = f"{timed(partial(incrse.discover, network.data, **network.cut))[1]:.1f}"
    scores["Mean"] = pd.DataFrame(scores).mean(axis=1, skipna=False).dropna().to_dict()
    markdown(
        [
            {"": name}
            | {title: f"{row[title]:.2f}" if title in row else "" for title in METHODS}
            | {"Seconds": seconds.get(name, "")}
            for name, row in scores.items()
        ]
    )
    for title, by_hand in (("adaptive", True), ("discover", False)):
        took, peak = in_new_process(on_cit_hepph, by_hand)
        print(f"Cit-HepPh, {title}: {took:.1f} s, {peak:.2f} GB")
