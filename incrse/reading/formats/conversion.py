"""From a network to events: its weights, and its times, be they spells or attributes."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pyarrow as pa

from incrse.base.arrays import Floats, Ints, make_edges
from incrse.base.errors import InputError
from incrse.base.limits import check_cells
from incrse.base.node_index import NodeIndex
from incrse.graph.events import IGNORE_WEIGHTS, Events, as_snapshots, join, keep_edges
from incrse.graph.import_report import ImportReport
from incrse.reading.formats.checks import check_snapshots
from incrse.reading.formats.naming import attributes_of, names_of
from incrse.reading.formats.network import TIME_WORDS, WIDEST, Network, as_text
from incrse.reading.options import ReadOptions
from incrse.reading.spells import BadTime, Spell, with_spells
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.dates import looks_like_date
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid, trim
from incrse.reading.tables.where import rows_where

_NUMBERS = {float, int, bool, Fraction, np.float64, np.int64, np.bool_}  # weights that need not go by way of text


def read_networks(
    networks: list[Network], labels: list[str], options: ReadOptions, report: ImportReport, timeless: bool
) -> Events:
    """Several graphs in one file are a snapshot each, unless --time names an attribute of their edges."""
    if len(networks) == 1:
        return read_network(networks[0], options, report, timeless)
    check_snapshots(networks[0].name, len(networks))
    if options.time in (None, "none"):
        report.remark(f"Each of the {len(networks):,} graphs is one snapshot.")
        if options.time is None and not timeless and any(network.spells or network.lives for network in networks):
            report.warn(
                f"{networks[0].name}: each of the {len(networks):,} graphs is one snapshot, so the times within them "
                "were dropped. To use those, load one graph by itself; to say that this is right, use --time none."
            )
        return as_snapshots([read_network(network, options, report, True) for network in networks], labels)
    parts = [read_network(network, options, report, False) for network in networks]
    return join([part for part in parts if len(part.edges.u)] or parts[:1])


def read_network(network: Network, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    if options.where and network.lines:
        network = network.only(rows_where(_asked_about(network, options.where), options, report))
        options = replace(options, where=None)
    if not network.lines:
        return Events([], make_edges())
    node_index = NodeIndex()
    ends = node_index.number(network.ends)
    names, label = names_of(network, ids := node_index.names)
    if network.nodes and not network.positional and (unlisted := [id_ for id_ in ids if id_ not in network.nodes]):
        report.remark(f"{len(unlisted):,} nodes are named only by edges, such as {str(unlisted[0])[:60]!r}.")
    if network.repeated:
        more = f", and so do {len(network.repeated) - 1:,} more" * (len(network.repeated) > 1)
        report.warn(f"{network.repeated[0]}{more}. That is one node, with the later attributes.")
    if (weight := network.weight_title(options)) is None:
        options = options.without(f"{network.name} has no weights", report, "weights")
    edges = make_edges(ends[0::2], ends[1::2], 1.0 if weight is None else weights_of(network, weight, options))
    events = Events(names, edges, weight is not None or options.weights == "count")
    events.both_ways = None if options.as_written else np.array(network.both_ways, bool)

    timeless = timeless or options.time == "none"
    if network.time_title and not timeless:
        options = replace(options, time=None if network.spells else network.time_title)
    if options.end is not None and (timeless or not (options.time or network.titled(TIME_WORDS))):
        options = options.without(f"{network.name}: --time names no edge attribute as the start", report, "end")
    own_times = network.lives or (options.time is None and (network.spells or network.weights))
    if timeless or not own_times:  # of an edge's changing weights, the last then stands for all
        for spell in network.weights:
            edges.weight[spell.row] = spell.weight or edges.weight[spell.row]
    if not timeless and not own_times and (options.time is not None or _may_have_times(network, weight, options)):
        events = _as_table(network, events, weight, options, report)
    else:
        lines, used = np.array(network.lines, np.int64), {"source": "source", "target": "target", "weight": weight}
        report.rows += len(lines)
        if not timeless and own_times:
            events, lines = _in_time(network, events, ids, lines, used, options, report)
        report.columns |= {role: title for role, title in used.items() if title}
        if spare := [title for title in network.values if title not in used.values()]:
            report.remark(f"Edge attributes not used: {', '.join(spare[:12])}{', …' * (len(spare) > 12)}.")
        if events.time is None and options.time is None and not timeless:
            _warn_of_times(network, spare, report)
        events = keep_edges(events, network.prefix, lines, report, options.two_mode)
    events.attributes = attributes_of(network, dict(zip(ids, names, strict=True)), label)
    return events


def _asked_about(network: Network, names: Iterable[str | int]) -> Grid:
    """The edge attributes that --where names, as a table."""
    columns = [trim(pa.array(network.texts(network.named(name, "--where")), pa.string())) for name in names]
    return Grid(network.prefix, columns, np.array(network.lines, np.int64), list(map(str, names)))


def weights_of(network: Network, title: str, options: ReadOptions) -> Floats:
    """An edge without a weight of its own has the declared default, or else 1."""
    values = network.values[title]
    if set(map(type, values.values())) <= _NUMBERS and title not in network.defaults:
        weights = np.ones(len(network.lines))
        with suppress(OverflowError):
            weights[list(values)] = np.fromiter(values.values(), np.float64)
            return weights
    cells = trim(pa.array([text or "1" for text in network.texts(title)], pa.string()))
    weights = read_numbers(cells, lambda row: f"{network.prefix} {network.lines[row]}", options.decimal)
    if np.isnan(weights).any():
        row = int(np.isnan(weights).argmax())
        place, cell = f"{network.prefix} {network.lines[row]}", cells[row].as_py()[:60]
        raise InputError(f"{place}: the weight {cell!r} is not a number. {IGNORE_WEIGHTS}")
    return weights.copy()


def _may_have_times(network: Network, weight: str | None, options: ReadOptions) -> bool:
    others = {title: values for title, values in network.values.items() if title != weight}
    if not network.literal:
        return bool(others)
    return not options.replay and any(
        header_words.word(title) in TIME_WORDS or (values and all(looks_like_date(as_text(v)) for v in values.values()))
        for title, values in others.items()
    )


def _warn_of_times(network: Network, titles: list[str], report: ImportReport) -> None:
    if title := next(
        (title for title in titles if {*header_words.parts_of(title)} & header_words.LOOSE_TIME_WORDS), None
    ):
        report.warn(
            f"{network.name}: the edge attribute {title[:60]!r} is not used, but it looks like time. "
            f"Use --time {title[:60]}, or --time none."
        )


def _as_table(
    network: Network, events: Events, weight: str | None, options: ReadOptions, report: ImportReport
) -> Events:
    """The edges' attributes are columns like any others, so times are found and read as in a table."""
    time, end = (
        None if name is None else network.named(name, f"--{role}")
        for role, name in (("time", options.time), ("end", options.end))
    )
    titles = [title for at, title in enumerate(network.values) if at < WIDEST or title in (weight, time, end)]
    check_cells(network.name, 4 * len(network.lines) * len(titles))
    marks = pa.array([f"node {number}" for number in range(len(events.nodes))])  # names may be any objects
    columns = {"source": marks.take(events.edges.u), "target": marks.take(events.edges.v)}
    for title in titles:
        texts = network.texts(title)
        if header_words.word(title) in header_words.START_WORDS and (time or not network.literal):
            texts = [text or "-inf" for text in texts]  # an edge without a start has always been there
        cells = pa.array(events.edges.weight).cast(pa.string()) if title == weight else pa.array(texts, pa.string())
        columns.setdefault(title, trim(cells))
    grid = Grid(network.prefix, list(columns.values()), np.array(network.lines, np.int64), list(columns))
    grid.both_ways = events.both_ways
    weights = weight or ("count" if options.weights == "count" else "none")
    table = read_table(
        grid, replace(options, source="source", target="target", time=time, end=end, weights=weights), report
    )
    table.nodes = [events.nodes[int(str(mark).removeprefix("node "))] for mark in table.nodes]
    return replace(table, arcs=not all(network.both_ways))


