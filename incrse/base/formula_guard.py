"""Text in CSV cells that a spreadsheet will not take for a formula."""

import csv
import io
from collections.abc import Iterable

_TRIGGERS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def guard(value: object) -> str:
    """The text of a value, behind an apostrophe if it begins as a formula could, or with an apostrophe."""
    text = str(value)
    return "'" + text if text.lstrip(" ").startswith(_TRIGGERS) else text


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip(" ").startswith(_TRIGGERS) else cell


def csv_line(cells: Iterable[object]) -> str:
    """One row to print. Its text cells must have been through `guard`."""
    csv.writer(line := io.StringIO()).writerow(cells)
    return with_line_feeds(line.getvalue())


def with_line_feeds(text: str) -> str:
    """CSV whose rows end in CR LF, with LF in its place.

    Written with LF at once, a cell with a carriage return would not be quoted, and what follows would begin a row.
    """
    parts = text.split('"')
    parts[::2] = [unquoted.replace("\r\n", "\n") for unquoted in parts[::2]]
    return '"'.join(parts)
