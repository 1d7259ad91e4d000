"""Partitions and trees from scratch, by any method."""

import time
from collections.abc import Hashable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from incrse.base.arrays import Edges, Ints, make_edges
from incrse.base.choices import METHODS, MOST_HEIGHT, check_choice, read_coarseness
from incrse.base.compiling import is_interpreting
from incrse.base.errors import InputError, whole_number
from incrse.base.graph_input import Partition, members_by_group, read_graph
from incrse.static.aggregation import graph_of_edges, with_coarseness
from incrse.static.connectivity import components_within
from incrse.static.encoding_tree import NONE, EncodingTree, tree_of_levels
from incrse.static.entropy import tree_entropy
from incrse.static.fixed_nodes import Fixed, pin_numbers, pins_of, read_fixed
from incrse.static.igraph_methods import run_igraph
from incrse.static.membership import consecutive, largest_first
from incrse.static.number_of_groups import partition_into_k, read_k
from incrse.static.optimiser import optimise
from incrse.static.partial_tree import complete_tree
from incrse.static.sem import greedy_merge
from incrse.static.tree import Tree, named_tree, read_tree
from incrse.static.tree_optimiser import optimise_tree


class FoundTree(NamedTuple):
    tree: EncodingTree  # on each level, the largest group comes first
    seconds: float


def find_communities(
    G: Any,
    method: str = "entropy",
    seed: int = 0,
    *,
    coarseness: float = 0.0,
    k: int | None = None,
    partition: Partition | Tree | None = None,
    fixed: Fixed | None = None,
) -> list[set[Hashable]]:
    """Partition a networkx graph, an array of edges or a SciPy sparse matrix; the largest community comes first.

    "entropy" is a multilevel optimiser of two-dimensional structural entropy, and "sem" the greedy merging
    that the paper compares with. "leiden" and "louvain" (for modularity) and "infomap" are igraph's. All are
    heuristics, so another seed may do better; the order in which nodes and edges are listed does not matter.
    A node without edges is in no community.

    The optimiser's communities are connected. A `coarseness` above 0, in bits, makes them fewer and larger, and one
    below 0 smaller. `k` asks for exactly that many instead. A `partition`, which may leave nodes out, is a start to
    improve on. `fixed` maps some nodes to labels: nodes with one label share a community, connected or not, and nodes
    with different labels never do.

    >>> import networkx as nx
    >>> find_communities(nx.barbell_graph(4, 0))
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    >>> [len(find_communities(nx.complete_graph(20), **options)) for options in ({}, {"coarseness": 2}, {"k": 5})]
    [2, 1, 5]
    """
    check_choice("method", method, METHODS)
    seed, coarseness = whole_number("The seed", seed, 0), read_coarseness(coarseness, method)
    k = None if k is None else read_k(k, coarseness)
    if method != "entropy" and (k is not None or partition is not None):
        raise InputError(f'{METHODS[method]} takes neither k nor a partition to improve: use method="entropy".')
    node_index, edges = read_graph(G, in_order=True)
    pins = _read_pins(fixed, node_index.names)
    present, edges = _without_isolates(edges, len(pins))
    names, pins = [node_index.names[number] for number in np.flatnonzero(present).tolist()], pins[present]
    if not names:
        if k is not None:
            raise InputError("The graph has no edges, so it has no communities: leave out k.")
        return []
    given = (
        None if partition is None else tree_of_levels([read_tree(partition, names, edges, partial=True)[0].level(0)])
    )

    def partition_at(coarseness: float, start: Ints | None) -> Ints:
        if start is None and given is None:
            return tree_from_scratch(
                edges, len(names), method, seed, 2, coarseness=coarseness, pins=pins
            ).tree.membership
        if start is None and given is not None:
            start = complete_tree(edges, given, pins, coarseness, seed).membership
        return _optimised(edges, pins, coarseness, seed, start)

    membership = partition_at(coarseness, None) if k is None else partition_into_k(k, edges, pins, partition_at)
    return list(members_by_group(largest_first(membership), names).values())


