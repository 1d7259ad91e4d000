"""A dynamic graph in an archive."""

import dataclasses
from collections.abc import Hashable
from typing import Any

import numpy as np

from incrse.base import limits
from incrse.base.arrays import Edges, pair_keys
from incrse.base.node_index import MAX_WEIGHT
from incrse.graph.clock import LATEST
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.fading import check_ages
from incrse.graph.import_report import ImportReport, LeftOut
from incrse.graph.known_groups import Groups
from incrse.reading.options import ReadOptions
from incrse.storage.archive import Archive, open_archive, require, require_texts
from incrse.storage.node_json import node_from_json, node_to_json, nodes_from_json

MAX_SUMMED_WEIGHT = 1e8 * MAX_WEIGHT
"""An edge's weight is a sum over rows, so it can pass the limit for one."""


def put_graph(archive: Archive, graph: DynamicGraph) -> None:
    _put_changes(archive, "graph", graph)
    if graph.without_hindsight is not None:
        _put_changes(archive, "without_hindsight", graph.without_hindsight)
    if graph.dates is not None:
        archive.put("graph.dates", "<i8", graph.dates.astype("datetime64[ms]").astype(np.int64))
    groupings = [(title, groups) for title, groups in [(None, graph.groups), *graph.groupings.items()] if groups]
    for number, (_, groups) in enumerate(groupings):
        archive.put(f"graph.groups.{number}", "<i4", groups.codes)
    known = graph.partition
    archive.head["graph"] = {
        "name": graph.name,
        "labels": graph.labels,
        "nodes": [node_to_json(node) for node in graph.nodes],
        "display": graph.display,
        "separate": bool(graph.separate),
        "opening": graph.opening,
        "attributes": graph.attributes,
        "partition": known
        and [[at, node_to_json(known[n], "label")] for at, n in enumerate(graph.nodes) if n in known],
        "groups": [{"title": title, "names": groups.names, "rows": len(groups.codes)} for title, groups in groupings],
        "report": graph.report and _report_as_json(graph.report),
    }


def _put_changes(archive: Archive, title: str, graph: DynamicGraph) -> None:
    changes, start = graph.changes()
    for column, kind, values in zip(("u", "v", "weight"), ("<i4", "<i4", "<f8"), changes, strict=True):
        archive.put(f"{title}.{column}", kind, values)
    archive.put(f"{title}.snapshot", "<i4", start)
    if graph.ages is not None:
        archive.put(f"{title}.ages", "<f8", graph.ages)


def _get_changes(archive: Archive, title: str, name: str, nodes: list[Hashable]) -> DynamicGraph:
    head = archive.head["graph"]
    labels = require_texts(head["labels"])
    require(count := len(labels), "it has no snapshots")
    start = archive.get(f"{title}.snapshot", "<i4", None, (0, count - 1))
    u, v = (archive.get(f"{title}.{end}", "<i4", len(start), (0, len(nodes) - 1)) for end in "uv")
    weight = archive.get(f"{title}.weight", "<f8", len(start), (0, MAX_SUMMED_WEIGHT))
    ages = check_ages(archive.get(f"{title}.ages", "<f8", count), name) if f"{title}.ages" in archive else None
    # Numbers stand in for the nodes, so that they keep the order that the steps were recorded in.
    graph = DynamicGraph(range(len(nodes)), Edges(u, v, weight), start, labels, name=str(head["name"]), ages=ages)
    require(len(graph.nodes) == len(nodes), "one of its nodes never has an edge")
    graph.nodes = nodes
    return graph


def get_graph(archive: Archive, name: str) -> DynamicGraph:
    head = archive.head["graph"]
    nodes = nodes_from_json(head["nodes"])
    graph = _get_changes(archive, "graph", name, nodes)
    graph.separate = bool(head.get("separate"))
    if (opening := head.get("opening")) is not None:
        require(abs(opening) <= LATEST, "its first span begins at no time")
        graph.opening = float(opening)
    for title, values in head.get("attributes", {}).items():
        require_texts([value or "" for value in values], len(nodes))
        graph.attributes[title] = [None if value is None else value or "" for value in values]
    if "without_hindsight.ages" in archive:
        graph.without_hindsight = _get_changes(archive, "without_hindsight", name, nodes)
    if "graph.dates" in archive:
        graph.dates = archive.get("graph.dates", "<i8", len(graph), (-1e15, 1e15)).astype("datetime64[ms]")
    graph.display = require_texts(head["display"], len(nodes)) if head["display"] else None
    graph.partition = (
        {nodes[at]: node_from_json(label) for at, label in head["partition"]} if head["partition"] else None
    )
    graph.report = _report_of(head["report"]) if head["report"] else None
    for number, entry in enumerate(head["groups"]):
        names, rows = require_texts(entry["names"]), entry["rows"]
        require(0 < rows <= limits.max_rows(), "its known groups have no rows")
        codes = archive.get(f"graph.groups.{number}", "<i4", rows * len(nodes), (-1, len(names) - 1))
        groups = Groups(names, codes.reshape(rows, len(nodes)))
        if entry["title"] is None:
            graph.groups = groups
        else:
            graph.groupings[str(entry["title"])] = groups
    return graph


def read_events(name: str, content: bytes, options: ReadOptions, report: ImportReport) -> Events:
    """The graph of a saved run, for `incrse.load`."""
    with open_archive(name, content, "run") as archive:
        graph = get_graph(archive, name)
    report.layout = "saved run"
    report.rows += len(graph.changes()[1])
    return stored_events(graph, options, report)


def _report_as_json(report: ImportReport) -> dict[str, Any]:
    plain = {
        key: getattr(report, key) for key in ("columns", "rows", "pairs", "merged", "remarks", "layout", "warnings")
    }
    return plain | {"left_out": {reason: dataclasses.asdict(entry) for reason, entry in report.left_out.items()}}


def _report_of(head: Any) -> ImportReport:
    return ImportReport(
        columns={role: str(title) for role, title in head["columns"].items()},
        rows=int(head["rows"]),
        pairs=int(head["pairs"]),
        merged=int(head["merged"]),
        left_out={why: LeftOut(int(e["count"]), require_texts(e["places"])) for why, e in head["left_out"].items()},
        remarks=require_texts(head["remarks"]),
        layout=str(head["layout"]),
        warnings=require_texts(head["warnings"]),
    )


def stored_events(graph: DynamicGraph, options: ReadOptions, report: ImportReport) -> Events:
    """What a reader returns for a file that holds a whole graph."""
    changes, start = graph.changes()
    if options.weights == "none":
        graph = graph.with_changes(changes._replace(weight=np.sign(changes.weight)), start, graph.directed, None)
    report.pairs = len(np.unique(pair_keys(changes.u, changes.v)))
    none = changes.take(slice(0))
    return Events(graph.nodes, none, time=none.weight, labels=graph.labels, stored=graph)
