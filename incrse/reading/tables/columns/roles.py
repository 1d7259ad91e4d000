"""Which column of a table is which."""

import re
from dataclasses import dataclass, field

from incrse.base.errors import InputError
from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.row_rules import ADDS, REMOVES
from incrse.reading.tables.cells.times import looks_like_time
from incrse.reading.tables.columns import time_column
from incrse.reading.tables.columns.ends import Ends
from incrse.reading.tables.columns.profiles import Profile, profiles_of
from incrse.reading.tables.grid import WIDEST, Grid

_SIGN_TITLES = {"op", "operation", "action", "event", "change"}


@dataclass
class Roles:
    """Column numbers. A time may take several: a date and a time of day, or a year and its parts."""

    source: int
    target: int
    profiles: list[Profile] = field(repr=False)
    time: list[int] = field(default_factory=list)
    end: int | None = None
    weight: int | None = None
    sign: int | None = None
    time_sets: bool = False
    named: bool = False  # the header or the user said which the ends are
    end_doubts: list[str] = field(default_factory=list)  # why a choice may be wrong, as warnings
    time_doubts: list[str] = field(default_factory=list)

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
    def unused(self) -> list[Profile]:
        """The columns that have no role, and are not empty."""
        used = {at for columns in self.used.values() for at in columns}
        return [column for column in self.profiles[:WIDEST] if column.at not in used and column.filled]


def column_number(grid: Grid, name: str | int, option: str) -> int:
    """The column with this header, in any case, or with this number, counted from 1."""
    words = [header_words.word(title) for title in grid.titles]
    for titles, wanted in ((grid.titles, str(name)), (words, header_words.word(str(name)))):
        if wanted and wanted in titles:
            return titles.index(wanted)
    if (number := re.fullmatch(r"(?:column )?(\d{1,3})", str(name))) and 1 <= int(number[1]) <= len(grid.columns):
        return int(number[1]) - 1
    raise InputError(f"{grid.name} has no column {name!r} for {option}. It has: {', '.join(grid.titles[:30])}.")


def konect_words(grid: Grid) -> list[str]:
    """The words of a KONECT file's first line, such as "asym positive"; or none."""
    words = grid.comments[0].split() if grid.comments else []
    return words if words[:1] in (["sym"], ["asym"], ["bip"]) else []


def find_roles(grid: Grid, options: ReadOptions, timeless: bool = False) -> Roles:
    """`timeless` says that times are not wanted."""
    columns = profiles_of(grid)
    given = {
        role: columns[column_number(grid, getattr(options, role), f"--{role}")]
        for role in ("source", "target", "time", "end", "weights")
        if getattr(options, role) not in (None, "auto", "none", "count")
    }
    if len(set(given.values())) < len(given):
        raise InputError("One column is named for two roles; give each role its own column.")
    free = [column for column in columns[:WIDEST] if column not in given.values() and (column.word or column.filled)]
    sign = _sign(grid, free)
    free = [column for column in free if column is not sign]
    ends, choice = [given.get("source"), given.get("target")], None
    if konect_words(grid) and not any(ends) and len(free) > 1:
        ends = [*free[:2]]
    if not all(ends):
        choice = Ends(sorted([*free, *filter(None, ends)], key=lambda column: column.at), ends, options.two_mode)
        if choice.best is None:
            raise InputError(
                f"{grid.locate(0)}: an edge needs two columns of nodes, and there are not two here. Name them with "
                "--source and --target, or set --separator. If one cell lists all who are linked, use --members."
            )
    source, target = choice.best.columns if choice and choice.best else filter(None, ends)
    free = [column for column in free if column not in (source, target)]
    weight = next((column for column in free if column.word in header_words.WEIGHT_WORDS), None)
    free = [column for column in free if column is not weight]
    roles = Roles(source.at, target.at, columns, named=not choice or bool(choice.named))
    roles.end, roles.weight, roles.sign = (
        column.at if column else None
        for column in (given.get("end"), weight if options.weights == "auto" else given.get("weights"), sign)
    )
    time = given.get("time")
    if sign and timeless and not time:  # + and − rows keep their order within a file
        time = next((column for column in free if column.mostly(looks_like_time)), None)
    if time or (options.time != "none" and not timeless):
        _add_time(roles, grid, free, time)
    if options.end is not None and (not roles.time or roles.time_sets):
        raise InputError(f"{grid.name}: --end needs a column of starts. Name that with --time.")
    roles.end_doubts = choice.doubts(roles.unused) if choice else []
    return roles


def _sign(grid: Grid, free: list[Profile]) -> Profile | None:
    """The column that says whether a row adds or removes its edge."""
    for column in free[:12] if len(grid.columns) > 2 else ():
        numbers_count = column.word in _SIGN_TITLES or "dynamic" in konect_words(grid)
        allowed = {*ADDS, *REMOVES, "1"} if numbers_count else {*ADDS[:-1], *REMOVES[:-1]}
        named_otherwise = column.word in ("sign", "polarity", "sentiment")  # a signed network
        signs = [cell for cell in map(str.lower, column.sample) if cell in allowed]
        if len(signs) > 0.7 * len(column.sample) and not named_otherwise and (column.at > 1 or set(signs) != {"1"}):
            return column
    return None


def _add_time(roles: Roles, grid: Grid, free: list[Profile], given: Profile | None) -> None:
    ends = [roles.profiles[roles.source], roles.profiles[roles.target]]
    titled = any(column.word for column in free) or bool(grid.header and header_words.find_ends(grid.header))
    if konect_words(grid) and not titled and not any(column.is_dates for column in free):
        free = [column for column in free if column.at == 3 or (column.at == 4 and column.is_time)]
    candidates = [] if given else time_column.time_candidates(free, ends, titled)
    if not (used := [given] if given else [*candidates[0].columns] if candidates else []):
        return
    if len(used) == 1:
        roles.time_sets = used[0].word in header_words.TIME_WORDS[0] or used[0].mostly(lambda cell: cell[0] in "<[(")
        used += time_column.time_of_day(used[0], free)
    roles.time = [column.at for column in used]
    if roles.end is None and not roles.time_sets and (len(used) == 1 or (titled and used[0].is_dates)):
        others = [column for column in free if column not in used]
        roles.end = next((column.at for column in time_column.end_of(used[0], others, bool(grid.header))), None)
    if candidates:
        used += [] if roles.end is None else [roles.profiles[roles.end]]
        roles.time_doubts = time_column.time_doubts(candidates, used, ends, roles.unused)
