"""Graphs that are Python objects: networkx, networkx-temporal and igraph graphs, and NumPy and SciPy matrices."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.graph.events import Events, as_snapshots
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.listed_times import add_record, add_records, spells_of
from incrse.reading.graphs.matrices import is_matrix, matrix_of_array, read_matrices
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_snapshots
from incrse.reading.graphs.times import with_times_if_usable
from incrse.reading.graphs.to_events import events_of_graph, events_of_graphs
from incrse.reading.graphs.unused_options import warn_of_notation_options, without_table_options
from incrse.reading.graphs.weights import without_unusable_weights
from incrse.reading.options import ReadOptions
from incrse.reading.snapshot_order import labels_in_time_order


def is_graph(thing: Any) -> bool:
    return hasattr(type(thing), "is_multigraph") or hasattr(type(thing), "get_edgelist")


def is_graphs(data: Any) -> bool:
    """Whether this is a graph or a matrix, a stack or list of them, or a mapping from times to them."""
    if is_graph(data) or is_matrix(data):
        return True
    if isinstance(data, np.ndarray):
        return data.ndim == 3
    items = data.values() if isinstance(data, Mapping) else data if isinstance(data, list | tuple) else ()
    return len(items) > 0 and all(is_graph(item) or is_matrix(item) for item in items)


def read_objects(data: Any, options: ReadOptions, report: ImportReport) -> Events:
    items, labels = _listed(data, options, report)
    check_snapshots("The list", len(items))
    if not items:
        raise InputError("There is nothing to load: the stack is empty.")
    if all(map(is_graph, items)):
        events = _read_graph_objects(items, labels, options, report)
    elif any(map(is_graph, items)):
        raise InputError("Give either graphs or matrices, not both.")
    else:
        events = _read_arrays(items, labels, options, report)
    if not isinstance(data, Mapping):  # whose keys may be dates
        warn_of_notation_options("This", options, events, report)
    return events


def _read_arrays(items: list[Any], labels: list[str] | None, options: ReadOptions, report: ImportReport) -> Events:
    options = without_table_options(
        "This is a matrix", options, report, "encoding", layout=("matrix",), source=(), target=()
    )
    names = [f"matrix {label}" for label in labels] if labels else ["The matrix"]
    matrices = [matrix_of_array(name, item, options.two_mode) for name, item in zip(names, items, strict=True)]
    events = read_matrices("This", matrices, labels, options, report)
    report.layout = "matrix"
    narrow = [item for item in items if isinstance(item, np.ndarray) and len(item) <= 4]
    if options.layout is None and any(item.diagonal().any() and (item != item.T).any() for item in narrow):
        report.warn("The square array was taken for a matrix. Say which it is with --layout matrix or --layout edges.")
    return events


def _listed(data: Any, options: ReadOptions, report: ImportReport) -> tuple[list[Any], list[str] | None]:
    """The graphs or matrices in order, and their labels unless there is just the one."""
    if is_graph(data) and hasattr(data, "snapshots"):  # networkx-temporal
        items, labels = list(data), list(map(str, data.index or ()))
    elif is_graph(data) or (is_matrix(data) and data.ndim < 3):
        items, labels = [data], []
    elif isinstance(data, Mapping):
        keys = labels_in_time_order(list(data), options, report)
        items, labels = [data[key] for key in keys], list(keys.values())
    elif isinstance(data, np.ndarray) and data.shape[0] == data.shape[1] != data.shape[2]:  # time last, as in R
        items, labels = list(np.moveaxis(data, 2, 0)), []
    else:
        items, labels = list(data), []
    return items, labels or (list(map(str, range(len(items)))) if len(items) > 1 else None)


def _read_graph_objects(
    graphs: list[Any], labels: list[str] | None, options: ReadOptions, report: ImportReport
) -> Events:
    options = without_table_options("This is a graph", options, report, "encoding")
    report.layout = "networkx" if hasattr(graphs[0], "is_multigraph") else "igraph"
    if labels and options.time is None:
        options = replace(options, time="none")
    read = partial(_parse_and_read, graphs, labels)
    return with_times_if_usable(read, options, report, every_edge=options.time is None)


def _parse_and_read(objects: list[Any], labels: list[str] | None, options: ReadOptions, report: ImportReport) -> Events:
    names = [f"graph {label}" for label in labels] if labels else ["The graph"]
    graphs = [ParsedGraph(name, "edge", (), literal=True, weight_titles=("weight",), edge_size=1) for name in names]
    for parsed, graph in zip(graphs, objects, strict=True):
        (_add_networkx if hasattr(graph, "is_multigraph") else _add_igraph)(parsed, graph, options)
    options = _without_absent_attributes(graphs, options, report)
    options = without_unusable_weights(graphs, options, report)
    if labels and len(labels) == 1 and options.time == "none":
        return as_snapshots([events_of_graph(graphs[0], options, report, True)], labels)
    return events_of_graphs(graphs, labels or [], options, report, False)


def _without_absent_attributes(graphs: list[ParsedGraph], options: ReadOptions, report: ImportReport) -> ReadOptions:
    """Drops the options that name an attribute of no graph. One that only some graphs lack is empty in those."""
    for option in options.given("weights", "time", "end"):
        name = getattr(options, option)
        if not any(graph.find(name) or (option == "time" and graph.time_title) for graph in graphs):
            options = options.without(f"No edge has the attribute {name!r}", report, option)
            nothing: dict[str, Any] = {} if option == "end" else {option: "none"}  # and no guess in its place
            options = replace(options, **nothing)
    named = [getattr(options, option) for option in options.given("weights", "time", "end")]
    for name in [*named, *(options.where or ())]:
        lacking = [graph for graph in graphs if not graph.find(name)]
        for graph in lacking if len(lacking) < len(graphs) else ():
            graph.values[str(name)] = {}
    return options


def _add_networkx(parsed: ParsedGraph, graph: Any, options: ReadOptions) -> None:
    """Nodes stay the objects that they are. Times that `read_gexf` left on them are their spells."""
    parsed.nodes = dict(graph.nodes(data=True))
    dynamic = graph.graph.get("mode") == "dynamic"
    for node, values in parsed.nodes.items() if options.time != "none" else ():
        if "spells" in values or (dynamic and values.keys() & {"start", "end"}):
            pairs = values.get("spells", [(values.get("start"), values.get("end"))])
            parsed.node_spells += [(node, 0, spell) for spell in spells_of(pairs, 0, f"The node {node!r}")]
    ends = list(chain.from_iterable(graph.edges(data=True)))
    records = ends[2::3]
    del ends[2::3]
    if dynamic and options.time is None:
        records = list(map(_with_spells, records))
    add_records(parsed, ends, not graph.is_directed(), records, options)


def _with_spells(values: Mapping[Any, Any]) -> Mapping[Any, Any]:
    if "spells" in values or not values.keys() & {"start", "end"}:
        return values
    rest = dict(values)
    spells = [(rest.pop("start", None), rest.pop("end", None))]
    return rest | {"spells": spells}


def _add_igraph(parsed: ParsedGraph, graph: Any, options: ReadOptions) -> None:
    """Nodes go by their names, or else by their numbers."""
    ids = graph.vs["_nx_name"] if "_nx_name" in graph.vs.attributes() else range(graph.vcount())
    parsed.label_titles, parsed.positional = ("name",) if isinstance(ids, range) else (), True
    parsed.nodes = {id_: node.attributes() for id_, node in zip(ids, graph.vs, strict=True)}
    columns = {title: graph.es[title] for title in graph.es.attributes()}
    for at, (u, v) in enumerate(graph.get_edgelist()):
        values = {title: column[at] for title, column in columns.items() if column[at] is not None}
        add_record(parsed, ids[u], ids[v], at + 1, not graph.is_directed(), values, options)
