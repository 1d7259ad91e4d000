"""Signs that a table was misread. Each warning names the option that settles it, and that option silences it."""

from collections.abc import Iterator
from itertools import chain, combinations, islice

import numpy as np
import pandas as pd

from incrse.reading.options import ReadOptions
from incrse.reading.tables import header_words
from incrse.reading.tables.columns.ends import NAME_ENDS
from incrse.reading.tables.columns.profiles import Profile, determine, overlap
from incrse.reading.tables.columns.roles import Roles, konect_words
from incrse.reading.tables.grid import Grid, matches

_CODE_WORDS = {
    "id", "idx", "index", "key", "label", "type", "class", "group", "community", "cluster", "layer", "state", "code",
    "category", "censored", "directed", "sign", "no", "number", "features", "unnamed",
}  # fmt: skip
_LOOKED_AT = 24  # columns without a role


def doubts_about(grid: Grid, roles: Roles, options: ReadOptions, known: set[int], timeless: bool) -> list[str]:
    """At most one warning of each kind. `known` are columns without a role whose meaning is clear all the same."""
    table = _Table(grid, roles, known)
    if not table.source.filled or not table.target.filled:
        return []
    guessed = (options.source is None or options.target is None) and not konect_words(grid)
    kinds = [
        (guessed, chain(table.no_edges(), table.third_end(), roles.end_doubts, table.numbered_within())),
        (options.split is None and options.members is None, table.lists()),
        (options.time is None and not timeless, chain(roles.time_doubts, table.unused_time())),
        (options.weights == "auto" and roles.weight is None and roles.sign is None, table.zeros()),
    ]
    return [f"{grid.name}: {doubt}" for due, doubts in kinds if due for doubt in islice(doubts, 1)]


