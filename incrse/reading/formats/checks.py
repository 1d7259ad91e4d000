"""What every graph format checks: the options that it is given, and its size."""

from collections.abc import Iterator
from typing import Any

from incrse.base.errors import InputError
from incrse.base.limits import check_rows
from incrse.graph.events import Events
from incrse.graph.options import MAX_SNAPSHOTS
from incrse.reading.options import Reading

_FOR_TABLES = ("source", "target", "header", "separator", "sheet", "layout", "split", "members")
_OWN_ENDS = {"source": ("source", "1"), "target": ("target", "2")}


def refuse_options(what: str, reading: Reading, *others: str, **allowed: tuple[Any, ...]) -> None:
    """Refuse the options of tables and some others, unless they only say what the format says itself."""
    for option in (*_FOR_TABLES, *others):
        value = getattr(reading, option, None)
        if value is not None and str(value).lower() not in (_OWN_ENDS | allowed).get(option, ()):
            raise InputError(f"{what}, so --{option.replace('_', '-')} cannot be used. Leave it out.")


def refuse_idle_options(name: str, reading: Reading, events: Events) -> None:
    """Refuse what says how to read dates or numbers, if there were none."""
    if reading.date_order is not None and not events.clock.dates:
        raise InputError(f"{name} has no dates, so --date-order cannot be used. Leave it out.")
    if reading.decimal is not None and not events.weighted and events.time is None:
        raise InputError(f"{name} has no weights or times, so --decimal cannot be used. Leave it out.")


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
