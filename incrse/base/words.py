"""Small pieces of sentences."""

from collections.abc import Sequence


def count_of(count: int, noun: str) -> str:
    """Such as "1 node" and "1,200 communities"."""
    return f"{count:,} {noun if count == 1 else noun[:-1] + 'ies' if noun.endswith('y') else noun + 's'}"


def shortened(text: str, most: int) -> str:
    """Text on one line, with an ellipsis where it is cut."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"


def listing(items: Sequence[object], noun: str, most: int = 6) -> str:
    """Such as "node 4", "nodes 4 and 7" and "nodes 1, 2, 3 and 40 more"."""
    return f"{count_of(len(items), noun).partition(' ')[2]} {joined(items, most)}"


def joined(items: Sequence[object], most: int) -> str:
    """Such as "4 and 7" and "1, 2, 3 and 40 more"."""
    words = [str(item) for item in items[:most]] + [f"{len(items) - most:,} more"] * (len(items) > most)
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
