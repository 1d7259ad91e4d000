"""From typed columns, as Parquet files and frames have them, to a grid.

Only the columns that can have a role are sure to become text. Others do while they are small, and else stay blank.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base import limits
from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.grid import WIDEST, Grid, trim
from incrse.reading.tables.parsers.workbooks import cell_text
from incrse.reading.unpacking import File

_SPARE_BYTES = 50_000_000  # for all the columns that are not known to be needed
BATCH = 1 << 16

Pieces = Callable[[int, int], Iterable[Any]]
"""The arrays that make up a column, given its number and how many bytes it may take."""


def read_parquet(file: File, options: ReadOptions, report: ImportReport) -> Grid:
    import pyarrow.parquet as pq

    def pieces(at: int, room: int) -> Iterator[Any]:
        name = schema.names[at]
        own = [chunk for path, chunk in chunks if path == name or path.startswith(f"{name}.")]
        stored = sum(chunk.total_uncompressed_size for chunk in own)
        if stored > room or sum(chunk.num_values for chunk in own) > limits.max_rows():
            raise _TooLarge
        # A repeated text stays in its dictionary. One that is stored as a difference is read a few rows at a time.
        delta = any(
            "DELTA_BYTE_ARRAY" in chunk.encodings or "DELTA_LENGTH_BYTE_ARRAY" in chunk.encodings for chunk in own
        )
        fixed = max((facts.schema.column(n).length for n in range(facts.num_columns)), default=0)
        batch = min(max(room // max(stored * delta, fixed, 1), 64), BATCH)
        paths = [] if delta else list({chunk.path_in_schema for chunk in own if chunk.physical_type == "BYTE_ARRAY"})
        reader = pq.ParquetFile(pa.BufferReader(file.content), metadata=facts, read_dictionary=paths)
        return (rows.column(0) for rows in reader.iter_batches(batch, columns=[name], use_threads=False))

    try:
        parquet = pq.ParquetFile(pa.BufferReader(file.content))
        facts, schema = parquet.metadata, parquet.schema_arrow
        groups = [facts.row_group(at) for at in range(facts.num_row_groups)]
        chunks = [(c.path_in_schema, c) for group in groups for c in map(group.column, range(group.num_columns))]
        grid = grid_of_columns(file.name, schema, facts.num_rows, pieces, options, report)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, OverflowError):
        raise InputError(f"{file.name}: the Parquet file is cut off or damaged.") from None
    if grid.header and grid.header[-1] == "__index_level_0__" and not header_words.find_ends(grid.header):
        grid.header, grid.columns = (
            ["", *grid.header[:-1]],
            [grid.columns[-1], *grid.columns[:-1]],
        )  # pandas' row labels
    return grid


class _TooLarge(Exception):
    pass


def grid_of_columns(
    name: str, schema: Any, rows: int, pieces: Pieces, options: ReadOptions, report: ImportReport
) -> Grid:
    limits.check_rows(name, report.rows + rows)
    needed = _needed(schema, rows, options)
    limits.check_cells(name, rows * len(needed))
    blank = pa.repeat("", rows)
    columns, room, spare, unread = [blank] * len(schema), limits.max_bytes(), min(_SPARE_BYTES, limits.max_bytes()), []
    titles = schema.names[:WIDEST]
    paired = {
        at
        for at, title in enumerate(titles)
        if any(
            header_words.pairing(title, t) or header_words.pairing(t, title)
            for t in titles[max(at - 8, 0) : at + 9]
            if t != title
        )
    }
    for at in sorted(range(len(schema)), key=lambda at: (at not in needed, at not in paired)):  # those may be the ends
        allowed = room if at in needed else spare - 4 * rows
        try:
            if allowed < 0:
                raise _TooLarge
            columns[at] = _as_text(pieces(at, allowed), schema.field(at), allowed)
        except _TooLarge:
            if at in needed:
                limits.check_bytes(name, np.inf)
            unread.append(schema.names[at])
            continue
        if len(columns[at]) != rows:
            raise InputError(f"{name}: the column {schema.names[at][:60]!r} is cut off or damaged.")
        room, spare = room - columns[at].nbytes + 4 * rows, spare - columns[at].nbytes * (at not in needed)
    if unread:
        report.remark(f"Large columns not looked at: {', '.join(unread[:12])}{', …' * (len(unread) > 12)}.")
    return Grid(f"{name} row", columns, np.arange(1, rows + 1, dtype=np.int32), list(schema.names))


def _needed(schema: Any, rows: int, options: ReadOptions) -> set[int]:
    titles = schema.names
    ends = header_words.find_ends(titles)
    if options.layout not in (None, "edges") or (not ends and len(titles) - rows in (0, 1)):
        return set(range(len(titles)))
    given = [
        getattr(options, option) for option in options.given("source", "target", "time", "end", "weights", "members")
    ] + list(options.where or ())
    words = header_words.ROLE_WORDS | {"op", "operation", "type", *(header_words.word(str(name)) for name in given)}
    needed = {*(ends or range(0 if options.source and options.target else 3)), *header_words.periods_in(titles)}
    for at, title in enumerate(titles):
        timely = {*header_words.parts_of(title)} & header_words.LOOSE_TIME_WORDS or pa.types.is_temporal(
            schema.field(at).type
        )
        if timely or header_words.word(title) in words or str(at + 1) in map(str, given):
            needed.add(at)
    return needed & set(range(len(titles)))


def _as_text(pieces: Iterable[Any], field: Any, room: int) -> Any:
    texts = [pa.array([], pa.string())]
    for piece in pieces:
        if pa.types.is_dictionary(piece.type) and piece.type.value_type == pa.string_view():  # as Polars has them
            piece = pa.DictionaryArray.from_arrays(piece.indices, piece.dictionary.cast(pa.large_string()))
        for start in range(0, len(piece), BATCH):
            part = piece[start : start + BATCH]
            if _decoded_size(part) > room:
                raise _TooLarge
            texts.append(trim(_text(part, field).fill_null("")))
            room -= texts[-1].nbytes - 4 * len(part)
    if room < 0:
        raise _TooLarge
    return pa.concat_arrays(texts)


def _decoded_size(array: Any) -> int:
    if pa.types.is_dictionary(array.type) and array.type.value_type in (pa.string(), pa.binary(), pa.large_string()):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    if pa.types.is_struct(array.type):
        return sum(map(_decoded_size, array.flatten()))
    if pa.types.is_map(array.type):
        return _decoded_size(array.values)
    return (
        _decoded_size(array.flatten()) if pa.types.is_nested(array.type) and hasattr(array, "flatten") else array.nbytes
    )


def _text(array: Any, field: Any) -> Any:
    if pa.types.is_dictionary(array.type):
        used = pc.unique(array.indices).drop_null()
        return _text(array.dictionary.take(used), field).take(pc.index_in(array.indices, used))
    about = field.metadata or {}
    period = getattr(array.type, "extension_name", about.get(b"ARROW:extension:name", b"").decode()) == "pandas.period"
    if period or pa.types.is_duration(array.type):
        encoded = getattr(array, "storage", array).dictionary_encode()
        values = encoded.dictionary.to_pandas()
        if period:
            frequency = getattr(array.type, "freq", None) or json.loads(about[b"ARROW:extension:metadata"])["freq"]
            values = pd.PeriodIndex.from_ordinals(values.to_numpy(), freq=frequency)
        return pa.array(map(str, values), pa.string()).take(encoded.indices)
    if pa.types.is_timestamp(array.type) and array.type.tz:
        array = array.cast(pa.timestamp(array.type.unit))  # the same moments, in UTC
    try:
        text = pc.cast(array, pa.string())
    except pa.ArrowException:  # lists and other nested values
        return pa.array(map(cell_text, array.to_pylist()), pa.string())
    if pa.types.is_floating(array.type):  # whole numbers in full, not as 1e+15
        array = array.cast(pa.float64())
        whole = pc.and_(pc.equal(pc.floor(array), array), pc.less(pc.abs(array), 2.0**53))
        text = pc.if_else(whole, pc.cast(pc.cast(array, pa.int64(), safe=False), pa.string()), text)
        text = pc.if_else(pc.is_nan(array), "", text)
    return text
