"""Nodes and group labels as JSON, which has no tuples and no sets."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from incrse.base.errors import InputError
from incrse.base.graph_input import TreePath
from incrse.storage.archive import require

_COLLECTIONS = {"lineage": TreePath, "tuple": tuple, "frozenset": frozenset}


def node_to_json(value: Any, what: str = "node") -> Any:
    """A node or a label in a form from which `node_from_json` makes an equal one."""
    value = value.item() if isinstance(value, np.number | np.str_ | np.bool_) else value
    if type(value) in (str, bool, type(None)) or (type(value) in (int, float) and abs(value) < 1e308):
        return value
    for tag, kind in _COLLECTIONS.items():
        if isinstance(value, kind):
            return {tag: [node_to_json(item, what) for item in value]}
    raise InputError(
        f"The {what} {value!r} cannot be saved, being of the type {type(value).__name__}. "
        "Texts, finite numbers, and tuples or frozen sets of those can."
    )


def node_from_json(value: Any) -> Hashable:
    if isinstance(value, dict):
        ((tag, items),) = value.items()
        return _COLLECTIONS[tag](map(node_from_json, items))
    require(not isinstance(value, list), "a node has the wrong form")
    return value


def nodes_from_json(values: Any) -> list[Hashable]:
    require(isinstance(values, list), "its nodes are no list")
    nodes = [node_from_json(value) for value in values]
    require(len(set(nodes) - {None}) == len(nodes), "it lists a node twice")
    return nodes
