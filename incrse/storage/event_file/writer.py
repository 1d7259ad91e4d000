"""Writing a dynamic graph as an event file."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from incrse.base.arrays import pair_keys
from incrse.base.formula_guard import guard
from incrse.base.graph_input import TreePath
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.known_groups import Groups
from incrse.graph.node_order import distinct_names
from incrse.storage.event_file import HEADER, SEPARATE, WITHOUT_HINDSIGHT


def event_file_bytes(graph: DynamicGraph) -> bytes:
    names = [guard(name) for name in distinct_names(graph.nodes)]
    is_tree = any(isinstance(label, TreePath) for label in (graph.partition or {}).values())
    groupings = graph.groupings if len(graph.groupings) > bool(graph.groups) else {}
    is_plain = not (graph.directed or graph.display or groupings or is_tree) and graph.ages is None
    version = 3 if graph.without_hindsight else 1 if is_plain else 2
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerows([[f"# incrse events, version {version}{SEPARATE if graph.separate else ''}"], HEADER])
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
    ages = (graph.without_hindsight or graph).ages
    for number, label in enumerate(graph.labels):
        date = "" if graph.dates is None else guard(np.datetime_as_string(graph.dates[number], "auto"))
        yield ["snapshot", guard(label), date, number, "" if ages is None else _exact(ages[number])]
        batch, ended = graph.batch(number), edges.take(by_end[stops[number] : stops[number + 1]])
        u, v, _ = ended if graph.ages is None else batch.take(batch.weight == 0)
        yield from (["remove", names[a], names[b], number, ""] for a, b in zip(u, v, strict=True))
        rows = zip(*(column.tolist() for column in batch), strict=True)
        yield from (["add", names[a], names[b], number, _exact(weight)] for a, b, weight in rows if weight)
        if graph.without_hindsight is not None:
            rows = zip(*(column.tolist() for column in graph.without_hindsight.batch(number)), strict=True)
            yield from ([WITHOUT_HINDSIGHT, names[a], names[b], number, _exact(weight)] for a, b, weight in rows)


def _group_rows(kind: str, title: str, groups: Groups, names: list[str]) -> Iterator[list[object]]:
    for number, codes in enumerate(groups.codes.tolist()):
        known = ((name, code) for name, code in zip(names, codes, strict=True) if code >= 0)
        yield from ([kind, name, guard(groups.names[code]), number, title] for name, code in known)


def _exact(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
