"""A row for each edge."""

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.options import Reading
from incrse.reading.tables.edge_table import read_table
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.header_row import with_header

REFUSES = ()


def recognises(grid: Grid, reading: Reading) -> bool:
    return True


def read(grid: Grid, reading: Reading, report: ImportReport, timeless: bool) -> Events:
    return read_table(with_header(grid, reading, report), reading, report, timeless)
