"""Which column of a table is which."""

import re
from dataclasses import dataclass, field
from typing import Any

from incrse.base.errors import InputError
from incrse.reading.options import Reading
from incrse.reading.tables import guessing, headers
from incrse.reading.tables.dates import looks_like_date, looks_like_time_of_day
from incrse.reading.tables.grid import Grid
from incrse.reading.tables.profiles import Profile, profiles_of
from incrse.reading.tables.values import looks_like_time, looks_like_year_or_date

ADDS = ["+", "add", "added", "insert", "+1"]
REMOVES = ["-", "−", "–", "remove", "removed", "delete", "deleted", "del", "-1"]
_SIGN_TITLES = {"op", "operation", "action", "event", "change"}
_WITHIN_A_YEAR = (["month", "day"], ["month"], ["quarter"], ["week"])


@dataclass
class Roles:
    """Column numbers. A time may take several: a date and a time of day, or a year and its parts."""

    source: int
    target: int
    time: list[int] = field(default_factory=list)
    end: int | None = None
    weight: int | None = None
    sign: int | None = None
    time_sets: bool = False
    named: bool = False  # the header or the user said which the ends are
    doubts: list[str] = field(default_factory=list)  # guesses that may be wrong, as warnings
    profiles: list[Profile] = field(default_factory=list, repr=False)

    @property
    def used(self) -> dict[str, list[int]]:
        single = {
            "source": self.source,
            "target": self.target,
            "end": self.end,
            "weight": self.weight,
            "+/−": self.sign,
        }
        return {role: [at] for role, at in single.items() if at is not None} | (
            {"time": self.time} if self.time else {}
        )

    @property
    def spare(self) -> list[Profile]:
        """The columns that have no role, and are not empty."""
        used = {at for columns in self.used.values() for at in columns}
        return [column for column in self.profiles if column.at not in used and column.sample]


def column_number(grid: Grid, name: str | int, option: str) -> int:
    """The column with this header, in any case, or with this number, counted from 1."""
    words = [headers.word(title) for title in grid.titles]
    for titles, wanted in ((grid.titles, str(name)), (words, headers.word(str(name)))):
        if wanted and wanted in titles:
            return titles.index(wanted)
    if (number := re.fullmatch(r"(?:column )?(\d{1,3})", str(name))) and 1 <= int(number[1]) <= len(grid.columns):
        return int(number[1]) - 1
    raise InputError(f"{grid.name} has no column {name!r} for {option}. It has: {', '.join(grid.titles[:30])}.")


def konect_words(grid: Grid) -> list[str]:
    """The words of a KONECT file's first line, such as "asym positive"; or none."""
    words = grid.comments[0].split() if grid.comments else []
    return words if words[:1] in (["sym"], ["asym"], ["bip"]) else []


def find_roles(grid: Grid, reading: Reading, timeless: bool = False) -> Roles:
    """`timeless` says that times are not wanted, so doubt about them is no obstacle."""
    given = {
        role: column_number(grid, name, f"--{role}")
        for role in ("source", "target", "time", "end", "weights")
        if (name := getattr(reading, role)) not in (None, "auto", "none", "count")
    }
    if len(set(given.values())) < len(given):
        raise InputError("One column is named for two roles; give each role its own column.")
    finder = _Finder(grid, set(given.values()))
    sign = finder.sign()
    roles = finder.ends(given, sign)
    roles.end, roles.weight, roles.sign = given.get("end"), given.get("weights"), sign
    weight = finder.take(finder.titled(headers.WEIGHT_WORDS)[:1])
    if reading.weights == "auto" and weight:
        roles.weight = weight[0]
    if "time" in given:
        roles.time = [given["time"]]
    elif reading.time != "none" and not timeless:
        roles.time = finder.take(finder.time())
    elif sign is not None and timeless:  # + and − rows keep their order within a file
        roles.time = finder.take([column for column in finder.free if column.mostly(looks_like_time)][:1])
    if roles.time:
        finder.complete(roles)
    if reading.end is not None and (not roles.time or roles.time_sets):
        raise InputError(f"{grid.name}: --end needs a column of starts. Name that with --time.")
    return roles


