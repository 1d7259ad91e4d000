"""How well turning points are found in generated runs, and what they cost on real ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import incrse
from benchmarks.common import markdown, real_graphs, timed
from benchmarks.planted import planted
from incrse.evolution.change_points.online import Watcher

CHANGES, TIMES = (10, 22), 32
CUTS: dict[str, dict[str, Any]] = {
    "windows": {"window": 1},
    "sliding": {"window": 4},
    "fading": {"half_life": 3},
    "piling up": {},
}
KINDS: dict[str, dict[str, Any]] = {
    "60 nodes, 3 groups, degree 6": {"nodes": 60, "groups": 3, "degree": 6},
    "200 nodes, 2 groups, degree 12": {"nodes": 200, "groups": 2, "degree": 12},
    "300 nodes, 6 groups, degree 2": {"nodes": 300, "groups": 6, "degree": 2},
    "200 nodes, uneven groups and degrees": {"nodes": 200, "groups": 4, "degree": 6, "uneven": True},
    "200 nodes, 40% stray contacts": {"nodes": 200, "groups": 4, "degree": 8, "inside": 0.6},
    "200 nodes, lasting edges": {"nodes": 200, "groups": 5, "degree": 8, "renewed": 0.05},
    "1,000 nodes, 40 groups, degree 6": {"nodes": 1000, "groups": 40, "degree": 6},
}


def from_the_past(run: incrse.Run) -> list[int]:
    watcher = Watcher()
    return [at for at, step in enumerate(run.steps) if watcher.see(step, partial(run.graph.edges, at))[1]]


def in_hindsight(run: incrse.Run) -> list[int]:
    return incrse.evolution.turning_points(run)["snapshot"].tolist()


def tally(runs: list[tuple[incrse.Run, tuple[int, ...]]], find: Callable[[incrse.Run], list[int]]) -> str:
    hits = alarms = 0
    for run, changes in runs:
        found = find(run)
        hits += sum(any(abs(at - change) <= 1 for at in found) for change in changes)
        alarms += sum(all(abs(at - change) > 1 for change in changes) for at in found)
    return f"{hits} of {sum(len(changes) for _, changes in runs)} found, {alarms} false in {len(runs) * (TIMES - 1)}"


def accuracy(seeds: int) -> None:
    print(f"A fifth of the nodes change groups twice, or never. Each row has {seeds} seeds under {', '.join(CUTS)}.\n")
    rows: list[dict[str, object]] = []
    for title, kind in KINDS.items():
        runs: list[tuple[incrse.Run, tuple[int, ...]]] = []
        for seed in range(2 * seeds):
            changes = CHANGES if seed < seeds else ()
            contacts = planted(**kind, changes=changes, times=TIMES, seed=100 + seed)
            runs += [(incrse.track(contacts.load(**cut), strategy="naive"), changes) for cut in CUTS.values()]
        rows.append({"Run": title, "Whole run": tally(runs, in_hindsight), "Past alone": tally(runs, from_the_past)})
    markdown(rows)


def main() -> None:
    accuracy(seeds=3)
    works = {"Turning points, s": incrse.evolution.turning_points, "Chance, s": incrse.evolution.significance}
    runs = {name: incrse.track(graph) for name, graph in real_graphs().items()}
    markdown(
        [
            {"Graph": name} | {title: f"{timed(partial(work, run))[1]:.2f}" for title, work in works.items()}
            for name, run in runs.items()
        ]
    )
