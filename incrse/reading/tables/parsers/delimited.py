"""From text to a grid: line ends, comments, the separator and quotes."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from incrse.base import limits
from incrse.base.arrays import Ints
from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.tables.grid import FAULTS, SAMPLE, Grid, as_block, as_mask, grid_of_blocks, is_empty, matches, trim

_SEPARATORS = "\t;,| "  # in order of preference; the space stands for runs of white space
_NAMED = {"tab": "\t", "space": " "}
_BLOCK = 1 << 22  # characters that are split into cells at a time
_LONGEST_LINE = 10_000_000


def read_delimited(name: str, text: str, separator: str | None, report: ImportReport, inner: str = "") -> Grid:
    """`inner` is known to part names within a cell, so it is less likely to be the separator."""
    prefix = f"{name} line"
    limits.check_rows(name, report.rows + (text.count("\n") or text.count("\r")) - 1)
    if "\r" in text and ("\r\r\n" in text or text.count("\r") != text.count("\r\n")):  # else blocks mend CR LF
        text = re.sub(r"(?<!\r)\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
        limits.check_rows(name, report.rows + text.count("\n") - 1)
    start = 0
    if declared := re.match(r'"?sep=([^"\r\n])"?(?=\r?\n)', text):  # Excel's hint
        separator, start = separator or declared[1], declared.end()
    above, sample = _top(name, text, start)
    separator = _NAMED.get(separator or "", separator) or _find_separator(sample + above * (len(sample) < 2), inner)
    hashtags = _has_hashtags(name, text, separator)

    blocks, numbers, comments, line, cells = [], [np.zeros(0, np.int32)], [np.zeros(0, int)], 1, 0
    while start < len(text):
        lines, stop = _block(name, text, start)
        bare = trim(lines)
        blank, comment = is_empty(bare), _is_comment(bare)
        if hashtags:
            comment &= ~matches(bare, hashtags)
        keep, quoted = ~blank & ~comment, text.find('"', start, stop) >= 0
        rows, starts, done = (
            _split_simply(lines if keep.all() else lines.filter(keep), separator, quoted),
            np.flatnonzero(keep),
            len(lines),
        )
        if rows is None:
            rows, starts, skipped, done = _split_quoted(prefix, line, lines.to_pylist(), keep, separator)
            comment &= skipped
            if done < len(lines) and (stop == len(text) or not done):
                raise InputError(f"{prefix} {line + done}: a quote is opened and never closed.")
            for _ in range(len(lines) - done):  # the row that the block cut in two opens the next one
                stop = text.rfind("\n", start, stop)
        blocks.append(as_block(rows))
        limits.check_cells(name, cells := cells + len(blocks[-1].values))
        numbers.append((starts + line).astype(np.int32))
        comments.append(np.flatnonzero(comment[:done]) + line)
        start, line = stop + 1, line + done
    del text  # the largest thing here, and the caller may have let go of it

    grid = grid_of_blocks(prefix, blocks, np.concatenate(numbers))
    among = np.concatenate(comments)
    if len(grid.lines) and len(among := among[among > grid.lines[0]]):
        shown = ", ".join(map(str, among[:8])) + ", …" * (len(among) > 8)
        report.remark(f"Skipped {len(among):,} comments among the rows: {prefix} {shown}.")
    grid.separator = separator
    grid.comments = [comment.lstrip("#% \t") for comment in above if not (hashtags and re.match(r"#[^\s#]", comment))]
    return grid


def _block(name: str, text: str, start: int) -> tuple[Any, int]:
    """Some whole lines from a position on, and where they stop."""
    stop = text.find("\n", start + _BLOCK)
    stop = len(text) if stop < 0 else stop
    if stop - start > _BLOCK + _LONGEST_LINE:
        raise InputError(f"{name}: a line has more than {_LONGEST_LINE:,} characters, which is the limit.")
    part = text[start:stop].replace("\r", "")
    return pc.split_pattern(pa.array([part], pa.string()), "\n").values, stop


def _blocks(name: str, text: str, start: int = 0, holding: str = "") -> Iterator[Any]:
    """The lines, block by block. Stretches that are not `holding` some text may be passed over."""
    while start < len(text) and (found := text.find(holding, start)) >= 0:
        lines, stop = _block(name, text, max(text.rfind("\n", 0, found) + 1, start))
        yield lines
        start = stop + 1


def _is_comment(bare: Any) -> np.ndarray:
    comment = as_mask(pc.or_(pc.starts_with(bare, "#"), pc.starts_with(bare, "%")))
    comment[comment] = ~matches(bare.filter(comment), f"^({'|'.join(map(re.escape, FAULTS))})")
    return comment


def _top(name: str, text: str, start: int) -> tuple[list[str], list[str]]:
    """The comments above the first row, and the first rows."""
    above: list[str] = []
    for lines in _blocks(name, text, start):
        bare = trim(lines)
        comment = _is_comment(bare)
        rows = np.flatnonzero(~is_empty(bare) & ~comment)
        above += bare.take(np.flatnonzero(comment[: rows[0] if len(rows) else None])[-SAMPLE:]).to_pylist()
        if len(rows):
            return above[-SAMPLE:], lines.take(rows[:SAMPLE]).to_pylist()
    return above[-SAMPLE:], []


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"\s+", " ", line.strip())
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def _find_separator(sample: list[str], inner: str) -> str:
    """The separator that gives the most lines one width. Ties go by preference."""
    sample = [re.sub(r'"[^"]*"', "0", line)[:4000] for line in sample]  # what is inside quotes separates nothing
    tables = {separator: [split_line(line, separator) for line in sample] for separator in _SEPARATORS}

    def agreement(separator: str) -> float:
        widths = [len(row) for row in tables[separator] if len(row) > 1]
        # Rows may leave out trailing cells, so a separator that is on every line is not far behind.
        return (max(Counter(widths).values(), default=0) + 3 * len(widths)) / (8 if separator == inner else 4)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    spaces = scores.pop(" ")
    best = max(scores, key=scores.__getitem__)
    if scores[best] < 0.6 * spaces or scores[best] == 0:
        return " "
    # Numbers with decimal commas, or with tabs and spaces mixed, are still separated by white space.
    words = [word for row in tables[" "][1:] or tables[" "] for word in row]
    if best == "," and spaces >= scores[best] and len(tables[" "][-1]) > 2:
        return " " if all(re.fullmatch(r"[+-]?[\d.]+,\d+", word) for word in words if "," in word) else best
    if best == "\t" and spaces >= scores[best] and " " in "".join(tables[best][-1][:2]):
        return " " if all(re.fullmatch(r"[+-]?[\d.]*", word) for word in words) else best
    return best


def _has_hashtags(name: str, text: str, separator: str) -> str | None:
    """The pattern of lines that only look like comments, in a file whose other nodes begin with # too."""
    gap = r"\s+" if separator == " " else rf"\s*\x{{{ord(separator):x}}}\s*"
    cell = r"\S" if separator == " " else rf"[^\x{{{ord(separator):x}}}]"
    blocks = _blocks(name, text, holding="#")
    found = any(matches(trim(lines), rf'^(#\w|[^#%]){cell}*{gap}"?#\w').any() for lines in blocks)
    return rf"^#[^\s#]{cell}*{gap}\S" if found else None


