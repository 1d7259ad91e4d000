"""GraphML. The edges' attributes count as columns."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.formats.xml_tree import ends_of, line_of, parse, root_tag
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_size
from incrse.reading.graphs.to_events import events_of_graphs
from incrse.reading.options import ReadOptions


def recognises(name: str, text: str) -> bool:
    return root_tag(text) == "graphml"


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    root = parse(name, text)
    if hyperedges := root.findall(".//hyperedge"):
        report.warn(f"{name} line {line_of(hyperedges[0])}: hyperedges cannot be read, so they were left out.")
    keys = [key for key in root.iter("key") if "yfiles.type" not in key.attrib]  # those hold yEd's drawing
    titles = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    node_defaults, edge_defaults = (
        {titles[key.get("id")]: key.findtext("default", "").strip() for key in keys if key.get("for", "all") in kinds}
        for kinds in (("node", "all"), ("edge", "all"))
    )
    node_defaults = {title: default for title, default in node_defaults.items() if default}

    def data(element: Element) -> dict[str, str]:
        items = [item for item in element.findall("data") if not len(item) and item.text and item.text.strip()]
        return {titles.get(item.get("key")) or item.get("key", ""): (item.text or "").strip() for item in items}

    graphs = root.findall("graph") or [root]
    check_size(name, len(graphs) * len(edge_defaults) + len(root.findall(".//node")) * len(node_defaults) // 8)
    parsed_graphs = [ParsedGraph(name, label_titles=("name", "label"), defaults=edge_defaults) for _ in graphs]
    for parsed, graph in zip(parsed_graphs, graphs, strict=True):
        parsed.values.update({title: {} for title in edge_defaults})
        for element, directed in _members(graph, False):
            line, values = line_of(element), data(element)
            if element.tag == "node":
                drawn = {"label": label.strip()} if (label := element.findtext("data//NodeLabel")) else {}
                parsed.add_node(element.get("id", ""), line, node_defaults | drawn | values)
            elif ends := ends_of(name, element, report):
                directed = element.get("directed", str(directed)).lower() in ("true", "1")
                parsed.add_edge(*ends, line, not directed, values)
    labels = [graph.get("id") or str(at) for at, graph in enumerate(graphs, 1)]
    return events_of_graphs(parsed_graphs, labels, options, report, timeless)


def _members(element: Element, directed: bool) -> Iterator[tuple[Element, bool]]:
    """The nodes and edges of a graph and of those within it, each with whether edges there are directed."""
    if "edgedefault" in element.attrib:
        directed = element.get("edgedefault") == "directed"
    for child in element:
        if child.tag in ("node", "edge"):
            yield child, directed
        if child.tag != "data":
            yield from _members(child, directed)
