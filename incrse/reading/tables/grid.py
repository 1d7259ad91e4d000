"""Cells as text, with the lines that they came from: what every kind of table is read into."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base import limits
from incrse.base.arrays import Ints

SAMPLE = 300
"""How many rows, or cells of a column, are looked at one by one."""
WIDEST = 256
"""How many columns may have a role. Files with features can have thousands; the edge is always near the front."""
FAULTS = ("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!")
"""What a spreadsheet leaves in a cell whose formula failed."""
_DRAWN = 50_000

Locator = Callable[[int], str]
"""Says where a row is, such as "a.csv line 3"."""


@dataclass
class Grid:
    """Columns of trimmed text, of equal length, in which an absent cell is ""."""

    prefix: str  # what goes before a line number in a message, such as "a.csv line"
    columns: list[Any]
    lines: Ints
    header: list[str] | None = None
    comments: list[str] = field(default_factory=list)  # those above the first row
    separator: str | None = None
    both_ways: np.ndarray | None = None  # which rows are undirected, where a graph format says
    rest: Any = None  # for each row, a list of its cells beyond the columns; None if no row is that long
    orders: dict[str, list[str]] = field(default_factory=dict)  # the values of ordered categories, by title
    counts_from: int = 1  # the name of the first node, if this is a matrix without labels

    @property
    def name(self) -> str:
        return self.prefix.rpartition(" ")[0]

    @property
    def titles(self) -> list[str]:
        """What to call each column: its header, or else its number."""
        header = [*(self.header or []), *[""] * len(self.columns)][: len(self.columns)]
        counts = Counter(header)
        return [title if title and counts[title] == 1 else f"column {at + 1}" for at, title in enumerate(header)]

    def rows(self, count: int = SAMPLE) -> list[list[str]]:
        return [list(row) for row in zip(*(column[:count].to_pylist() for column in self.columns), strict=True)]

    def whole_row(self, at: int) -> list[str]:
        return [column[at].as_py() for column in self.columns] + ([] if self.rest is None else self.rest[at].as_py())

    def take(self, keep: np.ndarray) -> "Grid":
        """The rows of a mask, or those with some numbers."""
        if keep.dtype == bool and keep.all():
            return self
        top = int(keep.argmax()) if keep.dtype == bool and len(keep) else 0

        def part(column: Any) -> Any:
            if keep.dtype != bool:
                return column.take(keep)
            return column[top:] if top and keep[top:].all() else column.filter(keep)  # a slice copies nothing

        return replace(
            self,
            columns=list(map(part, self.columns)),
            lines=self.lines[keep],
            both_ways=None if self.both_ways is None else self.both_ways[keep],
            rest=None if self.rest is None else part(self.rest),
        )

    def repeat(self, rows: Ints) -> "Grid":
        """The rows with some numbers, which may come many times; refused if that passes a limit."""
        limits.check_rows(self.name, len(rows))
        limits.check_cells(self.name, len(rows) * len(self.columns))
        times = np.bincount(rows, minlength=len(self.lines))
        limits.check_bytes(self.name, sum(int(times @ pc.binary_length(c).to_numpy()) for c in self.columns))
        return replace(self, rest=None).take(rows)

    def drawn(self) -> "Grid":
        """All the rows, or of a long table a draw from all over it, so that their order does not matter."""
        if len(self.lines) <= _DRAWN:
            return self
        return self.take(np.sort(np.random.default_rng(0).choice(len(self.lines), _DRAWN, replace=False)))

    @property
    def width(self) -> int:
        """The number of cells in the longest row."""
        return len(self.columns) + (0 if self.rest is None else pc.max(pc.list_value_length(self.rest)).as_py() or 0)

    def cells(self, skip: Sequence[str], only: Iterable[int]) -> tuple[Ints, Ints, Any]:
        """The row, the column and the text of each cell in some columns, but for those to `skip`."""
        wanted = np.zeros(self.width + 1, bool)
        wanted[[at for at in only if at < len(wanted) - 1]] = True
        rows, columns, texts, count = [np.zeros(0, int)], [np.zeros(0, int)], [pa.array([], pa.string())], 0
        for at, cells in enumerate([*self.columns, *([] if self.rest is None else [self.rest.flatten()])]):
            if at < len(self.columns) and not wanted[at]:
                continue
            kept = np.flatnonzero(~is_among(cells, skip))
            limits.check_rows(self.name, count := count + len(kept), "filled cells")
            row, column = kept, np.full(len(kept), at)
            if at == len(self.columns):
                starts = self.rest.offsets.to_numpy() - self.rest.offsets[0].as_py()
                row = np.searchsorted(starts, kept, "right") - 1
                column += kept - starts[row]
            rows.append(row[wanted[column]])
            columns.append(column[wanted[column]])
            texts.append(cells.take(kept[wanted[column]]).cast(pa.string()))
        return np.concatenate(rows), np.concatenate(columns), pa.concat_arrays(texts)

    def locate(self, row: int) -> str:
        return f"{self.prefix} {self.lines[row]}"


def grid_of_cells(prefix: str, rows: Any, lines: Ints) -> Grid:
    """The grid of some lists of text, which may be an Arrow array. Rows that are all empty are dropped."""
    return grid_of_blocks(prefix, [as_block(rows)], lines)


def as_block(rows: Any) -> Any:
    """Lists of text as an Arrow array of trimmed cells."""
    rows = pa.array(rows, pa.list_(pa.string())) if isinstance(rows, list) else rows
    return pa.ListArray.from_arrays(rows.offsets, trim(rows.values).cast(pa.string()))


def grid_of_blocks(prefix: str, blocks: list[Any], lines: Ints) -> Grid:
    """The grid of some blocks of rows. The list is emptied on the way, so that no cell is held twice."""
    cells = sum(len(block.values) for block in blocks)
    widest = max((int(np.diff(block.offsets.to_numpy()).max(initial=0)) for block in blocks), default=0)
    width = min(widest, WIDEST, (cells + 1_000_000) // max(len(lines), 1) + 2)  # a few long rows pad no others
    pieces: list[list[Any]] = [[] for _ in range(width + (widest > width))]
    while blocks:
        block = blocks.pop(0)
        offsets, values = block.offsets.to_numpy(), pa.concat_arrays([block.values, pa.array([""])])
        widths = np.diff(offsets)
        for at in range(width):
            pieces[at].append(values.take(np.where(widths > at, offsets[:-1] + at, len(values) - 1)))
        if widest > width:
            pieces[width].append(pc.list_slice(block, width))
    columns = []
    while pieces:
        columns.append(pa.concat_arrays(pieces.pop(0)))
        pa.default_memory_pool().release_unused()
    rest = columns.pop() if widest > width else None
    if rest is not None and is_empty(rest.flatten()).all():
        rest = None
    while rest is None and columns and is_empty(columns[-1]).all():
        columns.pop()
    filled = np.zeros(len(lines), bool)
    for column in columns:
        filled |= ~is_empty(column)
    return Grid(prefix, columns, lines, rest=rest).take(filled)


def sample_of(column: Any) -> list[str]:
    """Some of the filled cells of a column, the same ones in whatever order they come."""
    filled = column.filter(~is_empty(column))
    order = pc.sort_indices(filled).to_numpy()
    return filled.take(order[:: len(order) // SAMPLE + 1]).to_pylist()


def trim(cells: Any) -> Any:
    return pc.utf8_trim(cells, " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff")


def join_cells(first: Any, second: Any, between: str = " ") -> Any:
    return trim(pc.binary_join_element_wise(first, second, pa.scalar(between, first.type)))


def is_empty(column: Any) -> np.ndarray:
    return as_mask(pc.equal(column, ""))


def is_among(column: Any, texts: Any) -> np.ndarray:
    return as_mask(pc.is_in(column, pa.array(texts, column.type)))


def matches(column: Any, pattern: str) -> np.ndarray:
    """Where a pattern is found. Arrow's patterns take linear time, whatever the text."""
    return as_mask(pc.match_substring_regex(column, pattern))


def as_mask(flags: Any) -> np.ndarray:
    return flags.to_numpy(zero_copy_only=False)
