"""Saving runs, trackers, graphs and cases."""

import gzip
import os
from pathlib import Path

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.debugging.case import Case
from incrse.engine.tracker import Tracker
from incrse.export.gexf import gexf_bytes
from incrse.export.tables import csv_bytes, table_of, xlsx_bytes
from incrse.graph.dynamic import DynamicGraph
from incrse.reading.magic_bytes import is_saved
from incrse.reading.unpacking import saved_size
from incrse.runs.run import Run
from incrse.storage.archive import SUFFIX
from incrse.storage.atomic_write import write_atomically
from incrse.storage.case_file import case_bytes
from incrse.storage.event_file.writer import event_file_bytes
from incrse.storage.run_file import run_bytes, tracker_bytes

Saveable = Run | Tracker | DynamicGraph | Case

_SUFFIXES = {
    Run: (".html", ".csv", ".xlsx", ".gexf", ".png", ".svg", ".gif", SUFFIX),
    Tracker: (SUFFIX,),
    DynamicGraph: (".csv",),
    Case: (".json",),
}
_SHEETS = ("snapshots", "memberships", "moves", "switches", "nodes", "confidence")


def save(
    thing: Saveable,
    path: str | os.PathLike[str],
    *,
    table: str | None = None,
    snapshot: int = -1,
    level: int | None = None,
) -> None:
    """Write a file, of the kind that its name says. A further ".gz" compresses it.

    A run: ".incrse" (all of it, for `Run.load`), ".html" (the player and its charts), ".gif", ".png" or ".svg"
    (of `snapshot`), ".gexf", ".csv" (the `table` "snapshots", "memberships", "moves", "switches", "nodes",
    "confidence" or "turning-points") or ".xlsx" (that table, or all but the last). The confidence is that of
    `snapshot`. `level` picks one level of a tree for it and for the memberships.

    A tracker: ".incrse", for `Tracker.load`. A dynamic graph: ".csv", an event file that `incrse.load` reads
    back. A case: ".json". If writing fails, a file that was there stays.
    """
    path = Path(path)
    content = render(thing, checked_suffix(type(thing), path), table, snapshot, level)
    write_atomically(path, _gzipped(content) if path.suffix.lower() == ".gz" else content)


def checked_suffix(kind: type, path: Path) -> str:
    """The suffix that says what to write, if it suits this kind of thing and the folder exists."""
    if kind not in _SUFFIXES:
        raise InputError(f"Only a run, a tracker, a dynamic graph or a case can be saved, not a {kind.__name__}.")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix not in _SUFFIXES[kind]:
        raise InputError(f"{path}: the name must end in {' or '.join(_SUFFIXES[kind])}.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}.")
    return suffix


def render(
    thing: Saveable, suffix: str, table: str | None = None, snapshot: int = -1, level: int | None = None
) -> bytes:
    """The content of the file that `save` writes for a suffix."""
    if isinstance(thing, Case):
        return case_bytes(thing)
    if isinstance(thing, DynamicGraph):
        return event_file_bytes(thing)
    if isinstance(thing, Tracker):
        return tracker_bytes(thing)
    if suffix == ".html":
        from incrse.view.document import document  # Plotly is loaded only for those who want pictures

        return document(thing).encode()
    if suffix in (".png", ".svg", ".gif"):
        from incrse.view.stills import images

        return images.gif(thing) if suffix == ".gif" else getattr(images, suffix[1:])(thing, snapshot)
    if suffix == ".xlsx":
        return xlsx_bytes({name: table_of(thing, name, level, snapshot) for name in ([table] if table else _SHEETS)})
    if suffix == ".csv":
        return csv_bytes(table_of(thing, table or "snapshots", level, snapshot))
    return gexf_bytes(thing) if suffix == ".gexf" else run_bytes(thing)


def _gzipped(content: bytes) -> bytes:
    """Saved work that would pack as tightly as a bomb does, and so be refused, is not compressed."""
    packed = gzip.compress(content, mtime=0)
    if is_saved(content) and len(packed) < limits.least_file_size(saved_size(content)):
        return gzip.compress(content, 0, mtime=0)
    return packed
