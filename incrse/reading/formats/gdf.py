"""GDF, as GUESS and Gephi write it: a table of nodes, then one of edges."""

import csv
import re
from contextlib import suppress

from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import lines_of
from incrse.reading.graphs.to_events import events_of_graph
from incrse.reading.options import ReadOptions
from incrse.reading.tables.grid import WIDEST

_TYPES = re.compile(r"(?i)\s(varchar|(tiny|small|big)?int(eger)?|long|double|float|boolean|date(time)?|text|default)\b")
_DRAWING = {"x", "y", "width", "height", "color", "visible", "labelvisible", "fixed", "style"}


def recognises(name: str, text: str) -> bool:
    return re.match(r"(?i)\s*+(#[^\n]*+\s*+)*+(node|edge)def\s*+>", text) is not None


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    parsed = ParsedGraph(name, label_titles=("label",))
    keys, titles, defaults = 0, list[str](), list[str]()
    for number, line in lines_of(name, text):
        if heading := re.match(r"(?i)(node|edge)def\s*+>", line):
            keys = 1 if heading[1].lower() == "node" else 2
            columns = line[heading.end() :].split(",")[:WIDEST]
            titles = [_TYPES.split(column.strip(), 1)[0].strip("'\" ") for column in columns]
            defaults = [
                "".join(re.split(r"(?i)\sdefault\s", column, maxsplit=1)[1:]).strip("'\" ") for column in columns
            ]
            titles = [t.lower() if t.lower() in ("label", "directed", *_DRAWING) else t for t in titles]
        elif keys and not line.startswith("# "):
            cells = _cells(line)
            if any(cells[len(titles) :]) and len(titles) < WIDEST:
                raise InputError(
                    f"{name} line {number}: this row has more cells than its heading. A comma needs quotes."
                )
            if len(cells) < keys or not all(cells[:keys]):
                raise InputError(f"{name} line {number}: a node is missing.")
            filled = zip(titles[keys:], cells[keys:] + [""] * len(titles), defaults[keys:], strict=False)
            values = {t: cell or default for t, cell, default in filled if (cell or default) and t not in _DRAWING}
            if keys == 1:
                parsed.add_node(cells[0], number, values)
            else:
                directed = values.pop("directed", "").lower() in ("true", "1")
                parsed.add_edge(cells[0], cells[1], number, not directed, values)
    return events_of_graph(parsed, options, report, timeless)


def _cells(line: str) -> list[str]:
    """Either kind of quotes may stand around a cell."""
    cells = line.split(",")
    if quote := next((cell.lstrip()[0] for cell in cells if cell.lstrip().startswith(("'", '"'))), None):
        with suppress(csv.Error):
            cells = next(csv.reader([line], quotechar=quote, skipinitialspace=True, strict=True))
    cells = [cell.strip() for cell in cells]
    return [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] in "'\"" else cell for cell in cells]
