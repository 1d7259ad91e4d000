"""A second table that gives each node a community or a known group."""

import re
from collections.abc import Hashable
from typing import Any

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.base.formula_guard import unguard
from incrse.graph.dynamic import DynamicGraph
from incrse.graph.import_report import ImportReport
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.grid import SAMPLE, Grid
from incrse.reading.tables.header_row import commented_header
from incrse.reading.tables.header_words import parts_of, word

_MOST_COLUMNS = 40
_NODE_WORDS = ("node", "nodeid", "id", "vertex", "index", "name", "label")
_GROUP_WORDS = (
    "community", "group", "cluster", "partition", "modularityclass", "module", "class", "department", "dept",
    "team", "club", "category", "label", "type",
)  # fmt: skip


def is_side_header(row: list[str]) -> bool:
    return titled_columns(row) is not None


def titled_columns(row: list[str]) -> tuple[int, int] | None:
    words = [word(cell) for cell in row]
    group = next((words.index(name) for name in _GROUP_WORDS if name in words), None)
    node = next((words.index(name) for name in _NODE_WORDS if name in words and words.index(name) != group), None)
    return None if group is None or node is None else (node, group)


def _group_column(header: list[str], node: int | None = None) -> int | None:
    """The column whose title is a word for groups, or else has one in it, as community_id does."""
    for words in ([[word(title)] for title in header], list(map(parts_of, header))):
        for name in _GROUP_WORDS:
            if found := [at for at, own in enumerate(words) if name in own and at != node]:
                return found[0]
    return None


def _has_titles(rows: list[list[str]], by_text: dict[str, Hashable]) -> bool:
    """Whether the first row names no node, and holds words that do not come again below it."""
    titles = {at: cell for at, cell in enumerate(rows[0]) if cell} if rows else {}
    if not titles or any(plain_name(cell) in by_text or not re.search(r"[^\W\d]", cell) for cell in titles.values()):
        return False
    return not any(row[at] == title for row in rows[1:SAMPLE] for at, title in titles.items())


def _columns(
    header: list[str], rows: list[list[str]], by_text: dict[str, Hashable], name: str, report: ImportReport
) -> tuple[int, int]:
    """The columns of nodes and of groups. Nodes are in the titled column or the first, unless another has far more."""
    width = len(rows[0]) if rows else 2
    columns = sorted(range(width), key=lambda at: at < len(header) and not header[at])  # a frame's index goes last
    known = {at: len(by_text.keys() & {plain_name(row[at]) for row in rows}) for at in columns[:_MOST_COLUMNS]}
    if (titled := titled_columns(header)) and known.get(titled[0], 1):
        return titled
    best = max(known, key=known.__getitem__)
    node = best if known[best] > 2 * known[columns[0]] else columns[0]
    first, *others = (at for at in columns if at != node)
    group = _group_column(header, node)
    if group is None and first < len(header) and any(header[at] for at in others if at < len(header)):
        report.warn(
            f"{name}: no column is headed group, so {header[first][:60]!r} was taken for the groups. "
            "If another one holds them, head that one group."
        )
    return node, first if group is None else group


def read_labels(
    grid: Grid, graph: DynamicGraph, report: ImportReport
) -> tuple[list[dict[Hashable, Any]], dict[str, dict[Hashable, str]]]:
    """The label of each node that the table names, and what its other columns say of the nodes, by title.

    The labels are one mapping, or one for each snapshot if the table has that column.
    """
    limits.check_cells(grid.name, 10 * len(grid.lines) * len(grid.columns))
    by_text = {plain_name(str(node)).strip(): node for node in graph.nodes}
    rows, lines = grid.rows(len(grid.lines)), grid.lines.tolist()
    header = (grid.header or commented_header(grid, is_side_header) or [])[: len(grid.columns)]
    if not header and (top := next((at for at, row in enumerate(rows[:30]) if is_side_header(row)), None)) is not None:
        header, rows, lines = rows[top], rows[top + 1 :], lines[top + 1 :]
    if len(grid.columns) < 2:
        raise InputError(f"{grid.name}: this table needs two columns, the node and its group.")
    if not header and (listed := _one_group_a_line(grid, by_text)) is not None:
        return [listed], {}
    if not header and _has_titles(rows, by_text):
        header, rows, lines = rows[0], rows[1:], lines[1:]
    node_column, group_column = _columns(header, rows, by_text, grid.name, report)
    if graph.display and not any(plain_name(row[node_column]) in by_text for row in rows):
        by_text = dict(zip(graph.display, graph.nodes, strict=True))
    words = [word(title) for title in header]
    titles = header or grid.titles
    attributes: dict[int, dict[Hashable, str]] = {
        at: {} for at in range(min(len(titles), _MOST_COLUMNS)) if at != node_column
    }

    snapshots: dict[int, dict[Hashable, Any]] = {}
    for line, row in zip(lines, rows, strict=True):
        name, label = plain_name(row[node_column]), row[group_column]
        name = name if name in by_text else unguard(name).strip()
        name = name if name in by_text else name.removesuffix(".0")  # ids that were once held as floats
        for at, values in attributes.items() if name in by_text and "snapshot" not in words else ():
            values.update({by_text[name]: row[at]} if row[at] else {})
        if name not in by_text or not label:
            continue
        snapshot = row[words.index("snapshot")] if "snapshot" in words else "0"
        if not snapshot.isdecimal() or len(snapshot) > 9 or int(snapshot) >= len(graph):
            raise InputError(f"{grid.prefix} {line}: the graph has no snapshot {snapshot[:60]!r}.")
        if snapshots.setdefault(int(snapshot), {}).setdefault(by_text[name], label) != label:
            raise InputError(f"{grid.prefix} {line}: the node {name!r} is listed twice, in different groups.")
    if not snapshots:
        example = f", such as {str(graph.nodes[0])!r}" if graph.nodes else ""
        raise InputError(f"{grid.name}: its column {node_column + 1} names none of the graph's nodes{example}.")
    labels = [snapshots.get(number, {}) for number in range(max(snapshots) + 1)]
    return labels, {titles[at] or f"column {at + 1}": values for at, values in attributes.items()}


def _one_group_a_line(grid: Grid, by_text: dict[str, Hashable]) -> dict[Hashable, Any] | None:
    """The groups of a file in which each line lists one, perhaps after its name; None if this is no such file."""
    rows, columns, cells = grid.cells([""], range(grid.width))
    names = [plain_name(cell) for cell in cells.to_pylist()]
    listed = [name for name in names if name in by_text]
    later = [name in by_text for name, column in zip(names, columns, strict=True) if column]
    # In a table of nodes and groups, the groups repeat, even where their numbers are also those of nodes.
    pairs = grid.width == 2 and (len(set(listed)) < len(listed) or len(listed) < len(by_text))
    if pairs or sum(later) <= len(later) / 2 or len(set(listed)) < 0.75 * len(listed):
        return None
    firsts = grid.columns[0].to_pylist()
    named = not any(plain_name(first) in by_text for first in firsts)
    groups: dict[Hashable, Any] = {}
    for row, name in zip(rows.tolist(), names, strict=True):
        label = firsts[row].rstrip(":") if named else str(row + 1)
        if name in by_text and groups.setdefault(by_text[name], label) != label:
            raise InputError(f"{grid.locate(row)}: the node {name[:60]!r} is listed twice, in different groups.")
    return groups
