"""A follower and its place in the input, saved together, so that it can be killed at any moment."""

import base64
import dataclasses
import os
from pathlib import Path
from typing import Any

import numpy as np

from incrse.base import limits
from incrse.base.arrays import pair_keys
from incrse.base.errors import InputError
from incrse.base.numbering import MAX_WEIGHT, MIN_WEIGHT
from incrse.engine.stepper import Stepper
from incrse.evolution.change_points.online import Watcher
from incrse.graph.clock import LATEST
from incrse.live.follower import Follower
from incrse.live.ledger import Entries
from incrse.live.streams import Bookmark
from incrse.live.table import Table, TimedRows, join_rows
from incrse.live.timeline import Position
from incrse.live.times import TimeReader
from incrse.storage.archive import Archive, opened, require, texts
from incrse.storage.graph_file import MOST_WEIGHT
from incrse.storage.run_file import get_tracker_state, put_tracker_state
from incrse.storage.writing import write_whole

_DIGITS = 20
_COUNTS = ("snapshots", "rows", "left_out")
_OPTIONS = (
    "source", "target", "time", "end", "weights", "every", "window", "half_life", "skip_empty",
    "strategy", "initial", "max_iterations", "wake", "seed", "height",
)  # fmt: skip
"""What must stay the same when a follower resumes."""


