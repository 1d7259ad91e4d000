"""A graph as its file or its library lists it. Readers fill a `ParsedGraph`, and `to_events.py` converts it."""

import copy
import datetime
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.limits import check_bytes, check_rows, max_bytes, max_rows
from incrse.reading.spells import Spell
from incrse.reading.tables.cells.node_names import plain_name
from incrse.reading.tables.header_words import END_WORDS, START_WORDS, TIME_WORDS, WEIGHT_WORDS, word

TIME_TITLES = sorted(set().union(*TIME_WORDS, START_WORDS))
"""The titles of attributes that say when an edge begins."""
END_TITLES = sorted(END_WORDS)
_WEIGHT_TITLES = ("weight", *sorted(WEIGHT_WORDS - {"weight"}))


@dataclass
class ParsedGraph:
    """An edge is known by its *row*, its position from 0, and an attribute by its *title*."""

    # How the format is to be understood
    name: str
    unit: str = "line"  # what `lines` count
    label_titles: tuple[str, ...] = ("label", "name")  # the attributes that nodes go by, if all differ
    positional: bool = False  # ids are only places in this file, and mean nothing in the next
    literal: bool = False  # names stay letter for letter, and no attribute is a time by a loose likeness
    weight_titles: tuple[str, ...] = _WEIGHT_TITLES  # the first that the edges have is the weight
    edge_size: int = 8  # how many rows of a table an edge counts as against the limit, besides its values
    # The nodes
    nodes: dict[Hashable, dict[Any, Any]] = field(default_factory=dict)  # the attributes of each id
    node_spells: list[tuple[Hashable, int, Spell]] = field(default_factory=list)  # an id, a line, and when it exists
    repeated_nodes: list[str] = field(default_factory=list)  # where one is listed again, with other attributes
    _names: dict[str, str] = field(default_factory=dict)
    # The edges
    ends: list[Hashable] = field(default_factory=list)  # two ids for each row
    lines: list[int] = field(default_factory=list)
    both_ways: list[bool] = field(default_factory=list)
    values: dict[str, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))  # by title, then by row
    defaults: dict[str, str] = field(default_factory=dict)  # for rows without a value
    time_title: str | None = None  # an attribute that the reader found to list times or spells
    edge_spells: list[Spell] = field(default_factory=list)  # when an edge exists
    weight_spells: list[Spell] = field(default_factory=list)  # what an edge weighs for a while
    # What has been spent of the limits, which are too slow to look up for every edge
    _items: int = 0
    _most_items: int = field(default_factory=max_rows)
    _characters: int = 0
    _most_characters: int = field(default_factory=max_bytes)

    @property
    def prefix(self) -> str:
        """What goes before one of the `lines` in a message."""
        return f"{self.name} {self.unit}"

    def normalised(self, name: Any) -> Any:
        """A node's name as a table would have it. All the edges of a node share one copy."""
        if not self.literal and name not in self._names:
            self._names[name] = plain_name(name).strip()
        return name if self.literal else self._names[name]

    def add_node(self, node: Hashable, line: int, attributes: dict[Any, Any]) -> None:
        node = self.normalised(node)
        if node in self.nodes and self.nodes[node] != attributes:
            self.repeated_nodes.append(f"{self.prefix} {line} lists the node {str(node)[:60]!r} again")
            attributes = self.nodes[node] | attributes
        self.nodes[node] = attributes

    def add_edge(self, u: Hashable, v: Hashable, line: int, both_ways: bool, values: Mapping[Any, Any]) -> int:
        """Returns the edge's row."""
        row = len(self.lines)
        self._items += self.edge_size + len(values)
        if self._items > self._most_items:
            check_rows(self.name, self._items, "rows, counting each value of an edge")
        self.ends += (self.normalised(u), self.normalised(v))
        self.lines.append(line)
        self.both_ways.append(both_ways)
        for title, value in values.items():
            self.values[title if title in self.values else as_text(title)][row] = value
        return row

    def set_edges(self, ends: list[Hashable], both_ways: bool, values: dict[str, dict[int, Any]]) -> None:
        """All the edges of a literal graph at once, numbered from 1."""
        count = len(ends) // 2
        check_rows(self.name, count + sum(map(len, values.values())), "rows, counting each value of an edge")
        self.ends, self.lines, self.both_ways = ends, list(range(1, count + 1)), [both_ways] * count
        self.values.update(values)

    def take(self, rows: np.ndarray) -> "ParsedGraph":
        """A copy with the edges that are in a mask."""
        number = {old: new for new, old in enumerate(np.flatnonzero(rows).tolist())}
        twin = copy.copy(self)
        twin.ends = list(compress(self.ends, np.repeat(rows, 2)))
        twin.lines, twin.both_ways = list(compress(self.lines, rows)), list(compress(self.both_ways, rows))
        twin.values = self.values.copy()
        for title, values in self.values.items():
            twin.values[title] = {number[row]: value for row, value in values.items() if row in number}
        twin.edge_spells, twin.weight_spells = (
            [spell._replace(row=number[spell.row]) for spell in spells if spell.row in number]
            for spells in (self.edge_spells, self.weight_spells)
        )
        return twin

    def first_titled(self, words: Iterable[str]) -> str | None:
        """The edge attribute whose title, in any case, is the first of these words."""
        titles = {word(title): title for title in reversed(self.values)}
        return next((titles[wanted] for wanted in words if wanted in titles), None)

    def find(self, name: str | int) -> str | None:
        """The edge attribute that an option names: by its title, or as a column after the two ends."""
        numbered = {str(at): title for at, title in enumerate(self.values, 3)}
        title = str(name) if str(name) in self.values else self.first_titled([word(str(name))])
        return title or numbered.get(str(name))

    def require(self, name: str | int, option: str) -> str:
        """As `find`, but it is an error if there is none."""
        if title := self.find(name):
            return title
        listed = f"It has: {', '.join(list(self.values)[:30])}." if self.values else "Its edges have none."
        raise InputError(f"{self.name} has no edge attribute {name!r} for {option}. {listed}")

    def column(self, title: str) -> list[str]:
        """An edge attribute as a column of a table: a text for every row."""
        values, default = self.values[title], self.defaults.get(title, "")
        return [self.text(values.get(row, default)) for row in range(len(self.lines))]

    def text(self, value: Any) -> str:
        """A value as text, within the limit on size: a default or a repeated value counts each time."""
        self._characters += len(text := as_text(value))
        if self._characters > self._most_characters:
            check_bytes(self.name, self._characters)
        return text


def as_text(value: Any) -> str:
    if type(value) is str and value.isascii():
        return value
    if isinstance(value, datetime.timedelta | np.timedelta64):
        value = value / np.timedelta64(1, "s") if isinstance(value, np.timedelta64) else value.total_seconds()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return "" if value is None else str(value).encode(errors="replace").decode()
