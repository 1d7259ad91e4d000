"""The method by its definition, slowly and with nothing from incrse: the independent answer for the tests."""

import random
from collections import Counter
from math import fsum, log2

import networkx as nx


def edges_of(text):
    return [tuple(map(int, pair.split("-"))) for pair in text.split()]


def entropy(graph, label):
    """The sum over the encoding tree. A label is a community, or a tuple of groups from the top down.

    A node without a label hangs from the root.
    """
    links = {u: [(v, data.get("weight", 1)) for v, data in around.items()] for u, around in graph.adjacency() if around}
    degree = {node: fsum([weight for _, weight in around]) for node, around in links.items()}
    below = {}
    for node in degree:
        path = label.get(node, ())
        path = (*(path if isinstance(path, tuple) else [path]), ("leaf", node))
        for depth in range(len(path) + 1):
            below.setdefault(path[:depth], set()).add(node)
    volume = {path: fsum([degree[node] for node in members]) for path, members in below.items()}
    terms = []
    for path, members in below.items():
        cut = fsum([weight for u in members for v, weight in links[u] if v not in members])
        terms.append(cut * (log2(volume[path[:-1]]) - log2(volume[path])))
    return fsum(terms) / volume[()] if terms else 0.0


def top_of(label):
    return label[0] if isinstance(label, tuple) else label


def cost(graph, label, coarseness=0):
    """What the search lowers: the entropy, plus the coarseness times the share of weight between top-level groups."""
    between = coarseness and fsum(
        weight
        for u, v, weight in graph.edges(data="weight", default=1)
        if u not in label or v not in label or top_of(label[u]) != top_of(label[v])
    )
    return entropy(graph, label) + (coarseness * between / graph.size("weight") if between else 0)


def paths(tree):
    """The labels of a tree: each node's groups from the top down."""
    return {node: tuple(level[node] for level in tree.levels) for node in tree.levels[0]}


def deepened(partition, height, seed=0):
    """The levels of a random tree whose top is a partition."""
    rng, levels = random.Random(seed), [partition]
    while len(levels) < height - 1:
        levels.append({node: 2 * group + rng.randrange(2) for node, group in levels[-1].items()})
    return levels


def labels(communities):
    return {node: community for community, members in communities.items() for node in members}


def apply(graph, add=(), remove=()):
    graph.remove_edges_from(remove)
    graph.add_weighted_edges_from((*edge, 1)[:3] for edge in add)
    graph.remove_nodes_from(list(nx.isolates(graph)))


def choice(graph, label, node, coarseness=0, fixed=()):
    """The community that a node takes, by recomputing the cost for each candidate."""
    own = label.get(node)
    others = {*map(label.get, graph[node]), own} - {None}
    others = [other for other in others if node not in fixed or top_of(other) == top_of(own)]
    if len(others) < 2:
        return others[0] if others else own
    options = {other: cost(graph, label | {node: other}, coarseness) for other in others}
    best = [other for other, bits in options.items() if bits <= min(options.values()) + 1e-11]
    return (
        own
        if own in best or not best
        else min(best, key=lambda other: other[-1] if isinstance(other, tuple) else other)
    )


def shift(graph, label, involved, limit, wake, **settings):
    """Changes `label` as the strategy does; `wake` may also be "sequential". Returns the status and iterations."""
    seen = []
    while involved and (dict(label), involved) not in seen and len(seen) != limit:
        seen.append((dict(label), involved))
        before, moves, woken = dict(label), {}, set()
        for node in sorted(involved):
            state = label if wake == "sequential" else before
            if (target := choice(graph, state, node, **settings)) != state.get(node):
                woken |= {other for other in graph[node] if state.get(other) != target}
                moves[node] = label[node] = target
        if wake == "after":
            woken = {other for node in moves for other in graph[node] if label.get(other) != label[node]}
        involved = woken
    status = "converged" if not involved else "cycle" if (label, involved) in seen else "limit"
    while waiting := set(graph) - set(label):
        label |= {node: target for node in waiting if (target := choice(graph, label, node, **settings)) is not None}
    return status, len(seen)


def random_stream(seed, steps=12, nodes=22, weighted=False, removals=True):
    """A first graph, a partition of it, and batches as (add, remove)."""
    rng = random.Random(seed)

    def draw(count, among):
        pairs = {tuple(sorted(rng.sample(range(among), 2))) for _ in range(count)}
        return [(*pair, rng.choice([0.5, 1, 2, rng.uniform(0.1, 9)])) if weighted else pair for pair in pairs]

    first = nx.Graph()
    first.add_nodes_from(range(nodes + 3 * steps))  # so that the engine takes them in this order too
    first.add_weighted_edges_from((*edge, 1)[:3] for edge in draw(rng.randint(15, 45), nodes))
    partition = {node: rng.randrange(4) for node in first if first[node]}
    graph, batches = first.copy(), []
    for step in range(steps):
        share = rng.choice([0, 0.1, 0.1, 0.4]) if removals else 0
        remove = [edge for edge in graph.edges if rng.random() < share]
        add = [edge for edge in draw(rng.randint(0, 9), nodes + 3 * step) if weighted or not graph.has_edge(*edge)]
        apply(graph, add, remove)
        batches.append((add, remove))
    return first, partition, batches


def apart(graph, tree, fixed=()):
    """The level and id of each group that is not connected. On the top level, fixed nodes count as linked."""
    found = []
    for at, level in enumerate(tree.levels):
        for group, members in nx.utils.groups(level).items():
            inside = nx.Graph(graph.subgraph(members))
            nx.add_path(inside, [node for node in members if at == 0 and node in fixed])
            found += [] if nx.is_connected(inside) else [(at, group)]
    return found


def same_grouping(one, other):
    return Counter(map(frozenset, one)) == Counter(map(frozenset, other))


def snapshots_of(graph):
    """A dynamic graph as plain data: for each snapshot, the weight of each pair."""
    return [
        {tuple(sorted((u, v))): weight for u, v, weight in graph.snapshot(at).edges(data="weight")}
        for at in range(len(graph))
    ]
