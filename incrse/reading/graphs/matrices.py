"""Adjacency matrices, one for each snapshot."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Ints, make_edges
from incrse.base.errors import InputError
from incrse.base.limits import check_rows
from incrse.graph.events import Events, as_snapshots, keep_edges
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.size_limits import check_snapshots
from incrse.reading.options import ReadOptions


class Matrix(NamedTuple):
    """The entries of a matrix, and where each was found. `half` says that the other triangle is left unsaid."""

    nodes: list[Hashable]
    entries: Edges
    prefix: str
    lines: Ints
    half: bool = False


def is_symmetric(edges: Edges) -> bool:
    u, v, weight = edges
    there, back = np.lexsort((weight, v, u)), np.lexsort((weight, u, v))
    return bool(
        (u[there] == v[back]).all()
        and (v[there] == u[back]).all()
        and np.allclose(weight[there], weight[back], 1e-12, 0)
    )


def each_pair_once(events: Events) -> Events:
    """One triangle of a symmetric matrix, as edges that go both ways."""
    events.both_ways = np.ones(len(events.edges.u), bool)
    return events.take(events.edges.u < events.edges.v)


def read_matrices(
    name: str, matrices: list[Matrix], labels: list[str] | None, options: ReadOptions, report: ImportReport
) -> Events:
    """Values are weights, unless all are 0 or 1. If every matrix is symmetric, each pair counts once.

    For a projection the rows and the columns are of two kinds, so the diagonal counts like any other entry.
    """
    check_snapshots(name, len(matrices))
    options.refuse(f"{name} is a matrix", "where")
    idle = ["time", "end", *["weights"] * (options.weights != "weight")]
    options = options.without(f"{name} is a matrix", report, *idle)
    parts = []
    for nodes, entries, prefix, lines, half in matrices:
        if options.weights in ("none", "count"):
            entries = entries._replace(weight=np.where(np.isnan(entries.weight), np.nan, entries.weight != 0))
        if not options.two_mode:
            entries.weight[entries.u == entries.v] = 1  # whatever stands on the diagonal is only a self-loop
        report.rows += len(lines)
        events = Events(nodes, entries, both_ways=np.full(len(lines), half))
        parts.append(keep_edges(events, prefix, lines, report, options.two_mode))
    weighted = options.weights == "count" or any((part.edges.weight != 1).any() for part in parts)
    if not matrices[0].half and all(
        is_symmetric(part.edges) and (part.edges.u != part.edges.v).all() for part in parts
    ):
        report.remark("The matrix is symmetric, so each pair counts once.")
        parts = list(map(each_pair_once, parts))
    for part in parts:
        part.weighted = weighted
    return parts[0] if labels is None else as_snapshots(parts, labels)


def is_matrix(thing: Any) -> bool:
    """Whether this is a SciPy matrix or a square array."""
    return hasattr(thing, "tocoo") or (
        isinstance(thing, np.ndarray)
        and thing.ndim == 2
        and len(thing) == thing.shape[1]
        and thing.dtype.kind in "biufc"
    )


def is_incidence_matrix(thing: Any) -> bool:
    """Whether this is an array of nothing but 0 and 1, of any width, and so no list of edges."""
    numbers = isinstance(thing, np.ndarray) and thing.ndim == 2 and thing.dtype.kind in "biuf"
    return numbers and bool(((thing == 0) | (thing == 1)).all())


def matrix_of_array(name: str, array: Any, two_mode: bool) -> Matrix:
    """A NumPy or SciPy matrix. Its nodes are the numbers of its rows, from 0."""
    if len(array.shape) != 2 or not (two_mode or array.shape[0] == array.shape[1]) or array.dtype.kind not in "biuf":
        raise InputError(
            f"{name} must be square and hold real numbers, and it is {array.dtype} of shape {array.shape}."
        )
    check_rows(name, array.nnz if hasattr(array, "tocoo") else int(np.count_nonzero(array)))
    if hasattr(array, "tocoo"):
        sparse = array.tocoo(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        u, v, weight = sparse.row, sparse.col, sparse.data
    else:
        array = np.asarray(np.ma.filled(array, 0))
        u, v = np.nonzero(array)
        weight = array[u, v]
    nodes, ends = np.unique(np.r_[u, v], return_inverse=True)
    return Matrix(nodes.tolist(), make_edges(ends[: len(u)], ends[len(u) :], weight), f"{name} row", u)
