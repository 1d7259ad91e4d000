import re
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from benchmarks.planted import planted, with_names_swapped, with_two_groups_mixed
from incrse import evolution
from incrse.base.arrays import make_edges
from incrse.evolution.change_points.detection import detect
from incrse.evolution.change_points.online import OnlineDetector, keys_of
from incrse.evolution.change_points.score import compare

CUTS = {"fading": {"half_life": 3}, "sliding": {"window": 4}, "piling up": {}}
KINDS = {
    "small": {"nodes": 60, "groups": 3, "degree": 6},
    "sparse": {"nodes": 300, "groups": 6, "degree": 2},
    "uneven": {"nodes": 200, "groups": 4, "degree": 6, "uneven": True},
    "lasting edges": {"nodes": 200, "groups": 5, "degree": 8, "renewed": 0.05},
}


def changes(graph):
    """Whether each change point lasts, by its snapshot."""
    return {at: change.lasting for at, change in detect(graph).changes.items()}


def by_span(rows):
    return incrse.load(rows, every=1, window=1)


# Small groups that pile up without weights soon run out of new pairs, and later changes can then be missed.
@pytest.mark.parametrize(("kind", "cut"), [pair for pair in product(KINDS, CUTS) if pair != ("small", "piling up")])
def test_each_reshuffle_is_found_at_its_own_snapshot_and_lasts(kind, cut):
    assert changes(planted(**KINDS[kind], changes=(6, 12), times=16).load(**CUTS[cut])) == {6: True, 12: True}


@pytest.mark.parametrize("hindsight", [False, True])
@pytest.mark.parametrize("half_life", [0.5, 10])
def test_neither_fading_nor_hindsight_changes_the_answer(half_life, hindsight):
    contacts = planted(120, 4, 6, (5,), times=9)
    plain, faded = (
        evolution.turning_points(incrse.track(contacts.load(**cut), strategy="naive"))
        for cut in ({"window": 1}, {"half_life": half_life, "hindsight": hindsight})
    )
    assert plain["snapshot"].tolist() == faded["snapshot"].tolist() == [5]
    assert faded["score"][0] == pytest.approx(plain["score"][0], rel=1e-3)


def test_the_strategy_and_height_change_no_turning_point():
    graph = planted(120, 4, 6, (3,), times=6).load(half_life=2)
    runs = [incrse.track(graph), incrse.track(graph, strategy="adaptive", height=3), incrse.recompute(graph)]
    tables = [evolution.turning_points(run) for run in runs]
    assert list(tables[0]) == ["snapshot", "score", "summary", "label", "lasting"]
    assert {(*table["snapshot"], *table["score"]) for table in tables} == {(3, tables[0]["score"][0])}


def test_a_list_of_growing_graphs_is_read_by_what_each_adds():
    graph = planted(200, 5, 8, (5,), times=8).load()
    assert changes(incrse.load([graph.snapshot(at) for at in range(len(graph))])) == {5: True}


def test_changes_in_two_snapshots_running_both_show():
    assert changes(planted(200, 5, 8, (5, 6), times=10).load(window=1)) == {5: True, 6: True}


