"""The times of a graph's edges: in their attributes, or in spells. `to_events.py` says which is read when."""

import copy
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Ints
from incrse.base.errors import InputError
from incrse.base.limits import check_cells
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import END_TITLES, TIME_TITLES, ParsedGraph, as_text
from incrse.reading.options import ReadOptions
from incrse.reading.spells import BadTime, Spell, with_spells
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import WIDEST, Grid, trim
from incrse.reading.tables.header_words import LOOSE_TIME_WORDS, START_WORDS, parts_of, word


def settle_options(graph: ParsedGraph, options: ReadOptions, report: ImportReport) -> ReadOptions:
    """An attribute that lists times is the time, and --end is of no use without a start."""
    if graph.time_title and options.time != "none":
        options = replace(options, time=None if graph.edge_spells else graph.time_title)
    if options.end is not None and (options.time == "none" or not (options.time or graph.first_titled(TIME_TITLES))):
        options = options.without(f"{graph.name}: --time names no edge attribute as the start", report, "end")
    return options


def uses_spells(graph: ParsedGraph, options: ReadOptions) -> bool:
    """An attribute that --time names takes the place of the edges' spells, but not of the nodes'."""
    of_edges = options.time is None and (graph.edge_spells or graph.weight_spells)
    return options.time != "none" and bool(of_edges or graph.node_spells)


def may_be_attributes(graph: ParsedGraph, weight: str | None, options: ReadOptions) -> bool:
    """Whether the times are to be looked for among the edges' attributes."""
    if options.time is not None:
        return options.time != "none"
    others = {title: values for title, values in graph.values.items() if title != weight}
    if not graph.literal:
        return bool(others)
    return not options.replay and any(
        word(title) in TIME_TITLES or (values and all(looks_like_date(as_text(v)) for v in values.values()))
        for title, values in others.items()
    )


def sounds_like_time(title: str) -> bool:
    return not LOOSE_TIME_WORDS.isdisjoint(parts_of(title))


def read_as_table(
    graph: ParsedGraph, events: Events, weight: str | None, options: ReadOptions, report: ImportReport
) -> Events:
    """The edges' attributes are columns like any others, so times are found and read as in a table."""
    time = None if options.time is None else graph.require(options.time, "--time")
    end = None if options.end is None else graph.require(options.end, "--end")
    titles = [title for at, title in enumerate(graph.values) if at < WIDEST or title in (weight, time, end)]
    check_cells(graph.name, 4 * len(graph.lines) * len(titles))
    marks = pa.array([f"node {number}" for number in range(len(events.nodes))])  # names may be any objects
    columns = {"source": marks.take(events.edges.u), "target": marks.take(events.edges.v)}
    for title in titles:
        texts = graph.column(title)
        if word(title) in START_WORDS and (time or not graph.literal):
            texts = [text or "-inf" for text in texts]  # an edge without a start has always been there
        cells = pa.array(events.edges.weight).cast(pa.string()) if title == weight else pa.array(texts, pa.string())
        columns.setdefault(title, trim(cells))
    grid = Grid(graph.prefix, list(columns.values()), np.array(graph.lines, np.int64), list(columns))
    grid.both_ways = events.both_ways
    weights = weight or ("count" if options.weights == "count" else "none")
    table = read_table(
        grid, replace(options, source="source", target="target", time=time, end=end, weights=weights), report
    )
    table.nodes = [events.nodes[int(str(mark).removeprefix("node "))] for mark in table.nodes]
    return replace(table, arcs=not all(graph.both_ways))


def edge_spells(graph: ParsedGraph, options: ReadOptions) -> tuple[list[Spell], dict[str, str | None]]:
    """The edges' own spells. If only the nodes have any: those that two attributes give, and their titles."""
    if options.time is None and (graph.edge_spells or graph.weight_spells):
        return graph.edge_spells, {}
    start = graph.require(options.time, "--time") if options.time else graph.first_titled(TIME_TITLES)
    end = graph.require(options.end, "--end") if options.end else start and graph.first_titled(END_TITLES)
    bounds = zip(*(graph.column(title) if title else [""] * len(graph.lines) for title in (start, end)), strict=True)
    spells = [Spell(row, first or "-inf", last or "inf") for row, (first, last) in enumerate(bounds)]
    return spells, {"time": start, "end": end}


def with_graph_spells(
    graph: ParsedGraph,
    events: Events,
    spells: list[Spell],
    ids: list[Hashable],
    options: ReadOptions,
    report: ImportReport,
) -> tuple[Events, Ints]:
    """As `with_spells`, for nodes with these `ids`. Spells that cannot be used are passed over with a warning."""
    lines, number = np.array(graph.lines, np.int64), {node: at for at, node in enumerate(ids)}
    of_nodes = [(line, spell._replace(row=number[node])) for node, line, spell in graph.node_spells if node in number]

    def read(of_edges: list[Spell]) -> tuple[Events, Ints]:
        read_with = partial(with_spells, events, of_edges, graph.prefix, lines, options, graph.weight_spells)
        try:
            timed, kept = read_with(of_nodes)
            if len(kept) or not of_nodes:
                return timed, kept
            fault = "No edge is there while both its ends are."
        except BadTime as error:
            fault = str(error)
        timed, kept = read_with([])
        report.warn(f"The nodes' own times were not used. {fault}")
        return timed, kept

    try:
        timed, kept = read(spells)
    except BadTime as error:
        if not (weighed := {spell.row for spell in graph.weight_spells}):
            raise
        timed, kept = read([spell for spell in spells if spell.row not in weighed] + graph.weight_spells)
        report.warn(f"Edges whose weights have times were given those in place of their own. {error}")
    never = np.setdiff1d(np.arange(len(lines)), np.asarray(timed.owner))
    report.leave_out("never there while both its ends are", graph.prefix, lines[never].tolist())
    return timed, kept


def with_times_if_usable(
    read: Callable[[ReadOptions, ImportReport], Events], options: ReadOptions, report: ImportReport, *, every_edge: bool
) -> Events:
    """What `read` gives with times; or, with a warning, without any. `every_edge` says that each edge needs one."""
    if options.time == "none":
        return read(options, report)
    trial = copy.deepcopy(report)
    try:
        events = read(options, trial)
        lacking = trial.left_out["no time"].count if "no time" in trial.left_out else 0
        if not lacking or (lacking < trial.rows and not every_edge):
            vars(report).update(vars(trial))
            return events
        title = trial.columns["time"][:60]
        fault = (
            f"{lacking:,} of its {trial.rows:,} edges have no {title!r}. "
            f"To cut it by that and leave those out, use --time {title}; to keep it whole,"
        )
    except InputError as error:
        fault = f"they cannot be used. {error} To keep it whole,"
    events = read(replace(options, time="none"), report)  # a fault that is not about times is raised here
    report.warn(f"The graph was loaded whole, without its times, since {fault} use --time none.")
    return events
