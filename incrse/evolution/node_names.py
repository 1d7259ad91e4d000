"""What to call nodes, in tables and in sentences."""

from collections.abc import Hashable

import pandas as pd

from incrse.base.arrays import Ints
from incrse.base.errors import InputError
from incrse.base.words import joined, listing, shortened
from incrse.graph.dynamic import DynamicGraph


def node_names(graph: DynamicGraph) -> list[str]:
    """The text to show for each node."""
    return graph.display or list(map(str, graph.nodes))


def node_number(graph: DynamicGraph, node: Hashable) -> int:
    """The position of a node, given as it is, as its text or number (1 for "1"), or by the name that only it shows."""
    if node in graph.nodes:
        return graph.nodes.index(node)
    for texts in (list(map(str, graph.nodes)), graph.display or []):
        if texts.count(str(node)) == 1:
            return texts.index(str(node))
    raise InputError(f"There is no node {node!r} in this graph.")


def node_column(graph: DynamicGraph, numbers: Ints) -> pd.Series:
    """Some nodes, as a column of a table."""
    return pd.Series([graph.nodes[number] for number in numbers.tolist()], dtype=object)


def name_column(graph: DynamicGraph, numbers: Ints) -> pd.Series:
    shown = graph.display or graph.nodes
    return pd.Series([str(shown[number]) for number in numbers.tolist()], dtype=str)


def some_nodes(names: list[str], most: int) -> str:
    """Such as "Texas and Oklahoma", to open a sentence. Bare numbers would read as counts: "Nodes 4 and 7"."""
    short = [shortened(name, 40) for name in names]
    return listing(short, "Node", most) if names[0][:1].isdigit() else joined(short, most)
