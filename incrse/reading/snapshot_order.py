"""The order of snapshots that come one by one: of files by their names, and of a mapping's values by their keys."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base.errors import InputError
from incrse.base.words import joined
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import as_text
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.numbers import looks_like_number
from incrse.reading.tables.cells.periods import MONTH
from incrse.reading.tables.cells.times import read_times


def order_by_name(names: list[str], date_order: str | None, report: ImportReport) -> Sequence[int]:
    """The positions of some names, earliest first, by the dates or periods in them. Without any, their order stays."""
    if len(names) < 2:
        return range(len(names))
    stems = [re.sub(r"(\.[A-Za-z]\w{0,7})+$", "", name[-200:]) for name in names]
    for texts in _differences(stems if len(set(stems)) == len(stems) else [name[-200:] for name in names]):
        ways = [date_order] if date_order else ["dmy", "mdy", "ymd"]
        orders = {order for way in ways if (order := _order(texts, way))}
        if len(orders) == 1:
            return orders.pop()
        if orders:
            report.warn(
                f"The order of the files depends on how the date in {names[0]!r} is written. "
                "Say which part comes first with --date-order."
            )
            break
    return range(len(names))


def _differences(stems: list[str]) -> Iterator[list[str]]:
    """The names without what they all begin and end with: first without such words, then without numbers too."""
    parts = [re.findall(r"[^\W\d_]+|\d+|[\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", stem)) for stem in stems]

    def shared(rows: list[list[str]], numbers: bool) -> int:
        for at, same in enumerate(zip(*rows, strict=False)):
            if len(set(same)) > 1 or (not numbers and re.fullmatch(rf"(?i)\d+|{MONTH}|[qwh]", same[0])):
                return at
        return 0

    for front, back in ((False, False), (True, False), (False, True), (True, True)):
        start, stop = shared(parts, front), shared([row[::-1] for row in parts], back)
        texts = ["".join(row[start : len(row) - stop]).replace("_", "-") for row in parts]
        if all(re.fullmatch(r"[0-3]\d[0-3]\d(19|20)\d\d", text) for text in texts):
            texts = [f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in texts]
        if all(texts) and not all(map(looks_like_number, texts)) and not all(len(text) == 1 for text in texts):
            yield texts


def _order(texts: list[str], way: str) -> tuple[int, ...] | None:
    if way == "ymd" and all(re.fullmatch(r"\d\d?\D+\d\d?\D+\d{4}", text) for text in texts):
        return None
    try:
        times, clock = read_times(pa.array(texts), str, ReadOptions(date_order=way))
    except InputError:
        return None
    if not clock.names and not all(map(looks_like_date, texts)):
        return None
    return tuple(np.argsort(times, kind="stable").tolist())


def keys_in_time_order(keys: list[Any], options: ReadOptions, report: ImportReport) -> list[Any]:
    """The keys of a mapping of tables, earliest first. Text that is no number counts as the name of a file does."""
    if all(isinstance(key, str) for key in keys):
        if all(map(looks_like_number, keys)):
            if _rise_with_time(keys):
                return sorted(keys, key=int)
            if list(_sorted_as_times(keys, options)) != keys:
                _warn_of_order(keys, report)
            return keys
        return [keys[at] for at in order_by_name(keys, options.date_order, report)]
    try:
        return sorted(keys)
    except TypeError:
        return keys


def labels_in_time_order(keys: list[Any], options: ReadOptions, report: ImportReport) -> dict[Any, str]:
    """A label for each key of a mapping of graphs, earliest first. Keys that are no times keep their order."""
    labels = _sorted_as_times(keys, options)
    as_numbers = all(isinstance(key, str) and looks_like_number(key) for key in keys)
    if list(labels) != keys and as_numbers and not _rise_with_time(keys):
        _warn_of_order(list(labels), report)
    return labels


def _rise_with_time(keys: list[str]) -> bool:
    """Years, dates such as 20240131 and Unix times do. Months, "2020.10", "99" and "31012020" need not."""
    year, month_and_day, unix = r"(1[5-9]|20)\d\d", r"(0[1-9]|1[0-2])([0-3]\d)?", r"1\d{9}(\d{3})?"
    return all(re.fullmatch(rf"{year}({month_and_day})?|{unix}", key, re.ASCII) for key in keys)


def _warn_of_order(taken: list[str], report: ImportReport) -> None:
    report.warn(
        f"The keys are text, and their order as given is not their order as numbers. Took {joined(taken, 4)}. "
        "To settle it, use numbers or dates as keys."
    )


def _sorted_as_times(keys: list[Any], options: ReadOptions) -> dict[Any, str]:
    texts = list(map(as_text, keys))
    try:
        times, clock = read_times(pa.array(texts, pa.string()), lambda at: f"The key {texts[at][:60]!r}", options)
    except InputError:
        if all(map(looks_like_date, texts)):
            raise
        return dict(zip(keys, texts, strict=True))
    if all(isinstance(key, datetime.date | np.datetime64) for key in keys):
        texts = clock.name(times)
    return {keys[at]: texts[at] for at in np.argsort(times, kind="stable")}
