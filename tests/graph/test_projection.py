"""The projection of people and events, against its definition."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import incrse
from tests.graph.test_fading import weights
from tests.graph.test_hindsight import about


def attendance(seed):
    rng = random.Random(seed)
    rows = [(f"p{rng.randrange(7)}", f"e{rng.randrange(4)}", time % 12) for time in range(50)]
    frame = pd.DataFrame(rows, columns=["source", "target", "start"])
    return frame.assign(end=frame["start"] + [rng.randrange(4) for _ in rows])


def by_definition(rows, kept="source", shared="target"):
    links = {}
    for people in rows.groupby(shared)[kept].unique():
        for pair in combinations(sorted(people), 2):
            links[pair] = links.get(pair, 0) + 1 / (len(people) - 1)
    return links


@pytest.mark.parametrize(("kept", "shared"), [("source", "target"), ("target", "source")])
def test_people_who_share_an_event_in_a_span_are_linked(kept, shared):
    rows = attendance(0).drop(columns="end").rename(columns={"start": "time"})
    spans = [by_definition(rows[rows["time"] // 3 == span], kept, shared) for span in range(4)]
    assert weights(incrse.load(rows, every=3, window=3, project=kept)) == about(spans)
    graph = incrse.load(rows, every=3, project=kept)
    assert weights(graph)[-1] == pytest.approx(pd.DataFrame(spans).sum().to_dict())
    assert graph.report.pairs == len(set().union(*spans)) and f"--project {kept} made" in str(graph.report)
    assert weights(incrse.load(rows, time="none", project=kept)) == about([by_definition(rows, kept, shared)])
    strong = [{pair: weight for pair, weight in span.items() if weight > 0.5001} for span in spans]
    assert weights(incrse.load(rows, every=3, window=3, project=kept, min_weight=0.5)) == about(strong)


def test_a_membership_counts_in_every_span_that_it_lasts():
    rows = attendance(1)
    graph = incrse.load(rows, every=3, project="source")
    spans = [rows[(rows["start"] < 3 * span + 3) & (rows["end"] >= 3 * span)] for span in range(len(graph))]
    assert weights(graph) == about(map(by_definition, spans))


def test_the_report_suggests_it_only_where_the_ends_share_no_value():
    assert "--project source" in str(incrse.load(attendance(0)).report)
    assert "--project" not in str(incrse.load([("a", "b"), ("b", "c"), ("a", "c"), ("d", "c")]).report)


def test_what_cannot_be_projected_is_refused(monkeypatch):
    with pytest.raises(incrse.InputError, match="no direction"):
        incrse.load(nx.path_graph(5), project="source")
    with pytest.raises(incrse.InputError, match="no two sources share a target"):
        incrse.load([("a", "x"), ("b", "y")], project="source")
    monkeypatch.setenv("INCRSE_MAX_MB", "1")
    with pytest.raises(incrse.InputError, match="20,000 pairs with --project, where one target has 300"):
        incrse.load([(f"p{number}", "party") for number in range(300)], project="source")


@pytest.mark.parametrize("shape", [(6, 6), (9, 3), (4, 7)])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array])
def test_the_rows_of_an_incidence_matrix_are_the_sources(kind, shape):
    matrix = (np.random.default_rng(0).random(shape) < 0.6) | np.eye(*shape, dtype=bool)
    for kept, members in (("source", matrix), ("target", matrix.T)):
        shares = (members / np.maximum(members.sum(0) - 1, 1)) @ members.T
        graph = incrse.load(kind(matrix), project=kept).snapshot(0)
        assert nx.to_numpy_array(graph, range(len(members))) == pytest.approx(shares - np.diag(shares.diagonal()))


def test_networkx_says_which_side_is_which_whatever_the_order_of_its_nodes():
    women = nx.davis_southern_women_graph()
    mixed = nx.Graph()
    mixed.add_nodes_from(sorted(women.nodes(data=True)))
    mixed.add_edges_from(women.edges)
    rows = [(woman, event) for woman in women.graph["top"] for event in women[woman]]
    assert weights(incrse.load(mixed, project="source")) == about(weights(incrse.load(rows, project="source")))