def test_a_change_in_the_middle_of_a_span_shows_once():
    rows = planted(200, 5, 4, (11,), times=20).rows
    assert changes(by_span(rows.assign(time=rows["time"] // 2))) in ({5: True}, {6: True})


@pytest.mark.parametrize("together", [range(6), range(6, 12)], ids=["split", "merge"])
def test_a_split_and_a_merge_are_found(together):
    rows = with_two_groups_mixed(planted(200, 5, 8, (), times=12).rows, 40, together)
    assert changes(by_span(rows)) == {6: True}


def test_groups_that_fall_apart_at_once_are_a_change():
    rows, noise = (planted(200, 5, 8, (), times=10, inside=inside).rows for inside in (0.85, 0))
    assert list(changes(by_span(rows.where(rows["time"] < 5, noise)))) == [5]


@pytest.mark.parametrize("length", [1, 3])
def test_a_change_passes_if_the_groups_come_back(length):
    rows = planted(200, 5, 8, (12,), times=16).rows
    away = rows["time"].between(4, 3 + length)
    found = changes(by_span(rows.mask(away, with_names_swapped(rows, 0))))
    assert found == {4: False, 4 + length: False, 12: True}


def test_a_lasting_change_is_told_among_daily_breaks():
    rows = planted(200, 5, 8, (14,), times=28).rows
    found = changes(by_span(rows.mask(rows["time"] % 6 == 4, with_names_swapped(rows, 0))))
    assert [at for at, lasts in found.items() if lasts] == [14]
    assert found.keys() >= {4, 5, 22, 23}


def test_a_change_is_not_lost_to_a_sliver_of_a_span():
    rows = planted(200, 5, 16, (5,), times=10, share=0.4).rows
    rows = rows[(rows["time"] != 5) | (np.random.default_rng(0).random(len(rows)) < 0.1)]
    assert changes(by_span(rows)) in ({5: True}, {6: True})


@pytest.mark.parametrize(("nodes", "found"), [(12, {5: True}), (16, {5: True}), (30, {5: True}), (80, {})])
def test_three_movers_are_a_change_only_in_a_small_graph(nodes, found):
    before, after = (
        nx.Graph(pair for clique in np.split(np.arange(nodes), [cut]) for pair in combinations(clique.tolist(), 2))
        for cut in (nodes // 2, nodes // 2 - 3)
    )
    assert changes(incrse.load([before] * 5 + [after] * 5)) == found


def test_a_change_in_the_weights_alone_is_found():
    rows = planted(60, 3, 30, (4,), times=8).rows.assign(weight=1.0)
    pairs = pd.DataFrame([(u, v, t, 0.1) for u in range(60) for v in range(u) for t in range(8)], columns=rows.columns)
    graph = by_span(pd.concat([rows, pairs]))
    assert len(graph.edges(0).u) == len(graph.edges(-1).u) == 60 * 59 / 2
    assert changes(graph) == {4: True}


@pytest.mark.parametrize("cut", CUTS)
def test_a_run_without_change_has_no_change_point(cut):
    assert changes(planted(150, 5, 6, (), times=30, seed=1).load(**CUTS[cut])) == {}


def test_a_busier_time_heavy_weights_and_rising_noise_are_no_change():
    rows, random = planted(200, 5, 12, (), times=12).rows, np.random.default_rng(0)
    assert changes(by_span(rows[(rows["time"] % 5 == 0) | (random.random(len(rows)) < 0.3)])) == {}
    assert changes(by_span(rows.assign(weight=random.lognormal(0, 2, len(rows))))) == {}
    assert changes(incrse.generate("noise")) == {}


@pytest.mark.parametrize("seed", range(3))
def test_members_that_only_drift_make_no_change_point(seed):
    assert changes(incrse.generate("drift", seed=seed)) == {}


def test_without_change_the_mean_is_0_and_the_deviation_is_that_between_samples():
    graph = planted(200, 5, 8, (), times=120).load(window=1)
    pairs = [compare(graph.edges(at), graph.edges(at + 1)) for at in range(0, len(graph), 2)]
    means, deviation = [pair.moved.mean() for pair in pairs], np.mean([pair.deviation for pair in pairs])
    assert abs(np.mean(means)) < deviation
    assert np.std(means) == pytest.approx(deviation, rel=0.35)


def test_nodes_with_two_partners_in_both_are_judged_from_the_mean_of_their_old_ones():
    old = make_edges([7, 7, 8, 8, 9], [8, 9, 7, 9, 5], [1, 4, 2, 1, 1])
    new = make_edges([7, 7, 8, 9], [5, 8, 7, 5])
    found = compare(old, new)
    position = dict(zip(found.nodes.tolist(), found.positions, strict=True))
    assert found.nodes[found.judged].tolist() == [7]
    assert found.origin[0] == pytest.approx((3 * position[8] + 4 * position[9]) / 7, abs=1e-6)


@pytest.mark.parametrize("inside", [0.95, 0.7, 0.1], ids=["tighter", "looser", "dissolved"])
def test_the_score_is_that_of_the_manual(inside):
    before, after = (planted(40, 3, 5, (1,), times=2, inside=each).rows for each in (0.8, inside))
    spans = [rows.query(f"time == {at} and source != target") for at, rows in enumerate([before, after])]
    found = compare(*(make_edges(rows["source"], rows["target"]) for rows in spans))
    counts = np.zeros((2, 40, 40))
    for matrix, rows in zip(counts, spans, strict=True):
        np.add.at(matrix, (rows["source"], rows["target"]), 1)
    old, new = ((matrix + matrix.T)[np.ix_(found.nodes, found.nodes)] for matrix in counts)
    judged, x = ((old > 0).sum(axis=1) > 1) & ((new > 0).sum(axis=1) > 1), found.positions
    old, new, p = (each[judged] / each[judged].sum(axis=1, keepdims=True) for each in (old, new, old + new))
    c, d, e = p @ x, (new - old) @ x, ((1 - (old**2).sum(axis=1)) * (1 - (new**2).sum(axis=1))) ** 2
    d -= max(e @ (d * c).sum(axis=1) / (e @ (c * c).sum(axis=1)), -0.4) * c
    chance = ((new - old) ** 2 * ((x - c[:, None]) ** 2).sum(axis=2)).sum(axis=1) / (1 - (p**2).sum(axis=1))
    moved = e * ((d * d).sum(axis=1) - chance)
    assert found.score == pytest.approx(np.minimum(moved, np.sort(moved)[-3]).sum() / len(x), abs=1e-6)


def test_the_same_edges_twice_score_0_and_too_few_are_not_compared():
    edges = make_edges(*np.array(nx.ring_of_cliques(4, 5).edges).T)
    assert compare(edges, edges).score == 0
    assert compare(edges, make_edges([0, 2], [1, 3])) is None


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


@pytest.mark.parametrize("cut", [{"every": "1h", "window": "1h"}, {"every": "20min", "half_life": "2h"}])
def test_the_school_has_lunch_on_both_days_and_it_passes(public_data, cut):
    graph = incrse.load(public_data / "contacts/primaryschool.csv.gz", **cut)
    found = changes(graph)
    hours = np.array([float(graph.labels[at].split()[-1]) / 3600 for at in found])
    assert all(((noon < hours) & (hours < noon + 1.5)).any() for noon in (12, 36))
    assert not any(found.values())


def test_college_football_has_its_realignments_in_seasons_running(public_data):
    folder = public_data / "known-groups/college_football"
    graph = incrse.load(folder / "edges.csv.gz", every=1, window=1)
    seasons = {1978 + at: lasts for at, lasts in changes(graph).items()}
    assert seasons.keys() >= {2012, 2023, *pd.read_csv(folder / "events.csv")["time"]}
    assert all(seasons.values())
    groups = pd.read_csv(folder / "groups.csv.gz").sort_values("time")
    former = groups.groupby("node")["group"].shift()
    assert seasons.keys() <= set(groups["time"][former.notna() & (former != groups["group"])])


def test_online_detection_needs_only_the_past_and_goes_on_from_its_state():
    graph = planted(200, 5, 6, (6, 24), times=26).load(window=1)
    whole, resumed, keys = OnlineDetector(), OnlineDetector(), keys_of(graph.nodes)
    flagged, sizes = [], []
    for at in range(len(graph)):
        resumed = OnlineDetector(resumed.state())
        seen = [detector.add(graph.edges(at), keys) for detector in (whole, resumed)]
        np.testing.assert_equal(*seen)
        flagged += [at] * seen[0][1]
        sizes.append(len(whole.state()["u"]))
    assert flagged == [6, 24]
    assert max(sizes) <= 8 * 600
    with pytest.raises(incrse.InputError, match="damaged"):
        OnlineDetector(whole.state() | {"v": np.zeros(1, np.int64)})


def test_a_state_in_the_released_form_keeps_its_rows():
    graph = planted(200, 5, 8, (1,), times=2).load(window=1)
    keys, (u, v, weight) = keys_of(graph.nodes), graph.edges(0)
    counts, scores = np.array([0, len(u), len(u), 200, 1]), np.array([-0.1, 0.0, 0.001, -0.002])
    detector = OnlineDetector({"u": keys[u], "v": keys[v], "weight": weight, "counts": counts, "scores": scores})
    assert detector.add(graph.edges(1), keys)[1]
