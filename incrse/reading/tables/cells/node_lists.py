"""Cells that list several nodes."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base import limits
from incrse.base.arrays import Ints
from incrse.base.errors import InputError
from incrse.reading.options import ReadOptions
from incrse.reading.tables.columns.roles import column_number
from incrse.reading.tables.grid import Grid, is_empty, matches, trim

_MARKS = (";", "|", "\n", ",", " and ", " & ", " ")


def split_ends(grid: Grid, source: int, target: int, mark: str) -> Grid:
    """One row for each source and each target that a row lists."""
    for at in (source, target):
        rows, names = _listed(grid, grid.columns[at], mark)
        unnamed = np.setdiff1d(np.arange(len(grid.lines)), rows)  # kept, to be reported as left out
        names = pa.concat_arrays([names, pa.array([""] * len(unnamed), names.type)])
        grid = _repeat(grid, np.r_[rows, unnamed], at, names, keep=(source, target))
    return grid


def link_members(grid: Grid, options: ReadOptions) -> tuple[Grid, ReadOptions]:
    """One row for each two who share a cell, and the options that take them for the ends."""
    assert options.members is not None
    at = column_number(grid, options.members, "--members")
    cells = grid.columns[at]
    mark = options.split or next((mark for mark in _MARKS if pc.any(pc.match_substring(cells, mark)).as_py()), None)
    if mark is None or (options.split is None and mark == " " and not _are_words_names(cells)):
        raise InputError(
            f"{grid.name}: no cell of {grid.titles[at]!r} lists several nodes. Say what parts them with --split."
        )
    rows, names = _listed(grid, cells, mark)
    codes = names.dictionary_encode().indices.to_numpy()
    once = np.unique(rows * len(codes) + codes, return_index=True)[1]  # a name counts once in a cell
    rows, names = rows[once], names.take(once)
    later = np.searchsorted(rows, rows, "right") - np.arange(len(rows)) - 1
    limits.check_rows(grid.name, int(later.sum()), "pairs")
    first = np.repeat(np.arange(len(rows)), later)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
    limits.check_bytes(
        grid.name, int(pc.binary_length(names).to_numpy() @ np.bincount(np.r_[first, second], minlength=len(rows)))
    )
    pairs = _repeat(grid, rows[first], at, names.take(first))
    header = grid.header and [*[*grid.header, *[""] * len(grid.columns)][: len(grid.columns)], grid.titles[at] + " "]
    pairs = replace(
        pairs, columns=[*pairs.columns, names.take(second)], header=header, both_ways=np.ones(len(first), bool)
    )
    return pairs, replace(
        options, source=f"column {at + 1}", target=f"column {len(pairs.columns)}", split=None, members=None
    )


def _are_words_names(cells: Any) -> bool:
    """Whether spaces part names, and not first names from last ones: then some cells have many words."""
    return bool(matches(cells, r"\S+ \S+ \S").mean() > 0.2)


def _listed(grid: Grid, cells: Any, mark: str) -> tuple[Ints, Any]:
    """Each name that some cells list, and its row. Lists as Python writes them lose their brackets and quotes."""
    limits.check_rows(grid.name, len(cells) + (pc.sum(pc.count_substring(cells, mark)).as_py() or 0), "listed names")
    bracketed = matches(cells, r"^(\[.*\]|\{.*\}|\(.*\))$")
    lists = pc.split_pattern(pc.if_else(bracketed, pc.utf8_slice_codeunits(cells, 1, -1), cells), mark)
    rows, names = pc.list_parent_indices(lists).to_numpy(), trim(lists.flatten())
    names = pc.if_else(bracketed[rows], pc.utf8_trim(names, "'\""), names)
    filled = ~is_empty(names)
    return rows[filled], names.filter(filled)


def _repeat(grid: Grid, rows: Ints, at: int, names: Any, keep: tuple[int, ...] = ()) -> Grid:
    """Some rows, with names in place of one column. Long text in other columns, such as an abstract, is dropped."""
    blank = pa.repeat("", len(grid.lines))
    wordy = {n for n, column in enumerate(grid.columns) if n not in keep and matches(column, r"^[^<\[].{200}").any()}
    columns = [blank if n == at or n in wordy else column for n, column in enumerate(grid.columns)]
    repeated = replace(grid, columns=columns).repeat(rows)
    repeated.columns[at] = names
    return repeated
