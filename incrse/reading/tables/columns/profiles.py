"""What a column holds. The order of the rows may raise a doubt, but never changes a choice."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from incrse.base.arrays import Floats, Ints
from incrse.base.errors import InputError
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.numbers import looks_like_number, read_numbers
from incrse.reading.tables.cells.periods import wave_numbers
from incrse.reading.tables.cells.times import looks_like_time, read_times
from incrse.reading.tables.grid import Grid, is_among, is_empty, sample_of

_UNKNOWN = ["", "NA", "N/A", "NaN", "nan", "null", "NULL", "None", "-", "\\N"]
_HUGE = 1e300  # stands for all that is larger, so that sums and differences do not overflow


class Profile:
    """Each fact is worked out when it is first asked for."""

    def __init__(self, at: int, title: str, cells: Any) -> None:
        self.at, self.title, self.word, self.cells = at, title, header_words.word(title), cells

    def __str__(self) -> str:
        return repr(self.title[:60]) if self.word else f"column {self.at + 1}"

    @property
    def as_option(self) -> str:
        """How to name this column in an option."""
        return self.title if re.fullmatch(r"\w[\w.]{0,40}", self.title) else str(self.at + 1)

    @cached_property
    def filled(self) -> int:
        return int((~is_empty(self.cells)).sum())

    @property
    def share_filled(self) -> float:
        return self.filled / max(len(self.cells), 1)

    @cached_property
    def sample(self) -> list[str]:
        return sample_of(self.cells)

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells.unique().to_pylist()) - {""}

    @cached_property
    def keys(self) -> np.ndarray:
        """A hash of each cell, so that many pairs of columns are compared quickly; 0 where the value is missing."""
        encoded = self.cells.dictionary_encode()
        hashes = pd.util.hash_array(encoded.dictionary.to_numpy(zero_copy_only=False), categorize=False)
        return np.where(is_among(encoded.dictionary, _UNKNOWN), 0, hashes)[encoded.indices.to_numpy()]

    @cached_property
    def tally(self) -> Any:
        """The distinct keys, in order, and how often each comes."""
        return np.unique_counts(self.keys[self.keys > 0])

    @property
    def variety(self) -> int:
        return len(self.tally.values)

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < self.filled

    def mostly(self, test: Callable[[str], object], share: float = 0.6) -> bool:
        return sum(count for cell, count in Counter(self.sample).items() if test(cell)) > share * len(self.sample)

    @cached_property
    def is_numeric(self) -> bool:
        known = [cell for cell in self.sample if cell not in _UNKNOWN]
        numbers = sum(looks_like_number(cell) and cell.count(".") != 3 for cell in known)  # 10.0.0.1 is an address
        return numbers > 0.9 * len(known)

    @cached_property
    def is_dates(self) -> bool:
        return self.mostly(looks_like_date)

    @cached_property
    def values(self) -> Floats:
        """Each cell as a number, or NaN."""
        return read_numbers(pc.replace_substring(self.cells, ",", "."), str, "point").clip(-_HUGE, _HUGE)

    @cached_property
    def numbers(self) -> Floats:
        return self.values[np.abs(self.values) < _HUGE]

    @cached_property
    def is_whole(self) -> bool:
        return not (self.numbers % 1).any()

    @property
    def is_unix(self) -> bool:
        return bool(len(self.numbers) and np.median(self.numbers) >= 1e8)

    @cached_property
    def is_years(self) -> bool:
        known = self.numbers[self.numbers != 9999] if self.is_numeric else ()
        return bool(len(known) and self.is_whole and np.min(known) >= 1800 and np.max(known) <= 2100)

    @cached_property
    def is_time(self) -> bool:
        """Whether the values alone suggest times: dates, years or recent Unix times."""
        if not self.is_numeric:
            return self.is_dates
        return self.is_years or self._is_within((6e8, 2.2e9), (6e11, 2.2e12), (19000101, 21001231))

    @cached_property
    def may_be_time(self) -> bool:
        """Also a spreadsheet's day numbers, 202401, 20240131093000, and what rises with the rows, as blocks do."""
        if self.is_time or not self.is_numeric or self.is_titled_as_nodes:
            return self.is_time
        steps = np.diff(self.numbers)
        counts_rows = (steps == 1).all() or not (self.at or self.repeats)
        rising = len(steps) > 10 and self.variety > 2 and steps.min() >= 0 and not counts_rows
        return rising or self._is_within((3e4, 5e4), (1900, 2100), (1.9e5, 2.1e5), (1.9e11, 2.1e11), (1.9e13, 2.1e13))

    def _is_within(self, *spans: tuple[float, float]) -> bool:
        return any(len(self.numbers) and low < self.numbers.min() <= self.numbers.max() < high for low, high in spans)

    @cached_property
    def sounds_like_time(self) -> bool:
        parts = header_words.parts_of(self.title)
        stamped = len(parts) == 2 and parts[1] in ("at", "on")  # as created_at is
        return stamped or bool({*parts} & header_words.LOOSE_TIME_WORDS or re.search("time|date", self.word))

    @cached_property
    def holds_times(self) -> bool:
        """Whether the values could be read as times."""
        return self.mostly(looks_like_time) or (len(self.distinct) < 1000 and bool(wave_numbers([*self.distinct])))

    @cached_property
    def times(self) -> Floats | None:
        """Each cell as a time, or NaN if it is empty. None if they are no times."""
        known, times = ~is_among(self.cells, _UNKNOWN), np.full(len(self.cells), np.nan)
        try:
            times[known] = read_times(self.cells.filter(known), str, ReadOptions())[0]
        except InputError:
            return None
        return times

    @cached_property
    def is_titled_as_nodes(self) -> bool:
        return not header_words.NODE_WORDS.isdisjoint(header_words.parts_of(self.title)) or self.word.endswith("id")

    @cached_property
    def is_like_ids(self) -> bool:
        """Also long numbers of one length that are not round, as telephone numbers are."""
        coded = len({*map(len, self.sample)}) == 1 and self.mostly(lambda cell: len(cell) > 4 and cell[-1] != "0")
        return self.is_titled_as_nodes or (coded and not self.is_time)

    @cached_property
    def unlike_nodes(self) -> str | None:
        """What this column seems to hold, if that is not nodes."""
        timely = self.sounds_like_time and (self.is_time or self.word in header_words.LOOSE_TIME_WORDS)
        if self.is_dates or timely or self.word in header_words.ROLE_WORDS - header_words.WEIGHT_WORDS:
            return "dates" if self.is_dates else "times"
        if self.word in header_words.WEIGHT_WORDS or (
            self.is_numeric and (not self.is_whole or self.word in header_words.AMOUNT_WORDS)
        ):
            return "weights"
        return "relations" if self.word in header_words.RELATION_WORDS else None

    def share_equal_to(self, other: "Profile") -> float:
        """The share of rows in which two columns have the same value."""
        return np.count_nonzero((self.keys == other.keys) & (self.keys > 0)) / max(len(self.keys), 1)


