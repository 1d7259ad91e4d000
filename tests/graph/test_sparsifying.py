"""`min_weight` and `nearest`, against their definitions on whole snapshots."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import incrse
from incrse.graph.import_report import ReadingWarning
from tests.graph import test_fading, test_hindsight
from tests.graph.test_fading import table, weights
from tests.graph.test_hindsight import about


def above(snapshots, least):
    return [{pair: weight for pair, weight in snapshot.items() if weight > least} for snapshot in snapshots]


@pytest.mark.parametrize("kind", ["weights", "intervals"])
def test_pairs_are_dropped_by_their_sum_within_a_span(kind):
    rows = table(kind, 0)
    whole = weights(incrse.load(rows, every=5, window=5))
    spans = above(whole, 0.8)
    graph = incrse.load(rows, every=5, window=5, min_weight=0.8)
    assert weights(graph) == about(spans)
    before, after = sum(map(len, whole)), sum(map(len, spans))
    assert f"dropped {before - after} of {before} pairs" in str(graph.report)
    faded = incrse.load(rows, every=5, half_life=5, min_weight=0.8)
    assert weights(faded) == test_fading.by_definition(spans, [1] * (len(spans) - 1))


def test_negative_rows_count_against_their_pair_within_their_span_only():
    rows = [("a", "b", 1, 3), ("b", "a", 1, -1), ("a", "b", 2, -5), *(("b", "c", 1, w) for w in (0.1, 0.2, -0.3))]
    graph = incrse.load(pd.DataFrame(rows, columns=["source", "target", "time", "weight"]), min_weight=0)
    assert weights(graph) == [{("a", "b"): 2}] * 2


SIGNED = np.array([[1, 0.5, -0.25, 0.75], [0.5, 1, 2, -1], [-0.25, 2, 1, 0], [0.75, -1, 0, 1]])
EDGES = [(u, v, SIGNED[u, v]) for u in range(4) for v in range(u + 1, 4) if SIGNED[u, v]]


def signed_graph():
    return nx.Graph((u, v, {"weight": float(weight)}) for u, v, weight in EDGES)


def written(write, thing):
    write(thing, stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


SOURCES = {
    "array": lambda: SIGNED,
    "stack": lambda: [SIGNED, SIGNED],
    "sparse": lambda: scipy.sparse.csr_array(SIGNED),
    "labelled matrix": lambda: pd.DataFrame(SIGNED, list("abcd"), list("abcd")),
    "table": lambda: pd.DataFrame(EDGES, columns=["source", "target", "weight"]),
    "networkx": signed_graph,
    "graphml": lambda: written(nx.write_graphml, signed_graph()),
    "gexf": lambda: written(nx.write_gexf, signed_graph()),
    "gml": lambda: written(nx.write_gml, signed_graph()),
    "pajek": lambda: written(nx.write_pajek, nx.relabel_nodes(signed_graph(), str)),
    "matrix market": lambda: written(lambda matrix, stream: scipy.io.mmwrite(stream, matrix), SIGNED),
}


@pytest.mark.parametrize("source", SOURCES)
def test_the_advice_on_negative_weights_gives_the_right_graph(source):
    with pytest.raises(incrse.InputError, match=r"the weight -0\.25 is negative.*--min-weight 0"):
        incrse.load(SOURCES[source]())
    graph = incrse.load(SOURCES[source](), min_weight=0)
    assert sorted(graph.edges(-1).weight) == [0.5, 0.75, 2] and graph.report.pairs == 3


def test_a_threshold_that_leaves_nothing_says_why():
    with pytest.warns(ReadingWarning, match="no weights"):
        incrse.load([("a", "b")], min_weight=0)
    with pytest.raises(incrse.InputError, match="--weights count"):
        incrse.load([("a", "b"), ("a", "b")], min_weight=1)
    assert weights(incrse.load([("a", "b"), ("a", "b"), ("b", "c")], min_weight=1, weights="count")) == [
        {("a", "b"): 2}
    ]


def strongest(snapshot, count, directed):
    kept = set()
    for node in {node for pair in snapshot for node in pair}:
        for side in (slice(1), slice(1, 2)) if directed else (slice(2),):
            kept.update(sorted((pair for pair in snapshot if node in pair[side]), key=snapshot.get)[-count:])
    return {pair: snapshot[pair] for pair in kept}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("memory", [{}, {"window": 20}, {"half_life": 9}, {"half_life": 9, "hindsight": True}], ids=str)
def test_each_node_keeps_its_strongest_pairs(memory, directed):
    rows, cut = table("weights", 4), {"every": 10, "directed": directed} | memory
    graph = incrse.load(rows, nearest=2, **cut)
    assert weights(graph) == about(strongest(snapshot, 2, directed) for snapshot in weights(incrse.load(rows, **cut)))
    assert all(
        set(own) <= set(whole)
        for own, whole in zip(test_hindsight.span_rows(graph), weights(incrse.load(rows, **cut)), strict=True)
    )


def test_nearest_warns_where_names_and_not_weights_decide():
    with pytest.warns(ReadingWarning, match="the first by name stays"):
        graph = incrse.load(nx.complete_graph(5), nearest=1)
    assert weights(graph) == [{(0, other): 1 for other in range(1, 5)}]
