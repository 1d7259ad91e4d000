"""Graphs and matrices that are already in Python."""

import datetime
import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import incrse
from tests.reading.graph_examples import AB, BC, arcs, gexf, random_graph, short

PATH = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
CORNER = np.array([[0, 0, 5], [0, 0, 0], [5, 0, 0]])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "convert",
    [lambda graph: graph, igraph.Graph.from_networkx, lambda graph: igraph.Graph.from_networkx(graph, "name")],
)
def test_one_graph_whose_edges_have_times(convert, directed):
    graph = random_graph(directed)
    loaded = incrse.load(convert(graph), directed=True)
    assert (loaded.labels, arcs(loaded.snapshot(-1))) == (["1", "2", "3"], arcs(graph))
    assert len(incrse.load(convert(graph), time="none")) == 1


@pytest.mark.parametrize(
    ("first", "second", "options", "expected"),
    [
        ({"when": datetime.date(2020, 1, 1)}, {"when": pd.Timestamp("2020-02-01")}, {}, ["12", "12 23"]),
        ({"met": datetime.date(2020, 1, 1)}, {"met": datetime.date(2020, 2, 1)}, {}, ["12", "12 23"]),
        ({"n": 2, "k": 3}, {"n": 1}, {"time": "n", "weights": "k"}, ["23", "12:3 23"]),
        ({"time": pd.Timedelta("2h")}, {"time": pd.Timedelta("1h")}, {}, ["23", "12 23"]),
        ({"start": 1, "end": 1}, {"start": 2}, {}, ["12", "23"]),
        ({"times": [1, 3]}, {"times": [2]}, {"window": 1}, ["12", "23", "12"]),
        ({"spells": [(1, 1), (3, None)]}, {"spells": [(2, 3)]}, {}, ["12", "23", "12 23"]),
        ({"time": "wave 10"}, {"time": "wave 9"}, {}, ["23", "12 23"]),
    ],
)
def test_times_on_edges(first, second, options, expected):
    graph = incrse.load(nx.MultiGraph([(1, 2, first), (2, 3, second)]), **options)
    assert (short(graph), graph.nodes) == (expected, [1, 2, 3])


def test_an_attribute_that_only_sounds_like_time_gets_a_warning():
    roads = nx.Graph([(1, 2, {"travel_time": 5}), (2, 3, {"travel_time": 9})])
    with pytest.warns(UserWarning, match="--time travel_time"):
        assert short(incrse.load(roads)) == ["12 23"]
    assert incrse.load(roads, time="none").report.warnings == []


def test_what_networkx_read_from_gexf_keeps_its_times(load):
    nodes = '<node id="a" end="2"/><node id="b"/><node id="c"/>'
    text = gexf(f'{AB} start="1"/>{BC} start="3"/>', nodes, 'mode="dynamic" timeformat="integer"')
    text = text.replace("<gexf>", '<gexf xmlns="http://www.gexf.net/1.2draft">')
    assert short(incrse.load(nx.read_gexf(io.BytesIO(text.encode())))) == short(load(text)) == ["ab", "ab", "bc"]


@pytest.mark.parametrize(
    ("keys", "labels"),
    [
        ((10, 9), ["9", "10"]),
        (("2020-11", "2020-02"), ["2020-02", "2020-11"]),
        ((pd.Timestamp("2021-01-01"), pd.Timestamp("2020-01-01")), ["2020-01-01", "2021-01-01"]),
    ],
)
def test_a_dict_by_time_is_put_in_order(keys, labels):
    for late, early in (
        (nx.Graph([(0, 2, {"weight": 5})]), igraph.Graph.Weighted_Adjacency(PATH, "max")),
        (CORNER, PATH),
    ):
        graph = incrse.load(dict(zip(keys, (late, early), strict=True)))
        assert (graph.labels, short(graph)) == (labels, ["01:2 12", "02:5"])


