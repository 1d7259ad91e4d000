"""The limits of `base/limits.py`, as they apply to graphs."""

from collections.abc import Iterator

from incrse.base.errors import InputError
from incrse.base.limits import check_rows
from incrse.graph.options import MAX_SNAPSHOTS


def check_size(name: str, edges: int) -> None:
    """`edges` is an estimate of a file. While it is read, an edge takes the memory of ten rows of a table."""
    check_rows(name, 10 * edges, "rows, with an edge of a graph file counted as ten")


def check_snapshots(name: str, count: int) -> None:
    if count > MAX_SNAPSHOTS:
        raise InputError(f"{name}: there are {count:,} graphs, and the limit is {MAX_SNAPSHOTS:,} snapshots.")


def lines_of(name: str, text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, trimmed, with their numbers. Each counts as an edge against the limit."""
    check_size(name, text.count("\n") + len(text) // 64)
    return ((number, line) for number, line in enumerate(map(str.strip, text.split("\n")), 1) if line)