def _split_simply(lines: Any, separator: str, quoted: bool) -> Any:
    """The cells of lines in which no quoted cell holds a separator or a quote; otherwise None."""
    rows = pc.utf8_split_whitespace(trim(lines)) if separator == " " else pc.split_pattern(lines, separator)
    if not quoted:
        return rows
    cells = trim(rows.values)
    if not pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py():
        return None
    return pa.ListArray.from_arrays(rows.offsets, pc.utf8_trim(cells, '"'))


def _split_quoted(
    prefix: str, first: int, lines: list[str], keep: np.ndarray, separator: str
) -> tuple[Any, Ints, np.ndarray, int]:
    """The cells, the line on which each row starts, which lines were skipped, and how many are in whole rows."""
    rows: list[list[str]] = []
    starts: list[int] = []
    skipped = np.zeros(len(lines), bool)

    def feed() -> Iterator[str]:
        for number, line in enumerate(lines):
            if len(starts) == len(rows):  # between rows, and not inside a quoted cell
                if not keep[number]:
                    skipped[number] = True
                    continue
                starts.append(number)
            yield (line.replace("\t", " ").strip() if separator == " " else line) + "\n"
        if len(starts) > len(rows):
            raise EOFError

    try:
        for row in csv.reader(feed(), delimiter=separator, skipinitialspace=separator != "\t"):
            rows.append(row)  # one at a time: `feed` watches this list grow
    except EOFError:
        return rows, np.array(starts[:-1], int), skipped, starts[-1]
    except csv.Error:
        raise InputError(f"{prefix} {first + starts[-1]}: a cell is far too long; is a quote never closed?") from None
    return rows, np.array(starts, int), skipped, len(lines)
