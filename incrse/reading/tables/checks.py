"""Signs that a table was misread. Each warning names the option that settles it, and that option silences it."""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from incrse.reading.options import Reading
from incrse.reading.tables import headers
from incrse.reading.tables.dates import looks_like_date
from incrse.reading.tables.grid import Grid, matches
from incrse.reading.tables.guessing import overlap
from incrse.reading.tables.profiles import Profile
from incrse.reading.tables.roles import Roles, konect_words

_NAME_ENDS = "Name the ends with --source and --target."
_ADJACENCY = "If each row is a node and its neighbours, use --layout adjacency-list."
_CODE_WORDS = {
    "id", "idx", "index", "key", "label", "type", "class", "group", "community", "cluster", "layer", "state", "code",
    "category", "censored", "directed", "sign", "no", "number", "features", "unnamed",
}  # fmt: skip
_NOMINEES = {"friend", "neighbor", "neighbour", "nominee", "nomination", "choice", "contact", "alter"}
_LOOKED_AT = 24  # columns without a role


def doubts_about(grid: Grid, roles: Roles, reading: Reading, known: set[int], timeless: bool) -> list[str]:
    """At most one warning of each kind. `known` are columns without a role whose meaning is clear all the same."""
    if max(roles.source, roles.target) >= len(roles.profiles):
        return []
    table = _Table(roles, known)
    if not table.source.sample or not table.target.sample:
        return []
    kinds = [
        ((reading.source is None or reading.target is None) and not konect_words(grid), table.wrong_ends),
        (reading.split is None and reading.members is None, table.lists),
        (reading.time is None and not timeless, table.unused_time),
        (reading.weights == "auto" and roles.weight is None and roles.sign is None, table.zeros),
    ]
    return [f"{grid.name}: {doubt}" for due, check in kinds if due for doubt in islice(check(), 1)] + roles.doubts


