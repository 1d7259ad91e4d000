"""From the user's graphs and partitions to checked arrays of node numbers, and back."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, simple_graph
from incrse.base.errors import InputError
from incrse.base.node_index import NodeIndex

Partition = Mapping[Any, Any] | Iterable[Iterable[Any]]


class TreePath(tuple[Hashable, ...]):
    """A node's groups in a tree, coarsest first. With these as its labels, a tree goes wherever a partition does."""


def read_arcs(graph: Any) -> tuple[NodeIndex, Edges]:
    """The edges of a networkx graph, a sparse matrix or a table, as they are listed, without self-loops."""
    if hasattr(graph, "is_multigraph"):
        node_index = NodeIndex(graph)
        return node_index, node_index.read_edges(iter(graph.edges(data="weight", default=1.0)))
    if hasattr(graph, "tocoo"):
        return _read_matrix(graph)
    if not isinstance(graph, Iterable) or isinstance(graph, str | bytes):
        raise InputError(f"Expected a networkx graph or an array of edges, not {type(graph).__name__}.")
    node_index = NodeIndex()
    return node_index, node_index.read_edges(graph)


def _read_matrix(matrix: Any) -> tuple[NodeIndex, Edges]:
    """The nodes are the rows' numbers. A matrix that is symmetric, but for rounding, gives each edge once."""
    if matrix.shape != (matrix.shape[0],) * 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must be square and real, not {matrix.shape} of {matrix.dtype}.")
    matrix = matrix.astype(np.float64).tocsr()
    entries = matrix.tocoo()
    is_symmetric = np.isfinite(entries.data).all() and (abs(matrix - matrix.T) > 1e-12 * abs(matrix)).nnz == 0
    keep = (entries.data != 0) & (entries.row < entries.col if is_symmetric else entries.row != entries.col)
    node_index = NodeIndex(range(matrix.shape[0]))
    return node_index, node_index.read_edges(np.column_stack([entries.row, entries.col, entries.data])[keep])


def read_graph(graph: Any, *, in_order: bool = False) -> tuple[NodeIndex, Edges]:
    """As `read_arcs`, with all the arcs between two nodes as one edge.

    With `in_order` the nodes are numbered by `ranks`, so that nothing depends on how the edges were listed.
    """
    node_index, arcs = read_arcs(graph)
    if in_order:
        rank = ranks(node_index.names)
        node_index = NodeIndex(map(node_index.names.__getitem__, np.argsort(rank).tolist()))
        arcs = Edges(rank[arcs.u], rank[arcs.v], arcs.weight)
    return node_index, simple_graph(arcs)


def ranks(names: Sequence[Any]) -> Ints:
    """The place of each node among them all. Texts, and nodes that cannot be compared, go by length and text."""
    order = None
    if not all(isinstance(name, str | frozenset) for name in names):
        with suppress(TypeError, ValueError):
            order = sorted(range(len(names)), key=names.__getitem__)
    if order is None:
        keys = [(len(text), text, type(name).__name__) for name, text in zip(names, map(_text, names), strict=True)]
        order = sorted(range(len(names)), key=keys.__getitem__)
    return np.argsort(order).astype(np.int32)


def _text(name: Any) -> str:
    """A text that is the same in every process: not an address in memory, nor a set in the order of its hashes."""
    if isinstance(name, frozenset):
        return str(sorted(map(_text, name)))
    return "" if type(name).__repr__ is object.__repr__ else str(name)


def read_partition(partition: Partition, names: Sequence[Hashable], edges: Edges, *, partial: bool = False) -> Ints:
    """The community of each node that has edges, and −1 for the others.

    Sets get ids by position, and labels by their sorted order. Nodes that are not in the graph are ignored.
    A `partial` partition may leave nodes out, which get −1 too. But if it names nodes, one must be in the graph.
    """
    labels = labels_of(partition)
    wanted = np.flatnonzero(edges.degrees(len(names))).tolist()
    present = [number for number in wanted if names[number] in labels]
    if len(present) < len(wanted) and (not partial or (labels and not present)):
        missing = next(names[number] for number in wanted if names[number] not in labels)
        raise InputError(
            f"The partition has no community for the node {missing!r}{'' if present else ', nor any other'}."
        )
    used = [labels[names[number]] for number in present]
    if hasattr(partition, "items"):
        try:
            distinct = list(dict.fromkeys(used))
        except TypeError:
            raise InputError("A partition that is a mapping must go from each node to its label.") from None
        with suppress(TypeError):  # labels that cannot be compared keep the order of the nodes
            distinct = sorted(distinct, key=lambda label: (len(label), label) if isinstance(label, str) else label)
        used = list(map({label: number for number, label in enumerate(distinct)}.__getitem__, used))
    membership = np.full(len(names), -1, np.int32)
    membership[present] = used
    return membership


def labels_of(partition: Any) -> dict[Hashable, Any]:
    """A partition of either form, or a tree, as a node-to-label mapping."""
    if hasattr(partition, "_paths"):
        return dict(partition._paths())
    if hasattr(partition, "items"):
        return dict(partition.items())
    labels: dict[Hashable, int] = {}
    try:
        for label, members in enumerate(partition):
            for node in members:
                if node in labels:
                    raise InputError(f"The partition holds the node {node!r} twice.")
                labels[node] = label
    except TypeError:
        raise InputError("A partition must be a list of sets of nodes, or a node-to-label mapping.") from None
    return labels


def members_by_group(membership: Ints, names: Sequence[Hashable]) -> dict[int, set[Hashable]]:
    """The names of the members of each community, by id."""
    communities: dict[int, set[Hashable]] = {}
    numbers = np.flatnonzero(membership[: len(names)] >= 0)
    for number, community in zip(numbers.tolist(), membership[numbers].tolist(), strict=True):
        communities.setdefault(community, set()).add(names[number])
    return dict(sorted(communities.items()))
