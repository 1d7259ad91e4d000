"""Runs and trackers as ".incrse" files, from which they come back whole."""

from typing import Any

from incrse.base.arrays import Edges
from incrse.base.errors import InputError
from incrse.engine.settings import Settings
from incrse.engine.tracker import Tracker, state_of, tracker_of
from incrse.engine.tracker_state import TrackerState
from incrse.reading.unpacking import File, open_files
from incrse.runs.recording import settings_of
from incrse.runs.run import Run
from incrse.static.encoding_tree import EncodingTree
from incrse.static.fixed_nodes import read_fixed
from incrse.storage.archive import Archive, open_archive
from incrse.storage.archived_graph import get_graph, put_graph
from incrse.storage.archived_steps import get_steps, put_steps
from incrse.storage.dataframe_json import frame_from_json, frame_to_json
from incrse.storage.node_json import node_to_json, nodes_from_json
from incrse.storage.settings_json import needs_later_version, settings_from_json, settings_to_json

_STATE = {"u": "<i4", "v": "<i4", "weight": "<f8", "membership": "<i4", "parent": "<i4", "wear": "<f8"}


def run_bytes(run: Run) -> bytes:
    archive = _archive({"title": run.title}, settings_of(run))
    if run.choice is not None:
        archive.head["choice"] = frame_to_json(run.choice)
    put_graph(archive, run.graph)
    put_steps(archive, run.steps)
    return archive.to_bytes("run")


def load_run(source: Any) -> Run:
    name, content = _file(source)
    with open_archive(name, content, "run") as archive:
        graph, settings = get_graph(archive, name), settings_from_json(archive.head["settings"])
        run = Run(graph, get_steps(archive, graph, settings.height), settings, str(archive.head["title"]))
        read_fixed(settings.fixed, graph.nodes)
        if "choice" in archive.head:
            run.choice = frame_from_json(archive.head["choice"])
        return run


def tracker_bytes(tracker: Tracker) -> bytes:
    tracker_state, names, settings = state_of(tracker)
    archive = _archive({}, settings)
    archive.head["nodes"] = [node_to_json(node) for node in names]
    put_tracker_state(archive, tracker_state)
    return archive.to_bytes("tracker")


def load_tracker(source: Any) -> Tracker:
    name, content = _file(source)
    with open_archive(name, content, "tracker") as archive:
        names, settings = nodes_from_json(archive.head["nodes"]), settings_from_json(archive.head["settings"])
        tracker_state = get_tracker_state(archive, len(names), settings.height)
    return tracker_of(tracker_state, names, settings)


def put_tracker_state(archive: Archive, tracker_state: TrackerState) -> None:
    edges, tree, wear = tracker_state
    for (column, kind), values in zip(_STATE.items(), (*edges, *tree[:2], wear), strict=True):
        archive.put(f"standing.{column}", kind, values)


def get_tracker_state(archive: Archive, nodes: int, height: int) -> TrackerState:
    """Checked, so that the kernels can work on it."""
    u, v, weight, membership, parent, wear = (
        archive.get(f"standing.{column}", kind, nodes if column == "membership" else None)
        for column, kind in _STATE.items()
    )
    tracker_state = TrackerState(Edges(u, v, weight), EncodingTree(membership, parent, height), wear)
    tracker_state.check()
    return tracker_state


def _archive(head: dict[str, Any], settings: Settings) -> Archive:
    archive = Archive(head | {"settings": settings_to_json(settings)})
    if needs_later_version(settings):
        archive.needs_version(2)
    return archive


def _file(source: Any) -> File:
    first, *others = open_files([source])
    if others:
        raise InputError(f"{getattr(source, 'name', source)} holds several files, and saved work is one.")
    return first
