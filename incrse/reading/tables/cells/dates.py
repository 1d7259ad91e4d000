"""Dates and times of day, as people and programs write them."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.reading.tables.cells.periods import MONTH, full_year, period_start
from incrse.reading.tables.grid import Locator, as_mask, matches

_LOCAL_DATE = r"(?P<a>\d{1,4})(?P<mark>[./-]) ?(?P<b>\d{1,2})[./-] ?(?P<c>\d{1,4})\.?(?P<rest>(?:,? |T).*)?"
_TIME_OF_DAY = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([AaPp]\.?[Mm]\.?)?"
_ELAPSED = r"-?\d{1,6} days?(,? \+?\d{1,2}:\d\d:\d\d(\.\d{1,9})?)?|\d{1,6}:\d\d:\d\d(\.\d{1,9})?"
_MONTH_NAME = f"(?i:(^|[^a-z]){MONTH}([^a-z]|$))"
_WORDY_DATE = rf"(?=[\w ,.:/+'-]{{6,44}}( \([^()]*\))?$)(?=.*\d\d)(?=.*{_MONTH_NAME}).*"
_DATE = re.compile(rf"{_LOCAL_DATE}|\d{{4}}-\d\d|\d{{8}}T\d+Z?|{_TIME_OF_DAY}|{_ELAPSED}|{_WORDY_DATE}")
_ZONES = {
    "+00:00": "UTC|GMT|WET", "+01:00": "CET|WEST", "+02:00": "CEST|EET", "+03:00": "EEST", "+09:00": "JST",
    "-04:00": "EDT", "-05:00": "EST|CDT", "-06:00": "MDT", "-07:00": "MST|PDT", "-08:00": "PST",
}  # fmt: skip
_NEVER = 3.24e10  # from the year 2997 on, a date stands for "no end"
_BLOCK = 1 << 18
LONGEST = 100
"""No number or date has more characters. This also bounds the time that a pattern can take."""


def looks_like_date(cell: str) -> bool:
    if len(cell) > LONGEST or cell.isdecimal() or cell.isalpha():
        return False
    return _DATE.fullmatch(cell) is not None or period_start(cell) is not None


def looks_like_time_of_day(cell: str) -> bool:
    return len(cell) <= LONGEST and re.fullmatch(_TIME_OF_DAY, cell) is not None


def looks_elapsed(cell: str) -> bool:
    """Whether a cell is a time of day or a duration, such as "2 days 06:00:00": it has no date."""
    return len(cell) <= LONGEST and re.fullmatch(f"{_TIME_OF_DAY}|{_ELAPSED}", cell) is not None


def read_elapsed(cells: Any, locate: Locator) -> Floats:
    """Times of day and durations, in seconds."""
    times = read_dates(pc.binary_join_element_wise("1970-01-01", cells.cast(pa.string()), " "), locate, None)
    left = np.flatnonzero(np.isnan(times) & matches(cells, f"^({_ELAPSED})$"))
    pattern = r"^(?:(?P<d>-?\d+) days?,? ?\+?)?(?:(?P<h>\d+):(?P<m>\d+):(?P<s>.+))?$"
    parts = pc.extract_regex(cells.take(left), pattern).flatten()
    amounts = [pc.utf8_lpad(part, 1, "0").cast(pa.float64()).to_numpy() for part in parts]
    times[left] = np.array([86_400, 3600, 60, 1]) @ np.array(amounts)
    return _with_infinities(times, cells)


def read_periods(cells: Any, locate: Locator, order: str | None) -> tuple[Floats, dict[float, str]] | None:
    """The starts of quarters, weeks and the like, and their names; None unless all the cells are such."""
    if re.fullmatch(short := rf"(?i)^(\d\d)-({MONTH})$", first := cells[0].as_py()) and order != "dmy":
        if order != "ymd":
            raise InputError(
                f"{locate(0)}: {first!r} may begin with the day or the year. "
                "Say which with --date-order dmy or --date-order ymd."
            )
        cells = pc.replace_substring_regex(cells, short, r"\2-\1")
    if not any(map(period_start, cells[:: len(cells) // 50 + 1].to_pylist())):
        return None
    encoded = cells.dictionary_encode()
    texts = encoded.dictionary.to_pylist()
    times = _with_infinities(np.full(len(texts), np.nan), encoded.dictionary)
    names = sorted((texts[at], at) for at in np.flatnonzero(np.isnan(times)).tolist())
    days = [re.fullmatch(r"([A-Za-z]{3,9})\.? (\d\d?)", text) for text, _ in names]
    if all(days) and len({day[2] for day in days if day}) > len({day[1] for day in days if day}):
        return None  # "Jan 15" and "Jan 22" are days
    years = [re.fullmatch(r"(\d{4})[-/](\d\d)", text) for text, _ in names]
    school_years = len(years) > 1 and all(year and (int(year[1]) + 1) % 100 == int(year[2]) for year in years)
    for text, at in names:
        if (start := f"{text[:4]}-01-01" if school_years else period_start(text)) is None:
            return None
        times[at] = np.datetime64(start, "s").astype(float)
    return times[encoded.indices.to_numpy()], {float(times[at]): text for text, at in reversed(names)}


def read_dates(cells: Any, locate: Locator, order: str | None) -> Floats:
    """Seconds since 1970, with NaN for what is no date."""
    times = np.empty(len(cells))
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        if (seconds := _plain_iso(block)) is None:
            order = order or _date_order(cells, locate)
            encoded = block.dictionary_encode()
            seconds = _parse(encoded.dictionary.cast(pa.string()), order)[encoded.indices.to_numpy()]
        times[start : start + _BLOCK] = seconds
    times[times > _NEVER] = np.inf
    return times


def _plain_iso(cells: Any) -> Floats | None:
    for zone in (None, "UTC"):
        try:
            cells[:100].cast(pa.timestamp("us", zone))  # failing is slow, so fail on a few
            return cells.cast(pa.timestamp("us", zone)).cast(pa.int64()).to_numpy() / 1e6
        except pa.ArrowInvalid:
            pass
    return None


def _parse(cells: Any, order: str) -> Floats:
    texts = pc.replace_substring_regex(pc.utf8_slice_codeunits(cells, 0, LONGEST), "[\\s\u00a0\u202f]+", " ")
    texts = _with_offsets(_as_iso(texts, order))
    wordy = matches(texts, _MONTH_NAME)
    if wordy.any():
        texts = _with_centuries(texts)
    series = pd.Series(texts.to_pandas())
    times = seconds_of(pd.to_datetime(series, format="ISO8601", errors="coerce", utc=True))
    # What is left has month names, or AM and PM. Without a year it is no date.
    left = np.flatnonzero(np.isnan(times) & (matches(texts, r"^\d{4}-") | (wordy & matches(texts, r"\d{4}"))))
    with warnings.catch_warnings(action="ignore"):
        for layout in ("%Y-%m-%d %I:%M %p", "%Y-%m-%d %I:%M:%S %p", "mixed"):
            times[left] = seconds_of(pd.to_datetime(series.iloc[left], format=layout, errors="coerce", utc=True))
            left = left[np.isnan(times[left])]
    return _with_infinities(times, texts)


def _with_infinities(times: Floats, texts: Any) -> Floats:
    for sign, pattern in ((1, r"^\+?(?i:inf|infinity)$"), (-1, "^-(?i:inf|infinity)$")):
        times[matches(texts, pattern)] = sign * np.inf
    return times


def _with_offsets(texts: Any) -> Any:
    """Writes zones as bare offsets. pandas would read GMT+0200 with its sign reversed."""
    if not matches(texts, "[A-Z]{3}").any():
        return texts
    texts = pc.replace_substring_regex(texts, r" \([^()]*\)$", "")  # JavaScript adds the zone's name
    texts = pc.replace_substring_regex(texts, r"(?:GMT|UTC) ?([+-])(\d(:?\d\d)?)\b", r"GMT\10\2")
    texts = pc.replace_substring_regex(texts, r" ?(?:GMT|UTC) ?([+-]\d\d):?(\d\d)\b", r" \1:\2")
    texts = pc.replace_substring_regex(texts, r" ?(?:GMT|UTC) ?([+-]\d\d)\b", r" \1:00")
    for offset, names in _ZONES.items():
        texts = pc.replace_substring_regex(texts, rf"(:\d\d(\.\d+)?( ?[AP]M)?) ?({names})\b", rf"\1 {offset}")
    return texts


def _with_centuries(texts: Any) -> Any:
    """Writes out the years of 5-Jan-70 and "Jan 5, 70", which pandas would place by today's date."""
    before = rf"(?i)^((?:[a-z]+,? )?(?:\d\d?[a-z.]*[-/ ]?{MONTH}\.?[-/, ]*|{MONTH}\.?[-/ ]\d\d?[a-z]*[-/, ]+))'?"
    for century, years in (("19", r"69|[7-9]\d"), ("20", r"\d\d")):
        texts = pc.replace_substring_regex(texts, rf"{before}({years})($|[ ,])", rf"\1{century}\2\3")
    return texts


