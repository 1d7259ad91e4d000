"""Writes the files in this folder: python sample_data/make.py"""

import csv
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import combinations
from pathlib import Path

import numpy as np

import incrse

HERE = Path(__file__).parent
KEPT = {str(node) for node in range(40)}  # four of the story's groups


def write(name: str, rows: Iterable[Iterable[object]], separator: str = ",") -> None:
    (HERE / name).parent.mkdir(exist_ok=True)
    with (HERE / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)


def day(week: int) -> date:
    return date(2024, 1, 1) + timedelta(weeks=week)


def league() -> Iterable[tuple[object, ...]]:
    """Ten seasons. Teams meet all in their division, and a few from the others."""
    names = (
        "Badgers Bears Beavers Bison Boars Elks Foxes Hares Lynxes Wolves "
        "Cranes Eagles Falcons Herons Kites Larks Magpies Owls Ravens Swifts "
        "Dolphins Eels Marlins Orcas Otters Pikes Rays Seals Sharks Turtles "
        "Ants Bees Beetles Crickets Hornets Locusts Mantises Moths Spiders Wasps"
    )
    division = {team: at // 10 for at, team in enumerate(names.split())}
    moves = {
        2018: {"Otters": 0, "Beavers": 2},
        2021: {"Hornets": 1, "Wasps": 1, "Bees": 1, "Herons": 2, "Cranes": 2, "Hares": 3, "Larks": 3, "Turtles": 0},
        2023: {"Owls": 0},
        2024: {"Owls": 1},
    }
    random = np.random.default_rng(0)
    for year in range(2016, 2026):
        division |= moves.get(year, {})
        for pair in combinations(division, 2):
            if division[pair[0]] == division[pair[1]] or random.random() < 0.1:
                played = date(year, 3, 1) + timedelta(weeks=int(random.integers(32)))
                yield (played, *random.permutation(pair), *random.poisson(1.4, 2))


write("league.csv", [("date", "home", "away", "home_goals", "away_goals"), *sorted(league())])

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
