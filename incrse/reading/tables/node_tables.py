"""A table about nodes, beside the edges: their names, their groups and when they exist."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from incrse.base import limits
from incrse.base.arrays import Floats, Ints
from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.files import File
from incrse.reading.options import Reading
from incrse.reading.spells import Spell
from incrse.reading.tables import headers
from incrse.reading.tables.edge_table import NO_END
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.header_row import commented_header
from incrse.reading.tables.nodes import plain_name
from incrse.reading.tables.time_sets import read_time_sets
from incrse.reading.tables.values import looks_like_time, read_times

_FILE_WORDS = {"nodes", "node", "nodelist", "vertices", "vertex", "attributes", "attrs", "metadata", "meta", "groups"}
_EDGE_WORDS = {"edges", "edge", "edgelist", "links", "ties", "arcs"}
_ID_WORDS = ("id", "node", "nodeid", "index", "vertex", "vertexid", "key", "name", "label")
_ABOUT_NODES = {"label", "name", "group", "class", "community", "department", "category", "gender", "sex", "team"}
_MOST_COLUMNS = 40


class Lives(NamedTuple):
    """Stretches in which nodes exist, by node. A node without any always does."""

    nodes: Ints
    start: Floats
    end: Floats


def is_about_the_graph(name: str) -> bool:
    """Whether a file holds properties of the whole graph, as Netzschleuder's gprops.csv does."""
    return bool(re.search(r"(?i)(^|/)(gprops\.|(meta|info|datapackage)\w{0,4}\.(json|ya?ml|xml)$)", name))


def first_words(file: File) -> list[str]:
    return re.findall(r"\w+", file.content[:300].replace(b"\0", b"").decode("ascii", "ignore").partition("\n")[0])


def may_be_one(file: File) -> bool:
    """Whether a file's name or first word suggests nodes. This spares reading every file twice."""
    named = {*headers.parts_of(file.name)} & _FILE_WORDS
    first = {part for title in first_words(file)[:1] for part in headers.parts_of(title)}
    return bool(named or first & {*_ID_WORDS, *headers.NODE_WORDS} or file.content.startswith((b"PK", b"PAR1")))


def is_node_table(grid: Grid, beside_titled_edges: bool) -> bool:
    """Whether one of several files describes nodes, by its name or its header."""
    header, parts = _header(grid)[0] or [], {*headers.parts_of(grid.name.rpartition("/")[2])}
    words = [headers.word(title) for title in header]
    if not grid.columns or headers.find_ends(header) or parts & _EDGE_WORDS:
        return False
    once_each = len(grid.columns[0].unique()) == len(grid.lines)
    titled = words and ((words[0] in _ID_WORDS and {*words[1:]} & _ABOUT_NODES) or (beside_titled_edges and once_each))
    return bool(parts & _FILE_WORDS or titled)


def _header(grid: Grid) -> tuple[list[str] | None, bool]:
    """The header, if words show it to be one, and whether it is the first row."""
    if grid.header is not None or not len(grid.lines):
        return grid.header, False

    def is_header(row: list[str]) -> bool:
        known = {*map(headers.word, row), *(part for part in headers.parts_of(row[0]) if part == "id")} & {
            *_ID_WORDS,
            *_ABOUT_NODES,
            *headers.NODE_WORDS,
        }
        return headers.names_an_edge(row) or (bool(known) and not any(map(looks_like_time, row)))

    first = grid.rows(1)[0]
    return (first, True) if is_header(first) else (commented_header(grid, is_header), False)


