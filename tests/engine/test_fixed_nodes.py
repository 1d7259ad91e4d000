"""Fixed nodes, and starting partitions that leave nodes out."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.base.choices import METHODS, STRATEGIES
from incrse.runs.recording import fixed_labels
from tests import reference
from tests.reference import apart, deepened, entropy, labels, paths, random_stream, same_grouping


def assert_obeyed(fixed, top):
    for u, v in combinations(fixed.keys() & top.keys(), 2):
        assert (top[u] == top[v]) == (fixed[u] == fixed[v])


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("height", [2, 3, 4])
def test_fixed_nodes_hold_while_nodes_come_and_go(strategy, height):
    for seed in range(6):
        graph, partition, batches = random_stream(seed, weighted=seed % 2, removals=seed > 0)
        rng = random.Random(seed)
        fixed = {node: rng.choice("abcd") for node in rng.sample(range(50), 14)}
        start = [None, partition, incrse.Tree(deepened(partition, height))][seed % 3]
        tracker = incrse.Tracker(graph, start, strategy, height=height, fixed=fixed, coarseness=seed % 4)
        assert_obeyed(fixed, tracker.tree.levels[0])
        for add, remove in filter(any, batches):
            step = tracker.update(add, remove)
            reference.apply(graph, add, remove)
            tree = incrse.Tree(tracker.tree.levels)
            assert_obeyed(fixed, tree.levels[0])
            assert step.entropy == pytest.approx(entropy(graph, paths(tree)), abs=1e-9)
            for lower, upper in filter(None, [step.bounds, step.general_bounds]):
                assert lower - 1e-12 <= step.local_difference <= upper + 1e-12
            assert strategy != "adaptive" or apart(graph, tree, fixed) == []


@pytest.mark.parametrize(("wake", "height"), [("before", 2), ("sequential", 2), ("after", 3), ("sequential", 4)])
def test_every_move_beside_fixed_nodes_follows_the_definition(wake, height):
    for seed in range(3):
        graph, partition, batches = random_stream(seed, steps=6, removals=False)
        fixed = {node: partition[node] for node in list(partition)[::3]}
        settings, limit = ({"strategy": wake}, None) if wake == "sequential" else ({"wake": wake}, 5)
        tracker = incrse.Tracker(graph, incrse.Tree(deepened(partition, height)), fixed=fixed, **settings)
        for add, _ in batches:
            add, label = [edge for edge in add if set(edge) & partition.keys()], paths(tracker.tree)
            tracker.update(add)
            reference.apply(graph, add)
            reference.shift(graph, label, {node for edge in add for node in edge}, limit, wake, fixed=fixed)
            assert paths(tracker.tree) == label


@pytest.mark.parametrize("method", METHODS)
def test_two_fixed_leaders_share_out_the_karate_club(method):
    club, fixed = nx.karate_club_graph(), {0: "Hi", 1: "Officer", 33: "Officer"}
    assert_obeyed(fixed, labels(dict(enumerate(incrse.find_communities(club, method, fixed=fixed)))))
    assert_obeyed(fixed, labels(incrse.Tracker(club, initial=method, fixed=fixed, height=3).communities))


def test_fixed_nodes_keep_apart_what_any_coarseness_would_join():
    found = incrse.find_communities(nx.barbell_graph(5, 0), coarseness=200, fixed={0: "left", 9: "right"})
    assert found == [set(range(5)), set(range(5, 10))]


def test_a_late_label_names_the_group_that_its_node_joins_and_outlasts_an_empty_graph():
    first, later = nx.barbell_graph(4, 0), nx.barbell_graph(4, 0)
    later.add_edges_from([(8, 0), (8, 5), (8, 6), (9, 7)])
    run = incrse.track(incrse.load([first, later, nx.Graph(), later]), strategy="naive", fixed={8: "x", 9: "y"})
    named = [
        {label: run.communities(at)[id_] for id_, label in names.items()} for at, names in enumerate(fixed_labels(run))
    ]
    assert named[:3] == [{}, {"x": {4, 5, 6, 7, 8}, "y": {9}}, {}]
    assert 8 in named[3]["x"] and 9 in named[3]["y"]


def test_the_optimiser_places_the_nodes_that_a_partition_leaves_out():
    graph = nx.ring_of_cliques(3, 5)
    tracker = incrse.Tracker(graph, [{5, 6, 7}, {0, 1, 2, 3, 8}])
    assert tracker.communities == {0: {5, 6, 7, 9}, 1: {0, 1, 2, 3, 4, 8}, 2: set(range(10, 15))}
    tree = incrse.Tracker(graph, incrse.Tree([[{0, 1, 2, 3}], [{0, 1}, {2, 3}]])).tree
    assert tree.entropy == pytest.approx(entropy(graph, paths(incrse.Tree(tree.levels))))
    assert tree.levels[0].keys() == set(graph) and [tree.levels[1][node] for node in range(4)] == [1, 1, 2, 2]


def test_fixed_nodes_overrule_a_partition_and_the_rest_of_it_stays():
    tracker = incrse.Tracker(nx.barbell_graph(4, 0), [{0, 1, 2, 3}, {4, 5, 6, 7}], fixed={0: "a", 6: "a", 7: "a"})
    assert same_grouping(tracker.communities.values(), [{1, 2, 3}, {0, 4, 5, 6, 7}])


def test_the_nodes_of_a_table_can_be_fixed_by_their_numbers():
    graph = incrse.load([nx.relabel_nodes(nx.barbell_graph(4, 0), str)])
    assert_obeyed({"0": "a", "7": "a"}, labels(incrse.track(graph, fixed={0: "a", 7: "a"}).communities()))
    tracker = incrse.Tracker(graph.snapshot(0), fixed={0: "a", 7: "a", 8: "b"})
    tracker.update([("8", "0"), ("8", "7")])
    assert_obeyed({"0": "a", "7": "a", "8": "b"}, labels(tracker.communities))
    both = incrse.Tracker(nx.relabel_nodes(nx.barbell_graph(4, 0), {7: "0"}), fixed={0: "a"})
    assert same_grouping(both.communities.values(), [{0, 1, 2, 3}, {4, 5, 6, "0"}])


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        *(({1: label}, "cannot be a label") for label in (None, np.nan, np.float32("nan"), pd.NA, pd.NaT, [], (1, []))),
        ([1, 2], "mapping"),
        ({99: "a"}, "99"),
        ({1: "a", "1": "b"}, "both 'a' and 'b'"),
    ],
)
def test_bad_fixed_nodes_are_refused(fixed, message):
    with pytest.raises(incrse.InputError, match=message):
        incrse.track(incrse.load([nx.path_graph("0123")]), fixed=fixed)
