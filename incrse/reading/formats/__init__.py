"""Graph formats: whatever is not a plain table. Each is one module, and one line in `FORMATS`.
Most fill a `ParsedGraph`, which `reading/graphs/` turns into events.

The readers of networkx and igraph cannot be held to our limits, and none is right for a whole format: both lose or
refuse Pajek's time marks, igraph refuses DL's stacked matrices and leaves GML's "&#235;" undecoded, and networkx
refuses GML with a repeated edge and real dynamic GEXF.
"""

import re
from typing import Any, NamedTuple

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.formats import gdf, gexf, gml, graphml, matrix_market, node_link, pajek, sif, ucinet, xml_tree
from incrse.reading.graphs.unused_options import warn_of_notation_options, without_table_options
from incrse.reading.options import ReadOptions
from incrse.reading.text_encoding import READABLE

_HEAD = 1 << 20  # how many characters are looked at to tell a format


class Format(NamedTuple):
    """`module` has `recognises(name, head)` and a `read` like this one's. It may list `ALLOWED` options of tables."""

    name: str
    module: Any

    def read(self, name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
        """`timeless` says that the file is one snapshot of several, so that its own times are not wanted."""
        options = without_table_options(
            f"{name} is {self.name}", options, report, **getattr(self.module, "ALLOWED", {})
        )
        events = self.module.read(name, _unix_lines(text), options, report, timeless)
        if not timeless:  # among several files, another may need them
            warn_of_notation_options(name, options, events, report)
        return events


FORMATS = [
    Format("GEXF", gexf),
    Format("GraphML", graphml),
    Format("Matrix Market", matrix_market),
    Format("node-link JSON", node_link),
    Format("GML", gml),
    Format("Pajek", pajek),
    Format("UCINET DL", ucinet),
    Format("GDF", gdf),
    Format("SIF", sif),
]


def format_of(name: str, text: str) -> Format | None:
    """The format of a file, or None if it may be a table. Graph formats that have no reader are refused."""
    head = _unix_lines(text[:_HEAD])
    found = next((known for known in FORMATS if known.module.recognises(name, head)), None)
    if found is None and xml_tree.is_xml(head):
        tag = xml_tree.root_tag(head)
        fault = f"this XML is <{tag[:60]}>, which cannot be read" if tag else "the XML is cut off or broken"
        raise InputError(f"{name}: {fault}. {READABLE}")
    if found is None and re.match(r"\s*+(strict )?(di)?graph\b[^\n,;{]*+\n?\{", head):
        raise InputError(f"{name}: this is DOT, which cannot be read. {READABLE}")
    return found


def _unix_lines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
