"""What the nodes of a graph are called, and what else is known of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from numbers import Real

import numpy as np

from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.tables.grid import WIDEST


def choose_names(graph: ParsedGraph, ids: list[Hashable]) -> tuple[list[Hashable], str | None]:
    """What the nodes go by, and the attribute that it comes from: labels if all differ, or else ids."""
    everyone = list(dict.fromkeys([*graph.nodes, *ids]))
    for title in graph.label_titles:
        labels = {node: graph.normalised(graph.text(values.get(title))) for node, values in graph.nodes.items()}
        counts = Counter(labels.values())
        if 2 * len(counts.keys() - {""}) <= len(labels) - counts[""] or not (graph.positional or all(counts)):
            continue  # there are none, or they are kinds of nodes rather than names
        if graph.positional:
            labels = {n: f"{label} ({n})" if label and counts[label] > 1 else label for n, label in labels.items()}
        if len({labels.get(node) or node for node in everyone}) == len(everyone):
            return [labels.get(node) or node for node in ids], title
    return ids, None


def report_on_listing(graph: ParsedGraph, ids: list[Hashable], report: ImportReport) -> None:
    """Tells of nodes that the file does not list, or lists twice."""
    if graph.nodes and not graph.positional and (unlisted := [id_ for id_ in ids if id_ not in graph.nodes]):
        report.remark(f"{len(unlisted):,} nodes are named only by edges, such as {str(unlisted[0])[:60]!r}.")
    if repeated := graph.repeated_nodes:
        more = f", and so do {len(repeated) - 1:,} more" * (len(repeated) > 1)
        report.warn(f"{repeated[0]}{more}. That is one node, with the later attributes.")


def attributes_of(
    graph: ParsedGraph, names: dict[Hashable, Hashable], label: str | None
) -> dict[str, dict[Hashable, str]]:
    """The plain values of the nodes that have `names`, by title and then by name. The `label` is their name."""
    attributes = defaultdict[str, dict[Hashable, str]](dict)
    for node, name in names.items():
        for title, value in graph.nodes.get(node, {}).items():
            plain = isinstance(value, str | Real | np.generic) and value == value and value != ""
            if plain and title != label and ((text := graph.text(title)) in attributes or len(attributes) < WIDEST):
                attributes[text][name] = graph.text(value)
    return dict(attributes)
