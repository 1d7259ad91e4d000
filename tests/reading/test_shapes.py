"""Each shape of table, written in the ways that programs and people write it."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import incrse
from tests.reference import snapshots_of

STAR = [{("A", "B"): 1, ("A", "C"): 2}]
WAVES = [{("A", "B"): 1, ("B", "C"): 2}, {("B", "C"): 3}]
FRIENDS = [dict.fromkeys([("A", "B"), ("A", "C"), ("A", "D"), ("B", "C"), ("C", "D"), ("C", "E")], 1)]


def read(load, text, **options):
    """The snapshots of a text in which ~ ends a line. It must bring no warning."""
    graph = load(text.replace("~", "\n"), **options)
    assert graph.report.warnings == []
    return snapshots_of(graph)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C~A,0,1,2~B,1,0,0~C,2,0,0",
        '"A","B","C"~"A",0,1,2~"B",1,0,0~"C",2,0,0',
        "A,B,C~0,1,2~1,0,0~2,0,0",
        "A,0,1,2~B,1,0,0~C,2,0,0",
        "  A B C~A 0 1 2~B 1 0 0~C 2 0 0",
        "\tA\tB\tC~A\t\t1\t2~B\t1\t\t~C\t2\t\t",
        "Who likes whom~from/to;A;B;C~B;1,0;-;0~A;-;1,0;2~C;2;NA;-",
        ",V1,V2,V3~A,0,1,2~B,1,0,0~C,2,0,0",
        ",A,B,C~A,0~B,1,0~C,2,0,0",
        ",A,B,C~A,9,0.5,2~B,0.5,9,0~C,0,0,9",
        ",A,B,C,Total~A,0,1,2,3~B,1,0,0,1~C,2,0,0,2~Total,3,1,2,6",
    ],
)
def test_matrices(load, text):
    assert read(load, text) == STAR


def test_a_matrix_wider_than_the_columns_that_may_have_roles(load):
    graph = nx.gnm_random_graph(300, 900, seed=0)
    expected = [{tuple(sorted(map(str, edge))): 1 for edge in graph.edges}]
    assert read(load, nx.to_pandas_adjacency(graph).to_csv()) == expected


def test_matrices_without_labels_count_from_one_and_may_follow_each_other(load):
    first, second = (nx.to_numpy_array(nx.Graph(edges), dtype=int) for edges in (nx.path_graph(5), nx.star_graph(4)))
    text = "~~".join("~".join(" ".join(map(str, row)) for row in matrix) for matrix in (first, second))
    assert [sorted(edges) for edges in read(load, text)] == [
        [("1", "2"), ("2", "3"), ("3", "4"), ("4", "5")],
        [("1", "2"), ("1", "3"), ("1", "4"), ("1", "5")],
    ]


def test_a_matrix_of_two_kinds(load):
    assert read(load, ",E1,E2~A,1,0~B,1,1~C,0,x") == [
        dict.fromkeys([("A", "E1"), ("B", "E1"), ("B", "E2"), ("C", "E2")], 1)
    ]
    assert read(load, "0 2 0~3 0 1", layout="matrix") == [{("1", "R2"): 2, ("2", "R1"): 3, ("2", "R3"): 1}]


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        (",A,B,C~A,0,1,0~B,0,0,1~C,0,0,0", {("A", "B"), ("B", "C")}),
        (",A,B~A,0,1~B,1,0", {("A", "B"), ("B", "A")}),
        (",A,B,C~A,0~B,1,0~C,0,0,0", {("A", "B"), ("B", "A")}),
        ("Source,Target,Type~A,B,Undirected~B,C,Directed", {("A", "B"), ("B", "A"), ("B", "C")}),
        ("% sym unweighted~1 2", {("1", "2"), ("2", "1")}),
        ("onset,terminus,head,tail~0,1,B,A", {("A", "B")}),
        ("head,relation,tail~A,likes,B", {("A", "B")}),
    ],
)
def test_directions(load, text, arcs):
    assert set(load(text.replace("~", "\n"), directed=True).snapshot(0).edges) == arcs


@pytest.mark.parametrize(
    ("periods", "labels"),
    [
        ("2010,2011", ["2010", "2011"]),
        ("X2010,X2011", ["2010", "2011"]),
        ("flow_2010,flow_2011", ["2010", "2011"]),
        ("2020Q4,2021Q1", ["2020Q4", "2021Q1"]),
        ("wave9,wave10", ["wave9", "wave10"]),
        ("Dec,Jan", ["Dec", "Jan"]),
        ("before,after", ["before", "after"]),
    ],
)
def test_a_column_for_each_period(load, periods, labels):
    assert read(load, f"from,to,{periods}~A,B,1,~B,C,2,3") == WAVES
    graph = load(f"{','.join(periods.split(',')[::-1])},from,to\n0,1,A,B\n3,2,B,C")
    assert (snapshots_of(graph), graph.labels, graph.report.layout) == (WAVES, labels, "wide")


def test_wide_can_be_asked_for_and_years_below_years_are_spells(load):
    assert read(load, "p,q,this,that~A,B,1,0~B,C,2,3", layout="wide") == WAVES
    assert list(map(len, read(load, "Y,Z,2001,2002~B,C,2002,2003"))) == [1, 2, 1]


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("# networkx~A B C D~B C~C D E~D~E", None),
        ("A: B, C, D~B: C~C: D, E", None),
        ("A;B;C~C;D;E~B;C;A~D;A;C", "adjacency-list"),
        ("name,friend1,friend2,friend3,age~A,B,C,D,12~B,C,,,11~C,D,E,NA,12", "adjacency-list"),
    ],
)
def test_adjacency_lists(load, text, layout):
    assert read(load, text, layout=layout) == FRIENDS


def test_an_adjacency_list_with_a_hub_and_one_with_waves(load):
    assert len(read(load, "~".join(nx.generate_adjlist(nx.wheel_graph(2000))))[0]) == 2 * 1999
    assert len(read(load, "~".join(nx.generate_adjlist(nx.star_graph(9))))[0]) == 9
    waves = read(load, "wave,id,friend1,friend2~1,1,2,3~2,1,4,", layout="adjacency-list")
    assert [sorted(edges) for edges in waves] == [[("1", "2"), ("1", "3")], [("1", "2"), ("1", "3"), ("1", "4")]]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('from,to~A,"B, C,D"~"B,E",C~C,D', {"split": ","}),
        ("A B|C|D~B|D|E C", {"split": "|"}),
        ("Authors~A;B;C~A;C;D;A~C;E", {"members": "Authors"}),
        ("id,cast~1,\"['A', 'B', 'C']\"~2,\"['A', 'C', 'D']\"~3,\"['C', 'E']\"~4,[]", {"members": 2}),
        ("Title,Author~x,A and B and C~y,A and C and D~z,C and E", {"members": "author"}),
    ],
)
def test_several_nodes_in_a_cell(load, text, options):
    assert read(load, text, **options) == FRIENDS


def test_edge_lists_of_networkx(load):
    graph = nx.Graph([(0, 1), (1, 2, {"weight": np.float64(2.5)})])
    nx.set_edge_attributes(graph, {(0, 1): datetime.date(2020, 1, 2), (1, 2): datetime.date(2021, 1, 2)}, "date")
    for gap in " ,\t":
        assert read(load, "~".join(nx.generate_edgelist(graph, gap))) == [
            {("0", "1"): 1},
            {("0", "1"): 1, ("1", "2"): 2.5},
        ]


def test_gephi_s_intervals_and_changing_weights(load):
    text = 'Source,Target,timeset,Weight~A,B,"<[1, 3]>","<[1, 2, 5); [2, 9, 7]>"~B,C,"<[2, 2]>",2'
    assert read(load, text) == [{("A", "B"): 5}, {("A", "B"): 7, ("B", "C"): 2}, {("A", "B"): 7}]


def test_tables_in_memory():
    polars = pytest.importorskip("polars")
    frame = pd.DataFrame({"source": ["A", "A"], "target": ["B", "C"], "weight": [1, 2]})
    star = nx.from_pandas_edgelist(frame, edge_attr="weight")
    for table in (
        polars.from_pandas(frame),
        polars.from_pandas(frame).cast({"source": polars.Categorical}).lazy(),
        pa.table(frame),
        frame.to_dict("list"),
        frame.to_dict("records"),
        frame.itertuples(index=False),
        frame.groupby(["source", "target"])["weight"].sum(),
        list(star.edges(data=True)),
        nx.to_pandas_adjacency(star),
        pd.crosstab(frame.source, frame.target, frame.weight, aggfunc="sum").reindex(list("ABC")),
    ):
        assert snapshots_of(incrse.load(table)) == STAR, table
    assert snapshots_of(incrse.load([("A", "B", 1), ("A", "C", 2)], weights=3)) == STAR
    assert incrse.load([("A", "B", 1), ("A", "C", 2)]).labels == ["1", "2"]
    assert snapshots_of(incrse.load(nx.to_pandas_adjacency(nx.path_graph(3)))) == [{("0", "1"): 1, ("1", "2"): 1}]
    by_year = incrse.load({2021: frame, 2020: frame[:1]})
    assert (by_year.labels, snapshots_of(by_year)) == (["2020", "2021"], [{("A", "B"): 1}, *STAR])


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        (",A,B~A,0,1~B,1,0", {"time": 2}, "--time"),
        (",A,B~A,0,1~B,1,0", {"split": ";"}, "--split"),
        ("from,to,2010,2011~A,B,1,0", {"layout": "wide", "end": 3}, "--end"),
        ("A B C~B C", {"layout": "adjacency-list", "weights": 3}, "--weights"),
        ("year~2020~2021", {"layout": "adjacency-list"}, "no edges"),
        ("A,B~B,C", {"layout": "matrix"}, "no matrix"),
        ("A,B~B,C", {"layout": "round"}, "layout"),
        ("A,B~B,C", {"members": 1}, "--split"),
        ("A;B,1", {"members": 1, "source": 1}, "--source"),
        ("A,B,1,2", {"time": "none", "end": 4}, "--end"),
    ],
)
def test_an_option_that_cannot_be_used_is_refused(load, text, options, flag):
    with pytest.raises(incrse.InputError, match=flag):
        load(text.replace("~", "\n"), **options)
