"""The event file: a whole dynamic graph as CSV, which loads back as it was.

docs/stored.md has an example. A row's event says what its other columns hold, from the version on the left:

       event               source      target                      weight
    1  snapshot            its label   its date, if any
    1  add, remove         a node      a node                      the new weight
    1  community, group    a node      its initial or known group
    2  snapshot            its label   its date, if any            its age in half-lives
    2  community           a node      its group on one level      that level of the initial tree, from 0
    2  grouping            a node      its group                   the title of another choice of known groups
    2  name                a node      the name to show
    2  directed
    3  without hindsight   a node      a node                      the new weight, or 0, in the graph without hindsight

With ages, weights fade, and an add alone renews one. In version 3 the ages belong to the graph without hindsight. The
first line ends in "; separate snapshots" if each holds only the rows of its own span.
"""

import csv
import io
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from incrse.base import limits
from incrse.base.arrays import Floats, make_edges, pair_keys
from incrse.base.errors import InputError
from incrse.base.formula_guard import guard, unguard
from incrse.base.graph_input import TreePath
from incrse.base.node_index import NodeIndex
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events, keep_edges
from incrse.graph.fading import check_ages
from incrse.graph.import_report import ImportReport
from incrse.graph.known_groups import Groups
from incrse.graph.node_order import distinct_names
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.storage.archived_graph import MOST_WEIGHT, stored_events

VERSION = 3  # a later version is written only for a graph that the earlier ones cannot hold

_CELL_BYTES = 5  # what the group of one node in one snapshot counts for
_PAST = "without hindsight"
_SEPARATE = "; separate snapshots"  # ends the first line, where readers of any version pass over it
_HEADER = ["event", "source", "target", "snapshot", "weight"]

_Tables = dict[int, dict[Hashable, Hashable]]
"""By snapshot, and then by node."""


def write_events(graph: DynamicGraph) -> bytes:
    names = [guard(name) for name in distinct_names(graph.nodes)]
    is_tree = any(isinstance(label, TreePath) for label in (graph.partition or {}).values())
    groupings = graph.groupings if len(graph.groupings) > bool(graph.groups) else {}
    is_plain = not (graph.directed or graph.display or groupings or is_tree) and graph.ages is None
    version = 3 if graph.without_hindsight else 1 if is_plain else 2
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerows([[f"# incrse events, version {version}{_SEPARATE if graph.separate else ''}"], _HEADER])
    writer.writerows([["directed", "", "", 0, ""]] * graph.directed)
    writer.writerows(_edge_rows(graph, names))
    for name, node in zip(names, graph.nodes, strict=True):
        if graph.partition is not None and node in graph.partition:
            label = graph.partition[node]
            levels: Any = enumerate(label) if isinstance(label, TreePath) else [("", label)]
            writer.writerows(["community", name, guard(group), 0, level] for level, group in levels)
    if graph.groups:
        writer.writerows(_group_rows("group", "", graph.groups, names))
    for title, groups in groupings.items():
        writer.writerows(_group_rows("grouping", guard(title), groups, names))
    writer.writerows(
        ["name", name, guard(shown), 0, ""] for name, shown in zip(names, graph.display or [], strict=False)
    )
    return output.getvalue().encode("utf-8-sig")  # the mark makes Excel read it as UTF-8


def _edge_rows(graph: DynamicGraph, names: list[str]) -> Iterator[list[object]]:
    edges, _, end = graph.spells()
    by_end = np.lexsort((pair_keys(edges.u, edges.v), end))
    stops = np.searchsorted(end[by_end], np.arange(len(graph) + 1))
    past = graph.without_hindsight
    ages = (past or graph).ages
    for number, label in enumerate(graph.labels):
        date = "" if graph.dates is None else guard(np.datetime_as_string(graph.dates[number], "auto"))
        yield ["snapshot", guard(label), date, number, "" if ages is None else _exact(ages[number])]
        batch, ended = graph.batch(number), edges.take(by_end[stops[number] : stops[number + 1]])
        u, v, _ = ended if graph.ages is None else batch.take(batch.weight == 0)
        yield from (["remove", names[a], names[b], number, ""] for a, b in zip(u, v, strict=True))
        rows = zip(*(column.tolist() for column in batch), strict=True)
        yield from (["add", names[a], names[b], number, _exact(weight)] for a, b, weight in rows if weight)
        for a, b, weight in zip(*(column.tolist() for column in past.batch(number)), strict=True) if past else ():
            yield [_PAST, names[a], names[b], number, _exact(weight)]


