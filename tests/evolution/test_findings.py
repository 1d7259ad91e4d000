import networkx as nx
import numpy as np
import pytest

import incrse
from incrse import evolution
from incrse.base.arrays import make_edges
from incrse.evolution.findings import sentences
from incrse.evolution.rewiring import rewired


def test_rewiring_keeps_degrees_and_weights_and_little_else():
    u, v = np.array(nx.ring_of_cliques(20, 6).edges).T
    edges = make_edges(np.minimum(u, v), np.maximum(u, v), np.random.default_rng(0).lognormal(size=len(u)))
    new = rewired(edges, np.random.default_rng(0))
    graph = nx.Graph(zip(new.u.tolist(), new.v.tolist(), strict=True))
    assert dict(graph.degree) == dict(nx.ring_of_cliques(20, 6).degree)
    assert new.degrees(120) == pytest.approx(edges.degrees(120), rel=0.01)
    assert nx.number_of_selfloops(graph) == 0
    assert nx.transitivity(graph) < 0.08


@pytest.mark.parametrize("height", [2, 3])
def test_a_random_graph_is_no_better_than_chance_and_planted_groups_are(height):
    for seed in range(3):
        run = incrse.track(incrse.load([nx.gnm_random_graph(300, 900, seed)]), height=height)
        found = evolution.significance(run, rewirings=8)
        assert not found.better_than_chance
        assert found.saving == pytest.approx(found.chance, abs=0.015)
        assert height > 2 or found.chance == pytest.approx(0.24, abs=0.01)
    assert "no better than chance" in sentences(run)[1]
    graph = nx.planted_partition_graph(10, 30, 0.15, 0.005, seed=0)
    run = incrse.track(incrse.load([graph]), height=height)
    found = evolution.significance(run, 0, rewirings=8)
    assert found.better_than_chance
    assert found.saving == pytest.approx(1 - run.steps[0].entropy / incrse.structural_entropy(graph))
    assert found == evolution.significance(incrse.track(run.graph, height=height), 0, rewirings=8)


def test_poor_groups_in_a_structured_graph_are_told_from_a_random_graph():
    graph = nx.ring_of_cliques(8, 6)
    said = sentences(incrse.track(incrse.load([graph]), {node: node % 4 for node in graph}))[1]
    assert "no better than chance" in said
    assert "found afresh" in said


def test_graphs_with_next_to_nothing_in_them():
    run = incrse.track(incrse.load([nx.Graph(), nx.path_graph(2), nx.Graph(), nx.complete_graph(5)]))
    assert list(evolution.turning_points(run)) == ["snapshot", "score", "summary", "label", "lasting"]
    assert "no turning point" in sentences(run)[-1]
    assert not evolution.significance(run, 1).better_than_chance
    with pytest.raises(incrse.InputError, match="no edges"):
        evolution.significance(run, 2)
