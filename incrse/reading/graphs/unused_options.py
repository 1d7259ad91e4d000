"""Warnings about options that a graph has no use for."""

from typing import Any

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions

_FOR_TABLES = ("source", "target", "header", "separator", "sheet", "layout", "split", "members")
_OWN_ENDS = {"source": ("source", "1"), "target": ("target", "2")}


def without_table_options(
    why: str, options: ReadOptions, report: ImportReport, *others: str, **allowed: tuple[Any, ...]
) -> ReadOptions:
    """Drops the options of tables and some `others`. `allowed` values only say what the format says itself."""
    allowed = _OWN_ENDS | allowed
    unused = (
        name for name in (*_FOR_TABLES, *others) if str(getattr(options, name)).lower() not in allowed.get(name, ())
    )
    return options.without(why, report, *unused)


def warn_of_notation_options(name: str, options: ReadOptions, events: Events, report: ImportReport) -> None:
    """Warns of what says how to read dates or numbers, if there were none."""
    if not events.clock.dates:
        options.without(f"{name} has no dates", report, "date_order")
    if not events.weighted and events.time is None:
        options.without(f"{name} has no weights or times", report, "decimal")
