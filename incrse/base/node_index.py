"""The number of each of the user's nodes, and rows of edges as checked arrays of those numbers."""

from collections.abc import Collection, Hashable, Iterable
from itertools import repeat
from numbers import Real
from operator import eq
from typing import Any

import numpy as np

from incrse.base.arrays import Edges, Ints, make_edges
from incrse.base.errors import InputError

MIN_WEIGHT, MAX_WEIGHT = 1e-300, 1e290
"""Below the one, floats begin to lose digits; above the other, the sums of weights could overflow."""

_CHUNK = 1 << 18  # rows numbered at a time, so that a huge array is never all Python numbers at once
_FEW = 64  # numbers in an array; Python reads fewer sooner than NumPy can start
_NO_EDGES = make_edges()


class NodeIndex:
    """Numbers nodes from 0, in the order in which they are first seen."""

    def __init__(self, names: Iterable[Hashable] = ()) -> None:
        self.names = list(names)
        self._numbers = {name: number for number, name in enumerate(self.names)}
        # A shortcut past the dict for nodes that are small whole numbers: their numbers, or −1 if unknown.
        self._table = np.zeros(0, np.int32)
        if self.names and all(isinstance(name, int | np.integer) and 0 <= name < 2**31 for name in self.names):
            self._number_array(np.array(self.names, np.int64).reshape(-1, 1))

    def forget(self, count: int) -> None:
        """Keep only the first `count` nodes."""
        if len(self.names) > count:
            self._table[self._table >= count] = -1
        while len(self.names) > count:
            del self._numbers[self.names.pop()]

    def describe(self, edges: Edges, row: int) -> str:
        return repr((self.names[edges.u[row]], self.names[edges.v[row]]))

    def read_edges(self, rows: Any, *, weighted: bool = True) -> Edges:
        """The rows `(u, v)` or `(u, v, weight)` that are not self-loops."""
        if not isinstance(rows, (list, tuple)):
            rows = rows.to_numpy() if hasattr(rows, "to_numpy") else rows
            if isinstance(rows, np.ndarray):
                few = rows.dtype.kind in "iu" and rows.size < _FEW
                if rows.dtype.kind in "iuf" and rows.shape[1:] in ((2,), (3,)) and not few:
                    return self._read_array(rows, weighted)
                rows = rows.tolist()
        elif not rows:
            return _NO_EDGES
        names, weights = _split_rows(rows, weighted)
        ends = self._numbers_of(names)
        u, v = ends[0::2], ends[1::2]
        edges = Edges(np.array(u, np.int32), np.array(v, np.int32), np.array(weights, np.float64))
        return edges.take(edges.u != edges.v) if any(map(eq, u, v)) else edges

    def _read_array(self, rows: Any, weighted: bool) -> Edges:
        ends, weighted = self._number_array(rows[:, :2]), weighted and rows.shape[1] == 3
        edges = make_edges(ends[0::2], ends[1::2], rows[:, 2] if weighted else 1.0)
        if weighted and not (good := (edges.weight >= MIN_WEIGHT) & (edges.weight <= MAX_WEIGHT)).all():
            row = int(good.argmin())
            raise _bad_weight(self.describe(edges, row), float(edges.weight[row]))
        loops = edges.u == edges.v
        return edges.take(~loops) if loops.any() else edges

    def _number_array(self, ends: Any) -> Ints:
        if ends.dtype.kind == "f" and not np.isfinite(ends).all():
            row = ends[np.isfinite(ends).all(axis=1).argmin()]
            raise InputError(f"The edge {tuple(row.tolist())!r} has an end that is not a finite number.")
        if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == np.round(ends)).all():
            ends = ends.astype(np.int64)  # whole numbers that a column of weights made into floats
        chunks = range(0, max(len(ends), 1), _CHUNK)
        small = ends.dtype.kind != "f" and ends.size and ends.min() >= 0
        if not small or (top := int(ends.max())) > 8 * (len(self.names) + ends.size) + _CHUNK:
            return np.concatenate([self.number(ends[at : at + _CHUNK].ravel().tolist()) for at in chunks])
        if top >= len(self._table):
            self._table = np.concatenate([self._table, np.full(top + 1, -1, np.int32)])
        if len(ends) <= _CHUNK:
            return self._number_by_table(ends.ravel())
        return np.concatenate([self._number_by_table(ends[at : at + _CHUNK].ravel()) for at in chunks])

    def _number_by_table(self, names: Ints) -> Ints:
        numbers = self._table.take(names)
        if len(unknown := np.flatnonzero(numbers < 0)):
            distinct = list(dict.fromkeys(names[unknown].tolist()))
            self._table[distinct] = self.number(distinct)
            numbers[unknown] = self._table[names[unknown]]
        return numbers

    def number(self, names: list[Hashable]) -> Ints:
        return np.array(self._numbers_of(names), np.int32)

    def _numbers_of(self, names: list[Hashable]) -> list[int]:
        try:
            numbers = list(map(self._numbers.get, names, repeat(-1)))
        except TypeError as error:
            raise InputError(f"A node must be hashable: {error}.") from None
        for position in [at for at, number in enumerate(numbers) if number < 0] if -1 in numbers else ():
            name = names[position]
            if name is None or (isinstance(name, float) and name != name):
                raise InputError(f"{name} cannot be a node, as in the edge {tuple(names[position & ~1 :][:2])!r}.")
            numbers[position] = self._numbers.setdefault(name, len(self.names))
            if len(self._numbers) > len(self.names):
                self.names.append(name)
        return numbers


def _split_rows(rows: Any, weighted: bool) -> tuple[list[Hashable], list[float]]:
    if rows is not None and (not hasattr(rows, "__iter__") or hasattr(rows, "tocoo")):
        raise InputError(f"Edges must come as a list of (u, v) or (u, v, weight), not as {rows!r}.")
    names: list[Hashable] = []
    weights: list[float] = []
    for row in rows or ():
        listed = type(row) is tuple or (isinstance(row, Collection) and not isinstance(row, str | bytes))
        if not listed or len(row) not in (2, 3):
            raise InputError(f"An edge must be (u, v) or (u, v, weight), not {row!r}.")
        u, v, *rest = row
        weights.append(_weight(u, v, rest[0]) if rest and weighted else 1.0)
        names += (u, v)
    return names, weights


def _weight(u: Hashable, v: Hashable, given: Any) -> float:
    weight = given.get("weight", 1.0) if isinstance(given, dict) else given
    try:
        if not isinstance(weight, (str, bytes)) and MIN_WEIGHT <= (weight := float(weight)) <= MAX_WEIGHT:
            return weight
    except (TypeError, ValueError, OverflowError):
        pass
    raise _bad_weight(repr((u, v)), weight)


def _bad_weight(edge: str, weight: object) -> InputError:
    rule = "a finite number above 0"
    if isinstance(weight, Real) and 0 < weight < np.inf:  # type: ignore[operator]
        rule = f"at least {MIN_WEIGHT:g} and at most {MAX_WEIGHT:g}"
    return InputError(f"The edge {edge} has the weight {weight!r}, and a weight must be {rule}.")
