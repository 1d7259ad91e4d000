"""What every graph format checks: the options that it is given, and its size."""

from collections.abc import Iterator
from typing import Any

from incrse.base.errors import InputError
from incrse.base.limits import check_rows
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.options import ReadOptions

_FOR_TABLES = ("source", "target", "header", "separator", "sheet", "layout", "split", "members")
_OWN_ENDS = {"source": ("source", "1"), "target": ("target", "2")}


def without_table_options(
    what: str, options: ReadOptions, report: ImportReport, *others: str, **allowed: tuple[Any, ...]
) -> ReadOptions:
    """A reading without the options of tables and some others, unless they only say what the format says itself."""
    allowed = _OWN_ENDS | allowed
    idle = (
        name for name in (*_FOR_TABLES, *others) if str(getattr(options, name)).lower() not in allowed.get(name, ())
    )
    return options.without(what, report, *idle)


def warn_of_idle_options(name: str, options: ReadOptions, events: Events, report: ImportReport) -> None:
    """Warns of what says how to read dates or numbers, if there were none."""
    if not events.clock.dates:
        options.without(f"{name} has no dates", report, "date_order")
    if not events.weighted and events.time is None:
        options.without(f"{name} has no weights or times", report, "decimal")


def check_size(name: str, items: int) -> None:
    """`items` estimates a file in edges, each of which takes the memory of ten rows of a table while it is read."""
    check_rows(name, 10 * items, "rows, with an edge of a graph file counted as ten")


def check_snapshots(name: str, count: int) -> None:
    if count > MAX_SNAPSHOTS:
        raise InputError(f"{name}: there are {count:,} graphs, and the limit is {MAX_SNAPSHOTS:,} snapshots.")


def lines_of(name: str, text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, trimmed, with their numbers."""
    check_size(name, text.count("\n") + len(text) // 64)
    return ((number, line) for number, line in enumerate(map(str.strip, text.split("\n")), 1) if line)
