"""What is known about a graph's nodes: names to show, known groups and an initial partition."""

import copy
import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.graph_input import labels_of, read_partition
from incrse.base.words import count_of
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ImportReport
from incrse.reading.file_types import parse_file
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.numbers import looks_like_number
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.node_data import group_table
from incrse.reading.tables.parsers import frames
from incrse.reading.unpacking import File, open_files

_NAME_WORDS = ("label", "name", "fullname", "displayname", "title")
_MOST_GROUPS = 1000


def add_node_attributes(graph: DynamicGraph, attributes: Mapping[str, Mapping[Hashable, Any]]) -> None:
    """Takes names to show, and known groups to choose from, out of the nodes' attributes, and keeps the rest."""
    groupings, names = dict(graph.groupings), {}
    for title, values in attributes.items():
        known = [str(values[node]) for node in graph.nodes if node in values]
        count, word = len(set(known)), header_words.word(title)
        if word in _NAME_WORDS and count > len(known) / 2:
            names[word] = values
        elif 1 < count <= min(_MOST_GROUPS, len(known) - 1, max(len(known) / 2, 4)) and not _is_measure(title, known):
            groups = graph.with_groups({node: values[node] for node in graph.nodes if node in values}).groups
            groupings |= {title: groups} if groups else {}
    shown = next((names[word] for word in _NAME_WORDS if word in names), None)
    if shown:
        graph.display = [str(shown.get(node, node)) for node in graph.nodes]
    graph.groupings = groupings
    graph.attributes = graph.attributes | {
        title: [str(values[node]) if node in values else None for node in graph.nodes]
        for title, values in attributes.items()
        if title not in groupings and values is not shown and any(node in values for node in graph.nodes)
    }


def _is_measure(title: str, values: list[str]) -> bool:
    """Whether an attribute holds amounts, such as degrees, rather than the numbers of groups."""
    measured = {*header_words.parts_of(title)} & (header_words.AMOUNT_WORDS | {"degree", "size", "x", "y", "z"})
    numbers = all(map(looks_like_number, values[:300]))
    return numbers and bool(measured or any("." in value.removesuffix(".0") for value in values))


def with_partition_and_groups(
    graph: DynamicGraph, partition: Any = None, groups: Any = None, encoding: str | None = None
) -> DynamicGraph:
    """A copy of a graph with an initial partition, known groups, or both. Either may name one of its `groupings`."""
    graph = copy.copy(graph)
    graph.report = report = copy.deepcopy(graph.report) or ImportReport()
    if partition is not None:
        graph.partition = _labels(partition, graph, encoding, "--partition")[0]
        first = graph.batch(0)
        read_partition(graph.partition, graph.nodes, first, partial=True)
        if unplaced := sum(graph.nodes[node] not in graph.partition for node in np.union1d(first.u, first.v)):
            report.remark(f"The partition leaves out {count_of(unplaced, 'node')}, which the optimiser places.")
    if groups is not None:
        known = _labels(groups, graph, encoding, "--groups")
        graph = graph.with_groups(*known)
        covered, count = len(set().union(*known)), len(graph.nodes)
        if covered < count / 2:
            example = next(str(node) for node in graph.nodes if not any(node in labels for labels in known))
            report.warn(
                f"The known groups cover only {covered:,} of the {count:,} nodes, and not {example[:60]!r}, for one. "
                "Check that --groups names the nodes as the edges do."
            )
        elif covered < count:
            report.remark(f"{count - covered:,} of the {count:,} nodes have no known group.")
    elif graph.groupings and graph.groups is None:
        report.remark(f"Known groups on offer, for --groups: {', '.join(map(repr, list(graph.groupings)[:12]))}.")
    return graph


def _labels(table: Any, graph: DynamicGraph, encoding: str | None, option: str) -> list[dict[Hashable, Any]]:
    """The label of each node: one mapping, or one for each snapshot."""
    report = graph.report or ImportReport()
    if isinstance(table, str) and graph.groupings and not os.path.isfile(table):  # noqa: PTH113 (Path may raise)
        by_word = {header_words.word(title): groups for title, groups in graph.groupings.items()}
        groups = graph.groupings.get(table) or by_word.get(header_words.word(table))
        if groups is None:
            offered = ", ".join(map(repr, list(graph.groupings)[:12]))
            raise InputError(f"{option} {table[:200]!r} is neither a file nor one of the known groups: {offered}.")
        rows = groups.codes.tolist()
        return [{node: groups.names[c] for node, c in zip(graph.nodes, row, strict=True) if c >= 0} for row in rows]
    if isinstance(table, str | os.PathLike | File) or hasattr(table, "read"):
        grid = parse_file(
            open_files([table])[0],
            ReadOptions(encoding=encoding),
            ImportReport(remarks=report.remarks),
            group_table.is_side_header,
        )
    elif hasattr(table, "columns"):
        grid = frames.read_object(table, ReadOptions(layout="adjacency-list"), ImportReport())
    else:
        labels: Mapping[Any, Any] = labels_of(table)
        by_text = {str(node): label for node, label in labels.items()}  # nodes from a file are text
        named = (node for node in graph.nodes if node in labels or str(node) in by_text)
        return [{node: labels.get(node, by_text.get(str(node))) for node in named}]
    if not isinstance(grid, Grid):
        raise InputError("A partition or known groups must be a table of nodes and groups, and not a graph file.")
    snapshots, attributes = group_table.read_labels(grid, graph, report)
    if option == "--groups":
        add_node_attributes(graph, attributes)
    return snapshots
