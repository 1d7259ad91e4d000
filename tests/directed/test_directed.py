import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.base.arrays import make_edges
from incrse.base.choices import DIRECTED_METHODS
from incrse.directed import state_reduction, strong_component
from incrse.directed.dynamic_walk import DynamicWalk
from incrse.directed.iteration import GlobalAggregation, LocalPropagation
from incrse.directed.stationary import RandomWalk, solve
from incrse.experiments.on_generated import cycle, random_arcs, with_changes
from incrse.graph.dynamic import DynamicGraph
from tests.conftest import ROOT
from tests.directed.wild_arcs import by_fractions, core_of


def shannon(shares):
    return -sum(share * np.log2(share) for share in shares if share > 0)


def by_eigenvector(graph):
    matrix = nx.to_numpy_array(graph)
    values, vectors = np.linalg.eig((matrix / matrix.sum(axis=1, keepdims=True)).T)
    vector = np.abs(vectors[:, np.abs(values - 1).argmin()])
    return shannon(vector / vector.sum())


def test_example_f():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 2), (0, 2, 1), (1, 2, 1), (2, 0, 3), (2, 1, 1)])
    assert incrse.structural_entropy(graph) == pytest.approx(1.570951, abs=1e-6)


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.barabasi_albert_graph(3000, 3, seed=0), nx.path_graph(3000)]
)
def test_a_symmetric_digraph_has_the_undirected_entropy(graph):
    assert incrse.structural_entropy(graph.to_directed()) == pytest.approx(incrse.structural_entropy(graph), abs=1e-9)


def test_periodic_graphs():
    assert incrse.structural_entropy(nx.cycle_graph(5000, nx.DiGraph)) == pytest.approx(np.log2(5000))
    star = nx.star_graph(2).to_directed()
    graph = incrse.load([nx.cycle_graph(3, nx.DiGraph), star], directed=True)
    assert incrse.track_directed(graph)["entropy_1d"][1] == pytest.approx(1.5)
    for method in ("aggregation", "propagation"):
        last = incrse.track_directed(graph, method, max_iterations=40).iloc[1]
        assert (last["status"], last["iterations"], last["residual"]) == ("unsettled", 40, pytest.approx(2 / 3))


def test_a_graph_that_is_not_strongly_connected_is_refused():
    with pytest.raises(ValueError, match=r"not strongly connected.*subgraph"):
        incrse.structural_entropy(nx.DiGraph([(0, 1), (1, 0), (1, 2)]))


@pytest.mark.parametrize("teleport", [0, 0.15])
def test_propagation_equals_aggregation_at_every_iteration(teleport):
    random = np.random.default_rng(0)
    for arcs in (cycle(300, random), random_arcs(300, 4000, random)):
        walk = RandomWalk.on(arcs, 300, teleport)
        local, everywhere = LocalPropagation(walk, solve(walk)), GlobalAggregation(walk, solve(walk))
        for _ in range(3):
            arcs = with_changes(arcs, 300, 4, random)
            for runner in (local, everywhere):
                runner.change(RandomWalk.on(arcs, 300, teleport))
            for _ in range(12):
                assert local.iterate() <= everywhere.iterate()
                assert local.x == pytest.approx(everywhere.x, abs=1e-12)


@pytest.mark.parametrize("method", DIRECTED_METHODS)
def test_arcs_and_nodes_come_go_and_change_weight(method):
    random, graphs = np.random.default_rng(1), []
    for at in range(5):
        graph = nx.relabel_nodes(nx.gnp_random_graph(30, 0.1, at, directed=True), lambda node, at=at: node + 4 * at)
        nx.set_edge_attributes(graph, {arc: random.uniform(1, 9) for arc in graph.edges}, "weight")
        graphs.append(graph)
    dynamic = incrse.load(graphs, directed=True)
    cores = [graph.subgraph(max(nx.strongly_connected_components(graph), key=len)) for graph in graphs]
    table = incrse.track_directed(dynamic, method)
    assert table["entropy_1d"].tolist() == pytest.approx([by_eigenvector(core) for core in cores], abs=1e-7)
    assert table["edges_left_out"].tolist() == [g.size() - core.size() for g, core in zip(graphs, cores, strict=True)]
    ranks = [nx.pagerank(dynamic.snapshot(at), 0.85, tol=1e-14, max_iter=999) for at in range(5)]
    teleporting = incrse.track_directed(dynamic, method, teleport=0.15)["entropy_1d"].tolist()
    assert teleporting == pytest.approx([shannon(rank.values()) for rank in ranks], abs=1e-7)


def test_wild_weights_give_the_right_entropy_with_every_index_checked(tmp_path):
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.directed.wild_arcs", "30"]
    done = subprocess.run(command, cwd=ROOT, env=checked, capture_output=True, text=True, timeout=600)
    assert done.stderr == ""
    assert int(done.stdout) > 0.95 * 30 * 5 * 3


