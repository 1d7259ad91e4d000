"""Times that come a few at a time, and must all be read in one way."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base.arrays import Floats
from incrse.base.errors import InputError
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.numbers import looks_like_number, read_numbers
from incrse.reading.tables.cells.times import looks_like_time, read_times
from incrse.reading.tables.grid import Locator, as_mask

_EXAMPLES = 60
_DOUBTS = ("--date-order", "--decimal")  # errors that name these are about the table, not about a row


class TimeReader:
    """What a time means depends on the others: 1/2/24, or a large number. So each block is read together with
    `examples` from the top of the table, and a cell that would change their meaning is no time.
    """

    def __init__(self, examples: list[str], options: ReadOptions, separator: str, locate: Locator) -> None:
        self.examples, self._options, self._separator = examples, options, separator
        self._values, self.clock = read_times(pa.array(examples, pa.string()), locate, options, separator)
        self._are_numbers = all(map(looks_like_number, examples))

    @classmethod
    def of(cls, cells: Any, options: ReadOptions, separator: str, locate: Locator) -> "TimeReader":
        """The reader for a table with these cells at its top, of which some may be bad."""
        distinct = cells.unique()
        spread = np.unique(np.linspace(0, len(distinct) - 1, _EXAMPLES).astype(int))
        examples = list(filter(looks_like_time, distinct.take(spread).to_pylist()))
        numbers = list(filter(looks_like_number, examples))
        examples = numbers if 2 * len(numbers) > len(examples) else [cell for cell in examples if cell not in numbers]
        try:
            return cls(examples or distinct.take(spread).to_pylist(), options, separator, lambda _: locate(0))
        except InputError as error:
            examples = [cell for cell in examples if _is_time(cell, options)]
            if _is_doubt(error) or not examples:
                raise
            return cls(examples, options, separator, lambda _: locate(0))

    def read(self, cells: Any, locate: Locator) -> Floats:
        """NaN for what is no time."""
        encoded = cells.dictionary_encode()
        distinct, position = pc.cast(encoded.dictionary, pa.string()), encoded.indices.to_numpy()
        times = np.full(len(distinct), np.nan)
        if self._are_numbers:
            plausible = np.isfinite(read_numbers(distinct, locate, "comma"))
            plausible |= np.isfinite(read_numbers(distinct, locate, "point"))
        else:
            plausible = as_mask(pc.match_substring_regex(distinct, r"\d"))
        parts = [np.flatnonzero(plausible)]
        while parts:
            part = parts.pop()
            values = self._with_examples(distinct.take(part), lambda _: locate(0))
            if values is not None:
                times[part] = values
            elif len(part) > 1:
                parts += np.array_split(part, 2)
        return times[position]

    def _with_examples(self, cells: Any, locate: Locator) -> Floats | None:
        both = pa.concat_arrays([pa.array(self.examples, pa.string()), cells])
        try:
            values, clock = read_times(both, locate, self._options, self._separator)
        except InputError as error:
            if _is_doubt(error) and len(cells) == 1 and not self._shows_its_order():
                raise
            return None
        known = len(self.examples)
        return values[known:] if clock.dates == self.clock.dates and (values[:known] == self._values).all() else None

    def _shows_its_order(self) -> bool:
        """Whether the examples can be read in one way only, so that doubt is the fault of another cell."""
        for order in ("dmy", "mdy") if not self._are_numbers else ():
            try:
                values = read_times(pa.array(self.examples), str, ReadOptions(date_order=order))[0]
            except InputError:
                return True
            if (values != self._values).any():
                return True
        return self._are_numbers or self.examples[0][:4].isdecimal()


def _is_doubt(error: InputError) -> bool:
    return any(option in str(error) for option in _DOUBTS)


def _is_time(cell: str, options: ReadOptions) -> bool:
    try:
        read_times(pa.array([cell]), str, options)
    except InputError as error:
        return _is_doubt(error)
    return True
