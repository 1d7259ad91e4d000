"""Graphs in JSON: nodes and links as networkx, D3, vis, Cytoscape, graphology and the JSON Graph Format write them."""

import re
from typing import Any

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.formats.json_table import JsonObject, parse
from incrse.reading.graphs.listed_times import add_record
from incrse.reading.graphs.parsed_graph import TIME_TITLES, ParsedGraph, as_text
from incrse.reading.graphs.size_limits import check_snapshots
from incrse.reading.graphs.to_events import events_of_graphs
from incrse.reading.graphs.weights import allow_value_as_weight
from incrse.reading.options import ReadOptions
from incrse.reading.snapshot_order import labels_in_time_order
from incrse.reading.tables.grid import WIDEST
from incrse.reading.tables.header_words import find_ends, word

_WRAPPERS = ("data", "attributes", "metadata", "properties")
_ID_KEYS = ("id", "key", "name", "label")


def recognises(name: str, text: str) -> bool:
    return re.match(r'\s*+((//|```)[^\n]*+\s*+)*+((\[\s*+)?\{\s*+["}]|\[\s*+\[)', text) is not None


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    graphs = _graphs(name, parse(name, text), options, report)
    check_snapshots(name, len(graphs))
    try:
        parsed_graphs = [_parsed_graph(name, graph, options) for graph in graphs.values()]
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply.") from None
    if not parsed_graphs:
        raise InputError(
            f'{name}: this JSON holds no graph. One has "links" or "edges", each with a source and a target.'
        )
    return events_of_graphs(parsed_graphs, list(graphs), options, report, timeless)


def _graphs(name: str, document: Any, options: ReadOptions, report: ImportReport) -> dict[str, JsonObject]:
    """The graphs by their labels: one, a list of them, or an object whose keys are times."""
    if one := _as_graph(document):
        return {"": one}
    if isinstance(document, dict) and document.get("format") == "incrse case":
        raise InputError(f"{name}: this is a case file, which holds one step. Open it on Debug, or with Case.load.")
    if isinstance(document, dict) and isinstance(document.get("graphs"), list):
        document = document["graphs"]
    if isinstance(document, list):
        if not any(map(_as_graph, document)):
            return {"": {"links": document}} if all(isinstance(item, dict) for item in document) else {}
        document = dict(zip(_times_of(document), document, strict=True))
    graphs = {key: _as_graph(item) for key, item in document.items()}
    if not all(graphs.values()):
        return {}
    return {key: graphs[key] for key in labels_in_time_order(list(graphs), options, report)}


def _times_of(graphs: list[Any]) -> list[str]:
    """The time that each graph of a list gives itself, if all differ; or else its position."""
    details = [_flat(_flat(graph).get("graph")) | _flat(graph) for graph in graphs]
    for key in list(details[0])[:WIDEST]:
        times = [as_text(graph.get(key)) for graph in details] if word(key) in TIME_TITLES else []
        if len(set(times) - {""}) == len(graphs):
            return times
    return list(map(str, range(len(graphs))))


def _as_graph(thing: Any) -> JsonObject:
    """An object with its links under "links", or an empty one if it is no graph."""
    if not isinstance(thing, dict):
        return {}
    if isinstance(thing.get("elements"), list):  # Cytoscape's nodes and edges in one list
        items = [_flat(item) for item in thing["elements"]]
        return {"nodes": [i for i in items if "source" not in i], "links": [i for i in items if "source" in i]}
    for graph in (thing, *(thing | thing[key] for key in ("graph", "elements") if isinstance(thing.get(key), dict))):
        for key in ("links", "edges", "adjacency"):
            if isinstance(graph.get(key), list):
                return graph | {"links": _adjacent(graph) if key == "adjacency" else graph[key]}
    return {}


def _adjacent(graph: JsonObject) -> list[JsonObject]:
    """The links of networkx's `adjacency_data`, which lists an undirected edge at both its ends."""
    links, done = [], set()
    for node, neighbours in zip(_nodes(graph), graph["adjacency"], strict=False):
        source = as_text(node.get("id"))
        for other in map(_flat, neighbours if isinstance(neighbours, list) else [None]):
            target = other.pop("id", None)
            if graph.get("directed") or as_text(target) not in done:
                links.append(other | {"source": source, "target": target})
        done.add(source)
    return links


def _flat(item: Any) -> JsonObject:
    if isinstance(item, list):
        return dict(zip(("source", "target", "column 3", "column 4"), item, strict=False))
    if not isinstance(item, dict):
        return {"id": item}
    inner = [item[key] for key in _WRAPPERS if isinstance(item.get(key), dict)]
    return {
        key: value
        for part in (*inner, item)
        for key, value in part.items()
        if part is not item or key not in _WRAPPERS or not isinstance(value, dict)
    }


def _nodes(graph: JsonObject) -> list[JsonObject]:
    nodes = graph.get("nodes")
    if isinstance(nodes, dict):
        return [_flat(node) | {"id": id_} for id_, node in nodes.items()]
    listed = nodes if isinstance(nodes, list) else []
    return [{"id": node} if isinstance(node, list) else _flat(node) for node in listed]


def _parsed_graph(name: str, graph: JsonObject, options: ReadOptions) -> ParsedGraph:
    nodes, links = _nodes(graph), [_flat(link) for link in graph["links"]]
    titles = list(links[0])[:WIDEST] if links else []
    keys = [titles[at] for at in find_ends(titles) or ()] or ["source", "target"]
    ends = [link.pop(key, None) for link in links for key in keys]
    ends = [end.get("id", end.get("index")) if isinstance(end, dict) else end for end in ends]  # as D3 leaves them
    texts = list(map(as_text, ends))
    if "" in texts:
        raise InputError(f"{name} link {texts.index('') // 2 + 1}: it has no source or no target.")

    key = _id_key(name, nodes, ends, texts)
    ids = [as_text(node.pop(key)) if key else str(at) for at, node in enumerate(nodes)]
    numbered = all(map(str.isdecimal, ids))  # such ids may differ from file to file, so names are the safer
    parsed = ParsedGraph(name, "node", ("name", "label", "id") if numbered else (), positional=key is None)
    for at, (id_, node) in enumerate(zip(ids, nodes, strict=True), 1):
        parsed.add_node(id_, at, node)
    parsed.unit = "link"
    undirected = graph.get("directed") is False or _flat(graph.get("options")).get("type") == "undirected"
    for at, link in enumerate(links):
        both_ways = link.pop("undirected", False) is True or link.pop("directed", not undirected) is False
        add_record(parsed, texts[2 * at], texts[2 * at + 1], at + 1, both_ways, link, options)
    allow_value_as_weight(parsed)
    return parsed


def _id_key(name: str, nodes: list[JsonObject], ends: list[Any], texts: list[str]) -> str | None:
    """The key by which links name nodes, or None if they give positions in the list."""
    common = [key for key in _ID_KEYS if all(node.get(key) is not None for node in nodes)]
    for key in common:
        if {as_text(node[key]) for node in nodes}.issuperset(texts):
            return key
    placed = [type(end) is int and 0 <= end < len(nodes) for end in ends]
    if all(placed):
        return None
    if common[:1] == ["id"] and (not nodes or not any(placed)):  # links may name nodes that are not listed
        return "id"
    known = {as_text(node[common[0]]) for node in nodes} if common else set()
    at = next((at for at, text in enumerate(texts) if text not in known and not placed[at]), placed.index(False))
    raise InputError(f"{name} link {at // 2 + 1}: {texts[at][:60]!r} is neither a node's id nor its position.")
