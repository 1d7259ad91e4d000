"""Rows of a followed table, between being read and joining a snapshot."""

from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Floats, Ints


class TimedRows(NamedTuple):
    """Columns of equal length. `end` is NaN in a table without ends, and `line` counts from 1 in the file."""

    u: Ints
    v: Ints
    weight: Floats
    time: Floats
    end: Floats
    removes: np.ndarray
    line: Ints

    def take(self, which: Any) -> "TimedRows":
        return TimedRows._make(column[which] for column in self)

    def renumbered(self, new: Ints) -> "TimedRows":
        return self._replace(u=new[self.u], v=new[self.v])


class RowBlock(NamedTuple):
    """Rows that were read together, and the names, in order, that their numbers stand for."""

    names: list[str]
    rows: TimedRows


NO_ROWS = TimedRows(*(np.zeros(0, kind) for kind in (np.int32, np.int32, float, float, float, bool, np.int64)))


def join_rows(parts: list[TimedRows]) -> TimedRows:
    return parts[0] if len(parts) == 1 else TimedRows._make(map(np.concatenate, zip(NO_ROWS, *parts, strict=True)))