@pytest.mark.parametrize("keys", [("2011", "2010"), ("1600000200", "1600000100"), ("20240201", "20240101")])
def test_tables_by_numbers_in_text_are_put_in_order_as_graphs_are(keys):
    for late, early in (([("b", "c")], [("a", "b")]), (nx.path_graph("bc"), nx.path_graph("ab"))):
        graph = incrse.load(dict(zip(keys, (late, early), strict=True)))
        assert (graph.labels, short(graph)) == ([keys[1], keys[0]], ["ab", "bc"])


@pytest.mark.parametrize("keys", [["2020.9", "2020.10"], ["99", "00"], ["31012020", "01022020"], ["12", "1"]])
def test_keys_that_may_not_rise_with_time_get_a_warning(keys):
    for value, order in (([("a", "b")], keys), (PATH, keys[::-1])):
        with pytest.warns(UserWarning, match=f"Took {order[0]} and {order[1]}"):
            assert incrse.load(dict.fromkeys(keys, value)).labels == order
        assert not incrse.load(dict.fromkeys(keys[::-1], value)).report.warnings


def test_keys_in_json_that_may_not_rise_with_time_get_a_warning(load):
    graph = {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}
    assert "Took 00 and 99" in load(json.dumps({"99": graph, "00": graph})).report.warnings[0]


def test_keys_that_are_no_times_keep_their_order():
    assert incrse.load({"before": PATH, "after": CORNER}).labels == ["before", "after"]


@pytest.mark.parametrize(
    "kind", [np.array, np.float32, np.ma.array, scipy.sparse.csr_array, scipy.sparse.lil_matrix, scipy.sparse.dok_array]
)
def test_matrices(kind):
    assert short(incrse.load(kind(PATH))) == ["01:2 12"]
    assert short(incrse.load(kind(PATH), directed=True, weights="none")) == ["01 10 12 21"]
    assert short(incrse.load(kind(np.triu(PATH)), directed=True)) == ["01:2 12"]
    assert short(incrse.load([kind(PATH), kind(0 * PATH), kind(CORNER)])) == ["01:2 12", "", "02:5"]


def test_stacks_have_time_first_or_last():
    for axis in (0, 2):
        assert short(incrse.load(np.stack([PATH, CORNER], axis))) == ["01:2 12", "02:5"]


def test_three_rows_of_three_may_be_edges():
    rows = np.array([[0, 1, 5], [1, 2, 6], [2, 3, 7]])
    with pytest.warns(UserWarning, match="--layout edges"):
        incrse.load(rows)
    assert short(incrse.load(rows, layout="edges", weights=3)) == ["01:5 12:6 23:7"]
    assert incrse.load(rows, layout="matrix").report.warnings == []