class _Table:
    def __init__(self, roles: Roles, known: set[int]) -> None:
        self.roles = roles
        self.source, self.target = roles.profiles[roles.source], roles.profiles[roles.target]
        self.spare = [column for column in roles.spare[:_LOOKED_AT] if column.at not in known]
        self.later = [column for column in roles.profiles[roles.target + 1 :][:_LOOKED_AT] if column.filled]

    @property
    def names(self) -> set[str]:
        return self.source.distinct | self.target.distinct

    @property
    def apart(self) -> bool:
        """Whether no node is both a source and a target."""
        return self.source.distinct.isdisjoint(self.target.distinct)

    def wrong_ends(self) -> Iterator[str]:
        yield from self._dates()
        if not self.roles.named:
            yield from self._matrix()
            yield from self._labels()
            yield from self._weights()
            yield from self._relations()
        yield from self._same_names()
        yield from self._groups()
        yield from self._bounds()

    def _taken_for_nodes(self, end: Profile, what: str) -> str:
        return f"{end} was taken for nodes, but it looks like {what}, such as {end.sample[-1][:40]!r}. {_NAME_ENDS}"

    def _dates(self) -> Iterator[str]:
        for end, other in ((self.target, self.source), (self.source, self.target)):
            guessed = not self.roles.named and end.is_time and not other.is_time and self.apart
            if end.mostly(looks_like_date) or (guessed and (end.repeats or not end.is_years or not other.is_numeric)):
                yield self._taken_for_nodes(end, "dates")

    def _matrix(self) -> Iterator[str]:
        first, *others = self.roles.profiles[:_LOOKED_AT]
        if len(others) > 1 and all(column.is_numeric for column in others):
            binary = len(self.names) <= 2 < self.source.filled and len(others) > 2
            labelled = not (first.repeats or first.is_numeric) and (first is self.source or not first.word)
            square = len(self.roles.profiles) == len(first.cells) and not any(c.values[c.at] for c in (first, *others))
            if binary or labelled or square:
                yield f"{self._taken_for_nodes(self.target, 'values')} If this is a matrix, use --layout matrix."

    def _weights(self) -> Iterator[str]:
        for end, other in ((self.target, self.source), (self.source, self.target)):
            passed_over = any(not column.is_numeric for column in self.spare)
            counts = not end.word and end.repeats and not other.is_numeric and passed_over
            if end.is_numeric and (counts or not end.is_whole or end.word in headers.AMOUNT_WORDS):
                yield self._taken_for_nodes(end, "weights")

    def _relations(self) -> Iterator[str]:
        for end in (self.target, self.source):
            count = len(end.distinct)
            richer = any(not column.is_numeric and len(column.distinct) > count for column in self.spare[:1])
            few = count <= min(end.filled / 2, 20) and richer and (end is self.target or not end.word)
            if not end.is_numeric and self.apart and (few or end.word in headers.RELATION_WORDS):
                yield self._taken_for_nodes(end, "relations")

    def _labels(self) -> Iterator[str]:
        source, target = self.source, self.target
        if source.filled > 1 and self.apart and target.is_whole and target.follows_from(source):
            unlike = source.repeats or len(self.spare) > 1 or source.is_numeric != target.is_numeric
            titled = target.word in ("label", "name", "group", "class", "community") and not source.repeats
            if titled or (unlike and source.follows_from(target) and len(source.distinct) > 1):
                yield f"{target} looks like a label of {source}, and not like the other end of an edge. {_NAME_ENDS}"

    def _same_names(self) -> Iterator[str]:
        """Numbers are often the same by chance, so for them there must be a second sign."""
        source, target = self.source, self.target
        listing = not source.repeats and source.filled > 4 and not any(column.word for column in self.later)
        times = [column for column in self.later if listing and column.at in self.roles.time]
        for column in self.spare + [column for column in times if len(column.distinct) > column.filled / 2]:
            sibling = column.word and column.word.rstrip("0123456789") == target.word.rstrip("0123456789")
            sibling = sibling or (column.at < source.at and target.word.rstrip("0123456789") in _NOMINEES)
            if column.is_numeric and self.roles.named and not sibling:
                continue
            closer = overlap(column, target) > max(2 * overlap(source, target), 0.3)
            neighbours = listing and column.distinct <= source.distinct and not (column.values == source.values).any()
            copy = any(column.cells.equals(end.cells) for end in (source, target))
            shares = 2 * len(column.distinct & self.names) >= len(column.distinct) and not copy
            if shares and (sibling or closer or neighbours or not column.is_numeric):
                yield f"{column} holds the same names as the ends, but is not used as one. {_NAME_ENDS} {_ADJACENCY}"

    def _groups(self) -> Iterator[str]:
        for first, second in pairwise(self.spare):
            finer = len(first.distinct) > len(self.source.distinct) and first.repeats and overlap(first, second) > 0.3
            if finer and self.source.follows_from(first) and self.target.follows_from(second):
                yield f"{self.source} and {self.target} look like groups of {first} and {second}. {_NAME_ENDS}"

    def _bounds(self) -> Iterator[str]:
        rising = (
            self.source.word == "from" and self.source.is_numeric and (self.source.values <= self.target.values).all()
        )
        for first, second in pairwise(self.spare if rising else ()):
            if overlap(first, second) > 0.2 and len(first.distinct) > 2:
                yield f"{self.source} and {self.target} may be times, and {first} and {second} the nodes. {_NAME_ENDS}"

    def lists(self) -> Iterator[str]:
        for end in (self.target, self.source):
            for mark in (";", "|", ",", " & ", " and ", "/", " ") if matches(end.cells, "[;|,/ ]").any() else ():
                if example := self._list_in(end, mark):
                    yield (
                        f"{end} has cells such as {example[:60]!r}, each read as one node. If they list several, use "
                        f"--split {mark!r}, or --members {end.handle} to link all who share a cell."
                    )

    def _list_in(self, end: Profile, mark: str) -> str | None:
        """A cell whose parts are nodes elsewhere, or come again in other lists. Commas also stand in "Smith, J."."""
        names = self.names
        lists = {cell: [part.strip(" []'\"") for part in cell.split(mark, 50)] for cell in end.distinct if mark in cell}
        parts = [part for listed in lists.values() for part in listed if part]
        common, recurring = len(lists) >= len(end.distinct) / 3, len(set(parts)) < len(parts)
        if mark in ";|":
            known = [cell for cell, listed in lists.items() if not names.isdisjoint(listed)]
            return min(known or lists) if known or (lists and (common or recurring)) else None
        known = [cell for cell, listed in lists.items() if sum(part in names for part in listed) > 1]
        lengths = [len(listed) for listed in lists.values()]
        ragged = mark == "," and common and recurring and len(set(lengths)) > 1 and np.mean(lengths) > 2.2
        return min(known or lists) if ragged or len(known) > len(lists) / 3 else None

    def unused_time(self) -> Iterator[str]:
        used = [column for column in self.roles.profiles if column.at in (*self.roles.time, self.roles.end)]
        for column in self.spare:
            if not used and (column.is_time or _names_waves(column)) and len(column.distinct) > 1:
                yield f"{column} is not used, but it looks like time. Use --time {column.handle}, or --time none."
            dated = used and column.is_time and (column.is_years or not column.is_numeric)
            ends = [end for end in (self.source, self.target) if end.repeats]
            if dated and not any(map(column.follows_from, used + ends)):
                yield (
                    f"{column} is not used, but it looks like time, as {used[0]} does. Say which is the time with "
                    f"--time, and use --end {column.handle} if edges end then."
                )

    def zeros(self) -> Iterator[str]:
        """A panel lists every pair at every time, whether or not it is an edge."""
        for column in self.spare:
            parts = {*headers.parts_of(column.title)}
            if parts & _CODE_WORDS or column.sounds_like_time or not column.is_numeric or not len(column.numbers):
                continue
            if column.numbers.min() != 0 or not column.numbers.any():
                continue
            amounts = parts and np.mean(column.numbers == 0) > 0.1 and column.numbers.max() != 1
            if parts & headers.AMOUNT_WORDS or (column.repeats and (amounts or self._lists_every_pair())):
                yield (
                    f"{column} is not used, but it holds zeros, so those rows may not be edges. "
                    f"Use --weights {column.handle} to leave them out, or --weights none to keep them."
                )

    def _lists_every_pair(self) -> bool:
        pairs = set(map(frozenset, zip(self.source.cells.to_pylist(), self.target.cells.to_pylist(), strict=True)))
        count = len(self.names)
        return count > 3 and len(pairs) >= 0.9 * count * (count - 1) / 2


def _names_waves(column: Profile) -> bool:
    """Whether a title such as "survey round", or values such as W1 or March, suggest times."""
    if {*headers.parts_of(column.title)} & (headers.LOOSE_TIME_WORDS | {"t"}):
        return True
    stems = {"".join(filter(str.isalpha, cell.casefold()[:60])) for cell in column.sample}
    if len(stems) == 1:
        return stems <= headers.LOOSE_TIME_WORDS | {"t", "w", "q"}
    return min(map(len, stems)) > 1 and column.holds_times
