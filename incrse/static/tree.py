"""The public `Tree`: an encoding tree over the user's nodes, and its conversion to and from `EncodingTree`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from incrse.base.arrays import Edges
from incrse.base.errors import InputError
from incrse.base.graph_input import Partition, TreePath, labels_of, read_partition
from incrse.base.words import count_of
from incrse.static.encoding_tree import NONE, EncodingTree, tree_of_levels

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


@dataclass(frozen=True)
class Group:
    """A group as a node of `Tree.to_networkx`, where it cannot be mistaken for one of the graph's."""

    level: int
    id: Hashable


class Tree:
    """Nested groups of nodes. `levels` are node-to-id mappings, coarsest first; a list of sets does as well.

    `height` is one more than the number of levels, so a partition has height 2. `entropy` is in bits, on the graph
    that the tree was found for. It is None for a tree of your own: ask `structural_entropy(G, tree)`.

    >>> Tree([[{1, 2, 3}, {4}], [{1, 2}, {3}, {4}]]).levels
    [{1: 0, 2: 0, 3: 0, 4: 1}, {1: 0, 2: 0, 3: 1, 4: 2}]
    """

    def __init__(self, levels: Iterable[Partition]) -> None:
        if not isinstance(levels, Iterable) or isinstance(levels, Mapping | str):
            raise InputError("A tree takes a list of levels, coarsest first, each a node-to-id mapping.")
        self.levels: list[dict[Hashable, Any]] = [labels_of(level) for level in levels]
        self.entropy: float | None = None
        _check_nesting(self.levels)

    @property
    def height(self) -> int:
        return len(self.levels) + 1

    def to_frame(self) -> pd.DataFrame:
        """A row for each `node`, with its group in `level_0`, `level_1` and so on."""
        import pandas as pd

        columns = ["node", *(f"level_{at}" for at in range(len(self.levels)))]
        return pd.DataFrame([(node, *path) for node, path in self._paths().items()], columns=columns)

    def to_networkx(self) -> nx.DiGraph:
        """Arcs from `graph["root"]` down to the nodes. A group has a `level`, an `id` and a `size`."""
        import networkx as nx

        root = Group(-1, None)
        graph = nx.DiGraph(root=root)
        graph.add_node(root, level=-1, id=None, size=len(self.levels[0]))
        for node, path in self._paths().items():
            groups = [Group(*place) for place in enumerate(path)]
            nx.add_path(graph, [root, *groups, node])
            for group in groups:
                graph.add_node(group, level=group.level, id=group.id, size=graph.nodes[group].get("size", 0) + 1)
        return graph

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self.levels == other.levels

    def __repr__(self) -> str:
        bits = "" if self.entropy is None else f"{self.entropy:.6f} bits, "
        groups = " > ".join(f"{len(set(level.values())):,}" for level in self.levels)
        return f"<Tree of height {self.height}: {bits}{count_of(len(self.levels[0]), 'node')}, groups {groups}>"

    def _repr_html_(self) -> str:
        from incrse.view.html_reprs import tree_html

        return tree_html(self)

    def _paths(self) -> dict[Hashable, TreePath]:
        return {node: TreePath(level[node] for level in self.levels) for node in self.levels[0]}


def _check_nesting(levels: list[dict[Hashable, Any]]) -> None:
    if not levels:
        raise InputError("A tree needs at least one level.")
    if not all(isinstance(group, Hashable) for level in levels for group in level.values()):
        raise InputError("A level of a tree must go from each node to the id of its group.")
    for at, (upper, lower) in enumerate(pairwise(levels)):
        for node in upper.keys() ^ lower.keys():
            raise InputError(f"The node {node!r} is on only one of the levels {at} and {at + 1}.")
        parents: dict[Hashable, Hashable] = {}
        for node, group in lower.items():
            if parents.setdefault(group, upper[node]) != upper[node]:
                raise InputError(
                    f"The levels do not nest: group {group!r} of level {at + 1} lies in both {parents[group]!r} and "
                    f"{upper[node]!r} of level {at}. The coarsest level comes first."
                )


def named_tree(numbered: EncodingTree, names: Sequence[Hashable], entropy: float) -> Tree:
    """The same tree with the nodes' names in place of their numbers."""
    present = np.flatnonzero(numbered.membership[: len(names)] != NONE)
    nodes = [names[number] for number in present.tolist()]
    tree = Tree([{}])
    tree.levels = [dict(zip(nodes, level[present].tolist(), strict=True)) for level in numbered.paths()]
    tree.entropy = entropy
    return tree


def read_tree(
    partition: Partition | Tree, names: Sequence[Hashable], edges: Edges, *, partial: bool = False
) -> tuple[EncodingTree, bool]:
    """The groups of the nodes that have edges, and whether they came as a tree and not as a flat partition."""
    if isinstance(partition, Tree):
        levels: Sequence[Partition] = partition.levels
    elif isinstance(partition, Mapping) and isinstance(first := next(iter(partition.values()), None), TreePath):
        levels = [{node: path[at] for node, path in partition.items()} for at in range(len(first))]
    else:
        return tree_of_levels([read_partition(partition, names, edges, partial=partial)]), False
    return tree_of_levels([read_partition(level, names, edges, partial=partial) for level in levels]), True