class _Table:
    def __init__(self, grid: Grid, roles: Roles, known: set[int]) -> None:
        self.grid, self.roles = grid, roles
        self.source, self.target = roles.profiles[roles.source], roles.profiles[roles.target]
        self.unused = [column for column in roles.unused[:_LOOKED_AT] if column.at not in known]
        self.names = self.source.distinct | self.target.distinct

    def no_edges(self) -> Iterator[str]:
        """A matrix, or a table of nodes and their labels."""
        source, target, (first, *others) = self.source, self.target, self.roles.profiles[:_LOOKED_AT]
        if self.roles.named:
            return
        if len(others) > 1 and all(column.is_numeric for column in others):
            binary = len(self.names) <= 2 < source.filled and len(others) > 2
            labelled = not (first.repeats or first.is_numeric) and (first is source or not first.word)
            square = len(self.roles.profiles) == len(first.cells) and not any(c.values[c.at] for c in (first, *others))
            if binary or labelled or square:
                yield f"{target} was taken for nodes. If this is a matrix, use --layout matrix. If not: {NAME_ENDS}"
        if source.filled > 1 and not source.repeats and not overlap(source, target):
            unlike = not target.repeats and source.is_numeric != target.is_numeric
            if unlike or target.word in ("label", "name", "group", "class", "community"):
                yield f"{target} looks like a label of {source}, and not like the other end of an edge. {NAME_ENDS}"

    def third_end(self) -> Iterator[str]:
        """Numbers are often the same by chance, so for them there must be a second sign."""
        source, target = self.source, self.target
        listing = not source.repeats and source.filled > 4 and not any(column.word for column in self.roles.profiles)
        times = [self.roles.profiles[at] for at in self.roles.time if listing]
        for column in self.unused + [column for column in times if len(column.distinct) > column.filled / 2]:
            stems = {end.word.rstrip("0123456789") for end in (source, target)}
            listed = column.word[-1:].isdigit() and column.word.rstrip("0123456789") in stems
            listed |= (
                column.at < source.at and len(stems) == 1 and stems <= header_words.NODE_WORDS and not column.repeats
            )
            if column.is_numeric and not (listed or (listing and column.distinct <= source.distinct)):
                continue
            repeats_an_end = column.share_equal_to(source) + column.share_equal_to(target) > column.share_filled / 2
            if 2 * len(column.distinct & self.names) >= len(column.distinct) > 0 and not repeats_an_end:
                yield (
                    f"{column} holds the same names as the ends, but is not used as one. {NAME_ENDS} "
                    "If each row is a node and its neighbours, use --layout adjacency-list."
                )

    def numbered_within(self) -> Iterator[str]:
        """Under household1, member1, household2 and member2, the member 3 may be several people."""
        before = [column for end in (self.source, self.target) for column in self.unused if column.at == end.at - 1]
        paired = len(before) == 2 and header_words.pairing(before[0].title, before[1].title) > 1
        if paired and self.source.is_numeric and before[0].variety < self.source.variety:
            yield (
                f"{self.source} may be numbered within each {before[0]}, so that one number is several nodes. "
                f"If so, join those two columns into one, and likewise for {self.target}. If not: {NAME_ENDS}"
            )

    def lists(self) -> Iterator[str]:
        for end in (self.target, self.source):
            for mark in (";", "|", ",", " & ", " and ", "/", " ") if matches(end.cells, "[;|,/ ]").any() else ():
                if example := self._list_in(end, mark):
                    yield (
                        f"{end} has cells such as {example[:60]!r}, each read as one node. If they list several, use "
                        f"--split {mark!r}, or --members {end.as_option} to link all who share a cell."
                    )

    def _list_in(self, end: Profile, mark: str) -> str | None:
        """A cell whose parts are nodes elsewhere, or come again in other lists. Commas also stand in "Smith, J."."""
        lists = {cell: [part.strip(" []'\"") for part in cell.split(mark, 50)] for cell in end.distinct if mark in cell}
        parts = [part for listed in lists.values() for part in listed if part]
        common, recurring = len(lists) >= len(end.distinct) / 3, len(set(parts)) < len(parts)
        if mark in ";|":
            known = [cell for cell, listed in lists.items() if not self.names.isdisjoint(listed)]
            return min(known or lists) if known or (lists and (common or recurring)) else None
        known = [cell for cell, listed in lists.items() if sum(part in self.names for part in listed) > 1]
        lengths = [len(listed) for listed in lists.values()]
        ragged = mark == "," and common and recurring and len(set(lengths)) > 1 and np.mean(lengths) > 2.2
        return min(known or lists) if ragged or len(known) > len(lists) / 3 else None

    def unused_time(self) -> Iterator[str]:
        for column in self.roles.unused:
            timely = not self.roles.time and column in self.unused and self._is_timely(column)
            if (timely and len(column.distinct) > 1) or column.mostly(lambda cell: cell.startswith(("<[", "<("))):
                yield f"{column} is not used, but it looks like time. Use --time {column.as_option}, or --time none."

    def _is_timely(self, column: Profile) -> bool:
        """A table may also be in the order of its layers, or of its sources and so of what describes those."""
        if column.is_time or _names_waves(column):
            return True
        return column.may_be_time and not (column.word in _CODE_WORDS or determine((self.source,), (column,)))

    def zeros(self) -> Iterator[str]:
        """A panel lists every pair at every time, whether or not it is an edge. A league has a score for each side."""
        amounts = [
            column
            for column in self.unused
            if column.is_numeric
            and not (column.sounds_like_time or {*header_words.parts_of(column.title)} & _CODE_WORDS)
            and column.numbers.min(initial=1) == 0 < column.numbers.max(initial=0)
            and column.repeats
        ]
        small = [column for column in amounts if column.numbers.max() < 200]
        scores = any(header_words.pairing(a.title, b.title) and overlap(a, b) > 0.6 for a, b in combinations(small, 2))
        if amounts and not scores and self._lists_nearly_all_pairs():
            titled = [
                column for column in amounts if {*header_words.parts_of(column.title)} & header_words.AMOUNT_WORDS
            ]
            column = max(titled or amounts, key=lambda column: column.variety > 2)
            yield (
                f"{column} is not used, but it holds zeros, so those rows may not be edges. "
                f"Use --weights {column.as_option} to leave them out, or --weights none to keep them."
            )

    def _lists_nearly_all_pairs(self) -> bool:
        """Whether the rows of each time pair nearly all of its sources with nearly all of its targets."""
        source, target, *times = (self.grid.columns[at] for at in (self.source.at, self.target.at, *self.roles.time))
        ends = pd.concat([source.to_pandas(), target.to_pandas()]).factorize()[0].reshape(2, -1)
        time = times[-1].dictionary_encode().indices.to_numpy() if times else 0
        rows = pd.DataFrame({"time": time, "u": ends[0], "v": ends[1], "low": ends.min(0), "high": ends.max(0)})
        sources, targets = (rows[["time", end]].drop_duplicates().rename(columns={end: "node"}) for end in "uv")
        both = sources.merge(targets)["time"].value_counts()
        possible = sources["time"].value_counts() @ targets["time"].value_counts() - (both * (both + 1) / 2).sum()
        listed = len(rows.loc[rows["u"] != rows["v"], ["time", "low", "high"]].drop_duplicates())
        return bool(listed >= 0.8 * possible and possible > 2 * rows["time"].nunique())


def _names_waves(column: Profile) -> bool:
    """Whether a title such as "survey round", or values such as W1 or March, suggest times."""
    if {*header_words.parts_of(column.title)} & (header_words.LOOSE_TIME_WORDS | {"t"}):
        return True
    stems = {"".join(filter(str.isalpha, cell.casefold()[:60])) for cell in column.sample}
    if len(stems) == 1:
        return stems <= header_words.LOOSE_TIME_WORDS | {"t", "w", "q"}
    return min(map(len, stems)) > 1 and column.holds_times
