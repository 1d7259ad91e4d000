"""Results go to standard output, and all else to standard error."""

import sys
import time
from argparse import Namespace
from pathlib import Path

import pandas as pd

from incrse.base.errors import InputError
from incrse.base.progress import Progress
from incrse.export.saving import checked_suffix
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


def check_outputs(arguments: Namespace, outputs: list[tuple[type, str | None]]) -> None:
    """Refuse a file name that cannot be written or is in use, before the work and not after it."""
    inputs = [
        *getattr(arguments, "files", ()),
        *(getattr(arguments, name, None) for name in ("partition", "groups", "fixed")),
    ]
    taken = {Path(path).resolve() for path in inputs if path is not None}
    for kind, path in outputs:
        if path is not None:
            checked_suffix(kind, Path(path))
            if Path(path).resolve() in taken:
                raise InputError(f"{path} is already an input or an output of this command; save under another name.")
            taken.add(Path(path).resolve())
