"""Which reader a file goes to: that of saved work, a workbook, Parquet, a graph format, or delimited text."""

from collections.abc import Callable
from typing import Any

from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading import formats
from incrse.reading.formats import json_table, node_link
from incrse.reading.magic_bytes import EVENT_FILE_MARK, is_incrse_archive, is_parquet, is_workbook
from incrse.reading.options import ReadOptions
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.header_words import names_an_edge
from incrse.reading.tables.parsers import networkx_edge_list, workbooks
from incrse.reading.tables.parsers.arrow_columns import read_parquet
from incrse.reading.tables.parsers.delimited import read_delimited
from incrse.reading.text_encoding import decode
from incrse.reading.unpacking import File

ReadLater = Callable[[bool], Events]
"""Reads a file that is no table. It is told whether the file is one snapshot of several."""

_OF_TABLES = ("source", "target", "time", "end", "weights", "header", "sheet", "layout", "split", "members", "where")


def parse_file(file: File, options: ReadOptions, report: ImportReport, wanted: Any = names_an_edge) -> Grid | ReadLater:
    """A table's grid, or what reads a file of another kind. Of a workbook, the sheet with a `wanted` header."""
    name = file.name
    if is_incrse_archive(content := file.content):
        from incrse.storage import archived_graph

        options = options.without(f"{name} is a saved run", report, "separator", *_OF_TABLES)
        return lambda _: archived_graph.read_events(name, content, options, report)
    if is_workbook(content):
        options.without(f"{name} is a workbook", report, "separator")
        return workbooks.read_workbook(file, options.sheet, report, wanted)
    if is_parquet(content):
        options.without(f"{name} is a Parquet file", report, "separator", "sheet")
        return read_parquet(file, options, report)
    # A large file is held once at a time: as bytes, as text, then as cells. So the text is popped to hand it over.
    texts = [decode(file, options.encoding, report)]
    file, content = File(name, b""), b""
    if mark := EVENT_FILE_MARK.match(texts[0][:1000]):
        from incrse.storage.event_file import reader

        options = options.without(f"{name} is an event file", report, *_OF_TABLES)
        report.layout = "event file"
        return lambda _: reader.read_events(name, texts.pop(), int(mark[1]), options, report)
    if known := formats.format_of(name, texts[0]):
        if known.module is node_link and (table := json_table.as_table(name, texts[0], options, report)):
            return table
        report.layout = known.name
        return lambda timeless: known.read(name, texts.pop(), options, report, timeless)
    options.without(f"{name} is no workbook", report, "sheet")
    if networkx_edge_list.recognises(texts[0]) and options.separator is None and not options.header:
        return networkx_edge_list.read_edge_dicts(name, texts.pop())
    alone = options.members is not None and texts[0][:300].partition("\n")[0].strip('"\r ') == options.members
    return read_delimited(name, texts.pop(), "\x1f" if alone else options.separator, report, options.split or "")
