"""Results go to standard output, and all else to standard error."""

import sys
import time

import pandas as pd

from incrse.base.progress import Progress
from incrse.export.tables import csv_text
from incrse.graph.dynamic import DynamicGraph


def progress() -> Progress:
    """A bar on a terminal; in a log, a line every few seconds."""
    if sys.stderr.isatty():
        return True
    last = time.monotonic()

    def log(done: float, doing: str) -> None:
        nonlocal last
        if time.monotonic() - last > 3:
            last = time.monotonic()
            remark(f"{done:.0%} {doing}")

    return log


def print_table(table: pd.DataFrame, graph: DynamicGraph | None = None) -> None:
    write(csv_text(table))
    print_report(graph)


def print_report(graph: DynamicGraph | None) -> None:
    """The import report comes after the result, so that an error is the only line there is."""
    if graph is not None and graph.report is not None and (graph.report.rows or graph.report.warnings):
        remark(str(graph.report))


def write(text: str) -> None:
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def remark(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
