"""Partitions and trees from scratch, by any method."""

import time
from collections.abc import Hashable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Ints, make_edges
from incrse.base.choices import METHODS, MOST_HEIGHT, check_choice, read_coarseness
from incrse.base.errors import whole_number
from incrse.base.numbering import group_names, read_graph
from incrse.static.aggregation import level_of
from incrse.static.entropy import tree_entropy
from incrse.static.igraph_methods import run_igraph
from incrse.static.nesting import NONE, Nesting, nest
from incrse.static.optimiser import compact
from incrse.static.sem import greedy_merge
from incrse.static.tree import Tree, tree_of
from incrse.static.tree_optimiser import optimise_tree


class Found(NamedTuple):
    membership: Ints  # the largest community is 0; a node without edges has −1
    seconds: float  # the method alone: no compiling, and no building of igraph's graph


class FoundTree(NamedTuple):
    nesting: Nesting  # on each level, the largest group comes first
    seconds: float


def find_communities(G: Any, method: str = "entropy", seed: int = 0, *, coarseness: float = 0.0) -> list[set[Hashable]]:
    """Partition a networkx graph from scratch; the largest community comes first.

    "entropy" is a multilevel optimiser of two-dimensional structural entropy, and "sem" the greedy merging
    that the paper compares with. "leiden" and "louvain" (for modularity) and "infomap" are igraph's. All are
    heuristics, so another seed may do better; the order in which nodes and edges are listed does not matter.
    A node without edges is in no community.

    >>> import networkx as nx
    >>> find_communities(nx.barbell_graph(4, 0))
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    """
    check_choice("method", method, METHODS)
    numbering, edges = read_graph(G, in_order=True)
    found = partition_edges(
        edges,
        len(numbering.names),
        method,
        whole_number("The seed", seed, 0),
        coarseness=read_coarseness(coarseness, method),
    )
    return list(group_names(found.membership, numbering.names).values())


def find_tree(G: Any, height: int = 3, seed: int = 0, *, coarseness: float = 0.0) -> Tree:
    """An encoding tree of a networkx graph, from scratch, with `height` − 1 levels of nested groups.

    It is a heuristic, like `find_communities`. A group may have a single child, which costs nothing.

    >>> import networkx as nx
    >>> find_tree(nx.ring_of_cliques(8, 4), height=3)
    <Tree of height 3: 2.125960 bits, 32 nodes, groups 8 > 16>
    """
    height, seed = whole_number("The height", height, 2, MOST_HEIGHT), whole_number("The seed", seed, 0)
    numbering, edges = read_graph(G, in_order=True)
    nesting = nest_edges(
        edges, len(numbering.names), "entropy", seed, height, coarseness=read_coarseness(coarseness)
    ).nesting
    return tree_of(nesting, numbering.names, tree_entropy(edges, nesting))


def partition_edges(edges: Edges, nodes: int, method: str, seed: int, *, coarseness: float = 0.0) -> Found:
    nesting, seconds = nest_edges(edges, nodes, method, seed, 2, coarseness=coarseness)
    return Found(nesting.membership, seconds)


def nest_edges(
    edges: Edges, nodes: int, method: str, seed: int, height: int, top: Ints | None = None, *, coarseness: float = 0.0
) -> FoundTree:
    """A tree from scratch. Under a given `top` level, or that of another method, the optimiser finds the rest."""
    levels = np.full((height - 1, nodes), NONE, np.int32)
    if len(edges.u) == 0:
        return FoundTree(nest(list(levels)), 0.0)
    present = edges.degrees(nodes) > 0
    number, count = np.cumsum(present, dtype=np.int32) - np.int32(1), int(present.sum())
    edges = Edges(number[edges.u], number[edges.v], edges.weight)
    _warm_up(method, height > 2)
    found, seconds = _run_tree(method, edges, count, seed, height, None if top is None else top[present], coarseness)
    levels[:, present] = [_largest_first(label) for label in found]
    if top is not None:
        levels[0] = top
    return FoundTree(nest(list(levels)), seconds)


def _largest_first(label: Ints) -> Ints:
    _, first, label, sizes = np.unique(label, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[label]


def _run_tree(
    method: str, edges: Edges, nodes: int, seed: int, height: int, top: Ints | None, coarseness: float
) -> tuple[list[Ints], float]:
    seconds = 0.0
    if top is None and method != "entropy":
        top, seconds = _run(method, edges, nodes, seed, coarseness)
    if top is not None and height == 2:
        return [top], seconds
    began = time.perf_counter()
    top = None if top is None else compact(top)[0]
    levels = optimise_tree(level_of(edges, nodes), height, top, coarseness, np.random.default_rng(seed))
    return levels, seconds + time.perf_counter() - began


def _run(method: str, edges: Edges, nodes: int, seed: int, coarseness: float) -> tuple[Ints, float]:
    if method != "sem":
        return run_igraph(method, edges, nodes, seed)
    began = time.perf_counter()
    return greedy_merge(edges, nodes, coarseness), time.perf_counter() - began


@cache
def _warm_up(method: str, deep: bool) -> None:
    _run_tree(method, make_edges([0, 1, 2], [1, 2, 3]), 4, 0, 2 + deep, None, 0.0)
