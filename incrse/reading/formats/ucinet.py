"""UCINET's DL: full and half matrices, edge lists and node lists, with one mode or two. Each matrix is a snapshot."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from incrse.base.arrays import make_edges
from incrse.base.errors import InputError
from incrse.base.node_index import NodeIndex
from incrse.graph.events import Events
from incrse.graph.import_report import ImportReport
from incrse.reading.graphs.matrices import Matrix, read_matrices
from incrse.reading.graphs.size_limits import check_size, check_snapshots, lines_of
from incrse.reading.options import ReadOptions
from incrse.reading.tables.cells.node_names import plain_name

_MatrixEntry = tuple[str, str, str, int]
"""A row, a column, a value and a line."""

ALLOWED = {"layout": ("matrix",)}

_DATA = re.compile(r"(?i)(?<![^\s,])data\s*+:")
_WORD = re.compile(r'"[^"\n]*+"|[^\s,"]++')
_PHRASE = re.compile(
    r"(?i)(?<![^\s,:])(?:(?P<side>row|col|column|matrix|level)\s++)?labels(?:\s*+:?\s*+(?P<embedded>embedded)\s*+:?|\s*+:)"
    r"|(?<![^\s,:])(?=(?:n[rcm]?|format|diagonal)\s*+=|diagonal\s++(?:absent|present))"
)
_SHORT = {
    "fm": "fullmatrix", "full": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1",
    "edgelist": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nodelist": "nodelist1", "nl2": "nodelist2",
}  # fmt: skip
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
_LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b")
_MISSING = ("na", ".", "1e38", "1e+38", "1.0e+38")


@dataclass
class _Header:
    name: str
    layout: str = "fullmatrix"
    sizes: dict[str, int] = field(default_factory=dict)  # of "row", "col" and "matrix"
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    diagonal: bool = True
    two_modes: bool = False
    spellings: dict[tuple[bool, str], str] = field(default_factory=dict)

    def label(self, side: str, word: str) -> str:
        """Letter case means nothing in DL, so a label keeps the spelling that it first had."""
        return self.spellings.setdefault((self.two_modes and side == "col", word.casefold()), word)

    def node(self, side: str, word: str, line: int) -> str:
        """The node that a word of a list names: by its label if those are embedded, and else by its number."""
        if side in self.embedded:
            return self.label(side, word)
        count = self.sizes.get(side) or len(self.labels.get(side, ())) or 10**9
        if not (word.isdecimal() and len(word) < 10 and 1 <= int(word) <= count):
            raise InputError(
                f"{self.name} line {line}: {word[:60]!r} is not a number from 1 to {count}. "
                'If nodes go by name, the header needs "labels embedded".'
            )
        return self.labels[side][int(word) - 1] if side in self.labels else str(int(word))


def recognises(name: str, text: str) -> bool:
    opening = re.match(r"(?i)\s*+dl[\s,]++(\w++\s*+=)?", text)
    return opening is not None and bool(opening[1] or _DATA.search(text))


def read(name: str, text: str, options: ReadOptions, report: ImportReport, timeless: bool) -> Events:
    options = options.without(f"{name} is UCINET DL", report, "decimal", "date_order")
    if not (data := _DATA.search(text)):
        raise InputError(f'{name}: this DL file has no "data:"; is it cut off?')
    header = _header(name, text[: data.start()])
    above = text.count("\n", 0, data.end())
    rows = [(above + number, _words(line)) for number, line in lines_of(name, text[data.end() :])]
    layers = (_matrices if header.layout in _MATRICES else _lists)(header, [row for row in rows if row[1]])
    if len(layers) != header.sizes.get("matrix", len(layers)):
        raise InputError(f"{name}: {header.sizes['matrix']} matrices are promised and {len(layers)} follow.")
    firsts, seconds = ({entry[side] for layer in layers for entry in layer} for side in (0, 1))
    if header.two_modes and firsts & seconds:
        report.remark("The two sides of this bipartite graph are numbered apart; the second's names begin with R.")
        renamed = {node: f"R{node}" for node in seconds}
        layers = [[(u, renamed[v], value, line) for u, v, value, line in layer] for layer in layers]
    labels = header.labels.get("matrix", [])
    if len(labels) != len(layers):
        labels = [str(number + 1) for number in range(len(layers))]
    if len(layers) > 1:
        report.remark(f"Each of the {len(layers):,} matrices is one snapshot.")
    matrices = [_matrix(header, layer, report) for layer in layers]
    return read_matrices(name, matrices, labels if len(layers) > 1 else None, options, report)


def _words(text: str) -> list[str]:
    return [plain_name(word.strip('"')) for word in _WORD.findall(text)]


def _header(name: str, text: str) -> _Header:
    header, lists = _Header(name), dict[str, str]()
    phrases = list(_PHRASE.finditer(text))
    settings = text[: phrases[0].start()] if phrases else text
    for phrase, stop in zip(phrases, [*(other.start() for other in phrases[1:]), len(text)], strict=False):
        side = {"column": "col", "level": "matrix"}.get(word := (phrase["side"] or "").lower(), word)
        sides = [side] if side else ["row", "col"]
        if phrase["embedded"]:
            header.embedded.update(sides)
        if phrase[0] and not phrase["embedded"]:
            lists |= dict.fromkeys(sides, text[phrase.end() : stop])
        else:
            settings += " " + text[phrase.end() : stop]
    words = re.findall(r"\w+", settings.lower())
    given = dict(pairwise(words))
    for key, sides in {"n": ["row", "col"], "nr": ["row"], "nc": ["col"], "nm": ["matrix"]}.items():
        if key in given:
            if not re.fullmatch(r"[0-9]{1,9}", given[key]) or not int(given[key]):
                raise InputError(f"{name}: {key} must be a whole number above 0, not {given[key][:60]!r}.")
            header.sizes |= dict.fromkeys(sides, int(given[key]))
    check_snapshots(name, header.sizes.get("matrix", 1))
    layout = given.get("format") or next((word for word in words if word in (*_MATRICES, *_LISTS)), "fullmatrix")
    header.layout, header.diagonal = _SHORT.get(layout, layout), given.get("diagonal") != "absent"
    if header.layout not in (*_MATRICES, *_LISTS):
        raise InputError(f"{name}: the DL format {layout[:60]!r} cannot be read. Export it as fullmatrix or edgelist1.")
    header.labels = {side: _labels(header, side, listed) for side, listed in lists.items() if listed.strip()}
    header.two_modes = header.layout.endswith("2") or header.sizes.get("row") != header.sizes.get("col")
    if header.two_modes and header.layout.endswith("half"):
        raise InputError(f"{name}: half a matrix needs as many rows as columns.")
    if not header.two_modes and len(labelled := header.labels.keys() & {"row", "col"}) == 1:
        header.labels |= dict.fromkeys(("row", "col"), header.labels[labelled.pop()])
    for side in header.embedded & header.labels.keys():
        header.labels[side] = [header.label(side, label) for label in header.labels[side]]
    return header


def _labels(header: _Header, side: str, text: str) -> list[str]:
    """Labels are words. If that makes too many, they may hold spaces and stand between commas or line ends."""
    labels, count = _words(text), header.sizes.get(side)
    if count not in (None, len(labels)):
        labels = [plain_name(label) for cell in re.split("[,\n]", text) if (label := cell.strip().strip('"'))]
    if count not in (None, len(labels)) and side != "matrix" and side not in header.embedded:
        raise InputError(f"{header.name}: {count} labels are promised and {len(_words(text))} are listed.")
    repeats = Counter(labels)
    return [f"{label} ({at})" if repeats[label] > 1 else label for at, label in enumerate(labels, 1)]


def _lists(header: _Header, rows: list[tuple[int, list[str]]]) -> list[list[_MatrixEntry]]:
    """A line with only "!" ends one matrix and begins the next."""
    layers: list[list[_MatrixEntry]] = [[]]
    position = 0
    check_size(header.name, sum(len(words) for _, words in rows) // (3 if header.layout.startswith("edge") else 2))
    for line, words in rows:
        position += 1
        if words == ["!"]:
            layers.append([])
            position = 0
            check_snapshots(header.name, len(layers) - 1)
            continue
        source = header.node("row", str(position) if header.layout == "nodelist1b" else words[0], line)
        if header.layout.startswith("nodelist"):
            layers[-1] += [(source, header.node("col", word, line), "1", line) for word in words[1:]]
        elif len(words) > 3:
            raise InputError(
                f"{header.name} line {line}: an edge is two nodes and a value. Spaces in a name need quotes."
            )
        elif len(words) > 1:
            layers[-1].append((source, header.node("col", words[1], line), [*words, "1"][2], line))
    return layers[:-1] if rows and rows[-1][1] == ["!"] and len(layers) != header.sizes.get("matrix") else layers


def _matrices(header: _Header, rows: list[tuple[int, list[str]]]) -> list[list[_MatrixEntry]]:
    """A row of a matrix may run over several lines, so the values are only counted."""
    if not {"row", "col"} <= header.sizes.keys():
        raise InputError(f"{header.name}: the header must say how many nodes there are, as in n=17.")
    height, width, skip = header.sizes["row"], header.sizes["col"], not header.diagonal
    words = ((word, line) for line, listed in rows for word in listed if word != "!")
    if height > sum(len(listed) for _, listed in rows) + 1:
        raise InputError(f"{header.name}: there are too few values for {height:,} rows; is the file cut off?")

    check_size(header.name, sum(len(listed) - listed.count("0") for _, listed in rows) // 2)

    def take() -> tuple[str, int]:
        if (word := next(words, None)) is None:
            raise InputError(f"{header.name}: there are too few values for its header; is the file cut off?")
        return word

    layers: list[list[_MatrixEntry]] = []
    for _ in range(header.sizes.get("matrix", 1)):
        heads = [header.label("col", take()[0]) for _ in range(width)] if "col" in header.embedded else []
        names, found = [], []
        for row in range(height):
            own = header.label("row", take()[0]) if "row" in header.embedded else None
            names.append(own or (heads[row] if heads and not header.two_modes else header.node("row", str(row + 1), 0)))
            span = {"upperhalf": range(row, width), "lowerhalf": range(row + 1)}.get(header.layout, range(width))
            cells = [(column, *take()) for column in span if not (skip and column == row)]
            found += [(row, column, value, line) for column, value, line in cells if value != "0"]
        if not heads:
            same = "row" in header.embedded and not header.two_modes
            heads = names if same else [header.node("col", str(column + 1), 0) for column in range(width)]
        layers.append([(names[row], heads[column], value, line) for row, column, value, line in found])
    if surplus := next(words, None):
        raise InputError(f"{header.name} line {surplus[1]}: there are more values than the header promises.")
    return layers


def _matrix(header: _Header, entries: list[_MatrixEntry], report: ImportReport) -> Matrix:
    prefix, kept, weights = f"{header.name} line", [], []
    for entry in entries:
        try:
            weight = 0.0 if entry[2].lower() in _MISSING else float(entry[2])
        except ValueError:
            raise InputError(f"{prefix} {entry[3]}: the value {entry[2][:60]!r} is not a number.") from None
        if entry[2].lower() in _MISSING:
            report.rows += 1
            report.leave_out("a missing value", prefix, [entry[3]])
        elif weight:
            kept.append(entry)
            weights.append(weight)
    node_index = NodeIndex()
    ends = node_index.number([node for entry in kept for node in entry[:2]])
    edges, lines = make_edges(ends[0::2], ends[1::2], weights), np.array([entry[3] for entry in kept], np.int64)
    return Matrix(node_index.names, edges, prefix, lines, header.two_modes or header.layout.endswith("half"))
