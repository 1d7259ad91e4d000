"""What an import did with the rows that it was given."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from incrse.base.arrays import Floats, Ints

FEW_ROWS = 5  # to leave out more is worth a warning
_PLACES = 8  # places listed for each reason


class ReadingWarning(UserWarning):
    """A sign that data was misread. `load` raises one for each of its report's `warnings`."""


class Activity(NamedTuple):
    """How many rows fall in each of some equal bins of time, and where the snapshots are cut."""

    middles: Floats
    counts: Ints
    cuts: Floats
    dates: bool


@dataclass
class LeftOut:
    count: int = 0
    places: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return ", ".join(self.places) + (", …" if self.count > len(self.places) else "")


@dataclass
class ImportReport:
    """`rows` were read. Those not `left_out` name `pairs` distinct pairs; `merged` of them repeat a pair.

    `layout` is the shape or format that the data was taken for. `warnings` say why that reading may be wrong.
    """

    columns: dict[str, str] = field(default_factory=dict)
    rows: int = 0
    pairs: int = 0
    merged: int = 0
    left_out: dict[str, LeftOut] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    activity: Activity | None = None
    layout: str = ""
    warnings: list[str] = field(default_factory=list)
    positions: dict[str, list[int]] = field(default_factory=dict)  # by role, the first table's columns, from 0
    examples: list[str] = field(default_factory=list)  # a few rows in words, as they were understood
    unmatched: dict[tuple[Hashable, str], str] = field(default_factory=dict)  # by each value of --where that no row had

    def leave_out(self, reason: str, prefix: str, lines: Sequence[int]) -> None:
        """Count some rows as left out. `prefix` is what goes before a line number, such as "a.csv line"."""
        if len(lines):
            entry = self.left_out.setdefault(reason, LeftOut())
            entry.count += len(lines)
            room = _PLACES - len(entry.places)
            entry.places += [f"{'' if at else prefix + ' '}{line}" for at, line in enumerate(lines[:room])]

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def lose(self, rows: int, text: str) -> None:
        """Tell of rows that make no edge: in a remark if they are few, and otherwise in a warning."""
        (self.warn if rows > FEW_ROWS else self.remark)(text)

    @property
    def rows_left_out(self) -> int:
        return sum(entry.count for entry in self.left_out.values())

    def columns_line(self) -> str:
        return "Columns: " + ", ".join(f"{role} = {name}" for role, name in self.columns.items()) + "."

    def remark_lines(self) -> list[str]:
        """What was left out, and then the remarks."""
        return [f"Left out {entry.count:,} ({why}): {entry}" for why, entry in self.left_out.items()] + self.remarks

    def warning_lines(self) -> list[str]:
        return [f"Warning: {text}" for text in self.warnings]

    def account(self) -> str:
        """All but the warnings."""
        lines = [f"Read {self.rows:,} rows: {self.pairs:,} distinct pairs, {self.merged:,} repeats merged."]
        if self.layout:
            lines.append(f"Layout: {self.layout}.")
        if self.columns:
            lines.append(self.columns_line())
        return "\n".join(lines + self.remark_lines())

    def __str__(self) -> str:
        return "\n".join([self.account(), *self.warning_lines()])

    __repr__ = __str__