class Checkpoint:
    """Saving takes time, so it is not done for each row. The zip's comment, which ends the file, is rewritten in
    place to count the rows `printed`. Those between the last save and a kill are then worked out again, in silence.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.printed = path, 0

    def save(self, follower: Follower, place: Bookmark) -> None:
        archive = Archive({"options": _options(follower), "has_begun": follower.has_begun})
        if follower.has_begun:
            _put(archive, follower, place)
        write_whole(self.path, archive.to_bytes("checkpoint", self._count()))

    def note_printed(self, count: int) -> None:
        self.printed = count
        try:
            with self.path.open("r+b", buffering=0) as file:
                file.seek(-_DIGITS, os.SEEK_END)
                file.write(self._count())
        except OSError as error:
            raise InputError(f"{self.path}: could not be written ({error.strerror or error}).") from None

    def _count(self) -> bytes:
        return b"%0*d" % (_DIGITS, self.printed)

    def resume(self, follower: Follower) -> Bookmark:
        """Bring a new follower to where the saved one stood. Without a file, that is the beginning."""
        name = str(self.path)
        if not self.path.exists():
            self.save(follower, Bookmark())
            return Bookmark()
        try:
            limits.check_bytes(name, self.path.stat().st_size)
            content = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"{name}: {error.strerror or error}.") from None
        with opened(name, content, "checkpoint") as archive:
            self.printed = int(content[-_DIGITS:])
            if not archive.head["has_begun"] and not self.printed:  # perhaps the options were at fault
                self.save(follower, Bookmark())
                return Bookmark()
            for option, value in _options(follower).items():
                if (saved := archive.head["options"][option]) != value:
                    flag = "--" + option.removeprefix("max_").replace("_", "-")
                    was = f"without {flag}" if saved is None or saved is False else f"with {flag} {saved}"
                    was = was.removesuffix(" True")
                    raise InputError(f"{name} was made {was}. Give the same options, or another checkpoint.")
            return _get(archive, name, follower) if archive.head["has_begun"] else Bookmark()


def _options(follower: Follower) -> dict[str, Any]:
    given = vars(follower.reading) | vars(follower.cutting) | vars(follower.settings)
    return {option: given[option] for option in _OPTIONS}


def _put(archive: Archive, follower: Follower, place: Bookmark) -> None:
    graph, waiting = follower.graph, join_rows(follower.timeline.waiting)
    archive.head |= {key: getattr(follower, key) for key in (*_COUNTS, "first_row", "is_new_file")} | {
        "place": [place.offset, place.lines, *(base64.b64encode(part).decode() for part in (place.head, place.tail))],
        "table": dataclasses.asdict(follower.table),
        "examples": follower.times.examples,
        "position": dataclasses.asdict(follower.timeline.position),
        "age": graph.age,
        "nodes": list(graph.names),
    }
    archive.put("waiting.ends", "<i4", np.r_[waiting.u, waiting.v])
    for column in ("weight", "time", "end", "removes", "line"):
        archive.put(f"waiting.{column}", "<i8" if column in ("removes", "line") else "<f8", getattr(waiting, column))
    for title, entries in (("rows", graph.ledger.rows), ("faded", graph.ledger.faded)):
        for column, values in entries._asdict().items():
            archive.put(f"{title}.{column}", "<i8" if column == "pair" else "<f8", values)
    for key, values in follower.watcher.state().items():
        archive.put(f"watcher.{key}", values.dtype.newbyteorder("<").str, values)
    if graph.stepper is not None:
        put_tracker_state(archive, graph.stepper.tracker_state())


def _get(archive: Archive, name: str, follower: Follower) -> Bookmark:
    head = archive.head
    table, position = _table(head["table"]), _position(head["position"])
    times = TimeReader(texts(head["examples"]), follower.reading, table.separator, lambda _: name)
    nodes = texts(head["nodes"])
    entries = [_entries(archive, title, len(nodes)) for title in ("rows", "faded")]
    follower.begin(table, times, position, [_waiting(archive, len(nodes))], *entries)
    follower.snapshots, follower.rows, follower.left_out = (int(head[key]) for key in _COUNTS)
    follower.first_row, follower.is_new_file = str(head["first_row"]), bool(head["is_new_file"])
    kinds = {key: values.dtype.newbyteorder("<").str for key, values in follower.watcher.state().items()}
    follower.watcher = Watcher({key: archive.get(f"watcher.{key}", kind) for key, kind in kinds.items()})

    graph = follower.graph
    graph.know(nodes)
    graph.age = float(head["age"])
    require((graph.keys[:-1] < graph.keys[1:]).all(), "its nodes are out of order")
    is_past = 0 <= graph.age <= follower.timeline.ages()[0] and (graph.ledger.faded.mark <= graph.age).all()
    require(is_past, "its ages are out of range")
    pairs = np.zeros(0, np.int64)
    if follower.snapshots:
        tracker_state = get_tracker_state(archive, name, len(nodes), follower.settings.height)
        graph.stepper = Stepper.resume(tracker_state, graph.names, follower.settings)
        pairs = pair_keys(*tracker_state.edges[:2])
    require(np.array_equal(graph.ledger.pairs(), pairs), "its rows do not make its graph")
    offset, lines, top, tail = head["place"]
    place = Bookmark(int(offset), int(lines), base64.b64decode(top), base64.b64decode(tail))
    require(len(place.tail) <= place.offset < 2**62 and 0 <= place.lines <= place.offset, "its place is out of range")
    return place


def _table(head: Any) -> Table:
    table = Table(**head)
    columns = [
        table.source,
        table.target,
        *table.time,
    ]
    columns += [at for at in (table.end, table.weight, table.sign) if at is not None]
    width = len(texts(table.header)) if table.header else 2**16
    is_sound = table.time and len(texts([table.separator])[0]) == 1 and table.decimal in (None, "point", "comma")
    require(is_sound and all(type(at) is int and 0 <= at < width for at in columns), "its columns have the wrong form")
    return table


def _position(head: Any) -> Position:
    position = Position(**head)
    times = [position.origin or 0, position.moment, position.last_moment, position.last_end or 0]
    is_sound = type(position.span) is int and 0 <= position.span < 2**50 and float(position.reach or 0) > -np.inf
    require(is_sound and all(abs(time) <= LATEST for time in times), "its times are out of range")
    return position


def _entries(archive: Archive, title: str, nodes: int) -> Entries:
    pair = archive.get(f"{title}.pair", "<i8", None, (0, np.inf))
    u, v = np.divmod(pair, 2**32)
    require((np.diff(pair) >= 0).all() and ((u < v) & (v < nodes)).all(), "its pairs are out of order")
    weight = archive.get(f"{title}.weight", "<f8", len(pair), (MIN_WEIGHT, MOST_WEIGHT))
    return Entries(pair, weight, archive.get(f"{title}.mark", "<f8", len(pair), (-LATEST, np.inf)))


def _waiting(archive: Archive, nodes: int) -> TimedRows:
    line = archive.get("waiting.line", "<i8")
    u, v = archive.get("waiting.ends", "<i4", 2 * len(line), (0, nodes - 1)).reshape(2, len(line))
    require((u != v).all(), "it holds a self-loop")
    return TimedRows(
        u,
        v,
        archive.get("waiting.weight", "<f8", len(line), (MIN_WEIGHT, MAX_WEIGHT)),
        archive.get("waiting.time", "<f8", len(line), (-LATEST, LATEST)),
        archive.get("waiting.end", "<f8", len(line)),
        archive.get("waiting.removes", "<i8", len(line)) > 0,
        line,
    )