def test_the_callers_matrix_is_left_alone():
    matrix = scipy.sparse.coo_array(([1.0, 2.0, 7.0], ([0, 0, 1], [1, 1, 1])), (2, 2))
    assert short(incrse.load(matrix)) == ["01:3"]
    assert matrix.data.tolist() == [1, 2, 7]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (-PATH, {}, "row 0.*negative"),
        (np.where(PATH, np.nan, 0), {}, "row 0.*nan"),
        (scipy.sparse.csr_array(PATH[:2]), {}, "square"),
        (PATH * 1j, {}, "real numbers"),
        (PATH, {"where": {"kind": 1}}, "--where"),
        (nx.path_graph(3), {"where": {"kind": 1}}, "no edge attribute 'kind'"),
        ([PATH, nx.path_graph(3)], {}, "not both"),
        (nx.Graph([(1, 2, {"weight": "heavy"})]), {}, "edge 1.*'heavy'"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(incrse.InputError, match=message):
        incrse.load(data, **options)


@pytest.mark.parametrize(
    "values",
    [{"year": 1977}, {"date": "unknown"}, {"timestamp": None}, {"start": 3}, {"time": np.nan}, {"times": [1, 2]},
     {"time": [[1, 2, 3]]}],
    ids=str,
)  # fmt: skip
def test_a_graph_with_a_time_on_one_edge_loads_whole(values):
    club = nx.karate_club_graph()
    club.edges[0, 1].update(values)
    with pytest.warns(UserWarning, match="loaded whole"):
        graph = incrse.load(club)
    assert len(graph) == 1 and arcs(graph.snapshot(0)) == arcs(nx.karate_club_graph())
    assert incrse.load(club, time="none").report.warnings == []


def test_asked_for_that_time_it_warns_of_the_edges_left_out():
    club = nx.karate_club_graph()
    club.edges[0, 1]["year"] = 1977
    with pytest.warns(UserWarning, match=r"Left out 77 of 78 rows \(no time\)"):
        assert short(incrse.load(club, time="year", weights="none")) == ["01"]


@pytest.mark.parametrize(
    "data", [PATH, nx.from_numpy_array(PATH), [nx.from_numpy_array(PATH)]], ids=["matrix", "graph", "list"]
)
@pytest.mark.parametrize(
    "options", [{"time": "year"}, {"end": "until"}, {"date_order": "dmy"}, {"sheet": "one"}, {"header": True}], ids=str
)
def test_an_option_that_has_no_use_gets_a_warning(data, options):
    with pytest.warns(UserWarning, match=f"--{next(iter(options)).replace('_', '-')} was not used"):
        assert short(incrse.load(data, **options)) == ["01:2 12"]


def test_weights_by_an_attribute_that_no_edge_has_are_1():
    with pytest.warns(UserWarning, match="No edge has the attribute 'calls'"):
        assert short(incrse.load(nx.from_numpy_array(PATH), weights="calls")) == ["01 12"]


def test_where_keeps_edges_by_their_attributes():
    graph = nx.Graph([(1, 2, {"kind": "kin", "spells": [(1, 1)]}), (2, 3, {"kind": "work", "spells": [(2, 3)]})])
    loaded = incrse.load(graph, where={"kind": "work"})
    assert (short(loaded), loaded.report.rows) == (["23", "23"], 2)
    with pytest.raises(incrse.InputError, match="no row has 'play'"):
        incrse.load(graph, where={"kind": ["work", "play"]})


def test_attributes_that_are_no_groups_are_kept():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1.5, 2: 0.25}, "score")
    assert incrse.load([graph, nx.path_graph(4)]).head(1).attributes == {"score": ["1.5", None, "0.25"]}


def test_as_written_an_undirected_edge_is_one_arc(load):
    market = "%%MatrixMarket matrix coordinate real {}\n2 2 {}"
    assert short(incrse.load(nx.path_graph("abc"), directed=True, as_written=True)) == ["ab bc"]
    assert short(load(gexf(f"{AB}/>"), directed=True, as_written=True)) == ["ab"]
    assert short(load(market.format("symmetric", "1\n2 1 3"), directed=True, as_written=True)) == ["21:3"]
    assert short(load(market.format("general", "2\n2 1 3\n1 2 3"), as_written=True)) == ["12:6"]
    assert short(incrse.load(PATH, directed=True, as_written=True)) == short(incrse.load(PATH, directed=True))


@pytest.mark.parametrize("values", [("heavy", 2), (-1, 2), (0, 0)])
def test_a_guessed_weight_that_is_none_is_passed_over_with_a_warning(values):
    graph = nx.Graph([("a", "b", {"Weight": values[0]}), ("b", "c", {"Weight": values[1]})])
    with pytest.warns(UserWarning, match="--weights Weight --min-weight 0"):
        assert short(incrse.load(graph)) == ["ab bc"]
    if values[0] == -1:
        assert short(incrse.load(graph, weights="Weight", min_weight=0)) == ["bc:2"]


def test_replay_is_heeded_though_the_edges_have_years():
    graph = nx.Graph([("a", "b", {"year": 2002}), ("b", "c", {"year": 2001})])
    with pytest.warns(UserWarning, match="'year' is not used"):
        assert short(incrse.load(graph, replay=True)) == ["ab", "ab bc"]


def test_one_graph_of_a_list_may_lack_an_attribute_that_is_named():
    graphs = [nx.Graph([("a", "b", {"kind": "kin", "year": 2001})]), nx.Graph([("b", "c")])]
    assert short(incrse.load(graphs, where={"kind": "kin"})) == ["ab", ""]
    timed = incrse.load(graphs, time="year")
    assert (short(timed), timed.report.left_out["no time"].count) == (["ab"], 1)
