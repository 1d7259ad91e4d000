"""Snapshots named by the time that their spans hold, and placed on an axis of time.

Both come from a graph's `labels`, `dates` and `opening`, so they are there for saved runs too.
"""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from incrse.base.arrays import Floats
from incrse.graph.clock import as_dates
from incrse.graph.dynamic import DynamicGraph

_LABEL = re.compile(r"(before |up to |)(.*)", re.DOTALL)
_NUMBER = re.compile(r"-?\d{1,21}(\.\d+)?(e[+-]\d\d)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d( [\d:.]+)?")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_EPOCH, _DAY = datetime(1970, 1, 1), 86_400
_FIRST, _LAST = -6e10, 2.5e11  # seconds, within the years that Python's dates have


class _Spans(NamedTuple):
    """Dates are in seconds. A span that is one moment starts where it ends, and an unknown start is NaN."""

    kinds: list[str]  # what each label begins with
    starts: Floats
    ends: Floats
    dated: bool


def span_names(graph: DynamicGraph) -> list[str]:
    """A name for each snapshot, such as "2024" or "3 Dec, 13:00–14:00"; its label, where that says it best."""
    if (spans := _spans(graph)) is None:
        return list(graph.labels)
    names = _date_names(spans, graph.labels) if spans.dated else _number_names(spans, graph.labels)
    return names if len(set(names)) == len(names) else list(graph.labels)


def span_times(graph: DynamicGraph) -> np.ndarray | None:
    """Where each snapshot lies on an axis, as rising dates or numbers. None if the snapshots have no times."""
    if (spans := _spans(graph)) is None:
        return None
    steps = np.diff(spans.ends)
    step = steps[steps > 0][0] if steps.any() else 1.0
    starts = np.where(np.isnan(spans.starts), spans.ends - step, spans.starts)
    times = np.where([kind == "before " for kind in spans.kinds], starts, spans.ends)
    return as_dates(times) if spans.dated else times


def _spans(graph: DynamicGraph) -> _Spans | None:
    kinds, texts = map(list, zip(*(_LABEL.findall(label)[0] for label in graph.labels), strict=True))
    dated = graph.dates is not None or all(map(_DATE.fullmatch, texts))
    if not dated and not all(map(_NUMBER.fullmatch, texts)):
        return None
    try:
        dates = np.array(texts if graph.dates is None else graph.dates, "datetime64[ms]") if dated else None
    except ValueError:
        return None
    ends = np.array(texts, float) if dates is None else dates.astype(np.int64) / 1000
    bounds = np.r_[np.nan if graph.opening is None else graph.opening, ends]
    if (np.diff(ends) < 0).any() or (dated and ((bounds < _FIRST) | (bounds > _LAST)).any()):
        return None
    starts = np.where([bool(kind) for kind in kinds], bounds[:-1], ends)
    if set(kinds) == {"before "} and len(ends) > 1:  # spans of one length, of which the empty ones may be skipped
        if dated and _unit(bounds) in "YM":
            months_each = np.diff(_as(bounds[~np.isnan(bounds)], "M")).min()
            regular = _seconds(_as(ends, "M") - months_each)
        else:
            regular = ends - np.nanmin(np.diff(bounds))
        starts = np.where(ends - starts > 1.5 * (ends - regular), regular, starts)
    return _Spans(kinds, starts, ends, dated)


def _as(seconds: Floats, unit: str) -> np.ndarray:
    return seconds.astype("datetime64[s]").astype(f"datetime64[{unit}]")


def _seconds(dates: np.ndarray) -> Floats:
    return dates.astype("datetime64[s]").astype(float)


def _unit(seconds: Floats) -> str:
    """The largest of year, month, day, minute and second at whose start all these times lie."""
    seconds = seconds[~np.isnan(seconds)]
    return next((unit for unit in "YMDm" if (_seconds(_as(seconds, unit)) == seconds).all()), "s")


def _number_names(spans: _Spans, labels: list[str]) -> list[str]:
    whole = not np.nan_to_num(np.r_[spans.starts, spans.ends] % 1).any()
    starts, ends = spans.starts, spans.ends
    if set(spans.kinds) == {"up to "} and starts[0] % 1 == ends[-1] % 1 == 0 and (ends - starts >= 2).all():
        starts, ends = np.floor(starts) + (starts % 1 > 0), np.floor(ends)  # 1900–1905, not 1900–1905.95
    names = []
    for kind, start, end, label in zip(spans.kinds, starts.tolist(), ends.tolist(), labels, strict=True):
        last = end - 1 if whole and kind == "before " else end
        if not kind or np.isnan(start):
            names.append(label)
        else:
            texts = dict.fromkeys(f"{time:.12g}" if time % 1 else f"{time:.0f}" for time in (start, last))
            names.append((" to " if start < 0 else "–").join(texts))
    return names


def _date_names(spans: _Spans, labels: list[str]) -> list[str]:
    bounds = np.r_[spans.starts, spans.ends]
    unit = _unit(bounds)
    if "up to " in spans.kinds:  # cut at no round times, so only as exact as the spans are short
        shortest = np.nanmin(np.r_[spans.ends - spans.starts, np.inf])
        unit = "D" if shortest >= 2 * _DAY else "m" if shortest >= 120 else "s"
    one_year = len(np.unique(_as(bounds[~np.isnan(bounds)], "Y"))) == 1
    names = []
    for kind, start, end, label in zip(spans.kinds, spans.starts.tolist(), spans.ends.tolist(), labels, strict=True):
        if not kind and not _DATE.fullmatch(label):  # a name of the file's own, such as 2024Q1
            names.append(label)
        elif np.isnan(start):
            names.append(kind + "".join(_parts(end, unit, one_year)))
        else:
            excluded = kind == "before " and end % _DAY == 0  # so that the span ends on the day before
            last = _parts(end - excluded, unit, one_year)
            if excluded and unit not in "YMD":
                last[1] = "24:00"
            names.append(_from_to(_parts(start, unit, one_year), last, unit))
    return names


def _parts(seconds: float, unit: str, one_year: bool) -> list[str]:
    """A time as text, in the parts that two times can have in common."""
    time = _EPOCH + timedelta(seconds=seconds)
    parts = [f"{time.day} ", f"{_MONTHS[time.month - 1]} ", str(time.year)]
    if unit in "YMD":
        return parts["DMY".index(unit) :]
    return ["".join(parts[: 2 if one_year else 3]).strip() + ", ", f"{time:%H:%M:%S}"[: 5 if unit == "m" else 8]]


def _from_to(first: list[str], last: list[str], unit: str) -> str:
    """Two times, with what they share said once."""
    if first == last:
        return "".join(first)
    if unit in "YMD":
        differing = max(at for at in range(len(first)) if first[at] != last[at])
        first = first[: differing + 1]
    elif first[0] == last[0]:
        last = last[1:]
    return f"{''.join(first).strip()}–{''.join(last)}"
