"""How well change points are found, in generated and in real networks. The detector reads the graph alone."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import incrse
from benchmarks.common import DATA, markdown, real_graphs, timed
from benchmarks.planted import planted, with_names_swapped, with_two_groups_mixed
from incrse.evolution.change_points.detection import detect
from incrse.evolution.change_points.online import OnlineDetector

Case = tuple[incrse.DynamicGraph, tuple[int, ...]]
"""A graph, and the snapshots at which it changes."""

CHANGES, TIMES, SEEDS = (10, 22), 32, (200, 201)
# A window of one span, and any half-life with or without hindsight, give the detector the same rows.
CUTS: list[dict[str, Any]] = [{"half_life": 3}, {"window": 4}, {}]
KINDS: dict[str, dict[str, Any]] = {
    "60 nodes, 3 groups, degree 6": {"nodes": 60, "groups": 3, "degree": 6},
    "200 nodes, 2 groups, degree 12": {"nodes": 200, "groups": 2, "degree": 12},
    "300 nodes, 6 groups, degree 2": {"nodes": 300, "groups": 6, "degree": 2},
    "200 nodes, uneven groups and degrees": {"nodes": 200, "groups": 4, "degree": 6, "uneven": True},
    "200 nodes, 40% stray contacts": {"nodes": 200, "groups": 4, "degree": 8, "inside": 0.6},
    "200 nodes, lasting edges": {"nodes": 200, "groups": 5, "degree": 8, "renewed": 0.05},
    "1,000 nodes, 40 groups, degree 6": {"nodes": 1000, "groups": 40, "degree": 6},
}
REAL = ("college_football", "world_football", "senate", "travian", "ants", "pubmed", "cosponsors")


def generated() -> Iterator[tuple[str, list[Case]]]:
    def cases(tables: list[pd.DataFrame], changes: tuple[int, ...], cuts: list[dict[str, Any]]) -> list[Case]:
        return [(incrse.load(rows, every=1, **cut), changes) for rows in tables for cut in cuts]

    def contacts(changes: tuple[int, ...], kind: dict[str, Any]) -> list[pd.DataFrame]:
        return [planted(**kind, changes=changes, times=TIMES, seed=seed).rows for seed in SEEDS]

    for title, kind in KINDS.items():
        yield title, cases(contacts(CHANGES, kind), CHANGES, CUTS) + cases(contacts((), kind), (), CUTS)
    plain = {"nodes": 200, "groups": 5, "degree": 8}
    yield "In two snapshots running", cases(contacts((10, 11), plain), (10, 11), CUTS)
    for title, times in (("Two groups of five merge", range(16, TIMES)), ("One group of four splits", range(16))):
        yield title, cases([with_two_groups_mixed(rows, 40, times) for rows in contacts((), plain)], (16,), CUTS)


def real() -> Iterator[tuple[str, pd.DataFrame]]:
    """Each distinct time is a span."""
    for name in REAL:
        rows = pd.read_csv(DATA / "known-groups" / name / "edges.csv.gz")
        yield name, rows.assign(time=rows["time"].clip(lower=1990)) if name == "pubmed" else rows
    for name, file, span in (("school", "primaryschool.csv.gz", 3600), ("work", "workplace_InVS_tij.dat.zip", 86400)):
        rows = pd.read_csv(DATA / "contacts" / file, sep=r"\s+", header=None)
        yield name, pd.DataFrame({"source": rows[1], "target": rows[2], "time": rows[0] // span, "weight": 1})


def from_the_past(graph: incrse.DynamicGraph) -> list[int]:
    detector, keys = OnlineDetector(), np.arange(len(graph.nodes))
    return [at for at in range(len(graph)) if detector.add(graph.span_rows(at), keys)[1]]


def tally(cases: list[Case], found: list[list[int]]) -> str:
    """A change counts as found only at its own snapshot."""
    hits = sum(len({*changes} & {*snapshots}) for (_, changes), snapshots in zip(cases, found, strict=True))
    true, steps = sum(len(changes) for _, changes in cases), sum(len(graph) - 1 for graph, _ in cases)
    return f"{hits} of {true} found, {sum(map(len, found)) - hits} false in {steps}"


def of_generated(title: str, cases: list[Case]) -> dict[str, object]:
    return {
        "Run": title,
        "Whole run": tally(cases, [list(detect(graph).changes) for graph, _ in cases]),
        "Past alone": tally(cases, [from_the_past(graph) for graph, _ in cases]),
    }


def of_real(name: str, rows: pd.DataFrame) -> dict[str, object]:
    times, spans = np.unique(rows["time"], return_inverse=True)
    rows, middle = rows.assign(time=spans), len(times) // 2
    changes = detect(incrse.load(rows, every=1, window=1)).changes
    swapped = [incrse.load(with_names_swapped(rows, middle, seed), every=1, window=1) for seed in SEEDS]
    swaps = [change for graph in swapped if (change := detect(graph).changes.get(middle))]
    events = DATA / "known-groups" / name / "events.csv"
    return {
        "Network": name,
        "Known events": pd.read_csv(events)["time"].tolist() if events.exists() else "",
        "Lasting": [int(times[at]) for at, change in changes.items() if change.lasting],
        "Passing": [int(times[at]) for at, change in changes.items() if not change.lasting],
        "Swaps found": f"{len(swaps)} of {len(SEEDS)}, {sum(change.lasting for change in swaps)} lasting",
    }


def main() -> None:
    print("A fifth of the nodes change groups twice, or never; faded, in a window of four spans, and piling up.\n")
    markdown([of_generated(title, cases) for title, cases in generated()])
    if DATA.is_dir():
        print("Real networks as they are, and with a fifth of the nodes swapping names midway.\n")
        markdown([of_real(name, rows) for name, rows in real()])
    seconds = {name: timed(partial(detect, graph))[1] for name, graph in real_graphs().items()}
    markdown([{"Graph": name, "Change points, s": f"{taken:.2f}"} for name, taken in seconds.items()])
