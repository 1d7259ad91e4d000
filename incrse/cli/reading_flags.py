"""The flags for reading a file and cutting its time."""

import argparse
import csv
from typing import Any

from incrse.base import choices
from incrse.reading.options import SHAPE_TITLES


class _Where(argparse.Action):
    """Gathers COLUMN=VALUE,VALUE into lists by column. The values are read as a line of CSV, so they may be quoted."""

    def __call__(self, parser: Any, namespace: Any, text: Any, option_string: str | None = None) -> None:
        column, equals, values = text.partition("=")
        if not (column and equals) or "\n" in values or "\r" in values:
            parser.error(f"--where needs COLUMN=VALUE, such as relation=friend, not {text!r}")
        where = namespace.where = namespace.where or {}
        where[column] = sorted({*where.get(column, ()), *(next(csv.reader([values], skipinitialspace=True)) or [""])})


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
    add("--layout", choices=SHAPE_TITLES, help="the shape of the table, if it was misjudged")
    add("--split", metavar="TEXT", help="what parts several nodes in one cell, such as ';'")
    add("--members", metavar="COLUMN", help="link all who are listed in one cell of this column")
    flag: dict[str, Any] = {"action": "store_true", "default": None}
    add("--merge-names", **flag, help="merge names that differ only in case, width or a final full stop")
    add("--as-written", **flag, help="one id is one node, a row is one arc, and a terminus is part of its spell")
    add("--project", choices=("source", "target"), help="link the nodes of this end that share one of the other")
    add("--min-weight", metavar="W", type=float, help="drop pairs that weigh this or less in a span; 0 drops negatives")
    add("--nearest", metavar="K", type=int, help="keep each node's K strongest pairs in each snapshot")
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
    add(
        "--hindsight",
        action=argparse.BooleanOptionalAction,
        help="with a half-life, later spans count as earlier ones do (default: only with --auto)",
    )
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
    add("--where", metavar="COLUMN=VALUE", action=_Where, help="keep only such rows; may list a,b and be repeated")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--separator", metavar="CHAR", help="one character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1250, for a file that is not Unicode")
    add("--decimal", choices=("point", "comma"))
    add("--date-order", choices=choices.DATE_ORDERS)
    return group


def add_spans(group: Any) -> None:
    add = group.add_argument
    add("--every", metavar="SPAN", help="one snapshot for each span; 'time' for each distinct time")
    add("--start", metavar="TIME", help="all before this is the initial graph")
    add("--window", metavar="SPAN", help="older edges expire")
    add("--half-life", metavar="SPAN", help="older edges fade: their weight halves in this time")
    add("--skip-empty", action="store_true", default=None, help="leave out snapshots in which nothing happens")
