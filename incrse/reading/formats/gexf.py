"""GEXF 1.1 to 1.3, static and dynamic."""

import datetime
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from xml.etree.ElementTree import Element
from zoneinfo import ZoneInfo

from incrse.base.errors import InputError
from incrse.graph.events import IGNORE_WEIGHTS, Events
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.formats.xml_tree import ends_of, line_of, parse, root_tag
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_size
from incrse.reading.graphs.times import with_times_if_usable
from incrse.reading.graphs.to_events import events_of_graph
from incrse.reading.graphs.weights import weight_title
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell
from incrse.reading.tables.header_words import word

SNAPSHOTS_NOTE = "incrse snapshots 1: "
"""In a GEXF description, this and a JSON list name the snapshots that the times 0, 1, … stand for."""


def recognises(name: str, text: str) -> bool:
    return root_tag(text) == "gexf"


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    root = parse(name, text)
    graph = next(root.iter("graph"), root)
    parsed = ParsedGraph(name, label_titles=("label",), literal=True, weight_titles=("weight",))
    _add_nodes(parsed, root, report)
    _add_edges(parsed, root, graph, options, report)
    if graph.get("mode") == "slice" and not parsed.edge_spells:
        parsed.edge_spells = [spell for row in range(len(parsed.lines)) for spell in _own_spells(graph, row)[:1]]
    if zone := graph.get("timezone"):
        _set_zone(parsed, zone, report)
    if parsed.edge_spells or parsed.weight_spells or parsed.node_spells or options.time is not None:
        events = events_of_graph(parsed, options, report, timeless)
    else:
        events = with_times_if_usable(
            partial(events_of_graph, parsed, timeless=timeless), options, report, every_edge=False
        )
    if events.time is not None and options.time is None:
        events.labels = _snapshot_labels(root.findtext("meta/description") or "") or events.labels
    return events


def _declared(root: Element, kind: str) -> tuple[dict[str, str], dict[str, str]]:
    """The title of each id among the attributes of nodes or of edges, and the default of each title."""
    items = [item for group in root.iter("attributes") if group.get("class") == kind for item in group]
    titles = {item.get("id", ""): item.get("title") or item.get("id", "") for item in items}
    if kind == "edge":  # reserved, whether declared or not
        titles = {id_: "weight" if "weight" in (id_, word(title)) else title for id_, title in titles.items()}
    defaults = {titles[item.get("id", "")]: item.findtext("default", "").strip() for item in items}
    return titles, {title: default for title, default in defaults.items() if default}


def _values(element: Element, titles: dict[str, str]) -> Iterator[tuple[str, Element]]:
    for value in (*element.findall("attvalues/attvalue"), *element.findall("attvalue")):
        id_ = value.get("for", value.get("id", ""))
        yield titles.get(id_, id_), value


