"""What the benchmarks share."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

import igraph
import numpy as np

import incrse

Result = TypeVar("Result")
Labels = Iterable[np.ndarray]  # for each snapshot, the group of each node

DATA = Path(os.environ.get("INCRSE_DATA", Path(__file__).parents[2] / "shared" / "data"))
"""The folder of public data sets, which is not part of the project."""


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """The result of some work, and the seconds that it took."""
    began = time.perf_counter()
    result = work()
    return result, time.perf_counter() - began


def in_new_process(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """The result of some work, and the peak memory of a process that did nothing else, in gigabytes (Linux)."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_with_peak, (work, arguments))


def _with_peak(work: Callable[..., Result], arguments: tuple) -> tuple[Result, float]:
    result = work(*arguments)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return result, int(status["VmHWM"].split()[0]) * 1024 / 1e9


def score(spans: incrse.DynamicGraph, found: Labels, fewest: int) -> float:
    """The mean adjusted Rand index. `spans` has each snapshot's own edges, and the known groups."""
    assert spans.groups is not None
    scores = []
    for snapshot, labels in enumerate(found):
        known = spans.groups.at(snapshot)
        active = (spans.edges(snapshot).degrees(len(known)) > 0) & (known >= 0)
        if active.sum() >= fewest:
            pair = (np.unique(each[active], return_inverse=True)[1].tolist() for each in (labels, known))
            scores.append(igraph.compare_communities(*pair, "adjusted_rand"))
    return float(np.mean(scores))


def markdown(rows: list[dict[str, object]]) -> None:
    """Print rows as a Markdown table."""
    for cells in (rows[0], ["---"] * len(rows[0]), *(row.values() for row in rows)):
        print("| " + " | ".join(map(str, cells)) + " |")
    print(flush=True)


def real_graphs() -> dict[str, incrse.DynamicGraph]:
    graphs = {"CollegeMsg": incrse.sample("collegemsg"), "PubMed": incrse.sample("pubmed")}
    if not DATA.is_dir():
        print("Cit-HepPh and the primary school are left out: set INCRSE_DATA to the folder that holds them.\n")
        return graphs
    school = incrse.load(DATA / "contacts/primaryschool.csv.gz", snapshots=21, equal_events=True, window="2h")
    return {"Cit-HepPh": incrse.load(DATA / "cit-hepph/edges.csv.gz"), **graphs, "Primary school": school}
