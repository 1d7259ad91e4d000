"""Rows that have been read but not yet cut into snapshots."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Floats, Ints, join_edges
from incrse.base.errors import InputError
from incrse.base.node_index import MAX_WEIGHT, MIN_WEIGHT, NodeIndex
from incrse.graph.clock import Clock
from incrse.graph.import_report import ImportReport

IGNORE_WEIGHTS = "To ignore the weights, use --weights none."


@dataclass
class Events:
    """A temporal edge list. `edges` has a row for each event, by position in `nodes`, and so have `_BY_ROW`."""

    nodes: list[Hashable]
    edges: Edges
    weighted: bool = False  # if not, an edge has weight 1 however many rows name it
    time: Floats | None = None
    clock: Clock = field(default_factory=Clock)
    end: Floats | None = None  # the last moment of each row, where the file says
    moments: Floats | None = None  # the times as written, where `time` and `end` are nudged off open ends
    owner: Ints | None = None  # rows with one owner are spells of one edge, and do not add up
    removes: np.ndarray | None = None  # which rows are removals, in a file of + and − events
    labels: list[str] | None = None  # the file's own snapshots; `time` then counts them from 0
    partition: dict[Hashable, Hashable] | None = None
    groups: list[dict[Hashable, Hashable]] | None = None
    both_ways: np.ndarray | None = None  # which rows are undirected or mutual, where the file says
    arcs: bool = False  # the file says that rows have directions, so a removal spares the opposite arc
    attributes: dict[str, dict[Hashable, str]] = field(default_factory=dict)  # by title, and then by node
    stored: Any = None  # a whole DynamicGraph, from a file that holds one
    negative: str = ""  # where the first negative weight is, and what it is

    def refuse_negative(self) -> None:
        if self.negative:
            raise InputError(f"{self.negative} is negative. To keep only the pairs above 0, use --min-weight 0.")

    def written_times(self) -> list[Floats]:
        """The finite times as the file wrote them, by column: of the rows' starts and ends, or of `moments`."""
        columns = (self.time, self.end) if self.moments is None else (self.moments,)
        return [column[np.isfinite(column)] for column in columns if column is not None]

    def take(self, which: Any) -> "Events":
        columns = {name: getattr(self, name) for name in _BY_ROW if getattr(self, name) is not None}
        return replace(self, edges=self.edges.take(which), **{name: v[which] for name, v in columns.items()})

    def drop(self, rows: np.ndarray) -> "Events":
        """Removes the rows of a mask in place, a column at a time, so that they are not all held twice."""
        for name in _BY_ROW:
            if (column := getattr(self, name)) is not None:
                setattr(self, name, column[~rows])
        for name in Edges._fields:
            self.edges = self.edges._replace(**{name: getattr(self.edges, name)[~rows]})
        return self

    def as_arcs(self) -> "Events":
        """The rows, with a second and opposite one for each that goes both ways."""
        if self.both_ways is None or not self.both_ways.any():
            return self
        count = len(self.both_ways)
        arcs = self.take(np.r_[np.arange(count), np.flatnonzero(self.both_ways)])
        arcs.edges.u[count:], arcs.edges.v[count:] = self.edges.v[self.both_ways], self.edges.u[self.both_ways]
        if arcs.owner is not None:
            arcs.owner = 2 * arcs.owner.astype(np.int64) + (np.arange(len(arcs.owner)) >= count)
        return replace(arcs, both_ways=None)


_BY_ROW = ("time", "end", "owner", "removes", "both_ways")


