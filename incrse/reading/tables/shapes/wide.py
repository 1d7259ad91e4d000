"""A row for each pair, and a column of weights for each period."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.times import looks_like_year_or_date, read_times
from incrse.reading.tables.columns.candidates import ScoredColumns, doubt, ranked, rival_of
from incrse.reading.tables.columns.profiles import determine, profiles_of
from incrse.reading.tables.columns.roles import column_number, find_roles
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid, sample_of
from incrse.reading.tables.header_row import with_header
from incrse.reading.tables.shapes.matrix import NO_EDGE, amounts, is_amount
from incrse.reading.tables.where import rows_where

REFUSES = ("time", "end", "members")


def recognises(grid: Grid, options: ReadOptions) -> bool:
    tops = [grid.header] if grid.header else [row for row in grid.rows(30) if len(row) - sum(map(is_amount, row)) > 1]
    if options.given(*REFUSES) or len(grid.columns) < 4 or not any(map(header_words.periods_in, tops)):
        return False
    try:
        grid = with_header(grid, options, ImportReport()).drawn()
    except InputError:
        return False
    header = grid.header or []
    series = header_words.series_in(header)
    if options.given("weights") and header_words.word(str(options.weights)) not in {*map(header_words.word, series)} - {
        ""
    }:
        return False  # one column is wanted, and no series
    periods = header_words.periods_in(header)
    others = [title for at, title in enumerate(header) if at not in periods]
    cells = [cell for at in list(periods)[:12] if at < len(grid.columns) for cell in sample_of(grid.columns[at])]
    timed = any(header_words.word(title) in header_words.ROLE_WORDS for title in others)
    plain = all(title.isdecimal() and len(title) < 4 for title in periods.values()) and not header_words.find_ends(
        others
    )
    alike = sum(map(looks_like_year_or_date, cells)) > len(cells) / 2  # as under year1 and year2
    spells = [header_words.word(title) for title in periods.values()] in (["t0", "t1"], ["t1", "t2"]) and _rise(
        grid, *periods
    )
    return len(others) > 1 and not (timed or plain or alike or spells) and sum(map(is_amount, cells)) > 0.9 * len(cells)


def _rise(grid: Grid, first: int, second: int) -> bool:
    """Whether the second of two columns is never below the first, as with a start and an end."""
    columns = profiles_of(grid)
    return second < len(columns) and bool((columns[first].values <= columns[second].values).all())


def read(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    if timeless:
        raise InputError(f"{grid.name} has a column for each period, so it cannot be one snapshot of several files.")
    grid = with_header(grid, replace(options, header=options.header is not False), report)
    grid, options = grid.take(rows_where(grid, options, report)), replace(options, where=None)
    if not len(grid.lines):
        return read_table(grid, options, report)
    header = grid.header or [""] * grid.width
    series = header_words.series_in(header)
    front = [at for at in range(len(grid.columns)) if not any(at in periods for periods in series.values())] or [0]
    ends = replace(
        grid, columns=[grid.columns[at] for at in front], header=[grid.titles[at] for at in front], rest=None
    )
    numbered = {role: name for role in ("source", "target") if isinstance(name := getattr(options, role), int)}
    named: dict[str, Any] = {
        role: grid.titles[at - 1] if 0 < at <= len(grid.columns) else at for role, at in numbered.items()
    }
    roles = find_roles(ends, replace(options, time="none", weights="none", **named))
    source, target = front[roles.source], front[roles.target]
    periods, doubts = _choose_series(grid, series, source, target, options)
    for text in roles.end_doubts + doubts:
        report.warn(f"{grid.name}: {text}")
    if periods:
        times, clock = read_times(pa.array(periods.values()), lambda _: f"{grid.name}, the header", options)
    else:  # whatever follows the ends, in its own order
        periods = {
            at: header[at] or str(at - max(source, target)) for at in range(max(source, target) + 1, len(header))
        }
        times, clock = np.arange(1.0, len(periods) + 1), None
    if not periods:
        raise InputError(f"{grid.name}: --layout wide needs a column for each period after the two ends.")

    rows, columns, cells = grid.cells(NO_EDGE, only=periods)
    time_of = np.zeros(max(periods) + 1)
    time_of[list(periods)] = np.arange(len(periods))
    long = replace(grid, columns=[grid.columns[source], grid.columns[target]]).repeat(rows)
    long.columns += [pa.array(time_of[columns].astype(int)).cast(pa.string()), amounts(cells)]
    long.header = [grid.titles[source], grid.titles[target], "period", "weight"]
    weights = options.weights if options.weights in ("none", "count") else "weight"
    report.positions = report.positions or {"source": [source], "target": [target], "time": list(periods)}
    events = read_table(
        long, replace(options, source="column 1", target="column 2", time="period", weights=weights), report
    )
    titles = [header[at] or periods[at] for at in periods]
    report.columns |= {"time": f"{titles[0]} to {titles[-1]}", "weight": "their cells"}
    events.time = events.end = times[np.asarray([] if events.time is None else events.time, int)]
    events.moments = times
    events.clock = clock or events.clock._replace(names=tuple(zip(times.tolist(), periods.values(), strict=True)))
    return events


def _choose_series(
    grid: Grid, series: dict[str, dict[int, str]], source: int, target: int, options: ReadOptions
) -> tuple[dict[int, str], list[str]]:
    """The periods of the series that --weights names, or has a column of; or else of the best, and any doubt."""
    if options.given("weights"):
        named = [
            found
            for name, found in series.items()
            if header_words.word(name) == header_words.word(str(options.weights))
        ]
        at = min(named[0]) if named else column_number(grid, options.weights, "--weights")
        if not (found := next((periods for periods in series.values() if at in periods), None)):
            raise InputError(f"{grid.name}: with --layout wide, --weights must name a series of periods.")
        return found, []
    if len(series) < 2:
        return next(iter(series.values()), {}), []
    columns = profiles_of(grid)
    ends, candidates = (columns[source], columns[target]), {}
    for name, periods in series.items():
        own = tuple(columns[at] for at in periods if at < len(columns))
        stem = header_words.word(name)
        of_these_ends = any(len(part) > 2 and part in stem for part in header_words.parts_of(ends[0].title))
        of_one_end = any(c.variety > 1 and determine((end,), (c,)) for end in ends for c in own[:1])  # a population
        score = np.log2(len(periods)) + 0.5 * of_these_ends - 4 * of_one_end
        score -= 8 * (not own or (own[0].filled > 0 and not own[0].mostly(is_amount)))
        option = f"--weights {stem}" if stem else f"--layout wide --weights {min(periods) + 1}"
        candidates[ScoredColumns(own, score, option, name.strip(" _.-") or next(iter(periods.values())))] = periods
    best = ranked(candidates)[0]
    rival = rival_of(best, candidates, lambda _: True)
    return candidates[best], [doubt(f"the periods between {ends[0]} and {ends[1]}", best, rival)] if rival else []
