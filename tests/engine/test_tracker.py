import os
import pickle
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from tests import reference

HALVES = [{0, 1, 2}, {3, 4, 5}]


def barbell(**settings):
    return incrse.Tracker(nx.barbell_graph(3, 0), HALVES, **settings)


@pytest.mark.parametrize(
    ("batch", "named"),
    [
        ({"add": [(0, 9)], "remove": [(0, 1), (0, 5)]}, "(0, 5)"),
        ({"remove": [(0, 1), (1, 0)]}, "(1, 0)"),
        ({"remove": [(0, 1), ("who", 1)]}, "('who', 1)"),
        ({"remove": np.array([[0, 1], [77, 78]])}, "(77, 78)"),
        *(({"add": [(7, 8), (0, 4, bad)], "remove": [(0, 1)]}, "(0, 4)") for bad in (0, -1, np.nan, np.inf, "2", None)),
        ({"add": np.array([[7, 8, 1], [0, 4, -2.0]])}, "(0, 4)"),
        ({"add": [(7, 8), (0,)]}, "(0,)"),
        ({"add": (0, 4)}, "not 0"),
        ({"add": [([], 4)]}, "hashable"),
    ],
)
def test_a_bad_batch_is_named_and_changes_nothing(batch, named):
    tracker, untouched = barbell(), barbell()
    with pytest.raises(ValueError, match=re.escape(named)):
        tracker.update(**batch)
    assert (tracker.entropy, tracker.communities) == (untouched.entropy, untouched.communities)
    after = {"add": np.array([[78, 0], [8, 78], [7, 5]]), "remove": [(0, 1)]}
    assert tracker.update(**after).placements == untouched.update(**after).placements
    assert tracker.entropy == untouched.entropy


@pytest.mark.parametrize(
    ("partition", "message"),
    [
        ([{0, 1, 2, 3}, {3, 4, 5}], "node 3 twice"),
        ({"0": "a"}, "node 0, nor any other"),
        ([0, 1], "list of sets"),
    ],
)
def test_a_bad_partition_is_refused(partition, message):
    for use in (incrse.Tracker, incrse.structural_entropy):
        with pytest.raises(ValueError, match=message):
            use(nx.barbell_graph(3, 0), partition)


def test_only_a_whole_partition_has_an_entropy():
    with pytest.raises(ValueError, match="node 5"):
        incrse.structural_entropy(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4}])


