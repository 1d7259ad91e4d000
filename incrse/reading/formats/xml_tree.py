"""XML as a tree without namespaces, in which each element knows its line. Entities are refused, never expanded."""

import re
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.size_limits import check_size

_DEEPEST = 100
_OPENING = re.compile(
    r"(?s)\s*+(?:<(?>\?.*?\?>|!--.*?-->|!\w[^>\[]*+(?:\[.*?\]\s*+)?>)\s*+)*+<(?:[\w.-]++:)?([\w.-]++)"
)


def is_xml(text: str) -> bool:
    return re.match(r"(?i)\s*+<(\?xml|!|gexf|graphml|html|[\w:]++\s++xmlns)", text) is not None


def root_tag(text: str) -> str | None:
    opening = _OPENING.match(text) if is_xml(text) else None
    return opening[1] if opening else None


def line_of(element: Element) -> int:
    return int(element.attrib["@line"])


def ends_of(name: str, edge: Element, report: ImportReport) -> tuple[str, str] | None:
    """None for an edge with an empty end, which is left out as such a row of a table is."""
    source, target = edge.get("source"), edge.get("target")
    if source is None or target is None:
        raise InputError(f"{name} line {line_of(edge)}: the edge has no source or no target.")
    if source and target:
        return source, target
    report.rows += 1
    report.leave_out("a node is missing", f"{name} line", [line_of(edge)])
    return None


def parse(name: str, text: str) -> Element:
    elements = text.count("<") - text.count("</")
    parts = elements + text.count(",") + text.count(";")  # with the times in lists
    size = (parts + 2 * text.count("source")) // 3 + text.count("=") // 32
    check_size(name, size)
    builder, parser = TreeBuilder(), expat.ParserCreate()
    body = text.lstrip()
    above, depth = text.count("\n", 0, len(text) - len(body)), 0

    def start(tag: str, attributes: dict[str, Any]) -> None:
        nonlocal depth
        attributes["@line"] = line = above + parser.CurrentLineNumber
        if (depth := depth + 1) > _DEEPEST:
            raise InputError(f"{name} line {line}: the XML is nested more than {_DEEPEST} deep.")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def declare_attribute(tag: str, title: str, kind: str | None, default: str | None, required: bool) -> None:
        nonlocal size
        size += elements * (1 + len(title + (default or ""))) // 16  # any element may be given a copy
        check_size(name, size)

    def declare_entity(*_: object) -> NoReturn:
        raise InputError(f"{name}: the XML declares entities, which are not expanded. Remove its DOCTYPE.")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = declare_entity
    parser.AttlistDeclHandler = declare_attribute
    parser.buffer_text = True
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name} line {above + error.lineno}: the XML is cut off or broken ({cause}).") from None
    return builder.close()