class _Finder:
    """Hands out the columns that have no role yet."""

    def __init__(self, grid: Grid, taken: set[int]) -> None:
        self.grid, self.columns, self.doubts = grid, profiles_of(grid), list[str]()
        self.free = [column for column in self.columns if column.at not in taken and (column.word or column.filled)]
        self.bounds: list[Profile] = []  # columns headed from and to that hold times

    def take(self, columns: Any) -> list[int]:
        self.free = [column for column in self.free if column not in columns]
        return [column.at for column in columns]

    def titled(self, words: set[str]) -> list[Profile]:
        return [column for column in self.free if column.word in words]

    def sign(self) -> int | None:
        for column in self.free[:12] if len(self.columns) > 2 else ():
            numbers_count = column.word in _SIGN_TITLES or "dynamic" in konect_words(self.grid)
            allowed = {*ADDS, *REMOVES, "1"} if numbers_count else {*ADDS[:-1], *REMOVES[:-1]}
            named_otherwise = column.word in ("sign", "polarity", "sentiment")  # a signed network
            signs = [cell for cell in map(str.lower, column.sample) if cell in allowed]
            if len(signs) > 0.7 * len(column.sample) and not named_otherwise and (column.at > 1 or set(signs) != {"1"}):
                return self.take([column])[0]
        return None

    def ends(self, given: dict[str, int], sign: int | None) -> Roles:
        header = [column.title for column in self.columns]
        named = [self.columns[at] for at in headers.find_ends(header) or ()]
        if self._are_bounds(named):
            self.bounds, header = named, ["" if column in named else column.title for column in self.columns]
            named = [self.columns[at] for at in headers.find_ends(header) or ()]
        others = [column for column in self.free if column not in self.bounds and not self._is_no_end(column)]
        timed = self.titled(set().union(*headers.TIME_WORDS, headers.START_WORDS)) or konect_words(self.grid)
        if not named and not timed and not given.keys() & {"source", "target", "time"}:
            others = others[int(guessing.time_comes_first(self.grid.name, others, sign, self.doubts)) :]
        first = given.get("source", others[0].at if others else None)
        if (not named or "source" in given) and first is not None and (twin := headers.other_side(header, first)):
            named = [self.columns[first], self.columns[twin]]
        options = list(dict.fromkeys(column for column in (*named, *others, *self._spare()) if column in self.free))
        ends = [given[r] if r in given else options.pop(0).at if options else None for r in ("source", "target")]
        if ends[0] is None or ends[1] is None:
            raise InputError(
                f"{self.grid.place(0)}: an edge needs two columns of nodes, and there are not two here. Name them with "
                "--source and --target, or set --separator. If one cell lists all who are linked, use --members."
            )
        self.free = [column for column in self.free if column.at not in ends]
        sure = bool(named) or given.keys() >= {"source", "target"}
        return Roles(ends[0], ends[1], named=sure, doubts=self.doubts, profiles=self.columns)

    def _are_bounds(self, named: list[Profile]) -> bool:
        """Whether the columns from and to hold times, and two others the ends."""
        if not named or named[0].word != "from" or not named[0].mostly(looks_like_year_or_date, 0.95):
            return False
        rest = [column for column in self.columns if column not in named and not self._is_no_end(column)]
        linked = len(rest) > 1 and (
            named[0].mostly(looks_like_date) or not rest[0].is_numeric or guessing.overlap(*rest[:2])
        )
        return bool(linked)

    def _is_no_end(self, column: Profile) -> bool:
        counter = column.at == 0 and column.word in ("", "id", "index", "edgeid", "unnamed0") and len(self.free) > 2
        return (
            column.word in headers.ROLE_WORDS | headers.RELATION_WORDS
            or bool(self.grid.header and counter and not (column.word == "id" and column.repeats))
            or (column.sounds_like_time and (column.is_time or column.word in headers.LOOSE_TIME_WORDS))
        )

    def _spare(self) -> list[Profile]:
        """Columns that are taken for ends only if there are no others."""
        return [column for column in self.free if column.word not in headers.ROLE_WORDS and column not in self.bounds]

    def time(self) -> list[Profile]:
        dates = [column for column in self.free[:32] if column.mostly(looks_like_date)]
        if not self.grid.header or (self.free and not any(column.word for column in self.free)):
            if self.grid.header and headers.find_ends(self.grid.header):
                return self._only(dates)
            numeric = [column for column in self.free[:32] if column.mostly(looks_like_time)]
            if konect_words(self.grid) and not dates:
                return [column for column in numeric if column.at == 3]
            return dates[:1] or guessing.time_among(self.grid.name, numeric, self.doubts)
        starts = [column for column in self.free if self._bound(column) == "start"]
        ranks = [self.titled(words) for words in headers.TIME_WORDS]
        loose = [column for column in self.free if column.sounds_like_time and column.holds_times]
        spells = starts if any(self._bound(column) == "end" for column in self.free) else []
        for parts in _WITHIN_A_YEAR if not (spells or ranks[0] or ranks[1] or dates) else ():
            found = [self.titled({word}) for word in ("year", *parts)]
            if all(len(columns) == 1 for columns in found) and not found[1][0].mostly(looks_like_year_or_date):
                return [columns[0] for columns in found]
        return self._only(next(filter(None, [spells, *ranks[:2], starts, dates, ranks[2], loose]), []))

    def _bound(self, column: Profile) -> str | None:
        if column in self.bounds:
            return "start" if column is self.bounds[0] else "end"
        bound = headers.bound_of(column.title)
        return bound if bound == "end" or column.word in headers.START_WORDS or (bound and column.holds_times) else None

    def complete(self, roles: Roles) -> None:
        """Add what goes with the time: a time of day beside a date, or an end."""
        time = self.columns[roles.time[0]] if roles.time[0] < len(self.columns) else None
        if time is None or len(roles.time) > 1:
            return
        roles.time_sets = time.word in headers.TIME_WORDS[0] or time.mostly(lambda cell: cell[0] in "<[(")
        after = [column for column in self.free if column.at == time.at + 1]
        if time.mostly(looks_like_date) and not any(":" in cell for cell in time.sample):
            roles.time += self.take([column for column in after if column.mostly(looks_like_time_of_day)])
        if roles.end is None and not roles.time_sets:
            opens = self._bound(time) == "start"
            ends = [c for c in self.free if c.word in headers.END_WORDS or (opens and self._bound(c) == "end")]
            if not self.grid.header and time.at > 1 and len(roles.time) == 1:
                ends = [column for column in after if guessing.are_bounds(time, column)]
            roles.end = ends[0].at if ends else None

    def _only(self, found: list[Profile]) -> list[Profile]:
        days = [column for column in found if not column.mostly(looks_like_time_of_day)] or found
        if len(days) > 1:
            raise InputError(guessing.which_time(self.grid.name, days))
        return days
