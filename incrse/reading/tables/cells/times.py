"""A column of times of any kind: this tells numbers, dates, periods and waves apart, and reads them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.graph.clock import LATEST, Clock
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells import dates
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.numbers import looks_like_number, read_numbers
from incrse.reading.tables.cells.periods import wave_numbers
from incrse.reading.tables.grid import Locator, is_among, matches

_INFINITE = ["inf", "-inf"]


def looks_like_time(cell: str) -> bool:
    """Whether a cell is a number or a date."""
    return looks_like_number(cell) or looks_like_date(cell)


def looks_like_year_or_date(cell: str) -> bool:
    return re.fullmatch(r"(1[5-9]|20)\d\d(\.0)?", cell) is not None or looks_like_date(cell)


def read_times(
    cells: Any, locate: Locator, options: ReadOptions, separator: str | None = None, order: Sequence[str] = ()
) -> tuple[Floats, Clock]:
    """The times in some cells, none of them empty, and what kind of times they are. They may be infinite.

    `order` lists names of waves from the first to the last, where that is known.
    """
    finite = ~is_among(cells, _INFINITE)
    some = cells if len(cells) <= 5000 else cells.take(np.flatnonzero(finite)[:: int(finite.sum()) // 200 + 1])
    sample = sorted(set(some.to_pylist()) - {*_INFINITE})
    sample = sample[:: len(sample) // 200 + 1]
    dated, numbered = sum(map(looks_like_date, sample)), sum(map(looks_like_number, sample))
    if dated > numbered and all(map(dates.looks_elapsed, filter(looks_like_date, sample))):
        times, clock = dates.read_elapsed(cells, locate), Clock()
    elif dated > numbered and (periods := dates.read_periods(cells, locate, options.date_order)):
        times, clock = periods[0], Clock(dates=True, names=tuple(periods[1].items()))
    elif dated > numbered:
        times, clock = dates.read_dates(cells, locate, options.date_order), Clock(dates=True)
    else:
        times, clock = _interpret(read_numbers(cells, locate, options.decimal, separator))
        endless = np.flatnonzero(np.isinf(times) & finite)
        times[endless[~matches(cells.take(endless), "(?i)inf")]] = np.nan  # too large to be a number
    if finite.any() and np.isnan(times[finite]).all():
        return _waves(cells, locate, order)
    if np.isnan(times).any():
        row = int(np.isnan(times).argmax())
        raise InputError(
            f"{locate(row)}: {cells[row].as_py()[:60]!r} is not a time like the others. "
            "If this is the wrong column, name the right one with --time."
        )
    return times, clock


def _waves(cells: Any, locate: Locator, order: Sequence[str]) -> tuple[Floats, Clock]:
    encoded = cells.dictionary_encode()
    texts = encoded.dictionary[: MAX_SNAPSHOTS + 3].to_pylist()
    names = sorted(set(texts) - {*_INFINITE})
    known = {name: float(number) for number, name in enumerate(order, 1)}
    numbers = [known[name] for name in names] if known.keys() >= {*names} else wave_numbers(names)
    if numbers is None or len(names) > MAX_SNAPSHOTS:
        row = int(is_among(cells, names[:1]).argmax())
        raise InputError(
            f"{locate(row)}: {names[0][:60]!r} is not a time, nor one of a series such as wave 1, wave 2. "
            "If this is the wrong column, name the right one with --time."
        )
    number = dict(zip(names, numbers, strict=True))
    times = np.array([number[text] if text in number else float(text) for text in texts])
    return times[encoded.indices.to_numpy()], Clock(names=tuple(zip(numbers, names, strict=True)))


def _interpret(numbers: Floats) -> tuple[Floats, Clock]:
    """Tells dates such as 20240131, Unix times and years from plain numbers, by their size."""
    if (beyond := np.isfinite(numbers) & ((numbers > LATEST) | (numbers < -LATEST))).any():
        numbers = np.where(beyond, np.nan, numbers)
    finite = np.isfinite(numbers)
    if not finite.any():
        return numbers.copy(), Clock()
    known = numbers if finite.all() else numbers[finite]
    low, high, whole = known.min(), known.max(), np.array_equal(np.floor(known), known)
    for size, layout in ((1e4, "%Y%m%d"), (1e8, "%Y%m%d%H%M"), (1e10, "%Y%m%d%H%M%S")):
        if whole and low >= 1900 * size and high < 2100 * size:
            distinct, position = np.unique(known.astype(np.int64), return_inverse=True)
            parts = (part.astype(str) for part in np.array_split(distinct, len(distinct) // 100_000 + 1))
            stamps = (pd.to_datetime(part, format=layout, errors="coerce", utc=True) for part in parts)
            if not np.isnan(seconds := np.concatenate(list(map(dates.seconds_of, stamps)))).any():
                numbers = numbers.copy()
                numbers[finite] = seconds[position]
                return numbers, Clock(dates=True)
    for per_second in (1.0, 1e3, 1e6, 1e9):
        if 1e8 * per_second <= low and high < 5e9 * per_second:
            return numbers / per_second, Clock(True, per_second)
    return numbers.copy(), Clock(years=bool(whole and low >= 1500 and high <= 2100))


def read_moment(value: object, clock: Clock) -> float:
    """The value of --start: a date, or a number as the file has them."""
    if named := [time for time, name in clock.names if name.casefold() == str(value).strip().casefold()]:
        return named[0]
    try:
        times, kind = read_times(pa.array([str(value).strip()]), lambda _: "--start", ReadOptions())
    except InputError:
        raise InputError(f"--start must be a number or a date such as 2024-01-31, not {value!r}.") from None
    if kind.names and not kind.dates:
        raise InputError(f"--start must be a number, a date or one of the file's own times, not {value!r}.")
    if kind.dates and not clock.dates and not looks_like_number(str(value)):
        raise InputError(f"--start {value} is a date, and these times are plain numbers: give a number.")
    if clock.dates and kind.years:
        return pd.Timestamp(int(times[0]), 1, 1).timestamp()
    if kind.dates and not clock.dates:
        return float(read_numbers(pa.array([str(value)]), lambda _: "--start")[0])
    return float(times[0] if kind.dates else times[0] / clock.per_second)
