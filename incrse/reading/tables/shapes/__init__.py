"""The shapes that a table can have. Each is one module, and one line in `SHAPES`.

A module has `recognises(grid, options)`, `read(grid, options, report, timeless)`, and the options that it `REFUSES`.
Its grid still has the title and the header among its rows, unless it came from a frame.
"""

from typing import Any

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.shapes import adjacency_list, edges, matrix, wide

SHAPES: dict[str, Any] = {"matrix": matrix, "wide": wide, "adjacency-list": adjacency_list, "edges": edges}
"""In the order in which they are tried."""


def shape_of(grid: Grid, options: ReadOptions) -> str:
    """The shape that the option `layout` asks for, or else the first that fits the grid and the options."""
    if options.layout is not None or not len(grid.lines):
        return options.layout or "edges"
    return next(name for name, shape in SHAPES.items() if shape.recognises(grid, options))


def read_grid(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool = False) -> Events:
    """`timeless` says that the grid is one snapshot of several, so that its own times are not wanted."""
    name = shape_of(grid, options)
    options.refuse(f"{grid.name} is read with --layout {name}", *SHAPES[name].REFUSES)
    if report.layout not in ("", name) and len(grid.lines):
        report.warn(f"{grid.name} was read as {name}, and another file as {report.layout}. Choose with --layout.")
    report.layout = report.layout or name
    return (SHAPES[name] if len(grid.lines) else edges).read(grid, options, report, timeless)
