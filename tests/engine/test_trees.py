"""Encoding trees: from scratch, as the user's own, and kept up to date in runs and cases."""

import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import incrse
from incrse.base.choices import STRATEGIES
from incrse.runs.recording import record_of
from tests import reference
from tests.conftest import ROOT
from tests.reference import deepened, entropy, paths, random_stream

TRIANGLES = [set(range(first, first + 3)) for first in (0, 3, 6, 9)]
HALVES = [set(range(6)), set(range(6, 12))]


def example_h():
    inside = [pair for triangle in TRIANGLES for pair in combinations(triangle, 2)]
    return nx.Graph(inside + reference.edges_of("2-3 1-4 5-6 8-9 7-10"))


def random_run(seed, strategy, height):
    graph, partition, batches = random_stream(seed, weighted=seed % 2 == 1)
    snapshots = [graph.copy()]
    for add, remove in batches:
        reference.apply(graph, add, remove)
        snapshots.append(graph.copy())
    return incrse.track(incrse.load(snapshots), incrse.Tree(deepened(partition, height)), strategy)


@pytest.mark.parametrize(
    ("levels", "bits"), [([TRIANGLES], 2.157790), ([HALVES], 2.630143), ([HALVES, TRIANGLES], 1.922496)]
)
def test_example_h(levels, bits):
    tree = incrse.Tree(levels)
    assert incrse.structural_entropy(example_h(), tree) == pytest.approx(bits, abs=1e-6)
    assert incrse.Tracker(example_h(), tree).entropy == pytest.approx(bits, abs=1e-6)


def test_triangles_within_halves_are_found():
    tree = incrse.find_tree(example_h())
    assert [sorted(nx.utils.groups(level).values(), key=min) for level in tree.levels] == [HALVES, TRIANGLES]


@pytest.mark.parametrize(("height", "bits"), [(2, 3.3525), (3, 2.9245), (4, 2.7575), (6, 2.7575)])
def test_karate_club(height, bits):
    graph = nx.Graph(nx.karate_club_graph().edges)
    tree = incrse.find_tree(graph, height)
    assert tree.height == height
    assert tree.entropy == pytest.approx(entropy(graph, paths(incrse.Tree(tree.levels))), abs=1e-9)
    assert tree.entropy < bits
    assert incrse.Tracker(graph, height=height).tree == tree == incrse.Tracker(graph, tree).tree


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ([TRIANGLES, HALVES], "do not nest"),
        ([{1: 0, 2: 1}, {1: "a", 2: "a"}], "group 'a' of level 1 lies in both"),
        ([{1: 0, 2: 0}, {1: 0}], "node 2 is on only one"),
        ([], "at least one level"),
        ({1: 0}, "list of levels"),
        ([{1: [0]}], "id of its group"),
    ],
)
def test_levels_that_make_no_tree_are_refused(levels, message):
    with pytest.raises(incrse.InputError, match=message):
        incrse.Tree(levels)


@pytest.mark.parametrize("height", [1, 7, 2.5, "3"])
def test_bad_heights_are_refused(height):
    for call in (incrse.find_tree, incrse.Tracker):
        with pytest.raises(incrse.InputError, match="height must be a whole number from 2 to 6"):
            call(example_h(), height=height)


def test_a_tree_brings_its_height_and_a_partition_becomes_the_top():
    with pytest.raises(incrse.InputError, match="has height 3"):
        incrse.Tracker(example_h(), incrse.Tree([HALVES, TRIANGLES]), height=2)
    tracker = incrse.Tracker(example_h(), HALVES, height=3)
    assert tracker.communities == dict(enumerate(HALVES))
    assert tracker.entropy == pytest.approx(1.922496, abs=1e-6)
    loaded = incrse.load([example_h()] * 2, partition=incrse.Tree([HALVES, TRIANGLES]))
    assert incrse.track(loaded).steps[1].entropy == pytest.approx(1.922496, abs=1e-6)


def test_a_tree_as_a_table_and_as_a_graph():
    tree = incrse.Tree([{0: "x", 1: "x", (0, 0): "y"}, {0: 0, 1: 1, (0, 0): 2}])
    assert tree.to_frame().to_dict("list") == {"node": [0, 1, (0, 0)], "level_0": ["x", "x", "y"], "level_1": [0, 1, 2]}
    graph = tree.to_networkx()
    assert nx.is_arborescence(graph) and len(graph) == 1 + 2 + 3 + 3
    path = nx.shortest_path(graph, graph.graph["root"], 1)
    assert [(graph.nodes[at]["id"], graph.nodes[at]["size"]) for at in path[:-1]] == [(None, 3), ("x", 2), (1, 1)]


