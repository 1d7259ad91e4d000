import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from benchmarks.planted import planted
from benchmarks.switches import area_under_roc, confidences, true_moves
from incrse import evolution
from incrse.evolution.node_switches import switches_of
from tests.evolution.leagues import league

CUTS = {"window": {"window": 1}, "fading": {"half_life": 2}, "hindsight": {"half_life": 2, "hindsight": True}}


def tracked(rows, **cut):
    return incrse.track(incrse.load(rows, **cut), strategy="adaptive", coarseness=1)


def found(run):
    return evolution.switches(run)[["node", "snapshot"]].to_numpy().tolist()


@pytest.mark.parametrize("cut", CUTS)
def test_moves_are_dated_by_their_rows_even_a_stay_of_one_season(cut):
    run = tracked(league({2: {"Ash0": "Birch"}, 3: {"Ash0": "Ash"}, 8: {"Elm3": "Cedar"}}), **CUTS[cut])
    assert found(run) == [["Ash0", 2], ["Ash0", 3], ["Elm3", 8]]
    table = evolution.switches(run)
    home = {node: group for group, nodes in run.communities(0).items() for node in nodes}
    assert table["source"].tolist() == [home["Ash1"], home["Birch1"], home["Elm1"]]
    assert table["target"].tolist() == [home["Birch1"], home["Ash1"], home["Cedar1"]]
    assert table["when"].tolist() == ["2002", "2003", "2008"] and (table["confidence"] > 0.9).all()


@pytest.mark.parametrize("cut", CUTS)
def test_a_merge_and_a_split_carry_nodes_along_without_a_switch(cut):
    merged, parted = ({f"Ash{number}": name for number in range(8)} for name in ("Birch", "Ash"))
    run = tracked(league({3: merged | {"Elm0": "Cedar"}, 8: parted}, seasons=14), **CUTS[cut])
    assert {"merge", "split"} <= set(evolution.events(run)["event"])
    assert found(run) == [["Elm0", 3]]


def test_flicker_is_left_out():
    run = tracked(planted(200, 5, 3, (), times=15).rows, window=1)
    assert evolution.turnover(run)["changed"].sum() > 500
    assert len(found(run)) <= 6


def test_planted_moves_are_found():
    graph = planted(200, 5, 6, (5, 10), times=15).load(half_life=1, hindsight=True)
    switches, moves = switches_of(incrse.track(graph, strategy="adaptive", coarseness=1)), true_moves(graph.groups)
    rows = set(zip(switches.node.tolist(), switches.snapshot.tolist(), strict=True))
    assert len(moves) == 80 and len(rows & moves) >= 0.9 * max(len(moves), len(rows))


def test_true_switches_have_more_confidence_than_false_ones():
    graph = planted(200, 5, 6, (5, 10), times=15).load(window=1)
    true, false = confidences(incrse.track(graph, strategy="adaptive", coarseness=1), graph.groups)
    assert area_under_roc(true, false) > 0.8 and np.median(false) < 0.75 < np.median(true)


def test_where_edges_pile_up_a_switch_is_when_the_run_shows_it():
    run = incrse.track(incrse.generate("migrate"))
    assert found(run) == run.moves()[["node", "snapshot"]].to_numpy().tolist() != []
    assert found(incrse.track(run.graph, strategy="naive")) == []


def test_college_football(public_data):
    folder = public_data / "known-groups" / "college_football"
    run = tracked(folder / "edges.csv.gz", half_life=0.5, hindsight=True)
    known = pd.read_csv(folder / "groups.csv.gz").groupby("time")
    moves = true_moves(run.graph.with_groups(*(year.set_index("node")["group"].to_dict() for _, year in known)).groups)
    switches = switches_of(run)
    rows = set(zip(switches.node.tolist(), switches.snapshot.tolist(), strict=True))
    assert len(moves) == 90 and len(rows & moves) >= max(0.85 * len(moves), 0.8 * len(rows))


@pytest.mark.parametrize(("half_life", "coarseness"), [("4h", 1), ("1h", -0.25)])
def test_hardly_anyone_switches_in_a_school(public_data, half_life, coarseness):
    """With the short memory, the run puts pupils who linger together at lunch into the class next to theirs."""
    rows = public_data / "contacts" / "primaryschool.csv.gz"
    graph = incrse.load(rows, every="1h", half_life=half_life, hindsight=True)
    run = incrse.track(graph, strategy="adaptive", coarseness=coarseness, seed=2)
    assert evolution.switches(run)["node"].nunique() <= 0.03 * len(run.graph.nodes)


def test_a_row_for_each_node():
    rows = league({6: {"Ash0": "Birch"}})
    rows = rows[~(rows["time"].isin([2000, 2003]) & rows.isin(["Ash0"]).any(axis=1))]
    run = tracked(rows, window=1)
    table = evolution.nodes(run).set_index("node")
    # It is there in 1 and 2, and from 4 to 8: five steps with it on both sides.
    assert table.loc["Ash0", "share":"last"].tolist() == pytest.approx([4 / 7, 1, 1 / 5, 1, 8])
    assert table.loc["Ash1", "share":"last"].tolist() == [1, 0, 0, 0, 8]
    assert table.loc["Ash0", "community"] == table.loc["Ash1", "community"]


def test_nodes_and_memberships_carry_names_and_attributes():
    graph = nx.barbell_graph(4, 0)
    for node, data in graph.nodes(data=True):
        data.update(
            label=f"Pupil {node}", side="ab"[node // 4], age=10.5 + node, share="xy"[node % 2], code=f"00{node}"
        )
    saved = io.BytesIO()
    nx.write_graphml(graph, saved)
    saved.seek(0)
    run = incrse.track(incrse.load(saved, groups="side"))
    memberships = run.memberships(names=True)
    assert list(memberships)[:5] == ["snapshot", "node", "community", "name", "community_name"]
    for table, share in ((evolution.nodes(run), "node_share"), (memberships, "share")):
        row = table.iloc[5]
        assert row[["name", "community_name", "side", "age", share, "code"]].tolist() == [
            "Pupil 5",
            "b",
            "b",
            15.5,
            "y",
            "005",
        ]
        assert "known_group" not in table


def test_promotions_are_found_where_smoothing_hides_them_from_the_run():
    down = {f"{name}{number}": to for name, to in (("Ash", "Birch"), ("Cedar", "Elm")) for number in (0, 1)}
    back = {team: team[:-1] for team in down}
    run = tracked(league({2: down, 3: back, 6: down, 7: back}), half_life=2, hindsight=True)
    assert not evolution.turnover(run)["changed"].any()
    assert len(found(run)) >= 14 and all(team in down and season in (2, 3, 6, 7) for team, season in found(run))


def test_a_small_league_in_which_a_third_go_up_or_down_each_season():
    """The two at each border trade places, and come straight back."""
    trades = {"Ash0": "Birch", "Ash1": "Birch", "Birch0": "Ash", "Birch1": "Ash", "Birch2": "Cedar", "Birch3": "Cedar"}
    trades |= {"Cedar0": "Birch", "Cedar1": "Birch", "Cedar2": "Elm", "Cedar3": "Elm", "Elm0": "Cedar", "Elm1": "Cedar"}
    back = {team: team[:-1] for team in trades}
    run = tracked(league({season: trades if season % 2 else back for season in range(1, 9)}), window=1)
    assert {team for team, _ in found(run)} == set(trades) and len(found(run)) >= 0.9 * 8 * len(trades)