def keep_edges(events: Events, prefix: str, lines: Ints, report: ImportReport, two_mode: bool = False) -> Events:
    """Keeps the rows that make edges. Bad weights are refused; self-loops and weights of 0 go into the report.

    Negative weights are only noted, since cutting may drop them. In a `two_mode` table no row is a self-loop.
    """
    weight = events.edges.weight
    if (bad := ~((weight == 0) | ((np.abs(weight) >= MIN_WEIGHT) & (np.abs(weight) <= MAX_WEIGHT)))).any():
        row = int(bad.argmax())
        fault = f"not between {MIN_WEIGHT:g} and {MAX_WEIGHT:g}, the limits"
        raise InputError(f"{prefix} {lines[row]}: the weight {weight[row]:g} is {fault}. {IGNORE_WEIGHTS}")
    loops = (events.edges.u == events.edges.v) & (not two_mode)
    if (negative := (weight < 0) & ~loops).any():
        events.negative = f"{prefix} {lines[negative.argmax()]}: the weight {weight[negative.argmax()]:g}"
    empty = (weight == 0) & ~loops
    report.leave_out("self-loop", prefix, np.unique(lines[loops]).tolist())
    report.leave_out("weight 0", prefix, np.unique(lines[empty]).tolist())
    return events.drop(loops | empty) if loops.any() or empty.any() else events


def join(parts: list[Events]) -> Events:
    """The rows of several parts, as one. All of them have times of one kind, or none has."""
    if any(part.stored is not None for part in parts):
        raise InputError("A saved run or event file holds a whole graph, so it cannot be joined with other files.")
    if len({(part.time is None, part.clock.dates) for part in parts}) > 1:
        raise InputError("The files do not have the same kinds of times, so they cannot be joined.")
    node_index = NodeIndex()
    ends = []
    attributes: dict[str, dict[Hashable, str]] = {}
    for part in parts:
        number = node_index.number(part.nodes)
        ends.append(Edges(number[part.edges.u], number[part.edges.v], part.edges.weight))
        for title, values in part.attributes.items():
            attributes.setdefault(title, {}).update(values)
    columns: dict[str, Any] = {
        name: np.concatenate([_column(part, name, at, len(parts)) for at, part in enumerate(parts)])
        for name in (*_BY_ROW, "moments")
        if any(getattr(part, name) is not None for part in parts)
    }
    weighted, arcs = any(part.weighted for part in parts), any(part.arcs for part in parts)
    clock = parts[0].clock._replace(names=tuple({entry for part in parts for entry in part.clock.names}))
    if len({name.casefold() for _, name in clock.names}) != len(dict(clock.names)) and not clock.dates:
        raise InputError("The files name their waves in ways that do not show one order. Number the waves.")
    columns["negative"] = next((part.negative for part in parts if part.negative), "")
    return Events(
        node_index.names, join_edges(ends), weighted, clock=clock, arcs=arcs, attributes=attributes, **columns
    )


def _column(part: Events, name: str, position: int, parts: int) -> np.ndarray:
    """A column of one of several parts, or what stands for it if the part has none."""
    column, count = getattr(part, name), len(part.edges.u)
    if name == "owner":
        return (np.arange(count) if column is None else column.astype(np.int64)) * parts + position
    if column is not None:
        return column
    if name == "moments":
        return np.concatenate([times for times in (part.time, part.end) if times is not None])
    return np.full(count, np.inf) if name == "end" else np.zeros(count, bool)


def as_snapshots(parts: list[Events], labels: list[str]) -> Events:
    """Each part as one snapshot, whatever times it has."""
    stamped = []
    for number, part in enumerate(parts):
        part = part if part.removes is None else part.take(~part.removes)
        time = np.full(len(part.edges.u), float(number))
        stamped.append(replace(part, time=time, end=time, clock=Clock(), moments=None, owner=None, removes=None))
    return replace(join(stamped), labels=labels)


def as_increments(parts: list[Events], labels: list[str]) -> Events:
    """Each part as the changes that lead to one snapshot. Within a part, rows keep the order of their times."""
    stamped = []
    for number, part in enumerate(parts):
        times = np.zeros(len(part.edges.u)) if part.time is None else part.time
        moments, rank = np.unique(times, return_inverse=True)
        time = number - (len(moments) - 1 - rank) / max(len(moments), 1)  # after the last cut, and up to this one
        stamped.append(replace(part, time=time, end=None, clock=Clock(), moments=None, owner=None))
    return replace(join(stamped), labels=labels)
