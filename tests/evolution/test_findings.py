import re
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from benchmarks.planted import planted
from incrse import evolution
from incrse.base.arrays import make_edges
from incrse.evolution.change_points.online import Watcher
from incrse.evolution.findings import sentences
from incrse.evolution.null_model import rewired

CUTS = {"windows": {"window": 1}, "sliding": {"window": 4}, "fading": {"half_life": 3}, "piling up": {}}
KINDS = {
    "small": {"nodes": 60, "groups": 3, "degree": 6},
    "sparse": {"nodes": 300, "groups": 6, "degree": 2},
    "uneven": {"nodes": 200, "groups": 4, "degree": 6, "uneven": True},
    "lasting": {"nodes": 200, "groups": 5, "degree": 8, "renewed": 0.05},
}


def turns(graph, **settings):
    return evolution.turning_points(incrse.track(graph, **settings))["snapshot"].tolist()


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_reshuffle_is_found_and_nothing_else(kind, cut):
    found = turns(planted(**KINDS[kind], changes=(7, 14), times=20).load(**CUTS[cut]))
    assert found == pytest.approx([7, 14], abs=1)


@pytest.mark.parametrize("cut", CUTS)
def test_a_reshuffle_of_everyone_is_found_at_once_also_by_a_watcher(cut):
    run = incrse.track(planted(200, 5, 8, (8,), times=12, share=0.8).load(**CUTS[cut]))
    watcher = Watcher()
    assert [at for at, step in enumerate(run.steps) if watcher.see(step, partial(run.graph.edges, at))[1]] == [8]
    assert evolution.turning_points(run)["snapshot"].tolist() == [8]


@pytest.mark.parametrize("cut", CUTS)
def test_a_run_without_change_has_no_turning_point(cut):
    assert turns(planted(150, 5, 6, (), times=60, seed=1).load(**CUTS[cut])) == []


def test_neither_a_busier_time_nor_rising_noise_is_a_turning_point():
    rows = planted(200, 5, 12, (), times=20).rows
    rows = rows[(rows["time"] % 5 == 0) | (np.random.default_rng(0).random(len(rows)) < 0.3)]
    assert turns(incrse.load(rows, every=1, window=1)) == []
    assert turns(incrse.generate("noise")) == []


def test_a_change_in_the_weights_alone_is_found():
    rows = planted(60, 3, 30, (6,), times=12).rows.assign(weight=1.0)
    every_pair = pd.DataFrame(
        [(u, v, t, 0.1) for u in range(60) for v in range(u) for t in range(12)], columns=rows.columns
    )
    graph = incrse.load(pd.concat([rows, every_pair]), every=1, window=1)
    assert len(graph.edges(0).u) == len(graph.edges(-1).u) == 60 * 59 / 2
    assert turns(graph) == [6]


def test_the_strategy_and_height_change_no_turning_point():
    graph = planted(120, 4, 6, (5,), times=10).load(half_life=2)
    runs = [incrse.track(graph, strategy=name, height=3) for name in ("naive", "shift", "sequential", "adaptive")]
    tables = [evolution.turning_points(run) for run in [*runs, incrse.recompute(graph)]]
    assert {(*table["snapshot"], *table["score"]) for table in tables} == {(5, tables[0]["score"][0])}


@pytest.mark.parametrize("renewed", [1, 0.05])
def test_the_summary_names_nodes_that_moved(renewed):
    contacts = planted(200, 5, 10, (5,), times=8, renewed=renewed)
    (summary,) = evolution.turning_points(incrse.track(contacts.load(window=1)))["summary"]
    named = list(map(int, re.findall(r"\d+", summary)[:3]))
    assert (contacts.groups[4][named] != contacts.groups[5][named]).all()


def test_the_summary_names_the_groups_that_traded_members():
    before = nx.ring_of_cliques(5, 12)
    after = nx.relabel_nodes(before, {2: 14, 3: 15, 4: 16, 5: 17, 14: 2, 15: 3, 16: 4, 17: 5})
    graph = incrse.load([before] * 3 + [after] * 2, groups={node: "VWXYZ"[node // 12] for node in before})
    (turn,) = evolution.turning_points(incrse.track(graph, strategy="naive")).itertuples()
    assert (turn.snapshot, [name for name in "VWXYZ" if name in turn.summary]) == (3, ["V", "W"])


@pytest.mark.parametrize(
    "cut",
    [{"every": "1h", "window": "1h"}, {"every": "1h", "half_life": "1d"}, {"every": "30min", "half_life": "2h"}, {}],
)
def test_the_school_has_lunch_on_both_days(public_data, cut):
    run = incrse.track(incrse.load(public_data / "contacts/primaryschool.csv.gz", **cut))
    hours = np.array([float(label.split()[-1]) / 3600 for label in evolution.turning_points(run)["label"]])
    assert all(((noon < hours) & (hours < noon + 2.2)).any() for noon in (12, 36))
    assert len(hours) <= 8


def test_a_watcher_needs_only_the_past_and_goes_on_from_its_state():
    run = incrse.track(planted(200, 5, 6, (8, 50), times=60).load(window=2))
    whole, resumed, sizes = Watcher(), Watcher(), []
    flagged = []
    for at, step in enumerate(run.steps):
        resumed = Watcher(resumed.state())
        seen = [watcher.see(step, partial(run.graph.edges, at)) for watcher in (whole, resumed)]
        np.testing.assert_equal(*seen)
        flagged += [at] * seen[0][1]
        sizes.append(len(whole.state()["u"]))
    assert flagged == [8, 50]
    assert sizes[25] == sizes[49]
    with pytest.raises(incrse.InputError, match="damaged"):
        Watcher(whole.state() | {"v": np.zeros(1, np.int64)})


def test_rewiring_keeps_degrees_and_weights_and_little_else():
    u, v = np.array(nx.ring_of_cliques(20, 6).edges).T
    edges = make_edges(np.minimum(u, v), np.maximum(u, v), np.arange(1.0, len(u) + 1))
    new = rewired(edges, np.random.default_rng(0))
    graph = nx.Graph(zip(new.u.tolist(), new.v.tolist(), strict=True))
    assert dict(graph.degree) == dict(nx.ring_of_cliques(20, 6).degree)
    assert sorted(new.weight) == edges.weight.tolist()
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
    assert list(evolution.turning_points(run)) == ["snapshot", "score", "summary", "label"]
    assert "no turning point" in sentences(run)[-1]
    assert not evolution.significance(run, 1).better_than_chance
    with pytest.raises(incrse.InputError, match="no edges"):
        evolution.significance(run, 2)
