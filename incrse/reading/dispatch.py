"""From whatever `load` is given to events: files, tables and graphs, one or several."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base.errors import InputError
from incrse.graph.events import Events, as_increments, as_snapshots, join
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading import formats
from incrse.reading.formats import json_table, node_link
from incrse.reading.graphs import python_objects
from incrse.reading.graphs.matrices import is_incidence_matrix
from incrse.reading.intervals import Intervals
from incrse.reading.left_out import warn_of_left_out
from incrse.reading.name_variants import check_name_variants
from incrse.reading.options import ReadOptions
from incrse.reading.snapshot_order import in_time_order
from incrse.reading.tables import shapes, where
from incrse.reading.tables.example_rows import examples_of
from incrse.reading.tables.grid import SAMPLE, Grid
from incrse.reading.tables.header_row import with_header
from incrse.reading.tables.header_words import names_an_edge, word
from incrse.reading.tables.node_data import node_table
from incrse.reading.tables.parsers import frames, networkx_edge_list, workbooks
from incrse.reading.tables.parsers.arrow_columns import read_parquet
from incrse.reading.tables.parsers.delimited import read_delimited
from incrse.reading.text_encoding import decode
from incrse.reading.unpacking import EVENT_FILE_MARK, File, is_archive, is_parquet, is_workbook, open_files

Reader = Callable[[bool], Events]
"""Reads a file that is no table. It is told whether the file is one snapshot of several."""

_OF_TABLES = ("source", "target", "time", "end", "weights", "header", "sheet", "layout", "split", "members", "where")


@dataclass
class ParsedInput:
    """What was read, before it is cut."""

    name: str
    events: Events
    report: ImportReport
    lives: Intervals | None = None


def read(data: Any, options: ReadOptions) -> ParsedInput:
    try:
        parsed = _read(data, options, ImportReport())
    except (pa.ArrowCapacityError, MemoryError):
        raise InputError("This is too large for the memory at hand. Load a part of it.") from None
    name, events, report = parsed.name, parsed.events, parsed.report
    where.refuse_unmatched(report)
    if events.stored is None:
        parsed.events = events = check_name_variants(events, options.merge_names, report)
        report.examples = examples_of(events)
    if not len(events.edges.u) and events.labels is None and events.stored is None:
        left_out = "".join(f" Left out {entry.count:,} ({why}): {entry}." for why, entry in report.left_out.items())
        raise InputError(" ".join([f"{name}: there are no edges in it.{left_out}", *report.warnings[:1]]))
    warn_of_left_out(events, report)
    if options.replay:
        if events.time is not None:
            raise InputError("--replay is for a file without times. To set this one's aside, add --time none.")
        events.time = np.arange(1.0, len(events.edges.u) + 1)
    elif events.time is None:
        report.remark("There are no times, so this is one snapshot. --replay lets its edges arrive in row order.")
    return parsed


def _read(data: Any, options: ReadOptions, report: ImportReport) -> ParsedInput:
    if isinstance(data, Set):  # networkx's edges are mappings too
        data = list(data)
    if options.two_mode and options.layout != "edges" and is_incidence_matrix(data):
        from scipy.sparse import coo_array

        data = coo_array(data.astype(np.int8))
    single = isinstance(data, str | bytes | File | Mapping) or hasattr(data, "read") or not isinstance(data, Iterable)
    if not (single or python_objects.is_graphs(data) or frames.is_table(data)):
        data = list(data)
    as_edges = options.layout == "edges" and isinstance(data, np.ndarray) and data.ndim == 2
    if python_objects.is_graphs(data) and not as_edges:
        name = data.name if isinstance(getattr(data, "name", None), str) and data.name else "graph"
        return ParsedInput(name, python_objects.read_objects(data, options, report), report)
    if frames.is_table(data):
        options = options.without("This table is no file", report, "separator", "sheet")
        grid = frames.read_object(data, options, report)
        return ParsedInput(grid.name, _read_grid(grid, options, report, False), report)
    items = list(data.values()) if isinstance(data, Mapping) else [data] if single else data
    if not items:
        raise InputError("There is nothing to load: the list is empty.")
    if all(map(frames.is_table, items)):
        return _read_tables(data, options, report)
    if isinstance(data, Mapping):
        raise InputError("A mapping must hold graphs or tables by time, or columns headed source and target.")
    return _read_files(open_files(items), options, report)


def _read_tables(data: Any, options: ReadOptions, report: ImportReport) -> ParsedInput:
    """Tables in a list, or by time, are a snapshot each."""
    tables: dict[Any, Any] = dict(data) if isinstance(data, Mapping) else dict(enumerate(data))
    if len(tables) > MAX_SNAPSHOTS:
        raise InputError(f"There are {len(tables):,} tables, and the limit is {MAX_SNAPSHOTS:,} snapshots.")
    options = options.without("These tables are no files", report, "separator", "sheet")
    try:
        keys = list(tables) if any(isinstance(key, str) for key in tables) else sorted(tables)
    except TypeError:
        keys = list(tables)
    if all(isinstance(key, str) for key in keys):
        keys = [file.name for file in in_time_order([File(key, b"") for key in keys], options.date_order, report)]
    one_each = options.time in (None, "none")
    grids = (frames.read_object(tables[key], options, report) for key in keys)
    parts = [_read_grid(grid, options, report, one_each) for grid in grids]
    return ParsedInput("tables", _together(parts, list(map(str, keys)), one_each, report), report)


def _read_files(files: list[File], options: ReadOptions, report: ImportReport) -> ParsedInput:
    """The list is emptied on the way, so that a file's bytes are gone once they are text."""
    beside = _set_aside(files, options, report) if len(files) > 1 else []
    files[:] = in_time_order(files, options.date_order, report)
    names = [file.name for file in files]
    one_each = len(files) > 1 and options.time in (None, "none")
    parts, columns = [], set()
    while files:
        opened = parse_file(files.pop(0), options, report)
        parts.append(_read_grid(opened, options, report, one_each) if isinstance(opened, Grid) else opened(one_each))
        columns.add((report.columns.get("source", ""), report.columns.get("target", "")))
        del opened
        pa.default_memory_pool().release_unused()
    numbered = {ends for ends in columns if ends[0].startswith("column ")}
    titled = {tuple(map(word, ends)) for ends in columns - numbered if all(ends)}
    if len(numbered) > 1 or (len(titled) > 1 and not all(map(names_an_edge, titled))):
        report.warn("The ends were not found in the same columns of every file. Name them with --source and --target.")
    events = _together(parts, names, one_each, report) if len(parts) > 1 else parts[0]
    lives = [node_table.read_nodes(grid, events, options, report) for grid in beside]
    name = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
    return ParsedInput(name, events, report, next((own for own in lives if own is not None), None))