def find_tree(G: Any, height: int = 3, seed: int = 0, *, coarseness: float = 0.0, fixed: Fixed | None = None) -> Tree:
    """An encoding tree of a graph, from scratch, with `height` − 1 levels of nested, connected groups.

    It is a heuristic, like `find_communities`, whose `coarseness` and `fixed` apply to the top level. A group may
    have a single child, which costs nothing.

    >>> import networkx as nx
    >>> find_tree(nx.ring_of_cliques(8, 4), height=3)
    <Tree of height 3: 2.125960 bits, 32 nodes, groups 8 > 16>
    """
    height, seed = whole_number("The height", height, 2, MOST_HEIGHT), whole_number("The seed", seed, 0)
    node_index, edges = read_graph(G, in_order=True)
    pins, coarseness = _read_pins(fixed, node_index.names), read_coarseness(coarseness)
    tree = tree_from_scratch(edges, len(pins), "entropy", seed, height, coarseness=coarseness, pins=pins).tree
    return named_tree(tree, node_index.names, tree_entropy(edges, tree))


def tree_from_scratch(
    edges: Edges,
    nodes: int,
    method: str,
    seed: int,
    height: int,
    top: Ints | None = None,
    *,
    coarseness: float = 0.0,
    pins: Ints | None = None,
    connect: bool = False,
) -> FoundTree:
    """A tree from scratch. Under a given `top` level, or that of another method, the optimiser finds the rest.

    The optimiser's groups are connected, as far as the `pins` allow. With `connect`, so are those of another method.
    """
    levels = np.full((height - 1, nodes), NONE, np.int32)
    if len(edges.u) == 0:
        return FoundTree(tree_of_levels(list(levels)), 0.0)
    present, edges = _without_isolates(edges, nodes)
    pins = np.zeros(present.sum(), np.int32) if pins is None else pins[present]
    if not is_interpreting():
        _warm_up(method, height > 2)
    upper, seconds = (None if top is None else top[present]), 0.0
    if top is None and (method != "entropy" or pins.any()):
        upper, seconds = _top_level(method, edges, pins, coarseness, seed)
        upper = components_within(edges, upper, pins) if connect else upper
    began = time.perf_counter()
    found = _levels(edges, len(pins), seed, height, upper, coarseness)
    seconds += time.perf_counter() - began
    levels[:, present] = [largest_first(membership) for membership in found]
    if top is not None:
        levels[0] = top
    return FoundTree(tree_of_levels(list(levels)), seconds)


def _read_pins(fixed: Fixed | None, names: list[Hashable]) -> Ints:
    return pins_of(pin_numbers(read_fixed(fixed, names)), names)


def _without_isolates(edges: Edges, nodes: int) -> tuple[np.ndarray, Edges]:
    """A mask of the nodes that have edges, and the graph in which only those are numbered."""
    present = edges.degrees(nodes) > 0
    number = np.cumsum(present, dtype=np.int32) - np.int32(1)
    return present, Edges(number[edges.u], number[edges.v], edges.weight)


def _levels(edges: Edges, nodes: int, seed: int, height: int, top: Ints | None, coarseness: float) -> list[Ints]:
    if top is not None and height == 2:
        return [top]
    top = None if top is None else consecutive(top)[0]
    levels = optimise_tree(graph_of_edges(edges, nodes), height, top, coarseness, np.random.default_rng(seed))
    return [level if level is top else components_within(edges, level) for level in levels]


def _top_level(method: str, edges: Edges, pins: Ints, coarseness: float, seed: int) -> tuple[Ints, float]:
    began = time.perf_counter()
    if method == "entropy":
        return _optimised(edges, pins, coarseness, seed), time.perf_counter() - began
    if method == "sem":
        top, seconds = greedy_merge(edges, len(pins), coarseness), time.perf_counter() - began
    else:
        top, seconds = run_igraph(method, edges, len(pins), seed)
    return complete_tree(edges, tree_of_levels([top]), pins, coarseness, seed).membership, seconds


def _optimised(edges: Edges, pins: Ints, coarseness: float, seed: int, start: Ints | None = None) -> Ints:
    level = with_coarseness(graph_of_edges(edges, len(pins)), coarseness)
    membership, _ = optimise(level, np.random.default_rng(seed), None if start is None else consecutive(start)[0], pins)
    return components_within(edges, membership, pins)


@cache
def _warm_up(method: str, deep: bool) -> None:
    path, pins = make_edges([0, 1, 2], [1, 2, 3]), np.zeros(4, np.int32)
    _levels(path, 4, 0, 2 + deep, None if method == "entropy" else _top_level(method, path, pins, 0.0, 0)[0], 0.0)