def _add_nodes(parsed: ParsedGraph, root: Element, report: ImportReport) -> None:
    titles, defaults = _declared(root, "node")
    nodes, changing = list(root.iter("node")), set[str]()
    check_size(parsed.name, len(nodes) * len(defaults) // 8)
    attributes: list[dict[str, str]] = [{} for _ in nodes]
    for node, values in zip(nodes, attributes, strict=True):
        for title, value in _values(node, titles):
            if values.setdefault(title, value.get("value", "")) != value.get("value", ""):
                changing.add(title)
    for node, values in zip(nodes, attributes, strict=True):
        steady = {title: value for title, value in (defaults | values).items() if title not in changing}
        id_, line = node.get("id", ""), line_of(node)
        parsed.add_node(id_, line, steady | {key: node.attrib[key] for key in ("label", "pid") if key in node.attrib})
        parsed.node_spells += [(id_, line, spell) for spell in _spells(node, 0)]
    if changing:
        report.remark(f"Node attributes that change over time are not used: {', '.join(sorted(changing)[:12])}.")


def _add_edges(parsed: ParsedGraph, root: Element, graph: Element, options: ReadOptions, report: ImportReport) -> None:
    titles, parsed.defaults = _declared(root, "edge")
    parsed.values.update({title: {} for title in titles.values()})
    timed_values = []
    for edge in root.iter("edge"):
        if not (ends := ends_of(parsed.name, edge, report)):
            continue
        values: dict[str, str] = {key: edge.attrib[key] for key in ("weight", "kind") if key in edge.attrib}
        for title, value in _values(edge, titles):
            if spells := _own_spells(value, len(parsed.lines)):
                timed_values.append((title, value, spells))
                parsed.values.setdefault(title, {})
            if not spells or title == options.time:
                values[title] = value.get("value", "")
        directed = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        row = parsed.add_edge(*ends, line_of(edge), not directed, values)
        parsed.edge_spells += _spells(edge, row)

    weight = weight_title(parsed, options) if parsed.lines else None
    if weight:
        _mend_weights(parsed, weight, report)
    for title, value, spells in timed_values:
        if title == weight:
            amount = _weight(parsed, value)
            parsed.weight_spells += [spell._replace(weight=amount) for spell in spells]
    if weight and weight not in parsed.defaults:
        # An edge that has neither times nor a weight of its own is there while its changing weight is.
        settled = {spell.row for spell in parsed.edge_spells} | parsed.values[weight].keys()
        parsed.edge_spells += [
            spell._replace(weight=None) for spell in parsed.weight_spells if spell.row not in settled
        ]


def _mend_weights(parsed: ParsedGraph, title: str, report: ImportReport) -> None:
    """Pass over a default that is a word, and read 1_000 as Python does."""
    values, default = parsed.values[title], parsed.defaults.get(title, "0")
    if not re.search(r"\d", default):
        del parsed.defaults[title]
        report.warn(f"{parsed.name}: the default weight {default[:60]!r} is not a number, so 1 was used.")
    if spaced := {row: text for row, text in values.items() if re.search(r"\d_\d", text)}:
        values.update({row: text.replace("_", "") for row, text in spaced.items()})
        report.warn(f"{parsed.name}: the underscores in weights such as {min(spaced.values())[:60]!r} were ignored.")


def _spells(element: Element, row: int) -> list[Spell]:
    """The times of a node or an edge: in its spells, or else in its own attributes."""
    items = (*element.findall("spells/spell"), *element.findall("slices/slice"))
    return [spell for item in items for spell in _own_spells(item, row) or [Spell(row)]] or _own_spells(element, row)


def _own_spells(element: Element, row: int) -> list[Spell]:
    given = element.attrib
    if stamps := given.get("timestamp") or given.get("timestamps"):
        times = [time.strip(" \t\n<>[]\"'") for time in re.split("[,;]", stamps)]
        return [Spell(row, time, time) for time in times if time not in ("", "empty")]
    if "intervals" in given:
        found = re.findall(r"([\[(])([^\[\](),]*+),([^\[\](),]*+)([\])])", given["intervals"])
        return [Spell(row, a.strip(), b.strip(), left == "(", right == ")") for left, a, b, right in found]
    if given.keys() & {"start", "end", "startopen", "endopen"}:
        start, end = (given.get(key) or given.get(f"{key}open", "") for key in ("start", "end"))
        return [Spell(row, start.strip() or "-inf", end.strip() or "inf", "startopen" in given, "endopen" in given)]
    return []


def _weight(parsed: ParsedGraph, value: Element) -> float:
    text = value.get("value", "")
    try:
        return float(text)
    except ValueError:
        place = f"{parsed.prefix} {line_of(value)}"
        raise InputError(f"{place}: the weight {text[:60]!r} is not a number. {IGNORE_WEIGHTS}") from None


def _zone(name: str) -> datetime.tzinfo | None:
    if offset := re.fullmatch(r"(?:UTC|GMT|UT)?([+-])([01]?\d)(?::?([0-5]\d))?|Z", name.strip()):
        ahead = datetime.timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return datetime.timezone(-ahead if offset[1] == "-" else ahead)
    try:
        return ZoneInfo(name.strip()[:64])
    except (KeyError, ValueError, OSError, ImportError, TypeError):
        return None


def _set_zone(parsed: ParsedGraph, name: str, report: ImportReport) -> None:
    """Give the graph's zone to the times that name none. A graph of whole days keeps its days."""
    spells = (*parsed.edge_spells, *parsed.weight_spells, *(life[2] for life in parsed.node_spells))
    if not any(":" in spell.start + spell.end for spell in spells):
        return
    if (zone := _zone(name)) is None:
        report.warn(
            f"{parsed.name}: there is no time zone {name[:60]!r}, so times that name none were taken as UTC. "
            "Give the graph one such as Europe/Paris."
        )
        return

    def placed(text: str) -> str:
        with suppress(ValueError):
            if text[4:5] == "-" and (moment := datetime.datetime.fromisoformat(text)).tzinfo is None:
                return moment.replace(tzinfo=zone).isoformat()
        return text

    def moved(spell: Spell) -> Spell:
        return spell._replace(start=placed(spell.start), end=placed(spell.end))

    parsed.edge_spells, parsed.weight_spells = (
        list(map(moved, parsed.edge_spells)),
        list(map(moved, parsed.weight_spells)),
    )
    parsed.node_spells = [(node, line, moved(spell)) for node, line, spell in parsed.node_spells]


def _snapshot_labels(description: str) -> list[str] | None:
    with suppress(ValueError, RecursionError):
        labels = json.loads(description.removeprefix(SNAPSHOTS_NOTE)) if description.startswith(SNAPSHOTS_NOTE) else 0
        if isinstance(labels, list) and all(isinstance(label, str) for label in labels):
            return labels[:MAX_SNAPSHOTS] or None
    return None