@pytest.mark.parametrize(
    "settings", [{"strategy": "x"}, {"initial": "x"}, {"wake": "x"}, {"max_iterations": 0}, {"seed": 1.5}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(incrse.InputError, match=repr(*settings.values())):
        barbell(**settings)


def test_any_hashable_nodes_and_the_graph_is_left_alone():
    graph = nx.Graph([((0, 0), "b"), ("b", frozenset([1])), (frozenset([1]), 2.5), ("b", "b")])
    graph.add_node("lonely")
    before = pickle.dumps(nx.to_dict_of_dicts(graph))
    tracker = incrse.Tracker(graph)
    tracker.update(add=[((0, 0), 2.5, 3), (7, 7)])
    assert set().union(*tracker.communities.values()) == {(0, 0), "b", frozenset([1]), 2.5}
    assert pickle.dumps(nx.to_dict_of_dicts(graph)) == before


def test_arcs_and_parallel_edges_add_up():
    plain = nx.Graph([(0, 1, {"weight": 3}), (1, 2), (2, 3)])
    for kind in (nx.MultiGraph, nx.DiGraph):
        graph = kind([(0, 1, {"weight": 2}), (1, 0), (1, 2), (2, 3)])
        assert incrse.Tracker(graph, [{0, 1}, {2, 3}]).entropy == pytest.approx(
            reference.entropy(plain, {0: 0, 1: 0, 2: 1, 3: 1})
        )


def test_arrays_do_what_lists_do():
    rows = [(0, 4, 2.0), (6, 10**12, 0.5), (6, 1, 1.0)]
    by_list, by_array = barbell(), barbell()
    by_list.update(rows, [(0, 1)])
    by_array.update(np.array(rows), np.array([[0, 1]]))
    assert (by_array.entropy, by_array.communities) == (by_list.entropy, by_list.communities)


def test_adding_an_edge_that_is_there_sets_its_weight():
    tracker, graph = barbell(strategy="naive"), nx.barbell_graph(3, 0)
    step = tracker.update(add=[(2, 3, 9), (3, 2, 4)])
    graph[2][3]["weight"] = 4
    assert step.entropy == pytest.approx(reference.entropy(graph, reference.labels(tracker.communities)))
    assert step.bounds is None and "weights" in step.why_no_bounds


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_an_emptied_graph_starts_afresh_with_new_ids(strategy):
    tracker, edges = barbell(strategy=strategy), list(nx.barbell_graph(3, 0).edges)
    assert (tracker.update(remove=edges).entropy, tracker.communities) == (0, {})
    assert tracker.update().entropy == 0
    assert tracker.update(add=edges).entropy == pytest.approx(1.699514, abs=1e-6)
    assert tracker.communities == {2: {0, 1, 2}, 3: {3, 4, 5}}


def test_a_node_that_returns_is_new():
    tracker = barbell(strategy="naive")
    tracker.update(remove=[(0, 1), (0, 2)])
    assert tracker.communities[0] == {1, 2}
    tracker.update(add=[(0, 5)])
    assert tracker.communities[1] == {0, 3, 4, 5}


def test_weights_that_dwarf_the_rest_leave_no_trace():
    tracker = barbell(strategy="naive")
    giants = [(0, 3, 3e40), (1, 4, 7e25), (0, 5, 1.1e33)]
    tracker.update(add=giants)
    assert tracker.update(remove=giants).entropy == pytest.approx(1.699514, abs=1e-6)


def test_the_store_grows_with_a_hub_and_many_communities():
    graph, tracker = nx.Graph(), incrse.Tracker(nx.Graph(), strategy="sequential")
    for first in range(0, 3000, 300):
        add = [("hub", n) for n in range(first, first + 300)] + [(f"a{n}", f"b{n}") for n in range(first, first + 50)]
        remove = [("hub", n) for n in range(max(first - 300, 0), first, 3)]
        tracker.update(add, remove)
        reference.apply(graph, add, remove)
    assert tracker.entropy == pytest.approx(reference.entropy(graph, reference.labels(tracker.communities)), abs=1e-9)


def test_trackers_steps_and_runs_survive_pickling():
    tracker = barbell(strategy="adaptive")
    twin, step = pickle.loads(pickle.dumps(tracker)), tracker.update([(2, 4), (2, 5), (2, 6)], [(0, 2)])
    assert twin.update([(2, 4), (2, 5), (2, 6)], [(0, 2)]).moves == step.moves == pickle.loads(pickle.dumps(step)).moves
    assert step.moves and "bits" in repr(step) and "7 nodes" in repr(twin)
    run = incrse.track(incrse.generate("migrate"))
    assert pickle.loads(pickle.dumps(run)).to_frame().equals(run.to_frame())


def test_the_same_result_in_any_process_and_no_heavy_imports():
    script = (
        "import sys, incrse, networkx as nx\n"
        "incrse.track(incrse.load(nx.path_graph(4)))\n"
        "assert not {'streamlit', 'plotly', 'gensim'} & set(sys.modules)\n"
        "for method in ('entropy', 'leiden', 'infomap'):\n"
        "    tracker = incrse.Tracker(nx.les_miserables_graph(), None, 'adaptive', method, seed=3)\n"
        "    step = tracker.update([('Valjean', 'x'), ('Myriel', 'Javert', 40)])\n"
        "    print(step.entropy, step.moves, [sorted(c) for c in tracker.communities.values()])\n"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1
