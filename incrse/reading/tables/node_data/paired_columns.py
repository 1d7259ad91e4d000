"""Pairs of columns that describe the two ends of each row, as the classes in `time u v class_u class_v` do."""

from collections.abc import Hashable

import numpy as np
import pyarrow as pa

from incrse.graph.events import Events
from incrse.reading.tables import header_words
from incrse.reading.tables.columns.profiles import Profile, overlap
from incrse.reading.tables.columns.roles import Roles
from incrse.reading.tables.grid import Grid

_LOOKED_AT = 24


def read_end_attributes(grid: Grid, roles: Roles, events: Events) -> tuple[dict[str, dict[Hashable, str]], set[int]]:
    """What such columns say of each node, by title, and which columns they are. `events` has the grid's rows."""
    attributes: dict[str, dict[Hashable, str]] = {}
    used: set[int] = set()
    if len(unused := roles.unused[:_LOOKED_AT]) < 2:
        return attributes, used
    source, target = roles.profiles[roles.source], roles.profiles[roles.target]
    # Without matching titles, only nodes that come again at either end can show that two columns go with them.
    shown = len(source.distinct | target.distinct) <= source.filled and overlap(source, target) > 0
    for first in unused:
        twin = next((column.at for column in unused if header_words.pairing(first.title, column.title) > 1), None)
        places = (
            [twin] if twin else [first.at + 1, first.at + abs(target.at - source.at), first.at + 2] if shown else []
        )
        for second in (column for at in places for column in unused if column.at == at):
            if {first.at, second.at} & used:
                continue
            if (values := _by_node(grid, events, first.at, second.at)) and len(set(values.values())) > 1:
                distinct = len(set(values.values())) == len(events.nodes) and not first.is_numeric
                attributes["name" if distinct and "name" not in attributes else _title(first, second)] = values
                used |= {first.at, second.at}
    return attributes, used


def _by_node(grid: Grid, events: Events, first: int, second: int) -> dict[Hashable, str] | None:
    """The value of each node, or None if some node has two."""
    encoded = pa.chunked_array([grid.columns[first], grid.columns[second]]).dictionary_encode().combine_chunks()
    codes, nodes = encoded.indices.to_numpy(), np.r_[events.edges.u, events.edges.v]
    own = np.zeros(len(events.nodes), np.int32)
    own[nodes] = codes
    if (own[nodes] != codes).any():
        return None
    return {
        node: text for node, text in zip(events.nodes, encoded.dictionary.take(own).to_pylist(), strict=True) if text
    }


def _title(first: Profile, second: Profile) -> str:
    """What two titles share, as "class" in class_i and class_j."""
    shared = [part for part in header_words.parts_of(first.title) if part in header_words.parts_of(second.title)]
    if not first.word or not second.word:
        return f"columns {first.at + 1} and {second.at + 1}"
    return " ".join(shared) or f"{first.title} and {second.title}"
