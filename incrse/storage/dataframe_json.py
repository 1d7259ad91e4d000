"""A small data frame as JSON, with the types of its columns, its index and its `attrs`."""

import json
from math import isfinite
from typing import Any

import numpy as np
import pandas as pd

from incrse.base.errors import InputError
from incrse.storage.archive import require

_TYPES = {
    "object": (str, int, float, bool),
    **dict.fromkeys(("str", "string"), (str,)),
    **dict.fromkeys(("float64", "float32", "Float64"), (float,)),
    **dict.fromkeys(("int64", "int32", "Int64"), (int,)),
    **dict.fromkeys(("bool", "boolean"), (bool,)),
}
"""The types of column that are kept as they are, with what their cells may hold."""

_NOT_FINITE = ("nan", "inf", "-inf")  # JSON has no such numbers, so they are written as {"float": "nan"}


def frame_to_json(frame: pd.DataFrame) -> dict[str, Any]:
    try:
        attrs = json.dumps(frame.attrs, default=np.generic.item)
    except (TypeError, ValueError):
        raise InputError("The attrs of the run's choice cannot be saved: JSON cannot hold them.") from None
    return {
        "index": _column_to_json(frame.index),
        "columns": [_column_to_json(values) for _, values in frame.items()],
        "attrs": attrs,
    }


def frame_from_json(value: Any) -> pd.DataFrame:
    index, *columns = map(_column_from_json, [value["index"], *value["columns"]])
    attrs = json.loads(value["attrs"])
    require(all(len(column) == len(index) for column in columns), "the columns of a table differ in length")
    require(isinstance(attrs, dict), "the notes of a table have the wrong form")
    json.dumps(attrs, ensure_ascii=False).encode()  # JSON can spell half a character, which nothing could print
    frame = pd.concat(columns, axis=1) if columns else pd.DataFrame(index=index.index)
    frame.index, frame.columns, frame.attrs = pd.Index(index), [column.name for column in columns], attrs
    return frame


def _column_to_json(values: pd.Series | pd.Index) -> dict[str, Any]:
    kind = str(values.dtype) if str(values.dtype) in _TYPES else "object"
    return {"name": _cell_to_json(values.name), "type": kind, "values": list(map(_cell_to_json, values))}


def _column_from_json(column: Any) -> pd.Series:
    kind, values = column["type"], column["values"]
    require(isinstance(values, list) and kind in _TYPES, "a column has the wrong form")
    cells = list(map(_cell_from_json, values))
    may_miss = kind not in ("bool", "int64", "int32")
    fits = all(type(cell) in _TYPES[kind] or (may_miss and pd.isna(cell)) for cell in cells)
    require(fits, "a column holds a value of another type")
    return pd.Series(cells, dtype=kind, name=_cell_from_json(column["name"]))


def _cell_to_json(cell: Any) -> Any:
    cell = None if cell is pd.NA else cell.item() if isinstance(cell, np.generic) else cell
    if not isinstance(cell, str | int | float | None):
        raise InputError(f"The run's choice cannot be saved: it holds {cell!r}, which is no text and no number.")
    return {"float": str(cell)} if isinstance(cell, float) and not isfinite(cell) else cell


def _cell_from_json(cell: Any) -> Any:
    if isinstance(cell, dict) and cell.get("float") in _NOT_FINITE:
        return float(cell["float"])
    require(not isinstance(cell, dict | list), "a cell has the wrong form")
    return cell
