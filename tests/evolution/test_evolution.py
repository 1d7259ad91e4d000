from collections import Counter
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from benchmarks.planted import planted
from incrse import charts, evolution
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.membership_confidence import UNSURE


@pytest.fixture(scope="module")
def run():
    """Node 3 goes over to the other side, and node 7 arrives."""
    first = nx.Graph([*nx.complete_graph(4).edges, (3, 4), (4, 5), (4, 6), (5, 6)])
    second = nx.Graph([*(set(first.edges) - {(0, 3), (1, 3)}), (3, 5), (3, 6), (7, 0)])
    sides = {node: int(node > 3) for node in first}
    return incrse.track(incrse.load([first, second], groups=sides), sides)


def test_the_table_of_a_snapshot(run):
    table = evolution.communities(run, 0)
    assert table[["community", "size", "volume", "cut"]].to_numpy().tolist() == [[0, 4, 13, 1], [1, 3, 7, 1]]
    assert (table["bits"].sum(), table["share"].sum()) == pytest.approx((1.943686, 1), abs=1e-6)


def test_flows_turnover_and_history(run):
    assert evolution.flows(run).query("snapshot == 1").to_numpy().tolist() == [
        [1, -1, 0, 1],
        [1, 0, 0, 3],
        [1, 0, 1, 1],
        [1, 1, 1, 3],
    ]
    assert evolution.turnover(run).iloc[1].tolist() == [1, 1, 1 / 7]
    assert evolution.history(run, 3).to_numpy().tolist() == [[0, 0, 4], [1, 1, 4]]
    assert evolution.events(run).empty


def test_agreement_by_hand(run):
    table = evolution.agreement(run)
    # The table of counts is [[3, 1], [0, 3]]: 6 agreeing pairs, 9 and 9 within groups, and 21 pairs in all.
    assert table["ari"].tolist() == pytest.approx([1, (6 - 81 / 21) / (9 - 81 / 21)])
    assert table["nmi"].tolist() == pytest.approx([1, 0.521641 / 0.985228], abs=1e-5)


