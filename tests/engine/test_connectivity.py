"""Under adaptive, and from the optimiser, every group on every level is connected."""

import random

import networkx as nx
import numpy as np
import pytest

import incrse
from incrse.base.arrays import make_edges
from incrse.static.connectivity import disconnected_groups
from tests import reference
from tests.reference import apart, deepened, entropy, paths, random_stream


@pytest.mark.parametrize(("height", "coarseness"), [(2, 0), (2, 6), (3, 0), (3, 3), (5, 1)])
@pytest.mark.parametrize("reoptimises", [True, False])
def test_adaptive_keeps_every_group_connected(height, coarseness, reoptimises, monkeypatch):
    if not reoptimises:  # that would mend nearly all in a graph so small, and hide a component that the search misses
        monkeypatch.setattr("incrse.engine.reoptimisation._due", lambda data, touched: touched[touched % 3 == 0])
    for seed in range(8):
        graph, partition, batches = random_stream(seed, weighted=seed % 2)
        start = incrse.Tree(deepened(partition, height))
        tracker = incrse.Tracker(graph, start, "adaptive", coarseness=coarseness)
        assert reference.same_grouping(tracker.communities.values(), nx.utils.groups(partition).values())
        for add, remove in filter(any, batches):
            tracker.update(add, remove)
            reference.apply(graph, add, remove)
            assert apart(graph, tracker.tree) == []
        assert tracker.entropy == pytest.approx(entropy(graph, paths(tracker.tree)), abs=1e-9)


def test_one_lost_edge_splits_a_group_that_is_far_from_worn():
    graph = nx.barbell_graph(70, 0)
    graph.add_edges_from((0, node) for node in range(200, 203))
    tracker = incrse.Tracker(graph, [set(graph)], "adaptive", coarseness=200)
    assert tracker.update(remove=[(1, 2)]).operations == []
    ((kind, source, target, nodes),) = tracker.update(remove=[(69, 70)]).operations
    assert (kind, source, target, nodes) == ("split", 0, 1, list(range(70, 140)))


def test_the_papers_strategies_leave_a_group_in_pieces():
    for strategy in ("naive", "shift", "sequential"):
        tracker = incrse.Tracker(nx.barbell_graph(3, 0), [set(range(6))], strategy)
        assert tracker.update(remove=[(2, 3)]).communities == 1


@pytest.mark.parametrize("height", [2, 3, 4])
def test_the_optimiser_gives_connected_groups(height):
    for seed in range(12):
        graph = nx.gnm_random_graph(300, 330, seed)
        assert apart(graph, incrse.find_tree(graph, height, seed, coarseness=seed % 3)) == []


def test_the_groups_that_are_apart_are_those_that_networkx_finds():
    graph, rng = nx.gnm_random_graph(60, 500, 0), random.Random(0)
    label = {node: rng.randrange(12) for node in graph}
    found = disconnected_groups(make_edges(*zip(*graph.edges, strict=True)), np.array([*label.values(), -1, -1]))
    assert found.tolist() == sorted(group for _, group in apart(graph, incrse.Tree([label])))
    assert 0 < len(found) < 12
