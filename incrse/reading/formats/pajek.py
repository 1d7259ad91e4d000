"""Pajek networks and projects, with time marks such as [1-3,5,8-*]."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from incrse.base.arrays import make_edges
from incrse.base.errors import InputError
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.formats.gml import unescape
from incrse.reading.graphs.matrices import is_symmetric
from incrse.reading.graphs.parsed_graph import ParsedGraph
from incrse.reading.graphs.size_limits import check_size, lines_of
from incrse.reading.graphs.to_events import events_of_graphs
from incrse.reading.options import ReadOptions
from incrse.reading.spells import Spell

_NumberedLines = list[tuple[int, list[str]]]
"""The number and the words of each line."""

_WORD = re.compile(r'"[^"]*+"|\[[^\[\]]*+\]|[^\s\[]++|\[')
_NUMBER = re.compile(r"(?i)[+-]?((\d++[.,]?\d*+|\.\d++)(e[+-]?\d++)?|inf|nan)")
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_DRAWING = re.compile(r"(?i)[wcpsaql]|[hak][12]|[xy]_fact|s_size|ap|l[prca]|l?phi|fos|font|b[cw]|r")
_FEW_MARKS = 50


def recognises(name: str, text: str) -> bool:
    return re.match(r"(?i)\s*+((%|/\*|#)[^\n]*+\s*+)*+\*(vertices|network|partition)\b", text) is not None


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    readers: list[_NetworkReader] = []
    title, titles, partition = "", list[str](), None
    for number, (keyword, *rest), rows in _sections(name, text):
        place, kind = f"{name} line {number}", keyword.lower()
        if kind == "*network":
            title, partition = " ".join(rest).strip('"'), None
        elif kind in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
            partition = (" ".join(rest).strip('"') or "partition") if kind == "*partition" else ""
        elif partition is not None:
            if partition and readers and len(rows) == readers[-1].count:
                readers[-1].add_partition(partition, rows)
        elif kind == "*vertices":
            readers.append(_NetworkReader(ParsedGraph(name, positional=True), place, rest))
            readers[-1].add_vertices(rows)
            titles.append(title or str(len(readers)))
        elif kind not in ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
            raise InputError(
                f"{place}: Pajek's {keyword[:30]} cannot be read. Save the network with time marks or without times."
            )
        elif not readers:
            raise InputError(f"{place}: *Vertices must come first.")
        else:
            readers[-1].add_links(place, kind, rest, rows)
    if not readers:
        raise InputError(f"{name}: this Pajek file holds no network.")
    networks = [reader.parsed for reader in readers]
    timed = [at for at, parsed in enumerate(networks) if parsed.edge_spells or parsed.node_spells]
    if len(networks) > len(timed) == 1 and options.time is None and not timeless:
        report.warn(
            f"{name}: of its {len(networks):,} networks only {titles[timed[0]][:60]!r} was read, since it has the time "
            "marks. To make each network one snapshot instead, use --time none."
        )
        networks = [networks[timed[0]]]
    events = events_of_graphs(networks, titles, options, report, timeless)
    if events.moments is not None and len(marks := events.moments[np.isfinite(events.moments)]):
        between = np.arange(marks.min(), marks.max()) if np.ptp(marks) < _FEW_MARKS else marks
        events.moments = np.r_[events.moments, np.setdiff1d(between, marks)]  # [1-3] names the time 2 as well
    return events


def _sections(name: str, text: str) -> Iterator[tuple[int, list[str], _NumberedLines]]:
    """The line, the words and the rows of each heading."""
    check_size(name, text.count(",") // 2)  # each may part two time marks
    heading, rows = None, _NumberedLines()
    for number, line in chain(lines_of(name, text), [(0, "*")]):
        if line.startswith(("%", "/*", "#")):
            continue
        words = _WORD.findall(line) if '"' in line or "[" in line else line.split()
        if line[0] == "*":
            if heading:
                yield *heading, rows
            heading, rows = (number, words), []
        else:
            rows.append((number, words))


class _NetworkReader:
    def __init__(self, parsed: ParsedGraph, place: str, sizes: list[str]) -> None:
        if not sizes or not all(re.fullmatch(r"[0-9]{1,9}", size) for size in sizes[:2]):
            raise InputError(f"{place}: *Vertices must say how many there are.")
        self.parsed, self.count = parsed, int(sizes[0])
        self.first_side = int(sizes[1]) if sizes[1:] else 0

    def vertex(self, word: str, line: int) -> str:
        if not (word.isdecimal() and len(word) < 10 and 1 <= int(word) <= self.count):
            raise InputError(f"{self.parsed.prefix} {line}: {word[:60]!r} is not a vertex from 1 to {self.count}.")
        return str(int(word))

    def add_vertices(self, rows: _NumberedLines) -> None:
        for line, words in rows:
            vertex = self.vertex(words[0], line)
            label = [_text(word) for word in words[1:2] if not re.fullmatch(r"\[[\d\s,*-]*\]", word)]
            spells, rest = self._marks(words[1 + len(label) :], 0, line)
            self.parsed.add_node(vertex, line, _parameters(rest) | dict(zip(["label"], label, strict=False)))
            self.parsed.node_spells += [(vertex, line, spell) for spell in spells]

    def add_partition(self, title: str, rows: _NumberedLines) -> None:
        for vertex, (_, words) in enumerate(rows, 1):
            self.parsed.nodes.setdefault(str(vertex), {})[title] = words[0]

    def add_links(self, place: str, kind: str, heading: list[str], rows: _NumberedLines) -> None:
        numbered = re.match(r":\s*+(\d++)", " ".join(heading))
        relation, both_ways = {"relation": numbered[1]} if numbered else {}, kind.startswith("*edges")
        if kind == "*matrix":
            self._add_matrix(place, relation, rows)
            return
        for line, words in rows:
            values = dict(relation)
            if words[0].endswith(":"):
                values["relation"], words = words[0][:-1], words[1:] or [""]
            source = self.vertex(words[0], line)
            spells, rest = self._marks(words[1:], 0, line)
            if kind.endswith("list"):
                targets = [word.removeprefix("-") for word in rest]
            else:
                targets, rest = rest[:1] or [""], rest[1:]
                values |= _parameters(rest) | (
                    {"weight": rest[0]} if len(rest) % 2 or (rest and _NUMBER.fullmatch(rest[0])) else {}
                )
            check_size(self.parsed.name, len(self.parsed.edge_spells) + len(targets) * len(spells))
            for target in targets:
                row = self.parsed.add_edge(source, self.vertex(target, line), line, both_ways, values)
                self.parsed.edge_spells += [spell._replace(row=row) for spell in spells]

    def _add_matrix(self, place: str, values: dict[str, str], rows: _NumberedLines) -> None:
        """In a two-mode network the rows are the first side, and the columns the second."""
        height, width = self.first_side or self.count, self.count - self.first_side
        cells = [word for _, words in rows for word in words]
        if len(cells) != height * width:
            raise InputError(f"{place}: the matrix needs {height * width:,} values and has {len(cells):,}.")
        try:
            matrix = np.array(cells, np.float64).reshape(height, width)
        except ValueError:
            raise InputError(f"{place}: the matrix holds something that is not a number.") from None
        u, v = np.nonzero(matrix)
        mutual = bool(self.first_side) or is_symmetric(make_edges(u, v, matrix[u, v]))
        lines = np.repeat([line for line, _ in rows], [len(words) for _, words in rows])
        weighted = not np.isin(matrix, (0, 1)).all()
        for a, b in zip(u.tolist(), v.tolist(), strict=True):
            if a <= b + self.first_side or not mutual:
                weight = {"weight": cells[a * width + b]} if weighted else {}
                self.parsed.add_edge(
                    str(a + 1), str(b + self.first_side + 1), int(lines[a * width + b]), mutual, values | weight
                )

    def _marks(self, words: list[str], row: int, line: int) -> tuple[list[Spell], list[str]]:
        """The spells that time marks name, and the other words."""
        spells = []
        for mark in (word for word in words if word[0] == "["):
            for part in "".join(mark[1:].split()).removesuffix("]").split(","):
                if not (span := re.fullmatch(r"([0-9]++|\*(?=-))(?:-([0-9]++|\*))?", part)):
                    raise InputError(
                        f"{self.parsed.prefix} {line}: {mark[:60]!r} is not a time mark such as [1-3,5-*]."
                    )
                spells.append(Spell(row, span[1].replace("*", "-inf"), (span[2] or span[1]).replace("*", "inf")))
        return spells, [word for word in words if word[0] != "["]


def _parameters(words: list[str]) -> dict[str, str]:
    """The pairs of a key and a value after a line's numbers, but for those that only say how to draw it."""
    start = next(
        (at for at, word in enumerate(words) if not _NUMBER.fullmatch(word) and word not in _SHAPES), len(words)
    )
    pairs = zip(words[start::2], words[start + 1 :: 2], strict=False)
    return {
        "colour" if key == "ic" else _text(key): _text(value) for key, value in pairs if not _DRAWING.fullmatch(key)
    }


def _text(word: str) -> str:
    return unescape(word.removeprefix('"').removesuffix('"'))
