"""Writes the files in this folder, from the story "migrate": python sample_data/make.py"""

import csv
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

import incrse

HERE = Path(__file__).parent
KEPT = {str(node) for node in range(40)}  # four of the story's groups


def write(name: str, rows: Iterable[Iterable[object]], separator: str = ",") -> None:
    (HERE / name).parent.mkdir(exist_ok=True)
    with (HERE / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)


def day(week: int) -> date:
    return date(2024, 1, 1) + timedelta(weeks=week)


story = incrse.generate("migrate", seed=0)
weeks = [{(u, v) for u, v in story.snapshot(t).edges if {u, v} <= KEPT} for t in range(2, 8)]
spells = [
    (u, v, first, next((week for week in range(first, len(weeks)) if (u, v) not in weeks[week]), None))
    for first, edges in enumerate(weeks)
    for u, v in sorted(edges - (weeks[first - 1] if first else set()))
]
removals = [("-", u, v, stop) for u, v, _, stop in spells if stop is not None]

write("arrivals.csv", [("source", "target", "date"), *((u, v, day(first)) for u, v, first, _ in spells)])
write("contacts.txt", [(3600 * (week + 1), u, v) for week, edges in enumerate(weeks) for u, v in sorted(edges)], " ")
write(
    "weighted.csv",
    [("source", "target", "time", "weight"), *((u, v, a, ((b or len(weeks)) - a) / 2) for u, v, a, b in spells)],
)
write("events.tsv", sorted([("+", u, v, first) for u, v, first, _ in spells] + removals, key=lambda row: row[3]), "\t")
write(
    "intervals.csv",
    [("source", "target", "start", "end"), *((u, v, a, "" if b is None else b - 1) for u, v, a, b in spells)],
)
for week, edges in enumerate(weeks):
    write(f"snapshots/week{week}.csv", [("source", "target"), *sorted(edges)])
groups = story.groups
known = ((node, groups.names[code]) for node, code in zip(story.nodes, groups.at(0), strict=True) if node in KEPT)
write("groups.csv", [("node", "group"), *known])
