"""The contract that every strategy keeps, and each strategy against its definition."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import networkx as nx
import numpy as np
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from tests import reference
from tests.reference import deepened, entropy, labels, paths, random_stream


def exact(value):
    return pytest.approx(value, abs=1e-9)


def tracker_on(graph, partition, height, **settings):
    return incrse.Tracker(graph, incrse.Tree(deepened(partition, height)), **settings)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("height", "weighted"), [(2, False), (2, True), (3, False), (4, True), (6, True)])
def test_contract(strategy, height, weighted):
    for seed in range(15 if height == 2 else 8):
        graph, partition, batches = random_stream(seed, weighted=weighted)
        tracker = tracker_on(graph, partition, height, strategy=strategy)
        ended, level_of = set(), {}
        for add, remove in batches:
            old_graph, old_top, old = graph.copy(), tracker.communities, tracker.tree
            naive = incrse.Tracker(graph, old, "naive").update(add, remove)
            step = tracker.update(add, remove)
            reference.apply(graph, add, remove)
            new = incrse.Tree(tracker.tree.levels)  # refused unless it nests

            assert labels(tracker.communities) == new.levels[0]
            assert sorted(new.levels[0]) == sorted(graph)
            assert (step.nodes, step.edges, step.communities) == (len(graph), graph.size(), len(tracker.communities))
            assert step.entropy == tracker.entropy == exact(entropy(graph, paths(new)))
            assert step.entropy_1d == exact(entropy(graph, {}))
            assert step.global_invariant + step.local_difference == exact(naive.entropy)
            assert step.shift_gain == exact(naive.entropy - step.entropy)
            old_total, total = (2 * each.size("weight") for each in (old_graph, graph))
            cut = sum(nx.cut_size(old_graph, members, weight="weight") for members in old_top.values())
            invariant = (old_total * entropy(old_graph, paths(old)) + cut * np.log2(total / old_total)) / total
            assert step.global_invariant == exact(invariant)
            assert step.general_bounds[0] - 1e-12 <= step.local_difference <= step.general_bounds[1] + 1e-12

            replayed = {node: group for node, group in old.levels[-1].items() if node in graph}
            for move in sorted(step.placements + step.moves, key=lambda move: move.iteration):
                assert replayed.get(move.node) == move.source
                replayed[move.node] = move.target
            assert replayed == new.levels[-1]
            before, after = ({group for path in paths(tree).values() for group in path} for tree in (old, new))
            assert not ended & after, "an id was used again"
            ended |= before - after
            assert all(level_of.setdefault(g, at) == at for at, level in enumerate(new.levels) for g in level.values())
            assert step.status == "converged" or strategy == "shift"


@pytest.mark.parametrize(
    ("wake", "limit", "height", "coarseness"),
    [
        *[
            ("before", 5, 2, 0),
            ("after", 5, 2, 0),
            ("before", 1, 2, 0),
            ("after", 30, 2, 0),
            ("sequential", None, 2, 0),
        ],
        *[("before", 5, 3, 0), ("after", 5, 4, 0), ("sequential", None, 5, 0)],
        *[("before", 5, 2, 1.5), ("after", 5, 2, -4), ("sequential", None, 2, -0.7), ("sequential", None, 2, 200)],
        *[("before", 5, 3, -2), ("sequential", None, 4, 3)],
    ],
)
def test_shifting_follows_the_definition(wake, limit, height, coarseness):
    statuses = set()
    for seed in range(6 if height == 2 and not coarseness else 3):
        graph, partition, batches = random_stream(seed, steps=8, weighted=seed % 3 == 0)
        settings = {"strategy": wake} if wake == "sequential" else {"wake": wake, "max_iterations": limit}
        tracker = tracker_on(graph, partition, height, coarseness=coarseness, **settings)
        for add, remove in batches:
            before, label = graph.copy(), paths(tracker.tree)
            step = tracker.update(add, remove)
            reference.apply(graph, add, remove)
            changed = [
                edge[:2] for edge in add + remove if before.get_edge_data(*edge[:2]) != graph.get_edge_data(*edge[:2])
            ]
            label = {node: path for node, path in label.items() if node in graph}
            founders = {
                move.node: tuple(range(move.target - height + 2, move.target + 1))
                for move in step.placements
                if move.iteration == 0
            }
            fresh = [part for part in nx.connected_components(graph) if not part & set(label)]
            assert reference.same_grouping(fresh, nx.utils.groups(founders).values())
            label |= founders
            involved = {node for edge in changed for node in edge if node in graph}
            assert (step.status, step.iterations) == reference.shift(
                graph, label, involved, limit, wake, coarseness=coarseness
            )
            assert paths(tracker.tree) == label
            statuses.add(step.status)
    assert len(statuses) > 1 or wake == "sequential", "the streams never failed to converge"


@pytest.mark.parametrize(
    ("strategy", "height"), [("shift", 2), ("sequential", 2), ("adaptive", 2), ("shift", 4), ("sequential", 3)]
)
def test_each_predicted_gain_is_the_recomputed_one(strategy, height):
    checked = 0
    for seed in range(12):
        graph, partition, batches = random_stream(seed, weighted=True)
        tracker = tracker_on(graph, partition, height, strategy=strategy)
        for add, remove in batches:
            label = paths(tracker.tree)
            path_of = {path[-1]: path for path in label.values()}
            step = tracker.update(add, remove)
            reference.apply(graph, add, remove)
            moves = sorted(step.placements + step.moves, key=lambda move: (move.iteration, move.node))
            for _, group in groupby(moves, lambda move: move.iteration):
                start = dict(label)
                for move in group:
                    state = start if strategy == "shift" else label
                    target = path_of.get(move.target, tuple(range(move.target - height + 2, move.target + 1)))
                    if move.gain is not None:
                        assert move.gain == exact(entropy(graph, state) - entropy(graph, state | {move.node: target}))
                        assert move.gain > 0 or move.source is None
                        checked += 1
                    label[move.node] = target
    assert checked > 300


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_bounds_hold_and_follow_the_formula(strategy):
    bounded = 0
    for seed in range(30):
        graph, partition, batches = random_stream(seed)
        tracker = incrse.Tracker(graph, partition, strategy)
        for add, remove in batches:
            m, n, top = graph.size(), len(add), max(degree for _, degree in graph.degree)
            volume = min(nx.volume(graph, members) for members in tracker.communities.values())
            step = tracker.update(add, remove)
            reference.apply(graph, add, remove)
            if remove:
                assert step.bounds is None and "removed" in step.why_no_bounds
                continue
            volume *= all(move.iteration > 0 for move in step.placements)
            lower = top * np.log2(top) - (top + n) * np.log2(top + n) + n * np.log2(volume + 2)
            assert step.bounds == exact((lower / (m + n), (n * np.log2(m + n) + 2.5 * n) / (m + n)))
            assert step.bounds[0] - 1e-12 <= step.local_difference <= step.bounds[1] + 1e-12
            bounded += 1
    assert bounded > 50


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("factor", [1e-12, 3.7, 1e100])
def test_scaling_the_weights_changes_nothing(strategy, factor):
    for seed in range(8):
        graph, partition, batches = random_stream(seed)
        scaled = [(u, v, factor) for u, v in graph.edges]
        one, other = incrse.Tracker(list(graph.edges), partition, strategy), incrse.Tracker(scaled, partition, strategy)
        for add, remove in batches:
            step, twin = one.update(add, remove), other.update([(*edge, factor) for edge in add], remove)
            assert [move[:4] for move in step.moves] == [move[:4] for move in twin.moves]
            assert step.entropy == exact(twin.entropy)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_stream_that_changes_nothing_moves_nothing(strategy):
    graph, partition, _ = random_stream(1)
    tracker = incrse.Tracker(graph, partition, strategy)
    before, edges = tracker.communities, list(graph.edges)
    for step in (tracker.update(), tracker.update(add=edges), tracker.update(add=edges, remove=edges)):
        assert (step.moves, step.iterations, step.local_difference) == ([], 0, 0)
    assert tracker.communities == before


def test_naive_places_new_nodes_in_batch_order():
    tracker = incrse.Tracker(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}], "naive")
    tracker.update(add=[("a", "b"), ("c", 5), ("c", 0), ("c", 1), ("a", 0), ("b", 5), ("x", "y"), ("y", "z")])
    assert tracker.communities == {0: {0, 1, 2, "a", "b"}, 1: {3, 4, 5, "c"}, 2: {"x", "y", "z"}}


def test_sums_do_not_drift_over_100000_updates():
    rng, graph = random.Random(0), nx.Graph()
    reference.apply(graph, [(node, (node + 1) % 24, 1e-6) for node in range(24)])
    tracker = incrse.Tracker(graph, strategy="sequential")
    for count in range(1, 100_001):
        u, v = rng.sample(range(24), 2)
        if graph.has_edge(u, v) and rng.random() < 0.8:
            graph.remove_edge(u, v)
            tracker.update(remove=[(u, v)])
        else:
            graph.add_edge(u, v, weight=10 ** rng.uniform(-6, 6))
            tracker.update(add=[(u, v, graph[u][v]["weight"])])
        if count % 10_000 == 0:
            assert tracker.entropy == exact(entropy(graph, labels(tracker.communities)))
    # With only the lightest edges left, any rounding from the heavy ones would stand out.
    heavy = [(u, v) for u, v, weight in graph.edges(data="weight") if weight > 1e-4]
    reference.apply(graph, remove=heavy)
    assert graph.size() > 3
    assert tracker.update(remove=heavy).entropy == exact(entropy(graph, labels(tracker.communities)))


def test_trackers_in_several_threads_do_not_disturb_each_other():
    rng = np.random.default_rng(0)
    first, *batches = (rng.integers(4000, size=(count, 2)) for count in (12_000, 3000, 3000))

    def moves(height):
        tracker = incrse.Tracker(first, incrse.Tree(deepened({node: node % 50 for node in range(4000)}, height)))
        return [(step.entropy, step.moves) for step in map(tracker.update, batches)]

    alone = list(map(moves, [2, 3])) * 2
    with ThreadPoolExecutor(4) as callers:
        assert list(callers.map(moves, [2, 3] * 2)) == alone
