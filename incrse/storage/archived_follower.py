"""A follower and its read position in an archive."""

import base64
import dataclasses
from typing import Any

import numpy as np

from incrse.base.arrays import pair_keys
from incrse.base.node_index import MAX_WEIGHT, MIN_WEIGHT
from incrse.engine.engine import Engine
from incrse.evolution.change_points.online import OnlineDetector
from incrse.graph.clock import LATEST
from incrse.live.cutting import CutterState
from incrse.live.follower import Follower
from incrse.live.pair_weights import Entries
from incrse.live.read_position import ReadPosition
from incrse.live.rows import TimedRows, join_rows
from incrse.live.table_reader import TableReader
from incrse.live.time_reader import TimeReader
from incrse.storage.archive import Archive, require, require_texts
from incrse.storage.archived_graph import MAX_SUMMED_WEIGHT
from incrse.storage.run_file import get_tracker_state, put_tracker_state

_COUNTS = ("snapshots", "rows", "left_out")


def put_follower(archive: Archive, follower: Follower, position: ReadPosition) -> None:
    graph, marks = follower.graph, (base64.b64encode(part).decode() for part in (position.head, position.tail))
    archive.head |= {key: getattr(follower, key) for key in (*_COUNTS, "first_row", "is_new_file")} | {
        "place": [position.offset, position.lines, *marks],
        "inode": position.inode,
        "table": dataclasses.asdict(follower.table),
        "examples": follower.times.examples,
        "position": dataclasses.asdict(follower.cutter.state),
        "age": graph.age,
        "nodes": list(graph.names),
    }
    _put_rows(archive, "waiting", join_rows(follower.cutter.waiting))
    if len(follower.guard.held.time):
        archive.needs_version(2)
        archive.head["undecided"] = follower.guard.undecided
        _put_rows(archive, "held", follower.guard.held)
    for title, entries in (("rows", graph.pair_weights.rows), ("faded", graph.pair_weights.faded)):
        for column, values in entries._asdict().items():
            archive.put(f"{title}.{column}", "<i8" if column == "pair" else "<f8", values)
    for key, values in follower.detector.state().items():
        archive.put(f"watcher.{key}", values.dtype.newbyteorder("<").str, values)
    if graph.engine is not None:
        put_tracker_state(archive, graph.engine.tracker_state())


def get_follower(archive: Archive, name: str, follower: Follower) -> ReadPosition:
    head = archive.head
    table, state = _table(head["table"]), _cutter_state(head["position"])
    times = TimeReader(require_texts(head["examples"]), follower.read_options, table.separator, lambda _: name)
    nodes = require_texts(head["nodes"])
    entries = [_entries(archive, title, len(nodes)) for title in ("rows", "faded")]
    follower.begin(table, times, state, [_get_rows(archive, "waiting", len(nodes))], *entries)
    follower.snapshots, follower.rows, follower.left_out = (int(head[key]) for key in _COUNTS)
    require(0 <= follower.snapshots < 2**50, "its count of snapshots is out of range")
    if follower.cutter.cuts_each_time:  # the first checkpoints did not count these spans
        state.span = follower.snapshots
    require(bool(state.span) == bool(follower.snapshots), "its snapshots do not fit its times")
    if "undecided" in head:
        guard = follower.guard
        guard.held, guard.undecided = _get_rows(archive, "held", len(nodes)), int(head["undecided"])
        undecided = guard.held.time[len(guard.held.time) - guard.undecided :]
        is_ahead = state.origin is not None and (undecided >= follower.cutter.limit()).all()
        require(0 <= guard.undecided <= len(guard.held.time) and is_ahead, "its held rows are out of range")
    follower.first_row, follower.is_new_file = str(head["first_row"]), bool(head["is_new_file"])
    kinds = {key: values.dtype.newbyteorder("<").str for key, values in follower.detector.state().items()}
    follower.detector = OnlineDetector({key: archive.get(f"watcher.{key}", kind) for key, kind in kinds.items()})

    graph = follower.graph
    graph.set_nodes(nodes)
    graph.age = float(head["age"])
    require((graph.keys[:-1] < graph.keys[1:]).all(), "its nodes are out of order")
    is_past = 0 <= graph.age <= follower.cutter.ages()[0] and (graph.pair_weights.faded.mark <= graph.age).all()
    require(is_past, "its ages are out of range")
    pairs = np.zeros(0, np.int64)
    if follower.snapshots:
        tracker_state = get_tracker_state(archive, len(nodes), follower.settings.height)
        graph.engine = Engine.resume(tracker_state, graph.names, follower.settings)
        pairs = pair_keys(*tracker_state.edges[:2])
    require(np.array_equal(graph.pair_weights.pairs(), pairs), "its rows do not make its graph")
    return _read_position(head["place"], head.get("inode", 0))


