"""Hindsight, and the rows of each span, against their definitions on whole snapshots."""

import networkx as nx
import pytest

import incrse
from incrse.graph.hindsight import hindsight_fits, hindsight_size
from incrse.graph.update_threshold import hold_back
from tests.graph.test_fading import KINDS, table, weights


def by_definition(spans, half_lives_a_span):
    snapshots = []
    for now in range(len(spans)):
        near = [at for at in range(len(spans)) if abs(now - at) * half_lives_a_span < 7 - 1e-9]
        present = {node for at in near if at <= now for pair in spans[at] for node in pair}
        sums = {}
        for at in near:
            for pair, weight in spans[at].items():
                if present.issuperset(pair):
                    sums[pair] = sums.get(pair, 0) + weight * 2 ** -(abs(now - at) * half_lives_a_span)
        snapshots.append(sums)
    return snapshots


def about(snapshots):
    return [pytest.approx(snapshot, rel=1e-11) for snapshot in snapshots]


def span_rows(graph):
    rows = (zip(*graph.span_rows(at), strict=True) for at in range(len(graph)))
    return [{(graph.nodes[u], graph.nodes[v]): weight for u, v, weight in own} for own in rows]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("directed", [False, True])
def test_hindsight_follows_the_definition(kind, directed):
    for seed, half_life in enumerate([0.2, 2, 30]):
        rows, cut = table(kind, seed, 60), {"every": 2, "directed": directed}
        spans = weights(incrse.load(rows, window=2, **cut))
        graph = incrse.load(rows, half_life=half_life, hindsight=True, **cut)
        expected = by_definition(spans, 2 / half_life)
        assert weights(graph) == about(expected)
        assert span_rows(graph) == about(spans)
        assert sum(map(len, expected)) <= hindsight_size(graph.without_hindsight)

        busy = incrse.load(rows, half_life=half_life, hindsight=True, skip_empty=True, **cut)
        assert weights(busy) == about(expected[graph.labels.index(label)] for label in busy.labels)


def test_hindsight_over_many_snapshots_and_weights_far_apart():
    rows = [("a", "b", time, 1e30 if time == 5 else 1.0) for time in range(600)]
    graph = incrse.load(rows, time=3, weights=4, every="time", half_life=2, hindsight=True)
    assert weights(graph) == about(by_definition([{("a", "b"): row[3]} for row in rows], 0.5))
    assert hindsight_size(graph.without_hindsight) == 600


def test_span_rows_of_every_kind_of_graph():
    rows = table("weights", 1)
    spans = weights(incrse.load(rows, every=2, window=2))
    for memory in ({}, {"window": 2}, {"half_life": 3}):
        assert span_rows(incrse.load(rows, every=2, **memory)) == about(spans)
    assert span_rows(incrse.load([nx.Graph([("a", "b")])] * 2)) == [{("a", "b"): 1}] * 2


def test_span_rows_survive_what_is_done_to_a_graph_with_hindsight():
    rows, cut = table("weights", 2), {"every": 2, "half_life": 3}
    graph, faded = incrse.load(rows, hindsight=True, **cut), incrse.load(rows, **cut)
    assert span_rows(graph.head(9)) == about(span_rows(faded)[:9])
    assert span_rows(incrse.load(rows, hindsight=True, directed=True, **cut).undirected()) == about(span_rows(faded))
    held, waiting = hold_back(graph, 0.9)
    assert waiting and not any(span_rows(held)[at] for at in waiting)
    largest = incrse.load(table("weights", 3, 12), hindsight=True, largest_component=True, **cut)
    assert largest.without_hindsight.nodes == largest.nodes
    assert all(own.keys() <= whole.keys() for own, whole in zip(span_rows(largest), weights(largest), strict=True))


def test_hindsight_is_refused_past_the_limit_and_without_a_half_life(monkeypatch):
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    rows = [(f"a{time}", f"b{time}", time) for time in range(200)]
    assert not hindsight_fits(incrse.load(rows, time=3, every=1, half_life=100))
    with pytest.raises(incrse.InputError, match="40,000 edges, and the limit is 20,000"):
        incrse.load(rows, time=3, every=1, half_life=100, hindsight=True)
    with pytest.raises(incrse.InputError, match="needs --half-life"):
        incrse.load(rows, hindsight=True)


def test_hindsight_with_nearest_and_largest_component_saves_and_opens(tmp_path):
    # Only with hindsight is c nearer to b than to d.
    rows = [("a", "b", 0, 9), ("c", "d", 0, 2), ("d", "e", 0, 3), ("b", "c", 1, 8), ("a", "b", 1, 9), ("a", "f", 0, 1)]
    cut = {"time": 3, "weights": 4, "half_life": 1, "hindsight": True, "nearest": 1, "largest_component": True}
    graph = incrse.load(rows, **cut)
    assert graph.without_hindsight.nodes == graph.nodes == list("abcf")
    incrse.save(graph, tmp_path / "events.csv")
    assert span_rows(incrse.load(tmp_path / "events.csv")) == about(span_rows(graph))
