"""GML, as networkx, igraph, Gephi and yEd write it."""

import html
import re
from typing import Any, NamedTuple

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.listed_times import add_record
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_size
from incrse.reading.graphs.to_events import events_of_graphs
from incrse.reading.graphs.weights import allow_value_as_weight
from incrse.reading.options import ReadOptions

_OPENING = re.compile(r'(?i)\s*+(?:(?:#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))\s*+){0,1000}+graph\s*+\[')
_TOKEN = re.compile(r'"[^"]*+"?|[\[\]]|#[^\n]*+|[^\s\[\]"]++')


class _Block(NamedTuple):
    line: int
    values: dict[str, list[str]]
    blocks: list[tuple[str, "_Block"]]

    def named(self, key: str) -> list["_Block"]:
        return [block for name, block in self.blocks if name.lower() == key]

    def record(self) -> dict[str, Any]:
        """A key that is repeated holds a list."""
        return {key: values[0] if len(values) == 1 else values for key, values in self.values.items()}


def recognises(name: str, text: str) -> bool:
    return _OPENING.match(text) is not None


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    graphs = _parse(name, text).named("graph")
    if not graphs:
        raise InputError(f"{name}: this GML holds no graph.")
    labels = [
        (graph.values.get("label") or graph.values.get("name") or [str(at)])[0] for at, graph in enumerate(graphs, 1)
    ]
    return events_of_graphs(
        [_parsed_graph(name, graph, options) for graph in graphs], labels, options, report, timeless
    )


def _parsed_graph(name: str, graph: _Block, options: ReadOptions) -> ParsedGraph:
    parsed = ParsedGraph(name, positional=True)
    for node in graph.named("node"):
        values = node.record()
        if isinstance(id_ := values.pop("id", None), str):
            parsed.add_node(id_, node.line, values)
    for edge in graph.named("edge"):
        values = edge.record()
        u, v = values.pop("source", None), values.pop("target", None)
        for end in (u, v):
            if not isinstance(end, str):
                raise InputError(f"{name} line {edge.line}: an edge needs one source and one target.")
            if parsed.nodes and end not in parsed.nodes:
                raise InputError(f"{name} line {edge.line}: no node has the id {end[:60]!r}.")
        directed = values.pop("directed", graph.values.get("directed", ["0"])[0]) in ("1", "true")
        add_record(parsed, u, v, edge.line, not directed, values, options)
    allow_value_as_weight(parsed)
    return parsed


def _parse(name: str, text: str) -> _Block:
    """Keys alternate with values, and a value may be a block in brackets."""
    stack = [_Block(1, {}, [])]
    key, line, counted = None, 1, 0
    for count, match in enumerate(_TOKEN.finditer(text)):
        token, fault = match[0], None
        if not count % 4096:
            check_size(name, count // 8)
        if token[0] == "#":
            continue
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            key, fault = token, None if token[0].isalpha() or token[0] == "_" else f"{token[:60]!r} is not a key"
        elif token == "[":
            stack[-1].blocks.append((key, block := _Block(line, {}, [])))
            stack.append(block)
            key = None
        elif token == "]" or token.count('"') == 1:
            fault = f"{key[:60]!r} has no value" if token == "]" else "a quote is opened and never closed"
        else:
            if token != '"_networkx_list_start"':
                stack[-1].values.setdefault(key, []).append(unescape(token.strip('"')))
            key = None
        if fault:
            raise InputError(f"{name} line {line}: {fault}.")
    if len(stack) > 1:
        raise InputError(f"{name} line {stack[-1].line}: a bracket is opened and never closed; is the file cut off?")
    return stack[0]


def unescape(text: str) -> str:
    """The text with characters in place of entities such as &quot; and &#233;."""
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text) if "&" in text else text
