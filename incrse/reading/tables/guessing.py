"""Telling times from nodes and weights where no header does. A guess that may be wrong is added to `doubts`."""

import numpy as np
import pyarrow.compute as pc

from incrse.base.errors import InputError
from incrse.reading.tables.dates import looks_like_date
from incrse.reading.tables.grid import as_mask
from incrse.reading.tables.profiles import Profile
from incrse.reading.tables.values import looks_like_time


def overlap(one: Profile, other: Profile) -> float:
    """The share of two columns' values that are in both."""
    return len(one.distinct & other.distinct) / max(len(one.distinct | other.distinct), 1)


def which_time(name: str, columns: list[Profile]) -> str:
    return f"{name}: the time may be {' or '.join(map(str, columns))}. Say which with --time, by name or number."


def time_comes_first(name: str, columns: list[Profile], sign: int | None, doubts: list[str]) -> bool:
    """Tells `time u v` from `u v time`: two columns of nodes share their values, and seldom within a row."""
    if len(columns) < 3 or not columns[0].mostly(looks_like_time):
        return False
    first, second, third = columns[:3]
    if first.mostly(looks_like_date) or third.mostly(looks_like_date):
        return first.mostly(looks_like_date)
    front, back = overlap(first, second), overlap(second, third)
    if not third.mostly(looks_like_time):
        return back > front or not second.mostly(looks_like_time)
    if first.is_unix != third.is_unix and second.is_unix == third.is_unix:
        return first.is_unix and back >= front
    if (back > 3 * front and back > 0.2) or (sign == first.at + 1 and back >= front):
        return True
    if front > 1.25 * back or not second.is_numeric:
        return False
    if first.is_years != third.is_years and not second.is_years:
        return first.is_years
    loops_in_front, loops_behind = (int(as_mask(pc.equal(second.cells, c.cells)).sum()) for c in (first, third))
    if loops_behind > 3 * loops_in_front and back <= 3 * front:
        return False
    if loops_in_front == loops_behind == 0 and first.distinct == second.distinct == third.distinct:
        raise InputError(which_time(name, [first, third]))
    if front >= back > 0 and not loops_in_front:
        return False
    if back <= 3 * front and front > 0:
        comes_first = loops_in_front > 3 * loops_behind + 2
    elif _share_a_range(second, third) > _share_a_range(first, second):
        comes_first = _share_a_range(second, third) > 0.3 or len(first.distinct) < len(third.distinct)
    else:
        return False
    doubts.append(_guess(name, *((first, third) if comes_first else (third, first))))
    return comes_first


def _share_a_range(one: Profile, other: Profile) -> float:
    if not len(one.numbers) or not len(other.numbers):
        return 0.0
    lows, highs = sorted(c.numbers.min() for c in (one, other)), sorted(c.numbers.max() for c in (one, other))
    return max(highs[0] / 2 - lows[1] / 2, 0) / (highs[1] / 2 - lows[0] / 2 or 1)


def _guess(name: str, taken: Profile, other: Profile) -> str:
    return f"{name}: {taken} was taken for the time, but it may be {other}. Say which with --time."


def time_among(name: str, numeric: list[Profile], doubts: list[str]) -> list[Profile]:
    """The time among the columns of numbers that are not the ends."""
    if not numeric or numeric[0].at == 0 or numeric[0].is_unix:
        return numeric[:1]
    first = numeric[0]
    if len(numeric) > 1:
        second = numeric[1]
        if unix := [column for column in numeric if column.is_unix]:
            return unix[:1]
        if (first.is_years and not second.is_years) or are_bounds(first, second):
            return [first]
        if len(first.distinct) > 1 and not (second.is_years and not first.is_years):
            # KONECT's `u v weight time` is the usual order, but only its own files promise it.
            first, second = (second, first) if len(second.distinct) == 1 else (first, second)
            if (first.is_whole and first.numbers.min(initial=0) >= 0) or not second.is_whole:
                doubts.append(_guess(name, second, first))
        return [second]
    either = (
        f"{name}: {first} may hold times or weights. Say which with --time {first.handle} or --weights {first.handle}."
    )
    size = np.abs(first.numbers).max(initial=0)
    if not first.is_whole and size <= 1:
        raise InputError(either)
    if (not first.is_whole and size < 1000) or _falls_off_like_counts(first):
        doubts.append(f"{either} It was taken for the time.")
    return numeric


def _falls_off_like_counts(column: Profile) -> bool:
    """Weights are mostly 1, less often 2, and thin out from there."""
    values, counts = np.unique(column.numbers, return_counts=True)
    common = values[:3].tolist() == [1, 2, 3] and counts[0] == counts.max() and counts[0] > counts[2]
    return bool(common and values[-1] > len(values))


def are_bounds(start: Profile, end: Profile) -> bool:
    """Whether two columns without titles are when edges start and end."""
    if start.mostly(looks_like_date):
        return end.mostly(looks_like_date)
    return (start.is_unix and end.is_unix) or (
        start.is_years and end.is_years and not (end.values < start.values).any()
    )
