"""A table about nodes, beside the edges: their names, their groups and when they exist."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.intervals import Intervals
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell, read_spells
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.cells.row_rules import NO_END
from incrse.reading.tables.cells.time_sets import read_time_sets
from incrse.reading.tables.cells.times import looks_like_time
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.header_row import commented_header
from incrse.reading.unpacking import File

_FILE_WORDS = {"nodes", "node", "nodelist", "vertices", "vertex", "attributes", "attrs", "metadata", "meta", "groups"}
_EDGE_WORDS = {"edges", "edge", "edgelist", "links", "ties", "arcs"}
_ID_WORDS = ("id", "node", "nodeid", "index", "vertex", "vertexid", "key", "name", "label")
_ABOUT_NODES = {"label", "name", "group", "class", "community", "department", "category", "gender", "sex", "team"}
_MOST_COLUMNS = 40


def is_about_the_graph(name: str, beside: set[str]) -> bool:
    """Whether a file holds no edges but notes, as Netzschleuder's gprops.csv does, or KONECT's beside its out.NAME."""
    konect = re.fullmatch(r"(?:meta|ent|rel)\.([^.]+).*", name)
    notes = re.search(r"(?i)(^|/)(gprops\.|(meta|info|datapackage)\w{0,4}\.(json|ya?ml|xml)$)", name)
    return bool(notes or (konect and f"out.{konect[1]}" in beside))


def first_words(file: File) -> list[str]:
    return re.findall(r"\w+", file.content[:300].replace(b"\0", b"").decode("ascii", "ignore").partition("\n")[0])


def may_be_one(file: File) -> bool:
    """Whether a file's name or first words suggest nodes. This spares reading every file twice."""
    named = {*header_words.parts_of(file.name)} & _FILE_WORDS
    first = {part for title in first_words(file)[:1] for part in header_words.parts_of(title)}
    about = {*map(header_words.word, first_words(file))} & _ABOUT_NODES
    return bool(
        named or about or first & {*_ID_WORDS, *header_words.NODE_WORDS} or file.content.startswith((b"PK", b"PAR1"))
    )


def is_node_table(grid: Grid, beside_titled_edges: bool) -> bool:
    """Whether one of several files describes nodes, by its name or its header."""
    header, parts = _header(grid)[0] or [], {*header_words.parts_of(grid.name.rpartition("/")[2])}
    words = [header_words.word(title) for title in header]
    if not grid.columns or header_words.find_ends(header) or parts & _EDGE_WORDS:
        return False
    once_each = len(grid.columns[0].unique()) == len(grid.lines)
    titled = words and ((words[0] in _ID_WORDS and {*words[1:]} & _ABOUT_NODES) or (beside_titled_edges and once_each))
    return bool(parts & _FILE_WORDS or titled)


def _header(grid: Grid) -> tuple[list[str] | None, bool]:
    """The header, if words show it to be one, and whether it is the first row."""
    if grid.header is not None or not len(grid.lines):
        return grid.header, False

    def is_header(row: list[str]) -> bool:
        known = {*map(header_words.word, row), *(part for part in header_words.parts_of(row[0]) if part == "id")} & {
            *_ID_WORDS,
            *_ABOUT_NODES,
            *header_words.NODE_WORDS,
        }
        return header_words.names_an_edge(row) or (bool(known) and not any(map(looks_like_time, row)))

    first = grid.rows(1)[0]
    return (first, True) if is_header(first) else (commented_header(grid, is_header), False)


def read_nodes(grid: Grid, events: Events, options: ReadOptions, report: ImportReport) -> Intervals | None:
    """Adds a table's columns to the attributes of the events, and returns when the nodes exist, if it says."""
    header, on_top = _header(grid)
    grid = replace(grid.take(np.arange(len(grid.lines)) >= on_top), header=header)
    limits.check_cells(grid.name, 10 * len(grid.lines) * min(len(grid.columns), _MOST_COLUMNS))
    columns = [column.to_pylist() for column in grid.columns[:_MOST_COLUMNS]]
    number = {plain_name(str(node)): at for at, node in enumerate(events.nodes)}
    words = [header_words.word(title) for title in grid.titles[: len(columns)]]
    known = [len(number.keys() & map(plain_name, column)) for column in columns]
    key = max(range(len(columns)), key=lambda at: (known[at], words[at] in _ID_WORDS[:6]), default=None)
    if key is None or not known[key]:
        report.warn(
            f"{grid.name} was taken for a table of nodes, but it names none of them. Leave it out, or rename it."
        )
        return None
    report.remark(f"{grid.name} describes the nodes, and is no snapshot.")
    rows = np.array([number.get(plain_name(name), -1) for name in columns[key]])
    bounds = [header_words.bound_of(title) for title in grid.titles[: len(columns)]]
    timely = [at for at, word in enumerate(words) if bounds[at] or word in header_words.TIME_WORDS[0]]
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
    spells = [spell._replace(end_open=spell.end_open or excluded) for spell in spells if rows[spell.row] >= 0]
    intervals, times, clock = read_spells(spells, lambda at: grid.locate(spells[at].row), options)
    if not np.isfinite(times).any():
        return None
    if clock.dates != events.clock.dates:
        raise InputError(f"{grid.name}: the nodes' times are not of the same kind as the edges'.")
    return intervals._replace(owner=rows[intervals.owner])
