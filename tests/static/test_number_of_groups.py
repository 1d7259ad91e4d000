"""Groups at the scale that is asked for: a coarseness, a number of groups, or a partition to improve."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import incrse
from tests.reference import apart, cost, edges_of, labels, paths, same_grouping

H = nx.Graph(edges_of("0-1 0-2 1-2 3-4 3-5 4-5 6-7 6-8 7-8 9-10 9-11 10-11 2-3 1-4 5-6 8-9 7-10"))
TRIANGLES, HALVES = ([set(range(at, at + size)) for at in range(0, 12, size)] for size in (3, 6))


def label_of(groups):
    return labels(dict(enumerate(groups)))


@pytest.mark.parametrize("method", ["entropy", "sem"])
def test_example_h_turns_from_triangles_to_halves_at_its_threshold(method):
    assert incrse.find_communities(H, method, coarseness=2.007) == TRIANGLES
    assert incrse.find_communities(H, method, coarseness=2.008) == HALVES


@pytest.mark.parametrize("coarseness", [-1, 0.5, 3])
def test_no_single_move_lowers_the_cost_of_what_the_optimiser_finds(coarseness):
    graph = nx.karate_club_graph()
    label = label_of(incrse.find_communities(graph, coarseness=coarseness))
    moved = [label | {u: label[v]} for u in graph for v in graph[u] if label[u] != label[v]]
    assert cost(graph, label, coarseness) <= min(cost(graph, each, coarseness) for each in moved) + 1e-12


def test_coarseness_works_on_the_top_level_and_the_entropy_stays_plain():
    tree = incrse.find_tree(H, coarseness=40)
    assert [len(set(level.values())) for level in tree.levels] == [1, 4]
    assert tree.entropy == pytest.approx(cost(H, paths(tree))) == pytest.approx(2.157790, abs=1e-6)


@pytest.mark.parametrize("height", [2, 3])
@pytest.mark.parametrize("coarseness", [-1, 2.5])
def test_no_round_of_adaptive_raises_the_cost(height, coarseness):
    run = incrse.track(incrse.generate("noise"), strategy="adaptive", height=height, coarseness=coarseness)
    traces = [incrse.diagnose(run, at)._trace for at in (len(run) - 2, len(run) - 1)]
    for at, trace in zip((-2, -1), traces, strict=True):
        assert trace.costs[-1] == pytest.approx(cost(run.snapshot(at), paths(run.tree(at)), coarseness))
        assert (np.diff(trace.costs) <= 1e-12).all()
    assert any(trace.costs[-1] < trace.costs[0] for trace in traces)


@pytest.mark.parametrize(
    "graph",
    [nx.karate_club_graph(), nx.complete_graph(9), nx.star_graph(9), nx.disjoint_union(H, nx.path_graph(5))],
    ids=["karate", "clique", "star", "two components"],
)
def test_every_possible_k_gives_that_many_connected_groups(graph):
    least = nx.number_connected_components(graph)
    for k in range(least, len(graph) + 1):
        found = incrse.find_communities(graph, k=k)
        assert len(found) == k and label_of(found).keys() == set(graph)
        assert apart(graph, incrse.Tree([found])) == []
    for k in (least - 1, len(graph) + 1):
        with pytest.raises(incrse.InputError, match=r"^k must"):
            incrse.find_communities(graph, k=k)


def test_k_finds_the_planted_groups_that_plain_entropy_cuts_up():
    graph = nx.planted_partition_graph(2, 50, 0.2, 0.01, seed=1)
    assert len(incrse.find_communities(graph)) > 2
    assert same_grouping(incrse.find_communities(graph, k=2), graph.graph["partition"])


def test_k_respects_fixed_nodes():
    fixed = {0: "a", 1: "b", 11: "a", 6: "c"}
    for k in range(3, 12):
        label = label_of(incrse.find_communities(H, k=k, fixed=fixed))
        assert len(set(label.values())) == k and label[0] == label[11] and len({label[0], label[1], label[6]}) == 3
    with pytest.raises(incrse.InputError, match=r"from 3 to 11, not 2.*3 fixed labels"):
        incrse.find_communities(H, k=2, fixed=fixed)


def test_k_picks_the_coarseness_of_a_run_and_says_so():
    graph = incrse.load([H, H, H])
    run = incrse.track(graph, strategy="adaptive", k=2)
    assert list(run.communities().values()) == HALVES and f"coarseness {run.coarseness:g}" in repr(run)
    assert incrse.track(graph, strategy="adaptive", coarseness=run.coarseness).communities() == run.communities()
    assert incrse.track(graph, k=4).coarseness == 0
    with pytest.warns(UserWarning, match="k=10.*neither splits nor merges.*nearest is 2"):
        incrse.track(graph, HALVES, k=10)


def test_a_partition_is_improved_from_where_it_is():
    ring = nx.cycle_graph(36)
    best = [{(node + 2) % 36 for node in range(at, at + 6)} for at in range(0, 36, 6)]
    start = label_of(best)
    assert cost(ring, label_of(incrse.find_communities(ring, partition=start))) <= cost(ring, start) + 1e-12
    cliques = nx.ring_of_cliques(4, 5)
    found = incrse.find_communities(cliques, partition={0: "a", 1: "a", 7: "a", 8: "b", 15: "b"})
    assert found == [set(range(at, at + 5)) for at in range(0, 20, 5)]
    for groups in ([{0, 1, 2}, {3, 4, 5}], [{1, 2, 3}, {4, 5, 0}]):  # equally good, so each is kept
        assert same_grouping(incrse.find_communities(nx.cycle_graph(6), partition=groups, coarseness=1), groups)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array, sparse.dok_matrix])
def test_a_sparse_matrix_is_the_graph_that_it_stands_for(kind):
    graph = nx.karate_club_graph()
    whole = nx.to_scipy_sparse_array(graph)
    for matrix in map(kind, (whole, sparse.triu(whole), whole + sparse.eye(34))):
        assert incrse.find_communities(matrix) == incrse.find_communities(graph)
        assert incrse.find_tree(matrix) == incrse.find_tree(graph)
        assert incrse.structural_entropy(matrix) == pytest.approx(4.634008, abs=1e-6)
        assert incrse.Tracker(matrix).update([(0, 9)]).entropy == incrse.Tracker(graph).update([(0, 9)]).entropy


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        *((H, {"coarseness": value}, "number of bits") for value in (float("nan"), 1e9, "2", None, True)),
        (H, {"coarseness": 1, "method": "leiden"}, "Leiden has no coarseness"),
        (H, {"k": 2, "method": "infomap"}, "neither k"),
        (H, {"k": 2, "coarseness": 1}, "not both"),
        (H, {"k": 2.5}, "whole number"),
        (H, {"partition": {"0": "a"}}, "nor any other"),
        (nx.empty_graph(3), {"k": 3}, "no edges"),
        (sparse.csr_array((2, 3)), {}, "square"),
        (sparse.csr_array([[0, 0], [float("nan"), 0]]), {}, "weight nan"),
        (sparse.csr_array([[0, -1], [-1, 0]]), {}, r"edge \(0, 1\) has the weight -1"),
    ],
)
def test_what_cannot_be_done_is_refused(graph, options, message):
    with pytest.raises(incrse.InputError, match=message):
        incrse.find_communities(graph, **options)


@pytest.mark.parametrize("lowest", [0.3, 0.75])
def test_a_dense_group_splits_as_soon_as_that_pays(lowest):
    def parliament(across):
        graph, rng = nx.complete_graph(80), np.random.default_rng(0)
        for u, v, data in graph.edges(data=True):
            data["weight"] = (1 if u % 2 == v % 2 else across) * rng.uniform(0.8, 1.2)
        return graph

    graph = incrse.load([parliament(across) for across in (1, lowest, 1)])
    run = incrse.track(graph, strategy="adaptive", coarseness=1.2)
    assert [step.communities for step in run.steps] == [1, 2, 1]
    assert same_grouping(run.communities(1).values(), [range(0, 80, 2), range(1, 80, 2)])


def test_k_parts_even_nodes_that_weigh_too_little_for_the_optimiser_to_move():
    edges = [(0, 1, 1.0), (1, 2, 1e-40), (2, 3, 1e-40), (3, 4, 1e-40)]
    for k in range(1, 6):
        assert len(incrse.find_communities(edges, k=k, partition=[range(5)])) == k


def test_rounding_does_not_double_the_weights_of_a_symmetric_matrix():
    matrix = sparse.csr_array([[0, 0.1 + 0.2, 0], [0.3, 0, 1], [0, 1, 0]])
    expected = incrse.structural_entropy([(0, 1, 0.3), (1, 2, 1), (0, 2, 1)])
    assert incrse.Tracker(matrix).update([(0, 2)]).entropy_1d == pytest.approx(expected)
    with pytest.raises(ValueError, match="must come as a list"):
        incrse.Tracker(matrix).update(matrix)


@pytest.mark.parametrize(("parties", "across", "coarseness"), [(2, 0.75, 1), (3, 0.5, 0.5)])
def test_coarseness_does_not_merge_faint_parties_that_cost_less_apart(parties, across, coarseness):
    graph, rng = nx.complete_graph(60), np.random.default_rng(0)
    for u, v, data in graph.edges(data=True):
        data["weight"] = (1 if (u - v) % parties == 0 else across) * rng.uniform(0.9, 1.1)
    found = incrse.find_communities(graph, coarseness=coarseness)
    assert same_grouping(found, [range(first, 60, parties) for first in range(parties)])
