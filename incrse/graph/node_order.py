"""The order of a graph's nodes: by the length of their names, and then as text, so that 9 comes before 10.

Ties between moves go by this order, so everything that numbers nodes must keep to it.
"""

import operator
import sys
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from incrse.base.errors import InputError


def name_order(name: Hashable) -> tuple[int, str]:
    """The key for `sorted`."""
    text = str(name)
    return len(text), text


def in_name_order(positions: list[int], nodes: Sequence[Hashable]) -> list[int]:
    """Some positions in `nodes`, sorted as by `name_order`. Two passes are several times faster than its tuples."""
    texts = list(map(str, nodes))
    return sorted(sorted(positions, key=texts.__getitem__), key=list(map(len, texts)).__getitem__)


def sort_keys(names: list[str]) -> np.ndarray:
    """Keys for `np.searchsorted`: each name behind one character that stands for its length."""
    lengths = np.fromiter(map(len, names), int, len(names)).clip(max=sys.maxunicode).tolist()
    return np.fromiter(map(operator.add, map(chr, lengths), names), object, len(names))


def distinct_names(nodes: Sequence[Hashable]) -> list[str]:
    """A graph's nodes as text, which must tell them apart for a file to hold them."""
    names = [str(node) for node in nodes]
    for earlier, later in pairwise(names):  # equal texts sort side by side
        if earlier == later:
            raise InputError(f"Two different nodes are both written {later!r}; rename one before saving.")
    return names
