"""Fixed nodes: those with one label share a top-level group, and those with different labels never do.

On numbered nodes a label is a *pin*: its number, from 1. A free node has the pin 0.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from incrse.base.arrays import Ints
from incrse.base.errors import InputError

Fixed = Mapping[Any, Any]


def read_fixed(fixed: Any, nodes: Sequence[Hashable] | None = None) -> dict[Hashable, Hashable] | None:
    """A checked copy, or None if it fixes nothing. Where all the `nodes` are known, it may name no other."""
    if fixed is None:
        return None
    if not hasattr(fixed, "items"):
        raise InputError(f"fixed must be a mapping from nodes to labels, not {type(fixed).__name__}.")
    known, labels = None if nodes is None else set(nodes), dict[Hashable, Hashable]()
    for node, label in fixed.items():
        if not _is_label(label):
            raise InputError(f"The node {node!r} is fixed to {label!r}, which cannot be a label: use a text or number.")
        if known is not None and node not in known and str(node) not in known:
            raise InputError(f"The fixed node {node!r} is not in the graph.")
        name = node if known is None or node in known else str(node)  # nodes that were read from a table are texts
        if labels.setdefault(name, label.item() if isinstance(label, np.generic) else label) != label:
            raise InputError(f"The node {name!r} is fixed to both {labels[name]!r} and {label!r}.")
    return labels or None


def _is_label(value: Any) -> bool:
    """Not what is missing, which is unequal to itself or (pandas' NA) cannot say, nor what cannot be hashed."""
    try:
        hash(value)
        return value is not None and bool(value == value)
    except TypeError:
        return False


def pin_numbers(fixed: Fixed | None) -> dict[Hashable, int]:
    """The pin of each fixed node."""
    numbers: dict[Hashable, int] = {}
    return {node: numbers.setdefault(label, len(numbers) + 1) for node, label in (fixed or {}).items()}


def pins_of(numbers: Mapping[Hashable, int], names: Sequence[Hashable]) -> Ints:
    if not numbers:
        return np.zeros(len(names), np.int32)
    return np.fromiter(map(numbers.get, names, repeat(0)), np.int32, len(names))


def pin_links(pins: Ints) -> tuple[Ints, Ints]:
    """The fixed nodes, and for each the first node that has the same pin."""
    nodes = np.flatnonzero(pins)
    _, first, same = np.unique(pins[nodes], return_index=True, return_inverse=True)
    return nodes, nodes[first][same]
