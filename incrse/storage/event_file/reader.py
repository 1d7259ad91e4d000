"""Reading an event file, also one that was edited by hand or saved by a spreadsheet."""

import csv
import io
import re
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from incrse.base import limits
from incrse.base.arrays import Floats, make_edges
from incrse.base.errors import InputError
from incrse.base.formula_guard import unguard
from incrse.base.graph_input import TreePath
from incrse.base.node_index import NodeIndex
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events, keep_edges
from incrse.graph.fading import check_ages
from incrse.graph.import_report import ImportReport
from incrse.graph.known_groups import Groups
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.numbers import read_numbers
from incrse.storage.archived_graph import MAX_SUMMED_WEIGHT, stored_events
from incrse.storage.event_file import HEADER, SEPARATE, VERSION, WITHOUT_HINDSIGHT

_CELL_BYTES = 5  # what the group of one node in one snapshot counts for

_Tables = dict[int, dict[Hashable, Hashable]]
"""By snapshot, and then by node."""


@dataclass
class _Metadata:
    """What the rows other than add and remove say."""

    version: int
    directed: bool = False
    labels: dict[int, str] = field(default_factory=dict)
    dates: dict[int, np.datetime64] = field(default_factory=dict)
    ages: dict[int, float] = field(default_factory=dict)
    without_hindsight: list[tuple[str, str, float, int]] = field(default_factory=list)  # its changes
    tables: dict[tuple[str, str], _Tables] = field(default_factory=dict)  # by the event and the row's last cell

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
        elif self.version > 2 and kind == WITHOUT_HINDSIGHT:
            self.without_hindsight.append((source, target, float(last.replace(",", ".")), snapshot))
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


def read_events(name: str, text: str, version: int, options: ReadOptions, report: ImportReport) -> Events:
    """The whole graph, as `Events.stored`; or plain rows, if those can say all that a file of version 1 does."""
    if version > VERSION:
        raise InputError(
            f"{name} is an event file of version {version}; this incrse reads up to {VERSION}. Upgrade it."
        )
    limits.check_bytes(name, limits.ROW_BYTES * text.count("\n"), len(text))
    header = re.search(r'(?i)event[" ]*([,;\t|])[" ]*source', text[:1000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=header[1] if header else ",")
    metadata, node_index = _Metadata(max(version, 1)), NodeIndex()
    ends, cells, rows = list[Hashable](), list[str](), list[tuple[int, bool, int]]()
    try:
        for row in reader:
            if not "".join(row).strip() or row[0].lstrip().startswith("#") or row[0].strip().lower() == HEADER[0]:
                continue
            kind, source, target, snapshot = row[0].strip().lower(), unguard(row[1]), unguard(row[2]), int(row[3])
            if not 0 <= snapshot < MAX_SNAPSHOTS:
                raise ValueError
            if kind in ("add", "remove"):
                ends += (source, target)
                cells.append(row[4].strip() if kind == "add" and options.weights != "none" else "1")
                rows.append((snapshot, kind == "remove", reader.line_num))
            else:
                metadata.add(kind, source, target, snapshot, unguard("".join(row[4:5])))
    except (ValueError, LookupError, csv.Error):
        raise InputError(f"{name} line {reader.line_num}: this is not a row of {', '.join(HEADER)}.") from None

    if not metadata.labels:
        raise InputError(f"{name}: the event file lists no snapshots; is it cut off?")
    time, removes, lines = np.array(rows, np.int64).reshape(-1, 3).T
    weights = read_numbers(pa.array(cells, pa.string()), lambda row: f"{name} line {lines[row]}", options.decimal)
    numbers = node_index.number(ends)
    count = int(max(time.max(initial=0), *metadata.labels, 0)) + 1
    cells_of_tables = len(node_index.names) * sum(max(tables) + 1 for tables in metadata.tables.values())
    limits.check_bytes(name, _CELL_BYTES * cells_of_tables, len(text))
    events = Events(
        node_index.names,
        make_edges(numbers[0::2], numbers[1::2], weights),
        weighted=options.weights != "none",
        time=time.astype(float),
        removes=removes > 0,
        labels=[metadata.labels.get(number, str(number)) for number in range(count)],
        partition=metadata.partition(name),
        groups=metadata.groups("group") or None,
    )
    report.layout = "event file"
    report.columns |= {"source": "source", "target": "target", "time": "snapshot", "weight": "weight", "+/−": "event"}
    report.rows += len(rows)
    events = keep_edges(events, f"{name} line", lines, report)
    events.refuse_negative()
    is_separate = SEPARATE in text[:100].partition("\n")[0]
    if version < 2 and not (metadata.dates or is_separate):
        return events
    graph = _whole_graph(name, events, metadata)
    graph.separate = is_separate
    return stored_events(graph, options, report)


def _whole_graph(name: str, events: Events, metadata: _Metadata) -> DynamicGraph:
    assert events.labels is not None and events.time is not None and events.removes is not None
    numbers, ages = range(len(events.labels)), None
    if metadata.ages:
        ages = check_ages(np.array([metadata.ages.get(number, np.nan) for number in numbers]), name)
    order = np.argsort(~events.removes, kind="stable")
    changes = events.edges._replace(weight=events.edges.weight * ~events.removes).take(order)
    snapshots = events.time[order].astype(np.int32)
    own_ages = None if metadata.without_hindsight else ages
    graph = DynamicGraph(events.nodes, changes, snapshots, events.labels, directed=metadata.directed, ages=own_ages)
    if metadata.without_hindsight:
        graph.without_hindsight = _without_hindsight(name, graph, metadata, ages)
    graph.partition = events.partition
    if len(metadata.dates) == len(numbers):
        graph.dates = np.array([metadata.dates[number] for number in numbers])
    if shown := metadata.groups("name"):
        graph.display = [str(shown[0].get(node, node)) for node in graph.nodes]
    for kind, title in metadata.tables:
        if kind == "grouping":
            graph.groupings[title] = Groups.of(metadata.groups(kind, title), graph.nodes)
    return graph.with_groups(*events.groups) if events.groups else graph


def _without_hindsight(name: str, graph: DynamicGraph, metadata: _Metadata, ages: Floats | None) -> DynamicGraph:
    (sources, targets, weights, snapshots), node_index = zip(*metadata.without_hindsight, strict=True), NodeIndex()
    changes = make_edges(node_index.number(list(sources)), node_index.number(list(targets)), weights)
    if ages is not None and max(snapshots) < len(graph) and all(0 <= weight <= MAX_SUMMED_WEIGHT for weight in weights):
        faded = DynamicGraph(
            node_index.names, changes, np.array(snapshots), graph.labels, directed=graph.directed, ages=ages
        )
        if faded.nodes == graph.nodes:
            return faded
    raise InputError(f"{name}: its rows {WITHOUT_HINDSIGHT!r} do not fit the others; is it cut off?")