def _date_order(cells: Any, locate: Locator) -> str:
    """Whether dates such as 4/15/04 have the day or the month first."""
    large, small, year = r"(1[3-9]|[2-9]\d)", r"\d\d?", r"[./-] ?\d{1,4}\.?($|[,\sT\x{a0}\x{202f}])"
    local = matches(cells, rf"^{small}[./-] ?{small}{year}")
    day_first = local.any() and matches(cells, rf"^{large}[./-] ?{small}{year}").any()
    month_first = local.any() and matches(cells, rf"^{small}[./-] ?{large}{year}").any()
    if local.any() and day_first == month_first and (day_first or not matches(cells, rf"^{small}\.")[local].all()):
        alike = "|".join(f"0?{month}[./-] ?0?{month}" for month in range(1, 13))
        if (unclear := local & ~matches(cells, f"^({alike})[./-]")).any():
            row = int(unclear.argmax())
            raise InputError(
                f"{locate(row)}: the dates do not show whether {cells[row].as_py()[:60]!r} has the day or the month "
                "first. Say which with --date-order dmy or --date-order mdy."
            )
    return "mdy" if month_first else "dmy"


def _as_iso(texts: Any, order: str) -> Any:
    """Rewrites dates such as 4/15/04 and 15.04.2004 with the year first."""
    parts = pc.extract_regex(texts, f"^{_LOCAL_DATE}$")
    local = as_mask(parts.is_valid())
    if not local.any():
        return texts
    parts = parts.filter(local)
    a, b, c = (pc.cast(parts.field(name), pa.int32()).to_numpy() for name in "abc")
    year_first = (pc.utf8_length(parts.field("a")).to_numpy() > 2) | (order == "ymd")
    year, month, day = np.where(year_first, (a, b, c), (c, a, b) if order == "mdy" else (c, b, a))
    date = pc.binary_join_element_wise(
        *(pc.utf8_lpad(pc.cast(pa.array(part), pa.string()), 2, "0") for part in (full_year(year), month, day)), "-"
    )
    rest = pc.replace_substring_regex(pc.utf8_ltrim(parts.field("rest"), ","), r"(:\d\d),(\d)", r"\1.\2")
    return pc.replace_with_mask(texts, pa.array(local), pc.binary_join_element_wise(date, rest, ""))


def seconds_of(stamps: Any) -> Floats:
    elapsed = pd.DatetimeIndex(stamps).as_unit("us").tz_localize(None).to_numpy() - np.datetime64(0, "us")
    return elapsed / np.timedelta64(1, "s")
