"""Fading, skipping and holding back, each against its definition on whole snapshots."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import incrse
from incrse.graph.update_threshold import hold_back
from tests import reference

KINDS = ["moments", "weights", "signs", "intervals"]


def table(kind, seed, rows=120):
    """Rows in bursts with long gaps between, from time 0 on."""
    rng = random.Random(seed)
    times = [0] + [rng.choice([0, 10, 40, 50, 90]) + rng.randrange(10) for _ in range(rows - 1)]
    frame = pd.DataFrame([rng.sample("abcdefgh", 2) for _ in times], columns=["source", "target"])
    frame["start" if kind == "intervals" else "time"] = times
    if kind != "moments":
        frame["weight"] = [rng.random() + 0.1 for _ in times]
    if kind == "signs":
        frame["op"] = [rng.choice("++-") for _ in times]
    if kind == "intervals":
        frame["end"] = [time + rng.randrange(8) for time in times]
    return frame


def weights(graph):
    """For each snapshot, the weight of each edge or arc."""
    key = tuple if graph.directed else lambda pair: tuple(sorted(pair))
    return [{key((u, v)): w for u, v, w in graph.snapshot(at).edges(data="weight")} for at in range(len(graph))]


def by_definition(spans, half_lives):
    """`half_lives` pass from each snapshot to the next."""
    now, idle, snapshots = {}, {}, []
    for own, passed in zip(spans, [0, *half_lives], strict=True):
        idle = {pair: idle[pair] + passed for pair in now} | dict.fromkeys(own, 0)
        now = {pair: now.get(pair, 0) * 2**-passed + own.get(pair, 0) for pair in idle if idle[pair] < 7 - 1e-9}
        snapshots.append(pytest.approx(now, rel=1e-12))
    return snapshots


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("directed", [False, True])
def test_faded_weights_follow_the_definition(kind, directed):
    for seed, half_life in enumerate([0.2, 2, 3, 30]):
        rows = table(kind, seed)
        spans = weights(incrse.load(rows, every=2, window=2, directed=directed))
        graph = incrse.load(rows, every=2, half_life=half_life, directed=directed)
        expected = by_definition(spans, [2 / half_life] * (len(spans) - 1))
        assert weights(graph) == expected
        for at in range(1, len(graph)):
            removed = expected[at - 1].expected.keys() - expected[at].expected.keys()
            assert len(graph.batch(at).u) == len(spans[at]) + len(removed)
        assert weights(graph.head(23)) == expected[:23]


def test_a_worked_example_with_uneven_spans(load):
    graph = load("source,target,time\na,b,0\na,b,0\nb,c,1\na,b,3\nc,d,8\n", half_life=1)
    assert weights(graph) == [
        {("a", "b"): 1},
        {("a", "b"): 0.5, ("b", "c"): 1},
        {("a", "b"): 1.125, ("b", "c"): 0.25},
        {("a", "b"): 1.125 / 32, ("c", "d"): 1},
    ]


def test_without_times_a_snapshot_is_one_unit():
    graphs = [nx.Graph([("a", "b")])] * 2 + [nx.Graph([("b", "c")])] * 7
    faded = [edges.get(("a", "b")) for edges in weights(incrse.load(graphs, half_life=1))]
    assert faded == [1, *(1.5 / 2**at for at in range(7)), None]
    with pytest.raises(incrse.InputError, match="needs times"):
        incrse.load(graphs, half_life="1d")
    with pytest.raises(incrse.InputError, match="no times"):
        incrse.load(pd.DataFrame({"source": ["a"], "target": ["b"]}), half_life=1)


def test_thousands_of_half_lives_neither_overflow_nor_drift():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"source": rng.integers(6, size=9000), "target": rng.integers(5, 12, size=9000)})
    rows["time"] = np.arange(9000) // 6
    graph = incrse.load(rows, every=1, half_life=0.3)
    assert graph.ages[-1] > 4000
    assert weights(graph) == by_definition(weights(incrse.load(rows, every=1, window=1)), [1 / 0.3] * 1499)
    run = incrse.track(graph, strategy="sequential")
    for at in (700, 1499):
        expected = reference.entropy(graph.snapshot(at), reference.paths(run.tree(at)))
        assert run.steps[at].entropy == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"window": 5}, {"half_life": 2}, {"half_life": 20}])
def test_skipping_drops_the_spans_without_rows_and_changes_no_other(kind, options):
    rows = table(kind, 1)
    first = rows["start" if kind == "intervals" else "time"]
    busy = sorted({at for a, b in zip(first, rows.get("end", first), strict=True) for at in range(a // 2, b // 2 + 1)})
    whole, graph = (incrse.load(rows, every=2, skip_empty=skip, **options) for skip in (False, True))
    assert graph.labels == [whole.labels[at] for at in busy] and len(graph) < len(whole)
    assert weights(graph) == [pytest.approx(edges) for at, edges in enumerate(weights(whole)) if at in busy]


def test_dates_are_those_of_the_cuts(load):
    graph = load("source,target,time\na,b,2024-03-01 10:30\nb,c,2024-03-02 09:10\n", every="1h", skip_empty=True)
    assert graph.dates.astype("datetime64[m]").astype(str).tolist() == ["2024-03-01T11:00", "2024-03-02T10:00"]


@pytest.mark.parametrize("options", [{"window": 5}, {"half_life": 2}])
def test_the_largest_component_and_both_directions(options):
    rows = table("weights", 2, rows=50)
    whole, arcs = (incrse.load(rows, every=2, directed=directed, **options) for directed in (False, True))
    largest = incrse.load(rows, every=2, largest_component=True, **options)
    for at, (edges, kept) in enumerate(zip(weights(whole), weights(largest), strict=True)):
        nodes = {node for pair in kept for node in pair}
        assert len(nodes) == max(map(len, nx.connected_components(whole.snapshot(at))), default=0)
        assert kept == pytest.approx({pair: weight for pair, weight in edges.items() if pair[0] in nodes})
    assert len(largest.changes()[1]) < sum(map(len, weights(largest)))  # fading alone is no change
    for both, edges in zip(weights(arcs), weights(arcs.undirected()), strict=True):
        pairs = {tuple(sorted(arc)) for arc in both}
        assert edges == pytest.approx({pair: both.get(pair, 0) + both.get(pair[::-1], 0) for pair in pairs})


@pytest.mark.parametrize("options", [{"window": 6}, {"half_life": 2}])
@pytest.mark.parametrize("threshold", [0.2, 0.6, 1])
def test_a_held_snapshot_repeats_the_last_applied_one(options, threshold):
    graph = incrse.load(table("moments", 3), every=1, **options)
    true, applied, expected, held = weights(graph), 0, [], []
    for at, edges in enumerate(true):
        scale = 2 ** ((applied - at) / options.get("half_life", np.inf))
        old = {pair: weight * scale for pair, weight in true[applied].items()}
        differing = sum(old.get(pair, 0) != pytest.approx(edges.get(pair, 0), rel=1e-12, abs=0) for pair in old | edges)
        if differing > round(threshold * len(old), 6) or at in (0, len(true) - 1):
            applied = at
        else:
            held.append(at)
        expected.append(pytest.approx(true[applied]))
    result, numbers = hold_back(graph, threshold)
    assert (weights(result), numbers, result.labels) == (expected, held, graph.labels) and held
