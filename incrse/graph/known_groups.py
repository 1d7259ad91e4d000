"""Known groups, or ground truth: the groups that the data itself names, to compare the found ones with."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Ints
from incrse.graph.node_order import name_order


class Groups(NamedTuple):
    """Known groups. `codes[t, node]` points into `names`, or is −1; a single row holds for all snapshots."""

    names: list[str]
    codes: Ints

    @classmethod
    def of(cls, mappings: Sequence[Mapping[Any, Any]], nodes: Sequence[Hashable]) -> Groups:
        """From a node-to-group mapping for each snapshot, or one for all."""
        names = sorted({str(group) for mapping in mappings for group in mapping.values()}, key=name_order)
        code = {name: number for number, name in enumerate(names)}
        rows = [[code[str(known[node])] if node in known else -1 for node in nodes] for known in mappings]
        return cls(names, np.array(rows, np.int32))

    def at(self, snapshot: int) -> Ints:
        return self.codes[min(snapshot, len(self.codes) - 1)]

    def take(self, snapshots: Ints | None, nodes: Ints) -> Groups | None:
        """The groups of some nodes, where −1 is a node of no group. Groups that change need the `snapshots` too."""
        if len(self.codes) == 1:
            rows = np.zeros(1, int)
        elif snapshots is None:
            return None
        else:
            rows = np.minimum(snapshots, len(self.codes) - 1)
        return Groups(self.names, np.where(nodes < 0, -1, self.codes[np.ix_(rows, nodes)]))
