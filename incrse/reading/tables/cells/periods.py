"""Times that are names: quarters, weeks and months, which have dates, and waves, which only have an order."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

_MONTHS = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
]  # fmt: skip
MONTH = "(?:" + "|".join(f"{name[:3]}(?:{name[3:]})?" for name in _MONTHS).replace("(?:)?", "") + "|sept)"
_SEASONS = {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}
_SEASON = f"(?P<season>{'|'.join(_SEASONS)})"
_YEAR = r"(?:fy ?)?(?P<year>(?:1[5-9]|20)\d\d)"
_ANY_YEAR = r"(?:fy ?)?(?P<year>(?:1[5-9]|20)?\d\d)"
_GAP = "[-_ /.,'’]{0,2}"
_WEEK = r"(?:w|wk|week|kw|cw) ?(?P<week>[0-4]?\d|5[0-3])"
_PERIODS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"{_YEAR}{_GAP}(?:q|quarter ?)(?P<quarter>[1-4])",
        rf"(?:q|quarter ?)(?P<quarter>[1-4])[-_ /.,'’]{{1,2}}{_ANY_YEAR}",
        rf"q(?P<quarter>[1-4]){_YEAR}",
        rf"(?P<quarter>[1-4])q{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}[hs](?P<half>[12])",
        rf"[hs](?P<half>[12])[-_ /]{_YEAR}",
        rf"{_YEAR}{_GAP}{_WEEK}(?:-(?P<day>[1-7]))?",
        rf"{_WEEK}[-_ /.,]{{1,2}}{_YEAR}",
        rf"{_YEAR}(?:[m/]0?|-(?=\d$)|[m/](?=1))(?P<month>[1-9]|1[0-2])",
        rf"0?(?P<month>[1-9]|1[0-2])[-/]{_YEAR}",
        rf"(?P<name>{MONTH})\.?{_GAP}(?P<year>\d\d)",
        rf"{_SEASON}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_SEASON}",
        rf"{_YEAR}[-–/](?:(?:1[5-9]|20)\d\d|00|1[3-9]|[2-9]\d)",
        rf"{_YEAR}-(?P<month>\d\d)-(?P<day>\d\d)/\d{{4}}-\d\d-\d\d",  # a week, as pandas writes it
    )
]
_SEQUENCES = [
    [f"{name} {name[:3]}" + " sept" * (name == "september") for name in _MONTHS],
    ["monday mon", "tuesday tue tues", "wednesday wed", "thursday thu thur thurs", "friday fri", "saturday sat",
     "sunday sun"],
    ["spring", "summer", "autumn fall", "winter"],
    ["pre pretest before baseline base initial start early", "mid midline middle during intervention",
     "post posttest after endline end final late", "followup fu"],
    ["morning am", "noon midday lunch", "afternoon pm", "evening", "night"],
    ["first one i", "second two ii", "third three iii", "fourth four iv", "fifth five v", "sixth six vi",
     "seventh seven vii", "eighth eight viii", "ninth nine ix", "tenth ten x", "eleventh eleven xi",
     "twelfth twelve xii"],
    list("abcdefghijklmnopqrstuvwxyz"),
]  # fmt: skip
_RANKS = [{word: rank for rank, words in enumerate(sequence) for word in words.split()} for sequence in _SEQUENCES]
_CYCLES = 3  # the first sequences go round, so that December may come before January


def full_year(year: Any) -> Any:
    """The one rule for two-digit years, as POSIX has it: 69 is 1969, and 68 is 2068."""
    return year + 1900 * (year < 100) + 100 * (year < 69)


def period_start(text: str) -> datetime.date | None:
    """The first day of a period such as 2020Q3, 2020-W07, Jan-24 or Spring 2021."""
    match = next(filter(None, (period.fullmatch(text) for period in _PERIODS)), None) if len(text) < 24 else None
    if match is None:
        return None
    parts = {name: part.lower() for name, part in match.groupdict().items() if part}
    year, day = full_year(int(parts["year"])), int(parts.get("day", 1))
    if "week" in parts:
        return datetime.date.fromisocalendar(year, 1, day) + datetime.timedelta(weeks=int(parts["week"]) - 1)
    month = _RANKS[0][parts["name"]] + 1 if "name" in parts else _SEASONS.get(parts.get("season", ""), 1)
    month += int(parts.get("month", 1)) + 3 * int(parts.get("quarter", 1)) + 6 * int(parts.get("half", 1)) - 10
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None


def is_name_of_a_period(word: str) -> bool:
    """Whether a word is a month, a weekday, a season, or one such as "before" and "after"."""
    word = word.casefold()
    return word not in ("start", "end", "base", "initial", "final") and any(word in ranks for ranks in _RANKS[:4])


def wave_numbers(names: Sequence[str]) -> list[float] | None:
    """A number for each of some names such as "wave 2", "S01E03", "March" or "baseline", if they show their order."""
    if not names or max(map(len, names)) > 60:
        return None
    texts = [re.sub(r"follow.up", "followup", name.casefold()) for name in names]
    numbers = [tuple(map(int, re.findall(r"\d+", text))) for text in texts]
    if max(map(len, numbers)) > 2:  # a date that could not be read
        return None
    years = [tuple(number for number in row if 1500 <= number <= 2100) for row in numbers]
    words = [re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)) for text in texts]
    shared = set.intersection(*map(set, words))
    own = ["".join(word for word in row if word not in shared) for row in words]
    if shared and not any(own) and len(set(map(len, numbers))) == 1 and numbers[0]:
        if len(numbers[0]) == 1 and numbers[0][0] < 1e15:
            return [float(number) for (number,) in numbers]
        return _ranks(list(zip(years, numbers, strict=True)))
    own = own if any(own) else ["".join(row) for row in words]
    for kind, ranks in enumerate(_RANKS):
        if all(word in ranks for word in own):
            places = [ranks[word] for word in own]
            if kind < _CYCLES and not any(years):
                places = _unwound(places, len(_SEQUENCES[kind]))
            if len(set(numbers)) > 1:
                return _ranks(list(zip(years, places, numbers, strict=True)))
            return [place + 1.0 for place in places]
    return None


def _unwound(places: list[int], length: int) -> list[int]:
    """Places on a circle. An unbroken run over its end, such as November to February, keeps its order."""
    used = set(places)
    firsts = [place for place in used if (place - 1) % length not in used]
    return [place + length * (len(firsts) == 1 and place < firsts[0]) for place in places]


def _ranks(keys: list) -> list[float]:
    rank = {key: float(at) for at, key in enumerate(sorted(set(keys)), 1)}
    return [rank[key] for key in keys]
