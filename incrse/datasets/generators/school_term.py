"""The story "term": dated contacts in a school, too few on any one day to show the classes."""

import numpy as np
import pandas as pd

from incrse.graph.dynamic import DynamicGraph
from incrse.graph.known_groups import Groups
from incrse.reading.load import load

DAYS, RESHUFFLES = 30, (10, 20)
"""School days, and those on which a fifth of the pupils go to other classes."""

_YEARS, _CLASSES, _PUPILS = 4, 2, 18  # classes in a year, and pupils in a class
_CONTACTS = 2  # that a pupil starts in a day
_IN_CLASS, _IN_YEAR = 0.7, 0.22  # the shares of them that are sought in the class, and in the year


def school_term(random: np.random.Generator) -> DynamicGraph:
    """One snapshot for each weekday of six weeks. Contacts fade with a half-life of three days."""
    pupils = np.arange(_YEARS * _CLASSES * _PUPILS)
    room, rooms, tables = pupils // _PUPILS, [], []
    for day, date in enumerate(pd.bdate_range("2025-09-01", periods=DAYS)):
        if day in RESHUFFLES:
            # The movers trade places, in a ring of which each is some way from the next.
            movers, room = random.choice(pupils, len(pupils) // 5, replace=False), room.copy()
            movers = movers[np.argsort(room[movers], kind="stable")]
            room[movers] = np.roll(room[movers], len(movers) // 3)
        nearness = (1 - _IN_CLASS - _IN_YEAR) / len(pupils) + _IN_CLASS / _PUPILS * (room[:, None] == room)
        nearness += _IN_YEAR / (_CLASSES * _PUPILS) * (room[:, None] // _CLASSES == room // _CLASSES)
        u, v = np.nonzero(np.triu(random.random(nearness.shape) < 2 * _CONTACTS * nearness, 1))
        time = date + pd.to_timedelta(random.integers(8 * 60, 16 * 60, len(u)), "min")
        tables.append(pd.DataFrame({"source": u.astype(str), "target": v.astype(str), "time": time}))
        rooms.append(room)

    graph = load(pd.concat(tables, ignore_index=True), every="1d", half_life="3d", skip_empty=True)
    codes = np.array(rooms, np.int32)[:, list(map(int, map(str, graph.nodes)))]
    classes = [f"{year + 1}{letter}" for year in range(_YEARS) for letter in "ABCD"[:_CLASSES]]
    years = Groups([f"Year {year + 1}" for year in range(_YEARS)], codes // _CLASSES)
    graph.groupings = {"class": Groups(classes, codes), "year": years}
    graph.groups = graph.groupings["class"]
    return graph
