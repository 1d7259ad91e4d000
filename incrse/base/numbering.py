"""From the user's nodes, graphs and partitions to checked arrays of numbers, and back."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import repeat
from numbers import Real
from operator import eq
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, fold, make_edges
from incrse.base.errors import InputError

Partition = Mapping[Any, Any] | Iterable[Iterable[Any]]

MIN_WEIGHT, MAX_WEIGHT = 1e-300, 1e290
"""Below the one, floats begin to lose digits; above the other, the sums of weights could overflow."""

_CHUNK = 1 << 18  # rows numbered at a time, so that a huge array is never all Python numbers at once
_FEW = 64  # numbers in an array; Python reads fewer sooner than NumPy can start
_NO_EDGES = make_edges()


class Lineage(tuple[Hashable, ...]):
    """A node's groups in a tree, coarsest first. With these as its labels, a tree goes wherever a partition does."""


class Numbering:
    """Numbers nodes from 0, in the order in which they are first seen."""

    def __init__(self, names: Iterable[Hashable] = ()) -> None:
        self.names = list(names)
        self._numbers = {name: number for number, name in enumerate(self.names)}
        # A shortcut past the dict for nodes that are small whole numbers: their numbers, or −1 if unknown.
        self._table = np.zeros(0, np.int32)
        if self.names and all(isinstance(name, int | np.integer) and 0 <= name < 2**31 for name in self.names):
            self._number_array(np.array(self.names, np.int64).reshape(-1, 1))

    def forget(self, count: int) -> None:
        """Keep only the first `count` nodes."""
        if len(self.names) > count:
            self._table[self._table >= count] = -1
        while len(self.names) > count:
            del self._numbers[self.names.pop()]

    def describe(self, edges: Edges, row: int) -> str:
        return repr((self.names[edges.u[row]], self.names[edges.v[row]]))

    def read_edges(self, rows: Any, *, weighted: bool = True) -> Edges:
        """The rows `(u, v)` or `(u, v, weight)` that are not self-loops."""
        if not isinstance(rows, (list, tuple)):
            rows = rows.to_numpy() if hasattr(rows, "to_numpy") else rows
            if isinstance(rows, np.ndarray):
                few = rows.dtype.kind in "iu" and rows.size < _FEW
                if rows.dtype.kind in "iuf" and rows.shape[1:] in ((2,), (3,)) and not few:
                    return self._read_array(rows, weighted)
                rows = rows.tolist()
        elif not rows:
            return _NO_EDGES
        names, weights = _split_rows(rows, weighted)
        ends = self._numbers_of(names)
        u, v = ends[0::2], ends[1::2]
        edges = Edges(np.array(u, np.int32), np.array(v, np.int32), np.array(weights, np.float64))
        return edges.take(edges.u != edges.v) if any(map(eq, u, v)) else edges

    def _read_array(self, rows: Any, weighted: bool) -> Edges:
        ends, weighted = self._number_array(rows[:, :2]), weighted and rows.shape[1] == 3
        edges = make_edges(ends[0::2], ends[1::2], rows[:, 2] if weighted else 1.0)
        if weighted and not (good := (edges.weight >= MIN_WEIGHT) & (edges.weight <= MAX_WEIGHT)).all():
            row = int(good.argmin())
            raise _bad_weight(self.describe(edges, row), float(edges.weight[row]))
        loops = edges.u == edges.v
        return edges.take(~loops) if loops.any() else edges

    def _number_array(self, ends: Any) -> Ints:
        if ends.dtype.kind == "f" and not np.isfinite(ends).all():
            row = ends[np.isfinite(ends).all(axis=1).argmin()]
            raise InputError(f"The edge {tuple(row.tolist())!r} has an end that is not a finite number.")
        if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == np.round(ends)).all():
            ends = ends.astype(np.int64)  # whole numbers that a column of weights made into floats
        chunks = range(0, max(len(ends), 1), _CHUNK)
        small = ends.dtype.kind != "f" and ends.size and ends.min() >= 0
        if not small or (top := int(ends.max())) > 8 * (len(self.names) + ends.size) + _CHUNK:
            return np.concatenate([self.number(ends[at : at + _CHUNK].ravel().tolist()) for at in chunks])
        if top >= len(self._table):
            self._table = np.concatenate([self._table, np.full(top + 1, -1, np.int32)])
        if len(ends) <= _CHUNK:
            return self._number_by_table(ends.ravel())
        return np.concatenate([self._number_by_table(ends[at : at + _CHUNK].ravel()) for at in chunks])

    def _number_by_table(self, names: Ints) -> Ints:
        numbers = self._table.take(names)
        if len(unknown := np.flatnonzero(numbers < 0)):
            distinct = list(dict.fromkeys(names[unknown].tolist()))
            self._table[distinct] = self.number(distinct)
            numbers[unknown] = self._table[names[unknown]]
        return numbers

    def number(self, names: list[Hashable]) -> Ints:
        return np.array(self._numbers_of(names), np.int32)

    def _numbers_of(self, names: list[Hashable]) -> list[int]:
        try:
            numbers = list(map(self._numbers.get, names, repeat(-1)))
        except TypeError as error:
            raise InputError(f"A node must be hashable: {error}.") from None
        for position in [at for at, number in enumerate(numbers) if number < 0] if -1 in numbers else ():
            name = names[position]
            if name is None or (isinstance(name, float) and name != name):
                raise InputError(f"{name} cannot be a node, as in the edge {tuple(names[position & ~1 :][:2])!r}.")
            numbers[position] = self._numbers.setdefault(name, len(self.names))
            if len(self._numbers) > len(self.names):
                self.names.append(name)
        return numbers