def test_adaptive_takes_a_whole_group_to_another_parent():
    cliques = [set(range(first, first + 4)) for first in range(0, 20, 4)]
    graph = nx.Graph([pair for clique in cliques for pair in combinations(clique, 2)])
    graph.add_edges_from(reference.edges_of("0-4 1-5 2-8 6-9 12-16 13-17"))
    tracker = incrse.Tracker(graph, incrse.Tree([[set(range(12)), set(range(12, 20))], cliques]), "adaptive")
    before = tracker.tree.levels[1]
    step = tracker.update(add=[(8, 14), (9, 15), (10, 18), (11, 19)], remove=[(2, 8), (6, 9)])
    assert step.moves == [] and tracker.tree.levels[1] == before
    assert step.operations == [("trade", 0, 1, [8, 9, 10, 11])]
    assert step.shift_gain > 0


@pytest.mark.parametrize(("weight", "merges"), [(1.4, False), (4, True)])
def test_groups_at_the_top_merge_only_for_a_clear_gain(weight, merges):
    graph = nx.disjoint_union_all([nx.complete_graph(5)] * 4)
    cliques = [set(range(first, first + 5)) for first in range(0, 20, 5)]
    tracker = incrse.Tracker(graph, incrse.Tree([cliques, cliques]), "adaptive")
    tracker.update(add=[(0, 5, weight / 2), (1, 6, weight / 2)])
    reference.apply(graph, [(0, 5, weight / 2), (1, 6, weight / 2)])
    apart, merged = (
        entropy(graph, paths(incrse.Tree([top, cliques]))) for top in (cliques, [set(range(10)), *cliques[2:]])
    )
    share = nx.volume(graph, cliques[0], "weight") / nx.volume(graph, graph, "weight")
    assert apart > merged and (apart - merged > share / 4) == merges
    assert len(tracker.communities) == 4 - merges


@pytest.mark.parametrize("strategy", [*STRATEGIES, "recompute"])
@pytest.mark.parametrize("height", [3, 5])
def test_a_run_replays_the_tree_of_every_step(strategy, height):
    for seed in range(3):
        run = random_run(seed, strategy.replace("recompute", "naive"), height)
        if strategy == "recompute":
            run = incrse.recompute(run.graph, ["entropy", "leiden", "sem"][seed], height=height)
        table = run.memberships()
        for at, step in enumerate(run.steps):
            tree = incrse.Tree(run.tree(at).levels)
            assert step.entropy == pytest.approx(entropy(run.graph.snapshot(at), paths(tree)), abs=1e-9)
            assert reference.labels(run.communities(at, level=-1)) == tree.levels[-1]
            rows = table[table["snapshot"] == at].to_numpy().tolist()
            assert {node: tuple(path) for _, node, *path in rows} == paths(tree)
            if strategy == "adaptive" and at:
                bits = [round_.entropy for round_ in record_of(step).rounds if round_.kind != "place"]
                assert (np.diff(bits[max(step.iterations - 1, 0) :]) < 1e-12).all(), "reoptimising did harm"


@pytest.mark.parametrize("strategy", ["shift", "adaptive"])
def test_a_case_with_a_tree_replays_and_shows_true_scores(strategy, tmp_path):
    run, checked = random_run(1, strategy, 4), 0
    for at in range(1, len(run)):
        incrse.save(incrse.Case.from_run(run, at), tmp_path / "case.json")
        case = incrse.Case.load(tmp_path / "case.json")
        again = case.run()
        assert paths(again.tree(1)) == {str(node): path for node, path in paths(run.tree(at)).items()}
        graph, label, diagnosis = again.graph.snapshot(1), paths(again.tree(1)), incrse.diagnose(case)
        path_of = {path[-1]: path for path in label.values()}
        for node in list(graph)[:8]:
            for row in diagnosis.scores(node, len(record_of(again.steps[1]).rounds) + 1).itertuples():
                change = entropy(graph, label | {node: path_of[row.community]}) - entropy(graph, label)
                assert row.entropy_change == pytest.approx(change, abs=1e-9)
                checked += not row.own
    assert checked > 20


def test_the_stored_case_with_a_tree_opens_and_a_broken_tree_does_not(tmp_path):
    stored = ROOT / "tests" / "stored" / "case-2.json"
    run = incrse.Case.load(stored).run()
    assert run.steps[0].entropy == pytest.approx(1.922496, abs=1e-6)
    assert run.tree(0).levels[1] == {str(node): 2 + node // 3 for node in range(12)}
    for parents in ({"2": 0}, {"2": 0, "3": 2, "4": 1, "5": 1}, {"2": 0, "3": 0, "4": 1, "5": 1, "1": 1}):
        (tmp_path / "case.json").write_text(json.dumps(json.loads(stored.read_text()) | {"parents": parents}))
        with pytest.raises(incrse.InputError, match="do not make a tree of height 3"):
            incrse.Case.load(tmp_path / "case.json")
