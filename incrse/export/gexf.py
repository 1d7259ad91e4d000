"""A run as dynamic GEXF 1.2, for Gephi. Time is the snapshot number, and both ends of a spell are included."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from incrse.base.arrays import ranges
from incrse.base.errors import InputError
from incrse.evolution.membership_spells import membership_spells
from incrse.graph.dynamic import DynamicGraph, Spells
from incrse.graph.fading import faded
from incrse.graph.node_order import distinct_names
from incrse.reading.formats.gexf import SNAPSHOTS_NOTE
from incrse.runs.run import Run

_MOST_WEIGHTS = 2_000_000

_SnapshotRange = tuple[int, int, object]
"""The first snapshot, the last, and the value in between."""


def names_for_xml(graph: DynamicGraph) -> list[str]:
    """The nodes as text, if XML can hold them."""
    names = distinct_names(graph.nodes)
    for name in names:
        if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", name):
            raise InputError(f"The node {name!r} has a control character in its name, which GEXF cannot hold.")
    return names


def gexf_bytes(run: Run) -> bytes:
    names = names_for_xml(run.graph)
    root = Element("gexf", xmlns="http://www.gexf.net/1.2draft", version="1.2")
    meta = SubElement(root, "meta")
    SubElement(meta, "creator").text = "incrse"
    SubElement(meta, "description").text = SNAPSHOTS_NOTE + json.dumps(run.graph.labels)
    graph = SubElement(root, "graph", mode="dynamic", defaultedgetype="undirected", timeformat="double")
    edges, start, end = _steady_spells(run.graph)
    weighted = bool((edges.weight != 1).any())
    for kind, name, type_ in [("node", "community", "integer")] + [("edge", "weight", "double")] * weighted:
        attributes = SubElement(graph, "attributes", {"class": kind, "mode": "dynamic"})
        SubElement(attributes, "attribute", id=name, title=name, type=type_)

    parent = SubElement(graph, "nodes")
    for number, spells in enumerate(_memberships(run)):
        _add_spells(SubElement(parent, "node", id=str(number), label=names[number]), spells, "community")
    by_pair = defaultdict[tuple[int, int], list[_SnapshotRange]](list)
    for u, v, weight, first, stop in zip(*(column.tolist() for column in (*edges, start, end)), strict=True):
        by_pair[u, v].append((first, stop - 1, weight))
    parent = SubElement(graph, "edges")
    for number, ((u, v), spells) in enumerate(by_pair.items()):
        _add_spells(
            SubElement(parent, "edge", id=str(number), source=str(u), target=str(v)),
            spells,
            "weight" * weighted,
        )
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _steady_spells(graph: DynamicGraph) -> Spells:
    """Stretches in which a weight really stays. Where weights fade, each snapshot is one."""
    edges, start, end = spells = graph.spells()
    if graph.ages is None:
        return spells
    lengths = end - start
    if lengths.sum() > _MOST_WEIGHTS:
        raise InputError(
            f"GEXF would need {lengths.sum():,} faded weights, and the limit is {_MOST_WEIGHTS:,}. "
            "Use fewer snapshots, or save the graph as an event file."
        )
    rows, snapshot = np.repeat(np.arange(len(start)), lengths), ranges(start, lengths)
    return Spells(faded(edges.take(rows), graph.ages, start[rows], snapshot), snapshot, snapshot + 1)


def _memberships(run: Run) -> list[list[_SnapshotRange]]:
    spells: list[list[_SnapshotRange]] = [[] for _ in run.graph.nodes]
    for node, group, start, end in zip(*(column.tolist() for column in membership_spells(run)), strict=True):
        spells[node].append((start, end - 1, group))
    return spells


def _add_spells(element: Element, spells: list[_SnapshotRange], attribute: str) -> None:
    if attribute:
        values = SubElement(element, "attvalues")
        for first, last, value in spells:
            SubElement(
                values,
                "attvalue",
                {"for": attribute, "value": str(value), "start": str(first), "end": str(last)},
            )
    presence = SubElement(element, "spells")
    for first, last in _joined(spells):
        SubElement(presence, "spell", start=str(first), end=str(last))


def _joined(spells: list[_SnapshotRange]) -> Iterator[tuple[int, int]]:
    """The stretches of spells that follow one another without a gap."""
    begin = None
    for at, (first, last, _) in enumerate(spells):
        begin = first if begin is None else begin
        if at + 1 == len(spells) or spells[at + 1][0] != last + 1:
            yield begin, last
            begin = None