def _split_rows(rows: Any, weighted: bool) -> tuple[list[Hashable], list[float]]:
    if rows is not None and (not hasattr(rows, "__iter__") or hasattr(rows, "tocoo")):
        raise InputError(f"Edges must come as a list of (u, v) or (u, v, weight), not as {rows!r}.")
    names: list[Hashable] = []
    weights: list[float] = []
    for row in rows or ():
        listed = type(row) is tuple or (isinstance(row, Collection) and not isinstance(row, str | bytes))
        if not listed or len(row) not in (2, 3):
            raise InputError(f"An edge must be (u, v) or (u, v, weight), not {row!r}.")
        u, v, *rest = row
        weights.append(_weight(u, v, rest[0]) if rest and weighted else 1.0)
        names += (u, v)
    return names, weights


def _weight(u: Hashable, v: Hashable, given: Any) -> float:
    weight = given.get("weight", 1.0) if isinstance(given, dict) else given
    try:
        if not isinstance(weight, (str, bytes)) and MIN_WEIGHT <= (weight := float(weight)) <= MAX_WEIGHT:
            return weight
    except (TypeError, ValueError, OverflowError):
        pass
    raise _bad_weight(repr((u, v)), weight)


def _bad_weight(edge: str, weight: object) -> InputError:
    rule = "a finite number above 0"
    if isinstance(weight, Real) and 0 < weight < np.inf:  # type: ignore[operator]
        rule = f"at least {MIN_WEIGHT:g} and at most {MAX_WEIGHT:g}"
    return InputError(f"The edge {edge} has the weight {weight!r}, and a weight must be {rule}.")


def read_arcs(graph: Any) -> tuple[Numbering, Edges]:
    """The edges of a networkx graph, a sparse matrix or a table, as they are listed, without self-loops."""
    if hasattr(graph, "is_multigraph"):
        numbering = Numbering(graph)
        return numbering, numbering.read_edges(iter(graph.edges(data="weight", default=1.0)))
    if hasattr(graph, "tocoo"):
        return _read_matrix(graph)
    if not isinstance(graph, Iterable) or isinstance(graph, str | bytes):
        raise InputError(f"Expected a networkx graph or an array of edges, not {type(graph).__name__}.")
    numbering = Numbering()
    return numbering, numbering.read_edges(graph)


def _read_matrix(matrix: Any) -> tuple[Numbering, Edges]:
    """The nodes are the rows' numbers. A matrix that is symmetric, but for rounding, gives each edge once."""
    if matrix.shape != (matrix.shape[0],) * 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must be square and real, not {matrix.shape} of {matrix.dtype}.")
    matrix = matrix.astype(np.float64).tocsr()
    entries = matrix.tocoo()
    is_symmetric = np.isfinite(entries.data).all() and (abs(matrix - matrix.T) > 1e-12 * abs(matrix)).nnz == 0
    keep = (entries.data != 0) & (entries.row < entries.col if is_symmetric else entries.row != entries.col)
    numbering = Numbering(range(matrix.shape[0]))
    return numbering, numbering.read_edges(np.column_stack([entries.row, entries.col, entries.data])[keep])


def read_graph(graph: Any, *, in_order: bool = False) -> tuple[Numbering, Edges]:
    """As `read_arcs`, with all the arcs between two nodes as one edge.

    With `in_order` the nodes are numbered by `ranks`, so that nothing depends on how the edges were listed.
    """
    numbering, arcs = read_arcs(graph)
    if in_order:
        rank = ranks(numbering.names)
        numbering = Numbering(map(numbering.names.__getitem__, np.argsort(rank).tolist()))
        arcs = Edges(rank[arcs.u], rank[arcs.v], arcs.weight)
    return numbering, fold(arcs)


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
    if hasattr(partition, "_lineages"):
        return dict(partition._lineages())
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


def group_names(membership: Ints, names: Sequence[Hashable]) -> dict[int, set[Hashable]]:
    """The names of the members of each community, by id."""
    communities: dict[int, set[Hashable]] = {}
    numbers = np.flatnonzero(membership[: len(names)] >= 0)
    for number, community in zip(numbers.tolist(), membership[numbers].tolist(), strict=True):
        communities.setdefault(community, set()).add(names[number])
    return dict(sorted(communities.items()))
