"""What the options for cutting do to a graph that was stored whole."""

import copy

import numpy as np

from incrse.base.arrays import Edges, join_edges
from incrse.base.errors import InputError
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.events import Events
from incrse.graph.options import Cutting


def stored_graph(graph: DynamicGraph, cutting: Cutting, name: str) -> DynamicGraph:
    """The graph with its own snapshots."""
    if cutting.skip_empty and len(nonempty := np.unique(graph.changes()[1])):
        graph = graph.only(nonempty)
    graph = copy.copy(_with_directions(graph, cutting.directed))
    graph.name = name
    return graph


def stored_rows(graph: DynamicGraph, directed: bool) -> Events:
    """The graph as additions and removals, to be cut anew."""
    if graph.ages is not None or graph.without_hindsight is not None:
        raise InputError("This graph was saved with its fading, so it cannot be cut again. Load the original file.")
    graph = _with_directions(graph, directed)
    edges, start, end = graph.spells()
    ended = end < len(graph)
    time = np.concatenate([start, end[ended]]).astype(float)
    removes = np.arange(len(time)) >= len(start)
    rows = join_edges([edges, edges.take(ended)])
    return Events(graph.nodes, rows, weighted=True, time=time, removes=removes, labels=graph.labels)


def _with_directions(graph: DynamicGraph, directed: bool) -> DynamicGraph:
    """The graph with or without directions. An edge becomes an arc each way."""
    if not directed:
        return graph.undirected()
    if graph.directed:
        return graph
    (u, v, weight), start = graph.changes()
    arcs = graph.with_changes(Edges(np.r_[u, v], np.r_[v, u], np.tile(weight, 2)), np.tile(start, 2), True, graph.ages)
    arcs.without_hindsight = graph.without_hindsight and _with_directions(graph.without_hindsight, True)
    return arcs
