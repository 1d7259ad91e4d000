"""Gephi's cells that hold times: "<[1, 3]; [5, 8)>", "<[1, 4, 9]>", and weights such as "<[1, 0.5]; [4, 2]>"."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.events import IGNORE_WEIGHTS
from incrse.reading.spells import Spell
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.grid import Grid, matches

_GROUP = re.compile(r"([\[(]?)([^\[\]()<>;]+)([\])]?)")


def _groups(grid: Grid, cells: Any) -> list[tuple[int, str, list[str], str]]:
    """Each bracket: its row, how it opens, its values and how it closes."""
    items = len(cells) + (pc.sum(pc.count_substring_regex(cells, "[,;\\[(<>]")).as_py() or 0)
    limits.check_rows(grid.name, 5 * items, "rows, with each time of a time set counted as five")
    return [
        (row, opening, [value.strip(" \"'") for value in inside.split(",")], closing)
        for row, cell in enumerate(cells.to_pylist())
        for opening, inside, closing in _GROUP.findall(cell)
        if inside.strip() not in ("", "empty")
    ]


def are_timed(cells: Any) -> np.ndarray:
    """Which cells of a column of weights hold times too."""
    return matches(cells, r"^<?\s*[\[(].*,")


def read_time_sets(grid: Grid, column: int, stamps: bool = False) -> list[Spell]:
    """When each row exists. A pair is an interval, unless this or another set of the table lists `stamps`."""
    groups = _groups(grid, grid.columns[column])
    several = len({row for row, *_ in groups}) < len(groups) or any(o == "(" or c == ")" for _, o, _, c in groups)
    stamps |= "stamp" in grid.titles[column].lower() or any(len(values) != 2 for _, o, values, _ in groups if o)
    spells = []
    for row, opening, times, closing in groups:
        if len(times) == 2 and opening and (several or not stamps):
            spells.append(Spell(row, times[0], times[1], opening == "(", closing == ")"))
        else:
            spells += [Spell(row, time, time) for time in times if time]
    return for_all_rows(spells, len(grid.lines))


def for_all_rows(spells: list[Spell], count: int) -> list[Spell]:
    """A row that has no spell exists at all times."""
    timed = {spell.row for spell in spells}
    return spells + [Spell(row) for row in range(count) if row not in timed]


def read_changing_weights(grid: Grid, column: int) -> list[Spell]:
    """The weights that have times. Other cells of the column are passed over."""
    groups = [group for group in _groups(grid, grid.columns[column]) if group[1]]
    texts = pa.array([values[-1] for _, _, values, _ in groups], pa.string())
    spells = []
    for (row, opening, values, closing), weight in zip(groups, read_numbers(texts, str, "point").tolist(), strict=True):
        if len(values) not in (2, 3) or np.isnan(weight):
            raise InputError(
                f"{grid.locate(row)}: {', '.join(values)[:60]!r} is not a time and a weight. {IGNORE_WEIGHTS}"
            )
        spells.append(Spell(row, values[0], values[-2], opening == "(", closing == ")", weight))
    return spells