@pytest.fixture(scope="module")
def nested():
    """Four triangles, in two halves."""
    graph = nx.Graph([(2, 3), (1, 4), (5, 6), (8, 9), (7, 10)])
    for first in range(0, 12, 3):
        nx.add_cycle(graph, range(first, first + 3))
    tree = incrse.Tree([{node: node // 6 for node in graph}, {node: node // 3 for node in graph}])
    return incrse.track(incrse.load([graph, graph], groups={node: "wxyz"[node // 3] for node in graph}), tree)


def test_the_tables_reach_every_level(nested):
    top, lowest = (evolution.communities(nested, level=level) for level in (0, -1))
    assert (top["size"].tolist(), lowest["size"].tolist()) == ([6, 6], [3] * 4)
    assert top["bits"].sum() == pytest.approx(1.922496, abs=1e-6)
    # Each half has a cut of 1 and a volume of 17, of 34.
    assert top["bits"].sum() - lowest["bits"].sum() == pytest.approx(2 / 34)
    assert evolution.agreement(nested, level=1)["ari"][0] == 1 > evolution.agreement(nested)["ari"][0]
    assert evolution.flows(nested, level=1).query("snapshot == 1")["nodes"].tolist() == [3] * 4
    assert evolution.history(nested, 0, level=1)["size"].tolist() == [3, 3]
    with pytest.raises(incrse.InputError, match="level"):
        evolution.events(nested, level=2)


@pytest.mark.parametrize("shape", ["icicle", "sunburst"])
def test_the_tree_is_drawn_by_its_bits(nested, shape):
    (cells,) = charts.tree(nested, shape=shape).data
    assert sum(cells.values) == pytest.approx(1.922496, abs=1e-6)
    label = dict(zip(cells.ids, cells.labels, strict=True))
    parents = {name: label.get(parent) for name, parent in zip(cells.labels, cells.parents, strict=True)}
    assert parents == {
        "all": None,
        "w + x": "all",
        "y + z": "all",
        "w": "w + x",
        "x": "w + x",
        "y": "y + z",
        "z": "y + z",
    }


def test_groups_are_named_after_their_leading_members():
    graph = nx.Graph([("Ash", "a"), ("Ash", "b"), ("Ash", "Birch"), ("Birch", "c"), ("<b>", "x"), ("<b>", "y")])
    run = incrse.track(incrse.load([graph]), [{"Ash", "Birch", *"abc"}, {"<b>", *"xy"}])
    assert sorted(names_of_groups(run).values()) == ["<b> & x", "Ash & Birch"]
    assert "<b>" not in charts.alluvial(run).to_json().replace("\\u003c", "<").replace("\\u003e", ">")


def test_parts_of_one_known_group_get_names_of_their_own():
    graph = nx.disjoint_union(nx.star_graph(5), nx.star_graph(2))
    run = incrse.track(incrse.load([graph], groups=dict.fromkeys(graph, "red")), [set(range(6)), {6, 7, 8}])
    assert sorted(names_of_groups(run).values()) == ["red", "red (node 6)"]


def test_the_term_shows_dates_and_a_choice_of_known_groups():
    run = incrse.track(incrse.generate("term"), strategy="adaptive", height=3)
    assert charts.turnover(run).layout.xaxis.labelalias["5"] == "8 Sep 2025"  # the weekend is skipped
    assert evolution.agreement(run, grouping="class").equals(evolution.agreement(run))
    assert evolution.agreement(run, grouping="year")["ari"].mean() < evolution.agreement(run)["ari"].mean()


def test_the_general_band_holds_the_local_difference_and_does_not_squash_it():
    run = incrse.track(incrse.generate("term"))
    traces = {trace.name: trace for trace in reversed(charts.local_difference(run).data)}
    band, difference = traces["general bounds"], np.array(traces["ΔL"].y[1:])
    assert ((band.base[1:] <= difference + 1e-12) & (difference <= band.base[1:] + band.y[1:] + 1e-12)).all()
    assert band.yaxis != traces["ΔL"].yaxis


def test_a_fixed_group_is_called_by_its_label():
    run = incrse.track(incrse.load([nx.barbell_graph(4, 0)]), fixed={0: "Left bank", 7: 2})
    assert sorted(evolution.communities(run)["name"]) == ["2", "Left bank"]


def test_a_node_is_found_by_its_number_though_it_was_read_as_text():
    run = incrse.track(incrse.load(pd.DataFrame({"source": [1, 2], "target": [2, 3]})))
    assert evolution.history(run, 1).equals(evolution.history(run, "1"))
    assert len(charts.history(run, 1).data[0].x) == 1
    with pytest.raises(incrse.InputError, match="no node 4"):
        evolution.history(run, 4)


def test_confidence_by_hand():
    """Two cliques of five. Node 10 has two edges into each, and node 11 hangs on one."""
    graph = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5))
    graph.add_edges_from([(10, 0), (10, 1), (10, 5), (10, 6), (11, 9)])
    run = incrse.track(incrse.load([graph]), [{*range(5), 10}, {*range(5, 10), 11}])
    table = evolution.confidence(run).set_index("node")
    assert table.loc[10, "second"] == table.loc[9, "community"] and pd.isna(table.loc[2, "second"])
    # With n edges and no rival the probability is 1 − 2^−(n + 1). The second group's volume is 24, and node 9 has 5.
    assert table.loc[11, "confidence"] == pytest.approx(0.75 * (0.9 + 0.1 * (5 / 24) ** 0.5))
    assert table.loc[10, "confidence"] == pytest.approx(0.5, abs=0.1)
    assert set(table.index[table["confidence"] < UNSURE]) == {10, 11}
    firmness = evolution.communities(run).set_index("community")["firmness"]
    assert firmness.to_dict() == pytest.approx(table.groupby("community")["confidence"].mean().to_dict())


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("follow", [partial(incrse.track, strategy="adaptive"), incrse.recompute])
def test_the_tables_agree_with_the_memberships_as_nodes_come_and_go(follow, level):
    run = follow(planted(60, 4, 2, (4,), times=10).load(window=2), height=3)
    wide = run.memberships(level=level).pivot(index="snapshot", columns="node", values="community").fillna(-1)
    wide = np.vstack([np.full(wide.shape[1], -1), wide.to_numpy(int)])
    flows = Counter((at, *pair) for at in range(len(run)) for pair in zip(wide[at], wide[at + 1], strict=True))
    expected = sorted([*key, count] for key, count in flows.items() if key[1:] != (-1, -1))
    assert evolution.flows(run, level=level).to_numpy().tolist() == expected
    both = (wide[:-1] >= 0) & (wide[1:] >= 0)
    shares = (both & (wide[:-1] != wide[1:])).sum(axis=1) / np.maximum(both.sum(axis=1), 1)
    assert evolution.turnover(run, level=level)["share"].tolist() == pytest.approx(shares)
    changes = {(at, group) for at in range(1, len(run)) for group in set(wide[at]) ^ set(wide[at + 1]) if group >= 0}
    assert (
        set(evolution.events(run, level=level)[["snapshot", "community"]].itertuples(False, None)) == changes != set()
    )
