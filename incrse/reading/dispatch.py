"""From whatever `load` is given to events: it tells files, tables and graphs apart, and joins several into one."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base.errors import InputError
from incrse.graph.events import Events, as_increments, as_snapshots, join
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.file_types import parse_file
from incrse.reading.graphs import python_objects
from incrse.reading.graphs.matrices import is_incidence_matrix
from incrse.reading.intervals import Intervals
from incrse.reading.left_out import warn_of_left_out
from incrse.reading.name_variants import check_name_variants
from incrse.reading.options import ReadOptions
from incrse.reading.snapshot_order import keys_in_time_order, order_by_name
from incrse.reading.tables import shapes, where
from incrse.reading.tables.example_rows import examples_of
from incrse.reading.tables.grid import SAMPLE, Grid
from incrse.reading.tables.header_row import with_header
from incrse.reading.tables.header_words import names_an_edge, word
from incrse.reading.tables.node_data import node_table
from incrse.reading.tables.parsers import frames
from incrse.reading.unpacking import File, open_files


@dataclass
class ParsedInput:
    """What was read, before it is cut."""

    name: str
    events: Events
    report: ImportReport
    node_intervals: Intervals | None = None  # when each node exists, where a table of nodes says


def read(data: Any, options: ReadOptions) -> ParsedInput:
    """The first half of `load`. The second, `build_graph`, can then cut the result in many ways."""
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
    return _read_files(items, options, report)


def _read_tables(data: Any, options: ReadOptions, report: ImportReport) -> ParsedInput:
    """Tables in a list, or by time, are a snapshot each."""
    tables: dict[Any, Any] = dict(data) if isinstance(data, Mapping) else dict(enumerate(data))
    if len(tables) > MAX_SNAPSHOTS:
        raise InputError(f"There are {len(tables):,} tables, and the limit is {MAX_SNAPSHOTS:,} snapshots.")
    options = options.without("These tables are no files", report, "separator", "sheet")
    keys = keys_in_time_order(list(tables), options, report)
    one_each = options.time in (None, "none")
    grids = (frames.read_object(tables[key], options, report) for key in keys)
    parts = [_read_grid(grid, options, report, one_each) for grid in grids]
    return ParsedInput("tables", _joined(parts, list(map(str, keys)), one_each, report), report)


def _read_files(inputs: list[Any], options: ReadOptions, report: ImportReport) -> ParsedInput:
    files, node_tables = _edge_files_and_node_tables(inputs, options, report)
    names = [file.name for file in files]
    one_each = len(files) > 1 and options.time in (None, "none")
    parts, columns = [], set()
    while files:  # emptied on the way, so that a file's bytes are gone once they are text
        opened = parse_file(files.pop(0), options, report)
        parts.append(_read_grid(opened, options, report, one_each) if isinstance(opened, Grid) else opened(one_each))
        columns.add((report.columns.get("source", ""), report.columns.get("target", "")))
        del opened
        pa.default_memory_pool().release_unused()
    numbered = {ends for ends in columns if ends[0].startswith("column ")}
    titled = {tuple(map(word, ends)) for ends in columns - numbered if all(ends)}
    if len(numbered) > 1 or (len(titled) > 1 and not all(map(names_an_edge, titled))):
        report.warn("The ends were not found in the same columns of every file. Name them with --source and --target.")
    events = _joined(parts, names, one_each, report) if len(parts) > 1 else parts[0]
    spells = [node_table.read_nodes(grid, events, options, report) for grid in node_tables]
    name = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
    return ParsedInput(name, events, report, next((own for own in spells if own is not None), None))


def _edge_files_and_node_tables(
    inputs: list[Any], options: ReadOptions, report: ImportReport
) -> tuple[list[File], list[Grid]]:
    """The files of edges, in order of time, and the tables of nodes beside them. Notes on the graph are passed over."""
    files = open_files(inputs)
    if len(files) == 1:
        return files, []
    names = {file.name for file in files}
    titled = any(names_an_edge(node_table.first_words(file)) for file in files)
    of_edges, of_nodes, notes = [], [], []
    for file in files:
        if node_table.is_about_the_graph(file.name, names):
            notes.append(file.name)
        elif (
            node_table.may_be_one(file)
            and isinstance(grid := parse_file(file, ReadOptions(encoding=options.encoding), ImportReport()), Grid)
            and node_table.is_node_table(grid, titled)
        ):
            of_nodes.append(grid)
        else:
            of_edges.append(file)
    if not of_edges:  # then they were misjudged
        of_edges, of_nodes, notes = files, [], []
    for name in notes:
        report.remark(f"{name} describes the graph, and was passed over.")
    order = order_by_name([file.name for file in of_edges], options.date_order, report)
    return [of_edges[at] for at in order], of_nodes


def _joined(parts: list[Events], names: list[str], one_each: bool, report: ImportReport) -> Events:
    """`one_each` says that each part is one snapshot."""
    if not one_each:
        return join([part for part in parts if len(part.edges.u)] or parts[:1])
    if any(part.removes is not None for part in parts):
        report.remark("Each file of + and − rows changes the snapshot before it.")
        return as_increments(parts, names)
    report.remark("Each file is one snapshot. To cut them by a column of times, name it with --time.")
    return as_snapshots(parts, names)


def _read_grid(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    if grid.header is not None and options.header is False:
        options = options.without(f"{grid.name} has titles of its own", report, "header")
    return shapes.read_grid(grid, options, report, timeless)


def first_table(files: list[File], options: ReadOptions) -> Grid | None:
    """The top of the first table of edges, with its header, to show and pick columns from; None if it is none."""
    report = ImportReport()
    edge_files, _ = _edge_files_and_node_tables(files, options, report)
    opened = parse_file(edge_files[0], options, report)
    if not isinstance(opened, Grid):
        return None
    if shapes.shape_of(opened, options) in ("edges", "wide"):
        opened = with_header(opened, options, report)
    return opened.take(np.arange(min(len(opened.lines), SAMPLE)))
