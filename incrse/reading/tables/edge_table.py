"""From a table of edges to events."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats, Ints, make_edges
from incrse.base.errors import InputError
from incrse.graph.events import IGNORE_WEIGHTS, Events, keep_edges
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.spells import check_order, with_spells
from incrse.reading.tables import header_words
from incrse.reading.tables.cells import node_lists, row_rules, time_sets
from incrse.reading.tables.cells.node_names import number_nodes
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.cells.times import read_times
from incrse.reading.tables.columns.doubts import doubts_about
from incrse.reading.tables.columns.profiles import overlap
from incrse.reading.tables.columns.roles import Roles, find_roles, konect_words
from incrse.reading.tables.grid import Grid, is_among, join_cells
from incrse.reading.tables.node_data.paired_columns import read_end_attributes
from incrse.reading.tables.where import rows_where

_UNDIRECTED = {"type": ["undirected", "mutual"], "directed": ["false", "0", "no"], "mutual": ["true", "1", "yes"]}


def read_table(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool = False) -> Events:
    """The events of a grid whose header has been split off."""
    grid = grid.take(rows_where(grid, options, report))
    if options.members is not None and len(grid.lines):
        grid, options = node_lists.link_members(grid, options)
    if not len(grid.lines):
        return Events([], make_edges())
    roles = find_roles(grid, options, timeless)
    if options.split is not None:
        grid = node_lists.split_ends(grid, roles.source, roles.target, options.split)
    report.rows += len(grid.lines)
    needed = {"a node is missing": [roles.source, roles.target], "no time": [] if roles.time_sets else roles.time[:1]}
    for reason, columns in needed.items():
        missing = np.zeros(len(grid.lines), bool)
        for at in columns:
            missing |= row_rules.is_missing(grid.columns[at])
        report.leave_out(reason, grid.prefix, grid.lines[missing].tolist())
        grid = grid.take(~missing)

    events = _ends(grid, roles, options, report)
    pa.default_memory_pool().release_unused()
    events.attributes, describing = read_end_attributes(grid, roles, events) if len(grid.lines) else ({}, set())
    described = describing | _add_directions(events, grid, roles)
    if options.as_written:
        events.both_ways = None
    _describe(grid, roles, options, described, report)
    doubts = doubts_about(grid, roles, options, described, timeless)
    try:
        events, lines = _with_values(events, grid, roles, options, report)
    except InputError as error:
        raise InputError(" ".join([str(error), *doubts[:1]])) from None  # a doubt may be the real cause
    for doubt in doubts:
        report.warn(doubt)
    return keep_edges(events, grid.prefix, lines, report, options.two_mode)


def is_bipartite(grid: Grid, roles: Roles) -> bool:
    """Whether sources and targets are of two kinds and numbered apart, so that user 0 is not item 0."""
    if "bip" in konect_words(grid):
        return True
    first, second = roles.profiles[roles.source], roles.profiles[roles.target]
    numbered = header_words.are_two_kinds(first.title, second.title) and first.is_numeric and second.is_numeric
    return numbered and overlap(first, second) > 0


def _ends(grid: Grid, roles: Roles, options: ReadOptions, report: ImportReport) -> Events:
    sources, targets = grid.columns[roles.source], grid.columns[roles.target]
    if is_bipartite(grid, roles) and (not options.as_written or "bip" in konect_words(grid)):
        report.remark("The two sides of this bipartite graph are numbered apart; the second's names begin with R.")
        targets = row_rules.second_side_names(targets)
    names, numbers = number_nodes(pa.chunked_array([sources, targets.cast(sources.type)]), report)
    return Events(names, make_edges(*numbers.reshape(2, -1)), both_ways=grid.both_ways)


def _add_directions(events: Events, grid: Grid, roles: Roles) -> set[int]:
    """Marks what KONECT's first line or Gephi's Type column says of directions, and returns that column."""
    if kind := konect_words(grid)[:1]:
        events.arcs = kind == ["asym"]
        events.both_ways = np.ones(len(grid.lines), bool) if kind == ["sym"] else events.both_ways
    for column in roles.unused if grid.header and grid.both_ways is None else ():
        words = {"type": {"directed"}}.get(column.word, {"true", "false", "0", "1", "yes", "no"})
        if column.word in _UNDIRECTED and {*map(str.lower, column.distinct)} <= words | {*_UNDIRECTED[column.word]}:
            events.both_ways = is_among(pc.utf8_lower(grid.columns[column.at]), _UNDIRECTED[column.word])
            events.arcs = not events.both_ways.any()
            return {column.at}
    return set()


def _describe(grid: Grid, roles: Roles, options: ReadOptions, described: set[int], report: ImportReport) -> None:
    titles = [title.strip() for title in grid.titles]
    report.columns |= {role: " and ".join(titles[at] for at in columns) for role, columns in roles.used.items()}
    report.positions = report.positions or roles.used
    used = described.union(*roles.used.values())
    if unused := [title for at, title in enumerate(titles) if at not in used]:
        report.remark(f"Columns not used: {', '.join(unused[:12])}{', …' * (len(unused) > 12)}.")
    if grid.header is None and options.header is None and grid.separator is not None:
        report.remark("No header was found, so the first row is an edge. If it is a header, use --header.")


def _with_values(
    events: Events, grid: Grid, roles: Roles, options: ReadOptions, report: ImportReport
) -> tuple[Events, Ints]:
    """The events with their signs, weights and times, and the line of each."""
    if roles.sign is not None:
        events.removes = _removals(grid, roles.sign)
    events.weighted = roles.weight is not None or options.weights == "count"
    changing = []
    if roles.weight is not None:
        cells = grid.columns[roles.weight]
        if (timed := time_sets.are_timed(cells)).any():
            changing = time_sets.read_changing_weights(grid, roles.weight)
            cells = pc.if_else(timed, pa.scalar("1", cells.type), cells)
        events.edges.weight[:] = _weights(grid, cells, events.removes, options)
    if roles.time_sets or changing:
        if not roles.time_sets and (roles.time or options.time is not None):
            raise InputError(f"{grid.name}: these weights have times of their own, unlike the rows. {IGNORE_WEIGHTS}")
        stamps = bool(changing) and all(spell.start == spell.end for spell in changing)
        if roles.time_sets:
            spells = time_sets.read_time_sets(grid, roles.time[0], stamps)
        else:
            spells = time_sets.for_all_rows([spell._replace(weight=None) for spell in changing], len(grid.lines))
        return with_spells(events, spells, grid.prefix, grid.lines, options, changing)
    if roles.time:
        _add_times(events, grid, roles, options)
    elif roles.sign is not None:
        report.remark("The + and − events have no times, so each row counts as one moment.")
        events.time = np.arange(1.0, len(grid.lines) + 1)
    return events, grid.lines


def _removals(grid: Grid, column: int) -> np.ndarray:
    removes, unclear = row_rules.read_signs(grid.columns[column])
    if unclear.any():
        row = int(unclear.argmax())
        raise InputError(f"{grid.locate(row)}: {grid.columns[column][row].as_py()[:60]!r} is neither + nor -.")
    return removes


def _weights(grid: Grid, cells: Any, removes: np.ndarray | None, options: ReadOptions) -> Floats:
    weights = read_numbers(cells, grid.locate, options.decimal, grid.separator)
    if removes is not None:
        weights = np.where(removes, 1.0, weights)
    if np.isnan(weights).any():
        row = int(np.isnan(weights).argmax())
        cell = cells[row].as_py()[:60]
        fault = f"the weight {cell!r} is not a number" if cell else "the weight is missing"
        raise InputError(f"{grid.locate(row)}: {fault}. {IGNORE_WEIGHTS}")
    return weights


def _add_times(events: Events, grid: Grid, roles: Roles, options: ReadOptions) -> None:
    cells, count = time_cells(grid, roles.time), len(grid.lines)
    if roles.end is not None:
        ends = grid.columns[roles.end]
        unending = row_rules.is_unending(cells, ends)
        cells = pa.concat_arrays([cells, pc.if_else(unending, pa.scalar("inf", ends.type), ends)])
    order = grid.orders.get(grid.titles[roles.time[0]], ())
    times, events.clock = read_times(cells, lambda row: grid.locate(row % count), options, grid.separator, order)
    events.time, events.end = times[:count], None if roles.end is None else times[count:]
    check_order(events, grid.locate)
    if roles.end is not None and row_rules.is_exclusive_end(grid.titles[roles.end]) and not options.as_written:
        starts, ends = times[:count], times[count:]
        events.end = row_rules.last_moments(starts, ends)
        events.moments = np.r_[starts, ends[ends < ends.max(initial=-np.inf)]]


def time_cells(grid: Grid, columns: list[int]) -> Any:
    """One text for a time that takes several columns."""
    cells, *parts = (grid.columns[at] for at in columns)
    if not parts or header_words.word(grid.titles[columns[0]]) != "year":
        return join_cells(cells, parts[0]) if parts else cells
    unit = header_words.word(grid.titles[columns[1]])
    parts[0] = pc.replace_substring_regex(
        parts[0], r"^[QqWw]?(\d+)$", {"quarter": r"Q\1", "week": r"W\1"}.get(unit, r"\1")
    )
    parts[0] = pc.replace_substring_regex(parts[0], r"^(\d)$", r"0\1")
    for part in parts:
        cells = join_cells(cells, part, "-")
    return cells
