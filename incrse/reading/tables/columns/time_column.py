"""Which columns say when: the time of a row, the time of day that goes with a date, and the end."""

import numpy as np

from incrse.reading.tables import header_words
from incrse.reading.tables.cells.dates import looks_elapsed, looks_like_time_of_day
from incrse.reading.tables.cells.periods import period_start
from incrse.reading.tables.cells.times import looks_like_time, looks_like_year_or_date
from incrse.reading.tables.columns.candidates import ScoredColumns, doubt, ranked, rival_of
from incrse.reading.tables.columns.profiles import Profile, determine

_WITHIN_A_YEAR = (["month", "day"], ["month"], ["quarter"], ["week"])
_RECURRING = ("day", "week", "month", "round")  # these may begin again, so they may be only a part of the time
_MARGIN = 1.0
_LOOSE = 2.5  # points for a title that only has a word of time in it


def time_candidates(free: list[Profile], ends: list[Profile], titled: bool) -> list[ScoredColumns]:
    """The best first. Without titles, any number may be a time."""
    numeric = [] if titled else [column for column in free[:32] if column.mostly(looks_like_time)]
    scores: dict[tuple[Profile, ...], float | None] = {
        (column,): _by_title(column, free, ends) if titled else _by_values(column, numeric)
        for column in (free if titled else numeric)
    }
    for part in (column for column in free if column.word in _RECURRING):
        scores |= {(c,): max(scores[c,] or 0, 4.1) for c in free if _is_fuller(c, part, scores[c,] is not None)}
    for parts in _WITHIN_A_YEAR:
        found = [column for word in ("year", *parts) for column in free if column.word == word]
        if [column.word for column in found] == ["year", *parts] and not found[1].mostly(looks_like_year_or_date):
            scores[tuple(found)] = 5.6 - 3 * all(len(column.distinct) == 1 for column in found)
            break
    return ranked(
        ScoredColumns(c, score, f"--time {c[0].as_option}") for c, score in scores.items() if score is not None
    )


def _by_title(column: Profile, free: list[Profile], ends: list[Profile]) -> float | None:
    sets, sure, likely = (column.word in words for words in header_words.TIME_WORDS)
    if sets:
        return 14
    if bound_held(column) == "start":
        score = 12.0 if any(bound_held(other) == "end" for other in free) else 7.0
    elif sure:
        score = 8 + 1.5 * column.is_dates
    elif column.is_dates:  # but 2019-10 may be a code, and a full date beats a season
        score = 4 if "id" in header_words.parts_of(column.title) else 6.4 - 0.4 * column.mostly(period_start)
    elif column.sounds_like_time and column.is_time:
        score = 4.5 + 0.5 * column.is_years + 0.2 * likely
    elif likely:
        score = 3 if column.word in _RECURRING else 5
    elif column.sounds_like_time and column.holds_times:
        score = _LOOSE
    else:
        return None
    if score < 12 and (column.mostly(looks_elapsed) or not (sure or column.holds_times)):
        score /= 4
    of_a_node = column.is_time and any(determine((end,), (column,)) for end in ends)  # as a date of birth is
    return score - 3 * (len(column.distinct) == 1) - 0.1 * of_a_node - (1 - column.share_filled)


def _is_fuller(column: Profile, part: Profile, timely: bool) -> bool:
    """Whether a column is a Unix time, or a `timely` one along which a day or a round counts up and begins again."""
    if column.is_time:
        return column.is_numeric and not (column.is_years or column.is_titled_as_nodes)
    if not (timely and column.is_numeric and column.variety > part.variety):
        return False
    steps = np.diff(part.values[np.lexsort((part.values, column.values))])
    return bool(0 < 3 * np.sum(steps < 0) <= np.sum(steps > 0))


def _by_values(column: Profile, numeric: list[Profile]) -> float:
    """KONECT's `u v weight time` is the usual order, but only its own files promise it."""
    place = numeric.index(column)
    if column.is_dates or column.at == 0:
        return 8 + 2 * column.is_dates - place / 100
    if column.is_unix or column.is_years:
        return 4 + 1.5 * column.is_unix - place / 100
    like_weights = not column.is_whole or column.numbers.min(initial=0) < 0
    return 2 + 0.6 * (place == 1) - 2 * (place > 1) - 0.5 * like_weights - 1.2 * (len(column.distinct) == 1)


