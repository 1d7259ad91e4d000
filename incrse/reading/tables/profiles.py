"""What a column holds, judged in ways that the order of its rows cannot change."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.reading.tables import headers
from incrse.reading.tables.dates import looks_like_date
from incrse.reading.tables.grid import WIDEST, Grid, is_empty, sample_of
from incrse.reading.tables.periods import wave_numbers
from incrse.reading.tables.values import looks_like_number, looks_like_time, read_numbers


class Profile:
    """Each fact is worked out when it is first asked for."""

    def __init__(self, at: int, title: str, cells: Any) -> None:
        self.at, self.title, self.word, self.cells = at, title, headers.word(title), cells

    def __str__(self) -> str:
        return repr(self.title[:60]) if self.word else f"column {self.at + 1}"

    @property
    def handle(self) -> str:
        """How to name this column in an option."""
        return self.title if re.fullmatch(r"\w[\w.]{0,40}", self.title) else str(self.at + 1)

    @cached_property
    def filled(self) -> int:
        return int((~is_empty(self.cells)).sum())

    @cached_property
    def sample(self) -> list[str]:
        return sample_of(self.cells)

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells.unique().to_pylist()) - {""}

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < self.filled

    def mostly(self, test: Callable[[str], object], share: float = 0.6) -> bool:
        return sum(count for cell, count in Counter(self.sample).items() if test(cell)) > share * len(self.sample)

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.sample) and self.mostly(looks_like_number, 0.9)

    @cached_property
    def values(self) -> Floats:
        """Each cell as a number, or NaN."""
        return read_numbers(pc.replace_substring(self.cells, ",", "."), str, "point")

    @cached_property
    def numbers(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def is_whole(self) -> bool:
        return not (self.numbers % 1).any()

    @property
    def is_unix(self) -> bool:
        return bool(len(self.numbers) and np.median(self.numbers) >= 1e8)

    @property
    def is_years(self) -> bool:
        known = self.numbers[self.numbers != 9999]
        return bool(self.is_numeric and self.is_whole and len(known) and known.min() >= 1800 and known.max() <= 2100)

    @cached_property
    def is_time(self) -> bool:
        """Whether the values alone suggest times: dates, years or recent Unix times."""
        if not self.is_numeric:
            return self.mostly(looks_like_date)
        spans = ((6e8, 2.2e9), (6e11, 2.2e12), (19000101, 21001231))
        return self.is_years or any(
            len(self.numbers) and low < self.numbers.min() <= self.numbers.max() < high for low, high in spans
        )

    @property
    def sounds_like_time(self) -> bool:
        parts = headers.parts_of(self.title)
        stamped = len(parts) == 2 and parts[1] in ("at", "on")  # as created_at is
        return stamped or bool({*parts} & headers.LOOSE_TIME_WORDS or re.search("time|date", self.word))

    @cached_property
    def holds_times(self) -> bool:
        """Whether the values could be read as times."""
        return self.mostly(looks_like_time) or (len(self.distinct) < 1000 and bool(wave_numbers([*self.distinct])))

    def follows_from(self, other: "Profile") -> bool:
        """Whether equal cells of another column always go with equal cells of this one."""
        own, others = (column.cells.dictionary_encode().indices.to_numpy().astype(int) for column in (self, other))
        return len(np.unique(others * len(own) + own)) == len(np.unique(others))


def profiles_of(grid: Grid) -> list[Profile]:
    titles = [*(grid.header or []), *[""] * len(grid.columns)]
    return [Profile(at, titles[at], cells) for at, cells in enumerate(grid.spread().columns[:WIDEST])]