def profiles_of(grid: Grid) -> list[Profile]:
    titles = [*(grid.header or []), *[""] * len(grid.columns)]
    return [Profile(at, titles[at], cells) for at, cells in enumerate(grid.drawn().columns)]


def shared(one: Profile, other: Profile) -> tuple[Ints, Ints]:
    """How often each value that is in both columns comes in the one, and in the other."""
    if not other.variety:
        return other.tally.counts, other.tally.counts
    at = np.searchsorted(other.tally.values, one.tally.values).clip(max=other.variety - 1)
    found = other.tally.values[at] == one.tally.values
    return one.tally.counts[found], other.tally.counts[at[found]]


def overlap(one: Profile, other: Profile) -> float:
    """From 0 to 1, how far two columns draw on one set of values: the cosine of the sets."""
    return len(shared(one, other)[0]) / max(one.variety * other.variety, 1) ** 0.5


def determine(causes: tuple[Profile, ...], effects: tuple[Profile, ...]) -> bool:
    """Whether values come again, nine in ten with one and the same effect. Columns count as one below another."""
    cause, effect = (np.concatenate([column.keys for column in columns]) for columns in (causes, effects))
    count, pairs = len(pd.unique(cause)), len(pd.unique(3 * cause + effect))
    return count < len(cause) and pairs - count <= 0.1 * min(count, len(cause) - count)
