"""JSON that holds a table: a list of records, at the top or under a key."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.parsed_graph import as_text
from incrse.reading.graphs.size_limits import check_size
from incrse.reading.options import ReadOptions
from incrse.reading.tables.grid import WIDEST, Grid, grid_of_cells
from incrse.reading.tables.header_words import find_ends

JsonObject = dict[str, Any]

_OF_GRAPHS = re.compile(r'"(links|edges|adjacency|elements|graphs)"\s*+:\s*+\[|"format"\s*+:\s*+"incrse case"')
_DEEPEST = 4  # keys within keys


def parse(name: str, text: str) -> Any:
    check_size(name, text.count("{") + text.count("[") + text.count(",") // 8)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name} line {error.lineno}: the JSON is cut off or broken ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: the JSON is nested too deeply, or holds a number that is far too long.") from None


def as_table(name: str, text: str, options: ReadOptions, report: ImportReport) -> Grid | None:
    """The table of a file's records. None if it has none, or is a graph's own nodes and links."""
    if _OF_GRAPHS.search(text):
        return None
    lists = dict(_lists(parse(name, text), "", 0))
    if not lists or ("" in lists and find_ends(list(lists[""][0])) and not options.given("source", "target")):
        return None  # a bare list of links, whose times may be lists too
    with_ends = [key for key, records in lists.items() if find_ends([*dict(_cells(records[0], "", 0))])]
    key, *rivals = with_ends or lists
    if rivals:
        listed = ", ".join(repr(key[:40]) for key in [key, *rivals[:7]])
        raise InputError(f"{name}: this JSON has several lists of records ({listed}). Save the one of edges by itself.")
    if key:
        others = ", ".join(repr(other[:40]) for other in list(lists)[:8] if other != key)
        report.remark(f"The table is the list under {key[:60]!r}" + f", and not {others}" * bool(others) + ".")
    records = [dict(_cells(record, "", 0)) for record in lists[key]]
    titles = list(dict.fromkeys(title for record in records for title in record))[:WIDEST]
    limits.check_cells(name, len(records) * len(titles))
    rows = [[record.get(title, "") for title in titles] for record in records]
    grid = grid_of_cells(f"{name} record", rows, np.arange(1, len(rows) + 1))
    grid.header = titles[: len(grid.columns)]
    return grid


def _lists(thing: Any, key: str, depth: int) -> Iterator[tuple[str, list[JsonObject]]]:
    """Each list of records, with the keys that lead to it."""
    if isinstance(thing, list) and thing and all(isinstance(item, dict) for item in thing):
        yield key, thing
    elif isinstance(thing, dict) and depth < _DEEPEST:
        for inner, value in thing.items():
            yield from _lists(value, _joined(key, inner), depth + 1)


def _cells(record: JsonObject, key: str, depth: int) -> Iterator[tuple[str, str]]:
    """The titles and cells of a record. Those of a record within it are titled like "home.name"."""
    for inner, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            yield from _cells(value, _joined(key, inner), depth + 1)
        elif isinstance(value, list):
            yield _joined(key, inner), ";".join(as_text(item) for item in value if not isinstance(item, list | dict))
        elif not isinstance(value, dict):
            yield _joined(key, inner), as_text(value)


def _joined(key: str, inner: str) -> str:
    return as_text(f"{key}.{inner}" if key else inner)[:200]
