"""A row for each edge."""

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.header_row import with_header

REFUSES = ()


def recognises(grid: Grid, options: ReadOptions) -> bool:
    return True


def read(grid: Grid, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    return read_table(with_header(grid, options, report), options, report, timeless)