def _in_time(
    network: Network,
    events: Events,
    ids: list[Hashable],
    lines: Ints,
    used: dict[str, str | None],
    options: ReadOptions,
    report: ImportReport,
) -> tuple[Events, Ints]:
    """The events of a graph with spells. `used` gains the attributes that stand in for edges' spells, if any do."""
    spells = network.spells
    if options.time is not None or not (spells or network.weights):
        start = network.named(options.time, "--time") if options.time else network.titled(sorted(TIME_WORDS))
        end = (
            network.named(options.end, "--end")
            if options.end
            else start and network.titled(sorted(header_words.END_WORDS))
        )
        used |= {"time": start, "end": end}
        bounds = zip(*(network.texts(title) if title else [""] * len(lines) for title in (start, end)), strict=True)
        spells = [Spell(row, first or "-inf", last or "inf") for row, (first, last) in enumerate(bounds)]
    number = {node: at for at, node in enumerate(ids)}
    lives = [(line, spell._replace(row=number[node])) for node, line, spell in network.lives if node in number]

    def timed(spells: list[Spell]) -> tuple[Events, Ints]:
        always = map(Spell, sorted(set(range(len(lines))) - {spell.row for spell in spells}))
        cut = partial(with_spells, events, [*spells, *always], network.prefix, lines, options, network.weights)
        try:
            if len((found := cut(lives))[1]) or not lives:
                return found
            fault = "No edge is there while both its ends are."
        except BadTime as error:
            fault = str(error)
        found = cut()
        report.warn(f"The nodes' own times were not used. {fault}")
        return found

    try:
        timely, kept = timed(spells)
    except BadTime as error:
        if not (weighed := {spell.row for spell in network.weights}):
            raise
        timely, kept = timed([spell for spell in spells if spell.row not in weighed] + network.weights)
        report.warn(f"Edges whose weights have times were given those in place of their own. {error}")
    never = np.setdiff1d(np.arange(len(lines)), np.asarray(timely.owner))
    report.leave_out("never there while both its ends are", network.prefix, lines[never].tolist())
    return timely, kept
