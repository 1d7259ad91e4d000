import networkx as nx
import numpy as np
import pytest

import incrse
from benchmarks.switches import heavy_tailed
from incrse import evolution
from incrse.base.arrays import make_edges
from incrse.evolution.configuration_model import rewired


@pytest.mark.parametrize("graph", [nx.ring_of_cliques(20, 6), nx.complete_graph(40)], ids=["sparse", "complete"])
def test_rewiring_keeps_both_kinds_of_degree_and_little_else(graph):
    random, (u, v) = np.random.default_rng(0), np.sort(graph.edges).T
    inside = u // 6 == v // 6
    edges = make_edges(u, v, random.lognormal(0, 0.5, len(u)) * (1 + 4 * inside))
    new = rewired(edges, random)
    result = nx.Graph(zip(new.u.tolist(), new.v.tolist(), strict=True))
    assert dict(result.degree) == dict(graph.degree) and nx.number_of_selfloops(result) == 0
    assert new.degrees(len(graph)) == pytest.approx(edges.degrees(len(graph)), rel=0.01)
    assert new.weight[new.u // 6 == new.v // 6].sum() < 0.7 * edges.weight[inside].sum()


@pytest.mark.parametrize("height", [2, 3])
def test_a_random_graph_is_no_better_than_chance_and_planted_groups_are(height):
    run = incrse.track(incrse.load([nx.gnm_random_graph(300, 900, 0)]), height=height)
    found = evolution.significance(run, rewirings=8)
    assert not found.better_than_chance and found.rewirings == 8
    assert found.saving == pytest.approx(found.chance, abs=0.015)
    assert height > 2 or found.chance == pytest.approx(0.24, abs=0.01)
    graph = nx.planted_partition_graph(10, 30, 0.15, 0.005, seed=0)
    run = incrse.track(incrse.load([graph]), height=height)
    found = evolution.significance(run, 0)
    assert found.better_than_chance and found.rewirings < 20
    assert found.saving == pytest.approx(1 - run.steps[0].entropy / incrse.structural_entropy(graph))
    assert found == evolution.significance(incrse.track(run.graph, height=height), 0)


@pytest.mark.parametrize("cut", [{}, {"half_life": 2}], ids=["plain", "faded"])
def test_heavy_tails_are_not_taken_for_groups(cut):
    graphs = (incrse.load(heavy_tailed(seed, 6, 1 + 4 * len(cut), nodes=60), **cut) for seed in range(6))
    runs = (incrse.track(graph, strategy="adaptive") for graph in graphs)
    assert not any(evolution.significance(run, rewirings=10).better_than_chance for run in runs)


def test_groups_among_nodes_of_unequal_activity_beat_chance(public_data):
    graph = incrse.load(public_data / "tables" / "unequal-activity.csv", weights="count")
    assert evolution.significance(incrse.track(graph, strategy="adaptive", height=3)).better_than_chance


def test_coarse_groups_are_set_against_chance_at_their_coarseness():
    graph = incrse.load([nx.planted_partition_graph(2, 150, 0.03, 0.001, seed=0)])
    coarse, plain = (evolution.significance(incrse.track(graph, coarseness=bits)) for bits in (16, 0))
    assert coarse.saving < plain.chance and coarse.better_than_chance