def _group_rows(kind: str, title: str, groups: Groups, names: list[str]) -> Iterator[list[object]]:
    for number, codes in enumerate(groups.codes.tolist()):
        known = ((name, code) for name, code in zip(names, codes, strict=True) if code >= 0)
        yield from ([kind, name, guard(groups.names[code]), number, title] for name, code in known)


def _exact(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


@dataclass
class _Notes:
    """What the rows that are no edges say."""

    version: int
    directed: bool = False
    labels: dict[int, str] = field(default_factory=dict)
    dates: dict[int, np.datetime64] = field(default_factory=dict)
    ages: dict[int, float] = field(default_factory=dict)
    past: list[tuple[str, str, float, int]] = field(default_factory=list)  # the changes without hindsight
    tables: dict[tuple[str, str], _Tables] = field(default_factory=dict)

    def add(self, kind: str, source: str, target: str, snapshot: int, last: str) -> None:
        if kind == "snapshot":
            self.labels[snapshot] = source
            if re.fullmatch(r"\d{4}-\d\d-\d\d(T[\d:.]+)?", target):
                self.dates[snapshot] = np.datetime64(target, "ms")
            if self.version > 1 and last.strip():
                self.ages[snapshot] = float(last.replace(",", "."))
        elif self.version == 1 and kind in ("community", "group"):
            self.tables.setdefault((kind, ""), {}).setdefault(snapshot, {})[source] = target
        elif self.version > 1 and kind in ("community", "group", "grouping", "name"):
            self.tables.setdefault((kind, last), {}).setdefault(snapshot, {})[source] = target
        elif self.version > 1 and kind == "directed":
            self.directed = True
        elif self.version > 2 and kind == _PAST:
            self.past.append((source, target, float(last.replace(",", ".")), snapshot))
        else:
            raise ValueError

    def partition(self, name: str) -> dict[Hashable, Hashable] | None:
        levels = [table.get(0, {}) for (kind, _), table in sorted(self.tables.items()) if kind == "community"]
        if not levels or ("community", "") in self.tables:
            return (levels[0] or None) if levels else None
        if any(level.keys() != levels[0].keys() for level in levels):
            raise InputError(f"{name}: the levels of its tree do not all have the same nodes; is it cut off?")
        return {node: TreePath(level[node] for level in levels) for node in levels[0]}

    def groups(self, kind: str, title: str = "") -> list[dict[Hashable, Hashable]]:
        tables = self.tables.get((kind, title), {})
        return [tables.get(number, {}) for number in range(max(tables, default=-1) + 1)]


def read_events(name: str, text: str, version: int, reading: ReadOptions, report: ImportReport) -> Events:
    if version > VERSION:
        raise InputError(
            f"{name} is an event file of version {version}; this incrse reads up to {VERSION}. Upgrade it."
        )
    limits.check_bytes(name, limits.ROW_BYTES * text.count("\n"), len(text))
    header = re.search(r'(?i)event[" ]*([,;\t|])[" ]*source', text[:1000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=header[1] if header else ",")
    notes, node_index = _Notes(max(version, 1)), NodeIndex()
    ends, cells, rows = list[Hashable](), list[str](), list[tuple[int, bool, int]]()
    try:
        for row in reader:
            if not "".join(row).strip() or row[0].lstrip().startswith("#") or row[0].strip().lower() == _HEADER[0]:
                continue
            kind, source, target, snapshot = row[0].strip().lower(), unguard(row[1]), unguard(row[2]), int(row[3])
            if not 0 <= snapshot < MAX_SNAPSHOTS:
                raise ValueError
            if kind in ("add", "remove"):
                ends += (source, target)
                cells.append(row[4].strip() if kind == "add" and reading.weights != "none" else "1")
                rows.append((snapshot, kind == "remove", reader.line_num))
            else:
                notes.add(kind, source, target, snapshot, unguard("".join(row[4:5])))
    except (ValueError, LookupError, csv.Error):
        raise InputError(f"{name} line {reader.line_num}: this is not a row of {', '.join(_HEADER)}.") from None

    if not notes.labels:
        raise InputError(f"{name}: the event file lists no snapshots; is it cut off?")
    time, removes, lines = np.array(rows, np.int64).reshape(-1, 3).T
    weights = read_numbers(pa.array(cells, pa.string()), lambda row: f"{name} line {lines[row]}", reading.decimal)
    numbers = node_index.number(ends)
    count = int(max(time.max(initial=0), *notes.labels, 0)) + 1
    cells_of_tables = len(node_index.names) * sum(max(tables) + 1 for tables in notes.tables.values())
    limits.check_bytes(name, _CELL_BYTES * cells_of_tables, len(text))
    events = Events(
        node_index.names,
        make_edges(numbers[0::2], numbers[1::2], weights),
        weighted=reading.weights != "none",
        time=time.astype(float),
        removes=removes > 0,
        labels=[notes.labels.get(number, str(number)) for number in range(count)],
        partition=notes.partition(name),
        groups=notes.groups("group") or None,
    )
    report.layout = "event file"
    report.columns |= {"source": "source", "target": "target", "time": "snapshot", "weight": "weight", "+/−": "event"}
    report.rows += len(rows)
    events = keep_edges(events, f"{name} line", lines, report)
    events.refuse_negative()
    is_separate = _SEPARATE in text[:100].partition("\n")[0]
    if version < 2 and not (notes.dates or is_separate):
        return events
    graph = _whole_graph(name, events, notes)
    graph.separate = is_separate
    return stored_events(graph, reading, report)


def _whole_graph(name: str, events: Events, notes: _Notes) -> DynamicGraph:
    assert events.labels is not None and events.time is not None and events.removes is not None
    numbers, ages = range(len(events.labels)), None
    if notes.ages:
        ages = check_ages(np.array([notes.ages.get(number, np.nan) for number in numbers]), name)
    order = np.argsort(~events.removes, kind="stable")
    changes = events.edges._replace(weight=events.edges.weight * ~events.removes).take(order)
    snapshots = events.time[order].astype(np.int32)
    own_ages = None if notes.past else ages
    graph = DynamicGraph(events.nodes, changes, snapshots, events.labels, directed=notes.directed, ages=own_ages)
    if notes.past:
        graph.without_hindsight = _without_hindsight(name, graph, notes, ages)
    graph.partition = events.partition
    if len(notes.dates) == len(numbers):
        graph.dates = np.array([notes.dates[number] for number in numbers])
    if shown := notes.groups("name"):
        graph.display = [str(shown[0].get(node, node)) for node in graph.nodes]
    for kind, title in notes.tables:
        if kind == "grouping" and (groups := graph.with_groups(*notes.groups(kind, title)).groups):
            graph.groupings[title] = groups
    return graph.with_groups(*events.groups) if events.groups else graph


def _without_hindsight(name: str, graph: DynamicGraph, notes: _Notes, ages: Floats | None) -> DynamicGraph:
    (sources, targets, weights, snapshots), node_index = zip(*notes.past, strict=True), NodeIndex()
    changes = make_edges(node_index.number(list(sources)), node_index.number(list(targets)), weights)
    if ages is not None and max(snapshots) < len(graph) and all(0 <= weight <= MOST_WEIGHT for weight in weights):
        past = DynamicGraph(
            node_index.names, changes, np.array(snapshots), graph.labels, directed=graph.directed, ages=ages
        )
        if past.nodes == graph.nodes:
            return past
    raise InputError(f"{name}: its rows {_PAST!r} do not fit the others; is it cut off?")
