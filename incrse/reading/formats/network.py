"""A graph as its format lists it. Readers fill a `Network`, and `conversion` makes events of it."""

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
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell
from incrse.reading.tables import header_words
from incrse.reading.tables.cells.node_names import plain_name

WIDEST = 256
"""How many attributes are looked at, as of the columns of a table."""
TIME_WORDS = set().union(*header_words.TIME_WORDS, header_words.START_WORDS)


@dataclass
class Network:
    name: str
    unit: str = "line"  # what `lines` count
    label_titles: tuple[str, ...] = ("label", "name")  # the attributes that nodes go by, if all differ
    positional: bool = False  # ids are only places in this file, and mean nothing in the next
    literal: bool = False  # names stay letter for letter, and no attribute is a time by a loose likeness
    weight_words: tuple[str, ...] = tuple(sorted(header_words.WEIGHT_WORDS, key=lambda word: (word != "weight", word)))
    edge_size: int = 8  # how many rows an edge counts as against the limit, besides its values
    nodes: dict[Hashable, dict[Any, Any]] = field(default_factory=dict)  # the attributes of each id
    ends: list[Hashable] = field(default_factory=list)  # two ids for each row
    lines: list[int] = field(default_factory=list)
    both_ways: list[bool] = field(default_factory=list)
    values: dict[str, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))  # by title, then by row
    defaults: dict[str, str] = field(default_factory=dict)  # for rows without a value
    time_title: str | None = None  # an attribute that the reader found to list times or spells
    spells: list[Spell] = field(default_factory=list)
    weights: list[Spell] = field(default_factory=list)
    lives: list[tuple[Hashable, int, Spell]] = field(default_factory=list)  # a node, a line and a spell
    repeated: list[str] = field(default_factory=list)  # where a node is listed again, with other attributes
    _spellings: dict[str, str] = field(default_factory=dict)
    _items: int = 0
    _most_items: int = field(default_factory=max_rows)
    _characters: int = 0
    _most_characters: int = field(default_factory=max_bytes)

    @property
    def prefix(self) -> str:
        return f"{self.name} {self.unit}"

    def evened(self, name: Any) -> Any:
        """A name as a table would have it."""
        if not self.literal and name not in self._spellings:
            self._spellings[name] = plain_name(name).strip()
        return name if self.literal else self._spellings[name]

    def add_node(self, node: Hashable, line: int, attributes: dict[Any, Any]) -> None:
        node = self.evened(node)
        if node in self.nodes and self.nodes[node] != attributes:
            self.repeated.append(f"{self.prefix} {line} lists the node {str(node)[:60]!r} again")
            attributes = self.nodes[node] | attributes
        self.nodes[node] = attributes

    def add_edge(self, u: Hashable, v: Hashable, line: int, both_ways: bool, values: Mapping[Any, Any]) -> int:
        """Returns the edge's row."""
        row = len(self.lines)
        self._items += self.edge_size + len(values)
        if self._items > self._most_items:
            check_rows(self.name, self._items, "rows, counting each value of an edge")
        self.ends += (self.evened(u), self.evened(v))
        self.lines.append(line)
        self.both_ways.append(both_ways)
        for title, value in values.items():
            self.values[title if title in self.values else as_text(title)][row] = value
        return row

    def add_edges(self, ends: list[Hashable], both_ways: bool, values: dict[str, dict[int, Any]]) -> None:
        """All the edges of a literal network at once, numbered from 1."""
        count = len(ends) // 2
        check_rows(self.name, count + sum(map(len, values.values())), "rows, counting each value of an edge")
        self.ends, self.lines, self.both_ways = ends, list(range(1, count + 1)), [both_ways] * count
        self.values.update(values)

    def only(self, rows: np.ndarray) -> "Network":
        """A copy with the edges that are in a mask."""
        number = {old: new for new, old in enumerate(np.flatnonzero(rows).tolist())}
        twin = copy.copy(self)
        twin.ends = list(compress(self.ends, np.repeat(rows, 2)))
        twin.lines, twin.both_ways = list(compress(self.lines, rows)), list(compress(self.both_ways, rows))
        twin.values = self.values.copy()
        for title, values in self.values.items():
            twin.values[title] = {number[row]: value for row, value in values.items() if row in number}
        twin.spells, twin.weights = (
            [spell._replace(row=number[spell.row]) for spell in spells if spell.row in number]
            for spells in (self.spells, self.weights)
        )
        return twin

    def titled(self, words: Iterable[str]) -> str | None:
        """The edge attribute whose title is the first of these words."""
        titles = {header_words.word(title): title for title in reversed(self.values)}
        return next((titles[word] for word in words if word in titles), None)

    def find(self, name: str | int) -> str | None:
        """The edge attribute that an option names: by its title, or as a column after the two ends."""
        numbered = {str(at): title for at, title in enumerate(self.values, 3)}
        title = str(name) if str(name) in self.values else self.titled([header_words.word(str(name))])
        return title or numbered.get(str(name))

    def named(self, name: str | int, option: str) -> str:
        if title := self.find(name):
            return title
        listed = f"It has: {', '.join(list(self.values)[:30])}." if self.values else "Its edges have none."
        raise InputError(f"{self.name} has no edge attribute {name!r} for {option}. {listed}")

    def weight_title(self, options: ReadOptions) -> str | None:
        if options.weights == "auto":
            return self.titled(self.weight_words)
        if (
            header_words.word(str(options.weights)) == "weight"
        ):  # asking for the usual one is no fault where there is none
            return self.find(options.weights)
        return None if options.weights in ("none", "count") else self.named(options.weights, "--weights")

    def texts(self, title: str) -> list[str]:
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
