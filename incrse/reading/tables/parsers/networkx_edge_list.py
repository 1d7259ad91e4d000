"""Edge lists as networkx writes them: `u v {'time': 2010, 'weight': 3}`."""

import ast
import datetime
import re
import warnings
from functools import lru_cache

import numpy as np

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.reading.tables.grid import WIDEST, Grid, grid_of_cells

_LINE = re.compile(r"([^{]{3,2000}?)[\s,;|](\{(?:['\"].*)?\})")
_LONGEST = 10_000


def recognises(text: str) -> bool:
    lines = (line.strip() for line in text[:100_000].splitlines())
    first = next((line for line in lines if line and not line.startswith("#")), "")
    return len(first) <= _LONGEST and _LINE.fullmatch(first) is not None


def read_edge_dicts(name: str, text: str) -> Grid:
    limits.check_rows(name, 5 * text.count("{"), "rows, with each dictionary counted as five")
    titles = {"source": 0, "target": 1}
    rows, numbers = list[list[str]](), list[int]()
    values_of = lru_cache(10_000)(_values)
    for number, found in enumerate(re.finditer(r"[^\r\n]*(?:\r*\n|\r+|$)", text), 1):
        if not (line := found[0].strip()) or line.startswith("#"):
            continue
        match = _LINE.fullmatch(line) if len(line) <= _LONGEST else None
        ends = _two_nodes(match[1], line[match.end(1)]) if match else []
        values = values_of(match[2]) if match else None
        if len(ends) != 2 or values is None:
            raise InputError(f"{name} line {number}: this is not two nodes and a dictionary, as the first line is.")
        cells = {titles.setdefault(title, len(titles)): value for title, value in values.items()}
        if len(titles) > WIDEST:
            raise InputError(f"{name} line {number}: edges have more than {WIDEST} attributes, which is the limit.")
        limits.check_cells(name, 5 * len(rows) * len(titles))
        rows.append([*ends, *(cells.get(at, "") for at in range(2, len(titles)))])
        numbers.append(number)
    if "weight" in titles:
        for row in rows:
            row += [""] * (len(titles) - len(row))
            row[titles["weight"]] = row[titles["weight"]] or "1"
    grid = grid_of_cells(f"{name} line", rows, np.array(numbers))
    grid.header = list(titles)[: len(grid.columns)]
    return grid


def _two_nodes(text: str, separator: str) -> list[str]:
    tuples = re.fullmatch(r"(\([^()]*\))\s(\([^()]*\))", text)  # as a lattice has them
    return list(tuples.groups()) if tuples else text.split(None if separator == " " else separator)


def _values(text: str) -> dict[str, str] | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd escapes
            tree = ast.parse(text, mode="eval").body
        if not isinstance(tree, ast.Dict):
            return None
        return {_text(key): _text(value) for key, value in zip(tree.keys, tree.values, strict=True) if key}
    except (SyntaxError, ValueError, TypeError, OverflowError, RecursionError, MemoryError):
        return None


def _text(node: ast.expr) -> str:
    """A value as text. Nothing is run: calls such as np.float64(2.5) and datetime.date(2020, 1, 31) are only read."""
    if isinstance(node, ast.Constant):
        return "" if node.value is None else str(node.value).encode(errors="replace").decode()
    if isinstance(node, ast.Call) and len(node.args) == 1:
        return _text(node.args[0])
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("datetime.date"):
        year, month, day, *clock = (int(_text(part)) for part in node.args)
        hour, minute, second = [*clock, 0, 0, 0][:3]
        return datetime.datetime(year, month, day, hour, minute, second).isoformat()
    return ast.unparse(node)
