import networkx as nx
import pandas as pd
import pytest

import incrse
from incrse import evolution
from incrse.evolution import sentences
from incrse.evolution.null_model import Significance
from incrse.evolution.sentences import summary
from tests.evolution.leagues import league


def told(run):
    return " ".join(summary(run))


def test_who_moved_is_told_by_name_and_year():
    rows = league({4: {"Ash0": "Cedar", "Ash1": "Cedar"}, 6: {"Birch0": "Ash"}})
    groups = {team: team[:-1] for team in rows["source"]}
    run = incrse.track(incrse.load(rows, window=1, groups=groups), strategy="adaptive")
    assert sentences.of_switches(run) == ["Ash0 and Ash1 moved to Cedar in 2004.", "Birch0 moved to Ash in 2006."]
    assert told(run).startswith("In 2008, 32 nodes form 4 groups. The largest are Cedar")


def test_many_switches_are_counted_and_a_few_told():
    run = incrse.track(incrse.generate("term"), strategy="adaptive", height=3)
    table, (count, *parties) = evolution.switches(run), sentences.of_switches(run)
    assert count.startswith(f"{table['node'].nunique()} nodes moved to another group, {len(table)} times in all.")
    assert len(parties) == 7 and all(party.startswith("Node") for party in parties)
    assert sentences.of_turns(run) == "There are 2 lasting turning points, on 15 Sep 2025 and 29 Sep 2025."


def test_lasting_turning_points_lead_and_passing_ones_are_summed_up(monkeypatch):
    turns = {"snapshot": [1, 2, 5], "score": [0.9, 0.9, 0.1], "summary": ["Lunch.", "Class.", "News."]}
    turns = pd.DataFrame(turns).assign(lasting=[False, False, True])
    monkeypatch.setattr(sentences, "turning_points", lambda *_, **__: turns)
    said = told(incrse.track(incrse.load(league({}), window=1)))
    assert "1 lasting turning point, in 2005. After 2 passing changes, the first in 2001, the groups come back." in said
    assert "In 2005: News." in said and "Lunch" not in said


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([0, 1], "at snapshot 1"),
        ([70, 80], "at time 80"),
        ([1999, 2000], "in 2000"),
        (["2024-03-04", "2024-03-05"], "on 5 Mar 2024"),
    ],
)
def test_a_time_gets_the_words_that_suit_it(times, expected):
    rows = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": times})
    assert sentences.when(incrse.track(incrse.load(rows)), 1) == expected


def test_a_group_that_has_come_apart_is_told_with_the_cure():
    whole = nx.disjoint_union_all([nx.complete_graph(8)] * 3)
    parted = whole.copy()
    parted.remove_edges_from((u, v) for u in range(4) for v in range(4, 8))
    for snapshots in ([whole, parted], [whole, parted, whole]):
        graph, start = incrse.load(snapshots), {node: node // 8 for node in whole}
        said = told(incrse.track(graph, start))
        assert "At snapshot 1, the group" in said and "has come apart" in said and "adaptive mends" in said
        assert "come apart" not in told(incrse.track(graph, start, strategy="adaptive"))


def test_a_discovered_run_says_why_and_one_without_groups_tells_no_news():
    assert "Chosen for this data" in told(incrse.discover(league({}, seasons=2), window=1))
    said = told(incrse.discover([nx.gnm_random_graph(60, 300, 0)]))
    assert "no groups to speak of" in said and "moved" not in said and "largest" not in said


def test_poor_groups_in_a_structured_graph_are_told_from_a_random_graph():
    graph = nx.ring_of_cliques(8, 6)
    said = summary(incrse.track(incrse.load([graph]), {node: node % 4 for node in graph}))[0]
    assert said.startswith("The graph has real groups, which this run missed") and "discover" in said
    said = summary(incrse.track(incrse.load([nx.gnm_random_graph(60, 200, seed) for seed in range(2)])))
    assert said[0].startswith("The groups are no better than chance") and "moved" not in " ".join(said)


@pytest.mark.parametrize(
    ("saving", "afresh", "ending"), [(0.21, 0.2, "would need 24.0%."), (0.3, 0.2, "save only 20.0%.")]
)
def test_a_no_says_why_though_the_saving_is_above_chance(saving, afresh, ending):
    assert sentences.of_chance(Significance(saving, 0.2, 0.01, afresh, 20)).endswith(ending)


def test_nodes_that_only_fading_keeps_are_counted():
    rows = league({}, seasons=3)
    rows = rows[(rows["time"] < 2002) | (rows[["source", "target"]] < "C").all(axis=1)]
    run = incrse.track(incrse.load(rows, half_life=2))
    assert sentences.of_groups(run, 2).endswith("Of the 32, 16 are there only by their edges at other times.")
    assert "other times" not in sentences.of_groups(run, 1)


def test_a_group_has_its_id_only_beside_a_namesake():
    graph = nx.relabel_nodes(nx.ring_of_cliques(3, 4), lambda node: f"{'a' * 30 * (node < 8)}n{node}")
    said = sentences.of_groups(incrse.track(incrse.load([graph])), 0)
    assert said.count("…") == said.count("(#") == 2 and said.count("(4 nodes)") == 3


def test_graphs_with_next_to_nothing_in_them():
    run = incrse.track(incrse.load([nx.Graph(), nx.path_graph(2), nx.Graph(), nx.complete_graph(5)]))
    assert list(evolution.turning_points(run)) == ["snapshot", "score", "summary", "label", "lasting"]
    assert "no turning point" in told(run)
    assert evolution.switches(run).empty and evolution.confidence(run, 2).empty
    assert evolution.communities(run, 2).empty and len(evolution.nodes(run)) == 5
    assert not evolution.significance(run, 1).better_than_chance
    with pytest.raises(incrse.InputError, match="no edges"):
        evolution.significance(run, 2)


def test_a_group_is_not_called_after_a_member_that_has_left_it():
    rows = league({8: {"Ash0": "Birch"}})
    rows["weight"] = 1 + rows.isin(["Ash0"]).any(axis=1)
    run = incrse.track(incrse.load(rows, window=1), strategy="adaptive", coarseness=1)
    (left,) = evolution.switches(run)["source_name"]
    assert left.startswith("Ash") and "Ash0" not in left
