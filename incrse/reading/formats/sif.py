"""Cytoscape's SIF: on each line a node, a relation, and the nodes that it has that relation with."""

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import lines_of
from incrse.reading.graphs.to_events import events_of_graph
from incrse.reading.options import ReadOptions
from incrse.reading.tables.header_words import word

ALLOWED = {"target": ("3",)}

_MUTUAL = {"pp", "interactswith", "incomplexwith"}  # the format has no direction, but these relations have none


def recognises(name: str, text: str) -> bool:
    return name.lower().endswith(".sif")  # nothing inside tells it from a table


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    parsed = ParsedGraph(name)
    separator = "\t" if any("\t" in line for _, line in lines_of(name, text)) else None  # names may then hold spaces
    width, seen = None, set[tuple[str, str, str]]()
    for number, line in lines_of(name, text):
        cells = [cell for cell in map(str.strip, line.split(separator)) if cell][:width]
        if line.startswith("# "):
            continue
        if len(cells) == 1:
            report.rows += 1
            report.leave_out("a node alone", parsed.prefix, [number])
            continue
        if len(cells) == 2:
            raise InputError(f"{name} line {number}: a line of SIF is a node, a relation, and one or more other nodes.")
        source, relation, *targets = cells
        if not seen and word(source) in ("source", "participanta") and word(targets[0]) in ("target", "participantb"):
            width = 3  # under a header, further cells are other columns
            continue
        both_ways = word(relation) in _MUTUAL
        for target in targets:
            if (source, relation, target) not in seen:
                seen.add((source, relation, target))
                parsed.add_edge(source, target, number, both_ways, {})
    return events_of_graph(parsed, options, report, timeless)