def _read_position(place: Any, inode: int) -> ReadPosition:
    offset, lines, head, tail = place
    position = ReadPosition(int(offset), int(lines), base64.b64decode(head), base64.b64decode(tail), int(inode))
    require(max(len(position.tail), position.lines) <= position.offset < 2**62, "its read position is out of range")
    return position


def _table(head: Any) -> TableReader:
    table = TableReader(**head)
    columns = [table.source, table.target, *table.time]
    columns += [at for at in (table.end, table.weight, table.sign) if at is not None]
    width = len(require_texts(table.header)) if table.header else 2**16
    is_sound = (
        table.time and len(require_texts([table.separator])[0]) == 1 and table.decimal in (None, "point", "comma")
    )
    require(is_sound and all(type(at) is int and 0 <= at < width for at in columns), "its columns have the wrong form")
    return table


def _cutter_state(head: Any) -> CutterState:
    state = CutterState(**{key: value for key, value in head.items() if key != "leapt"})
    times = [state.origin or 0, state.moment, state.last_moment, state.last_end or 0]
    is_sound = type(state.span) is int and 0 <= state.span < 2**50 and float(state.reach or 0) > -np.inf
    is_sound = is_sound and state.last_moment <= state.moment
    require(is_sound and all(abs(time) <= LATEST for time in times), "its times are out of range")
    return state


def _entries(archive: Archive, title: str, nodes: int) -> Entries:
    pair = archive.get(f"{title}.pair", "<i8", None, (0, np.inf))
    u, v = np.divmod(pair, 2**32)
    require((np.diff(pair) >= 0).all() and ((u < v) & (v < nodes)).all(), "its pairs are out of order")
    weight = archive.get(f"{title}.weight", "<f8", len(pair), (MIN_WEIGHT, MAX_SUMMED_WEIGHT))
    return Entries(pair, weight, archive.get(f"{title}.mark", "<f8", len(pair), (-LATEST, np.inf)))


def _put_rows(archive: Archive, title: str, rows: TimedRows) -> None:
    archive.put(f"{title}.ends", "<i4", np.r_[rows.u, rows.v])
    for column in ("weight", "time", "end", "removes", "line"):
        archive.put(f"{title}.{column}", "<i8" if column in ("removes", "line") else "<f8", getattr(rows, column))


def _get_rows(archive: Archive, title: str, nodes: int) -> TimedRows:
    line = archive.get(f"{title}.line", "<i8")
    u, v = archive.get(f"{title}.ends", "<i4", 2 * len(line), (0, nodes - 1)).reshape(2, len(line))
    require((u != v).all(), "it holds a self-loop")
    weight = archive.get(f"{title}.weight", "<f8", len(line), (MIN_WEIGHT, MAX_WEIGHT))
    time = archive.get(f"{title}.time", "<f8", len(line), (-LATEST, LATEST))
    end = archive.get(f"{title}.end", "<f8", len(line))
    require(not (end < time).any(), "a row ends before it starts")
    return TimedRows(u, v, weight, time, end, archive.get(f"{title}.removes", "<i8", len(line)) > 0, line)
