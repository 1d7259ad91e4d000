import networkx as nx
import numpy as np
import pytest

import incrse
from incrse import charts, evolution
from incrse.evolution.naming import names_of_groups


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
    assert charts.turnover(run).layout.xaxis.labelalias["5"] == "5<br>2025-09-09"  # the Monday after a weekend ends
    assert evolution.agreement(run, grouping="class").equals(evolution.agreement(run))
    assert evolution.agreement(run, grouping="year")["ari"].mean() < evolution.agreement(run)["ari"].mean()


def test_the_general_band_holds_the_local_difference_and_does_not_squash_it():
    run = incrse.track(incrse.generate("term"))
    traces = {trace.name: trace for trace in reversed(charts.local_difference(run).data)}
    band, difference = traces["general bounds"], np.array(traces["ΔL"].y[1:])
    assert ((band.base[1:] <= difference + 1e-12) & (difference <= band.base[1:] + band.y[1:] + 1e-12)).all()
    assert band.yaxis != traces["ΔL"].yaxis
