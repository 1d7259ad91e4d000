"""The choices for reading a file. docs/formats.md explains each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from incrse.base.choices import DATE_ORDERS, check_choice
from incrse.base.errors import InputError

if TYPE_CHECKING:  # it needs NumPy, which the command line's help does without
    from incrse.graph.import_report import ImportReport

SHAPE_TITLES = {
    "edges": "A row for each edge",
    "matrix": "A matrix",
    "adjacency-list": "A node, then its neighbours",
    "wide": "A column for each period",
}

_NEVER_IGNORED = ("layout", "split", "members", "where")  # without these the graph would be another one


@dataclass(frozen=True)
class ReadOptions:
    source: str | int | None = None
    target: str | int | None = None
    time: str | int | None = None
    end: str | int | None = None
    weights: str | int = "auto"
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    replay: bool = False
    layout: str | None = None
    split: str | None = None
    members: str | int | None = None
    merge_names: bool = False
    where: Mapping[Any, Any] | None = None  # by column: the value, or a list of the values, of the rows to keep
    as_written: bool = False  # one id is one node, a row is one arc, and an end is part of its spell
    two_mode: bool = False  # sources and targets are of two kinds, as for --project, so person 3 is not event 3

    def __post_init__(self) -> None:
        if self.where is not None and not isinstance(self.where, Mapping):
            raise InputError(f'where must map columns to values, as {{"relation": "friend"}} does, not {self.where!r}.')
        if self.layout is not None:
            check_choice("layout", self.layout, SHAPE_TITLES)
        if self.split is not None and (not isinstance(self.split, str) or not self.split):
            raise InputError(
                f"--split must be the text that stands between two names, such as ';', not {self.split!r}."
            )
        if self.members is not None:
            self.refuse("--members gives both ends", "source", "target")
        if self.decimal is not None:
            check_choice("decimal mark", self.decimal, ("point", "comma"))
        if self.date_order is not None:
            check_choice("date order", self.date_order, DATE_ORDERS)
        if self.separator not in (None, "tab", "space") and (
            len(str(self.separator)) != 1 or self.separator in '"\r\n'
        ):
            raise InputError(f"The separator must be one character, tab or space, not {self.separator!r}.")

    def given(self, *names: str) -> list[str]:
        """Those of some options that name something. Asking for no times or no weights names nothing."""
        neutral = {"time": (None, "none"), "weights": ("auto", "none", "count")}
        return [option for option in names if getattr(self, option) not in neutral.get(option, (None,))]

    def refuse(self, why: str, *names: str) -> None:
        """Raises an error if one of these options was given."""
        for option in self.given(*names):
            raise InputError(f"{why}, so --{option.replace('_', '-')} cannot be used. Leave it out.")

    def without(self, why: str, report: ImportReport, *names: str) -> ReadOptions:
        """This reading without some options that the source has no use for, and a warning for each that was given."""
        self.refuse(why, *(option for option in names if option in _NEVER_IGNORED))
        unused = self.given(*names)
        for option in unused:
            flag = "no-header" if option == "header" and not self.header else option.replace("_", "-")
            report.warn(f"{why}, so --{flag} was not used. Leave it out.")
        return replace(self, **{option: getattr(ReadOptions, option) for option in unused})
