"""What a file's times mean (dates, years or plain numbers), and lengths of time such as "2w"."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from incrse.base.arrays import Floats
from incrse.base.errors import InputError

LATEST = 1e20
"""No finite time or span is larger than this."""

_DAY = 86_400.0
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": _DAY, "w": 7 * _DAY}
_MONTHS = {"mo": 1, "y": 12}
_WORDS = {
    "sec": "s", "second": "s", "minute": "min", "hr": "h", "hour": "h", "day": "d", "week": "w",
    "month": "mo", "yr": "y", "year": "y",
}  # fmt: skip


class Clock(NamedTuple):
    """Dates are kept as seconds since 1970, UTC. `per_second` is how many of the file's units make one."""

    dates: bool = False
    per_second: float = 1.0
    years: bool = False
    names: tuple[tuple[float, str], ...] = ()  # what the file calls its times, if they are quarters, waves or the like

    def name(self, times: Floats) -> list[str]:
        """The times as text, no more exact than it takes to tell them apart."""
        if (named := dict(self.names)) and named.keys() >= set(times.tolist()):
            return [named[time] for time in times.tolist()]
        if self.dates:
            stamps = as_dates(times)
            for unit in ("D", "m", "s", "ms") if not (times % _DAY).any() else ("m", "s", "ms"):
                names = [name.replace("T", " ") for name in np.datetime_as_string(stamps, unit).tolist()]
                if len(set(names)) == len(names):
                    break
            return names
        for digits in (6, 9, 12, 17):
            names = [f"{time:.0f}" if time == round(time) else f"{time:.{digits}g}" for time in times.tolist()]
            if len(set(names)) == len(names) and not any("e+" in name for name in names):
                break
        return names


def as_dates(seconds: Floats) -> np.ndarray:
    return np.round(seconds * 1000).astype("datetime64[ms]")


class Moment(float):
    """A time as a clock keeps it, and no longer as the user wrote it."""


class Span(NamedTuple):
    """A length of time: in the clock's units, or in calendar months."""

    length: float
    months: int = 0
    unit: float = 0.0  # what a first cut is rounded down to

    def after(self, times: Floats | float, count: Floats | int) -> Floats:
        """The times that lie `count` spans after others."""
        if not self.months:
            moved = times + np.asarray(count) * self.length
            return np.array([float(f"{time:.15g}") for time in np.atleast_1d(moved)])  # so 3 × 0.1 is 0.3
        pairs = np.broadcast(np.atleast_1d(times), count)
        offsets = ((pd.Timestamp(at, unit="s"), pd.DateOffset(months=int(n) * self.months)) for at, n in pairs)
        return np.array([(stamp + offset).timestamp() for stamp, offset in offsets])

    def floor(self, time: float) -> float:
        """The start of the day, month or other unit that a time falls in."""
        if self.months:
            unit = "Y" if self.months % 12 == 0 else "M"
            return float(
                np.datetime64(int(time // 1), "s").astype(f"datetime64[{unit}]").astype("datetime64[s]").astype(int)
            )
        return time // self.unit * self.unit if self.unit else time


def read_span(value: str | float, clock: Clock, option: str) -> Span:
    """A span such as "2w", or a number in the file's own units. Plain numbers in a file count as seconds."""
    match = re.fullmatch(r"((?:\d*[.,])?\d+(?:e[+-]?\d+)?)\s*([a-z]*)", str(value).strip().lower())
    amount, unit = (float(match[1].replace(",", ".")), match[2]) if match else (0.0, "")
    unit = _WORDS.get(unit.removesuffix("s"), _WORDS.get(unit, unit))
    if not 0 < amount < LATEST or unit not in ("", *_SECONDS, *_MONTHS):
        raise InputError(
            f"{option} must be a number above 0, or a span such as 30s, 15min, 6h, 1d, 2w, 1mo or 1y, not {value!r}."
        )
    if clock.dates and amount * _SECONDS.get(unit, 1 / clock.per_second) > 366_000 * _DAY:
        raise InputError(f"{option} {value} is more than 1,000 years.")
    if not unit:
        return Span(amount / clock.per_second)
    if clock.years and unit == "y":
        return Span(amount)
    if unit in _SECONDS and not clock.years:
        return Span(amount * _SECONDS[unit], unit=min(_SECONDS[unit], _DAY) if clock.dates else 0.0)
    if not clock.dates:
        raise InputError(f"{option} {value} needs dates, and these times are plain numbers: give a number.")
    months = amount * _MONTHS[unit]
    if months != int(months) or months > 12_000:
        raise InputError(f"{option} {value} must be a whole number of months, and at most 1,000 years.")
    return Span(months * 30.4375 * _DAY, int(months))