def read_nodes(grid: Grid, events: Events, reading: Reading, report: ImportReport) -> Lives | None:
    """Adds a table's columns to the attributes of the events, and returns the nodes' lives if it has them."""
    header, on_top = _header(grid)
    grid = replace(grid.take(np.arange(len(grid.lines)) >= on_top), header=header)
    limits.check_cells(grid.name, 10 * len(grid.lines) * min(len(grid.columns), _MOST_COLUMNS))
    columns = [column.to_pylist() for column in grid.columns[:_MOST_COLUMNS]]
    number = {plain_name(str(node)): at for at, node in enumerate(events.nodes)}
    words = [headers.word(title) for title in grid.titles[: len(columns)]]
    known = [len(number.keys() & map(plain_name, column)) for column in columns]
    key = max(range(len(columns)), key=lambda at: (known[at], words[at] in _ID_WORDS[:6]), default=None)
    if key is None or not known[key]:
        report.warn(
            f"{grid.name} was taken for a table of nodes, but it names none of them. Leave it out, or rename it."
        )
        return None
    report.remark(f"{grid.name} describes the nodes, and is no snapshot.")
    rows = np.array([number.get(plain_name(name), -1) for name in columns[key]])
    bounds = [headers.bound_of(title) for title in grid.titles[: len(columns)]]
    timely = [at for at, word in enumerate(words) if bounds[at] or word in headers.TIME_WORDS[0]]
    for at, column in enumerate(columns):
        if at != key and at not in timely and not grid.titles[at].startswith("_"):
            values: dict[Hashable, str] = {
                events.nodes[n]: text for n, text in zip(rows, column, strict=True) if n >= 0 and text
            }
            events.attributes.setdefault(grid.titles[at], {}).update(values)
    if not timely or events.time is None or events.labels is not None:
        return None
    if sets := [at for at in timely if not bounds[at]]:
        spells = read_time_sets(grid, sets[0])
    else:
        starts, ends = (columns[bounds.index(b)] if b in bounds else [""] * len(rows) for b in ("start", "end"))
        pairs = enumerate(zip(starts, ends, strict=True))
        spells = [
            Spell(row, "-inf" if a.lower() in NO_END else a, "inf" if b.lower() in NO_END else b)
            for row, (a, b) in pairs
        ]
    excluded = "terminus" in words
    return _lives(
        grid, [spell._replace(end_open=True) if excluded else spell for spell in spells], rows, events, reading
    )


def _lives(grid: Grid, spells: list[Spell], nodes: Ints, events: Events, reading: Reading) -> Lives | None:
    spells = [spell for spell in spells if nodes[spell.row] >= 0]
    texts = pa.array([spell.start for spell in spells] + [spell.end for spell in spells], pa.string())
    times, clock = read_times(texts, lambda at: grid.place(spells[at % len(spells)].row), reading)
    if not np.isfinite(times).any():
        return None
    if clock.dates != events.clock.dates:
        raise InputError(f"{grid.name}: the nodes' times are not of the same kind as the edges'.")
    start, end = times.reshape(2, -1)
    start = np.where([spell.start_open for spell in spells], np.nextafter(start, np.inf), start)
    end = np.where([spell.end_open for spell in spells], np.nextafter(end, -np.inf), end)
    owners = nodes[[spell.row for spell in spells]]
    order = np.argsort(owners, kind="stable")
    return Lives(owners[order], start[order], end[order])


def within_lives(events: Events, lives: Lives, lasting: bool, report: ImportReport) -> Events:
    """The rows, cut down to the times at which both ends exist. `lasting` says that rows without an end stay."""
    assert events.time is not None
    count, moments = len(events.time), [events.time, events.end] if events.moments is None else [events.moments]
    forever = np.setdiff1d(np.arange(len(events.nodes)), lives.nodes)
    order = np.argsort(owners := np.r_[lives.nodes, forever], kind="stable")
    births, deaths = (
        np.r_[times, np.full(len(forever), rest)][order]
        for times, rest in ((lives.start, -np.inf), (lives.end, np.inf))
    )
    offsets = np.searchsorted(owners[order], np.arange(len(events.nodes) + 1))
    rows, start = np.arange(count), events.time
    end = events.end if events.end is not None else np.full(count, np.inf) if lasting else start
    for ends in (events.edges.u, events.edges.v):
        spans = np.diff(offsets)[ends[rows]]
        limits.check_rows("The edges within their nodes' lives", int(spans.sum()))
        each = np.repeat(np.arange(len(rows)), spans)
        life = offsets[ends[rows[each]]] + np.arange(len(each)) - np.repeat(np.cumsum(spans) - spans, spans)
        start, end = np.maximum(start[each], births[life]), np.minimum(end[each], deaths[life])
        rows, start, end = rows[each][start <= end], start[start <= end], end[start <= end]
    if never := count - len(np.unique(rows)):
        report.remark(f"{never:,} rows are in no snapshot: their ends do not both exist then.")
    kept = events.take(rows)
    kept.time, kept.end = start, end if lasting or events.end is not None else None
    kept.owner = rows if events.owner is None and len(rows) > count - never else kept.owner
    kept.moments = np.concatenate([times for times in moments if times is not None])
    return kept
