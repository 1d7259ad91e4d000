"""The flags for reading a file and cutting its time."""

import argparse
from typing import Any

from incrse.base import choices
from incrse.reading.options import LAYOUTS

READING = (
    "source", "target", "time", "end", "weights", "header", "separator", "encoding", "decimal", "date_order", "sheet",
    "replay", "snapshots", "every", "equal_events", "start", "window", "largest_component", "partition", "groups",
    "half_life", "skip_empty", "layout", "split", "members", "merge_names",
)  # fmt: skip
"""The flags that go to `incrse.load` as they are."""


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="*",
        help="a table or graph file; several files, a folder or a zip are one snapshot each",
    )
    parser.add_argument(
        "--sample",
        metavar="NAME",
        choices=choices.SAMPLES,
        help="a built-in graph instead of a file: %(choices)s",
    )
    add = add_columns(parser).add_argument
    add("--layout", choices=LAYOUTS, help="the shape of the table, if it was misjudged")
    add("--split", metavar="TEXT", help="what parts several nodes in one cell, such as ';'")
    add("--members", metavar="COLUMN", help="link all who are listed in one cell of this column")
    flag: dict[str, Any] = {"action": "store_true", "default": None}
    add("--merge-names", **flag, help="merge names that differ only in case, width or a final full stop")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--partition", metavar="FILE", help="a table of nodes and their communities at snapshot 0")
    add(
        "--groups",
        metavar="FILE",
        help="a table of nodes and their known groups, or the title of the data's own; adds the columns nmi and ari",
    )
    group = parser.add_argument_group("cutting time (spans are numbers, or such as 6h, 1d, 2w, 1mo)")
    add = group.add_argument
    add("--snapshots", metavar="N", type=int, help="this many equal spans")
    add("--equal-events", **flag, help="equal numbers of rows instead of equal spans")
    add_spans(group)
    add("--start", metavar="TIME", help="all before this is the initial graph")
    add("--largest-component", **flag, help="keep only that of each snapshot")
    add("--replay", **flag, help="let the edges of a file without times arrive in row order")


def add_columns(parser: argparse.ArgumentParser) -> Any:
    """Adds the group of flags for a text table of edges, and returns it."""
    group = parser.add_argument_group("reading (columns go by header, or by number from 1)")
    add = group.add_argument
    add("--source", metavar="COLUMN")
    add("--target", metavar="COLUMN")
    add("--time", metavar="COLUMN", help="or none")
    add("--end", metavar="COLUMN", help="the last time at which an edge exists")
    add("--weights", metavar="W", help="auto (a column headed weight), none, count, or a column")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--separator", metavar="CHAR", help="one character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1250, for a file that is not Unicode")
    add("--decimal", choices=("point", "comma"))
    add("--date-order", choices=choices.DATE_ORDERS)
    return group


def add_spans(group: Any) -> None:
    add = group.add_argument
    add("--every", metavar="SPAN", help="one snapshot for each span")
    add("--window", metavar="SPAN", help="older edges expire")
    add("--half-life", metavar="SPAN", help="older edges fade: their weight halves in this time")
    add("--skip-empty", action="store_true", default=None, help="leave out snapshots in which nothing happens")
