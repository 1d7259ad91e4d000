"""From flags to the library's keyword options."""

import shlex
from argparse import Namespace
from collections.abc import Hashable, Iterable
from typing import Any

from incrse.base.errors import InputError
from incrse.base.formula_guard import csv_line, unguard
from incrse.cli.output import remark
from incrse.engine.settings import Settings
from incrse.graph.import_report import ImportReport
from incrse.reading.file_types import parse_file
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.node_data.group_table import is_side_header, titled_columns
from incrse.reading.unpacking import open_files

READING = (
    "source", "target", "time", "end", "weights", "header", "separator", "encoding", "decimal", "date_order", "sheet",
    "replay", "snapshots", "every", "equal_events", "start", "window", "largest_component", "partition", "groups",
    "half_life", "skip_empty", "layout", "split", "members", "merge_names", "hindsight", "where", "project",
    "min_weight", "nearest", "as_written",
)  # fmt: skip
"""The flags that go to `incrse.load` as they are, in the order in which messages name them."""

TRACKING = ("strategy", "initial", "max_iterations", "wake", "seed", "height", "threshold", "coarseness", "k", "fixed")
"""The flags that go to `incrse.track`."""


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None and value != []}


def refuse(arguments: Namespace, when: str, *names: str) -> None:
    """A flag that would do nothing is an error, not a silence."""
    for name in given(arguments, *names):
        raise InputError(f"{'A FILE' if name == 'files' else flag_of(name)} does not apply {when}.")


def flag_of(name: str) -> str:
    return "--" + name.removeprefix("max_").replace("_", "-")


def as_flags(options: dict[str, Any]) -> str:
    """How to give some options on the command line. Those at their defaults are left out."""
    words = []
    for name, value in options.items():
        if value is True or (name, value) == ("header", False):
            words.append(flag_of(name if value else f"no_{name}"))
        elif name == "where":
            for column, wanted in value.items():
                words += ["--where", f"{column}={csv_line(wanted if isinstance(wanted, list) else [wanted])[:-1]}"]
        elif value is not False and value != getattr(Settings, name, None):
            words += [flag_of(name), "FILE" if isinstance(value, dict) else str(value)]
    return shlex.join(words)


def tracking_options(arguments: Namespace, nodes: Iterable[Hashable] = ()) -> dict[str, Any]:
    """Those that were given. `nodes` are the graph's, if there is one yet."""
    options = given(arguments, *TRACKING)
    if "fixed" in options:
        options["fixed"] = _fixed_labels(arguments.fixed, arguments.encoding, {str(node): node for node in nodes})
    return options


def _fixed_labels(path: str, encoding: str | None, by_text: dict[str, Hashable]) -> dict[Hashable, str]:
    """A follower knows no nodes yet, and may take a header for one. No such node ever comes, so that does no harm."""
    file = open_files([path])[0]
    grid = parse_file(file, ReadOptions(encoding=encoding), ImportReport(), is_side_header)
    if not isinstance(grid, Grid) or len(grid.columns) < 2 or not len(grid.lines):
        raise InputError(f"{file.name}: --fixed needs a table with two columns, the node and its label.")
    rows, labels = grid.rows(len(grid.lines)), dict[Hashable, str]()
    columns = titled_columns(grid.header or rows[0])
    if not grid.header and (columns or (by_text and plain_name(unguard(rows[0][0])) not in by_text)):
        first = rows.pop(0)[0]
        if not columns:
            remark(f"{file.name}: there is no node {first[:60]!r}, so its first row was taken for a header.")
    node, group = columns or (0, 1)
    for row in rows:
        name, label = plain_name(unguard(row[node])), unguard(row[group])
        if name and label and labels.setdefault(by_text.get(name, name), label) != label:
            raise InputError(f"{file.name}: the node {name!r} is listed twice, with different labels.")
    if not labels:
        raise InputError(f"{file.name}: it gives no node a label.")
    return labels