def bound_held(column: Profile) -> str | None:
    """Whether a column holds the "start" or the "end" of spells."""
    if column.word in ("from", "to"):
        return {"from": "start", "to": "end"}[column.word] if column.is_time or column.word == "to" else None
    bound = header_words.bound_of(column.title)
    return (
        bound if bound == "end" or column.word in header_words.START_WORDS or (bound and column.holds_times) else None
    )


def time_of_day(date: Profile, free: list[Profile]) -> list[Profile]:
    bare = date.is_dates and not any(":" in cell for cell in date.sample)
    return [column for column in free if bare and column.at == date.at + 1 and column.mostly(looks_like_time_of_day)]


def end_of(start: Profile, free: list[Profile], titled: bool) -> list[Profile]:
    if titled:
        opens = bound_held(start) == "start"
        return [c for c in free if c.word in header_words.END_WORDS or (opens and bound_held(c) == "end")][:1]
    for end in (column for column in free if column.at == start.at + 1 > 2):
        years = start.is_years and end.is_years and not (end.values < start.values).any()
        if years or (start.is_dates and end.is_dates) or (start.is_unix and end.is_unix):
            return [end]
    return []


def time_doubts(
    candidates: list[ScoredColumns], used: list[Profile], ends: list[Profile], unused: list[Profile]
) -> list[str]:
    """Why the first candidate may not be the time. `used` are its columns and those that go with them."""
    best, time = candidates[0], used[0]

    def differs(other: ScoredColumns) -> bool:
        column = other.columns[0]
        if column not in unused or (time.word and len(column.distinct) == 1):
            return False
        of_a_node = time.word and any(determine((end,), (column,)) for end in ends)
        return not of_a_node and not any(_give_the_same_time(column, taken) for taken in used)

    dated = [
        c for c in unused if c.is_dates or (c.may_be_time and not time.is_time) or (c.is_years and best.score < 6.5)
    ]
    others = [ScoredColumns((c,), best.score, f"--time {c.as_option}") for c in dated if not c.mostly(looks_elapsed)]
    if rival := rival_of(best, candidates + others, differs, _MARGIN):
        column = rival.columns[0]
        ending = f" If edges end at {column}, use --end {column.as_option}." * (column.is_time and time.is_time)
        return [doubt("the time", best if len(best.columns) == 1 else best._replace(options=""), rival) + ending]
    parts = header_words.parts_of(time.title)  # survey_wave names its unit; air_time and same_day_count do not
    vague = len(parts) > 1 and (parts[-1] == "time" or parts[-1] not in header_words.LOOSE_TIME_WORDS)
    if vague and best.score <= _LOOSE and time.is_numeric and not time.may_be_time:
        return [f"Took {time} for the time, but it may be a duration or a count. Use {best.options}, or --time none."]
    if not time.word and len(candidates) == 1 and time.at > 0 and _may_be_weights(time):
        return [
            f"Took {time} for the time, but it may hold weights. "
            f"Use --weights {time.as_option} for that, or --time {time.as_option} to keep this reading."
        ]
    return []


def _give_the_same_time(one: Profile, other: Profile) -> bool:
    """Whether two columns put nearly all rows in one order, as a date does with its year or its Unix time."""
    if one.times is None or other.times is None or min(len(one.distinct), len(other.distinct)) < 2:
        return len(other.distinct) > 1 and determine((other,), (one,))
    known = np.isfinite(one.times) & np.isfinite(other.times)
    second = other.times[known][np.lexsort((other.times[known], one.times[known]))]
    return bool(known.any() and np.mean(second < np.maximum.accumulate(second)) <= 0.05)


def _may_be_weights(column: Profile) -> bool:
    """Weights are small fractions; or they are mostly 1, less often 2, and thin out from there."""
    if not column.is_whole:
        return not column.is_dates and np.abs(column.numbers).max(initial=0) < 1000
    values, counts = np.unique(column.numbers, return_counts=True)
    common = values[:3].tolist() == [1, 2, 3] and counts[0] == counts.max() and counts[0] > counts[2]
    return bool(common and values[-1] > len(values))
