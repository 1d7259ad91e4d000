"""Partitions from scratch, and the adaptive strategy."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest

import incrse
from incrse.base.arrays import make_edges
from incrse.base.choices import METHODS
from incrse.static.exhaustive import best_partition
from tests import reference
from tests.reference import entropy, labels, random_stream


def bits(graph, communities):
    return entropy(graph, labels(dict(enumerate(communities))))


def all_partitions(items):
    if not items:
        yield []
        return
    for rest in all_partitions(items[1:]):
        yield [{items[0]}, *rest]
        yield from ([*rest[:at], part | {items[0]}, *rest[at + 1 :]] for at, part in enumerate(rest))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_a_ring_of_cliques(method):
    graph = nx.ring_of_cliques(6, 5)
    graph.add_node("lonely")
    assert reference.same_grouping(
        incrse.find_communities(graph, method), [range(at, at + 5) for at in range(0, 30, 5)]
    )
    assert incrse.find_communities(nx.empty_graph(3), method) == []


def test_the_exhaustive_search_is_right_and_the_optimiser_comes_close():
    excess = []
    for seed in range(12):
        graph = nx.connected_watts_strogatz_graph(7, 4 - 2 * (seed % 2), 0.5, seed=seed)
        best = min(bits(graph, partition) for partition in all_partitions(list(graph)))
        found = best_partition(make_edges(*zip(*graph.edges, strict=True)), 7)
        assert entropy(graph, dict(enumerate(found))) == pytest.approx(best)
        excess.append(bits(graph, incrse.find_communities(graph)) / best - 1)
    assert sum(excess) / len(excess) < 0.01


def test_the_optimiser_beats_its_peers_on_a_real_graph():
    graph = incrse.sample("collegemsg").snapshot(-1)
    found = {method: bits(graph, incrse.find_communities(graph, method)) for method in METHODS}
    assert min(found, key=found.get) == "entropy"


def test_sem_is_the_greedy_merging_of_the_best_pair():
    for seed in range(5):
        graph = nx.gnm_random_graph(14, 30, seed=seed)
        nx.set_edge_attributes(graph, {edge: 1 + (at * 0.6180339) % 1 for at, edge in enumerate(graph.edges)}, "weight")
        parts = [{node} for node in graph if graph[node]]
        while True:
            merged = [[a | b, *(c for c in parts if c not in (a, b))] for a, b in combinations(parts, 2)]
            best = min(merged, key=lambda option, graph=graph: bits(graph, option))
            if bits(graph, best) >= bits(graph, parts) - 1e-12:
                break
            parts = best
        assert reference.same_grouping(incrse.find_communities(graph, "sem"), parts)


def test_adaptive_is_never_worse_than_sequential_from_the_same_state():
    kinds = set()
    for seed in range(20):
        graph, partition, batches = random_stream(seed, weighted=seed % 2)
        tracker = incrse.Tracker(graph, partition, "adaptive")
        for add, remove in batches:
            twin = incrse.Tracker(graph, labels(tracker.communities), "sequential").update(add, remove)
            step = tracker.update(add, remove)
            graph.remove_edges_from(remove)
            graph.add_weighted_edges_from((*edge, 1)[:3] for edge in add)
            assert step.entropy <= twin.entropy + 1e-12
            kinds |= {operation.kind for operation in step.operations}
    assert kinds >= {"split", "merge", "trade"}


def test_the_larger_part_of_a_split_or_a_merge_keeps_the_id():
    others = [set(range(at, at + 6)) for at in range(100, 160, 6)]
    small, large = set(range(4)), set(range(4, 11))
    graph = nx.Graph(edge for group in (small, large, *others) for edge in combinations(sorted(group), 2))
    tracker = incrse.Tracker(graph, [small | large, *others], "adaptive")
    assert tracker.update([(0, 4)]).operations == [("split", 0, 11, [0, 1, 2, 3])]
    tracker.update([(u, v) for u in small for v in large])
    assert tracker.communities[0] == small | large and 11 not in tracker.communities


def test_a_node_leaves_to_stand_alone():
    graph = nx.path_graph(3)
    tracker = incrse.Tracker(graph, [{0, 1, 2}], "adaptive")
    step = tracker.update([(0, 1, 3)])
    assert [operation.kind for operation in step.operations] == ["alone"]
    assert step.entropy < step.entropy_1d  # which is what one community for all gives


def test_two_hubs_that_cling_together_are_parted():
    for seed in range(20):
        assert incrse.find_communities(nx.barbell_graph(3, 0), seed=seed) == [{0, 1, 2}, {3, 4, 5}]


@pytest.mark.parametrize(
    ("story", "event"), [("merge", "merge"), ("split", "split"), ("birth", "birth"), ("dissolve", "ending")]
)
def test_adaptive_reports_what_a_story_planted(story, event):
    for seed in range(5):
        run = incrse.track(incrse.generate(story, seed=seed), strategy="adaptive")
        assert incrse.evolution.events(run)["event"].tolist() == [event]
        assert incrse.evolution.agreement(run)["ari"].iloc[-1] > 0.95


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "name", [int, str, lambda node: (node % 7, node), lambda node: node if node % 2 else f"n{node}"]
)
def test_the_order_of_the_edges_does_not_matter(method, name):
    edges = [(name(u), name(v)) for u, v in nx.gnm_random_graph(80, 200, seed=3).edges]
    others = [edge[::-1] for edge in random.Random(0).sample(edges, len(edges))]
    found = incrse.find_communities(nx.Graph(edges), method, 5)
    assert incrse.find_communities(nx.Graph(others), method, 5) == found
    assert list(incrse.Tracker(others, initial=method, seed=5).communities.values()) == found
    late = incrse.Tracker([], initial=method, seed=5)
    late.update(add=others)
    assert list(late.communities.values()) == found


def test_a_hub_takes_as_many_leaves_as_pays():
    leaves = 6000

    def saving(taken):
        return 2 * taken * math.log2(2 * leaves / (leaves + taken))

    hub = incrse.find_communities(nx.star_graph(leaves), "sem")[0]
    assert saving(len(hub) - 1) == pytest.approx(max(map(saving, range(leaves))), rel=1e-5)