@pytest.mark.parametrize("method", DIRECTED_METHODS)
def test_a_change_to_a_faint_link_between_two_parts_moves_the_walk(method):
    graphs = [nx.disjoint_union(*(nx.complete_graph(size, nx.DiGraph) for size in (3, 6))) for _ in range(2)]
    for graph, back in zip(graphs, (1e-3, 1.0), strict=True):
        nx.set_edge_attributes(graph, 1e15, "weight")
        graph.add_weighted_edges_from([(0, 3, 1e-3), (3, 0, back)])
    table = incrse.track_directed(incrse.load(graphs, directed=True), method)
    assert table["entropy_1d"].tolist() == pytest.approx(list(map(by_fractions, graphs)), abs=1e-9)
    assert incrse.structural_entropy(graphs[1]) == pytest.approx(by_fractions(graphs[1]), abs=1e-9)


def with_wild_weights(graph, orders):
    exponents = np.random.default_rng(0).uniform(-orders, orders, graph.size())
    nx.set_edge_attributes(graph, dict(zip(graph.edges, 10**exponents, strict=True)), "weight")
    return graph


@pytest.mark.parametrize(
    ("graph", "orders"),
    [(nx.path_graph(3000), 12), (nx.grid_2d_graph(30, 30), 280), (nx.barabasi_albert_graph(600, 3, seed=0), 9)],
)
def test_state_reduction_agrees_with_the_degrees_of_a_symmetric_graph(graph, orders):
    arcs = with_wild_weights(graph, orders).to_directed()
    assert incrse.structural_entropy(arcs) == pytest.approx(incrse.structural_entropy(graph), abs=1e-9)


def test_a_walk_that_is_too_stiff_to_solve_and_too_large_to_reduce_is_refused(monkeypatch):
    monkeypatch.setattr(state_reduction, "_MOST_PLAIN", 100)
    with pytest.raises(incrse.InputError, match=r"cannot be computed reliably.*teleport"):
        incrse.structural_entropy(with_wild_weights(nx.random_regular_graph(6, 400, seed=0), 99).to_directed())


@pytest.mark.parametrize("seed", range(6))
def test_the_largest_component_is_followed_through_small_changes(seed):
    random, graph, walk = np.random.default_rng(seed), nx.DiGraph(), DynamicWalk(24, 0.0)
    graph.add_nodes_from(range(24))
    for _ in range(150):
        u = random.integers(24, size=2)
        v = (u + random.integers(1, 6, 2)) % 6 + u // 6 * 6  # mostly within one of four parts, so that they compete
        new = {(a, b) if random.random() < 0.9 else (a, (b + 6) % 24) for a, b in zip(u, v, strict=True)}
        gone = {arc for arc in graph.edges if random.random() < 0.025 + 0.005 * seed} - new
        graph.add_edges_from(new)
        graph.remove_edges_from(gone)
        walk.advance(make_edges(*zip(*new, *gone, strict=True), [1] * len(new) + [0] * len(gone)))
        right = core_of(graph)
        assert set(np.flatnonzero(walk.present)) == {node for node, degree in right.degree if degree}
        assert (walk.arcs, walk.left_out[1]) == (right.size(), graph.size() - right.size())


@pytest.mark.parametrize("teleport", [0, 0.15])
def test_propagation_sees_the_whole_graph_only_at_the_start(teleport, monkeypatch):
    seen = []
    for owner, name in ((DynamicWalk, "whole"), (strong_component, "largest_component"), (DynamicGraph, "edges")):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, real=real, name=name, **k: seen.append(name) or real(*a, **k))
    u, v, weight = random_arcs(400, 4000, np.random.default_rng(0))
    later = [(0, 400, 2), (400, 1, 3), (u[5], v[5], 0), (u[9], v[9], 20), (401, 7, 1)]
    changes = make_edges(*np.vstack([np.c_[u, v, weight], later]).T)
    graph = DynamicGraph(range(402), changes, np.r_[0 * u, 1:6], list("abcdef"), directed=True)
    table = incrse.track_directed(graph, "propagation", teleport=teleport)
    assert seen == ["largest_component"] * (not teleport) + ["whole"]
    exact = incrse.track_directed(graph, teleport=teleport)
    assert table["entropy_1d"].tolist() == pytest.approx(exact["entropy_1d"].tolist(), abs=1e-8)


@pytest.mark.parametrize("method", DIRECTED_METHODS)
def test_a_faded_graph_has_the_entropy_of_its_faded_weights(method):
    random = np.random.default_rng(0)
    rows = pd.DataFrame(random.integers(12, size=(600, 2)), columns=["source", "target"]).assign(time=range(600))
    graph = incrse.load(rows, every=20, half_life=30, directed=True)
    right = [by_eigenvector(core_of(graph.snapshot(at))) for at in range(8, len(graph))]
    assert incrse.track_directed(graph, method)["entropy_1d"][8:].tolist() == pytest.approx(right, abs=1e-7)