def _set_aside(files: list[File], options: ReadOptions, report: ImportReport) -> list[Grid]:
    """Takes the files that hold no edges out of the list, and returns those that are tables of nodes."""
    tables: dict[File, Grid | None] = {}
    names = {file.name for file in files}
    titled = any(names_an_edge(node_table.first_words(file)) for file in files)
    for file in files:
        if node_table.is_about_the_graph(file.name, names):
            tables[file] = None
        elif node_table.may_be_one(file):
            grid = parse_file(file, ReadOptions(encoding=options.encoding), ImportReport())
            if isinstance(grid, Grid) and node_table.is_node_table(grid, titled):
                tables[file] = grid
    if len(tables) == len(files):
        return []
    for file in (file for file, grid in tables.items() if grid is None):
        report.remark(f"{file.name} describes the graph, and was passed over.")
    files[:] = [file for file in files if file not in tables]
    return [grid for grid in tables.values() if grid is not None]


def _together(parts: list[Events], names: list[str], one_each: bool, report: ImportReport) -> Events:
    if not one_each:
        return join([part for part in parts if len(part.edges.u)] or parts[:1])
    if any(part.removes is not None for part in parts):
        report.remark("Each file of + and − rows changes the snapshot before it.")
        return as_increments(parts, names)
    report.remark("Each file is one snapshot. To cut them by a column of times, name it with --time.")
    return as_snapshots(parts, names)


def parse_file(file: File, options: ReadOptions, report: ImportReport, wanted: Any = names_an_edge) -> Grid | Reader:
    """A table's grid, or what reads a file of another kind. Of a workbook, the sheet with a `wanted` header."""
    name = file.name
    if is_archive(content := file.content):
        from incrse.storage import archived_graph

        options = options.without(f"{name} is a saved run", report, "separator", *_OF_TABLES)
        return lambda _: archived_graph.read_events(name, content, options, report)
    if is_workbook(content):
        options.without(f"{name} is a workbook", report, "separator")
        return workbooks.read_workbook(file, options.sheet, report, wanted)
    if is_parquet(content):
        options.without(f"{name} is a Parquet file", report, "separator", "sheet")
        return read_parquet(file, options, report)
    declared = re.match(rb"<\?xml[^>]{0,200}encoding=.([\w-]{1,40})", content)
    texts = [decode(file, options.encoding or (declared[1].decode() if declared else None), report)]
    file, content = File(name, b""), b""  # a large file is held once at a time: as bytes, as text, then as cells
    if mark := EVENT_FILE_MARK.match(texts[0][:1000]):
        from incrse.storage import event_file

        options = options.without(f"{name} is an event file", report, *_OF_TABLES)
        report.layout = "event file"
        return lambda _: event_file.read_events(name, texts.pop(), int(mark[1]), options, report)
    if known := formats.find(name, texts[0]):
        if known.module is node_link and (table := json_table.as_table(name, texts[0], options, report)):
            return table
        report.layout = known.name
        return lambda timeless: known.read(name, texts.pop(), options, report, timeless)
    options.without(f"{name} is no workbook", report, "sheet")
    if networkx_edge_list.recognises(texts[0]) and options.separator is None and not options.header:
        return networkx_edge_list.read_edge_dicts(name, texts.pop())
    alone = options.members is not None and texts[0][:300].partition("\n")[0].strip('"\r ') == options.members
    return read_delimited(name, texts.pop(), "\x1f" if alone else options.separator, report, options.split or "")


def _read_grid(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    if grid.header is not None and options.header is False:
        options = options.without(f"{grid.name} has titles of its own", report, "header")
    return shapes.read_grid(grid, options, report, timeless)


def first_table(files: list[File], options: ReadOptions) -> Grid | None:
    """The top of the first table of edges, with its header, to show and pick columns from; None if it is none."""
    report = ImportReport()
    files = open_files(files)
    if len(files) > 1:
        _set_aside(files, options, report)
    opened = parse_file(in_time_order(files, options.date_order, report)[0], options, report)
    if not isinstance(opened, Grid):
        return None
    if shapes.layout_of(opened, options) in ("edges", "wide"):
        opened = with_header(opened, options, report)
    return opened.take(np.arange(min(len(opened.lines), SAMPLE)))
